//! Holds the public API to that of an earlier commit.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::conformance::{cargo, output, target};
use crate::{history, root};

const CRATES: [&str; 3] = ["bluelight", "bluelight-runtime", "bluelight-codegen"];

pub fn check(revision: &str) -> Result<()> {
    let released = history::checkout(revision, ".")?;
    let mut breaks = Vec::new();
    for name in CRATES {
        let (old, new) = (items(released.path(), name, "released")?, items(root(), name, "current")?);
        println!("{name}: {} public items at {revision}, {} now", old.len(), new.len());
        breaks.extend(broken(&old, &new));
    }
    ensure!(breaks.is_empty(), "the public API breaks:\n{}", breaks.join("\n"));
    Ok(())
}

/// One line for each public item, with its whole signature.
fn items(workspace: &Path, name: &str, label: &str) -> Result<BTreeSet<String>> {
    let folder = target().join("api").join(label);
    let mut rustdoc = cargo();
    // Stable rustdoc writes JSON only when told that it may.
    rustdoc.current_dir(workspace).env("RUSTC_BOOTSTRAP", "1").env("CARGO_TARGET_DIR", &folder);
    output(rustdoc.args([
        "rustdoc",
        "--quiet",
        "--lib",
        "--all-features",
        "--package",
        name,
        "--",
        "-Zunstable-options",
        "--output-format=json",
    ]))?;
    let json = folder.join("doc").join(name.replace('-', "_")).with_extension("json");
    Ok(public_api::Builder::from_rustdoc_json(json)
        .omit_blanket_impls(true)
        .build()?
        .items()
        .map(ToString::to_string)
        .collect())
}

fn broken(old: &BTreeSet<String>, new: &BTreeSet<String>) -> Vec<String> {
    let exhaustive: BTreeSet<_> = old
        .iter()
        .filter_map(|item| item.strip_prefix("pub struct ").or(item.strip_prefix("pub enum ")))
        .collect();
    // A field or a variant is the one kind of item with no keyword before its path.
    let grows_exhaustive = |item: &&String| {
        let path =
            item.strip_prefix("pub ").and_then(|rest| rest.split([' ', '(']).next()).unwrap_or_default();
        path.trim_end_matches(':').rsplit_once("::").is_some_and(|(owner, _)| exhaustive.contains(owner))
    };
    let gone = old.difference(new).map(|item| format!("gone or changed: {item}"));
    gone.chain(
        new.difference(old).filter(grows_exhaustive).map(|item| format!("new in an exhaustive type: {item}")),
    )
    .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_change_or_a_new_required_part_breaks_and_an_addition_does_not() {
        let old = ["pub struct a::Required", "#[non_exhaustive] pub struct a::Open", "pub a::Open::id: u8"];
        let with = |added: &str, dropped: usize| {
            let new = old[..old.len() - dropped].iter().copied().chain([added]).map(str::to_owned).collect();
            super::broken(&old.map(str::to_owned).into(), &new)
        };
        assert_eq!(with("pub a::Open::note: u8", 0), [""; 0]);
        assert_eq!(with("pub fn a::Required::new()", 0), [""; 0]);
        assert_eq!(with("pub a::Open::id: u16", 1), ["gone or changed: pub a::Open::id: u8"]);
        assert_eq!(
            with("pub a::Required::id: u8", 0),
            ["new in an exhaustive type: pub a::Required::id: u8"]
        );
    }
}
