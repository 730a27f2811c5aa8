//! What a clinician calls the parts of CDA's statements, where a template gives them no label.

use crate::wording::lower_words;

/// The label for an element.
pub(super) fn of(element: &str) -> String {
    let known = match element.rsplit(':').next().unwrap_or(element) {
        "substanceAdministration" => "Medication",
        "observation" => "Finding",
        "observationMedia" => "Attachment",
        "organizer" => "Group",
        "act" => "Activity",
        "effectiveTime" | "time" => "Time",
        "text" | "desc" => "Note",
        "targetSiteCode" => "Site",
        "approachSiteCode" => "Access site",
        "doseQuantity" => "Dose",
        "maxDoseQuantity" => "Maximum dose",
        "administrationUnitCode" => "Form",
        "repeatNumber" => "Repeats",
        "independentInd" => "Supplied on its own",
        "derivationExpr" => "Worked out as",
        "lotNumberText" => "Lot",
        "performer" => "By",
        "author" => "Recorded by",
        "informant" => "Reported by",
        "subject" => "About",
        "precondition" | "precondition2" => "Only if",
        "referenceRange" => "Reference range",
        "reference" => "See also",
        "consumable" | "product" => "Product",
        "addr" => "Address",
        "telecom" => "Contact",
        "administrativeGenderCode" => "Sex",
        "birthTime" => "Born",
        "deceasedInd" => "Deceased",
        "deceasedTime" => "Died",
        "functionCode" => "Role",
        other => {
            return sentence(other.strip_suffix("Code").or(other.strip_suffix("Quantity")).unwrap_or(other));
        }
    };
    known.to_owned()
}

/// `targetSite` as `Target site`.
fn sentence(name: &str) -> String {
    let mut text = lower_words(name);
    text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    text
}

/// The label for a `participant` of a type.
pub(super) fn participant(type_code: &str) -> &'static str {
    match type_code {
        "CSM" | "PRD" => "Substance",
        "DEV" | "NRD" | "RDV" => "Device",
        "LOC" | "ELOC" | "RML" => "Place",
        "ORG" => "From",
        "DST" => "To",
        "WIT" => "Witness",
        "VRF" | "AUTHEN" | "LA" => "Checked by",
        "PRF" | "PPRF" | "SPRF" => "By",
        "RESP" => "Responsible",
        _ => "Also involved",
    }
}

/// What a statement is to the one around it. A mere part needs no words.
pub(super) fn relation(type_code: &str, is_inverted: bool) -> Option<&'static str> {
    let (plain, inverted) = match type_code {
        "CAUS" => ("Causes", "Caused by"),
        "MFST" => ("A sign of", "Shown by"),
        "RSON" => ("Reason", "The reason for"),
        "SPRT" => ("Supported by", "Supports"),
        "SAS" => ("Started after", "Followed by"),
        "GEVL" => ("Measured against the goal", "The goal for"),
        _ => return None,
    };
    Some(if is_inverted { inverted } else { plain })
}

/// What marks a statement that tells of no event.
pub(super) fn mood(code: &str) -> Option<&'static str> {
    Some(match code {
        "EVN" => return None,
        "INT" | "PRMS" => "INTENDED",
        "RQO" | "ARQ" => "REQUESTED",
        "APT" => "BOOKED",
        "PRP" => "PROPOSED",
        "GOL" => "GOAL",
        "RSK" => "AT RISK",
        _ => "NOT AN EVENT",
    })
}

/// What marks a statement that has a subject of its own, or whose section has.
pub(super) const SOMEONE_ELSE: &str = "ABOUT SOMEONE ELSE";

/// What marks a statement or a link whose `negationInd` is malformed.
pub(super) const UNCLEAR: &str = "NEGATION UNCLEAR";

/// What marks a negated statement.
pub(super) fn denial(statement: &str) -> &'static str {
    match statement {
        "substanceAdministration" | "supply" => "NOT GIVEN",
        "observation" => "NOT FOUND",
        _ => "NOT DONE",
    }
}
