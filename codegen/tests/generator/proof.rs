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
