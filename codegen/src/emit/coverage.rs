//! The page that accounts for every row and statement of a pack's sources.

use std::collections::BTreeMap;

use crate::spec::{CoverageRow, Pack, is_within};
use crate::text::markdown;

fn table<const N: usize>(heading: &str, columns: [&str; N], rows: Vec<[&str; N]>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let line = |cells: &[&str; N]| format!("| {} |\n", cells.map(markdown).join(" | "));
    format!(
        "\n## {heading}\n\n{}|{}\n{}",
        line(&columns),
        "---|".repeat(N),
        rows.iter().map(line).collect::<String>()
    )
}

/// An item's status and reason, once errata and rules are taken into account.
fn outcome<'a>(pack: &'a Pack, item: &'a CoverageRow) -> (&'a str, &'a str) {
    let on_row = |row: &str| !item.row.is_empty() && row == item.row;
    let mut errata = pack.errata.rows.iter().filter(|erratum| erratum.table == item.table);
    let removal =
        errata.clone().find(|erratum| erratum.column == "(remove)" && is_within(&item.row, &erratum.row));
    let rule = pack.rules.rows.iter().find(|rule| rule.id == item.item);
    let carries = |now: &str| now.split([' ', ';', '=']).any(|word| word == item.item);
    if let Some(erratum) =
        pack.errata.rows.iter().find(|erratum| item.status != "enforced" && carries(&erratum.now))
    {
        return ("corrected", &erratum.reason);
    }
    match (&*item.status, rule, removal.or_else(|| errata.find(|erratum| on_row(&erratum.row)))) {
        ("not checkable" | "withdrawn", Some(rule), _) => ("enforced", &rule.message),
        ("enforced", None, Some(erratum)) if removal.is_some() => ("removed", &erratum.reason),
        ("enforced" | "not checkable", _, Some(erratum))
            if item.status == "enforced" || item.reason.is_empty() =>
        {
            ("corrected", &erratum.reason)
        }
        (status, ..) => (status, &item.reason),
    }
}

pub(super) fn page(pack: &Pack) -> String {
    let item = |item| {
        let (status, reason) = outcome(pack, item);
        [&*item.source, &item.item, &item.table, &item.row, status, reason]
    };
    let items: Vec<_> = pack.coverage.rows.iter().map(item).collect();
    let mut totals = BTreeMap::new();
    items.iter().for_each(|item| *totals.entry((item[0], item[4])).or_insert(0) += 1);
    let totals: Vec<_> =
        totals.into_iter().map(|(key, count): (_, usize)| (key, count.to_string())).collect();
    let errata = pack
        .errata
        .rows
        .iter()
        .map(|row| [&*row.table, &row.row, &row.column, &row.was, &row.now, &row.reason]);
    let rules =
        pack.rules.rows.iter().map(|row| [&*row.id, &row.model, &row.path, &row.severity, &row.message]);
    [
        format!("# Coverage of {}\n", markdown(&pack.name)),
        table(
            "Totals",
            ["Source", "Status", "Items"],
            totals.iter().map(|((source, status), count)| [*source, status, count]).collect(),
        ),
        table("Errata", ["Table", "Row", "Column", "Was", "Now", "Reason"], errata.collect()),
        table("Rules", ["Id", "Model", "Path", "Severity", "Message"], rules.collect()),
        table("Items", ["Source", "Item", "Table", "Row", "Status", "Reason"], items),
    ]
    .concat()
}
