//! Which files of a pack an import wrote. It replaces or removes no other.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::input;
use crate::spec::{Pack, Record, Table};

/// The property that marks a model or a value set as an importer's.
pub(super) const ORIGIN: &str = "Imported";

pub(super) const SIMPLE_TYPES: &str = "simple-types.md";
const RULES: &str = "imported-rules.md";
const COVERAGE: &str = "coverage.csv";

pub(super) fn model_file(name: &str) -> String {
    format!("models/{name}.md")
}

pub(super) fn value_set_file(name: &str) -> String {
    format!("value-sets/{name}.csv")
}

pub(super) fn lookup_file(name: &str) -> String {
    format!("lookups/{name}.csv")
}

/// The name and the text of each file at the top of a pack.
pub(super) fn parts(pack: &Pack) -> impl Iterator<Item = (String, String)> {
    let parts = [
        (SIMPLE_TYPES, pack.simple_types.to_sheet(), Some("Simple types")),
        (RULES, pack.imported_rules.to_sheet(), Some("Imported rules")),
        (COVERAGE, pack.coverage.to_sheet(), None),
    ];
    parts.into_iter().filter(|part| !part.1.rows.is_empty()).map(|(name, sheet, title)| {
        (name.to_owned(), title.map_or_else(|| sheet.to_csv(), |title| sheet.to_markdown(title)))
    })
}

/// The files of `earlier` that an import wrote, and the pack without their tables.
///
/// The files that have no properties cannot be marked, so each is known by its layout and its ties to the tables that are.
pub(super) fn split(earlier: &Pack, new: &Pack) -> (BTreeSet<PathBuf>, Pack) {
    let (mut own, folder) = (earlier.clone(), &earlier.folder);
    let (models, sets) =
        (marked(&mut own.models, folder, model_file), marked(&mut own.value_sets, folder, value_set_file));
    let mut files: BTreeSet<_> = models
        .iter()
        .map(|own| &own.place)
        .chain(sets.iter().map(|own| &own.place))
        .map(|own| own.file.clone())
        .collect();
    if files.is_empty() {
        return (files, own);
    }
    let types: BTreeSet<_> = models.iter().flat_map(|model| model.names_used()).collect();
    let is_own = |table: &str| own.model(table).is_some();
    let simple_types = earlier
        .simple_types
        .rows
        .iter()
        .filter(|row| types.contains(&*row.name) || new.simple_types.row(&row.name).is_some());
    let rules = earlier.imported_rules.rows.iter().filter(|row| !is_own(&row.model));
    let coverage = earlier.coverage.rows.iter().filter(|row| !is_own(&row.table));
    let tied = simple_types
        .map(|row| &row.place)
        .chain(rules.map(|row| &row.place))
        .chain(coverage.map(|row| &row.place));
    let tied: BTreeSet<_> = tied.map(|place| &place.file).collect();
    let mut alone = Pack {
        simple_types: earlier.simple_types.clone(),
        imported_rules: earlier.imported_rules.clone(),
        coverage: earlier.coverage.clone(),
        ..Pack::default()
    };
    alone.simple_types.rows.retain(|row| row.place.file.ends_with(SIMPLE_TYPES));
    alone.imported_rules.rows.retain(|row| row.place.file.ends_with(RULES));
    alone.coverage.rows.retain(|row| row.place.file.ends_with(COVERAGE));
    for (name, text) in parts(&alone) {
        let file = folder.join(name);
        files.extend(
            (tied.contains(&file) && input::read(&file).is_ok_and(|old| old == text)).then_some(file),
        );
    }
    // A look-up is an import's if it is written as one writes it, and is an edition of the new one.
    for (name, sheet) in &new.lookups {
        let file = folder.join(lookup_file(name));
        let is_edition = earlier.lookups.get(name).is_some_and(|old| {
            let rows: BTreeSet<_> = old.rows.iter().filter_map(|row| row.1.first()).collect();
            input::read(&file).is_ok_and(|text| text == old.to_csv())
                && 2 * sheet
                    .rows
                    .iter()
                    .filter_map(|row| row.1.first())
                    .filter(|key| rows.contains(key))
                    .count()
                    > rows.len()
        });
        files.extend(is_edition.then_some(file));
    }
    own.simple_types.rows.retain(|row| !files.contains(&row.place.file));
    own.imported_rules.rows.retain(|row| !files.contains(&row.place.file));
    own.lookups.retain(|_, sheet| !files.contains(&sheet.header.file));
    (files, own)
}

/// Takes out the tables that have the mark, and are still in the files that an import would give them.
fn marked<R: Record>(tables: &mut Vec<Table<R>>, folder: &Path, file: fn(&str) -> String) -> Vec<Table<R>> {
    let is_imported = |own: &mut Table<R>| {
        !own.property(ORIGIN).is_empty() && own.place.file == folder.join(file(&own.name))
    };
    tables.extract_if(.., is_imported).collect()
}
