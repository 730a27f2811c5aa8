//! Vocabulary pages, and the schemas' own enumerations of the same codes.

use std::path::Path;

use super::html::{cells, named, rows, text_of, with_page};
use crate::fault::Faults;
use crate::spec::{CodeRow, CoverageRow, Pack, ValueSetTable};

pub(super) fn read(file: &Path, name: &str) -> Result<ValueSetTable, Faults> {
    with_page(file, |page| {
        let texts = |row| cells(row).into_iter().map(text_of).collect::<Vec<_>>();
        let tables: Vec<Vec<_>> =
            named(page, "table").map(|table| rows(table).map(texts).collect()).collect();
        let label = |row: &&Vec<String>| {
            row.first().is_some_and(|label| label.replace(' ', "").starts_with("CodeSystem"))
        };
        let system = tables.iter().flatten().find(label).and_then(|row| row.get(1)).cloned();
        let system = system
            .filter(|oid| oid.contains('.') && oid.chars().all(|c| c == '.' || c.is_ascii_digit()))
            .unwrap_or_default();
        let is_values = |table: &&Vec<Vec<String>>| {
            table.first().and_then(|header| header.first()).is_some_and(|first| first == "Code")
        };
        let mut set = ValueSetTable::new(name);
        for row in tables.iter().filter(is_values).flat_map(|table| &table[1..]) {
            if let [code, others @ ..] = &row[..]
                && !code.is_empty()
                && set.row(code).is_none()
            {
                let display = others.first().cloned().unwrap_or_default();
                set.rows.push(CodeRow {
                    code: code.clone(),
                    system: system.clone(),
                    display,
                    ..CodeRow::default()
                });
            }
        }
        Ok(if set.rows.is_empty() { open(name, system) } else { set })
    })
}

/// A set whose members are not listed, such as a subset of SNOMED CT.
pub(super) fn open(name: &str, system: String) -> ValueSetTable {
    ValueSetTable {
        rows: vec![CodeRow { code: "*".to_owned(), system, ..CodeRow::default() }],
        ..ValueSetTable::new(name)
    }
}

/// Replaces the value sets made from a schema's enumerations, which have no systems or display terms.
///
/// One that repeats a vocabulary page is bound to that, so that each code stands in one place. The rest
/// become lists in place.
pub(super) fn replace_enumerations(pack: &mut Pack, vocabularies: Vec<ValueSetTable>) {
    let codes = |set: &ValueSetTable| {
        set.rows.iter().map(|row| row.code.clone()).collect::<std::collections::BTreeSet<_>>()
    };
    for enumeration in std::mem::replace(&mut pack.value_sets, vocabularies) {
        let page = pack.value_set(enumeration.name.strip_suffix("_code").unwrap_or(&enumeration.name));
        let listed: Vec<_> = codes(&enumeration).into_iter().collect();
        let mut binding = format!("CNE {{{}}}", listed.join(", "));
        match page.filter(|page| page.row("*").is_none()) {
            Some(page) if codes(page) == codes(&enumeration) => binding = format!("CNE {}", page.name),
            Some(page) => {
                let differing: Vec<_> =
                    codes(page).symmetric_difference(&codes(&enumeration)).cloned().collect();
                pack.coverage.rows.push(CoverageRow {
                    source: format!("{}.html", page.name),
                    table: page.name.clone(),
                    status: "disagreement".to_owned(),
                    reason: format!(
                        "only one of the page and the schema's enumeration has {}",
                        differing.join(", ")
                    ),
                    ..CoverageRow::default()
                });
            }
            None => {}
        }
        let old = format!("CNE {}", enumeration.name);
        for simple in pack.simple_types.rows.iter_mut().filter(|simple| simple.binding == old) {
            if listed.iter().any(|code| code.contains(',')) {
                simple.binding.clear();
                simple.pattern = listed.iter().map(|code| regex::escape(code)).collect::<Vec<_>>().join("|");
            } else {
                simple.binding.clone_from(&binding);
            }
        }
    }
}
