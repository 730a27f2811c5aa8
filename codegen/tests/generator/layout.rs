//! The committed crate is laid out for the people who review it.

use crate::specs::{Files, Specs, assert_has, in_repository, read_all};

fn committed() -> Files {
    let files = read_all(&in_repository("generated/src"));
    assert!(files.contains_key("lib.rs"));
    files
}

#[test]
fn no_line_of_code_passes_160_columns() {
    for (path, text) in committed().into_iter().filter(|(path, _)| path.ends_with(".rs")) {
        assert_eq!(text.lines().find(|line| line.chars().count() > 160), None, "{path}");
    }
}

#[test]
fn a_packs_folder_holds_only_what_a_program_names() {
    for (path, text) in committed().into_iter().filter(|(path, _)| path.matches('/').count() == 1) {
        assert!(
            ["pub struct", "pub enum", "pub fn", "pub mod"].iter().any(|item| text.contains(item)),
            "{path}"
        );
    }
}

#[test]
fn machinery_lies_under_tables() {
    let files = Specs::pets().generate();
    assert_has(&files["src/pets/tables/data_types/cv.rs"], "static CV: Model");
    assert_has(&files["src/pets/tables/simple_types.rs"], "static CS_FORM: Simple");
    assert_has(&files["src/pets/tables/patterns.rs"], "static CS_PATTERN: Pattern");
}

#[test]
fn simple_types_that_differ_in_case_get_a_static_each() {
    let files =
        Specs::pets().with_edit("pets/simple-types.md", "| cs |", "| CS | | token | |\n| cs |").generate();
    assert_has(&files["src/pets/tables/simple_types.rs"], r#"CS_UPPER_FORM: Simple = Simple::new("CS""#);
    assert_has(&files["src/pets/tables/simple_types.rs"], r#"CS_LOWER_FORM: Simple = Simple::new("cs""#);
}

#[test]
fn patterns_of_one_rule_id_are_named_for_their_table_and_then_for_what_they_take() {
    let rules = "== pets/rules.md
| Id | Model | Path | Severity | Test | Message |
| form | Visit | | error | matches(@classCode, '[A-Z]+') | expected capitals |
| form | Note | | error | matches(@count, '[0-9]{1,3}') or matches(@count, '[0-9]{5,7}') | expected another count |";
    let patterns = &Specs::pets().with_files(rules).generate()["src/pets/tables/patterns.rs"];
    for name in ["VISIT_FORM", "NOTE_FORM_1_TO_3_DIGITS", "NOTE_FORM_5_TO_7_DIGITS"] {
        assert_has(patterns, &format!("static {name}_PATTERN:"));
    }
}

#[test]
fn a_row_is_one_line_and_a_rule_stands_under_its_test() {
    let visit = &Specs::pets().generate()["src/pets/visit.rs"];
    let row = r#"field("id", 1, MANY, &pets::II).mandatory().ids("PET:1").trace("ePet.01"),"#;
    assert!(visit.lines().any(|line| line.trim() == row), "{visit}");
    let rule = r#"
        // if species/@code = 'D' then tame
        error("dogs-are-tame", "a dog's tameness must be given", &DOGS_ARE_TAME_TEST),
"#;
    assert_has(visit, rule);
    assert_has(visit, "    static DOGS_ARE_TAME_TEST: Test = Any(&[");
}

#[test]
fn that_a_reference_stays_in_its_bundle_is_a_property_of_its_row() {
    let code: String = committed().into_values().collect();
    assert_has(&code, r#"::REFERENCE).bundled("MessageHeader.focus"),"#);
    assert!(!code.contains(r#""expected a reference to an entry of this bundle""#));
}

#[test]
fn a_pack_turns_on_its_family() {
    assert_has(&Specs::pets().generate()["Cargo.toml"], "pets = [\"bluelight-runtime/v3\"]");
}
