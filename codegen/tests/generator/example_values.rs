//! What a pack's example values do to its examples, and the rows that are refused.

use bluelight_codegen::Diff;
use bluelight_runtime::{Detail, Syntax};

use crate::specs::{Specs, assert_has};

const PACK: &str = "\
== vets/pack.md
- Format: 1
- Family: v3
== vets/models/Call.md
- Message: call
- Root: Call
| Path | Card. | Type | Binding |
| id | 1..* | II | |
| code | 1..1 | CV | CNE Urgency |
| owner | 1..1 | Person | |
| vet | 1..1 | Person | |
| weight | 0..1 | PQ | |
| note | 0..1 | ST | |
== vets/models/Person.md
| Path | Card. | Type |
| name | 1..1 | PN |
| birthTime | 1..1 | TS |
== vets/models/Unsent.md
| Path | Card. | Type |
| note | 1..1 | ST |
== vets/value-sets/Urgency.csv
Code,System,Display
01,2.999.6,Now
02,2.999.6,Today";

fn with_rows(rows: &str) -> Specs {
    let table = format!("== vets/example-values.md\n| Table | Row | Value | Sets | Only |\n{rows}");
    Specs::empty().with_files(PACK).with_files(&table)
}

/// Without the spaces between its tags.
fn example(specs: &Specs, detail: Detail) -> String {
    let xml = bluelight_codegen::kinds(&specs.path()).unwrap()[0].example(detail, Syntax::Xml).unwrap();
    xml.lines().map(str::trim).collect()
}

#[track_caller]
fn check(rows: &str, expected: &str) {
    let specs = with_rows(rows);
    specs.generate();
    assert_has(&example(&specs, Detail::Full), expected);
}

#[test]
fn a_value_is_what_its_elements_type_holds() {
    check("| Call | note | Limps |", "<note>Limps</note>");
    check("| Call | note/text() | Limps |", "<note>Limps</note>");
    check("| Call | id/@extension | A7 |", r#"extension="A7""#);
    check("| Call | weight | 4.2 kg |", r#"<weight value="4.2" unit="kg"/>"#);
    check("| Call | code | 02 |", r#"<code code="02" codeSystem="2.999.6" displayName="Today"/>"#);
    check(
        "| Call | code | 2.999.6 02 Today |",
        r#"<code code="02" codeSystem="2.999.6" displayName="Today"/>"#,
    );
}

#[test]
fn sets_replace_what_was_there() {
    check(
        "| Call | vet/name | | given=Ann; given[2]=Jo |",
        "<name><given>Ann</given><given>Jo</given></name>",
    );
    check("| Call | weight | | @nullFlavor=UNK |", r#"<weight nullFlavor="UNK"/>"#);
    check("| Call | id[2] | | @root=2.999.1 |", r#"/><id root="2.999.1"/><code"#);
}

#[test]
fn rows_with_one_path_go_to_the_instances_in_turn_and_an_outer_table_has_the_last_word() {
    let rows = "| Person | name | Ann |\n| Person | name | Bob |\n| Person | birthTime | 1961 |\n| Call | vet/birthTime | 1990 |";
    check(
        rows,
        r#"<name>Ann</name><birthTime value="1961"/></owner><vet><name>Bob</name><birthTime value="1990"/>"#,
    );
}

#[test]
fn an_empty_row_removes_an_element_or_an_attribute() {
    check("| Call | weight | |", "</vet><note>");
    check("| Call | id/@extension | |", r#"<id root="2.999"/>"#);
}

#[test]
fn a_minimal_example_gets_only_the_optional_parts_that_are_meant_for_it() {
    let specs =
        with_rows("| Call | weight | 4 kg |\n| Call | note | Limps |\n| Call | note | Short | | minimal |");
    specs.generate();
    assert_has(&example(&specs, Detail::Minimal), "</vet><note>Short</note>");
    assert_has(&example(&specs, Detail::Full), "<note>Limps</note>");
}

#[test]
fn a_row_for_a_kind_takes_the_place_of_the_general_one() {
    let second = "== vets/models/Reply.md\n- Message: reply\n- Root: Reply\n| Path | Card. | Type |\n| vet | 1..1 | Person |";
    let specs = with_rows("| Person | name | Ann | | call |\n| Person | name | Bob |").with_files(second);
    specs.generate();
    let call = example(&specs, Detail::Minimal);
    assert!(call.contains("Ann") && !call.contains("Bob"), "{call}");
}

#[test]
fn without_rows_people_differ_and_were_born_long_ago() {
    let xml = example(&Specs::empty().with_files(PACK), Detail::Full);
    let names: Vec<_> =
        xml.split("<name>").skip(1).map(|name| name.split_once("</name>").unwrap().0).collect();
    assert!(names[0] != names[1] && names.iter().all(|name| !name.contains("Example")), "{xml}");
    assert_has(&xml, r#"<birthTime value="19700615"/>"#);
}

#[test]
fn a_row_that_names_nothing_is_never_shown_or_is_invalid_is_refused() {
    let unused = |table| format!("no example of `{table}` shows this row");
    for (rows, cause) in [
        ("| Cal | note | x |", "`Cal`"),
        ("| Ｃａｌｌ | note | x |", "help: add its table"),
        ("| Call | vet/nme | x |", "Person has no child `nme`"),
        ("| Call | vet/name | | givn=Ann |", "has no child `givn`"),
        ("| Call | id#own/@root | 2.999 |", "`id` has no slice `own` here"),
        ("| Call | id[0]/@root | 2.999 |", "cannot read `id[0]`"),
        ("| Call | vet/name | | Ann |", "cannot read `Ann`"),
        ("| Call | vet/name | Ann | given=Ann |", "the row has both `Value` and `Sets`"),
        ("| Call | | |", "the row says nothing"),
        ("| Call | note | x | | cal |", "this pack has no kind `cal`"),
        ("| Unsent | note | x |", &unused("Unsent")),
        ("| Call | code | 03 |", &unused("Call")),
        ("| Call | id[3]/@root | 2.999.1 |", &unused("Call")),
        ("| Call | note | one |\n| Call | note | two |", &unused("Call")),
        ("| Call | note | one |\n| Call | note/text() | two |", &unused("Call")),
        ("| Person | birthTime | tomorrow |", "the full example of `call` fails at /Call/owner/birthTime"),
        ("| Call | note | a\u{1}b |", "XML cannot carry the character U+0001"),
        ("| Call | code | |", "the full example of `call` fails at /Call"),
        ("| Call | code | | | minimal |", "the minimal example of `call` fails at /Call"),
    ] {
        let specs = with_rows(rows);
        let shown = specs.shown(&specs.generator().write().unwrap_err());
        assert_has(&shown, "vets/example-values.md:");
        assert_has(&shown, cause);
    }
}

/// The lines of the rows that are refused. The first row is on line 2.
fn refused_lines(specs: &Specs) -> Vec<usize> {
    specs.generator().write().unwrap_err().iter().filter_map(|fault| fault.line()).collect()
}

#[test]
fn an_error_in_an_example_is_laid_at_the_row_that_brings_it() {
    let rows = "\
| Call | note | Limps |
| Call | weight | heavy kg |
| Call | code | 02 |
| Person | birthTime | 1961 |
| Person | birthTime | tomorrow |
| Person | name | Ann |";
    assert_eq!(refused_lines(&with_rows(rows)), [3, 6]);
}

#[test]
fn a_row_that_spoils_only_a_later_example_is_refused() {
    let second = "\
== vets/models/Reply.md
- Message: reply
- Root: Reply
| Path | Card. | Type | Fixed |
| vet | 1..1 | Person | |
| vet/birthTime | 1..1 | | |
| vet/birthTime/@value | 1..1 | | 1990 |";
    assert_eq!(refused_lines(&with_rows("| Person | birthTime | 1961 |").with_files(second)), [2]);
}

#[test]
fn a_row_for_the_table_of_a_used_pack_is_blamed_too() {
    let more = "\
== more/pack.md
- Format: 1
- Family: v3
- Uses: vets
== more/models/Visit.md
- Message: visit
- Root: Visit
| Path | Card. | Type |
| vet | 1..1 | Person |
== more/example-values.md
| Table | Row | Value |
| Person | name | Ann |
| Person | birthTime | tomorrow |";
    assert_eq!(refused_lines(&Specs::empty().with_files(PACK).with_files(more)), [3]);
}

#[test]
fn a_rule_that_no_example_meets_is_not_the_fault_of_a_row() {
    let rules = "== vets/rules.md\n| Id | Model | Severity | Test | Message |\n| long | Call | error | length(id/@root) > 90 | too short |";
    let specs = with_rows("| Call | note | Limps |").with_files(rules);
    specs.generate();
    assert!(bluelight_codegen::kinds(&specs.path()).unwrap()[0].example(Detail::Full, Syntax::Xml).is_err());
}

#[test]
fn a_pack_without_a_kind_cannot_change_the_examples_of_another() {
    let more = "== more/pack.md\n- Format: 1\n- Family: v3\n- Uses: vets\n== more/example-values.md\n| Table | Row | Value |\n| Call | note | Mine |";
    Specs::empty().with_files(PACK).with_files(more).assert_refused(
        "more/example-values.md:2: `Call` is a table of `vets`, and this pack has no kind to show the row in \
         => move the row to a pack that has the table or a message",
    );
}

#[test]
fn the_diff_renames_a_slice_in_example_values() {
    let edition = |slice: &str| {
        let rows =
            format!("| Call | id#{slice}[1]/@extension | A7 |\n| Call | | | id#{slice}/@extension=A7 |");
        let row = format!(
            "| Path | Card. | Type | Binding | Where | Rule |\n| id | 1..* | II |\n| id#{slice} | 0..1 | | | @root = '2.999.1' | V:1 |"
        );
        with_rows(&rows).with_edit(
            "vets/models/Call.md",
            "| Path | Card. | Type | Binding |\n| id | 1..* | II | |",
            &row,
        )
    };
    let diff = Diff::between(edition("own").path(), edition("local").path()).unwrap();
    assert_eq!(diff.changes().iter().map(|change| change.kind).collect::<Vec<_>>(), ["slice renamed"]);
    assert_eq!(diff.notes(), [""; 0]);
}
