//! The command's output and exit status.

use std::process::Command;

use crate::specs::{Specs, assert_has, read_all};

/// The exit status, and all that was printed.
fn run(specs: &Specs, arguments: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bluelight-codegen"));
    let output = command.current_dir(specs.root()).args(arguments.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

const GENERATE: &str = "generate --specs specs --out out --name pets";

#[test]
fn check_fails_until_the_crate_is_generated() {
    let (specs, check) = (Specs::pets(), format!("{GENERATE} --check"));
    assert_eq!(run(&specs, &check).0, 1);
    assert!(!specs.out().exists());
    assert_eq!(run(&specs, GENERATE).0, 0);
    assert_eq!(run(&specs, &check).0, 0);
    let (status, said) = run(&specs.with_edit("pets/models/Visit.md", "ENC", "ACT"), &check);
    assert_eq!(status, 1);
    assert_has(&said, "visit.rs: is out of date\n  help: run `bluelight-codegen generate`");
}

#[test]
fn without_a_runtime_path_it_uses_its_own_and_says_so() {
    let specs = Specs::pets();
    assert_has(&run(&specs, GENERATE).1, "note: the crate depends on the runtime in");
    assert_has(&read_all(&specs.out())["Cargo.toml"], "/runtime\" }");
}

#[test]
fn input_that_cannot_be_opened_is_status_2() {
    assert_eq!(run(&Specs::empty(), GENERATE).0, 2);
    assert_eq!(run(&Specs::pets(), "import nonsense specs --out x").0, 2);
}

#[test]
fn only_a_breaking_change_is_denied() {
    let check = |old, new, arguments| {
        let (before, after) = (Specs::pets(), Specs::pets().with_edit("pets/models/Visit.md", old, new));
        std::fs::rename(before.path(), after.root().join("old")).unwrap();
        run(&after, &format!("diff old specs {arguments}")).0
    };
    assert_eq!(check("ENC", "ACT", "--deny breaking"), 1);
    assert_eq!(check("ENC", "ACT", "--format json"), 0);
    assert_eq!(check("| note |", "| more | 0..1 | | BL |\n| note |", "--deny breaking"), 0);
}

#[test]
fn edited_tables_run_with_no_compiler() {
    let specs = Specs::pets();
    let (status, example) = run(&specs, "example --specs specs visit --full");
    assert_eq!(status, 0, "{example}");
    std::fs::write(specs.root().join("visit.xml"), example).unwrap();
    let validate = "validate --specs specs --format json visit.xml";
    let (status, report) = run(&specs, validate);
    assert_eq!(status, 0, "{report}");
    assert_has(&report, r#""kind":"visit""#);

    let (status, report) = run(&specs.with_edit("pets/models/Visit.md", "ENC", "ACT"), validate);
    assert_eq!(status, 1);
    assert_has(&report, r#""rule":"fixed-value""#);
}

#[test]
fn nothing_is_checked_with_an_unknown_kind_or_faulty_tables() {
    let check = |specs: Specs, arguments, expected| {
        let (status, said) = run(&specs, arguments);
        assert_eq!(status, 2);
        assert_has(&said, expected);
    };
    let edited = |old, new| Specs::pets().with_edit("pets/models/Visit.md", old, new);
    check(Specs::pets(), "example --specs specs vist", "[possible values: visit]");
    check(Specs::pets(), "validate --specs specs --as vist specs", "[possible values: visit]");
    check(edited("| II |", "| IJ |"), "validate --specs specs specs", "Visit.md:7:");
    check(edited("- Message: visit", ""), "validate --specs specs specs", "no table is a message");
}
