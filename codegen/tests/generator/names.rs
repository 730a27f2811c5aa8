//! Which rows of a names table give a name, and which take a label.

use crate::specs::{Specs, assert_has};

const NOTES: &str = "\
== notes/pack.md
- Format: 1
- Family: cda
- Uses: cda
== notes/models/Letter.md
- Constrains: ClinicalDocument
- Id: 2.999.1
- Message: letter
- Root: ClinicalDocument
| Path | Card. |
| title | 1..1 |
== notes/models/Findings.md
- Constrains: Section
- Id: 2.999.2
| Path | Card. |
| title | 1..1 |
== notes/models/Limp.md
- Constrains: Observation
- Id: 2.999.3
| Path | Card. |
| @moodCode | 1..1 |
| @negationInd | 0..1 |
| id | 0..1 |
| code | 1..1 |
| effectiveTime | 0..1 |
| effectiveTime/low | 0..1 |
== notes/value-sets/Leg.csv
Code,System
L,2.999.4
== notes/lookups/Gaits.csv
Gait,Beats
walk,4";

fn with_names(specs: Specs, pack: &str, rows: &str) -> Specs {
    specs.with_files(&format!("== {pack}/names.md\n| Table | Row | Name | Type | Label |\n{rows}"))
}

#[test]
fn a_statement_its_children_and_its_negation_take_labels() {
    let rows = "| Limp | | | | Lameness |\n| Limp | effectiveTime | | | Onset |\n| Limp | @negationInd | | | SOUND |";
    let files = with_names(Specs::empty().with_files(NOTES), "notes", rows).generate();
    for label in [r#"("", "Lameness")"#, r#"("effectiveTime", "Onset")"#, r#"("negationInd", "SOUND")"#] {
        assert_has(&files["src/notes/limp.rs"], label);
    }
}

#[test]
fn a_label_that_no_narrative_would_show_is_refused() {
    let check = |specs: Specs, pack: &str, table: &str, row: &str, why: &str| {
        with_names(specs, pack, &format!("| {table} | {row} | | | X |")).assert_refused(&format!(
            "{pack}/names.md:2: no narrative would show the label `X`: {why} => clear `Label`"
        ));
    };
    let notes = || Specs::empty().with_files(NOTES);
    let no_statement = |table| format!("`{table}` is no template of a CDA clinical statement");
    for (table, row) in
        [("Letter", ""), ("Findings", "title"), ("Leg", "L"), ("value-sets/Leg", ""), ("Gaits", "")]
    {
        check(notes(), "notes", table, row, &no_statement(table));
    }
    check(Specs::pets(), "pets", "BiteNote", "", &no_statement("BiteNote"));
    for row in ["effectiveTime/low", "@moodCode"] {
        check(
            notes(),
            "notes",
            "Limp",
            row,
            &format!("`{row}` is neither a child of `Limp` nor its `@negationInd`"),
        );
    }
    check(notes(), "notes", "Limp", "code", "`code` stands under the label of `Limp` itself");
    check(notes(), "notes", "Limp", "id", "`id` is left out");
}

#[test]
fn a_label_with_a_terminals_colour_codes_is_refused() {
    with_names(Specs::empty().with_files(NOTES), "notes", "| Limp | | | | \u{1b}[32mLame |").assert_refused(
        "notes/names.md:2: the label has the control character U+001B => remove that character",
    );
}

#[test]
fn a_row_without_a_name_renames_nothing() {
    let generate = |rows| with_names(Specs::pets(), "pets", rows).generate();
    let named = "| Visit | note | remarks |";
    let unnamed = format!("{named}\n| Sounds | | |\n| Species | | |\n| Reason | 02 | |\n| Note | | |");
    assert_eq!(generate(&*unnamed), generate(named));
}
