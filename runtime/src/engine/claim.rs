//! How an element says which templates it follows.

use smallvec::SmallVec;

use crate::document::{Node, same};
use crate::simd;
use crate::tables::Model;
use crate::tables::search::last_segment;

/// Where a family's elements carry the ids of their templates.
#[derive(Clone, Copy)]
pub(crate) enum Claim {
    /// In children with this name, as a `root` and perhaps an `extension`.
    Children(&'static str),
    /// As a URL. Templates are listed by its last segment.
    Url {
        /// It holds the URL on elements with one of the names `on`.
        attribute: &'static str,
        on: &'static [&'static str],
        /// Gives the elements in whose values one whose name has a capital lists its templates.
        listed: fn(Node<'_>) -> SmallVec<[Node<'_>; 2]>,
    },
}

/// How a URL starts that an import made up for one that is not known.
pub(crate) const STAND_IN: &str = "https://provisional.invalid/";

/// The id of a template, and the element that holds it.
pub(super) struct Id<'e> {
    pub holder: Node<'e>,
    pub root: &'e str,
}

/// A canonical URL without the version that may follow it.
pub(crate) fn without_version(url: &str) -> &str {
    &url[..simd::next(url.as_bytes(), 0, |byte| byte == b'|')]
}

#[inline]
fn has_capital(element: Node) -> bool {
    element.name_bytes().first().is_some_and(u8::is_ascii_uppercase)
}

impl Claim {
    /// Whether an element could claim anything.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is_possible(self, element: Node) -> bool {
        match self {
            Self::Children(_) => !element.is_empty(),
            Self::Url { attribute, .. } => {
                has_capital(element)
                    || (!element.attribute_data().is_empty() && element.attribute(attribute).is_some())
            }
        }
    }

    /// Calls `visit` with each id that an element claims until it returns `true`, and tells whether it did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn any<'e>(self, element: Node<'e>, mut visit: impl FnMut(Id<'e>) -> bool) -> bool {
        match self {
            Self::Children(name) => {
                for holder in element.children_named(name) {
                    let Some(root) = holder.attribute("root") else { continue };
                    if visit(Id { holder, root }) {
                        return true;
                    }
                }
                false
            }
            Self::Url { attribute, on, listed } => match element.attribute(attribute) {
                Some(root) if on.contains(&element.name()) => visit(Id { holder: element, root }),
                None if has_capital(element) => listed(element).into_iter().any(|holder| {
                    let root = holder.attribute("value").map(without_version);
                    root.is_some_and(|root| visit(Id { holder, root }))
                }),
                _ => false,
            },
        }
    }

    /// What a kind lists the templates with this root under.
    pub(super) fn key(self, root: &str) -> &str {
        match self {
            Self::Children(_) => root,
            Self::Url { .. } => last_segment(root),
        }
    }
}

impl Id<'_> {
    /// What follows the URL of a profile.
    fn version(&self) -> &str {
        self.holder.attribute("value").and_then(|whole| whole.get(self.root.len() + 1..)).unwrap_or_default()
    }

    /// The index of the template's id that this one spells.
    pub fn spelling(&self, template: &Model) -> Option<usize> {
        template.ids.iter().position(|(root, extension)| {
            (same(root, self.root)
                || (template.is_provisional && last_segment(root) == last_segment(self.root)))
                && match (template.is_profile, extension.is_empty()) {
                    (true, _) => template.takes_version(extension, self.version()),
                    (false, true) => true,
                    (false, false) => {
                        self.holder.attribute("extension").is_some_and(|own| same(own, extension))
                    }
                }
        })
    }
}
