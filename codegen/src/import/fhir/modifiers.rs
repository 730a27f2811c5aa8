//! The `Modifier` cell of an element of the core.
//!
//! A definition says that an element is a modifier, and not with which values. So every value counts as changing a
//! meaning unless it is one of FHIR's words for a thing that stands as it is stated.

use super::library::Node;

/// A status with which a thing is so, or is under way or done.
const STATUSES: &str = "accepted active amended arrived booked checked-in completed confirmed corrected current \
    final finished fulfilled in-progress not-started planned preliminary ready received recurrence registered \
    relapse requested scheduled triaged unknown";
/// An intent with which a thing is meant to be done.
const INTENTS: &str = "directive filler-order instance-order order original-order plan reflex-order";
/// A use or a mode with which a value is the current one.
const USES: &str =
    "billing home instance mobile nickname official secondary snapshot temp usual work working";

/// `codes` are those of the element's required binding.
pub(super) fn cell(element: &Node, type_code: &str, codes: &[&str]) -> String {
    let path = element.text("path");
    // A temporary address is where someone is now, whereas a temporary id is not theirs to keep.
    let is_neutral = |code: &&str| {
        [STATUSES, INTENTS, USES].iter().any(|words| words.split(' ').any(|word| word == *code))
            && (path, *code) != ("Identifier.use", "temp")
    };
    let neutral: Vec<_> = match type_code {
        _ if element.text("isModifier") != "true" => return String::new(),
        "boolean" => vec![if path.ends_with(".active") { "true" } else { "false" }],
        _ => codes.iter().copied().filter(is_neutral).collect(),
    };
    if neutral.is_empty() { "yes".to_owned() } else { format!("unless {{{}}}", neutral.join(", ")) }
}
