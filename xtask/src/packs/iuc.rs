//! The sources and checks of this family's packs.

use std::path::Path;

use super::Imports;
use crate::conformance::Harness;

pub fn imports(_published: &Path, _specs: &Path) -> Imports {
    Vec::new()
}

pub fn check(_harness: &Harness) -> anyhow::Result<()> {
    anyhow::bail!("these packs have no checks yet")
}
