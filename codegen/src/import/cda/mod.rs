//! The CDA schema, and implementation guides that constrain it.

mod schema;

use std::path::{Path, PathBuf};

use super::Import;
use crate::fault::{Fault, Faults};
use crate::spec::Pack;

pub(super) fn import_schema(import: &Import) -> Result<Pack, Faults> {
    schema::import(&import.source)
}

pub(super) fn import_dita(import: &Import) -> Result<Pack, Faults> {
    Err(Fault::in_file(&import.source, "this form cannot be imported yet").into())
}

pub(super) fn import_text(import: &Import) -> Result<Pack, Faults> {
    Err(Fault::in_file(&import.source, "this form cannot be imported yet").into())
}

fn files_under(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let mut files = Vec::new();
    for entry in crate::text::entries(folder)? {
        match entry.is_dir() && !entry.is_symlink() {
            true => files.extend(files_under(&entry)?),
            false => files.push(entry),
        }
    }
    Ok(files)
}

fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}
