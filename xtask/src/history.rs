//! Earlier states of this repository.

use std::process::Command;

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::process::output;
use crate::root;

/// A temporary folder that holds a path as it was at a commit.
pub fn checkout(revision: &str, path: &str) -> Result<TempDir> {
    let folder = tempfile::tempdir()?;
    // An index of its own leaves the repository's as it is.
    let git = |arguments: &[&str]| {
        let mut command = Command::new("git");
        command.current_dir(root()).env("GIT_INDEX_FILE", folder.path().join(".index"));
        output(command.arg("--work-tree").arg(folder.path()).args(arguments))
    };
    git(&["restore", &format!("--source={revision}"), "--", path])
        .with_context(|| format!("cannot read {path} at {revision}"))?;
    Ok(folder)
}
