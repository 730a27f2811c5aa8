//! Finds and reads the table files of a pack's folder, and lets none be skipped quietly.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::{DescriptionRow, Record, Table};
use crate::fault::{Fault, Faults};
use crate::input;

const TEXT: &[&str] = &["md", "csv", "tsv", "txt"];
const WORKBOOKS: &[&str] = &["xlsx", "xls", "ods", "numbers"];
/// The names of the files and folders at the top of a pack.
const PARTS: &[&str] = &[
    "models",
    "value-sets",
    "lookups",
    "simple-types",
    "imported-rules",
    "coverage",
    "errata",
    "rules",
    "names",
    "constructors",
    "descriptions",
    "example-values",
    "spellings",
];

fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    file.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

/// A workbook is a fault, unless it has been saved as text beside itself.
pub(crate) fn table_files(folder: &Path, faults: &mut Faults) -> Vec<PathBuf> {
    let entries = if folder.is_dir() { faults.keep(input::entries(folder)) } else { None };
    let (tables, others): (Vec<_>, Vec<_>) =
        entries.into_iter().flatten().partition(|file| has_extension(file, TEXT));
    for workbook in others.iter().filter(|file| has_extension(file, WORKBOOKS)) {
        if tables.iter().all(|table| table.file_stem() != workbook.file_stem()) {
            faults.push(
                Fault::in_file(workbook, "a workbook cannot be read")
                    .suggest("save it as CSV beside this file"),
            );
        }
    }
    tables
}

pub(super) struct Reader<'a> {
    pub faults: &'a mut Faults,
    pub unread: BTreeSet<String>,
}

impl Reader<'_> {
    fn keep<T>(&mut self, name: String, read: Result<T, Faults>) -> Option<T> {
        self.unread.extend(read.is_err().then_some(name));
        self.faults.keep(read)
    }

    pub fn each<T>(&mut self, folder: &Path, read: impl Fn(&Path) -> Result<T, Faults>) -> Vec<T> {
        let files = table_files(folder, self.faults);
        files.iter().filter_map(|file| self.keep(input::stem(file), read(file))).collect()
    }

    pub fn optional<R: Record>(&mut self, files: &[PathBuf], name: &str) -> Table<R> {
        let mut table = Table::new(name);
        for file in files.iter().filter(|file| input::stem(file).eq_ignore_ascii_case(name)) {
            if let Some(read) = self.keep(name.to_owned(), Table::<R>::read(file)) {
                table.place = read.place;
                table.rows.extend(read.rows);
            }
        }
        table
    }

    /// The text of a file of Rust, if it is there and parses.
    pub fn program(&mut self, file: &Path) -> Option<String> {
        let text = file.exists().then(|| self.faults.keep(input::read(file)))??;
        let parsed = syn::parse_file(&text).map_err(|error| {
            Fault::in_file(file, format!("is no Rust program: {error}"))
                .suggest("correct it, or remove the file")
        });
        self.faults.keep(parsed).map(|_| text)
    }

    /// The rules in a `rule.md` would never be checked, and nothing would say so.
    pub fn refuse_misnamed(&mut self, folder: &Path) {
        for entry in input::entries(folder).unwrap_or_default() {
            let name = input::stem(&entry).to_lowercase();
            let is_read = PARTS.contains(&&*name) && (!entry.is_dir() || folder.join(&name).is_dir());
            // A `description.md` may well be its author's notes, so it counts only if it is such a table.
            let is_table = || Table::<DescriptionRow>::read(&entry).is_ok_and(|table| !table.rows.is_empty());
            let is_near = |part: &&&str| strsim::damerau_levenshtein(&name, part) <= 1;
            let meant = PARTS
                .iter()
                .find(is_near)
                .filter(|part| !["descriptions", "spellings"].contains(part) || is_table());
            if let Some(meant) = meant.filter(|_| !is_read && (entry.is_dir() || has_extension(&entry, TEXT)))
            {
                self.faults.push(
                    Fault::in_file(entry, "is no part of a pack").suggest(format!("did you mean `{meant}`?")),
                );
            }
        }
    }
}
