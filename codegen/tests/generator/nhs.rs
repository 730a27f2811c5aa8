//! The importers of NHS specifications, on a made-up DMS and a view pasted from it.

use std::fs;

use bluelight_codegen::{Diff, Faults, Form, Import, Imported};

use crate::specs::{Specs, assert_has, in_repository, read_all, write};

const VIEW: &str = "../dms/Views/VETS_HD000001XX01-NoEdit.html";
const PAGE: &str = "../dms/Vocabulary/Urgency.html";
const PASTED: &str = "Vet Booking Tabular View
Booking
A visit that is asked for.
Used by: nothing
[1..1] [M] classCode (CS) { Fixed=“ENC” }\tWhat it is.
[1..1] [M] code (CV {CWE:Urgency})\tHow soon.
[0..1] subject
[1..1] pet (Pet)
Pet
Used by: Booking
[1..2] [R] id (SET<II>)
";

/// A folder of packs with a copy of the DMS beside it.
fn with_dms() -> Specs {
    let specs = Specs::empty();
    fs::create_dir(specs.path()).unwrap();
    for (path, text) in read_all(&in_repository("codegen/tests/fixtures/dms")) {
        write(&specs.root().join("dms").join(path), text);
    }
    specs
}

fn import(specs: &Specs) -> Result<Imported, Faults> {
    Import::new(Form::NhsDms, specs.root().join("dms"), specs.path().join("vets")).run()
}

fn paste(specs: &Specs, text: &str) -> Result<Imported, Faults> {
    write(&specs.root().join("view.txt"), text);
    Import::new(Form::TabularText, specs.root().join("view.txt"), specs.path().join("pasted")).run()
}

#[test]
fn a_view_and_its_schema_make_one_table() {
    let specs = with_dms();
    assert_eq!(
        import(&specs).unwrap().notes,
        ["Booking subject/pet/id: the view says 1..* but the schema 1..2"]
    );
    assert_has(
        &specs.read("vets/models/Booking.md"),
        "
| @classCode | 1..1 | M | cs | | ENC |
| code | 1..1 | M | CV | CNE Urgency | |
| code/@code | 1..1 | | | | |
| code/@codeSystem | 1..1 | | | | |
| subject | 0..1 | | class Subject | | |
| subject/pet | 1..1 | | class Pet | | |
| subject/pet/id | 1..2 | R | II | | |
| subject/pet/id/@root | 1..1 | | | | |
",
    );
    assert_has(&specs.generate()["src/vets/booking.rs"], "pub pet: Option<Pet>,");
}

#[test]
fn a_new_import_keeps_variants_and_withdrawn_codes() {
    let specs = with_dms();
    import(&specs).unwrap();
    let specs = specs
        .with_edit(PAGE, "<td>M</td><td>Morning", "<td>E</td><td>Morning")
        .with_edit(PAGE, "Now", "At once");
    import(&specs).unwrap();
    assert_has(
        &specs.read("vets/value-sets/Urgency.csv"),
        "
E,2.999.6,Morning,Morning,
m,2.999.6,Morning,MorningCodeMLower,
01,2.999.6,At once,Now,
M,2.999.6,Morning,MorningCodeMUpper,withdrawn
",
    );
}

#[test]
fn a_code_that_leaves_one_of_two_systems_is_withdrawn_there() {
    let (specs, set) = (with_dms(), "vets/value-sets/Urgency.csv");
    import(&specs).unwrap();
    let specs = specs.with_edit(set, "\n01,", "\n01,2.999.5,Other,Other\n01,");
    import(&specs).unwrap();
    assert_has(&specs.read(set), "01,2.999.6,Now,Now,\n01,2.999.5,Other,Other,withdrawn\n");
}

#[test]
fn a_row_that_cannot_be_read_is_named_by_its_line() {
    let specs = with_dms().with_edit(VIEW, "[0..1] subject", "[0..1 subject");
    assert_has(
        &import(&specs).unwrap().notes.join("\n"),
        "NoEdit.html:7: cannot read the row `[0..1 subject`",
    );
    assert_has(&specs.read("vets/models/Booking.md"), "| subject | 0..1 |");
}

#[test]
fn a_page_is_read_in_the_encoding_that_it_declares() {
    for (meta, encoding, term) in [
        (
            "<META http-equiv=Content-Type content='text/html; charset=windows-1252'>",
            encoding_rs::WINDOWS_1252,
            "Zoë",
        ),
        ("<meta charset = \"windows-1251\"/>", encoding_rs::WINDOWS_1251, "Кошка"),
        ("<p>meta charset=windows-1252</p>", encoding_rs::UTF_8, "Zoë"),
    ] {
        let specs =
            with_dms().with_edit(PAGE, "Now", term).with_edit(PAGE, "<body>", &format!("{meta}<body>"));
        write(&specs.path().join(PAGE), encoding.encode(&specs.read(PAGE)).0);
        import(&specs).unwrap();
        assert_has(&specs.read("vets/value-sets/Urgency.csv"), &format!("01,2.999.6,{term},"));
    }
}

#[test]
fn a_failed_import_changes_nothing() {
    let specs = with_dms();
    import(&specs).unwrap();
    let before = read_all(&specs.path());
    let specs = specs.with_edit("../dms/Schemas/values.xsd", "<xs:schema", "<xs:schema <");
    assert_has(&import(&specs).unwrap_err().to_string(), "is not well-formed XML");
    assert_eq!(read_all(&specs.path()), before);
}

#[test]
fn a_term_stays_text_in_a_spreadsheet_and_reads_back() {
    let specs = with_dms().with_edit(PAGE, "Now", "=1+1");
    import(&specs).unwrap();
    assert_has(&specs.read("vets/value-sets/Urgency.csv"), "01,2.999.6,'=1+1,");
    assert_has(&specs.generate()["src/vets/value_sets/urgency.rs"], "\"=1+1\"");
}

#[test]
fn a_table_written_by_hand_is_not_replaced() {
    let specs = with_dms()
        .with_files("== vets/pack.md\n- Format: 1\n- Family: v3\n== vets/models/Booking.md\n- Title: Mine");
    assert_has(
        &import(&specs).unwrap_err().to_string(),
        "Booking.md: was not imported, so it will not be replaced",
    );
    assert_eq!(specs.read("vets/models/Booking.md"), "- Title: Mine\n");
}

#[test]
fn a_pasted_view_generates_beside_a_dms_and_compares_with_it() {
    let specs = with_dms();
    import(&specs).unwrap();
    paste(&specs, PASTED).unwrap();
    let diff = Diff::between(specs.path().join("vets"), specs.path().join("pasted")).unwrap();
    let changes: Vec<_> = diff.changes().iter().map(|change| (&*change.row, change.kind)).collect();
    assert_eq!(changes, [("code", "binding loosened")]);
    let specs = specs.with_edit("pasted/models/Booking.md", "Message: booking", "Message: pasted-booking");
    assert_has(&specs.generate()["src/pasted/booking.rs"], "pub code: Coded<Urgency>,");
}

#[test]
fn text_that_is_no_view_is_refused() {
    assert_has(&paste(&with_dms(), "Dear all,\n").unwrap_err().to_string(), "this is no tabular view");
}
