//! What R4 demands in prose, on the core tables.

use std::fs;

use serde_json::{Value, json};

use crate::Scratch;
use crate::profiles::CORE;

const ONE: &str = "0b6f3c1e-52a4-4d0e-9a55-3f1d2c7e8a01";
const TWO: &str = "0b6f3c1e-52a4-4d0e-9a55-3f1d2c7e8a02";

#[track_caller]
fn check_with(scratch: &Scratch, cases: &[(Value, &[&str])]) {
    let rules = scratch.checker();
    cases.iter().for_each(|(resource, expected)| assert_eq!(rules(resource), *expected, "{resource}"));
}

#[track_caller]
fn check(cases: &[(Value, &[&str])]) {
    check_with(&Scratch::new(&["fhir-r4"]), cases);
}

fn resource(name: &str, mut content: Value) -> Value {
    content["resourceType"] = json!(name);
    content
}

fn patient(content: Value) -> Value {
    resource("Patient", content)
}

fn bundle(sort: &str, first: Value, second: Value) -> Value {
    let entries = [(ONE, first), (TWO, second)]
        .map(|(id, own)| json!({ "fullUrl": format!("urn:uuid:{id}"), "resource": own }));
    let identifier = json!({ "system": "urn:x:y", "value": "1" });
    resource(
        "Bundle",
        json!({ "identifier": identifier, "type": sort, "timestamp": "2024-01-02T09:30:00Z", "entry": entries }),
    )
}

#[test]
fn a_resource_may_claim_only_its_own_core_types() {
    let claiming = |name: &str| patient(json!({ "meta": { "profile": [format!("{CORE}/{name}")] } }));
    check(&[
        (claiming("Patient|4.0.1"), &[]),
        (claiming("DomainResource"), &[]),
        (claiming("Observation"), &["wrong-type"]),
        (claiming("Claim"), &["wrong-type"]),
        (claiming("HumanName"), &["wrong-type"]),
    ]);
}

#[test]
fn values_have_the_forms_that_their_places_demand() {
    let identified = |system: &str| patient(json!({ "identifier": [{ "system": system, "value": "12" }] }));
    let absent =
        json!({ "extension": [{ "url": format!("{CORE}/data-absent-reason"), "valueCode": "unknown" }] });
    let label = json!({ "system": "urn:x:y", "code": "a" });
    let in_a_set = json!({ "system": "http://hl7.org/fhir/ValueSet/marital-status", "code": "M" });
    let twin = resource("Organization", json!({ "id": "a", "name": "Pell" }));
    check(&[
        (identified("urn:oid:2.999.0"), &[]),
        (identified("urn:oid:2.999."), &["value-format"]),
        (patient(json!({ "identifier": [{}] })), &["ele-1"]),
        (identified("oid:2.999"), &["value-format"]),
        (identified("urn:ietf:rfc:3986"), &["relative-url"]),
        (patient(json!({ "meta": { "profile": ["Profile/1"] } })), &["relative-url"]),
        (patient(json!({ "meta": { "security": [label], "tag": [label] } })), &[]),
        (patient(json!({ "meta": { "security": [label, label] } })), &["duplicate-label"]),
        (patient(json!({ "maritalStatus": { "coding": [in_a_set] } })), &["unknown-code"]),
        (patient(json!({ "identifier": [{ "system": in_a_set["system"] }] })), &[]),
        (
            patient(
                json!({ "extension": [{ "url": "urn:x:y", "valueIdentifier": { "system": in_a_set["system"] } }] }),
            ),
            &[],
        ),
        (
            resource(
                "Task",
                json!({ "status": "draft", "intent": "order", "groupIdentifier": { "system": in_a_set["system"] } }),
            ),
            &[],
        ),
        (patient(json!({ "managingOrganization": { "type": "Organization" } })), &[]),
        (
            patient(
                json!({ "managingOrganization": { "type": "Organization", "reference": "https://example.org/Org/1" } }),
            ),
            &[],
        ),
        (patient(json!({ "managingOrganization": { "type": "Organisation" } })), &["reference-type"]),
        (patient(json!({ "_birthDate": absent })), &[]),
        (patient(json!({ "_gender": absent })), &["value-set"]),
        (patient(json!({ "managingOrganization": { "reference": "Organization/a b" } })), &["reference"]),
        (
            patient(json!({ "contained": [twin, twin], "managingOrganization": { "reference": "#a" } })),
            &["duplicate-id", "ref-1"],
        ),
    ]);
}

#[test]
fn a_narrative_nests_as_xhtml_does() {
    let told = |markup: &str| {
        let div = format!("<div xmlns=\"http://www.w3.org/1999/xhtml\">{markup}</div>");
        patient(json!({ "text": { "status": "generated", "div": div } }))
    };
    check(&[
        (told("<table><tr><td><ul><li><p><b>a</b></p></li></ul></td></tr></table>"), &[]),
        (told("<p><div>a</div></p>"), &["txt-1"]),
        (told("<p id=\"a\">a</p><p id=\"a\">b</p>"), &["duplicate-id"]),
        (told("<li>a</li>"), &["txt-1"]),
        (told("<ul><b>a</b></ul>"), &["txt-1"]),
    ]);
}

#[test]
fn the_url_of_another_releases_element_has_its_form() {
    let extended = |release: &str, path: &str, part: &str| {
        let url = format!("http://hl7.org/fhir/{release}/StructureDefinition/extension-{path}");
        patient(
            json!({ "extension": [{ "url": url, "extension": [{ "url": part, "valueBoolean": true }] }] }),
        )
    };
    check(&[
        (extended("5.0", "Patient.pet%5Bx%5D", "legs"), &[]),
        (extended("0.7", "Patient.pet", "legs"), &["extension-url"]),
        (extended("3.0", "Patient..pet", "legs"), &["extension-url"]),
        (extended("3.0", "Patient.pet", "hind_legs"), &["extension-url"]),
    ]);
}

#[test]
fn a_reference_in_a_bundle_finds_an_entry_of_its_type() {
    let organization = resource("Organization", json!({ "name": "Pell" }));
    let to = |url: &str| {
        bundle(
            "collection",
            patient(json!({ "generalPractitioner": [{ "reference": url }] })),
            organization.clone(),
        )
    };
    let about = |url: &str| {
        let header = json!({ "eventUri": "urn:x:y", "source": { "endpoint": "urn:x:y" }, "focus": [{ "reference": url }] });
        bundle("message", resource("MessageHeader", header), organization.clone())
    };
    check(&[
        (to(&format!("Organization/{TWO}")), &[]),
        (to("Organization?name=Pell and Sons"), &[]),
        (to(&format!("Practitioner/{TWO}")), &["reference-type"]),
        (resource("Bundle", json!({ "type": "message" })), &["bdl-12"]),
        (to("nowhere"), &["reference"]),
        (about(&format!("Organization/{TWO}")), &[]),
        (about("https://example.org/Organization/1"), &["reference"]),
    ]);
}

#[test]
fn a_document_holds_only_what_is_linked_to_its_composition() {
    let scratch = Scratch::new(&["fhir-r4"]);
    let models = scratch.path("specs/fhir-r4/models");
    let table = "- Extends: DomainResource\n\n| Path | Card. | Type |\n|---|---|---|\n| subject | 0..1 | Reference |\n";
    fs::write(models.join("Composition.md"), table).unwrap();
    let container = fs::read_to_string(models.join("ResourceContainer.md")).unwrap();
    let row = container.lines().find(|line| line.contains("(resource)/Condition")).unwrap();
    let rows = format!("{}\n{row}", row.replace("Condition", "Composition"));
    fs::write(models.join("ResourceContainer.md"), container.replace(row, &rows)).unwrap();
    let document = |content, second| bundle("document", resource("Composition", content), second);
    let to = |id: &str| json!({ "reference": format!("urn:uuid:{id}") });
    let task = resource("Task", json!({ "status": "draft", "intent": "plan", "focus": to(ONE) }));
    check_with(
        &scratch,
        &[
            (document(json!({ "subject": to(TWO) }), patient(json!({ "active": true }))), &[]),
            (document(json!({ "id": "a" }), task), &[]),
            (document(json!({ "id": "a" }), patient(json!({ "active": true }))), &["unlinked-entry"]),
        ],
    );
}

#[test]
fn a_question_depends_only_on_others() {
    let asking = |questions: &[&str]| {
        let conditions: Vec<_> = questions
            .iter()
            .map(|id| json!({ "question": id, "operator": "exists", "answerBoolean": true }))
            .collect();
        let item = |id: &str| json!({ "linkId": id, "type": "string" });
        let group =
            json!({ "linkId": "group", "type": "group", "enableWhen": conditions, "item": [item("inner")] });
        resource("Questionnaire", json!({ "status": "draft", "item": [item("first"), group, item("last")] }))
    };
    let mut repeating = asking(&["first"]);
    repeating["item"][2]["linkId"] = json!("inner");
    check(&[
        (repeating, &["que-2"]),
        (asking(&["first"]), &[]),
        (asking(&["last"]), &[]),
        (asking(&["none"]), &["enable-when"]),
        (asking(&["group"]), &["enable-when"]),
        (asking(&["inner"]), &["enable-when"]),
        (asking(&["first", "last"]), &["que-12"]),
        (asking(&["first", "last", "first"]), &["que-12"]),
    ]);
}

#[test]
fn a_vital_sign_follows_the_profile_for_its_code() {
    let coded = |system: &str, code: &str| json!({ "coding": [{ "system": system, "code": code }] });
    let amount =
        |unit: &str| json!({ "value": 9, "unit": unit, "system": "http://unitsofmeasure.org", "code": unit });
    let sign = |code: &str, unit: &str| {
        json!({
            "resourceType": "Observation", "status": "final", "code": coded("http://loinc.org", code),
            "category": [coded("http://terminology.hl7.org/CodeSystem/observation-category", "vital-signs")],
            "subject": { "reference": "Patient/1" }, "effectiveDateTime": "2024-01-02", "valueQuantity": amount(unit),
        })
    };
    let timed = |key: &str, time: Value| {
        let mut pulse = sign("8867-4", "/min");
        pulse.as_object_mut().unwrap().remove("effectiveDateTime");
        pulse[key] = time;
        pulse
    };
    check(&[
        (timed("effectivePeriod", json!({ "start": "2024-01-02" })), &[]),
        (timed("effectiveDateTime", json!("2024")), &["vital-signs"]),
        (sign("8867-4", "/min"), &[]),
        (sign("8867-4", "kg"), &["vital-signs"]),
        (sign("8310-5", "K"), &["vital-signs"]),
        (sign("59408-5", "%"), &["vital-signs-code"]),
    ]);
}

#[test]
fn a_search_matches_only_the_type_that_it_was_for() {
    let found = |query: &str, mode: &str| {
        let link = json!({ "relation": "self", "url": format!("https://example.org/{query}") });
        let entry = json!({ "resource": patient(json!({ "id": "1" })), "search": { "mode": mode } });
        resource("Bundle", json!({ "type": "searchset", "link": [link], "entry": [entry] }))
    };
    check(&[
        (found("Patient?name=Pell", "match"), &[]),
        (found("Encounter?_include=Encounter:subject", "include"), &[]),
        (found("Patient/1/$everything", "match"), &[]),
        (found("Encounter?_query=anything", "match"), &[]),
        (found("Encounter/_search?status=planned", "match"), &["wrong-type"]),
        (found("Patient", "outcome"), &["wrong-type"]),
    ]);
}

#[test]
fn a_period_is_in_order_by_its_instants_and_not_by_its_text() {
    let named =
        |start: &str, end: &str| patient(json!({ "name": [{ "period": { "start": start, "end": end } }] }));
    check(&[
        (named("2024-01-02T09:00:00Z", "2024-01-02T10:00:00Z"), &[]),
        (named("2024-01-02T10:00:00+02:00", "2024-01-02T09:00:00+00:00"), &[]),
        (named("2024-01-02T09:00:00+00:00", "2024-01-02T10:00:00+02:00"), &["per-1"]),
        (named("2024-01-02T09:00:00.5Z", "2024-01-02T09:00:00.2Z"), &["per-1"]),
        (named("2024-02", "2024-01"), &["per-1"]),
    ]);
}
