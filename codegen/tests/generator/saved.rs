//! Tables as people save them give the same crate as clean ones.

use crate::specs::{Specs, write};

const TABLES: [&str; 5] = [
    "pets/models/Visit.md",
    "pets/value-sets/Species.csv",
    "pets/rules.md",
    "pets/errata.md",
    "pets/lookups/Sounds.csv",
];

#[track_caller]
fn check<T: AsRef<[u8]>>(tables: &[&str], save: impl Fn(&str) -> T) {
    let (clean, saved) = (Specs::pets().generate(), Specs::pets());
    for table in tables {
        write(&saved.path().join(table), save(&saved.read(table)));
    }
    assert_eq!(saved.generate(), clean);
}

/// A Markdown table as a spreadsheet would export it, with its properties in two columns.
fn separated(markdown: &str, separator: &str) -> String {
    let line = |line: &str| match line.strip_prefix("- ") {
        Some(property) => property.replacen(": ", separator, 1),
        None => line.trim_matches('|').replace('|', separator),
    };
    markdown.lines().filter(|line| !line.contains("---")).map(line).collect::<Vec<_>>().join("\n")
}

#[test]
fn with_a_byte_order_mark() {
    check(&TABLES, |text| format!("\u{feff}{text}"));
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        check(&TABLES, |text| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>());
    }
}

#[test]
fn with_any_line_ends_and_blank_rows() {
    for end in ["\r\n", "\r", "\n\n", " \n"] {
        check(&TABLES, |text| text.replace('\n', end));
    }
    check(&TABLES[1..2], |text| text.replace('\n', "\n,,,,\n"));
}

#[test]
fn with_any_separator() {
    for separator in [",", ";", "\t"] {
        check(&[TABLES[0], TABLES[2], TABLES[3]], |text| separated(text, separator));
        check(&TABLES[1..2], |text| {
            text.replace(',', separator).replace(&format!("Cat{separator} "), "Cat, ")
        });
    }
}

#[test]
fn with_padding_and_a_word_processors_characters() {
    check(&TABLES, |text| text.replace('|', "  |\u{a0}").replace("\",", "\" ,").replace(",2", " , 2"));
    check(&TABLES, |text| text.replace(' ', "\u{a0}").replace('\'', "’"));
}

#[test]
fn with_a_title_and_other_headers() {
    check(&TABLES, |text| format!("Draft for the vets\n\n{text}"));
    check(&TABLES[..2], |text| {
        text.replace("Card.", "CARDINALITY").replace("Path", "path").replace("Code,", "CODE,")
    });
    check(
        &["pets/value-sets/Reason.csv"],
        |_| "id,2.999.1\nName,Comment,Display,Code,System\nInjury,new,Injury,02,2.999.1\nCheckUp,,Check-up,01,2.999.1",
    );
}

#[test]
fn a_property_under_a_markdown_table_counts() {
    check(&TABLES[..1], |text| text.replace("- Message: visit\n", "") + "\n- Message: visit\n");
}

#[test]
fn inside_a_code_fence() {
    check(&TABLES, |text| format!("```csv\n{text}```\n"));
}

const URGENCY: &str = "vets/value-sets/Urgency.csv";
const ACCENTED: &str = "Code,System,Display\n01,2.999.6,Now\n02,2.999.6,JOSÉ’S Sjögren\n";

fn with_urgency(bytes: impl AsRef<[u8]>) -> Specs {
    let specs = Specs::vets();
    write(&specs.path().join(URGENCY), bytes);
    specs
}

#[test]
fn bytes_that_are_not_utf_8_are_refused_at_their_line() {
    let after_a_replacement = [ACCENTED.replace("Now", "\u{FFFD}").as_bytes(), b"03,2.999.6,\xE9"].concat();
    for (bytes, line) in [
        (encoding_rs::WINDOWS_1252.encode(ACCENTED).0.into_owned(), 3),
        (encoding_rs::WINDOWS_1251.encode("Code,Display\rC,Кошка").0.into_owned(), 2),
        (ACCENTED.encode_utf16().flat_map(u16::to_le_bytes).collect(), 1),
        (after_a_replacement, 4),
    ] {
        with_urgency(bytes).assert_refused(&format!(
            "{URGENCY}:{line}: the bytes here are not UTF-8 text \
             => save it as UTF-8, which a spreadsheet calls \"CSV UTF-8\""
        ));
    }
}

/// `sh` and `iconv` are part of POSIX.
#[cfg(unix)]
#[test]
fn the_changelog_s_command_converts_a_windows_1252_table() {
    let changelog = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../CHANGELOG.md")).unwrap();
    let step = changelog.split('`').find(|code| code.starts_with("iconv ")).unwrap();
    let specs = with_urgency(encoding_rs::WINDOWS_1252.encode(ACCENTED).0);
    assert!(specs.generator().write().is_err());
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &step.replace("TABLE", URGENCY)]).current_dir(specs.path());
    assert!(shell.status().unwrap().success());
    assert_eq!(specs.read(URGENCY), ACCENTED);
    assert_eq!(specs.generate(), with_urgency(ACCENTED).generate());
}

#[test]
fn a_quote_that_csv_would_misread_is_refused() {
    for (cell, cause) in [
        (" \"Now, please\"", "a space stands before the quote that opens a cell"),
        (" \"Now\"", "a space stands before the quote that opens a cell"),
        ("“Now, please”", "a curly quote cannot open a cell"),
        ("\"Now\" please", "a quote opens a cell here and does not close at its end"),
        ("\"Now\n02,2.999.6,\"Soon\"", "a quote opens a cell here and does not close at its end"),
        ("\"Now\n02,2.999.6,Soon", "a quote opens a cell here and never closes it"),
    ] {
        with_urgency(format!("Code,System,Display,Name\n01,2.999.6,{cell}\n")).assert_refused(&format!(
            "{URGENCY}:2: {cause} => put straight quotes around the whole cell, and double any quote inside it"
        ));
    }
    let plain = with_urgency("Code,System,Display\n01,2.999.6,\"\"\"Now\"\" or 5\"\"\"\n").generate();
    assert_eq!(with_urgency("Code,System,Display\n01,2.999.6,“Now” or 5\"\n").generate(), plain);
}
