//! A kind of message, with all that it may hold.

use super::Model;
use crate::Element;

/// A family of standards, as a pack names it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Family {
    #[default]
    V3,
    Cda,
    Fhir,
}

pub struct KindTables {
    pub name: &'static str,
    pub family: Family,
    pub roots: &'static [Root],
    /// What `xsi:type` may name, in order of name.
    pub types: &'static [&'static Model],
    /// Each template under the root of each of its ids, or a URL's last segment, in order of that.
    pub templates: &'static [(&'static str, &'static Model)],
}

impl KindTables {
    /// The models from which all the others can be reached.
    pub fn models(&self) -> impl Iterator<Item = &'static Model> {
        let templates = self.templates.iter().map(|(_, template)| *template);
        self.roots.iter().map(|root| root.model).chain(templates).chain(self.types.iter().copied())
    }
}

pub struct Root {
    pub name: &'static str,
    pub model: &'static Model,
    /// Reads a tree into the generated type and writes it out again.
    pub rewrite: fn(Element) -> Element,
}
