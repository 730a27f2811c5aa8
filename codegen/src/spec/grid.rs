//! One sheet of a workbook, with what the look of its cells says.

use std::collections::BTreeMap;
use std::path::Path;

use super::lines::{Line, same_heading};
use super::sheet::{self, Sheet};
use crate::fault::{Faults, Place};

#[derive(Clone, Default)]
pub(super) struct Grid {
    pub name: String,
    pub is_hidden: bool,
    pub lines: Vec<Line>,
    /// By line and column.
    pub marks: BTreeMap<(usize, usize), Mark>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Mark {
    Struck,
    PartlyStruck,
    /// It is merged with the cells beside it, up to this column.
    Reaches(usize),
    /// Why its text is not known.
    Spoilt(String),
}

impl Grid {
    /// Whether a line is a header: most of its cells, and the key or two of them, are among some columns.
    pub fn has_header(&self, columns: &[&str]) -> bool {
        self.lines.iter().any(|(_, cells)| {
            let has = |column: &&str| cells.iter().any(|cell| same_heading(cell, column));
            let known = columns
                .iter()
                .chain(&["Cardinality", "Conformance", "Comment"])
                .filter(|own| has(own))
                .count();
            2 * known > cells.iter().filter(|cell| !cell.is_empty()).count()
                && (known > 1 || has(&columns[0]))
        })
    }

    /// A row or a property whose key is struck through is not live. Any other mark on a cell that is read is a fault.
    pub fn sheet(&self, file: &Path, key: Option<&str>) -> Result<Sheet, Faults> {
        let Some(header) = sheet::header(&self.lines, key) else {
            return Sheet::of_grid(Vec::new(), file, key);
        };
        let (headings, mut faults, mut live) = (&self.lines[header].1, Faults::default(), Vec::new());
        let heading = |column: usize| headings.get(column).map_or("", |heading| heading);
        let key_column = sheet::key_column(headings, key);
        for (index, (line, cells)) in self.lines.iter().enumerate() {
            let own_key = if index < header { 0 } else { key_column };
            if index != header && self.marks.get(&(*line, own_key)) == Some(&Mark::Struck) {
                continue;
            }
            live.push((*line, cells.clone()));
            for (&(_, column), mark) in self.marks.range((*line, 0)..=(*line, usize::MAX)) {
                let (cell, is_row) = (&cells[column], index > header);
                let is_read =
                    if index < header { column == 1 } else { !same_heading(heading(column), "Comment") };
                let (cause, help) = match mark {
                    _ if !is_read => continue,
                    Mark::Struck | Mark::PartlyStruck => sheet::struck(cell),
                    Mark::Spoilt(cause) => {
                        (cause.clone(), "format the column as text, and type the cell again")
                    }
                    Mark::Reaches(last) => {
                        let covered = headings.iter().take(last.saturating_add(1)).skip(column + 1);
                        let Some(other) = covered.filter(|_| is_row).rfind(|own| !own.is_empty()) else {
                            continue;
                        };
                        (format!("`{cell}` is merged across to the column `{other}`"), "unmerge it")
                    }
                };
                faults.push(
                    Place::new(file, *line)
                        .fault(format!("in the sheet `{}`, {cause}", self.name))
                        .suggest(help),
                );
            }
        }
        faults.or(())?;
        Sheet::of_grid(live, file, key)
    }
}
