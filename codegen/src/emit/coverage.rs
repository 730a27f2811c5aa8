//! The page that accounts for every row and statement of a pack's sources.

use std::collections::BTreeMap;

use crate::spec::{CoverageRow, ErratumRow, Pack, RuleRow, is_within};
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

/// A pack's errata and rules, by what a coverage item may share with them. The first of each holds.
#[derive(Default)]
struct Amendments<'a> {
    by_table: BTreeMap<&'a str, Vec<&'a ErratumRow>>,
    by_word: BTreeMap<&'a str, &'a ErratumRow>,
    rules: BTreeMap<&'a str, &'a RuleRow>,
}

impl<'a> Amendments<'a> {
    fn of(pack: &'a Pack) -> Self {
        let mut all = Self::default();
        for erratum in &pack.errata.rows {
            all.by_table.entry(&erratum.table).or_default().push(erratum);
            for word in erratum.now.split([' ', ';', '=']) {
                all.by_word.entry(word).or_insert(erratum);
            }
        }
        all.rules.extend(pack.rules.rows.iter().rev().map(|rule| (&*rule.id, rule)));
        all
    }
}

/// An item's status and reason, once errata and rules are taken into account.
fn outcome<'a>(amendments: &Amendments<'a>, item: &'a CoverageRow) -> (&'a str, &'a str) {
    let on_row = |row: &str| !item.row.is_empty() && row == item.row;
    let mut errata = amendments.by_table.get(&*item.table).into_iter().flatten().copied();
    let removal =
        errata.clone().find(|erratum| erratum.column == "(remove)" && is_within(&item.row, &erratum.row));
    let rule = amendments.rules.get(&*item.item).copied();
    if let Some(erratum) = amendments.by_word.get(&*item.item).filter(|_| item.status != "enforced") {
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
    let amendments = Amendments::of(pack);
    let item = |item| {
        let (status, reason) = outcome(&amendments, item);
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
