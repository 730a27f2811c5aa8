//! The rows and cells that an import has left out, because no crate could be made with them.
//!
//! They stay in their tables, marked in `Status`, so that an erratum can mend them and bring them back.

use super::{ModelRow, ModelTable, Pack, Record, is_within};

pub(crate) const LEFT_OUT: &str = "left out";

/// The `Status` that leaves out a cell, or without a column the row and all under it.
pub(crate) fn mark(column: &str, cause: &str) -> String {
    format!("{column} {LEFT_OUT}: {cause}").trim().to_owned()
}

/// The column that a row's `Status` leaves out, which is empty for all.
pub(crate) fn column(row: &ModelRow) -> Option<&str> {
    row.status.split_once(':')?.0.strip_suffix(LEFT_OUT).map(str::trim)
}

/// Whether an erratum speaks of a row or of one under it.
pub(crate) fn is_amended(pack: &Pack, table: &str, path: &str) -> bool {
    pack.errata.rows.iter().any(|erratum| {
        erratum.table == table
            && (is_within(&erratum.row, path) || erratum.column == "Path" && erratum.now == path)
    })
}

pub(super) fn apply(pack: &mut Pack) {
    let mut models = std::mem::take(&mut pack.models);
    for model in &mut models {
        let mut gone = Vec::new();
        for row in &mut model.rows {
            let Some(column) = column(row).map(str::to_owned) else { continue };
            match ModelTable::column(&column) {
                _ if is_amended(pack, &model.name, &row.path) => {}
                Some(index) => {
                    row.cells_mut()[index].clear();
                    let is_kept = |id: &&str| !id.trim().starts_with(&format!("{} ", column.to_lowercase()));
                    row.rule = row.rule.split(';').filter(is_kept).collect::<Vec<_>>().join(";");
                }
                None => gone.push(row.path.clone()),
            }
            row.status.clear();
        }
        let is_gone = |path: &str| gone.iter().any(|own| is_within(path, own));
        model.rows.retain(|row| !is_gone(&row.path));
        pack.imported_rules.rows.retain(|rule| rule.model != model.name || !is_gone(&rule.path));
    }
    pack.models = models;
}
