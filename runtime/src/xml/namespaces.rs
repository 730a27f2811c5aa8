//! The namespaces that are in scope while a document is read.

use super::faults::{Parsed, malformed, repeated, undeclared};
use super::names::{Namespace, XML, is_local_name};
use crate::element::{Data, Home, Name, same};
use crate::report::Notice;

/// These bound the work and the memory that one name can cost.
const MAX_NAMESPACES: usize = 256;
const MAX_NAMESPACE_LENGTH: usize = 256;

pub(super) struct Namespaces<'a> {
    declared: Vec<(&'a str, Namespace)>,
    /// The index of the default namespace in `declared`.
    default: usize,
    /// The attributes of this tag that wait for its namespace declarations: index, prefix, local name.
    prefixed: Vec<(usize, &'a str, &'a str)>,
}

/// What was in scope before an element's own declarations.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    count: usize,
    default: usize,
}

impl<'a> Namespaces<'a> {
    pub fn new() -> Self {
        Self {
            declared: vec![("xml", Namespace::Known("xml")), ("", Namespace::of(""))],
            default: 1,
            prefixed: Vec::new(),
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { count: self.declared.len(), default: self.default }
    }

    #[inline]
    pub fn restore(&mut self, mark: Mark) {
        if self.declared.len() > mark.count {
            self.declared.truncate(mark.count);
            self.default = mark.default;
        }
    }

    /// Takes an attribute that is about to get an index. Gives its name for now, unless it declares a namespace.
    pub fn take_attribute(
        &mut self,
        written: &'a str,
        value: &str,
        offset: usize,
        index: usize,
        outer: Mark,
    ) -> Parsed<Option<Name>> {
        match split(written) {
            ("", "xmlns") => self.declare("", value, offset, outer)?,
            ("xmlns", prefix) => self.declare(prefix, value, offset, outer)?,
            (prefix, local) => {
                self.prefixed.extend((!prefix.is_empty()).then_some((index, prefix, local)));
                return Ok(Some(written.into()));
            }
        }
        Ok(None)
    }

    fn declare(&mut self, prefix: &'a str, uri: &str, offset: usize, outer: Mark) -> Result<(), Notice> {
        if self.declared[outer.count..].iter().any(|declared| declared.0 == prefix) {
            return Err(repeated(offset));
        }
        let is_reserved =
            prefix == "xmlns" || uri == "http://www.w3.org/2000/xmlns/" || (prefix == "xml") != (uri == XML);
        if is_reserved || (uri.is_empty() && !prefix.is_empty()) {
            return Err(malformed(offset, "this prefix cannot be bound to this namespace"));
        }
        if self.declared.len() > MAX_NAMESPACES || uri.len() > MAX_NAMESPACE_LENGTH {
            let message = format!(
                "the limit is {MAX_NAMESPACES} namespaces in scope, of {MAX_NAMESPACE_LENGTH} bytes each"
            );
            return Err(Notice::error("limit-elements", offset, message));
        }
        if prefix.is_empty() {
            self.default = self.declared.len();
        }
        self.declared.push((prefix, Namespace::of(uri)));
        Ok(())
    }

    #[inline]
    fn get(&self, prefix: &str) -> Option<&Namespace> {
        match prefix {
            "" => self.declared.get(self.default),
            _ => self.declared.iter().rfind(|declared| same(declared.0, prefix)),
        }
        .map(|declared| &declared.1)
    }

    /// Whether a name without a prefix is in a home, and so is bare in the tree too.
    #[inline]
    pub fn is_default(&self, home: Option<Home>) -> bool {
        matches!(self.get(""), Some(Namespace::Home(own)) if Some(*own) == home)
    }

    /// Whether a prefix is the one that the tree gives its namespace.
    #[inline]
    pub fn is_usual(&self, prefix: &str) -> bool {
        matches!(self.get(prefix), Some(Namespace::Known(usual)) if same(usual, prefix))
    }

    /// The tree's spelling of an element's name, and the home of the names in it.
    pub fn spell_element(
        &self,
        written: &str,
        offset: usize,
        home: Option<Home>,
    ) -> Parsed<(Name, Option<Home>)> {
        let (prefix, local) = split(written);
        let namespace = self.get(prefix).ok_or_else(|| undeclared(offset))?;
        let home = home.or(if let Namespace::Home(own) = namespace { Some(*own) } else { None });
        Ok((namespace.spell(local, home), home))
    }

    pub fn spell_attributes(&mut self, element: &mut Data, offset: usize) -> Parsed<()> {
        let attributes = &mut element.attributes;
        for &(index, prefix, local) in &self.prefixed {
            if !self.is_usual(prefix) {
                attributes
                    .rename(index, self.get(prefix).ok_or_else(|| undeclared(offset))?.spell(local, None));
            }
            if attributes[..index].iter().any(|earlier| earlier.name == attributes[index].name) {
                return Err(repeated(offset).into());
            }
            let attribute = &attributes[index];
            if &*attribute.name == "xsi:type" {
                let written = attribute.value.trim_ascii();
                let (prefix, local) = split(written);
                let value = match self.get(prefix) {
                    Some(namespace) if is_local_name(local) && !written.starts_with(':') => {
                        namespace.spelled(local, element.home)
                    }
                    _ => format!("{{}}{written}").as_str().into(),
                };
                attributes.set_value(index, value);
            }
        }
        self.prefixed.clear();
        Ok(())
    }
}

/// A name's prefix, which may be empty, and its local part.
fn split(name: &str) -> (&str, &str) {
    name.bytes()
        .position(|byte| byte == b':')
        .map_or(("", name), |colon| (&name[..colon], &name[colon + 1..]))
}
