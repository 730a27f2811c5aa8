//! What CDA documents need beyond HL7 v3.

mod items;
mod labels;
mod narrative;
mod part;
mod spelling;
mod wording;

pub use spelling::respell;

use self::part::TECHNICAL;
use crate::Severity;
use crate::document::{Digest, Node};
use crate::engine::{Description, Dialect, Engine, Entries, Location, Subject};
use crate::message::Conventions;
use crate::v3::content::says_something;
use crate::v3::dialect::{conventions, dialect};
use crate::v3::meaning::Negation;

#[doc(hidden)]
pub static DIALECT: Dialect = Dialect {
    tolerates: is_extension,
    entries: Some(Entries { names: &["entry", "entryRelationship", "component"], weight, is_missed }),
    description,
    refresh: narrative::refresh,
    ..dialect()
};
#[doc(hidden)]
pub static CONVENTIONS: Conventions = conventions(&DIALECT);

/// CDA lets anyone add elements and attributes in a namespace of their own (CDA R2, section 1.4).
fn is_extension<'e>(engine: &mut Engine<'e>, _: Node<'e>, location: Location<'e>, name: &str) -> bool {
    const RULE: &str = "not-checked";
    let is_standard = ["sdtc:", "xsi:", "{}", "{urn:hl7-org:v3}"].iter().any(|start| name.starts_with(start));
    let is_extension = name.contains([':', '{']) && !is_standard;
    if is_extension && engine.is_first(RULE) {
        let message = "what is in another namespace is kept, and not checked".to_owned();
        engine.findings.add(location.distinct(), Severity::Info, RULE, message);
    }
    is_extension
}

/// Nothing is missed where an entry holds only nulls.
fn weight(entry: Node) -> Severity {
    if says_something(entry, &|_, child| child.name() != "id") { Severity::Warning } else { Severity::Info }
}

/// Whether a text only points to words in the narrative.
fn is_pointer(text: Node) -> bool {
    let is_local = |reference: Node| reference.attribute("value").is_some_and(|url| url.starts_with('#'));
    text.child("reference").is_some_and(is_local) && text.texts().all(|words| words.trim_ascii().is_empty())
}

/// A part of a section or a statement that says something. A status is judged as a modifier.
fn is_missed(element: Node) -> bool {
    let name = element.name();
    !TECHNICAL.contains(&name)
        && name != "statusCode"
        && !element.is_null()
        && !is_pointer(element)
        && element.lineage().skip(1).any(|around| around.is("section"))
}

/// What the `text` of a statement puts into words.
static STATEMENT: Subject = Subject::new(|element| {
    let parts = element.children().filter(|part| part.name() != "text" && !TECHNICAL.contains(&part.name()));
    let negation = if Negation::of(element) == Negation::No { "" } else { "not" };
    Some(Digest::of_all(parts)?.and(negation).and(element.attribute("moodCode").unwrap_or_default()))
});

fn description<'e>(parent: Node<'e>, child: Node<'e>) -> Option<Description<'e>> {
    match child.name() {
        "text" if parent.is("section") => Some((child, &narrative::ENTRIES)),
        "text" => (!is_pointer(child)).then_some((child, &STATEMENT)),
        _ => crate::v3::descriptions::description(parent, child),
    }
}
