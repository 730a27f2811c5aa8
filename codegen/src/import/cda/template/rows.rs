//! Puts rows into a template's table.

use super::Builder;
use crate::import::cda::statement::MANY;
use crate::spec::{ModelRow, Record, is_within};

pub(super) fn card(min: u32, max: u32) -> String {
    if max == MANY { format!("{min}..*") } else { format!("{min}..{max}") }
}

pub(super) fn join(parent: &str, step: &str) -> String {
    if parent.is_empty() { step.to_owned() } else { format!("{parent}/{step}") }
}

/// A path without the names of its slices.
pub(super) fn bare(path: &str) -> String {
    path.split('/').map(|step| step.split('#').next().unwrap_or(step)).collect::<Vec<_>>().join("/")
}

/// The name of the element at a path.
pub(super) fn last_name(path: &str) -> &str {
    path.rsplit('/').next().and_then(|step| step.split('#').next()).unwrap_or_default()
}

/// Ids as a `Rule` cell, each once. Findings give the first.
pub(super) fn rule_cell<'a>(ids: impl Iterator<Item = &'a str>) -> String {
    let mut kept: Vec<&str> = Vec::new();
    for id in ids.map(str::trim).filter(|id| !id.is_empty()) {
        kept.extend((!kept.contains(&id)).then_some(id));
    }
    kept.join("; ")
}

fn bounds(card: &str) -> Option<(u32, u32)> {
    let (min, max) = card.split_once("..")?;
    Some((min.parse().ok()?, max.parse().unwrap_or(MANY)))
}

impl Builder<'_> {
    /// Adds a row under its parent. Two statements about one element both hold, so they share a row. Tells whether
    /// they can: the second is not taken if it would undo a cell of the first.
    pub(super) fn put(&mut self, mut row: ModelRow) -> bool {
        self.recent.retain(|path| *path != row.path);
        self.recent.push(row.path.clone());
        let rows = &mut self.model.rows;
        let Some(old) = rows.iter_mut().find(|old| old.path == row.path) else {
            let parent = row.path.rsplit_once('/').map_or("", |(parent, _)| parent);
            let last = rows.iter().rposition(|other| is_within(&other.path, parent));
            rows.insert(last.map_or(rows.len(), |last| last + 1), row);
            return true;
        };
        let differ = |old: &String, new: &String| !old.is_empty() && !new.is_empty() && old != new;
        let has_other_condition = old.when != row.when && !old.card.is_empty() && !row.card.is_empty();
        let cells = [
            (&old.fixed, &row.fixed),
            (&old.binding, &row.binding),
            (&old.type_name, &row.type_name),
            (&old.select, &row.select),
        ];
        if has_other_condition || cells.iter().any(|(old, new)| differ(old, new)) {
            return false;
        }
        let strength =
            |row: &ModelRow| ["MAY", "SHOULD", "", "SHALL", "M"].iter().position(|verb| *verb == row.conf);
        let mut is_old_first = row.card.is_empty();
        if let (Some((old_min, old_max)), Some((min, max))) = (bounds(&old.card), bounds(&row.card)) {
            if old_min.max(min) > old_max.min(max) {
                return false;
            }
            // A minimum that is only advice must not take the verb of another statement.
            let demand = |row: &ModelRow, min: u32| strength(row).filter(|_| min > 0);
            is_old_first = demand(old, old_min) > demand(&row, min);
            (row.card, row.conf) = match is_old_first {
                true => (card(old_min, old_max.min(max)), old.conf.clone()),
                false => (
                    card(
                        if strength(old) == strength(&row) { min.max(old_min) } else { min },
                        old_max.min(max),
                    ),
                    row.conf,
                ),
            };
            old.conf.clear();
        }
        let (first, second) = if is_old_first { (&old.rule, &row.rule) } else { (&row.rule, &old.rule) };
        row.rule = rule_cell(first.split(';').chain(second.split(';')));
        if !row.fixed.is_empty() || !row.binding.is_empty() {
            old.default.clear();
        }
        for (old, new) in old.cells_mut().into_iter().zip(row.cells()).filter(|(_, new)| !new.is_empty()) {
            old.clone_from(new);
        }
        true
    }
}
