//! Holds the tables and the product to the published standards.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::harness::{Harness, copy_folder, files_in};
use crate::packs::{GROUPS, Group};
use crate::process::{build_all, target};
use crate::root;

pub fn run(published: &Path, only: &[String]) -> Result<()> {
    let published =
        published.canonicalize().with_context(|| format!("cannot open {}", published.display()))?;
    let groups: Vec<_> =
        GROUPS.iter().filter(|group| only.is_empty() || only.iter().any(|name| name == group.name)).collect();
    ensure!(
        !groups.is_empty(),
        "the groups are {}",
        GROUPS.iter().map(|group| group.name).collect::<Vec<_>>().join(", ")
    );
    let programs = build_all()?;
    for group in groups {
        let scratch = tempfile::tempdir()?;
        let binary = programs.join("bluelight");
        let harness = Harness { published: published.clone(), scratch: scratch.path().to_owned(), binary };
        import_again(&harness, group)?;
        (group.check)(&harness).with_context(|| format!("conformance of {}", group.name))?;
    }
    if only.is_empty() {
        tables_run_as_generated(&published)?;
    }
    Ok(())
}

/// The import runs over a copy, since it keeps the names and withdrawn codes that it finds there.
fn import_again(harness: &Harness, group: &Group) -> Result<()> {
    let (committed, copy) = (root().join("model-specs"), harness.scratch.join("model-specs"));
    copy_folder(&committed, &copy)?;
    for (pack, import) in (group.imports)(&harness.published, &copy)? {
        import.run()?;
        let (old, new) = (files_in(&committed.join(pack))?, files_in(&copy.join(pack))?);
        let changed: Vec<_> =
            old.keys().chain(new.keys()).filter(|path| old.get(*path) != new.get(*path)).collect();
        ensure!(
            changed.is_empty(),
            "a new import of {pack} differs in {changed:?}; run `cargo xtask import`"
        );
        println!("{pack}: a new import gives the same {} files", new.len());
        check_source_errata(harness, pack)?;
    }
    Ok(())
}

/// An erratum on a guide's text is stale once that text no longer has the misprint.
fn check_source_errata(harness: &Harness, pack: &str) -> Result<()> {
    let errata =
        fs::read_to_string(root().join("model-specs").join(pack).join("errata.md")).unwrap_or_default();
    for line in errata.lines() {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        if let ["", table, _, _, was, ..] = cells.as_slice()
            && let Some(file) = table.strip_prefix("source:")
        {
            let mut places =
                ["", "guides", "itk/guidance", "bars/pages/application-4", "bars/pages/application-6"]
                    .map(|folder| harness.published.join(folder).join(file))
                    .into_iter();
            let text = places
                .find_map(|path| fs::read(path).ok())
                .with_context(|| format!("{pack}: no source {file}"))?;
            ensure!(
                String::from_utf8_lossy(&text).contains(was),
                "{pack}: stale erratum: {file} no longer has `{was}`"
            );
        }
    }
    Ok(())
}

/// The two commands must print the same, on every file that is published and for every kind's examples.
fn tables_run_as_generated(published: &Path) -> Result<()> {
    let same = |command: &str, arguments: &[&str]| {
        let mut compiled = Command::new(target().join("debug/bluelight"));
        let mut lowered = Command::new(target().join("debug/bluelight-codegen"));
        let compiled = compiled.arg(command).args(arguments).output()?;
        let lowered =
            lowered.args([command, "--specs"]).arg(root().join("model-specs")).args(arguments).output()?;
        let (text, other) =
            (String::from_utf8_lossy(&compiled.stdout), String::from_utf8_lossy(&lowered.stdout));
        let first = text.lines().zip(other.lines()).find(|(a, b)| a != b);
        ensure!(compiled == lowered && !text.is_empty(), "`{command}` differs for {arguments:?}: {first:#?}");
        Ok(text.into_owned())
    };
    let reports = same("validate", &["--format", "json", &published.to_string_lossy()])?;
    let reports = reports.lines().map(serde_json::from_str).collect::<Result<Vec<serde_json::Value>, _>>()?;
    let kinds = reports.iter().filter_map(|report| report["kind"].as_str());
    let kinds: Vec<_> = kinds.filter(|kind| *kind != "unknown").collect();
    for kind in std::collections::BTreeSet::from_iter(&kinds) {
        same("example", &[kind, "--full"])?;
    }
    println!(
        "the tables in process give the same {} reports, {} of them on a known kind",
        reports.len(),
        kinds.len()
    );
    Ok(())
}
