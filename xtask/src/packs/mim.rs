//! The NHS Message Implementation Manual, from which no pack is made. Its messages must import with no errata.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use bluelight_codegen::{Form, Generator, Import};
use serde_json::Value;

use super::unpacked;
use crate::harness::{Harness, codegen, errors, files_in};
use crate::process::{build, each};
use crate::root;

/// Our errors on the examples that libxml2 does not report: the example, the rule and the end of the path. Each was
/// read against the view or the vocabulary page that it comes from.
const FURTHER_ERRORS: &str = include_str!("mim-errors.txt");

pub fn check(harness: &Harness) -> Result<()> {
    let mim = unpacked(&harness.published, "mim-7.2.02")?;
    let domains = domains(&mim)?;
    let generate = |name: &str, ids: &[&String]| {
        let folder = harness.scratch.join(name);
        let import = Import::new(Form::NhsDms, &mim, folder.join("specs/mim"));
        let notes = ids.iter().copied().fold(import, Import::message).run()?.notes;
        let lost =
            notes.iter().find(|note| ids.iter().any(|id| note.starts_with(&format!("left out: {id}:"))));
        ensure!(lost.is_none(), "{lost:?}");
        Generator::new(folder.join("specs"), folder.join("crate"), "mim")
            .runtime_path(root().join("runtime"))
            .write()?;
        Ok(folder)
    };
    let all: Vec<_> = domains.values().flatten().collect();
    let alone = each(&all, |id| {
        generate(id, &[id])
            .inspect_err(|error| println!("{}", format!("{error:#}").lines().next().unwrap_or(id)))
            .is_ok()
    });
    let imported: BTreeSet<_> =
        all.iter().zip(alone).filter_map(|(id, is_ok)| is_ok.then_some(*id)).collect();
    println!("mim: {} of the {} views' messages import and generate alone", imported.len(), all.len());
    ensure!(imported.len() * 100 >= all.len() * 95, "under 95% of the messages import");

    let ids = |names: &[&str]| -> Vec<_> {
        names.iter().flat_map(|name| &domains[*name]).filter(|id| imported.contains(id)).collect()
    };
    let mut groups: Vec<_> = domains.keys().map(|name| vec![&**name]).collect();
    groups.insert(0, vec!["Ambulance", "PDS"]);
    let together = each(&groups, |names| {
        let folder = generate(&names.join("-"), &ids(names)).with_context(|| names.join(" and "))?;
        if names.len() > 1 { build(&folder.join("crate")) } else { Ok(()) }
    });
    together.into_iter().collect::<Result<()>>()?;
    println!(
        "mim: each of {} domains generates whole, and Ambulance with PDS builds without a warning",
        domains.len()
    );
    examples(harness, &mim)
}

/// The ids of the views of each domain's messages.
fn domains(mim: &Path) -> Result<BTreeMap<String, Vec<String>>> {
    let mut domains = BTreeMap::<_, Vec<_>>::new();
    for path in files_in(&mim.join("Domains"))?.into_keys() {
        let (domain, name) =
            (path.iter().next().unwrap_or_default(), path.file_name().unwrap_or_default().to_string_lossy());
        if let Some((id, _)) = name.split_once("-NoEdit").filter(|_| name.contains("_HD")) {
            domains.entry(domain.to_string_lossy().into_owned()).or_default().push(id.to_owned());
        }
    }
    Ok(domains)
}

/// Each example is held to the schema that it names, by libxml2 and by the tables.
fn examples(harness: &Harness, mim: &Path) -> Result<()> {
    let mut by_schema = BTreeMap::<_, Vec<_>>::new();
    for (path, bytes) in files_in(&mim.join("Examples"))? {
        let text = String::from_utf8_lossy(&bytes);
        let id = text
            .split(".xsd")
            .next()
            .and_then(|start| start.rsplit(['/', '\\', ' ']).next())
            .unwrap_or_default();
        by_schema.entry(id.to_owned()).or_default().push(mim.join("Examples").join(path));
    }
    let count: usize = by_schema.values().map(Vec::len).sum();
    by_schema.retain(|id, _| mim.join(format!("Schemas/{id}.xsd")).exists());
    let by_schema = Vec::from_iter(by_schema);
    let compared =
        each(&by_schema, |(id, files)| compare(harness, mim, id, files).with_context(|| id.clone()));
    let (mut further, mut faults, mut checked) = (BTreeSet::new(), 0, 0);
    for (result, (_, files)) in compared.into_iter().zip(&by_schema) {
        let Some((shared, own)) = result? else { continue };
        further.extend(own);
        (faults, checked) = (faults + shared, checked + files.len());
    }
    let known: BTreeSet<_> = FURTHER_ERRORS.lines().map(str::to_owned).collect();
    ensure!(
        further == known,
        "the further errors differ from mim-errors.txt:\n{}",
        Vec::from_iter(further.symmetric_difference(&known).cloned()).join("\n")
    );
    println!(
        "mim: on {checked} of {count} examples we report libxml2's {faults} faults, and {} further sorts of error",
        further.len()
    );
    Ok(())
}

/// The number of libxml2's faults, and our other errors. There are none for a schema that cannot be imported, whose
/// examples libxml2 must accept.
fn compare(
    harness: &Harness,
    mim: &Path,
    id: &str,
    files: &[PathBuf],
) -> Result<Option<(usize, Vec<String>)>> {
    let theirs = Command::new("xmllint")
        .args(["--noout", "--nonet", "--schema"])
        .arg(mim.join(format!("Schemas/{id}.xsd")))
        .args(files)
        .output()?;
    let theirs = String::from_utf8_lossy(&theirs.stderr).into_owned();
    // A document is sent in the form of the CDA schema, and names its own message type inside.
    let text = String::from_utf8_lossy(&fs::read(&files[0])?).into_owned();
    let own_type = text
        .split("\"POCD_MT")
        .nth(1)
        .and_then(|rest| rest.split('"').next())
        .filter(|_| id.starts_with("POCD"));
    let message = own_type.map_or(id.to_owned(), |rest| format!("POCD_MT{rest}"));
    let specs = harness.scratch.join(&message).join("specs");
    if Import::new(Form::NhsDms, mim, specs.join("mim")).message(message).run().is_err() {
        ensure!(
            theirs.lines().all(|line| line.ends_with(" validates")),
            "libxml2 finds faults that we cannot: {theirs}"
        );
        return Ok(None);
    }
    let ours = codegen().args(["validate", "--format", "json", "--specs"]).arg(specs).args(files).output()?;
    let reports = String::from_utf8(ours.stdout)?
        .lines()
        .map(serde_json::from_str)
        .collect::<Result<Vec<Value>, _>>()?;
    ensure!(reports.len() == files.len(), "{}", String::from_utf8_lossy(&ours.stderr));
    let (mut shared, mut further) = (0, Vec::new());
    for (file, report) in files.iter().zip(&reports) {
        let steps = |error: &Value| -> Vec<String> {
            error["path"]
                .as_str()
                .unwrap_or_default()
                .split('/')
                .map(|step| step.split('[').next().unwrap_or(step).to_owned())
                .collect()
        };
        let mut own: Vec<_> = errors(report).collect();
        for fault in theirs.lines().filter(|line| line.starts_with(&format!("{}:", file.display()))) {
            let is_there = |error: &&Value| {
                steps(error).iter().rev().take(2).any(|name| fault.contains(&format!("element {name}:")))
            };
            own.remove(own.iter().position(is_there).with_context(|| format!("we miss {fault}"))?);
            shared += 1;
        }
        let line = |error: &Value| {
            let steps = steps(error);
            format!(
                "{} {} {}",
                file.file_stem().unwrap_or_default().display(),
                error["rule"].as_str().unwrap_or_default(),
                steps[steps.len().saturating_sub(3)..].join("/")
            )
        };
        further.extend(own.into_iter().map(line));
    }
    Ok(Some((shared, further)))
}
