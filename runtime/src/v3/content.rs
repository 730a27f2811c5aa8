//! A null has no content: what counts as content, and how giving some ends a null.

use crate::element::{Digest, Node, Seal};
use crate::tables::Model;
use crate::{Element, Rest};

/// The children that say what form an element has, and nothing of a patient.
fn is_form(child: &Element) -> bool {
    child.0.is_supplied
        || matches!(
            child.name(),
            "templateId" | "typeId" | "realmCode" | "npfitlc:contentId" | "statusCode" | "title"
        )
}

pub(super) fn has_own_text(element: &Element) -> bool {
    element.0.nodes.iter().any(|node| matches!(node, Node::Text(text) if !text.trim_ascii().is_empty()))
}

/// Whether an element is or holds a value that is not null, leaving out the children that fail a test.
pub(crate) fn says_something(element: &Element, counts: &dyn Fn(&Element, &Element) -> bool) -> bool {
    let has_value = ["value", "code", "root"].iter().any(|name| element.attribute(name).is_some());
    (!element.is_null() && (has_value || has_own_text(element)))
        || element
            .children()
            .any(|child| !is_form(child) && counts(element, child) && says_something(child, counts))
}

/// Whether a class says more than a null may. A null may still be identified, ask its question, and explain
/// itself in a narrative.
pub(super) fn has_content(class: &Element, is_own_text_content: bool) -> bool {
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
    let Some(seal) = class.0.history.seal().filter(|_| class.is_null() || class.is_nil()) else {
        return false;
    };
    // Where there could be entries, a narrative only explains why there are none.
    let has_new_text = class.child("text").is_some_and(Element::is_built)
        && model.rows.iter().all(|row| row.name != "entry");
    let is_ended = seal.own != Digest::of(class) && has_content(class, has_new_text);
    if is_ended {
        class.remove_attribute("nullFlavor");
        class.remove_attribute("xsi:nil");
        class.0.history.set_seal(None);
    }
    is_ended
}

/// The `rest` of a class that is null until it is given content.
pub fn null_rest(flavor: super::NullFlavor) -> Rest {
    let element = Element::unnamed().with_attribute("nullFlavor", flavor.code());
    element.0.history.set_seal(Some(Seal { own: Digest::UNLIKE_ANY, subject: Digest::UNLIKE_ANY }));
    Rest(Some(element))
}
