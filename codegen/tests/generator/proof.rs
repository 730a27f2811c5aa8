//! The generator runs its tables before it emits them.

use crate::specs::{Specs, assert_has, in_repository, read_all, write};

fn template(class: &str, rows: &str) -> Specs {
    Specs::empty().with_files(&format!(
        "== own/pack.md\n- Format: 1\n- Family: cda\n- Uses: cda\n== own/models/Thing.md\n- Constrains: cda::{class}\n- Id: 2.999.1\n| Path | Card. | Conf. | Fixed | Where | Rule |\n{rows}"
    ))
}

const HELP: &str = "=> correct one of these rows, with an erratum if the table is imported";

#[test]
fn two_alternatives_cannot_both_be_required() {
    template("Section", "| entry | 1..1 |\n| entry/act | 1..1 |\n| entry/observation | 1..1 |").assert_refused(&format!(
        "own/models/Thing.md:6: no message can pass: `observation` is required, given `entry/act`, `entry/observation` {HELP}"
    ));
}

#[test]
fn two_slices_fit_into_one_element_only_if_it_can_be_both() {
    let slices = |second: &str| {
        template(
            "Observation",
            &format!(
                "| id | 1..1 |\n| id#a | 1..1 | | | @root = '2.999.2' |\n| id#b | 1..1 | | | {second} |"
            ),
        )
    };
    slices("@root = '2.999.3'").assert_refused(&format!("own/models/Thing.md:6: no message can pass: `id` for b (root `2.999.3`) is required, given `id`, `id#a`, `id#b` {HELP}"));
    slices("@extension = '7'").generate();
}

#[test]
fn a_rule_that_no_instance_was_found_for_fails_only_a_full_proof() {
    let specs = template("Observation", "| id | 1..1 |").with_files("== own/rules.md\n| Id | Model | Severity | Test | Message |\n| same | Thing | error | id/@extension = code/@code | they differ |");
    specs.generate();
    assert_has(
        &specs.shown(&specs.generator().prove().unwrap_err()),
        "own/rules.md:2: the minimal instance of `Thing` fails at /Thing: they differ",
    );
}

#[test]
fn a_full_proof_breaks_each_statement() {
    let rows = "| @moodCode | 1..1 | | EVN | | CONF:1 |\n| id | 0..* | MAY | | | CONF:2 |\n| participant#a | 0..1 | | | @typeCode = 'LOC' | CONF:3 |\n\
        | participant#a/@typeCode | 1..1 | | LOC | | CONF:4 |\n| participant#a/time | 1..1 | SHOULD | | | CONF:5 |";
    let proof = template("Observation", rows).generator().prove().unwrap();
    assert_eq!((proof.reported, proof.permissions, proof.selectors, proof.unbroken.len()), (3, 1, 1, 0));
}

#[test]
fn a_rule_that_cannot_fail_is_named() {
    let specs = template("Observation", "| text | 1..1 |")
        .with_files("== own/rules.md\n| Id | Model | Path | Severity | Test | Message |\n| CONF:2 | Thing | | error | . | always |");
    let proof = specs.generator().prove().unwrap();
    assert_eq!(
        proof.unbroken.iter().map(|note| note.cause()).collect::<Vec<_>>(),
        ["no way was found to break CONF:2"]
    );
}

#[test]
fn coverage_believes_the_tables_and_not_the_importer() {
    let items = "Source,Item,Table,Row,Status\nguide,CONF:1,Thing,id,enforced\nguide,CONF:2,Thing,id,enforced\nguide,line 3,Thing,text,enforced";
    let page = &template("Observation", "| id | 1..1 | | | | CONF:1 |")
        .with_files(&format!("== own/coverage.csv\n{items}"))
        .generate()["coverage/own.md"];
    assert_has(page, "| CONF:1 | Thing | id | enforced |");
    assert_has(page, "| CONF:2 | Thing | id | not checkable | no row or rule carries it |");
    assert_has(page, "| line 3 | Thing | text | not checkable |");
}

#[test]
fn every_statement_of_the_patient_care_report_is_proved() {
    let specs = Specs::empty();
    for pack in ["us-realm", "ems"] {
        for (path, text) in read_all(&in_repository("model-specs").join(pack)) {
            write(&specs.path().join(pack).join(path), text);
        }
    }
    let proof = specs.generator().prove().unwrap();
    assert_eq!((proof.instances, proof.selectors, proof.unbroken.len()), (173, 6, 0), "{proof}");
    assert!(proof.reported > 1400, "{proof}");
}

#[test]
fn an_interval_cannot_have_both_a_low_and_a_center() {
    let rows = |other: &str| {
        format!("| effectiveTime | 1..1 |\n| effectiveTime/low | 1..1 |\n| effectiveTime/{other} | 1..1 |")
    };
    template("Observation", &rows("center")).assert_refused(&format!(
        "own/models/Thing.md:6: no message can pass: IVL_TS has no such content, given `effectiveTime/low`, `effectiveTime/center` {HELP}"
    ));
    template("Observation", &rows("high")).generate();
}

/// A profile of a resource, beside the core pack.
fn profile(resource: &str, rows: &str, rule: &str) -> Specs {
    let specs = Specs::empty().with_files(&format!(
        "== own/pack.md\n- Format: 1\n- Family: fhir\n- Uses: fhir-r4\n== own/models/Thing.md\n- Constrains: {resource}\n\
         - Profile: urn:thing\n- Struct: no\n| Path | Card. | Fixed | Binding | Where |\n{rows}\n\
         == own/rules.md\n| Id | Model | Severity | Test | Message |\n| own-1 | Thing | error | {rule} | no |"
    ));
    for (path, text) in read_all(&in_repository("model-specs/fhir-r4")) {
        write(&specs.path().join("fhir-r4").join(path), text);
    }
    specs
}

#[test]
fn rows_that_an_invariant_excludes_are_refused() {
    let rows = |card: &str| {
        format!("| activity | {card} |\n| activity/reference | 1..1 |\n| activity/detail | 1..1 |")
    };
    let said = |faults: bluelight_codegen::Faults| faults.to_string();
    assert_has(
        &said(profile("CarePlan", &rows("1..*"), "status").generator().write().unwrap_err()),
        "no message can pass: cpl-3",
    );
    assert_has(
        &said(profile("CarePlan", &rows("0..*"), "status").generator().prove().unwrap_err()),
        "no message can have this part: cpl-3",
    );
    let neither = profile("Consent", "| policy | 0..0 |\n| policyRule | 0..0 |", "status");
    assert_has(&said(neither.generator().write().unwrap_err()), "given `policy`, `policyRule`");
}

#[test]
fn a_fhir_template_is_met_and_broken_by_trial() {
    let rows = "| identifier#a | 1..1 | | | system = 'urn:a' |\n| identifier#a/value | 1..1 |\n| priority | 1..1 |\n| priority/@value | 1..1 | 7 |";
    let own = |faults: &[bluelight_codegen::Fault]| {
        faults
            .iter()
            .filter(|fault| fault.file().iter().any(|step| step == "own"))
            .map(|fault| fault.cause().to_owned())
            .collect::<Vec<_>>()
    };
    let prove = |rows, rule| profile("Appointment", rows, rule).generator().prove().unwrap();
    let (bare, met) =
        (prove("| comment | 0..* |", "."), prove(rows, "status = 'booked' and count(participant) >= 2"));
    assert_eq!(own(&bare.unbroken), ["no way was found to break own-1 in `Thing`"]);
    assert!(met.unmet.is_empty() && own(&met.unbroken).is_empty(), "{:?} {:?}", met.unmet, met.unbroken);
    // The rule, the value and its minimum, and both bounds of `priority`, the slice and its `value`.
    assert_eq!(met.reported, bare.reported + 9, "{met}");
    let unmet = own(&prove(rows, "priority = '8'").unmet);
    assert!(
        matches!(&unmet[..], [only] if only.starts_with("no instance of `Thing` was found")),
        "{unmet:?}"
    );
}
