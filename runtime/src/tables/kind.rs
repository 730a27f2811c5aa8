//! A kind of message, with all that it may hold.

use std::any::Any;
use std::panic::RefUnwindSafe;

use super::search::last_segment;
use super::{CodeList, Model, Test, search};
use crate::document::same;
use crate::{Element, Report};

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
    /// The code systems of which all codes are known, in order of URL.
    pub systems: &'static [(&'static str, &'static CodeList)],
    /// In order of their own URLs.
    pub spellings: &'static [Spelling],
    /// The Rust names in each pack that it uses. Only the view can read them, and without it there are none.
    pub catalogues: &'static [&'static (dyn Any + Sync + RefUnwindSafe)],
    pub minimal_example: ExampleXml,
    pub full_example: ExampleXml,
}

/// An example of a kind's first root.
#[derive(Clone, Copy)]
pub enum ExampleXml {
    /// A file of the generated crate.
    Compiled(&'static str),
    /// The generator builds it when it is asked for, since most runs of the tables in process need none.
    Lowered(&'static (dyn Fn() -> Result<String, Report> + Sync + RefUnwindSafe)),
}

/// A URL as some edition of a guide spells it.
pub struct Spelling {
    pub url: &'static str,
    pub current: &'static str,
    /// It is empty for a spelling that is only read.
    pub edition: &'static str,
}

impl KindTables {
    /// The models from which all the others can be reached.
    pub fn models(&self) -> impl Iterator<Item = &'static Model> {
        let templates = self.templates.iter().map(|(_, template)| *template);
        self.roots.iter().map(|root| root.model).chain(templates).chain(self.types.iter().copied())
    }

    /// The type with a name.
    pub fn named(&self, name: &str) -> Option<&'static Model> {
        let index = search::first(self.types, |model| model.name, name);
        self.types.get(index).copied().filter(|model| same(model.name, name))
    }

    /// The index in `templates` at which a key is or would be, and the templates that are listed under it.
    pub fn listed(&self, key: &str) -> (usize, &'static [(&'static str, &'static Model)]) {
        let first = search::first(self.templates, |entry| entry.0, key);
        let count = self.templates[first..].iter().take_while(|entry| same(entry.0, key)).count();
        (first, &self.templates[first..first + count])
    }

    /// How the current edition spells a URL, if that is another way.
    #[inline]
    pub fn respelled(&self, url: &str) -> Option<&'static str> {
        let spelling = self.spellings.get(search::first(self.spellings, |spelling| spelling.url, url))?;
        (spelling.url == url && spelling.current != url).then_some(spelling.current)
    }

    /// The profile with a URL, which may ask for a version.
    pub fn profile(&self, canonical: &str) -> Option<&'static Model> {
        let (url, version) = canonical.split_once('|').unwrap_or((canonical, ""));
        let mut templates = self.listed(last_segment(url)).1.iter().map(|(_, template)| *template);
        templates.find(|own| {
            own.is_profile && own.ids.iter().any(|id| id.0 == url && own.takes_version(id.1, version))
        })
    }
}

pub struct Root {
    pub name: &'static str,
    pub model: &'static Model,
    /// Recognises a document with this root as one of the kind, where the model's own test does not.
    pub select: Option<&'static Test>,
    /// Reads a tree into the generated type and writes it out again.
    pub rewrite: fn(Element) -> Element,
}

impl Root {
    /// The test that recognises a document as this root's.
    pub fn test(&self) -> Option<&'static Test> {
        self.select.or(self.model.select)
    }
}

impl Spelling {
    pub const fn new(url: &'static str, current: &'static str, edition: &'static str) -> Self {
        Self { url, current, edition }
    }
}
