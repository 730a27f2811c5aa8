//! Profiles of our own, and what they make of resources.

use bluelight_codegen::{Form, Import};
use serde_json::{Value, json};

use crate::Scratch;

pub const CORE: &str = "http://hl7.org/fhir/StructureDefinition";
pub const OWN: &str = "https://example.org/fhir";

/// An element of a differential, whose id gives its path and its slice.
fn element(id: &str, mut more: Value) -> Value {
    let steps = id.split('.').map(|step| step.split(':').next().unwrap());
    (more["id"], more["path"]) = (json!(id), json!(steps.collect::<Vec<_>>().join(".")));
    if let Some((_, slice)) = id.rsplit('.').next().unwrap().split_once(':') {
        more["sliceName"] = json!(slice);
    }
    more
}

pub fn profile(name: &str, of: &str, elements: &[(&str, Value)]) -> Value {
    let elements: Vec<_> = elements.iter().map(|(id, more)| element(id, more.clone())).collect();
    json!({
        "resourceType": "StructureDefinition", "id": name, "name": name, "url": format!("{OWN}/{name}"), "type": of,
        "kind": if of == "Extension" { "complex-type" } else { "resource" }, "derivation": "constraint",
        "baseDefinition": format!("{CORE}/{of}"), "fhirVersion": "4.0.1", "differential": { "element": elements },
    })
}

pub fn bundled(definitions: &[Value]) -> String {
    let entries: Vec<_> = definitions.iter().map(|own| json!({ "resource": own })).collect();
    json!({ "resourceType": "Bundle", "entry": entries }).to_string()
}

/// Each case is the content of a Patient that claims the profile `P`, and the rules that it breaks.
#[track_caller]
pub fn check(definitions: &[Value], cases: &[(Value, &[&str])]) {
    let scratch = Scratch::new(&["fhir-r4"]);
    scratch.import(Form::FhirDefinitions, "all.json", &bundled(definitions)).unwrap();
    let rules = scratch.checker();
    for (content, expected) in cases {
        let mut patient = content.clone();
        (patient["resourceType"], patient["meta"]) =
            (json!("Patient"), json!({ "profile": [format!("{OWN}/P")] }));
        assert_eq!(rules(&patient), *expected, "{content}");
    }
}

pub fn patient(elements: &[(&str, Value)]) -> Value {
    profile("P", "Patient", elements)
}

pub fn sliced(by: &str, path: &str, rules: &str) -> Value {
    json!({ "slicing": { "discriminator": [{ "type": by, "path": path }], "rules": rules } })
}

#[test]
fn cardinalities_types_values_and_limits_hold_over_a_chain() {
    let base = profile("Base", "Patient", &[("Patient.photo", json!({ "max": "0" }))]);
    let mut own = patient(&[
        ("Patient.active", json!({ "fixedBoolean": true })),
        ("Patient.deceased[x]", json!({ "type": [{ "code": "dateTime" }] })),
        ("Patient.name.family", json!({ "min": 1, "maxLength": 5 })),
        ("Patient.birthDate", json!({ "minValueDate": "1900-01-01" })),
        ("Patient.maritalStatus", json!({ "patternCodeableConcept": { "coding": [{ "code": "M" }] } })),
    ]);
    own["baseDefinition"] = base["url"].clone();
    check(
        &[base, own],
        &[
            (json!({ "active": true, "name": [{ "family": "Pell" }], "birthDate": "1961-01-02" }), &[]),
            (json!({ "photo": [{ "title": "a" }] }), &["Patient.photo"]),
            (json!({ "active": false }), &["Patient.active"]),
            (json!({ "deceasedBoolean": false }), &["Patient.deceased"]),
            (json!({ "name": [{ "text": "a" }] }), &["Patient.name.family"]),
            (json!({ "name": [{ "family": "Winterbourne" }] }), &["Patient.name.family.maxLength"]),
            (json!({ "birthDate": "1899-12-31" }), &["Patient.birthDate.minValue"]),
            (json!({ "maritalStatus": { "coding": [{ "code": "S" }, { "code": "M" }] } }), &[]),
            (json!({ "maritalStatus": { "coding": [{ "code": "S" }] } }), &["Patient.maritalStatus.pattern"]),
        ],
    );
}

#[test]
fn slices_are_closed_ordered_and_sliced_again() {
    let mut slicing = sliced("value", "system", "closed");
    slicing["slicing"]["ordered"] = json!(true);
    let mut phone = sliced("value", "use", "open");
    phone["min"] = json!(1);
    let own = patient(&[
        ("Patient.telecom", slicing),
        ("Patient.telecom:phone", phone),
        ("Patient.telecom:phone.system", json!({ "fixedCode": "phone" })),
        ("Patient.telecom:phone/home", json!({ "max": "1" })),
        ("Patient.telecom:phone/home.use", json!({ "fixedCode": "home" })),
        ("Patient.telecom:email", json!({})),
        ("Patient.telecom:email.system", json!({ "fixedCode": "email" })),
    ]);
    let [home, work] = ["home", "work"].map(|own| json!({ "system": "phone", "use": own }));
    let [email, fax] = ["email", "fax"].map(|own| json!({ "system": own }));
    check(
        &[own],
        &[
            (json!({ "telecom": [home, work, email] }), &[]),
            (json!({ "telecom": [email] }), &["Patient.telecom:phone"]),
            (json!({ "telecom": [home, home] }), &["Patient.telecom:phone-home"]),
            (json!({ "telecom": [home, fax] }), &["Patient.telecom.closed"]),
            (json!({ "telecom": [email, home] }), &["Patient.telecom.ordered"]),
        ],
    );
}

#[test]
fn slices_are_told_by_pattern_existence_and_profile() {
    let named = profile("Named", "Organization", &[("Organization.name", json!({ "min": 1 }))]);
    let target = json!([{ "code": "Reference", "targetProfile": [named["url"]] }]);
    let own = patient(&[
        ("Patient.identifier", sliced("pattern", "$this", "open")),
        ("Patient.identifier:usual", json!({ "max": "1", "patternIdentifier": { "use": "usual" } })),
        ("Patient.name", sliced("exists", "period", "open")),
        ("Patient.name:former", json!({ "max": "0" })),
        ("Patient.name:former.period", json!({ "min": 1 })),
        ("Patient.generalPractitioner", sliced("profile", "resolve()", "open")),
        ("Patient.generalPractitioner:practice", json!({ "max": "1", "type": target })),
        ("Patient.managingOrganization", json!({ "type": target })),
    ]);
    let (usual, to) = (json!({ "use": "usual" }), json!({ "reference": "#o" }));
    let with = |key: &str, value: &str| json!([{ "resourceType": "Organization", "id": "o", key: value, "identifier": [usual] }]);
    check(
        &[named, own],
        &[
            (json!({ "identifier": [usual, { "use": "old" }], "name": [{ "text": "a" }] }), &[]),
            (json!({ "identifier": [usual, usual] }), &["Patient.identifier:usual"]),
            (json!({ "name": [{ "period": { "end": "2001" } }] }), &["Patient.name:former"]),
            (
                json!({ "contained": with("name", "a"), "generalPractitioner": [to, to] }),
                &["Patient.generalPractitioner:practice"],
            ),
            (json!({ "contained": with("language", "en"), "generalPractitioner": [to, to] }), &[]),
            (
                json!({ "contained": with("language", "en"), "managingOrganization": to }),
                &["Organization.name"],
            ),
        ],
    );
}

#[test]
fn invariants_match_select_and_read_booleans() {
    let invariant =
        |key: &str, expression: &str| json!({ "key": key, "severity": "error", "expression": expression });
    let constraints = json!([
        invariant("p-1", "name.family.all(matches('^[A-Z]'))"),
        invariant("p-2", "identifier.select(value).isDistinct()"),
        invariant("p-3", "active implies gender.exists()"),
    ]);
    check(
        &[patient(&[("Patient", json!({ "constraint": constraints }))])],
        &[
            (json!({ "active": false, "name": [{ "family": "Pell" }] }), &[]),
            (json!({ "active": false, "name": [{ "family": "pell" }] }), &["p-1"]),
            (json!({ "active": false, "identifier": [{ "value": "1" }, { "value": "1" }] }), &["p-2"]),
            (json!({ "active": true }), &["p-3"]),
        ],
    );
}

#[test]
fn an_extension_keeps_to_an_element_of_a_data_type() {
    let mut own =
        profile("Sound", "Extension", &[("Extension.value[x]", json!({ "type": [{ "code": "string" }] }))]);
    own["context"] = json!([{ "type": "element", "expression": "HumanName.family" }]);
    let extended = json!({ "extension": [{ "url": own["url"], "valueString": "pel" }] });
    check(
        &[own, patient(&[])],
        &[
            (json!({ "name": [{ "family": "Pell", "_family": extended }] }), &[]),
            (json!({ "name": [{ "text": "Pell", "_text": extended }] }), &["SoundExtension.context"]),
        ],
    );
}

#[test]
fn what_cannot_be_enforced_is_said() {
    let binding = json!({ "binding": { "strength": "required", "valueSet": "https://example.org/absent" } });
    let scratch = Scratch::new(&["fhir-r4"]);
    std::fs::write(scratch.path("p.json"), patient(&[("Patient.maritalStatus", binding)]).to_string())
        .unwrap();
    let imported =
        Import::new(Form::FhirDefinitions, scratch.path("p.json"), scratch.path("specs/own")).run().unwrap();
    let expected = "not enforced: Patient.maritalStatus in PProfile: the value set https://example.org/absent is not at hand";
    assert_eq!(imported.notes, [expected]);
    scratch.generate().unwrap();
}

#[test]
fn an_invariant_with_an_anchor_is_worded_by_it() {
    let invariant = json!({ "key": "p-1", "severity": "error", "expression": "family.matches('^[A-Z]')" });
    let own = patient(&[("Patient.name", json!({ "constraint": [invariant] }))]);
    let scratch = Scratch::new(&["fhir-r4"]);
    scratch.import(Form::FhirDefinitions, "all.json", &bundled(&[own])).unwrap();
    scratch.expect("specs/own/imported-rules.md", &["expected that family starts with one capital letter"]);
}

#[test]
fn an_invariant_says_what_to_do() {
    let cases = [
        ("text.empty() or family.exists()", "if text is present then family is present"),
        (
            "family.exists() or text.empty() or use.exists()",
            "if text is present then family is present or use is present",
        ),
        ("text.empty() or family.empty()", "if text is present then family is absent"),
        (
            "text.exists() or (family.exists() and given.exists())",
            "text is present or (family is present and given is present)",
        ),
        (
            "(text.exists() or use.exists()).not() or family.exists()",
            "if (text is present or use is present) then family is present",
        ),
        ("text.exists() xor family.exists()", "either text is present or family is present, but not both"),
        ("text.empty() xor family.empty()", "either text is present or family is present, but not both"),
        ("text.exists() = family.exists()", "text is present exactly when family is present"),
        ("text.empty() = family.exists()", "either text is present or family is present, but not both"),
        ("given.count() <= 1", "given occurs at most 1 time"),
        ("family.length() > 2", "family has more than 2 characters"),
        ("period.start <= period.end", "period.start is not after period.end"),
        ("period.where(start.exists()).exists()", "period (where start is present) is present"),
        ("%resource.active.exists()", "the resource's active is present"),
    ];
    let invariants: Vec<_> = (1..)
        .zip(cases)
        .map(|(key, (expression, _))| json!({ "key": format!("p-{key:02}"), "severity": "error", "expression": expression }))
        .collect();
    let own = patient(&[("Patient.name", json!({ "constraint": invariants }))]);
    let scratch = Scratch::new(&["fhir-r4"]);
    scratch.import(Form::FhirDefinitions, "all.json", &bundled(&[own])).unwrap();
    let rules = std::fs::read_to_string(scratch.path("specs/own/imported-rules.md")).unwrap();
    let said: Vec<_> =
        rules.lines().filter_map(|row| row.split_once("| expected that ")).map(|row| row.1).collect();
    assert_eq!(said, cases.map(|(_, words)| format!("{words} |")));
}
