//! Where HAPI goes its own way. `docs/fhir.md` lists the same.

use serde_json::Value;

use super::super::fhir::text;

/// The name of the policy that explains an error which only one of the two gives. `edit` is the edit in words.
pub fn explaining(error: &Value, edit: &str) -> Option<&'static str> {
    let (rule, message) = (text(error, "rule"), text(error, "message"));
    let says = |parts: &[&str]| parts.iter().any(|part| message.contains(part));
    let sets = |starts: &[&str]| starts.iter().any(|start| edit.contains(&format!("set to \"{start}")));
    Some(match rule {
        "Validation_VAL_Profile_Unknown"
        | "Validation_VAL_Unknown_Profile"
        | "Reference_REF_CantResolveProfile" => "missing definitions",
        "SLICING_CANNOT_BE_EVALUATED" if says(&["could not be resolved"]) => "missing definitions",
        "Terminology_PassThrough_TX_Message" if says(&["#null'"]) => "codings without a code",
        "Terminology_PassThrough_TX_Message"
            if says(&["unitsofmeasure.org", "urn:iso:std:iso:", "urn:ietf:bcp:", "ValueSet/languages"]) =>
        {
            "built-in terminology"
        }
        _ if says(&["rfc4122"]) || rule.starts_with("TEXT_LINK_") => "rules from outside R4",
        _ if says(&["absolute", "Relative URLs"]) && sets(&["HTTP:", "HTTPS:", "URN:"]) => {
            "schemes in capitals"
        }
        "value-format" if sets(&[" \""]) => "blank values",
        "value-format" if message == "expected a URI" => "lenient URIs",
        "relative-url" if text(error, "path").contains("/coding[") => "lenient URIs",
        _ => return None,
    })
}
