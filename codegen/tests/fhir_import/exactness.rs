//! What a profile says is enforced as it is said.

use std::fs;

use bluelight_codegen::{Form, Import};
use serde_json::{Value, json};

use crate::Scratch;
use crate::profiles::{CORE, OWN, bundled, check, patient, profile};

fn extension(name: &str, context: &str, elements: &[(&str, Value)]) -> Value {
    let mut own = profile(name, "Extension", elements);
    own["context"] = json!([{ "type": "element", "expression": context }]);
    own
}

#[test]
fn a_resource_is_held_to_the_version_that_it_claims() {
    let versions =
        [("1.9.0", "gender"), ("1.10.0", "active"), ("1.10.0-ballot", "birthDate")].map(|(version, name)| {
            let mut own = patient(&[(&format!("Patient.{name}"), json!({ "min": 1 }))]);
            own["version"] = json!(version);
            own
        });
    let scratch = Scratch::new(&["fhir-r4"]);
    scratch.import(Form::FhirDefinitions, "all.json", &bundled(&versions)).unwrap();
    let rules = scratch.checker();
    for (ending, rule) in [
        ("|1.9.0", "Patient.gender"),
        ("|1.10.0-ballot", "Patient.birthDate"),
        ("|1.10.0", "Patient.active"),
        ("", "Patient.active"),
        ("|3.0.0", "unknown-profile"),
    ] {
        let meta = json!({ "profile": [format!("{OWN}/P{ending}")] });
        assert_eq!(rules(&json!({ "resourceType": "Patient", "meta": meta })), [rule], "{ending}");
    }
    scratch.generate().unwrap();
}

#[test]
fn a_decimal_in_a_definition_keeps_its_digits() {
    let own =
        profile("P", "Location", &[("Location.position.latitude", json!({ "fixedDecimal": "DIGITS" }))]);
    let scratch = Scratch::new(&["fhir-r4"]);
    let text = bundled(&[own]).replace("\"DIGITS\"", "-2.500000000000000000010");
    scratch.import(Form::FhirDefinitions, "all.json", &text).unwrap();
    scratch.expect("specs/own/models/PProfile.md", &["| -2.500000000000000000010 |"]);
}

#[test]
fn a_context_takes_the_types_that_specialise_it() {
    let on = |name: &str| json!({ "extension": [{ "url": format!("{OWN}/{name}"), "valueBoolean": true }] });
    check(
        &[
            patient(&[]),
            extension("Text", "string", &[]),
            extension("Link", "uri", &[]),
            extension("Count", "integer", &[]),
        ],
        &[
            (
                json!({ "_language": on("Text"), "photo": [{ "_url": on("Link"), "_size": on("Count") }] }),
                &[],
            ),
            (json!({ "_language": on("Link") }), &["LinkExtension.context"]),
            (json!({ "photo": [{ "_url": on("Text") }] }), &["TextExtension.context"]),
        ],
    );
}

#[test]
fn a_fixed_value_is_just_that_and_patterns_add_up() {
    let tags = |codes: &[&str]| json!({ "coding": codes.iter().map(|code| json!({ "code": code })).collect::<Vec<_>>() });
    let base = profile(
        "Base",
        "Patient",
        &[("Patient.contact.relationship", json!({ "patternCodeableConcept": tags(&["a"]) }))],
    );
    let mut own = patient(&[
        ("Patient.active", json!({ "fixedBoolean": true })),
        ("Patient.maritalStatus", json!({ "fixedCodeableConcept": tags(&["a", "b"]) })),
        ("Patient.contact.relationship", json!({ "patternCodeableConcept": tags(&["b"]) })),
    ]);
    own["baseDefinition"] = base["url"].clone();
    let contact =
        |codes| json!({ "contact": [{ "name": { "text": "Pell" }, "relationship": [tags(codes)] }] });
    let noted = json!({ "extension": [{ "url": "urn:x:y", "valueBoolean": true }] });
    check(
        &[base, own],
        &[
            (json!({ "maritalStatus": tags(&["a", "b"]) }), &[]),
            (json!({ "maritalStatus": tags(&["b", "a"]) }), &["Patient.maritalStatus.fixed"]),
            (json!({ "active": true, "_active": noted }), &["Patient.active.extension"]),
            (contact(&["b", "a"]), &[]),
            (contact(&["b"]), &["Patient.contact.relationship.pattern"]),
        ],
    );
}

#[test]
fn an_extension_has_its_own_maximum_and_only_its_own_parts() {
    let pair = extension(
        "Pair",
        "Patient",
        &[("Extension", json!({ "max": "1" })), ("Extension.extension:left", json!({}))],
    );
    let own = patient(&[(
        "Patient.extension:pair",
        json!({ "type": [{ "code": "Extension", "profile": [pair["url"]] }] }),
    )]);
    let with = |part: &str| json!({ "url": format!("{OWN}/Pair"), "extension": [{ "url": part, "valueBoolean": true }] });
    check(
        &[pair.clone(), own],
        &[
            (json!({ "extension": [with("left")] }), &[]),
            (json!({ "extension": [with("urn:x:y")] }), &[]),
            (json!({ "extension": [with("right")] }), &["PairExtension.extension.url"]),
            (json!({ "extension": [with("left"), with("left")] }), &["Patient.extension:pair"]),
        ],
    );
}

#[test]
fn a_reference_keeps_its_targets_beside_a_profile_of_its_own() {
    let mut shown = profile("Shown", "Reference", &[("Reference.display", json!({ "min": 1 }))]);
    shown["kind"] = json!("complex-type");
    let kind = json!({
        "code": "Reference", "profile": [shown["url"]], "targetProfile": [format!("{CORE}/Organization")],
        "versioning": "independent",
    });
    let to = |url: &str| json!({ "generalPractitioner": [{ "reference": url, "display": "Pell" }] });
    check(
        &[shown.clone(), patient(&[("Patient.generalPractitioner", json!({ "type": [kind] }))])],
        &[
            (to("Organization/1"), &[]),
            (to("Practitioner/1"), &["Patient.generalPractitioner.target"]),
            (to("Organization/1/_history/2"), &["Patient.generalPractitioner.versioning"]),
        ],
    );
}

#[test]
fn another_release_defines_the_extensions_for_its_elements() {
    let definition = |id: &str, elements: Value| {
        json!({
            "resourceType": "StructureDefinition", "id": id, "url": format!("{CORE}/{id}"), "type": id, "kind": "resource",
            "derivation": "specialization", "fhirVersion": "5.0.0", "differential": { "element": elements },
        })
    };
    let genders = "http://hl7.org/fhir/ValueSet/administrative-gender";
    let element = |path: &str, min: u8, code: &str| json!({ "path": path, "min": min, "max": "1", "type": [{ "code": code }] });
    let (mut mood, mut pet) =
        (element("Patient.mood", 0, "code"), element("Patient.pet", 0, "BackboneElement"));
    (mood["binding"], pet["isModifier"]) =
        (json!({ "strength": "required", "valueSet": format!("{genders}|5.0.0") }), json!(true));
    let other = [
        definition("Resource", json!([])),
        definition("Patient", json!([mood, pet, element("Patient.pet.legs", 1, "integer")])),
        json!({
            "resourceType": "ValueSet", "url": genders, "version": "5.0.0", "name": "Moods",
            "compose": { "include": [{ "system": "urn:x:moods", "concept": [{ "code": "calm" }] }] },
        }),
    ];
    let scratch = Scratch::new(&["fhir-r4"]);
    fs::write(scratch.path("r5.json"), bundled(&other)).unwrap();
    fs::write(scratch.path("own.json"), bundled(&[patient(&[])])).unwrap();
    let import = Import::new(Form::FhirDefinitions, scratch.path("own.json"), scratch.path("specs/own"));
    import.with(scratch.path("r5.json")).run().unwrap();
    let (rules, url) = (scratch.checker(), |name| {
        format!("http://hl7.org/fhir/5.0/StructureDefinition/extension-Patient.{name}")
    });
    let pet = |part: &str| json!({ "url": url("pet"), "extension": [{ "url": part, "valueInteger": 4 }] });
    let cases: [(_, _, &[&str]); 5] = [
        ("extension", json!({ "url": url("mood"), "valueCode": "calm" }), &[]),
        ("extension", json!({ "url": url("mood"), "valueCode": "male" }), &["value-set"]),
        ("modifierExtension", pet("legs"), &[]),
        ("extension", pet("legs"), &["PatientPetExtension.modifier"]),
        ("modifierExtension", pet("wings"), &["required", "PatientPetExtension.extension.url"]),
    ];
    for (list, extension, expected) in cases {
        let meta = json!({ "profile": [format!("{OWN}/P")] });
        assert_eq!(
            rules(&json!({ "resourceType": "Patient", "meta": meta, list: [extension] })),
            expected,
            "{extension}"
        );
    }
}

#[test]
fn limits_hold_to_the_byte_and_across_units() {
    let ucum = |value: Value, code: &str| json!({ "value": value, "system": "http://unitsofmeasure.org", "code": code });
    let limit = |name: &str, value: u8| json!([{ "url": format!("{CORE}/{name}"), "valueInteger": value }]);
    let dose = json!({ "type": [{ "code": "Quantity" }], "maxValueQuantity": ucum(json!(2), "g"), "extension": limit("maxDecimalPlaces", 1) });
    let own = patient(&[
        ("Patient.photo", json!({ "extension": limit("maxSize", 4) })),
        ("Patient.birthDate", json!({ "minValueQuantity": ucum(json!(500), "a") })),
        ("Patient.extension.value[x]", dose),
    ]);
    let photo = |data: &str| json!({ "photo": [{ "contentType": "image/png", "data": data }] });
    let dosed =
        |value, code| json!({ "extension": [{ "url": "urn:x:y", "valueQuantity": ucum(value, code) }] });
    check(
        &[own],
        &[
            (photo("AAAA AA=="), &[]),
            (photo("AAAAAAA="), &["Patient.photo.maxSize"]),
            (json!({ "birthDate": "1961-01-02" }), &[]),
            (json!({ "birthDate": "1461-01-02" }), &["Patient.birthDate.minValue"]),
            (dosed(json!(2000), "mg"), &[]),
            (dosed(json!(2000.5), "mg"), &["Patient.extension.valueQuantity.maxValue"]),
            (dosed(json!(1), "[oz_av]"), &["Patient.extension.valueQuantity.maxValue"]),
            (dosed(json!(1.25), "g"), &["Patient.extension.valueQuantity.maxDecimalPlaces"]),
            (dosed(json!(9), "[gr]"), &["not-checked"]),
        ],
    );
}

#[test]
fn as_takes_a_primitive_for_its_value() {
    let invariant =
        json!({ "key": "p-1", "severity": "error", "expression": "(gender as String) = 'other'" });
    check(
        &[patient(&[("Patient", json!({ "constraint": [invariant] }))])],
        &[(json!({ "gender": "other" }), &[]), (json!({ "gender": "male" }), &["p-1"])],
    );
}
