//! The sources and checks of the Integrated Urgent Care pack.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use bluelight_codegen::{Diff, Form, Generator, Import};

use super::Imports;
use crate::harness::{Harness, files_in, findings, rules};
use crate::process::{cargo, output, target};
use crate::root;

const MESSAGES: [&str; 3] = ["REPC_MT200001GB02", "QUPA_MT000001GB01", "PRPA_MT000001GB01"];
const REPORT: &str = "POCD_MT200001GB02";
pub(super) const REQUEST_SCHEMA: &str = "iuc-3.0/Schemas/REPC_MT200001GB02.xsd";
pub(super) const EXAMPLES: &str = "iuc-3.0/Examples/IntegratedUrgentCare";
const MOST_LINES: usize = 12_000;

pub fn imports(published: &Path, specs: &Path) -> Imports {
    let import = Import::new(Form::NhsDms, published.join("iuc-3.0"), specs.join("iuc"));
    let report = Import::new(Form::NhsDms, published.join("iuc-3.0"), specs.join("iuc-report"));
    vec![
        ("iuc", MESSAGES.into_iter().fold(import, Import::message)),
        ("iuc-report", report.message(REPORT).with(specs.join("iuc"))),
    ]
}

pub fn check(harness: &Harness) -> Result<()> {
    what_we_write_passes_the_schemas(harness)?;
    published_examples(harness)?;
    the_examples_folder(harness)?;
    the_earlier_view(harness)?;
    size_of_the_request(harness)?;
    report_without_errata(harness)
}

fn what_we_write_passes_the_schemas(harness: &Harness) -> Result<()> {
    let mut requests = harness.random("requests")?;
    requests.push(harness.save("request.xml", &harness.example("ambulance_request", &[])?)?);
    harness.xmllint(REQUEST_SCHEMA, &requests)?;
    for (kind, id) in
        ["ambulance-request", "repeat-caller-query", "repeat-caller-response"].into_iter().zip(MESSAGES)
    {
        harness.xmllint(&format!("iuc-3.0/Schemas/{id}.xsd"), &harness.examples_of(kind)?)?;
    }
    Ok(())
}

fn published_examples(harness: &Harness) -> Result<()> {
    for id in MESSAGES {
        let example = harness.published.join(EXAMPLES).join(format!("{}_01.xml", id.replace("_MT", "_EX")));
        let schema = harness.published.join(format!("iuc-3.0/Schemas/{id}.xsd"));
        harness.agree(&[&"mutants", &"--most", &"5000", &"--xsd", &schema, &example])?;
        harness.agree(&[&"roundtrip", &example])?;
        harness.agree(&[&"respell", &example])?;
    }
    harness.agree(&[&"cases", &harness.cases("ambulance-request.tsv")])?;
    let reports = harness.reports(&[&harness.published.join(EXAMPLES).join("REPC_EX200001GB02_01.xml")])?;
    let found: Vec<_> = reports.iter().flat_map(rules).collect();
    ensure!(
        found == ["time-offset", "author-use", "do-not-use", "calendar", "journey-id-uuid", "nhs-number"],
        "the request has {found:?}"
    );
    Ok(())
}

fn the_examples_folder(harness: &Harness) -> Result<()> {
    let folder = harness.published.join("iuc-3.0/Examples");
    let reports = harness.reports(&[&folder])?;
    for (path, bytes) in files_in(&folder)? {
        let name = path.to_string_lossy();
        let own: Vec<_> = reports
            .iter()
            .filter(|report| report["file"].as_str().is_some_and(|file| file.ends_with(&*name)))
            .collect();
        ensure!(!own.is_empty(), "no report on {name}");
        if name.ends_with("REPC_EX200001GB02_02_ITK.xml") {
            let units: Vec<_> =
                bytes.chunks_exact(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]])).collect();
            let text = String::from_utf16(&units)?;
            let calendar = findings(own[0]).find(|finding| finding["rule"] == "calendar");
            let line = calendar.and_then(|finding| text.lines().nth(finding["line"].as_u64()? as usize - 1));
            ensure!(
                own[0]["kind"] == "ambulance-request" && line.is_some_and(|line| line.contains("<low ")),
                "{name}: {line:?}"
            );
        }
    }
    println!("{} reports on the published examples", reports.len());
    Ok(())
}

fn the_earlier_view(harness: &Harness) -> Result<()> {
    let earlier = harness.scratch.join("earlier/iuc");
    Import::new(
        Form::TabularText,
        harness.published.join("guides/ambulance-request-tabular-view-earlier.txt"),
        &earlier,
    )
    .run()?;
    let diff = Diff::between(earlier, root().join("model-specs/iuc"))?;
    let found: Vec<_> = diff.changes().iter().map(|change| (&*change.row, change.kind)).collect();
    let expected = [
        ("callBackContact", "element added"),
        ("pertinentInformation9", "element added"),
        ("reason/justifyingTriageOutcome/code", "fixed value became a default"),
        ("reason/justifyingTriageOutcome/value", "binding loosened"),
    ];
    ensure!(found == expected, "since the earlier view: {found:?}");
    println!("{} changes since the earlier view", found.len());
    Ok(())
}

/// Imports one message of the DMS alone, and generates a crate of it.
fn scratch_crate(harness: &Harness, id: &str) -> Result<PathBuf> {
    let (specs, out) = (harness.scratch.join(id).join("specs"), harness.scratch.join(id).join("crate"));
    Import::new(Form::NhsDms, harness.published.join("iuc-3.0"), specs.join("dms")).message(id).run()?;
    Generator::new(specs, &out, "scratch").runtime_path(root().join("runtime")).write()?;
    Ok(out)
}

fn size_of_the_request(harness: &Harness) -> Result<()> {
    let files = files_in(&scratch_crate(harness, MESSAGES[0])?.join("src"))?;
    let lines = files.values().flatten().filter(|byte| **byte == b'\n').count();
    ensure!(lines < MOST_LINES, "the Ambulance Request alone generates {lines} lines");
    println!("the Ambulance Request alone generates {lines} lines");
    Ok(())
}

/// The 111 Report compiles and reads its examples with no errata and no names, as another CDA domain would have to.
fn report_without_errata(harness: &Harness) -> Result<()> {
    const PROGRAM: &str = r#"
        fn main() {
            for file in std::env::args().skip(1) {
                let bytes = std::fs::read(&file).unwrap();
                let converted = scratch::validator().convert(&bytes, scratch::Syntax::Xml).unwrap();
                assert_eq!(scratch::validate(&converted.message).findings().len(), converted.report.findings().len());
                converted.report.errors().for_each(|finding| println!("{}", finding.rule));
            }
        }"#;
    let folder = scratch_crate(harness, REPORT)?;
    fs::write(folder.join("src/main.rs"), PROGRAM)?;
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let files = ["01", "01_A1"]
        .map(|id| harness.published.join(EXAMPLES).join(format!("POCD_EX200001GB02_{id}.xml")));
    let mut run = cargo();
    run.current_dir(&folder).env("CARGO_TARGET_DIR", target().join("scratch")).args(["run", "--quiet", "--"]);
    let errors = output(run.args(&files))?;
    ensure!(errors.is_empty(), "with no errata, the 111 Report's examples break {errors}");
    println!("with no errata, the 111 Report's {} examples have no errors", files.len());
    Ok(())
}
