//! Vocabulary pages, and the schemas' own enumerations of the same codes.

use std::path::Path;

use super::page::{self, Data};
use crate::import::{left_out, pattern};
use crate::spec::{CodeRow, CoverageRow, Pack, ValueSetTable};

/// A list in place cannot hold commas, so such codes become a pattern. Beyond this many bytes they stay a value set.
const LONGEST_PATTERN: usize = 4000;

/// Without a page that can be read, any code is allowed.
pub(super) fn read(file: Option<&Path>, name: &str, pack: &mut Pack) -> ValueSetTable {
    match file.map(page::read) {
        Some(Ok(page)) => listed(&page, name),
        Some(Err(fault)) => {
            pack.coverage.rows.push(left_out(name, &fault));
            open(name, String::new())
        }
        None => open(name, String::new()),
    }
}

fn listed(page: &Data, name: &str) -> ValueSetTable {
    // The system follows its label, which is a cell or a heading.
    let text = page.text();
    // Of several systems the page does not say which code is in which.
    let system =
        pattern!(r"Code ?System(?: ?I[Dd])? ?:? ?([0-2](?:\.[0-9]+)+)(?: [^|0-9]|$)").captures(&text);
    let system = system.map_or(String::new(), |found| found[1].to_owned());
    let mut set = ValueSetTable::new(name);
    for grid in page.named("table").map(|table| table.grid()) {
        let Some(column) =
            grid.first().and_then(|header| header.iter().take(2).position(|cell| cell == "Code"))
        else {
            continue;
        };
        for row in &grid[1..] {
            match row.get(column..).unwrap_or_default() {
                // This stands for a concept and those under it, which are not listed.
                [code, ..] if code.contains('%') => return open(name, system),
                [code, others @ ..] if !code.is_empty() && set.row(code).is_none() => {
                    let display = others.first().cloned().unwrap_or_default();
                    set.rows.push(CodeRow {
                        code: code.clone(),
                        system: system.clone(),
                        display,
                        ..CodeRow::default()
                    });
                }
                _ => {}
            }
        }
    }
    if set.rows.is_empty() { open(name, system) } else { set }
}

/// A set whose members are not listed, such as a subset of SNOMED CT.
fn open(name: &str, system: String) -> ValueSetTable {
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
        let listed: Vec<_> = codes(&enumeration).into_iter().collect();
        let (old, has_commas) =
            (format!("CNE {}", enumeration.name), listed.iter().any(|code| code.contains(',')));
        if has_commas
            && listed.concat().len() > LONGEST_PATTERN
            && pack.value_set(&enumeration.name).is_none()
        {
            pack.value_sets.push(enumeration);
            continue;
        }
        let page = pack.value_set(enumeration.name.strip_suffix("_code").unwrap_or(&enumeration.name));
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
        for simple in pack.simple_types.rows.iter_mut().filter(|simple| simple.binding == old) {
            if has_commas {
                simple.binding.clear();
                simple.pattern = listed.iter().map(|code| regex::escape(code)).collect::<Vec<_>>().join("|");
            } else {
                simple.binding.clone_from(&binding);
            }
        }
    }
}
