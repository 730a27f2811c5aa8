//! Tables that run in this process, with no compiler.

use std::path::Path;

use bluelight_runtime::{Kind, support};

use crate::fault::Faults;
use crate::lower::Lowered;
use crate::model;
use crate::spec::Family;

/// The kinds of message in a folder of packs, in the order of a generated crate's `KINDS`.
///
/// # Errors
/// Every fault in the tables.
pub fn kinds(specs: &Path) -> Result<&'static [Kind], Faults> {
    let model = model::build(specs)?;
    let reply = model.itk_packs().next().map(|_| bluelight_runtime::itk::ITK_REPLY);
    Ok(Lowered::of(&model).kinds.into_iter().flatten().map(kind).chain(reply).collect::<Vec<_>>().leak())
}

/// Loads and checks a folder of packs, and keeps nothing. It is for fuzzing.
///
/// # Errors
/// Every fault in the tables.
pub fn check_tables(specs: &Path) -> Result<(), Faults> {
    model::build(specs).map(drop)
}

pub(crate) fn kind(tables: &'static support::KindTables) -> Kind {
    let conventions = match tables.family {
        Family::V3 => &support::v3::CONVENTIONS,
        Family::Cda => &support::cda::CONVENTIONS,
        Family::Fhir => &support::fhir::CONVENTIONS,
    };
    support::lowered_kind(tables, conventions)
}
