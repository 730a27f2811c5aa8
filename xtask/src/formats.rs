//! Holds the generator to the tables that users wrote for earlier releases.

use std::fs;

use anyhow::{Context, Result};
use bluelight_codegen::Generator;

use crate::process::lint;
use crate::{history, root};

/// The lines of `.ci/formats`, oldest first: the table format of each release, and its commit.
pub fn releases() -> Result<Vec<(String, String)>> {
    let release = |line: &str| {
        let (format, revision) =
            line.split_once(' ').with_context(|| format!("`{line}` is no `FORMAT COMMIT`"))?;
        Ok((format.to_owned(), revision.to_owned()))
    };
    fs::read_to_string(root().join(".ci/formats"))?.lines().map(release).collect()
}

pub fn check() -> Result<()> {
    for (format, revision) in releases()? {
        let folder = history::checkout(&revision, "model-specs")?;
        let out = folder.path().join("earlier");
        let generator = Generator::new(folder.path().join("model-specs"), &out, "earlier");
        let files = generator.runtime_path(root().join("runtime")).write()?;
        lint(&out)?;
        println!("table format {format}: the {} files from the tables of {revision} compile", files.len());
    }
    Ok(())
}
