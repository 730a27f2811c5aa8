//! An invariant means what its FHIRPath does, or the coverage says that it is not enforced.

use bluelight_codegen::Form;
use bluelight_runtime::{Options, Validator};
use serde_json::{Value, json};

use super::Scratch;

const URL: &str = "https://example.org/Asked";
const UCUM: &str = "http://unitsofmeasure.org";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    True,
    False,
    /// Neither it nor its negation is true.
    Empty,
    /// A finding says that it could not be decided.
    Undecided,
    Unenforced,
}
use Verdict::*;

fn observation() -> Value {
    json!({
        "resourceType": "Observation",
        "contained": [
            { "resourceType": "Patient", "id": "p", "active": false, "birthDate": "1952-02-29", "name": [
                { "family": "Tregellis", "given": ["Nora", "Éloïse"] }, { "id": "n", "given": ["Nora"] },
            ]},
            { "resourceType": "Specimen", "id": "s", "receivedTime": "2026-03-14T08:00:00Z", "collection": { "collectedDateTime": "2026" } },
        ],
        "extension": [{ "url": "https://example.org/colour", "valueCode": "green" }],
        "status": "final",
        "code": { "coding": [{ "code": "bp" }, { "code": "BP" }, { "code": "bp" }], "text": " 0042" },
        "subject": { "reference": "#p" },
        "specimen": { "reference": "#s" },
        "performer": [{ "reference": "Practitioner/elsewhere" }],
        "effectivePeriod": { "start": "2026-03-14T10:00:00+01:00", "end": "2026-03-14T09:00:00Z" },
        "_issued": { "extension": [{ "url": "https://example.org/why", "valueCode": "lost" }] },
        "referenceRange": [{
            "low": { "value": 1.0, "system": UCUM, "code": "kg" }, "high": { "value": 1000, "system": UCUM, "code": "g" },
        }],
        "component": [
            { "code": { "text": "a" }, "valueInteger": 10 },
            { "code": { "text": "b" }, "valueInteger": 9 },
            { "code": { "text": "c" }, "valueQuantity": { "value": 38.5, "system": UCUM, "code": "Cel" } },
        ],
    })
}

/// Imports a profile with each expression and its negation, and gives the rule and message of each finding.
fn findings(expressions: &[&str], resource: impl ToString) -> (Scratch, Vec<(&'static str, String)>) {
    let invariants = expressions.iter().enumerate().flat_map(|(index, expression)| {
        [("yes", ""), ("no", ".not()")].map(|(key, ending)| {
            json!({ "key": format!("{key}-{index}"), "severity": "error", "expression": format!("({expression}){ending}") })
        })
    });
    let profile = json!({
        "resourceType": "StructureDefinition", "url": URL, "name": "Asked", "kind": "resource", "type": "Observation",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Observation", "derivation": "constraint",
        "differential": { "element": [{ "id": "Observation", "path": "Observation", "constraint": Vec::from_iter(invariants) }] },
    });
    let scratch = Scratch::new(&["fhir-r4"]);
    scratch.import(Form::FhirDefinitions, "profile.json", &profile.to_string()).unwrap();
    let kinds = bluelight_codegen::kinds(&scratch.path("specs")).unwrap();
    let own = kinds.iter().find(|kind| kind.name() == "own").unwrap();
    let validator = Validator::new(std::slice::from_ref(own)).options(Options::new().profile(URL));
    let report = validator.validate(resource.to_string());
    (scratch, report.findings().iter().map(|finding| (finding.rule, finding.message.clone())).collect())
}

#[track_caller]
fn check(cases: &[(&str, Verdict)]) {
    let (scratch, findings) = findings(&Vec::from_iter(cases.iter().map(|case| case.0)), observation());
    let rules = std::fs::read_to_string(scratch.path("specs/own/imported-rules.md")).unwrap_or_default();
    let verdict = |index: usize| {
        let is_broken = |key: &str| findings.iter().any(|own| own.0 == format!("{key}-{index}"));
        match (is_broken("yes"), is_broken("no")) {
            (false, true) => True,
            (true, false) => False,
            (true, true) => Empty,
            _ if findings.iter().any(|own| own.1.contains(&format!("rule yes-{index} was not checked"))) => {
                Undecided
            }
            _ if !rules.contains(&format!("| yes-{index} |")) => {
                scratch
                    .expect("specs/own/coverage.csv", &[&format!("yes-{index},AskedProfile,not checkable")]);
                Unenforced
            }
            _ => panic!("`{}` and its negation both hold", cases[index].0),
        }
    };
    let wrong = cases.iter().enumerate().filter(|(index, case)| verdict(*index) != case.1);
    let wrong: Vec<_> = wrong.map(|(index, case)| (case.0, verdict(index))).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_profile_may_reuse_the_key_of_a_core_invariant() {
    let invariant = |key, expression| json!({ "key": key, "severity": "error", "expression": expression });
    let own = [
        ("que-2", "issued.exists()"),
        ("ele-1", "subject.exists()"),
        ("dom-3", "method.exists()"),
        ("obs-6", "note.exists()"),
        ("dom-6", "note.exists()"),
        ("dom-2", "contained.contained.empty()"),
    ];
    let copy = invariant("ele-1", "hasValue() or (children().count() > id.count())");
    let profile = json!({
        "resourceType": "StructureDefinition", "url": URL, "name": "Asked", "kind": "resource", "type": "Observation",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Observation", "derivation": "constraint",
        "differential": { "element": [
            { "id": "Observation", "path": "Observation", "constraint": own.map(|(key, test)| invariant(key, test)) },
            { "id": "Observation.code", "path": "Observation.code", "constraint": [copy] },
        ]},
    });
    let scratch = Scratch::new(&["fhir-r4"]);
    scratch.import(Form::FhirDefinitions, "profile.json", &profile.to_string()).unwrap();
    let rules = std::fs::read_to_string(scratch.path("specs/own/imported-rules.md")).unwrap();
    assert_eq!(rules.matches("| ele-1 |").count(), 1, "a copy of the core's own needs no rule:\n{rules}");
    assert!(!rules.contains("| dom-2 |"), "{rules}");

    let broken = scratch.checker();
    let mut resource = json!({
        "resourceType": "Observation", "meta": { "profile": [URL] }, "status": "final", "code": { "text": "pulse" },
    });
    let mut found = broken(&resource);
    found.sort_unstable();
    assert_eq!(found, ["dom-3", "dom-6", "ele-1", "obs-6", "que-2"]);
    resource["note"] = json!([{ "text": "at rest" }]);
    resource["issued"] = json!("2026-03-14T08:00:00Z");
    (resource["subject"], resource["method"]) = (json!({ "display": "Nora" }), json!({ "text": "by hand" }));
    assert_eq!(broken(&resource), [""; 0]);
}

#[test]
fn lists_are_compared_and_cut_as_wholes() {
    check(&[
        ("code.coding.code = 'bp'", False),
        ("code.coding.code = 'bp'.combine('BP').combine('bp')", True),
        ("code.coding.code ~ 'BP'.combine('bp').combine('bp')", True),
        ("contained.name.given.first() = 'Nora'", True),
        ("contained.name.given.tail().first() = 'Nora'", False),
        ("contained.name.given[1].length() = 6", True),
        ("code.coding.distinct().count() = 2", True),
        ("code.coding.code.isDistinct()", False),
        ("component.value.ofType(integer).aggregate($total + $this, 0) = 19", True),
        ("extension('https://example.org/colour').value = 'red'", False),
        ("contained.first().descendants().where(id = 'n').given = 'Nora'", True),
        ("descendants().given.count() = 3", True),
        ("code.coding.all(code in %resource.code.coding.first().code)", False),
        ("defineVariable('first', code.coding.first()).code.coding.where($this = %first).count() = 2", True),
    ]);
}

#[test]
fn values_are_compared_by_their_types() {
    check(&[
        ("component[0].value > component[1].value", True),
        ("component[0].value.toString() > component[1].value.toString()", False),
        ("referenceRange.low.value = 1", True),
        ("referenceRange.low = referenceRange.high", True),
        ("referenceRange.low < 3 '[lb_av]'", True),
        ("component[2].value < 39 'Cel'", True),
        ("effective.start = effective.end", True),
        ("0.1 + 0.2 = 0.3", True),
        ("-7 mod 2 = -1 and 7 div 2 = 3", True),
        ("code.text = '0042'", False),
        ("code.text.trim().toInteger() = 42", True),
        ("status = 1", False),
        ("subject.resolve().birthDate + 1 year = @1953-02-28", True),
        ("@2026-02.highBoundary() = @2026-02-28 and 1.5.lowBoundary() = 1.45", True),
        ("@2026-12-31T23:30:00Z + 45 minutes = @2027-01-01T01:15:00+01:00", True),
        ("'a\\n\\'\"  s'.length() = 7", True),
        ("subject.resolve().active", False),
        ("specimen.resolve() is Specimen", True),
    ]);
}

#[test]
fn nothing_is_a_third_value() {
    check(&[
        ("language = 'en'", Empty),
        ("language != 'en'", Empty),
        ("language = 'en' or status = 'final'", True),
        ("language = 'en' and status = 'amended'", False),
        ("language = 'en' implies status = 'amended'", Empty),
        ("(language = 'en') xor status.exists()", Empty),
        ("language.startsWith('e')", Empty),
        ("issued > effective.start", Empty),
        ("issued.exists() and issued.hasValue().not()", True),
        ("effective.start < @2026-03-14", Empty),
        ("code.coding.all(version != '1')", False),
        ("code.coding.where((version = '1').not()).empty()", True),
        ("referenceRange.low < 1 'm'", Empty),
    ]);
}

#[test]
fn what_cannot_be_told_is_said() {
    check(&[
        ("performer.resolve() is Practitioner", Undecided),
        ("performer.resolve() is Practitioner or status = 'final'", True),
        ("performer.resolve() is Practitioner and status.length() = 1", False),
        ("specimen.resolve().receivedTime.exists()", Undecided),
        ("descendants().receivedTime.exists()", Undecided),
        ("component[2].value < 100 '[degF]'", Undecided),
        ("code.coding.code.startsWith('b')", Undecided),
        ("status.replaceMatches('f', 'g') = 'ginal'", Unenforced),
        ("colour.exists()", Unenforced),
        ("%server = 'x'", Unenforced),
    ]);
}

#[test]
fn a_resource_without_tables_is_read_from_xml_by_its_form() {
    let resource = r##"<Observation xmlns="http://hl7.org/fhir">
        <contained><Specimen>
            <id value="s"/><receivedTime value="2026-03-14T10:00:00+02:00"/>
            <collection><collectedDateTime value="2026"/></collection>
        </Specimen></contained>
        <status value="final"/><code><text value="x"/></code>
        <issued value="2026-03-14T09:00:00Z"/><specimen><reference value="#s"/></specimen>
    </Observation>"##;
    let asked =
        ["specimen.resolve().receivedTime < issued", "specimen.resolve().collection.collected.exists()"];
    let (_, findings) = findings(&asked, resource);
    let broken: Vec<_> = findings.iter().map(|own| own.0).filter(|rule| *rule != "not-checked").collect();
    assert_eq!(broken, ["no-0", "no-1"]);
}

#[test]
fn the_day_is_the_sender_s_under_a_negation_too() {
    // At any instant, some zone has a day other than UTC's, and none is two days off.
    let today = bluelight_runtime::jiff::Timestamp::now().to_string()[..10].to_owned();
    let (near, far) = (format!("today() = @{today}"), format!("today() > @{today} + 2 days"));
    let (_, findings) = findings(&[&near, &far], observation());
    let broken: Vec<_> = findings.iter().map(|own| own.0).filter(|rule| *rule != "not-checked").collect();
    assert_eq!(broken, ["yes-1"]);
}

#[test]
fn an_invariant_that_never_ends_is_stopped() {
    let (_, findings) = findings(&["'a'.repeat($this & $this).exists()"], observation());
    assert_eq!(findings.iter().filter(|own| own.0 == "limit-steps").count(), 1, "{findings:?}");
}

#[test]
fn core_invariants_take_what_they_cannot_compare() {
    let scratch = Scratch::new(&["fhir-r4"]);
    let check = scratch.checker();
    let with = |name: &str, value: Value| {
        check(
            &json!({ "resourceType": "Observation", "status": "final", "code": { "text": "x" }, name: value }),
        )
    };
    let range = |low: (f64, &str), high: (f64, &str)| {
        let [low, high] =
            [low, high].map(|(value, code)| json!({ "value": value, "system": UCUM, "code": code }));
        with("valueRange", json!({ "low": low, "high": high }))
    };
    assert_eq!(range((900., "g"), (1., "kg")), [""; 0]);
    assert_eq!(range((1.1, "kg"), (1000., "g")), ["rng-2"]);
    assert_eq!(with("valuePeriod", json!({ "start": "2026-03-14T10:00:00Z", "end": "2026-03-14" })), [""; 0]);
    assert_eq!(
        with("valuePeriod", json!({ "start": "2026-03-15T10:00:00Z", "end": "2026-03-14" })),
        ["per-1"]
    );
}
