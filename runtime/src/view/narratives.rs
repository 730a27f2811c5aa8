//! What the sender of a message wrote for people.

use crate::{Element, markup};

/// The text of a CDA section or of a FHIR resource.
pub struct Narrative {
    pub title: String,
    /// In CDA's markup, or in XHTML.
    pub markup: Element,
}

pub(super) fn of(root: &Element) -> Vec<Narrative> {
    let mut found = Vec::new();
    collect(root, &mut found);
    found
}

fn collect(element: &Element, found: &mut Vec<Narrative>) {
    let text = element.child("text");
    let is_plain =
        |text: &&Element| text.attribute("representation").is_none_or(|form| form.trim_ascii() != "B64");
    let own = text.filter(|_| matches!(element.name(), "section" | "nonXMLBody")).filter(is_plain);
    if let Some(markup) = text.and_then(|text| text.child("xhtml:div")).or(own) {
        let title = element
            .child("title")
            .map(|title| title.attribute("value").map_or(markup::text(title), Into::into));
        let title = title.as_deref().unwrap_or(element.name()).trim_ascii().to_owned();
        found.push(Narrative { title, markup: markup.clone() });
    }
    element.children().filter(|child| child.name() != "text").for_each(|child| collect(child, found));
}
