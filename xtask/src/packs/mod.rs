//! Where each pack comes from, and what it is held to.

mod cda;
mod faults;
mod fhir;
mod fhirpath;
mod guides;
pub mod hapi;
mod itk;
mod iuc;
mod mim;
mod profiles;

use std::path::{Path, PathBuf};
use std::process::Command;

use bluelight_codegen::Import;

use crate::harness::Harness;
use crate::process::{output, target};

/// Each pack's name and its import, in the order in which they must run.
type Imports = Vec<(&'static str, Import)>;

/// The packs of one family.
pub struct Group {
    pub name: &'static str,
    /// From the published folder into a folder of packs.
    pub imports: fn(&Path, &Path) -> anyhow::Result<Imports>,
    pub check: fn(&Harness) -> anyhow::Result<()>,
}

pub const GROUPS: &[Group] = &[
    Group { name: "iuc", imports: |published, specs| Ok(iuc::imports(published, specs)), check: iuc::check },
    Group { name: "itk", imports: |_, _| Ok(Vec::new()), check: itk::check },
    Group { name: "cda", imports: cda::imports, check: cda::check },
    Group {
        name: "fhir",
        imports: |published, specs| Ok(fhir::imports(published, specs)),
        check: fhir::check,
    },
    Group {
        name: "profiles",
        imports: |published, specs| Ok(profiles::imports(published, specs)),
        check: profiles::check,
    },
    Group { name: "hapi", imports: |_, _| Ok(Vec::new()), check: hapi::check },
    Group { name: "faults", imports: |_, _| Ok(Vec::new()), check: faults::check },
    Group { name: "fhirpath", imports: |_, _| Ok(Vec::new()), check: fhirpath::check },
    Group { name: "guides", imports: |_, _| Ok(Vec::new()), check: guides::check },
    Group { name: "mim", imports: |_, _| Ok(Vec::new()), check: mim::check },
];

/// The folder that one of the archives of other specifications holds. It is unpacked among the build's files.
fn unpacked(published: &Path, name: &str) -> anyhow::Result<PathBuf> {
    let (archive, folder) =
        (published.join(format!("other-specs/{name}.tar.gz")), target().join("other-specs"));
    std::fs::create_dir_all(&folder)?;
    output(Command::new("tar").arg("-xzf").arg(archive).arg("-C").arg(&folder))?;
    Ok(folder.join(name))
}
