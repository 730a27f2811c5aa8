//! Value sets as R4 defines `compose`.

use bluelight_codegen::Form;
use serde_json::{Value, json};

use crate::Scratch;
use crate::profiles::{OWN, bundled, check, patient, sliced};

const KIT: &str = "https://example.org/kit";
const FAR: &str = "https://example.org/not-at-hand";
const CODES: [&str; 9] = ["bed", "cot", "crib", "drug", "gas", "gel", "old", "*", "absent"];

/// `cot` is nested in `bed`, `crib` names it as its parent, and `drug` names its children.
fn kit() -> Value {
    let has = |code: &str, value: &str| json!({ "code": code, "valueCode": value });
    json!({
        "resourceType": "CodeSystem", "url": KIT, "version": "2.0", "content": "complete", "caseSensitive": true,
        "property": [{ "code": "above", "uri": "http://hl7.org/fhir/concept-properties#parent" }],
        "concept": [
            { "code": "bed", "concept": [{ "code": "cot", "property": [has("size", "small")] }] },
            { "code": "crib", "property": [has("above", "cot"), has("size", "tiny")] },
            { "code": "drug", "property": [has("child", "gas"), has("child", "gel")] },
            { "code": "gas" }, { "code": "gel" }, { "code": "old", "property": [has("status", "retired")] }, { "code": "*" },
        ],
    })
}

fn set(name: &str, compose: Value) -> Value {
    json!({ "resourceType": "ValueSet", "url": format!("{OWN}/{name}"), "name": name, "compose": compose })
}

fn listed(system: &str, codes: &[&str]) -> Value {
    json!({ "system": system, "concept": codes.iter().map(|code| json!({ "code": code })).collect::<Vec<_>>() })
}

fn filter(system: &str, property: &str, op: &str, value: &str) -> Value {
    json!({ "system": system, "filter": [{ "property": property, "op": op, "value": value }] })
}

fn required(name: &str) -> Value {
    json!({ "binding": { "strength": "required", "valueSet": format!("{OWN}/{name}") } })
}

/// Each case is a `compose`, a system, those of `CODES` that it lets in, and whether the coverage calls it partial.
#[track_caller]
fn check_members(others: &[Value], cases: &[(Value, &str, &str, bool)]) {
    let mut definitions = others.to_vec();
    for (index, (compose, ..)) in cases.iter().enumerate() {
        let name = format!("Set{index}");
        let mut profile = patient(&[("Patient.maritalStatus", required(&name))]);
        profile["url"] = json!(format!("{OWN}/P{index}"));
        definitions.extend([set(&name, compose.clone()), profile]);
    }
    let scratch = Scratch::new(&["fhir-r4"]);
    scratch.import(Form::FhirDefinitions, "all.json", &bundled(&definitions)).unwrap();
    let (rules, coverage) =
        (scratch.checker(), std::fs::read_to_string(scratch.path("specs/own/coverage.csv")).unwrap());
    for (index, (compose, system, members, is_partial)) in cases.iter().enumerate() {
        let passes = |code: &&str| {
            let (meta, coding) = (
                json!({ "profile": [format!("{OWN}/P{index}")] }),
                json!({ "system": system, "code": code }),
            );
            rules(
                &json!({ "resourceType": "Patient", "meta": meta, "maritalStatus": { "coding": [coding] } }),
            )
            .is_empty()
        };
        assert_eq!(CODES.into_iter().filter(passes).collect::<Vec<_>>().join(" "), *members, "{compose}");
        let says_so =
            |line: &str| line.contains(&format!(",Set{index},")) && line.contains(",partly enforced,");
        assert_eq!(coverage.lines().any(says_so), *is_partial, "{compose}");
    }
}

#[test]
fn filters_pick_from_a_system_that_is_at_hand() {
    let case = |property, op, value, members| {
        (json!({ "include": [filter(KIT, property, op, value)] }), KIT, members, false)
    };
    check_members(
        &[kit()],
        &[
            case("concept", "is-a", "bed", "bed cot crib"),
            case("concept", "is-a", "gel", "gel"),
            case("concept", "descendent-of", "drug", "gas gel"),
            case("concept", "descendent-of", "gel", ""),
            case("concept", "is-not-a", "cot", "bed drug gas gel old *"),
            case("concept", "generalizes", "crib", "bed cot crib"),
            case("concept", "in", "gas, cot", "cot gas"),
            case("code", "regex", "c.t|ge", "cot"),
            case("code", "=", "*", "*"),
            case("parent", "=", "drug", "gas gel"),
            case("size", "=", "small", "cot"),
            case("size", "exists", "true", "cot crib"),
            case("size", "not-in", "small,tiny", "bed drug gas gel old *"),
            (
                json!({ "include": [filter(KIT, "colour", "=", "red")] }),
                KIT,
                "bed cot crib drug gas gel old *",
                true,
            ),
            (json!({ "inactive": false, "include": [listed(KIT, &["old", "gas"])] }), KIT, "gas", false),
        ],
    );
}

#[test]
fn the_parts_of_an_include_are_intersected_and_excludes_hold_in_open_systems() {
    let (beds, small) = (format!("{OWN}/Beds"), format!("{OWN}/Small"));
    let others = [
        kit(),
        set("Beds", json!({ "include": [filter(KIT, "concept", "is-a", "bed"), listed(FAR, &["bed"])] })),
        set("Small", json!({ "include": [listed(KIT, &["cot", "gel"])] })),
        set("Circle", json!({ "include": [{ "valueSet": [format!("{OWN}/Circle")] }] })),
    ];
    let (all, all_of_far) = ("bed cot crib drug gas gel old * absent", json!([{ "system": FAR }]));
    check_members(
        &others,
        &[
            (json!({ "include": [{ "valueSet": [beds, small] }] }), KIT, "cot", false),
            (json!({ "include": [{ "system": FAR, "valueSet": [beds] }] }), FAR, "bed", false),
            (json!({ "include": [{ "system": FAR, "valueSet": [beds] }] }), KIT, "", false),
            (
                json!({ "include": [{ "valueSet": [beds] }], "exclude": [{ "system": KIT, "valueSet": [small] }] }),
                KIT,
                "bed crib",
                false,
            ),
            (
                json!({ "include": all_of_far, "exclude": [listed(FAR, &["gas", "*"])] }),
                FAR,
                "bed cot crib drug gel old absent",
                true,
            ),
            (
                json!({ "include": all_of_far, "exclude": [filter(FAR, "concept", "is-a", "x")] }),
                FAR,
                all,
                true,
            ),
            (json!({ "include": [{ "valueSet": [FAR] }], "exclude": all_of_far }), FAR, "", true),
            (json!({ "include": [{ "valueSet": [format!("{OWN}/Circle"), small] }] }), KIT, "cot gel", true),
        ],
    );
}

#[test]
fn a_version_picks_its_own_system_and_set() {
    let mut first = kit();
    (first["version"], first["concept"]) = (json!("1.0"), json!([{ "code": "absent" }]));
    let versions = [("1.9", "bed"), ("1.10", "cot")].map(|(version, code)| {
        let mut own = set("Twice", json!({ "include": [listed(KIT, &[code])] }));
        own["version"] = json!(version);
        own
    });
    let of_set = |ending: &str| json!({ "include": [{ "valueSet": [format!("{OWN}/Twice{ending}")] }] });
    let of_system = |version: &str| json!({ "include": [{ "system": KIT, "version": version }] });
    check_members(
        &[first, kit(), versions[0].clone(), versions[1].clone()],
        &[
            (of_system("1.0"), KIT, "absent", false),
            (json!({ "include": [{ "system": KIT }] }), KIT, "bed cot crib drug gas gel old *", false),
            (of_system("3.0"), KIT, "bed cot crib drug gas gel old * absent", true),
            (of_set("|1.9"), KIT, "bed", false),
            (of_set(""), KIT, "cot", false),
        ],
    );
}

#[test]
fn case_counts_only_where_the_system_says_so() {
    let mut loud = kit();
    (loud["caseSensitive"], loud["concept"]) =
        (json!(false), json!([{ "code": "BED" }, { "code": "Cot" }, { "code": "GAS" }]));
    let unsaid = json!({ "resourceType": "CodeSystem", "url": FAR, "content": "not-present" });
    check_members(
        &[loud, unsaid],
        &[
            (
                json!({ "include": [{ "system": KIT }], "exclude": [listed(KIT, &["gAs"])] }),
                KIT,
                "bed cot",
                false,
            ),
            (json!({ "include": [listed(FAR, &["GEL"])] }), FAR, "gel", false),
            (json!({ "include": [listed("urn:x:y", &["GEL"])] }), "urn:x:y", "", false),
        ],
    );
}

#[test]
fn a_maximum_set_and_a_known_system_hold_under_a_weak_binding() {
    let most = json!({ "url": "http://hl7.org/fhir/StructureDefinition/elementdefinition-maxValueSet", "valueCanonical": format!("{OWN}/Most") });
    let binding = json!({ "binding": { "extension": [most], "strength": "preferred", "valueSet": FAR } });
    let coded = |system: &str, code: &str| json!({ "coding": [{ "system": system, "code": code }] });
    check(
        &[
            kit(),
            set("Most", json!({ "include": [listed(KIT, &["bed"])] })),
            patient(&[("Patient.maritalStatus", binding)]),
        ],
        &[
            (json!({ "maritalStatus": coded(KIT, "bed") }), &[]),
            (json!({ "maritalStatus": coded(FAR, "bed") }), &["Patient.maritalStatus.binding"]),
            (json!({ "communication": [{ "language": coded(KIT, "gas") }] }), &[]),
            (json!({ "communication": [{ "language": coded(KIT, "absent") }] }), &["unknown-code"]),
        ],
    );
}

#[test]
fn a_slice_is_told_by_a_whole_system_and_not_by_an_unlisted_part_of_one() {
    let forbidden = |name: &str| {
        let mut slice = required(name);
        slice["max"] = json!("0");
        slice
    };
    let own = patient(&[
        ("Patient.maritalStatus.coding", sliced("value", "$this", "open")),
        ("Patient.maritalStatus.coding:whole", forbidden("Whole")),
        ("Patient.maritalStatus.coding:some", forbidden("Some")),
        ("Patient.maritalStatus.coding:lost", forbidden("Lost")),
    ]);
    let sets = [("Whole", json!({ "system": KIT })), ("Some", filter(FAR, "concept", "is-a", "x"))];
    let [whole, some] = sets.map(|(name, part)| set(name, json!({ "include": [part] })));
    let status = |system: &str| json!({ "maritalStatus": { "coding": [{ "system": system, "code": "a" }] } });
    check(&[own, whole, some], &[(status(FAR), &[]), (status(KIT), &["Patient.maritalStatus.coding:whole"])]);
}

#[test]
fn a_set_of_a_whole_system_is_the_table_of_that_system() {
    let scratch = Scratch::new(&["fhir-r4"]);
    let all = set("All", json!({ "include": [{ "system": KIT }] }));
    let definitions = [kit(), all, patient(&[("Patient.maritalStatus", required("All"))])];
    scratch.import(Form::FhirDefinitions, "all.json", &bundled(&definitions)).unwrap();
    assert_eq!(std::fs::read_dir(scratch.path("specs/own/value-sets")).unwrap().count(), 1);
    let coding = json!({ "system": KIT, "code": "absent" });
    let meta = json!({ "profile": [format!("{OWN}/P")] });
    let patient = json!({ "resourceType": "Patient", "meta": meta, "communication": [{ "language": { "coding": [coding] } }] });
    assert_eq!(scratch.checker()(&patient), ["unknown-code"]);
}
