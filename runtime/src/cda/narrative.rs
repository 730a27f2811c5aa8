//! Decides when a section's narrative is composed from its entries.

use super::items::{self, Around, NOTHING};
use super::part::Part;
use crate::element::{Digest, Doubt, Note, Seal};
use crate::engine::{Subject, digest_of};
use crate::tables::{Model, Row};
use crate::v3::{Narrative, NullFlavor};
use crate::{Content, Element};

/// A narrative that the writer is to compose from its section's entries.
const COMPOSED: Note = Note::numbered(1);

impl Narrative {
    /// A narrative that lists the entries of its section, as they are when the section is written.
    pub fn from_entries() -> Self {
        let mut element = Element::unnamed();
        element.0.notes.set(COMPOSED, true);
        Self(element)
    }
}

pub(super) static ENTRIES: Subject =
    Subject { name: "entries", digest: |_, section| Some(digest(section.element)) };

fn digest(section: &Element) -> Digest {
    digest_of(section, &["entry"]).unwrap_or(Digest::UNLIKE_ANY)
}

/// Composes a section's `text` if that asks for it, or if it was written for other entries.
pub(super) fn refresh(section: &mut Element, model: &'static Model) {
    let is_due = |text: &&Element| text.0.notes.has(COMPOSED) || text.0.history.seal().is_some();
    let Some(old) =
        section.child("text").filter(is_due).filter(|_| model.closed().member("entry", 0).is_some())
    else {
        return;
    };
    let (subject, rows) = (digest(section), if model.is_template { model.rows } else { &[] });
    let is_stale = |seal: Seal| seal.subject != subject && seal.own == Digest::of(old) && !old.is_null();
    let mut text = match old.0.history.seal() {
        _ if old.0.notes.has(COMPOSED) => old.clone(),
        // Without its targets, what refers to the narrative would lose its words. It is reported as stale.
        Some(seal) if is_stale(seal) && !has_targets(old) => {
            let mut text = Element::new("text");
            text.0.doubt = old.0.doubt.or((!is_derived(old, section, rows)).then_some(Doubt::Rewritten));
            text
        }
        _ => return,
    };
    let (whole, mut list) = (Part::section(section, model), Element::new("list"));
    for entry in whole.parts().filter(|part| part.name() == "entry") {
        items::link(&entry, Around::default(), &mut list);
    }
    if list.children().next().is_some() {
        text.push(list);
    } else {
        text.push_text(whole.text().unwrap_or_else(|| NOTHING.to_owned()));
    }
    text.0.notes.set(COMPOSED, false);
    text.0.history.set_seal(Some(Seal { own: Digest::of(&text), subject }));
    section
        .children_mut()
        .find(|child| child.name() == "text")
        .into_iter()
        .for_each(|old| std::mem::swap(old, &mut text));
}

/// Gives the section of an example the narrative of its entries.
pub(super) fn narrate(section: &mut Element, model: &'static Model) {
    if section.name() == "section" && section.child("entry").is_some() {
        for text in section.children_mut().filter(|child| child.name() == "text") {
            *text = Narrative::from_entries().0;
            text.set_name("text");
        }
        refresh(section, model);
    }
}

fn has_targets(narrative: &Element) -> bool {
    narrative.attribute("ID").is_some()
        || narrative.name() == "renderMultiMedia"
        || narrative.children().any(has_targets)
}

/// Whether a narrative said no more than its entries: they declare that, or it has the form that is composed here.
fn is_derived(narrative: &Element, section: &Element, rows: &'static [Row]) -> bool {
    // Earlier releases headed an item with its template's name.
    fn is_heading(heading: &str, rows: &'static [Row]) -> bool {
        let is_own = |template: &Model| {
            let name = template.name.strip_suffix("Observation").or(template.name.strip_suffix("Organizer"));
            template.labels.contains(&("", heading))
                || name.unwrap_or(template.name).eq_ignore_ascii_case(&heading.replace(' ', ""))
        };
        rows.iter().any(|row| row.template().is_some_and(is_own) || is_heading(heading, row.rows))
    }
    let is_own = |item: &Element| {
        let mut lines =
            item.content().filter_map(|own| if let Content::Text(text) = own { Some(text) } else { None });
        let line = lines.find(|line| *line != " - ").unwrap_or_default().trim_start_matches(" - ");
        is_heading(line.split(':').next().unwrap_or(line), rows)
    };
    let is_reason = |text: &str| NullFlavor::ALL.iter().any(|flavor| text == format!("({flavor:#})"));
    let mut read = section.children_named("entry").filter(|entry| !entry.is_built()).peekable();
    match narrative.content().collect::<Vec<_>>()[..] {
        [] => true,
        [Content::Text(text)] if text == NOTHING || is_reason(text) => true,
        [Content::Element(list)] if list.name() == "list" && list.children().all(is_own) => true,
        _ => read.peek().is_some() && read.all(|entry| entry.attribute("typeCode") == Some("DRIV")),
    }
}
