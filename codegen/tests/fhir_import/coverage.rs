//! The coverage of definitions has a row for each thing that their tables say.

use bluelight_codegen::Form;
use serde_json::{Value, json};

use crate::Scratch;

fn definition(kind: &str, derivation: &str, elements: Value) -> String {
    let definition = json!({
        "resourceType": "StructureDefinition", "id": "own", "url": "https://example.org/StructureDefinition/own",
        "fhirVersion": "4.0.1", "kind": kind, "type": "Flag", "derivation": derivation,
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Flag", "differential": { "element": elements },
    });
    definition.to_string()
}

#[test]
fn each_element_slice_value_and_invariant_is_an_item_that_the_tables_must_bear_out() {
    let invariant = json!([{ "key": "own-1", "severity": "error", "expression": "display.exists()" }]);
    let slicing = json!({ "discriminator": [{ "type": "value", "path": "system" }], "rules": "open" });
    let elements = json!([
        { "id": "Flag.identifier", "path": "Flag.identifier", "slicing": slicing },
        { "id": "Flag.identifier:a", "path": "Flag.identifier", "sliceName": "a", "min": 1 },
        { "id": "Flag.identifier:a.system", "path": "Flag.identifier.system", "fixedUri": "urn:a" },
        { "id": "Flag.subject", "path": "Flag.subject", "constraint": invariant },
        { "id": "Flag.author", "path": "Flag.author", "min": 1, "constraint": invariant },
    ]);
    let scratch = Scratch::new(&["fhir-r4"]);
    scratch
        .import(Form::FhirDefinitions, "own.json", &definition("resource", "constraint", elements))
        .unwrap();
    let rules = std::fs::read_to_string(scratch.path("specs/own/imported-rules.md")).unwrap();
    let kept: Vec<_> = rules.lines().filter(|line| !line.contains("| subject |")).collect();
    std::fs::write(scratch.path("specs/own/imported-rules.md"), kept.join("\n")).unwrap();
    let erratum = "| Table | Row | Column | Was | Now | Reason |\n| OwnProfile | identifier#a/system/@value | Fixed | urn:a | | Any will do. |";
    std::fs::write(scratch.path("specs/own/errata.md"), erratum).unwrap();
    scratch.generate().unwrap();
    scratch.expect(
        "out/coverage/own.md",
        &[
            "| Flag.author | OwnProfile | author | enforced |",
            r"| Flag.identifier:a | OwnProfile | identifier\#a | enforced |",
            r"| Flag.identifier:a.system value | OwnProfile | identifier\#a/system/@value | not checkable |",
            "| own-1 | OwnProfile | author | enforced |",
            "| own-1 | OwnProfile | subject | not checkable |",
        ],
    );
    scratch.expect("out/coverage/fhir_r4.md", &["| Flag.status binding | Flag | status | enforced |"]);
}

#[test]
fn an_import_that_yields_nothing_fails_and_says_why() {
    let scratch = Scratch::new(&["fhir-r4"]);
    let logical = definition("logical", "specialization", json!([{ "path": "Flag" }]));
    for (source, cause) in [
        (logical, "it is a logical model"),
        (json!({ "resourceType": "Patient" }).to_string(), "holds no profile"),
    ] {
        let said = scratch.import(Form::FhirDefinitions, "own.json", &source).unwrap_err().to_string();
        assert!(said.contains(cause) && !scratch.path("specs/own").exists(), "{said}");
    }
}
