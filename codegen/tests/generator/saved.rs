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
fn in_any_encoding() {
    check(&TABLES, |text| format!("\u{feff}{text}"));
    check(&TABLES, |text| encoding_rs::WINDOWS_1252.encode(text).0.into_owned());
    for mark in ["", "\u{feff}"] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            check(&TABLES, |text| format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>());
        }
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
    check(&TABLES, |text| text.replace('|', "  |\u{a0}").replace(",\"", ",  \"").replace(",2", " , 2"));
    check(&TABLES, |text| text.replace(' ', "\u{a0}").replace('\'', "’"));
    check(&TABLES[1..2], |text| text.replacen('"', "“", 1).replacen('"', "”", 1));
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

#[test]
fn another_code_page_is_refused() {
    let specs = Specs::pets();
    write(&specs.path().join(TABLES[1]), encoding_rs::WINDOWS_1251.encode("Code,Display\nC,Кошка").0);
    specs.assert_refused(
        "pets/value-sets/Species.csv:2: this is neither UTF-8 nor windows-1252 text => save it as UTF-8",
    );
}
