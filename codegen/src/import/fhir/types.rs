//! The types that a definition gives an element.

use super::distinct;
use super::last_segment;
use super::library::Node;

/// The type of an element that holds a resource, named as FHIR's schemas name it.
pub(super) const CONTAINER: &str = "ResourceContainer";

/// How the URL of each of FHIR's own definitions starts.
pub(super) const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

pub(super) fn code_of(kind: &Node) -> &str {
    kind.extension("fhir-type").map_or(kind.text("code").trim_start_matches(CORE), last_segment)
}

/// An element's types, each once.
pub(super) fn type_codes(element: &Node) -> Vec<&str> {
    // R4 calls it a string here, and an id everywhere else.
    let is_id = element.text("path") == "Resource.id";
    distinct(element.all("type").map(|kind| if is_id { "id" } else { code_of(kind) }))
}

/// A type as a table writes it. A reference lists the resources that it may point to.
pub(super) fn type_cell(element: &Node, code: &str) -> String {
    let targets = element.all("type").filter(|kind| kind.text("code") == "Reference");
    let targets: Vec<_> = targets.flat_map(|kind| kind.all("targetProfile")).map(|url| &*url.value).collect();
    let is_core = |url: &&str| url.starts_with(CORE) && !url.ends_with("/Resource");
    match code {
        "Resource" => CONTAINER.to_owned(),
        "Reference" if !targets.is_empty() && targets.iter().all(is_core) => {
            format!("Reference({})", targets.into_iter().map(last_segment).collect::<Vec<_>>().join(", "))
        }
        code => code.to_owned(),
    }
}

/// Whether a definition makes a new type, and does not narrow one.
pub(super) fn is_type(definition: &Node) -> bool {
    let is_derived = match definition.text("derivation") {
        "" => {
            definition.at("baseDefinition").is_some()
                && ![definition.text("id"), ""].contains(&definition.text("type"))
        }
        // One that keeps its base's type can only narrow it, whatever it calls itself.
        derivation => {
            derivation == "constraint"
                || definition.text("baseDefinition") == format!("{CORE}{}", definition.text("type"))
        }
    };
    definition.name == "StructureDefinition" && !is_derived
}
