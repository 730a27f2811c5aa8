//! One pack's changes as Markdown tables, with whatever repeats folded into a line.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Change;
use super::likeness::likeness;
use crate::text::{code_span, markdown};

pub(super) const EFFECTS: &str = "Valid messages may fail | Old receivers may reject | Rust API breaks";
/// More changes than this that are alike are one line.
const MOST_ALIKE: usize = 2;
/// Changes of these kinds are folded away at the end, unless they have an effect.
const CLERICAL: &[&str] =
    &["rule id changed", "trace changed", "code spelling added", "constraint added", "constraint removed"];

pub(super) fn sections(changes: &[Change]) -> String {
    let (mut repeated, rest) = alike(changes.iter(), |change| {
        let own = likeness(change);
        (own.kind, effects(&own), own.row, own.old, own.new)
    });
    repeated.sort_by_key(|changes| Reverse(changes.len()));
    let is_clerical = |change: &&Change| {
        CLERICAL.contains(&change.kind) && !change.is_breaking() && !change.old_receivers_may_reject
    };
    let (clerical, rest): (Vec<_>, Vec<_>) = rest.into_iter().partition(is_clerical);
    let is_of_codes =
        |change: &&Change| ["value-sets/", "lookups/"].iter().any(|it| change.table.starts_with(it));
    let (codes, models): (Vec<_>, Vec<_>) = rest.into_iter().partition(is_of_codes);
    let (runs, codes) = alike(codes.into_iter(), |change| (&change.table, change.kind, effects(change)));
    let mut codes: Vec<_> =
        codes.into_iter().map(single).chain(runs.iter().map(|run| in_one_table(run))).collect();
    codes.sort();

    let summary = format!("{} with no effect on messages or the API", clerical.len());
    let sections = [
        ("In many places", table(repeated.iter().map(|changes| in_many_places(changes)))),
        ("Models and rules", table(models.into_iter().map(single))),
        ("Codes", table(codes.into_iter())),
        (
            "Numbering, traces and spellings",
            table(clerical.into_iter().map(single))
                .map(|table| folded(&summary, &format!("\n\n{table}\n")) + "\n"),
        ),
    ];
    sections.into_iter().filter_map(|(title, body)| Some(format!("\n### {title}\n\n{}", body?))).collect()
}

/// The large groups of changes that share a key, and the other changes in their order.
fn alike<'a, K: Ord>(
    changes: impl Iterator<Item = &'a Change> + Clone,
    key: impl Fn(&'a Change) -> K,
) -> (Vec<Vec<&'a Change>>, Vec<&'a Change>) {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    changes.clone().for_each(|change| groups.entry(key(change)).or_default().push(change));
    groups.retain(|_, group| group.len() > MOST_ALIKE);
    let rest = changes.filter(|change| !groups.contains_key(&key(change))).collect();
    (groups.into_values().collect(), rest)
}

fn table(lines: impl Iterator<Item = String>) -> Option<String> {
    let lines = Some(lines.collect::<String>()).filter(|lines| !lines.is_empty())?;
    Some(format!(
        "| Table | Where | Change | Old | New | {EFFECTS} |\n|---|---|---|---|---|---|---|---|\n{lines}"
    ))
}

fn line(table: &str, row: &str, change: &Change) -> String {
    let (old, new) = (cell(&change.old), cell(&change.new));
    format!("| {table} | {row} | {} | {old} | {new} | {} |\n", change.kind, effects(change))
}

fn single(change: &Change) -> String {
    line(&markdown(&change.table), &cell(&change.row), change)
}

fn in_many_places(changes: &[&Change]) -> String {
    let shared = likeness(changes[0]);
    let place = |change: &&Change| {
        let row = if change.row == shared.row { "" } else { &change.row };
        format!("{} {}", markdown(&change.table), cell(row)).trim().to_owned()
    };
    let places = changes.iter().map(place).collect::<Vec<_>>().join(", ");
    line(&folded(&format!("{} places", changes.len()), &places), &cell(&shared.row), &shared)
}

/// The same kind of change to many rows of a value set or a look-up.
fn in_one_table(changes: &[&Change]) -> String {
    let item = |change: &&Change| match (&*change.old, &*change.new) {
        ("", only) | (only, "") => cell(only),
        (old, new) => format!("{} {} to {}", cell(&change.row), cell(old), cell(new)),
    };
    let items = changes.iter().map(item).collect::<Vec<_>>().join("<br>");
    let shared = Change { old: String::new(), new: String::new(), ..changes[0].clone() };
    line(&markdown(&shared.table), &folded(&format!("{} rows", changes.len()), &items), &shared)
}

fn folded(summary: &str, body: &str) -> String {
    format!("<details><summary>{summary}</summary>{body}</details>")
}

/// Text in a table cell, where even a code span must escape a bar.
fn cell(text: &str) -> String {
    if text.is_empty() { String::new() } else { code_span(text).replace('|', "\\|") }
}

fn effects(change: &Change) -> String {
    let flags = [change.valid_messages_may_fail, change.old_receivers_may_reject, change.breaks_api];
    flags.map(|flag| if flag { "**yes**" } else { "no" }).join(" | ")
}
