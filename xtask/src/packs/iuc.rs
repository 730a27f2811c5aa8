//! The sources and checks of the Integrated Urgent Care pack.

use std::path::Path;

use bluelight_codegen::{Form, Import};

use super::Imports;
use crate::conformance::Harness;

const MESSAGES: [&str; 3] = ["REPC_MT200001GB02", "QUPA_MT000001GB01", "PRPA_MT000001GB01"];

pub fn imports(published: &Path, specs: &Path) -> Imports {
    let import = Import::new(Form::NhsDms, published.join("iuc-3.0"), specs.join("iuc"));
    vec![("iuc", MESSAGES.into_iter().fold(import, Import::message))]
}

pub fn check(_harness: &Harness) -> anyhow::Result<()> {
    anyhow::bail!("these packs have no checks yet")
}
