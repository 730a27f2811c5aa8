//! The namespaces that are in scope while a document is read.

use super::faults::{malformed, repeated, undeclared};
use super::names::{Namespace, XML, is_local_name};
use crate::element::{Element, Home};
use crate::report::Notice;

/// These bound the work and the memory that one name can cost.
const MAX_NAMESPACES: usize = 256;
const MAX_NAMESPACE_LENGTH: usize = 256;

pub(super) struct Namespaces<'a> {
    declared: Vec<(&'a str, Namespace)>,
    /// The index of the default namespace in `declared`.
    default: usize,
    /// The attributes of this tag that wait for its namespace declarations: index, prefix, local name.
    pub prefixed: Vec<(usize, &'a str, &'a str)>,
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

    pub fn declare(&mut self, prefix: &'a str, uri: &str, offset: usize, outer: Mark) -> Result<(), Notice> {
        if self.declared[outer.count..].iter().any(|declared| declared.0 == prefix) {
            return Err(repeated(offset, "xmlns"));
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
    pub fn get(&self, prefix: &str) -> Option<&Namespace> {
        match prefix {
            "" => self.declared.get(self.default),
            _ => self.declared.iter().rfind(|declared| declared.0 == prefix),
        }
        .map(|declared| &declared.1)
    }

    pub fn spell_attributes(
        &mut self,
        element: &mut Element,
        offset: usize,
        home: Option<Home>,
    ) -> Result<(), Notice> {
        let attributes = &mut element.0.attributes;
        for (index, prefix, local) in &self.prefixed {
            let name = self.get(prefix).ok_or_else(|| undeclared(offset, prefix))?.spell(local, None);
            if attributes[..*index].iter().any(|earlier| earlier.name == name) {
                return Err(repeated(offset, local));
            }
            let attribute = &mut attributes[*index];
            if &*name == "xsi:type" {
                let written = attribute.value.trim_ascii();
                let (prefix, local) = written.split_once(':').unwrap_or(("", written));
                attribute.value = match self.get(prefix) {
                    Some(namespace) if is_local_name(local) && !written.starts_with(':') => {
                        namespace.spelled(local, home)
                    }
                    _ => format!("{{}}{written}").as_str().into(),
                };
            }
            attribute.name = name;
        }
        self.prefixed.clear();
        Ok(())
    }
}
