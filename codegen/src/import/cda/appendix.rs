//! A guide's mapping tables as look-ups.
//!
//! A column of instructions does not carry over. The codes in it become columns of their own.

use super::guide::{Appendix, letters, table_name};
use super::pattern;
use crate::fault::Place;
use crate::spec::Sheet;

/// The facts in an instruction, each under the name of its column.
fn facts(instruction: &str) -> [(&'static str, String); 9] {
    let instruction = instruction.replace("\"\"", "\"");
    let find = |text: &str, pattern: &regex::Regex| {
        pattern.captures(text).map_or(String::new(), |found| found[1].to_owned())
    };
    let (device, site) = instruction.split_once("approachSiteCode").unwrap_or((&instruction, ""));
    let device = device.find("evice").map_or("", |at| &device[at..]);
    let code = pattern!(r#"(?:@ ?value ?= ?"|\| = )([0-9A-Za-z.-]+)"#);
    let system = pattern!(r#"codeSystem ?= ?"([0-9.]+)"#);
    let translation = instruction.find("<translation").map_or("", |at| &instruction[at..]);
    [
        (
            "Null flavor",
            find(&instruction, pattern!(r#"(?:[Nn]ullFlavor ?= ?"?|null[: ] ?\(?|units = )([A-Z]{2,4})\b"#)),
        ),
        ("Administration unit", find(&instruction, pattern!(r"administrationUnitCode ?= ?(\w+)"))),
        ("Device code", find(device, code)),
        ("Device system", find(device, system)),
        ("Device text", find(device, pattern!(r#"(?:originalText|displayName) ?= ?"([^"]+)"#))),
        ("Site code", find(site, code)),
        ("Site system", find(site, system)),
        ("Site text", find(site, pattern!(r#"displayName ?= ?"([^"]+)"#))),
        ("Translation system", find(translation, system)),
    ]
}

pub(super) fn lookup(appendix: &Appendix) -> Option<(String, Sheet)> {
    let (header, rows) = appendix.rows.split_first()?;
    let is_header =
        |row: &[String]| row.last().map(|cell| letters(cell)) == header.last().map(|cell| letters(cell));
    let is_entry =
        |row: &&Vec<String>| row.iter().filter(|cell| !cell.is_empty()).count() > 1 && !is_header(row);
    let rows: Vec<_> = rows.iter().filter(is_entry).collect();
    // Where a page break dropped a column, the first and the last cells still stand under theirs.
    let cell = |row: &[String], column: usize| match header.len().checked_sub(row.len()) {
        Some(dropped) if column > 0 => {
            column.checked_sub(dropped).filter(|at| *at > 0).map(|at| row[at].clone())
        }
        _ => row.get(column).cloned(),
    };
    let mut columns: Vec<(String, Vec<String>)> = Vec::new();
    for (index, name) in header.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        let cells: Vec<_> = rows.iter().map(|row| cell(row, index).unwrap_or_default()).collect();
        if cells.iter().filter(|cell| cell.contains('=')).count() < 2 {
            columns.push((name.clone(), cells));
            continue;
        }
        let found: Vec<_> = cells.iter().map(|cell| facts(cell)).collect();
        for (fact, (name, _)) in facts("").iter().enumerate() {
            let cells: Vec<_> = found.iter().map(|facts| facts[fact].1.clone()).collect();
            columns.extend(cells.iter().any(|cell| !cell.is_empty()).then(|| ((*name).to_owned(), cells)));
        }
    }
    let row =
        |index: usize| (Place::default(), columns.iter().map(|(_, cells)| cells[index].clone()).collect());
    let sheet = Sheet {
        columns: columns.iter().map(|(name, _)| name.clone()).collect(),
        rows: (0..rows.len()).map(row).collect(),
        ..Sheet::default()
    };
    (columns.len() > 1 && !rows.is_empty()).then(|| (table_name(&appendix.title), sheet))
}
