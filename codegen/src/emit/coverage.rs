//! The page that accounts for every row and statement of a pack's sources.

use std::collections::BTreeMap;

use crate::spec::Pack;
use crate::spec::coverage::Ledger;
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

pub(super) fn page(pack: &Pack) -> String {
    let ledger = Ledger::of(pack);
    let item = |item| {
        let (status, reason) = ledger.outcome(item);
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
