//! Holds the generator to the tables that users wrote for earlier releases.

use std::fs;

use anyhow::{Context, Result};
use bluelight_codegen::Generator;

use crate::process::{cargo, output, target};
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
        // The same versions, so that this needs nothing that the workspace does not.
        fs::copy(root().join("Cargo.lock"), out.join("Cargo.lock"))?;
        let mut clippy = cargo();
        clippy.current_dir(&out).env("CARGO_TARGET_DIR", target().join("scratch"));
        output(clippy.args(["clippy", "--quiet", "--", "-D", "warnings"]))?;
        println!("table format {format}: the {} files from the tables of {revision} compile", files.len());
    }
    Ok(())
}
