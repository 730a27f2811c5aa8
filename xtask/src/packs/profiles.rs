//! FHIR profiles: all of R4, HL7's validator cases, and the official examples of the two standards that have profiles.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use bluelight_codegen::{Diff, Form, Generator, Import};
use serde_json::{Value, json};

use super::Imports;
use super::fhir::{R4_PACKAGE, R4_SCHEMA, text, through_xml};
use crate::harness::{Harness, codegen, copy_folder, errors, files_in, findings};
use crate::process::output;
use crate::root;

const BARS_PAGES: [&str; 5] = [
    "bars/pages/application-4/Validation-Request-Payload.page.md",
    "bars/pages/application-4/Validation-Response-Payload.page.md",
    "bars/pages/application-4/Interim-Validation-Response-Payload.page.md",
    "bars/pages/application-6/Referral-Payload.page.md",
    "bars/pages/application-6/Response-Payload.page.md",
];

pub fn imports(published: &Path, specs: &Path) -> Imports {
    let import = Import::new(Form::FhirPage, published.join(BARS_PAGES[0]), specs.join("bars"));
    let companions = BARS_PAGES[1..].iter().chain(&["bars/definitions", "ukcore-all", R4_PACKAGE]);
    vec![("bars", companions.map(|companion| published.join(companion)).fold(import, Import::with))]
}

pub fn check(harness: &Harness) -> Result<()> {
    check_examples(harness, &["ads/2021/examples", "ads/2022/examples"], "ambulance-data-set.md")?;
    check_examples(harness, &["bars/examples"], "bars.md")?;
    harness.agree(&[&"cases", &harness.cases("ads.tsv"), &harness.cases("bars.tsv")])?;
    check_coverage(harness)?;
    check_editions(harness)?;
    check_all_of_r4(harness)?;
    let mut suite = Command::new("python3");
    suite.arg(harness.published.with_file_name("tools").join("fhir-suite"));
    let report = output(suite.arg("--codegen").arg(harness.binary.with_file_name("bluelight-codegen")))?;
    print!("{report}");
    // The tool itself is content with 90%.
    let figures: Vec<usize> =
        report.lines().last().unwrap_or("").split(' ').filter_map(|word| word.parse().ok()).collect();
    ensure!(
        matches!(figures[..], [agreeing, all, ..] if agreeing * 100 >= all * 97),
        "under 97% of HL7's cases agree"
    );
    Ok(())
}

/// Each is recognised, wholly checked and kept, and its errors are just those that a page of the docs lists.
fn check_examples(harness: &Harness, folders: &[&str], page: &str) -> Result<()> {
    let (mut found, mut files) = (BTreeSet::new(), Vec::new());
    for folder in folders.iter().map(|folder| harness.published.join(folder)) {
        files.extend(files_in(&folder)?.into_keys().map(|name| folder.join(name)));
    }
    for file in &files {
        let report = &harness.reports(&[file])?[0];
        let (kind, name) = (text(report, "kind"), file.file_stem().unwrap_or_default().to_string_lossy());
        let is_unchecked = |finding: &Value| match text(finding, "rule") {
            "unread" => !text(finding, "path").contains("/resource/"),
            rule => rule == "not-checked",
        };
        ensure!(kind == "ads" || kind.starts_with("bars-"), "{name} is taken for `{kind}`");
        ensure!(!findings(report).any(is_unchecked), "{name} has an entry that is not checked");
        found.extend(errors(report).map(|error| text(error, "rule").to_owned()));
        let json = String::from_utf8(harness.convert(kind, "json", file).output()?.stdout)?;
        let json = harness.save(&format!("{name}.json"), &json)?;
        harness.agree(&[&"roundtrip", file, &json])?;
        harness.xmllint(R4_SCHEMA, &[through_xml(harness, kind, &json, &name)?])?;
    }
    let page = fs::read_to_string(root().join("docs").join(page))?;
    let section =
        page.split("\n## ").find(|section| section.starts_with("Errors in the official")).unwrap_or("");
    let first_cells = section.lines().filter_map(|line| line.split('|').nth(1));
    let listed: BTreeSet<_> =
        first_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).map(str::to_owned).collect();
    ensure!(found == listed, "the examples have the errors {found:#?}, and the docs list {listed:#?}");
    println!(
        "{} official examples have just the {} sorts of error that the docs list",
        files.len(),
        found.len()
    );
    Ok(())
}

/// Counts the pages' rows by their shape alone, apart from the importer.
fn check_coverage(harness: &Harness) -> Result<()> {
    let coverage = fs::read_to_string(root().join("model-specs/bars/coverage.csv"))?;
    let is_about_a_row = |line: &&str| !line.contains(", guidance\"") && !line.contains(", path\"");
    let covered: Vec<_> =
        coverage.lines().filter(|line| line.contains(" page,")).filter(is_about_a_row).collect();
    let mut rows = 0;
    for page in BARS_PAGES {
        let page = fs::read_to_string(harness.published.join(page))?;
        let is_row = |line: &&str| line.trim_start().starts_with('|') && !line.contains("Necessity");
        rows += page.lines().filter(is_row).filter(|line| line.contains(char::is_alphanumeric)).count();
    }
    ensure!(rows == covered.len(), "the pages have {rows} rows, and their coverage {}", covered.len());
    // No message shows who made an id.
    let is_checkable = |line: &&&str| {
        line.contains(" MUST,") && !line.contains(".id MUST,") || line.contains("Bundle.id MUST,")
    };
    let musts: Vec<_> = covered.iter().filter(is_checkable).collect();
    let enforced = musts.iter().filter(|line| line.contains(",enforced")).count();
    println!(
        "coverage has all {rows} rows of the payload pages; {enforced} of {} checkable MUSTs are enforced",
        musts.len()
    );
    ensure!(enforced * 100 >= musts.len() * 95, "too few");
    Ok(())
}

/// Follows the worked example of the docs, and finds each line of their excerpt in the report.
fn check_editions(harness: &Harness) -> Result<()> {
    let import = |year: &str| -> Result<PathBuf> {
        let specs = harness.scratch.join(year);
        copy_folder(&root().join("model-specs/fhir-r4"), &specs.join("fhir-r4"))?;
        let import =
            Import::new(Form::FhirDefinitions, harness.published.join("ads").join(year), specs.join("ads"));
        import.with(harness.published.join("ukcore-all")).with(harness.published.join(R4_PACKAGE)).run()?;
        Ok(specs)
    };
    let report = Diff::between(import("2021")?, import("2022")?)?.to_markdown();
    let page = fs::read_to_string(root().join("docs/updating-a-spec.md"))?;
    let quoted: Vec<_> = page.lines().filter_map(|line| line.strip_prefix("> |")).collect();
    let missing: Vec<_> = quoted.iter().filter(|line| !report.contains(*line)).collect();
    ensure!(!quoted.is_empty() && missing.is_empty(), "the report from 2021 to 2022 lacks {missing:#?}");
    println!("the report from 2021 to 2022 has {} lines", report.lines().count());
    Ok(())
}

fn check_all_of_r4(harness: &Harness) -> Result<()> {
    let specs = harness.scratch.join("all");
    let imported =
        Import::new(Form::FhirDefinitions, harness.published.join(R4_PACKAGE), specs.join("r4")).run()?;
    Generator::new(&specs, harness.scratch.join("r4"), "r4").write()?;
    let set = json!({
        "resourceType": "ValueSet", "status": "draft", "compose": { "include": [{ "system": "#own" }] },
        "contained": [{ "resourceType": "CodeSystem", "id": "own", "status": "draft", "content": "not-present" }],
    });
    let file = harness.save("contained-system.json", &set.to_string())?;
    let own =
        ["StructureDefinition-Patient", "StructureDefinition-unsignedInt", "ValueSet-administrative-gender"];
    let own = own.map(|name| format!("package/{name}.json"));
    let mut unpack = Command::new("tar");
    output(
        unpack.arg("-xzf").arg(harness.published.join(R4_PACKAGE)).args(&own).current_dir(&harness.scratch),
    )?;
    let files = own.iter().map(|name| harness.scratch.join(name)).chain([file]);
    output(codegen().args(["validate", "--as", "fhir-r4", "--specs"]).arg(&specs).args(files))?;
    println!("all of R4 generates, with {} models and {} value sets", imported.models, imported.value_sets);
    Ok(())
}
