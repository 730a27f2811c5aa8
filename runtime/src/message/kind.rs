//! Kinds of message, and telling which one a document is.

use std::fmt;

use super::{Expected, Kind, Tables, Tree};
use crate::document::{Node, Shared};
use crate::engine::{Dialect, Scope};
use crate::report::{Notice, shown};
use crate::tables::{KindTables, Root, Test};
use crate::{Finding, Report};

impl Kind {
    #[doc(hidden)]
    pub fn tables(self) -> &'static KindTables {
        match self.tables {
            Tables::Compiled(tables) => tables(),
            Tables::Lowered(tables) => tables,
        }
    }

    /// Its name, as `--as` takes it.
    pub fn name(self) -> &'static str {
        self.tables().name
    }

    pub(crate) fn dialect(self) -> &'static Dialect {
        self.conventions.dialect
    }

    /// The report on a message that was not read from text, and so has no lines.
    pub(crate) fn report(self, findings: Vec<(usize, Finding)>) -> Report {
        Report {
            kind: Some(self.name()),
            findings: findings.into_iter().map(|(_, finding)| finding).collect(),
            ..Report::default()
        }
        .redacted(&|name| self.has_name(name))
    }

    /// The roots of this kind for an element's name and namespace.
    pub(crate) fn roots_for(self, element: Node) -> impl Iterator<Item = &'static Root> {
        let is_home = element.home() == self.dialect().home;
        self.tables().roots.iter().filter(move |root| is_home && root.name == element.name())
    }

    /// The first of those that recognises the element, or else the first.
    pub(crate) fn root_for(self, element: Node) -> Option<&'static Root> {
        let has_choice = self.roots_for(element).nth(1).is_some();
        let recognises = |root: &&Root| has_choice && fit(self, root, element) > 1;
        self.roots_for(element).find(recognises).or_else(|| self.roots_for(element).next())
    }

    /// What a document is, if it is no message of the `wanted` root. `found` is the [root for it](Self::root_for).
    pub(super) fn misfit(self, element: Node, found: &Root, wanted: &Root) -> Option<String> {
        let is_recognised = fit(self, found, element) > 0;
        match std::ptr::eq(found, wanted) {
            true if is_recognised || (self.conventions.resembles)(element, wanted.model) => None,
            false if is_recognised => Some(format!("a {}", found.model.rust)),
            _ => Some("another kind of message".to_owned()),
        }
    }

    /// The refusal of an element that is no root of this kind.
    pub(crate) fn refusal(self, element: Node, only: Option<&Root>) -> Notice {
        let roots = self.tables().roots.iter().filter(|root| only.is_none_or(|only| only.name == root.name));
        let mut names: Vec<_> = roots.map(|root| root.name).collect();
        names.dedup();
        let namespace = self.dialect().home.map(|home| format!(" in the namespace {}", home.uri()));
        let message =
            format!("expected the root element {}{}", names.join(" or "), namespace.unwrap_or_default());
        let refusal = about(element, Notice::error("wrong-kind", 0, message));
        if self.has_name(element.name()) { refusal } else { refusal.at("/*") }
    }
}

pub(crate) fn about(element: Node, notice: Notice) -> Notice {
    Notice { offset: element.offset() as usize, path: format!("/{}", shown(element.name())), ..notice }
}

impl<'a> Expected<'a> {
    pub fn kinds(self) -> &'a [Kind] {
        match self {
            Self::Any(kinds) => kinds,
            Self::Only(kind) | Self::Typed(kind, _) => std::slice::from_ref(kind),
        }
    }

    pub fn name(self) -> Option<&'static str> {
        if let Self::Only(kind) | Self::Typed(kind, _) = self { Some(kind.name()) } else { None }
    }

    pub fn identify(self, element: Shared) -> Result<Tree, Notice> {
        let (kind, root) = match self {
            Self::Any(kinds) => detect(kinds, &element)?,
            Self::Only(kind) | Self::Typed(kind, _) => {
                (*kind, kind.root_for(element.node()).ok_or_else(|| kind.refusal(element.node(), None))?)
            }
        };
        Ok(Tree { element, kind, root })
    }

    /// The tree, unless a type is expected that stands for other messages.
    pub fn admit(self, tree: Tree) -> Result<Tree, Notice> {
        let Self::Typed(kind, wanted) = self else { return Ok(tree) };
        match kind.misfit(tree.element.node(), tree.root, wanted) {
            Some(other) if wanted.name == tree.root.name => {
                let message = format!("expected a {}, but this is {other}", wanted.model.rust);
                Err(about(tree.element.node(), Notice::error("wrong-kind", 0, message)))
            }
            Some(_) => Err(kind.refusal(tree.element.node(), Some(wanted))),
            None => Ok(tree),
        }
    }

    /// The refusal of a document that is none of the kinds.
    pub fn unknown(self) -> Notice {
        let message =
            format!("this is no kind of message that can be checked; the kinds are {}", list(self.kinds()));
        Notice::error("unknown-kind", 0, message)
    }
}

fn list(kinds: &[Kind]) -> String {
    kinds.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(", ")
}

/// How well a root fits a document that has its name. It is 0 if the root's test turns the document down.
fn fit(kind: Kind, root: &Root, element: Node) -> u8 {
    let scope = Scope::new(element, kind.dialect());
    let is_recognised = match (root.model.needed_id(), root.test()) {
        (Some(_), _) => scope.claims(element, root.model),
        (None, Some(select)) => scope.passes(element, None, select),
        (None, None) => return 1,
    };
    // A template says more than the type that it narrows, and a value more than the presence of what holds it.
    match root.model.select {
        _ if !is_recognised => 0,
        _ if root.model.is_template => 4,
        None | Some(Test::Exists(_)) => 2,
        _ => 3,
    }
}

/// The one kind that a document is. A kind that recognises it comes before one that merely has its root.
fn detect(kinds: &[Kind], document: &Shared) -> Result<(Kind, &'static Root), Notice> {
    let element = document.node();
    let (mut possible, mut best, mut likeliest) = (Vec::new(), 0, None);
    for kind in kinds {
        let fits = kind.roots_for(element).map(|root| (fit(*kind, root, element), root));
        let Some((fit, root)) = fits.min_by_key(|(fit, _)| std::cmp::Reverse(*fit)) else { continue };
        possible.push(*kind);
        if fit >= best {
            (likeliest, best) = ((fit > best).then_some((*kind, root)), fit);
        }
    }
    match (likeliest, possible.first().map(|kind| kind.conventions.choose_kind)) {
        (Some(only), _) => Ok(only),
        (None, Some(Some(choose))) => choose(kinds, document),
        (None, Some(None)) => {
            let message =
                format!("the content does not say which kind this is; choose among {}", list(&possible));
            Err(about(element, Notice::error("unknown-kind", 0, message)))
        }
        (None, None) => Err(about(element, Expected::Any(kinds).unknown()).at("/*")),
    }
}

impl PartialEq for Kind {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tables(), other.tables())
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
