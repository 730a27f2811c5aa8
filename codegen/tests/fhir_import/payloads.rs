//! A payload page of our own, with its MessageDefinition.

use std::fs;

use bluelight_codegen::{Form, Import};
use serde_json::{Value, json};

use crate::Scratch;
use crate::profiles::{bundled, profile};

const DEFINITION: &str = "https://example.org/fhir/notice";

fn page() -> String {
    let table = |rows: &[&str]| {
        let head =
            "| Data Item | Implementation Guidance | Necessity | Profile Cardinality | Example Value(s) |";
        format!("{head}\n|---|---|---|---|---|\n| {} |\n\n", rows.join(" |\n| "))
    };
    let definition = format!(
        "MessageHeader.definition | This MUST be populated with '{DEFINITION}' - FIXED VALUE | MUST | 0..1 | {DEFINITION}"
    );
    [
        table(&["Bundle | | | 1..1 | ", "Bundle.timestamp | When it was made | MUST | 0..1 | "]),
        table(&["MessageHeader | | | 1..1 | ", &definition]),
        table(&[
            "Flag | | | 1..1 | ",
            "Flag.status | This MUST be populated with 'active' - FIXED VALUE | MUST | 1..1 | active",
            "Flag.period | From when it holds | SHOULD | 0..1 | ",
            "Flag.author | Who raised it | MAY | 0..1 | ",
            "Flag.authorreference | Who raised it | MUST | 0..1 | ",
        ]),
    ]
    .concat()
}

#[test]
fn a_page_and_its_definitions_hold_together() {
    let flag = profile("Sorted", "Flag", &[("Flag.category", json!({ "min": 1 }))]);
    let definition = json!({
        "resourceType": "MessageDefinition", "url": DEFINITION, "eventCoding": { "code": "notice" },
        "focus": [{ "code": "Flag", "min": 1, "max": "1", "profile": flag["url"] }],
    });
    let scratch = Scratch::new(&["fhir-r4"]);
    fs::write(scratch.path("Notice-Payload.page.md"), page()).unwrap();
    fs::write(scratch.path("all.json"), bundled(&[flag, definition])).unwrap();
    let import =
        Import::new(Form::FhirPage, scratch.path("Notice-Payload.page.md"), scratch.path("specs/own"));
    import.with(scratch.path("all.json")).run().unwrap();
    scratch.expect("specs/own/coverage.csv", &["corrected,it is taken to be Flag.author.reference"]);
    scratch.generate().unwrap();

    let rules = scratch.checker();
    let check = |edit: fn(&mut Value), expected: &[&str]| {
        let words = json!({ "text": "a" });
        let mut flag = json!({
            "resourceType": "Flag", "status": "active", "category": [words], "code": words,
            "subject": { "display": "a" }, "period": { "start": "2026" },
        });
        edit(&mut flag);
        let header = json!({
            "resourceType": "MessageHeader", "eventCoding": { "code": "notice" },
            "source": { "endpoint": "https://example.org/" }, "definition": DEFINITION,
            "focus": [{ "reference": "urn:oid:1.2" }],
        });
        let entries = json!([{ "fullUrl": "urn:oid:1.1", "resource": header }, { "fullUrl": "urn:oid:1.2", "resource": flag }]);
        let bundle = json!({ "resourceType": "Bundle", "type": "message", "timestamp": "2026-01-02T03:04:05Z", "entry": entries });
        // The page gives most of these parts no row, and so no field.
        assert_eq!(Vec::from_iter(rules(&bundle).into_iter().filter(|rule| *rule != "unread")), expected);
    };
    check(|_| {}, &[]);
    check(|flag| flag["status"] = json!("inactive"), &["Flag.status"]);
    check(|flag| flag["author"] = json!({ "display": "a" }), &["Flag.author.reference"]);
    check(|flag| drop(flag.as_object_mut().unwrap().remove("period")), &["Flag.period"]);
    check(|flag| drop(flag.as_object_mut().unwrap().remove("category")), &["Flag.category"]);
}
