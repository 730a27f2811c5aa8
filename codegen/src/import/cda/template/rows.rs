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

fn bounds(card: &str) -> Option<(u32, u32)> {
    let (min, max) = card.split_once("..")?;
    Some((min.parse().ok()?, max.parse().unwrap_or(MANY)))
}

impl Builder<'_> {
    /// Adds a row under its parent. Two statements about one element both hold, so they share a row.
    pub(super) fn put(&mut self, mut row: ModelRow) {
        let rows = &mut self.model.rows;
        let Some(old) = rows.iter_mut().find(|old| old.path == row.path) else {
            let parent = row.path.rsplit_once('/').map_or("", |(parent, _)| parent);
            let last = rows.iter().rposition(|other| is_within(&other.path, parent));
            return rows.insert(last.map_or(rows.len(), |last| last + 1), row);
        };
        let strength =
            |row: &ModelRow| ["MAY", "SHOULD", "", "SHALL", "M"].iter().position(|verb| *verb == row.conf);
        if let (Some((old_min, old_max)), Some((min, max))) = (bounds(&old.card), bounds(&row.card)) {
            row.card = card(old_min.max(min), old_max.min(max));
            if old_min > min || (old_min == min && min > 0 && strength(old) > strength(&row)) {
                row.conf = old.conf.clone();
            }
        }
        for (old, new) in old.cells_mut().into_iter().zip(row.cells()).filter(|(_, new)| !new.is_empty()) {
            old.clone_from(new);
        }
    }
}
