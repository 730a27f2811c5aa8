//! Holds the translation of FHIRPath to known answers, and to the npm package `fhirpath` on random expressions.

mod expressions;
mod share;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use bluelight_codegen::{Form, Import};
use serde_json::{Value, json};

use crate::harness::{Harness, codegen, copy_folder, findings, setting};
use crate::process::{output, target};
use crate::root;

const HERE: &str = "xtask/src/packs/fhirpath";
const URL: &str = "https://example.org/Random";

/// Each verdict, with what makes an expression true just if that is its verdict.
const VERDICTS: [(&str, &str); 3] = [("true", ""), ("false", ".not()"), ("empty", ".empty()")];

pub fn check(harness: &Harness) -> Result<()> {
    for folder in [harness.cases("invariants"), harness.published.join("fhirpath-cases")] {
        let mut tool = Command::new("python3");
        tool.arg(harness.published.with_file_name("tools").join("invariants"));
        tool.arg("--codegen").arg(codegen().get_program()).args(["--enforced", "0.95"]);
        print!("{}", output(tool.arg(folder.join("cases.tsv")))?);
    }
    share::check(harness)?;
    check_random(harness)
}

fn check_random(harness: &Harness) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(setting("BLUELIGHT_SEED", 1)?);
    let expressions =
        BTreeSet::from_iter((0..setting("BLUELIGHT_CASES", 3000)?).map(|_| expressions::random(&mut rng)));
    let (expressions, resource) = (Vec::from_iter(expressions), root().join(HERE).join("observation.json"));
    let (theirs, ours) =
        (judged(harness, &expressions, &resource)?, broken(harness, &expressions, &resource)?);
    let (mut counts, mut differences) = (BTreeMap::<_, usize>::new(), Vec::new());
    for (index, (expression, verdict)) in expressions.iter().zip(theirs.lines()).enumerate() {
        let holds = |own: &&str| !ours.contains(&format!("{own}-{index}"));
        let own: Vec<_> = VERDICTS.iter().map(|own| own.0).filter(holds).collect();
        *counts.entry(verdict).or_default() += 1;
        if verdict != "error" && own != [verdict] {
            differences.push(format!("{expression}: {verdict}, and here {own:?}"));
        }
    }
    differences.sort_by_key(String::len);
    ensure!(
        differences.is_empty(),
        "{} differ from `fhirpath`:\n{}",
        differences.len(),
        differences.join("\n")
    );
    ensure!(counts.values().sum::<usize>() == expressions.len(), "`fhirpath` stopped early");
    println!("no difference from `fhirpath` on {} random expressions: {counts:?}", expressions.len());
    Ok(())
}

/// The judge's verdicts, a line each. Its own source is linted and type-checked on the way.
fn judged(harness: &Harness, expressions: &[String], resource: &Path) -> Result<String> {
    let folder = target().join("fhirpath");
    copy_folder(&root().join(HERE), &folder)?;
    output(Command::new("npm").args(["install", "--silent", "--ignore-scripts"]).current_dir(&folder))?;
    output(Command::new("npm").args(["run", "--silent", "build"]).current_dir(&folder))?;
    let lines = harness.save("expressions.txt", &expressions.join("\n"))?;
    output(Command::new("node").env("TZ", "UTC").arg(folder.join("judge.mjs")).arg(resource).arg(lines))
}

/// The keys of the invariants that the resource breaks, where each expression has one for each verdict.
fn broken(harness: &Harness, expressions: &[String], resource: &Path) -> Result<BTreeSet<String>> {
    let invariants = expressions.iter().enumerate().flat_map(|(index, expression)| {
        VERDICTS.map(|(verdict, ending)| {
            json!({ "key": format!("{verdict}-{index}"), "severity": "error", "expression": format!("({expression}){ending}") })
        })
    });
    let profile = json!({
        "resourceType": "StructureDefinition", "url": URL, "name": "Random", "kind": "resource", "type": "Observation",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Observation", "derivation": "constraint",
        "differential": { "element": [{ "id": "Observation", "path": "Observation", "constraint": Vec::from_iter(invariants) }] },
    });
    let specs = harness.scratch.join("specs");
    copy_folder(&root().join("model-specs/fhir-r4"), &specs.join("fhir-r4"))?;
    Import::new(
        Form::FhirDefinitions,
        harness.save("profile.json", &profile.to_string())?,
        specs.join("random"),
    )
    .run()?;
    let mut command = codegen();
    command.args([
        "validate",
        "--as",
        "random",
        "--profile",
        URL,
        "--format",
        "json",
        "--max-findings",
        "1000000",
    ]);
    let printed = command.arg("--specs").arg(specs).arg(resource).output()?;
    let report: Value = serde_json::from_slice(&printed.stdout)
        .with_context(|| String::from_utf8_lossy(&printed.stderr).into_owned())?;
    Ok(findings(&report).filter_map(|finding| Some(finding["rule"].as_str()?.to_owned())).collect())
}
