//! A diff as Markdown for a pull request, and as JSON.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde_json::json;

use super::{Change, Diff};
use crate::text::{code_span, markdown};

/// The same change to more tables than this is one line.
const MOST_ALIKE: usize = 2;
/// Changes of these kinds are folded away at the end.
const CLERICAL: &[&str] = &["rule id changed", "trace changed", "code spelling added"];
/// Changes of these kinds are alike whatever the table holds.
const WHOLE: &[&str] = &["template added", "template removed", "value set added", "value set removed"];
const EFFECTS: &str = "Valid messages may fail | Old receivers may reject | Rust API breaks |\n";

/// Text in a table cell, where even a code span must escape a bar.
fn cell(text: &str) -> String {
    if text.is_empty() { String::new() } else { code_span(text).replace('|', "\\|") }
}

fn effects(change: &Change) -> String {
    let flags = [change.valid_messages_may_fail, change.old_receivers_may_reject, change.breaks_api];
    flags.map(|flag| if flag { "**yes**" } else { "no" }).join(" | ")
}

/// Two names or URLs without the words at their ends that are the same.
fn starts(old: &str, new: &str) -> (String, String) {
    let is_url = old.contains("://");
    let is_start = |at: usize| match is_url {
        true => old[..at].ends_with(['/', '-']),
        false => old[at..].starts_with(|c: char| c.is_ascii_uppercase() || c.is_ascii_digit()),
    };
    let mut places = old.char_indices().map(|(at, _)| at).filter(|at| *at > 0 && is_start(*at));
    match places.find_map(|at| Some((&old[..at], new.strip_suffix(&old[at..])?))) {
        Some((old, new)) => (format!("{old}…"), format!("{new}…")),
        None => (old.to_owned(), new.to_owned()),
    }
}

/// An id's change without the arcs at its end that stay, so that a change of a whole arc reads as one.
fn gist(change: &Change) -> (String, String) {
    if ["template renamed", "value set renamed"].contains(&change.kind) || change.old.contains("://") {
        return starts(&change.old, &change.new);
    }
    let [(old, old_rest), (new, new_rest)] =
        [&change.old, &change.new].map(|id| id.split_once(' ').unwrap_or((id, "")));
    let shared = old.rsplit('.').zip(new.rsplit('.')).take_while(|(old, new)| old == new).count().min(2);
    if change.kind != "id changed" || shared == 0 {
        return (change.old.clone(), change.new.clone());
    }
    let short = |id: &str, rest: &str| {
        format!("{}.… {rest}", id.rsplitn(shared + 1, '.').last().unwrap_or(id)).trim().to_owned()
    };
    (short(old, old_rest), short(new, new_rest))
}

/// How many changes there are of each kind, the most common first.
fn summary(changes: &[Change]) -> String {
    let line = |kind: &str, changes: &[&Change]| {
        let count = |is_counted: fn(&Change) -> bool| changes.iter().filter(|own| is_counted(own)).count();
        format!(
            "| {kind} | {} | {} | {} | {} |\n",
            changes.len(),
            count(|change| change.valid_messages_may_fail),
            count(|change| change.old_receivers_may_reject),
            count(|change| change.breaks_api),
        )
    };
    if changes.is_empty() {
        return "No changes.\n".to_owned();
    }
    let mut all = Vec::from_iter(changes);
    all.sort_by_key(|change| change.kind);
    let mut kinds: Vec<_> = all.chunk_by(|a, b| a.kind == b.kind).collect();
    kinds.sort_by_key(|own| Reverse(own.len()));
    let lines: String = kinds.iter().map(|own| line(own[0].kind, own)).collect();
    format!("| Change | Count | {EFFECTS}|---|---|---|---|---|\n{}{lines}", line("**All**", &all))
}

impl Diff {
    /// The report for a pull request.
    pub fn to_markdown(&self) -> String {
        let mut text = format!("# Specification changes\n\n{}", summary(&self.changes));
        text.extend(self.notes.iter().map(|note| format!("\n> {}\n", markdown(note))));
        for changes in self.changes.chunk_by(|a, b| a.pack == b.pack) {
            text += &format!("\n## Pack {}\n{}", markdown(&changes[0].pack), pack_sections(changes));
        }
        text
    }

    /// The same as one JSON object, with the keys `breaking`, `notes` and `changes`.
    pub fn to_json(&self) -> String {
        let change = |change: &Change| {
            let Change {
                pack,
                table,
                row,
                kind,
                old,
                new,
                valid_messages_may_fail,
                old_receivers_may_reject,
                breaks_api,
            } = change;
            json!({
                "pack": pack, "table": table, "row": row, "kind": kind, "old": old, "new": new,
                "valid_messages_may_fail": valid_messages_may_fail, "old_receivers_may_reject": old_receivers_may_reject, "breaks_api": breaks_api,
            })
        };
        let changes: Vec<_> = self.changes.iter().map(change).collect();
        format!("{:#}\n", json!({ "breaking": self.is_breaking(), "notes": self.notes, "changes": changes }))
    }
}

fn pack_sections(changes: &[Change]) -> String {
    // A code is its own row, so the same change to many codes is alike whatever the row.
    let likeness = |change: &Change| {
        let is_anywhere = change.kind == "code system changed" || gist(change).0.ends_with('…');
        let row = if is_anywhere { "" } else { &change.row };
        let is_whole = change.row.is_empty() && WHOLE.contains(&change.kind);
        (
            change.kind,
            row.to_owned(),
            if is_whole { Default::default() } else { gist(change) },
            effects(change),
        )
    };
    let mut alike: BTreeMap<_, Vec<_>> = BTreeMap::new();
    changes.iter().for_each(|change| alike.entry(likeness(change)).or_default().push(&*change.table));
    alike.retain(|_, tables| tables.len() > MOST_ALIKE);
    let mut text = String::new();
    if !alike.is_empty() {
        text += &format!(
            "\n### In many places\n\n| Tables | Where | Change | Old | New | {EFFECTS}|---|---|---|---|---|---|---|---|\n"
        );
    }
    for ((kind, row, (old, new), effects), tables) in &alike {
        let mut names = tables.clone();
        names.dedup();
        let names = markdown(&names.join(", "));
        let places = format!("<details><summary>{} places</summary>{names}</details>", tables.len());
        text +=
            &format!("| {places} | {} | {kind} | {} | {} | {effects} |\n", cell(row), cell(old), cell(new));
    }
    let singles: Vec<_> = changes.iter().filter(|change| !alike.contains_key(&likeness(change))).collect();
    let is_clerical = |change: &&Change| CLERICAL.contains(&change.kind) && !effects(change).contains("yes");
    let (clerical, singles): (Vec<_>, Vec<_>) = singles.into_iter().partition(is_clerical);
    for changes in singles.chunk_by(|a, b| a.table == b.table) {
        let heading = if changes[0].table.is_empty() {
            "The whole pack".to_owned()
        } else {
            markdown(&changes[0].table)
        };
        text += &format!(
            "\n### {heading}\n\n| Where | Change | Old | New | {EFFECTS}|---|---|---|---|---|---|---|\n"
        );
        for change @ Change { row, kind, old, new, .. } in changes {
            text += &format!(
                "| {} | {kind} | {} | {} | {} |\n",
                cell(row),
                cell(old),
                cell(new),
                effects(change)
            );
        }
    }
    if !clerical.is_empty() {
        text += &format!(
            "\n### Numbering, traces and spellings\n\n<details><summary>{} with no effect on messages or the API</summary>\n",
            clerical.len()
        );
        text += "\n| Table | Where | Change | Old | New |\n|---|---|---|---|---|\n";
        for Change { table, row, kind, old, new, .. } in clerical {
            text += &format!(
                "| {} | {} | {kind} | {} | {} |\n",
                markdown(table),
                cell(row),
                cell(old),
                cell(new)
            );
        }
        text += "\n</details>\n";
    }
    text
}
