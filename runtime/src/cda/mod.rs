//! What CDA documents need beyond HL7 v3.

mod items;
mod labels;
mod narrative;
mod part;
mod spelling;
mod wording;

pub use spelling::respell;

use crate::engine::{Description, Dialect, Engine, Entries, Fault, Place, Spot, Subject, digest_of};
use crate::message::Conventions;
use crate::v3::content::says_something;
use crate::v3::dialect::{code_paths, dialect};
use crate::v3::meaning::Negation;
use crate::{Element, Severity};

#[doc(hidden)]
pub static DIALECT: Dialect = Dialect {
    tolerates: is_extension,
    entries: Some(Entries::new(&["entry", "entryRelationship", "component"], weight)),
    description,
    describing: crate::v3::descriptions::DESCRIBING | crate::element::sieve("text"),
    refresh: narrative::refresh,
    ..dialect()
};
#[doc(hidden)]
pub static CONVENTIONS: Conventions =
    Conventions { narrate: narrative::narrate, ..Conventions::plain(&DIALECT, code_paths) };

/// CDA lets anyone add elements and attributes in a namespace of their own (CDA R2, section 1.4).
fn is_extension<'e>(engine: &mut Engine<'e>, _: &Place<'e, '_>, spot: Spot<'e>, name: &str) -> bool {
    const RULE: &str = "not-checked";
    let is_standard = ["sdtc:", "xsi:", "{}", "{urn:hl7-org:v3}"].iter().any(|start| name.starts_with(start));
    let is_extension = name.contains([':', '{']) && !is_standard;
    if is_extension && engine.is_first(RULE) {
        let message = "what is in another namespace is kept, and not checked".to_owned();
        engine.findings.add(spot, Fault::Distinct, Severity::Info, RULE, message);
    }
    is_extension
}

/// Nothing is missed where an entry holds only nulls.
fn weight(entry: &Element) -> Severity {
    if says_something(entry, &|_, child| child.name() != "id") { Severity::Warning } else { Severity::Info }
}

/// What the `text` of a statement puts into words.
static STATEMENT: Subject = Subject {
    name: "a statement",
    digest: |_, Place { element, .. }| {
        let parts = [
            "code",
            "value",
            "routeCode",
            "doseQuantity",
            "rateQuantity",
            "quantity",
            "consumable",
            "product",
        ];
        let is_negated = Negation::of(element) != Negation::No;
        Some(digest_of(element, &parts)?.and(if is_negated { "not" } else { "" }))
    },
};

fn description<'e>(parent: &Place<'e, '_>, child: &'e Element) -> Option<Description<'e>> {
    match child.name() {
        "text" if parent.element.name() == "section" => Some((child, &narrative::ENTRIES)),
        "text" => Some((child, &STATEMENT)),
        _ => crate::v3::descriptions::description(parent, child),
    }
}
