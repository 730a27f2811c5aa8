//! A diff as Markdown for a pull request, and as JSON.

use std::cmp::Reverse;

use serde_json::json;

use super::sections::{EFFECTS, sections};
use super::{Change, Diff};
use crate::text::markdown;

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
    format!("| Change | Count | {EFFECTS} |\n|---|---|---|---|---|\n{}{lines}", line("**All**", &all))
}

impl Diff {
    /// The report for a pull request.
    pub fn to_markdown(&self) -> String {
        let mut text = format!("# Specification changes\n\n{}", summary(&self.changes));
        text.extend(self.notes.iter().map(|note| format!("\n> {}\n", markdown(note))));
        for changes in self.changes.chunk_by(|a, b| a.pack == b.pack) {
            text += &format!("\n## Pack {}\n{}", markdown(&changes[0].pack), sections(changes));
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
