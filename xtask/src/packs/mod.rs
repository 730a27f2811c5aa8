//! Where each pack comes from, and what it is held to.

mod cda;
mod faults;
mod fhir;
mod itk;
mod iuc;
mod profiles;

use std::path::Path;

use bluelight_codegen::Import;

use crate::harness::Harness;

/// Each pack's name and its import, in the order in which they must run.
type Imports = Vec<(&'static str, Import)>;

/// The packs of one family.
pub struct Group {
    pub name: &'static str,
    /// From the published folder into a folder of packs.
    pub imports: fn(&Path, &Path) -> Imports,
    pub check: fn(&Harness) -> anyhow::Result<()>,
}

pub const GROUPS: &[Group] = &[
    Group { name: "iuc", imports: iuc::imports, check: iuc::check },
    Group { name: "itk", imports: |_, _| Vec::new(), check: itk::check },
    Group { name: "cda", imports: cda::imports, check: cda::check },
    Group { name: "fhir", imports: fhir::imports, check: fhir::check },
    Group { name: "profiles", imports: profiles::imports, check: profiles::check },
    Group { name: "faults", imports: |_, _| Vec::new(), check: faults::check },
];
