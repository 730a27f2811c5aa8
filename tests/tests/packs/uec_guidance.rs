//! What the Validation Request's page says in prose: an edit, and the findings that it brings.

use bluelight::uec::{VALIDATION_REQUEST, VALIDATION_RESPONSE};
use bluelight::{Detail, Kind, Syntax};
use serde_json::{Value, json};

use crate::programs::validation_request as example;

const DX: &str = "https://fhir.nhs.uk/Id/pathways-dx-code";

fn request() -> Value {
    serde_json::from_str(&example::request().to_json().unwrap()).unwrap()
}

fn resource<'a>(bundle: &'a mut Value, name: &str) -> &'a mut Value {
    let mut resources =
        bundle["entry"].as_array_mut().unwrap().iter_mut().map(|entry| &mut entry["resource"]);
    // An organisation goes by its ODS code, and any other resource by its type.
    resources.find(|own| own["resourceType"] == name || own["identifier"][0]["value"] == name).unwrap()
}

/// Sets the value at a place such as `Task/owner`, or removes it if the value is null.
fn set(bundle: &mut Value, place: &str, value: Value) {
    let (name, pointer) = place.split_at(place.find('/').unwrap());
    let (parent, key) = pointer.rsplit_once('/').unwrap();
    let parent = resource(bundle, name).pointer_mut(parent).expect(place).as_object_mut().unwrap();
    match value {
        Value::Null => drop(parent.remove(key).expect(place)),
        _ => drop(parent.insert(key.to_owned(), value)),
    }
}

fn findings(kind: Kind, text: &str) -> String {
    let report = bluelight::validator().kind(kind).validate(text);
    let each = report.findings().iter().map(|finding| format!("{} {}", finding.severity, finding.rule));
    each.collect::<Vec<_>>().join("; ")
}

/// Each case is a place, its new value, and the one finding or none.
#[track_caller]
fn check_in(kind: Kind, good: &Value, cases: &[(&str, Value, &str)]) {
    for (place, value, expected) in cases {
        let mut bundle = good.clone();
        set(&mut bundle, place, value.clone());
        assert_eq!(findings(kind, &bundle.to_string()), *expected, "{place} = {value}");
    }
}

#[track_caller]
fn check(cases: &[(&str, Value, &str)]) {
    check_in(VALIDATION_REQUEST, &request(), cases);
}

#[test]
fn the_validator_owns_the_task() {
    let mut bundle = request();
    let requester = resource(&mut bundle, "MessageHeader")["sender"].clone();
    check_in(
        VALIDATION_REQUEST,
        &bundle,
        &[
            ("Task/owner", requester.clone(), "error Task.owner.validator"),
            ("Task/owner", json!({ "display": "The validator" }), "error Task.owner"),
            ("MessageHeader/responsible", requester.clone(), "error Task.owner.validator"),
            ("ZZ2/identifier", Value::Null, "warning MessageHeader.responsible.ods"),
        ],
    );
    // Two entries with one ODS code are one organisation.
    set(&mut bundle, "ZZ1/identifier/0/value", json!("ZZ2"));
    check_in(VALIDATION_REQUEST, &bundle, &[("Task/owner", requester, "")]);
}

#[test]
fn a_response_is_held_to_the_same() {
    let text = example::response(example::request()).to_json().unwrap();
    let mut bundle: Value = serde_json::from_str(&text).unwrap();
    let requester = resource(&mut bundle, "MessageHeader")["sender"].clone();
    let outcomes = json!([{ "text": "Ambulance Requested" }, { "coding": [{ "system": DX, "code": "x" }] }]);
    check_in(
        VALIDATION_RESPONSE,
        &bundle,
        &[
            ("Task/owner", requester, "warning Task.owner.validator"),
            ("Task/owner", json!({ "identifier": { "value": "ZZ2" } }), ""),
            ("Task/owner", json!({ "identifier": { "value": "ZZ1" } }), "warning Task.owner.validator"),
            ("Encounter/identifier/0/value", Value::Null, "error Encounter.identifier.value"),
            ("ZZ1/identifier/0/value", json!("Z"), "warning id-form"),
            (
                "CarePlan/activity/0/outcomeCodeableConcept",
                outcomes,
                "warning CarePlan.activity.outcomeCodeableConcept.display",
            ),
        ],
    );
}

#[test]
fn values_that_must_be_there() {
    let period = "ReferralRequest/occurrencePeriod";
    check(&[
        ("Encounter/identifier/0/value", Value::Null, "error Encounter.identifier.value"),
        ("RelatedPerson/telecom/0/value", Value::Null, "error RelatedPerson.telecom.value"),
        ("Patient/telecom", json!([{ "system": "phone" }]), "warning Patient.telecom.value"),
        (&format!("{period}/start"), Value::Null, "warning ReferralRequest.occurrencePeriod.start"),
        (&format!("{period}/end"), Value::Null, "warning ReferralRequest.occurrencePeriod.end"),
        ("Location/address/postalCode", Value::Null, "warning Location.address.postalCode"),
        ("MessageHeader/event/display", Value::Null, ""),
        ("MessageHeader/event/display", json!("Hand-over"), "warning MessageHeader.event.display"),
    ]);
    let nhs_number = resource(&mut request(), "Patient")["identifier"][0].clone();
    let ids = json!([nhs_number, { "system": "https://example.org/ids" }]);
    check(&[("Patient/identifier", ids, "warning Patient.identifier.value")]);
}

#[test]
fn an_extension_does_not_stand_in_for_a_value() {
    for place in [
        "MessageHeader/meta/lastUpdated",
        "MessageHeader/source/endpoint",
        "MessageHeader/source/software",
        "MessageHeader/source/version",
        "MessageHeader/destination/0/endpoint",
        "Patient/identifier/0/value",
        "Encounter/period/start",
        "Task/restriction/period/end",
        "ReferralRequest/authoredOn",
        "ReferralRequest/occurrencePeriod/end",
        "ReferralRequest/reasonCode/0/coding/0/display",
    ] {
        let mut bundle = request();
        set(&mut bundle, place, Value::Null);
        let (parent, key) = place.rsplit_once('/').unwrap();
        let why = json!({ "extension": [{ "url": "https://example.org/why", "valueString": "not known" }] });
        check_in(VALIDATION_REQUEST, &bundle, &[(&format!("{parent}/_{key}"), why, "warning no-value")]);
    }
}

#[test]
fn a_triage_code_has_its_system_code_and_description() {
    for (coding, fault) in [
        (json!({ "system": DX, "code": "x", "display": "X" }), ""),
        (json!({ "system": "http://snomed.info/sct", "code": "22298006" }), ""),
        (json!({ "system": DX, "display": "X" }), "code"),
        (json!({ "system": DX, "code": "x" }), "display"),
        (json!({ "code": "x", "display": "X" }), "system"),
        (json!({ "system": "https://example.org/pathways-dx", "code": "x", "display": "X" }), "system"),
    ] {
        let expected = |id| {
            // Only the care plan has a field for the codes of other systems.
            let is_unread = coding["system"] != DX && id == "ReferralRequest.reasonCode";
            let own = (!fault.is_empty()).then(|| format!("warning {id}.{fault}"));
            Vec::from_iter(is_unread.then(|| "warning unread".to_owned()).into_iter().chain(own)).join("; ")
        };
        check(&[
            (
                "ReferralRequest/reasonCode",
                json!([{ "coding": [coding] }]),
                &expected("ReferralRequest.reasonCode"),
            ),
            (
                "CarePlan/activity/0/outcomeCodeableConcept",
                json!([{ "text": "Ambulance disposition for validation" }, { "coding": [coding] }]),
                &expected("CarePlan.activity.outcomeCodeableConcept"),
            ),
        ]);
    }
}

#[test]
fn an_onward_referral_is_referred_to() {
    let outcomes =
        json!([{ "text": "Ambulance disposition for validation" }, { "text": "Patient referred" }]);
    let mut bundle = request();
    set(&mut bundle, "CarePlan/activity/0/outcomeCodeableConcept", outcomes);
    let place = "CarePlan/activity/0/reference";
    check(&[(place, Value::Null, "")]);
    check_in(
        VALIDATION_REQUEST,
        &bundle,
        &[(place, Value::Null, "error CarePlan.activity.reference.expected")],
    );
}

#[test]
fn ids_that_cannot_be_one() {
    let sds = |value| json!([{ "system": "https://fhir.nhs.uk/Id/sds-user-id", "value": value }]);
    let key = |name, kind: &str, value: Value| json!([{ "url": format!("https://example.org/Extension-{name}-1"), kind: value }]);
    let keys = "Location/address/extension";
    check(&[
        ("Patient/identifier/0/value", json!("0000000000"), "warning nhs-number"),
        ("ZZ1/identifier/0/value", json!("ZZ 1"), "warning id-form"),
        ("ZZ2/identifier/0/value", Value::Null, "warning id-form"),
        ("Practitioner/identifier", sds("555000111222"), ""),
        ("Practitioner/identifier", sds("n/a"), "warning id-form"),
        (keys, key("UPRN", "valueString", json!("1000000000011")), "warning id-form"),
        (keys, key("UPRN", "valueString", json!("0")), "warning id-form"),
        (keys, key("UPRN", "valueInteger", json!(77)), ""),
        (keys, key("UPRN", "valueInteger", json!(-77)), "warning id-form"),
        (keys, key("what3words", "valueString", json!("///made.up.words")), ""),
        (keys, key("what3words", "valueString", json!("two.words")), "warning id-form"),
    ]);
    let ads = bluelight::ads::ADS.example(Detail::Full, Syntax::Json).unwrap();
    let zeros = bluelight_tests::edited(&ads, "9990582033", "0000000000");
    assert_eq!(findings(bluelight::ads::ADS, &zeros), "warning nhs-number");
}

#[test]
fn the_incident_is_in_one_place_that_exists() {
    let one = |name, value| json!({ "url": format!("https://example.org/Extension-{name}-1"), "valueDecimal": value });
    let grid = |east, north| json!([one("Eastings", east), one("Northings", north)]);
    let position = |latitude: f64, longitude: f64| json!({ "latitude": latitude, "longitude": longitude });
    let on_address = "Location/address/extension";
    check(&[
        (on_address, grid(699_999, 1_299_999), ""),
        (on_address, grid(0, 0), "warning national-grid"),
        (on_address, grid(700_001, 433_000), "warning national-grid"),
        (on_address, grid(430_000, -1), "warning national-grid"),
        (on_address, json!([one("Eastings", 430_000)]), "warning Location.coordinates.pair"),
        ("Location/extension", grid(430_000, 433_000), ""),
        ("Location/extension", grid(430_000, 533_000), "warning one-position"),
        ("Location/extension", grid(530_000, 533_000), "warning one-position"),
        ("Location/position", position(51.5, 0.0), ""),
        ("Location/position", position(-90.0, 180.0), ""),
        ("Location/position", position(0.0, 0.0), "warning Location.position.zero"),
        ("Location/position", position(90.1, -1.5), "warning Location.position.latitude"),
        ("Location/position", position(53.8, -180.5), "warning Location.position.longitude"),
    ]);
}
