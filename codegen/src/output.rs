//! The one place that writes and removes files.

use std::fs;
use std::path::Path;

use crate::fault::Fault;

/// Leaves a file alone if it already holds the text, so that nothing rebuilds without need.
pub(crate) fn write(file: &Path, text: &str) -> Result<(), Fault> {
    if fs::read(file).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    let written = file.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(file, text));
    written.map_err(|error| Fault::in_file(file, format!("cannot be written: {error}")))
}

pub(crate) fn remove(file: &Path) -> Result<(), Fault> {
    fs::remove_file(file).map_err(|error| Fault::in_file(file, format!("cannot be removed: {error}")))
}
