//! Tables as analysts keep them: in Markdown with markup, in workbooks, and under names that an export gave them.

use std::io::{Cursor, Write};
use std::time::{Duration, SystemTime};

use crate::specs::{Specs, assert_has, in_repository, write};

const SET: &str = "vets/value-sets/Urgency.csv";
const RULES: &str = "Id,Model,Path,Severity,Test,Message\nsays,Booking,,error,tame,must say";

fn booking(code: &str) -> String {
    format!(
        "<Booking xmlns='urn:hl7-org:v3' classCode='ENC'><code code='{code}' codeSystem='2.999.6'/></Booking>"
    )
}

/// The starter pack, with its value set in another file.
fn with_set(name: &str, content: impl AsRef<[u8]>) -> Specs {
    let specs = Specs::vets();
    std::fs::remove_file(specs.path().join(SET)).unwrap();
    write(&specs.path().join("vets/value-sets").join(name), content);
    specs
}

/// A cell that starts with `<` is the XML of one. Sheets are rows of cells with commas between them.
fn workbook(sheets: &[(&str, &str)], styles: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, text: &str| {
        zip.start_file(
            name,
            zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
        )
        .unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    };
    let (mut list, mut links) = (String::new(), String::new());
    for (index, (name, rows)) in sheets.iter().enumerate() {
        let cell = |cell: &str| {
            if cell.starts_with('<') {
                cell.to_owned()
            } else {
                format!("<c t='inlineStr'><is><t>{cell}</t></is></c>")
            }
        };
        let rows: String = rows
            .lines()
            .map(|row| format!("<row>{}</row>", row.split(',').map(cell).collect::<String>()))
            .collect();
        add(
            &format!("xl/worksheets/s{index}.xml"),
            &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
        list += &format!("<sheet name='{name}' sheetId='{index}' r:id='r{index}'/>");
        links += &format!(
            "<Relationship Id='r{index}' Type='{RELATIONS}/worksheet' Target='worksheets/s{index}.xml'/>"
        );
    }
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    add(
        "_rels/.rels",
        &format!(
            "<Relationships><Relationship Id='w' Type='{RELATIONS}/officeDocument' Target='xl/workbook.xml'/></Relationships>"
        ),
    );
    add("xl/workbook.xml", &format!("<workbook xmlns:r='{RELATIONS}'><sheets>{list}</sheets></workbook>"));
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{links}</Relationships>"));
    add("xl/styles.xml", &format!("<styleSheet>{styles}</styleSheet>"));
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_pack_of_three_rows_stands_alone() {
    let specs = Specs::vets();
    assert_has(&specs.generate()["src/vets/booking.rs"], "pub code: Coded<Urgency>,");
    assert_eq!((specs.errors(&booking("01")), specs.errors(&booking("03"))), (vec![], vec!["value-set"]));
    assert_has(
        &bluelight_codegen::new_pack(specs.path().join("vets")).unwrap_err().to_string(),
        "is not empty",
    );
}

#[test]
fn markdown_is_read_as_it_is_shown() {
    let table = "| Code | System |\n|---|---|\n| `01` | 2.999.6 |\n| **02** | 2.999.6 <!-- | x --> |\n\n<!--\n| 9 | 2.999.6 |\n\n-->\n```\n| 8 | 2.999.6 |\n```\n";
    let specs = with_set("Urgency.md", table).with_edit(
        "vets/models/Booking.md",
        "| tame | 0..1",
        "| `tame` | 0..\\*",
    );
    assert_eq!(["01", "02", "9", "8"].map(|code| specs.errors(&booking(code)).len()), [0, 0, 1, 1]);
    assert_has(&specs.generate()["src/vets/booking.rs"], "pub tame: Vec<");
}

#[test]
fn markup_that_hides_rows_is_refused() {
    with_set("Urgency.md", "| Code |\n| 01 |\n\n<!-- old\n| 02 |").assert_refused(
        "vets/value-sets/Urgency.md:4: a comment opens here and never closes => close it with `-->`",
    );
    with_set("Urgency.md", "| Code |\n| ~~01~~ 02 |").assert_refused(
        "vets/value-sets/Urgency.md:2: `~~01~~ 02` has text that is struck through \
         => remove that text, or strike through the whole row",
    );
}

#[test]
fn an_accent_leaves_its_letter_in_a_name() {
    for name in ["Ménière", "Me\u{301}nie\u{300}re"] {
        let files = with_set("Urgency.csv", format!("Code,System,Name\n01,2.999.6,{name}")).generate();
        assert_has(&files["src/vets/value_sets/urgency.rs"], "Meniere");
    }
}

#[test]
fn a_file_that_is_not_read_is_refused_by_name() {
    for name in ["rules - Sheet1.csv", "rules (1).csv", "rules.md.txt", "rules.pdf"] {
        let specs = Specs::vets().with_files(&format!("== vets/{name}\n{RULES}"));
        specs.assert_refused(&format!("vets/{name}: is no part of a pack => did you mean `rules`?"));
    }
    for name in [
        "value-sets/Urgency (1).csv",
        "value-sets/Urgency - Copy.csv",
        "models/old/Booking.md",
        "models/Booking.docx",
        "plan.txt",
    ] {
        let faults =
            Specs::vets().with_files(&format!("== vets/{name}\nCode\n1")).generator().write().unwrap_err();
        assert_has(&faults.to_string(), name.trim_end_matches("/Booking.md"));
    }
    let with_notes = Specs::vets().with_files(
        "== vets/README.md\nOurs.\n== vets/models/README.md\nOurs.\n== vets/docs/plan.txt\nLater.",
    );
    assert_eq!(with_notes.generate(), Specs::vets().generate());
}

#[test]
fn an_empty_model_is_refused() {
    Specs::vets()
        .with_files("== vets/models/Pet.md\n")
        .assert_refused("vets/models/Pet.md: the model is empty => give it rows, or remove it");
}

#[test]
fn a_workbook_is_a_table_and_so_is_each_of_its_sheets() {
    let rows = Specs::vets().read(SET);
    assert_eq!(
        with_set("Urgency.xlsx", workbook(&[("Sheet1", &rows)], "")).generate(),
        Specs::vets().generate()
    );
    let specs = with_set(
        "All.xlsx",
        workbook(
            &[("Urgency", "Code,System\n<c><v>7</v></c>,2.999.6"), ("Spare", "Code\n1"), ("Blank", "")],
            "",
        ),
    );
    write(&specs.path().join("vets/ours.xlsx"), workbook(&[("Rules", RULES)], ""));
    assert_eq!(specs.errors(&booking("7")), ["says"]);
}

#[test]
fn what_a_spreadsheet_made_of_a_code_is_refused() {
    let date = "<cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs>";
    for (cell, styles, cause) in [
        ("<c><v>8.2880100000010112E+16</v></c>", "", "too long to keep its digits"),
        ("<c s='0'><v>1.25</v></c>", "<cellXfs><xf numFmtId='1'/></cellXfs>", "without all its digits"),
        ("<c s='1'><v>46000</v></c>", date, "turned into a date"),
        ("<c t='e'><v>#REF!</v></c>", "", "holds the error"),
        ("<c><f>1+1</f></c>", "", "was never worked out"),
    ] {
        let specs = with_set(
            "Urgency.xlsx",
            workbook(&[("Sheet1", &format!("Code,System\n{cell},2.999.6"))], styles),
        );
        let said = specs.shown(&specs.generator().write().unwrap_err());
        assert!(said.starts_with("vets/value-sets/Urgency.xlsx:2: ") && said.contains(cause), "{said}");
    }
}

#[test]
fn a_stray_cell_is_refused_before_it_takes_all_memory() {
    let rows = "Code,System\n01,2.999.6,<c r='XFD1048576'><v>1</v></c>";
    with_set("Urgency.xlsx", workbook(&[("Sheet1", rows)], "")).assert_refused(
        "vets/value-sets/Urgency.xlsx:1048576: the cell `1` stands under no column \
         => quote a CSV cell that holds a separator, and write `\\|` for a bar in Markdown",
    );
}

#[test]
fn a_damaged_part_of_a_workbook_comes_with_what_to_do() {
    with_set("Urgency.xlsx", workbook(&[("Sheet1", "Code\n<c>")], "")).assert_refused(
        "vets/value-sets/Urgency.xlsx/xl/worksheets/s0.xml:1: is not well-formed XML: \
         expected 'c' tag, not 'row' at 1:83 => save it again as .xlsx or CSV",
    );
}

#[test]
fn a_workbook_that_is_newer_than_its_text_copy_must_say_the_same() {
    let specs = Specs::vets();
    let save = |rows: &str| {
        let file = specs.path().join("vets/value-sets/Urgency.xlsx");
        write(&file, workbook(&[("Sheet1", rows)], ""));
        std::fs::File::options()
            .write(true)
            .open(file)
            .unwrap()
            .set_modified(SystemTime::now() + Duration::from_secs(60))
            .unwrap();
    };
    save(&specs.read(SET));
    specs.generate();
    save("Code\n03");
    specs.assert_refused("vets/value-sets/Urgency.xlsx: the workbook is newer than its text copy `Urgency.csv`, and differs => keep only one of them, or save the copy again");
}

/// The same workbook as LibreOffice saved it in each format.
fn in_each_format(name: &str) -> [(Specs, &'static str); 3] {
    ["xlsx", "xls", "ods"].map(|format| {
        let file = in_repository(&format!("codegen/tests/fixtures/workbooks/{name}.{format}"));
        (with_set(&format!("Urgency.{format}"), std::fs::read(file).unwrap()), format)
    })
}

/// It has a sheet of notes, a hidden list, a merged title and system, two struck rows, formats and a formula.
#[test]
fn a_workbook_is_read_as_it_looks() {
    let plain = "Code,System,Display,Name\n01,2.999.6,Now,Now\n250.10,2.999.6,Sjögren's,Sweet\n\
                 -1,2.999.6,Below,Below\n828801000000101,2.999.7,Long,Long";
    let expected =
        with_set("Urgency.csv", plain).with_files("== vets/value-sets/Lists.csv\nCode\nspare").generate();
    for (specs, format) in in_each_format("kept") {
        assert_eq!(specs.generate(), expected, "{format}");
    }
}

#[test]
fn a_cell_whose_look_leaves_a_doubt_is_refused() {
    let causes = [
        "is shown as `250.1`",
        "separators of thousands",
        "too long to keep its digits",
        "turned into a date",
        "error",
        "`01 02` has text that is struck through",
        "`Soon` has text that is struck through",
        "`Adults` is merged across to the column `Display`",
    ];
    for (specs, format) in in_each_format("spoilt") {
        let faults = specs.generator().write().unwrap_err();
        assert_eq!(faults.iter().count(), causes.len(), "{format}: {faults}");
        for ((fault, cause), line) in faults.iter().zip(causes).zip(2..) {
            assert!(fault.line() == Some(line) && fault.cause().contains(cause), "{format}: {fault}");
        }
    }
}

#[test]
fn a_damaged_workbook_is_read_or_refused_without_a_panic() {
    let whole = std::fs::read(in_repository("codegen/tests/fixtures/workbooks/kept.xls")).unwrap();
    let refused = (0..whole.len()).step_by(61).filter(|at| {
        let mut bytes = whole.clone();
        bytes[*at] ^= 0xFF;
        bluelight_codegen::kinds(&with_set("Urgency.xls", bytes).path()).is_err()
    });
    assert!(refused.count() > 0);
}

#[test]
fn a_markdown_row_needs_no_first_bar_and_is_not_live_if_struck_through() {
    let rows = "-1 | 2.999.6 | Note: low\n#2 | 2.999.6 | Two\n- | 2.999.6 | Dash\n~~03~~ | 2.999.6 | ~~Old~~\n\
                ~~04 | 2.999.6 | Older~~\n<del>05</del> | 2.999.6 | Oldest\n\n- a note | with a bar\n- ~~Status: nonsense~~";
    for header in ["| Code | System | Name |\n|-|-|-|", "Code | System | Name\n--- | --- | ---"] {
        let specs = with_set("Urgency.md", format!("{header}\n{rows}"));
        let codes = ["-1", "#2", "-", "03", "04", "05", "~~04"];
        assert_eq!(codes.map(|code| specs.errors(&booking(code)).len()), [0, 0, 0, 1, 1, 1, 1]);
    }
}

#[test]
fn a_snomed_id_that_became_a_number_is_refused_wherever_it_stands() {
    let (system, cause) = ("2.16.840.1.113883.6.96", "SNOMED CT id");
    let fixed = format!(
        "| code/@code | | | | | 999000011000000000 |\n| code/@codeSystem | | | | | {system} |\n| tame"
    );
    for specs in [
        with_set("Urgency.csv", format!("Code,System\n22298006.0,{system}")),
        Specs::vets().with_edit("vets/models/Booking.md", "CNE Urgency", "CNE {22298006.0}"),
        Specs::vets().with_edit("vets/models/Booking.md", "CNE Urgency", "").with_edit(
            "vets/models/Booking.md",
            "| tame",
            &fixed,
        ),
        Specs::vets().with_files("== vets/lookups/Map.csv\nOurs,Theirs\na,\"22,298,006\""),
    ] {
        assert_has(&specs.generator().write().unwrap_err().to_string(), cause);
    }
}
