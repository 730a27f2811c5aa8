//! A null has no content: what counts as content, and how giving some ends a null.

use crate::document::{Digest, Node, Notes};
use crate::tables::Model;
use crate::{Element, Rest};

/// The children that say what form an element has, and nothing of a patient.
fn is_form(child: Node) -> bool {
    child.has(Notes::SUPPLIED)
        || matches!(
            child.name(),
            "templateId" | "typeId" | "realmCode" | "npfitlc:contentId" | "statusCode" | "title"
        )
}

pub(super) fn has_own_text(element: Node) -> bool {
    element.content().filter_map(Node::as_text).any(|text| !text.trim_ascii().is_empty())
}

/// Whether an element is or holds a value that is not null, leaving out the children that fail a test.
pub(crate) fn says_something(element: Node, counts: &dyn Fn(Node, Node) -> bool) -> bool {
    let has_value = ["value", "code", "root"].iter().any(|name| element.attribute(name).is_some());
    (!element.is_null() && (has_value || has_own_text(element)))
        || element
            .children()
            .any(|child| !is_form(child) && counts(element, child) && says_something(child, counts))
}

/// Whether a class says more than a null may. A null may still be identified, ask its question, and explain
/// itself in a narrative.
pub(super) fn has_content(class: Node, is_own_text_content: bool) -> bool {
    says_something(class, &|parent, child| {
        let is_own = parent.address() == class.address();
        match child.name() {
            "id" => child.is_built(),
            "code" => {
                child.is_built()
                    || !(is_own || matches!(parent.name(), "observation" | "organizer" | "section"))
            }
            "text" if is_own => is_own_text_content,
            "text" => parent.name() != "section",
            _ => true,
        }
    })
}

/// Ends the null of a class that has been given content since it was read. A null that a program set stays.
pub(super) fn end_null(class: &mut Element, model: &'static Model) -> bool {
    if !class.is_null() && class.attribute("xsi:nil").is_none() {
        return false;
    }
    let snapshot = class.snapshot();
    let (now, read) =
        (snapshot.node(), class.original().filter(|own| own.is_null() || own.attribute("xsi:nil").is_some()));
    // Where there could be entries, a narrative only explains why there are none.
    let has_new_text =
        now.child("text").is_some_and(Node::is_built) && model.rows.iter().all(|row| row.name != "entry");
    let is_ended = (now.is_null() || now.is_nil())
        && read.is_some() != now.has(Notes::NULL_CHANGED)
        && read.is_none_or(|read| Digest::of(read) != Digest::of(now))
        && has_content(now, has_new_text);
    if is_ended {
        class.note(Notes::NULL_CHANGED, !now.has(Notes::NULL_CHANGED));
        class.remove_attribute("nullFlavor");
        class.remove_attribute("xsi:nil");
    }
    is_ended
}

/// The `rest` of a class that is null until it is given content.
pub fn null_rest(flavor: super::NullFlavor) -> Rest {
    let mut element = Element::unnamed().with_attribute("nullFlavor", flavor.code());
    element.note(Notes::NULL_CHANGED, true);
    Rest::of(element)
}
