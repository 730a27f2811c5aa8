//! The FHIR importers, on small sources of our own.

mod coverage;
mod exactness;
mod general_rules;
mod invariants;
mod payloads;
mod profiles;
mod terminology;

use std::fs;
use std::path::{Path, PathBuf};

use bluelight_codegen::{Faults, Form, Generator, Import};
use serde_json::{Value, json};
use tempfile::TempDir;

struct Scratch(TempDir);

impl Scratch {
    /// With copies of some of this repository's packs.
    fn new(packs: &[&str]) -> Self {
        fn copy(from: &Path, to: &Path) {
            fs::create_dir_all(to).unwrap();
            for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
                match entry.path() {
                    path if path.is_dir() => copy(&path, &to.join(entry.file_name())),
                    path => drop(fs::copy(path, to.join(entry.file_name())).unwrap()),
                }
            }
        }
        let scratch = Self(TempDir::new().unwrap());
        let specs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../model-specs");
        packs.iter().for_each(|pack| copy(&specs.join(pack), &scratch.path("specs").join(pack)));
        scratch
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn import(&self, form: Form, name: &str, text: &str) -> Result<(), Faults> {
        fs::write(self.path(name), text).unwrap();
        Import::new(form, self.path(name), self.path("specs/own")).run().map(drop)
    }

    fn generate(&self) -> Result<(), Faults> {
        Generator::new(self.path("specs"), self.path("out"), "own").write().map(drop)
    }

    /// Gives the rules of the findings on a resource, whose kind is left to be recognised.
    fn checker(&self) -> impl Fn(&Value) -> Vec<&'static str> + use<> {
        let kinds = bluelight_codegen::kinds(&self.path("specs")).unwrap();
        move |resource| {
            let report = bluelight_runtime::Validator::new(kinds).validate(resource.to_string());
            report.findings().iter().map(|finding| finding.rule).collect()
        }
    }

    #[track_caller]
    fn expect(&self, file: &str, parts: &[&str]) {
        let text = fs::read_to_string(self.path(file)).unwrap();
        parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in\n{text}"));
    }
}

fn definitions(elements: Value) -> String {
    let definition = |id: &str, kind: &str, base: &str, elements: Value| {
        json!({ "resource": {
            "resourceType": "StructureDefinition", "id": id, "url": id, "kind": kind, "fhirVersion": "4.0.1",
            "baseDefinition": base, "abstract": base.is_empty(), "differential": { "element": elements },
        }})
    };
    let id = json!({ "path": "Element.id", "min": 0, "max": "1", "representation": ["xmlAttr"], "type": [{ "code": "string" }] });
    let entries = json!([
        definition("Element", "complex-type", "", json!([{ "path": "Element" }, id])),
        definition("Resource", "resource", "", json!([{ "path": "Resource" }])),
        definition("string", "primitive-type", "Element", json!([])),
        definition("code", "primitive-type", "string", json!([])),
        definition("Vehicle", "resource", "Resource", elements),
        { "resource": { "resourceType": "ValueSet", "url": "v", "name": "Vehicle Kind", "compose": {
            "include": [{ "system": "s" }], "exclude": [{ "system": "s", "concept": [{ "code": "boat" }] }],
        }}},
        { "resource": { "resourceType": "CodeSystem", "url": "s", "content": "complete", "concept": [
            { "code": "road", "display": "Road", "concept": [{ "code": "bike", "display": "Bike" }] }, { "code": "boat" },
        ]}},
    ]);
    json!({ "resourceType": "Bundle", "entry": entries }).to_string()
}

fn element(path: &str, types: &[&str]) -> Value {
    json!({ "path": path, "min": 0, "max": "1", "type": types.iter().map(|code| json!({ "code": code })).collect::<Vec<_>>() })
}

#[test]
fn definitions_become_types_rules_and_coverage() {
    let invariant =
        |key: &str, expression: &str| json!({ "key": key, "severity": "error", "expression": expression });
    let mut kind = element("Vehicle.kind", &["code"]);
    kind["binding"] = json!({ "strength": "required", "valueSet": "v|4.0.1" });
    let elements = json!([
        { "path": "Vehicle", "constraint": [
            invariant("v-1", "kind = 'bike' implies crew.empty()"),
            invariant("v-2", "mark.exists() xor kind.exists()"),
            invariant("v-3", "kind.replaceMatches('b', 'h') = 'hike'"),
        ]},
        kind,
        element("Vehicle.mark[x]", &["string", "code"]),
        element("Vehicle.crew", &["Element"]),
        { "path": "Vehicle.crew.relief", "min": 0, "max": "*", "contentReference": "#Vehicle.crew" },
    ]);
    let scratch = Scratch::new(&[]);
    scratch.import(Form::FhirDefinitions, "all.json", &definitions(elements)).unwrap();
    scratch.expect(
        "specs/own/models/Vehicle.md",
        &["Message: fhir-r4", "| required VehicleKind |", "| (mark)/markCode | 0..1 | code |"],
    );
    scratch.expect("specs/own/models/VehicleCrew.md", &["| relief | 0..* | VehicleCrew |"]);
    scratch.expect("specs/own/imported-rules.md", &["if kind = 'bike' then not(crew)", "mark[x] xor kind"]);
    scratch.expect("specs/own/coverage.csv", &["v-3,Vehicle,,not checkable"]);
    let codes = fs::read_to_string(scratch.path("specs/own/value-sets/VehicleKind.csv")).unwrap();
    assert!(codes.ends_with("road,s,Road,Road\nbike,s,Bike,Bike\n"), "{codes}");
    scratch.generate().unwrap();
}

#[test]
fn a_source_of_the_wrong_form_is_refused_with_its_cause() {
    let cause = |form, name, text: &str| Scratch::new(&[]).import(form, name, text).unwrap_err().to_string();
    let unknown = definitions(json!([{ "path": "Vehicle" }, element("Vehicle.siren", &["Siren"])]));
    assert!(
        cause(Form::FhirDefinitions, "a.json", &unknown).contains("the type `Siren`, which is not defined")
    );
    assert!(cause(Form::FhirDefinitions, "a.json", "{\n[").contains("a.json:2: this is not JSON"));
    assert!(cause(Form::FhirDefinitions, "a.xml", "<a/>").contains("holds no StructureDefinition"));
    assert!(cause(Form::FhirPage, "a.md", "# Notes").contains("has no section"));
    assert!(
        cause(Form::FhirPage, "a.md", &PAGE.replace("| 1..1 | | subject |", "| subject |"))
            .contains("a.md:24: the row has 2 cells")
    );
    assert!(cause(Form::AdsPage, "a.txt", "Notes").contains("lists no extension"));
}

const PAGE: &str = "\
This page focusses on the Lift Request interaction

### [Bundle](https://example.org/STU3/Bundle)

| Resource Cardinality | 1..1 |

### [Local-Patient-1](https://example.org/STU3/Patient)

| Resource Cardinality | 1..1 |

### [Local-Organization-1](https://example.org/STU3/Organization)

| Resource Cardinality | 1..* |

### [Local-ReferralRequest-1](https://example.org/STU3/ReferralRequest)

| Resource Cardinality | 1..1 |

| Business Element | Cardinality | Additional Guidance | FHIR Target |
|---|---|---|---|
| State | 1..1 | This MUST be populated with ‘’Entered in Error’ | Status |
| Asked at | 1..1 | | authoredon |
| Window | 0..1 | This SHOULD be populated | Occurrence (period) |
| Passenger | 1..1 | | subject |
| Carrier | 1..1 | A reference to the Organisation | recipient |
";

#[test]
fn a_page_is_resolved_against_the_core_definitions() {
    let scratch = Scratch::new(&["fhir-stu3"]);
    scratch.import(Form::FhirPage, "page.md", PAGE).unwrap();
    let rows = [
        "| status/@value | 1..1 | | entered-in-error |",
        "| authoredOn | 1..1 |",
        "| (occurrence)/occurrencePeriod | 0..1 |",
    ];
    scratch.expect("specs/own/models/LiftRequestReferralRequest.md", &rows);
    scratch.expect("specs/own/imported-rules.md", &["| warning | occurrencePeriod |"]);
    scratch.generate().unwrap();
    let fields =
        ["pub asked_at: DateTime,", "pub carrier: Organization,", "pub intent: Coded<RequestIntent, Code>,"];
    scratch.expect("out/src/own/lift_request_referral_request.rs", &fields);
    scratch.expect("out/src/own/lift_request.rs", &["\"subject\", Target::Single(\"Patient\")"]);
}

#[test]
fn what_does_not_resolve_is_left_out_until_an_erratum_settles_it() {
    let scratch = Scratch::new(&["fhir-stu3"]);
    scratch
        .import(
            Form::FhirPage,
            "page.md",
            &PAGE.replace("authoredon", "authoredAt").replace("Entered in Error", "Lost"),
        )
        .unwrap();
    scratch.generate().unwrap();
    scratch.expect(
        "out/coverage/own.md",
        &["left out", "ReferralRequest has no child \\`authoredAt\\`", "\\`Lost\\` is no code"],
    );
    let errata = "| Table | Row | Column | Was | Now | Reason |\n\
        | LiftRequestReferralRequest | authoredAt | Path | authoredAt | authoredOn | A misprint. |\n";
    fs::write(scratch.path("specs/own/errata.md"), errata).unwrap();
    scratch.generate().unwrap();
    scratch.expect("out/src/own/lift_request_referral_request.rs", &["\"authoredOn\""]);
}

#[test]
fn a_page_imports_without_core_definitions_and_says_so_on_generating() {
    let scratch = Scratch::new(&[]);
    scratch.import(Form::FhirPage, "page.md", PAGE).unwrap();
    assert!(
        scratch.generate().unwrap_err().to_string().contains("the pack `fhir-stu3`, which this one uses")
    );
}

const EXTENSIONS: &str = "\
It carries a score.
Its contexts of use:
type | expression |
---|---|
resource | Encounter |
ExtensionXYScore (Extension) | I | Extension | |
scale | I | 1..1 | Extension |
valueCodeableConcept | CodeableConcept | ||
points | I | 1..1 | Extension |
valueInteger | integer | ||
XY ID | Source Data Item | Cardinality | Conformance rules |
---|---|---|---|
XY1 | Pain Score | 0..1 | scale.valueCodeableConcept.coding.system =https://example.org/Scale scale.valueCodeableConcept.coding.code = pain scale.valueCodeableConcept.coding.display = Pain scale The rest is free. |
";

#[test]
fn a_page_of_extensions_gives_provisional_types_and_accessors() {
    let scratch = Scratch::new(&["fhir-r4"]);
    scratch.import(Form::AdsPage, "page.txt", EXTENSIONS).unwrap();
    scratch.expect(
        "specs/own/models/XyScoreExtension.md",
        &["Status: provisional", "https://provisional.invalid/"],
    );
    scratch.expect("specs/own/value-sets/Scale.csv", &["pain,https://example.org/Scale,Pain scale,"]);
    scratch.generate().unwrap();
    scratch
        .expect("out/src/own/xy_encounter.rs", &["pub fn pain_score(&self) -> Option<Integer>", "\"XY1\""]);
}
