//! The elements that change what a whole resource says.
//!
//! A profile's struct has fields only for what the profile mentions. A valid resource may still be forbidden,
//! withdrawn or about a patient who has died.

use crate::Element;
use crate::engine::{Engine, Fault, Spot};
use crate::tables::Model;

fn is_modifier(element: &Element) -> bool {
    let value = element.attribute("value").unwrap_or_default();
    match element.name() {
        "doNotPerform" | "notDone" | "notGiven" | "deceasedBoolean" => value == "true",
        "active" => value == "false",
        "status" | "verificationStatus" => {
            ["entered-in-error", "cancelled", "revoked", "suspended", "inactive", "not-done", "refuted"]
                .contains(&value)
        }
        name => matches!(name, "deceasedDateTime" | "implicitRules"),
    }
}

/// Reports the modifiers of a resource that its profile does not mention. Few have any, so that is found only then.
pub(super) fn inspect<'e>(
    engine: &mut Engine<'e>,
    resource: &'e Element,
    profile: impl Fn() -> Option<&'static Model>,
) {
    let is_unforeseen = |child: &&Element| {
        profile().is_some_and(|profile| profile.rows.iter().all(|row| row.naming(child.name()).is_none()))
    };
    for modifier in resource.children().filter(|child| is_modifier(child)).filter(is_unforeseen) {
        let message = "this changes what the resource means, and no typed field shows it; it is in `rest`";
        engine.findings.warning(Spot::element(modifier), Fault::Distinct, "changed-meaning", message);
    }
}
