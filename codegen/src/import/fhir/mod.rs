//! Importers that are not written yet.

use super::Import;
use crate::fault::{Fault, Faults};
use crate::spec::Pack;

pub(super) fn import_definitions(import: &Import) -> Result<Pack, Faults> {
    Err(Fault::in_file(&import.source, "this form cannot be imported yet").into())
}

pub(super) fn import_page(import: &Import) -> Result<Pack, Faults> {
    Err(Fault::in_file(&import.source, "this form cannot be imported yet").into())
}

pub(super) fn import_extensions(import: &Import) -> Result<Pack, Faults> {
    Err(Fault::in_file(&import.source, "this form cannot be imported yet").into())
}
