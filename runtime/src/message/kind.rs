//! Kinds of message, and telling which one a document is.

use std::fmt;

use crate::Element;
use crate::engine::{Place, Scope, claims};
use crate::report::{Notice, shown};
use crate::tables::{KindTables, Root};

/// A kind of message that a generated crate knows.
#[derive(Clone, Copy)]
pub struct Kind(&'static KindTables);

/// How a message is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// XML, which every kind has.
    Xml,
    /// JSON, which FHIR has.
    Json,
}

impl Kind {
    #[doc(hidden)]
    pub const fn new(tables: &'static KindTables) -> Self {
        Self(tables)
    }

    #[doc(hidden)]
    pub fn tables(self) -> &'static KindTables {
        self.0
    }

    /// Its name, as `--as` takes it.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// The root of this kind for an element's name and namespace.
    pub(crate) fn root_for(self, element: &Element) -> Option<&'static Root> {
        let is_home = element.0.home == Some(self.0.family.home());
        self.0.roots.iter().find(|root| is_home && root.name == element.name())
    }

    /// The refusal of an element that is no root of this kind.
    pub(crate) fn refusal(self, element: &Element, only: Option<&Root>) -> Notice {
        let roots = self.0.roots.iter().filter(|root| only.is_none_or(|only| only.name == root.name));
        let names: Vec<_> = roots.map(|root| root.name).collect();
        let message = format!(
            "expected the root element {} in the namespace {}",
            names.join(" or "),
            self.0.family.home().uri()
        );
        about(element, Notice::error("wrong-kind", 0, message))
    }
}

pub(crate) fn about(element: &Element, notice: Notice) -> Notice {
    Notice { offset: element.0.offset as usize, path: format!("/{}", shown(element.name())), ..notice }
}

/// The one kind that a document is. A kind that recognises it comes before one that merely has its root.
pub(crate) fn detect(kinds: &[Kind], element: &Element) -> Result<(Kind, &'static Root), Notice> {
    let (scope, place) = (Scope::new(element), Place { element, parent: None });
    let recognises = |root: &Root| match (root.model.ids, root.model.select) {
        ([_, ..], _) => Some(claims(&scope, &place, root.model)),
        ([], select) => select.map(|select| scope.passes(&place, None, select)),
    };
    let possible: Vec<_> = kinds.iter().filter_map(|kind| Some((*kind, kind.root_for(element)?))).collect();
    // Of two that recognise it, a template says more than the type that it narrows.
    let weight = |root: &Root| match recognises(root) {
        Some(true) => 2 + u8::from(root.model.is_template),
        Some(false) => 0,
        None => 1,
    };
    let best = possible.iter().map(|(_, root)| weight(root)).max().unwrap_or(0);
    let likeliest: Vec<_> = possible.iter().filter(|(_, root)| weight(root) == best).collect();
    let list = |kinds: &mut dyn Iterator<Item = Kind>| kinds.map(Kind::name).collect::<Vec<_>>().join(", ");
    let message = match likeliest.as_slice() {
        [only] if best > 0 => return Ok(**only),
        [] => format!(
            "this is no kind of message that can be checked; the kinds are {}",
            list(&mut kinds.iter().copied())
        ),
        _ => format!(
            "the content does not say which kind this is; choose among {}",
            list(&mut possible.iter().map(|choice| choice.0))
        ),
    };
    Err(about(element, Notice::error("unknown-kind", 0, message)))
}

impl PartialEq for Kind {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Kind {}

impl std::hash::Hash for Kind {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl fmt::Debug for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Kind({})", self.name())
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
