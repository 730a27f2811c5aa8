//! The namespaces that are in scope while a document is read.

use std::borrow::Cow;

use super::faults::{Parsed, malformed, repeated, undeclared};
use super::names::{Namespace, XML, is_local_name, split};
use crate::document::{Builder, Home, same};
use crate::report::Notice;

/// These bound the work and the memory that one name can cost.
const MAX_NAMESPACES: usize = 256;
const MAX_NAMESPACE_LENGTH: usize = 256;

pub(super) struct Namespaces<'a> {
    declared: Vec<(&'a str, Namespace)>,
    /// The index of the default namespace in `declared`.
    default: usize,
}

/// What was in scope before an element's own declarations.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    count: usize,
    default: usize,
}

impl<'a> Namespaces<'a> {
    pub fn new() -> Self {
        Self { declared: vec![("xml", Namespace::Known("xml")), ("", Namespace::of(""))], default: 1 }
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

    pub fn declare(&mut self, prefix: &'a str, uri: &str, offset: usize, outer: Mark) -> Result<(), Notice> {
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

    /// Whether a name without a prefix is in a home, and so is bare in the document too.
    #[inline]
    pub fn is_default(&self, home: Option<Home>) -> bool {
        matches!(self.get(""), Some(Namespace::Home(own)) if Some(*own) == home)
    }

    /// Whether a prefix is the one that the document gives its namespace.
    #[inline]
    pub fn is_usual(&self, prefix: &str) -> bool {
        matches!(self.get(prefix), Some(Namespace::Known(usual)) if same(usual, prefix))
    }

    /// The document's spelling of an element's name, and the home of the names in it.
    pub fn spell_element<'n>(
        &self,
        written: &'n str,
        offset: usize,
        home: Option<Home>,
    ) -> Parsed<(Cow<'n, str>, Option<Home>)> {
        let namespace = self.get(split(written).0).ok_or_else(|| undeclared(offset))?;
        let home = home.or(if let Namespace::Home(own) = namespace { Some(*own) } else { None });
        Ok((namespace.spell(written, home), home))
    }

    /// Gives the next element its attributes, as the document spells them.
    pub fn spell_attributes(
        &self,
        attributes: &[(&str, Cow<str>)],
        offset: usize,
        home: Option<Home>,
        builder: &mut Builder,
    ) -> Parsed<()> {
        for (written, value) in attributes {
            let name = match split(written).0 {
                "" => Cow::Borrowed(*written),
                prefix => self.get(prefix).ok_or_else(|| undeclared(offset))?.spell(written, None),
            };
            if name.contains([':', '{']) && builder.has_attribute(&name) {
                return Err(repeated(offset).into());
            }
            builder.attribute(
                &name,
                &if name == "xsi:type" { self.spell_type(value, home) } else { Cow::Borrowed(&**value) },
            );
        }
        Ok(())
    }

    fn spell_type<'v>(&self, value: &'v str, home: Option<Home>) -> Cow<'v, str> {
        let written = value.trim_ascii();
        let (prefix, local) = split(written);
        match self.get(prefix) {
            Some(namespace) if is_local_name(local) && !written.starts_with(':') => {
                namespace.spell(written, home)
            }
            _ => format!("{{}}{written}").into(),
        }
    }
}
