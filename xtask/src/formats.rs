//! Holds the generator to the tables that users wrote for earlier releases.

use std::fs;

use anyhow::{Context, Result};
use bluelight_codegen::Generator;

use crate::process::lint;
use crate::{history, root};

/// Each line of `.ci/formats` is a version of the table format, and a commit whose tables are in it.
pub fn check() -> Result<()> {
    for line in fs::read_to_string(root().join(".ci/formats"))?.lines() {
        let (format, revision) =
            line.split_once(' ').with_context(|| format!("`{line}` is no `FORMAT COMMIT`"))?;
        let folder = history::checkout(revision, "model-specs")?;
        let out = folder.path().join("earlier");
        let generator = Generator::new(folder.path().join("model-specs"), &out, "earlier");
        let files = generator.runtime_path(root().join("runtime")).write()?;
        lint(&out)?;
        println!("table format {format}: the {} files from the tables of {revision} compile", files.len());
    }
    Ok(())
}
