//! The sources and checks of the packs `cda` and `ems`.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use bluelight_codegen::{Form, Import};

use super::Imports;
use crate::harness::{Harness, files_in};
use crate::root;

const SCHEMA: &str = "cda-r2/infrastructure/cda/CDA_SDTC.xsd";
const TEXT: &str = "guides/ems-patient-care-report-2022-01.txt";
const SAMPLE: &str = "ems-r3/PatientCareReportSample2022.xml";

pub fn imports(published: &Path, specs: &Path) -> Imports {
    let guide = Import::new(Form::CdaDita, published.join("ems-r3"), specs.join("ems"));
    vec![
        ("cda", Import::new(Form::CdaSchema, published.join(SCHEMA), specs.join("cda"))),
        ("ems", guide.with(published.join(TEXT))),
    ]
}

pub fn check(harness: &Harness) -> Result<()> {
    check_coverage(harness)?;

    let mut written = Vec::new();
    for variant in ["run", "earlier-ids", "every-template", "minimal", "cda-minimal", "cda-full"] {
        let xml = harness.example("patient_care_report", &[&variant])?;
        written.push(harness.save(&format!("{variant}.xml"), &xml)?);
    }
    harness.xmllint(SCHEMA, &written)?;

    let (sample, schema) = (harness.published.join(SAMPLE), harness.published.join(SCHEMA));
    harness.agree(&[&"mutants", &"--xsd", &schema, &sample])?;
    harness.agree(&[&"mutants", &"--as", &"cda", &"--xsd", &schema, &sample])?;
    harness.agree(&[&"roundtrip", &sample])?;
    harness.agree(&[&"respell", &sample])?;
    harness.agree(&[&"cases", &harness.cases("patient-care-report.tsv")])?;
    let facts = harness.example("read_report", &[&sample])?;
    let facts: Vec<_> = facts.lines().filter_map(|line| Some(line.split_once(": ")?.1)).collect();
    ensure!(
        facts == ["90 %", "84 %", "93 %", "95 %", "Unresponsive", "Some(false)", "4"],
        "the sample reads as {facts:?}"
    );

    let documents = nhs_documents(harness)?;
    let mut arguments: Vec<&dyn AsRef<OsStr>> = vec![&"roundtrip", &"--as", &"cda"];
    arguments.extend(documents.iter().map(|path| path as &dyn AsRef<OsStr>));
    harness.agree(&arguments)
}

/// The NHS examples whose root is a `ClinicalDocument`.
fn nhs_documents(harness: &Harness) -> Result<Vec<PathBuf>> {
    let folder = harness.published.join("iuc-3.0/Examples");
    let is_cda = |bytes: &[u8]| {
        // Dropping the zero bytes reads the markup of UTF-16 too.
        let text: String = bytes.iter().filter(|byte| **byte != 0).map(|byte| char::from(*byte)).collect();
        text.trim_end().ends_with("ClinicalDocument>")
    };
    Ok(files_in(&folder)?
        .into_iter()
        .filter(|(_, bytes)| is_cda(bytes))
        .map(|(path, _)| folder.join(path))
        .collect())
}

/// The CONF numbers of a text, without those that point into another guide.
fn numbers(text: &str) -> BTreeSet<String> {
    let own = text.match_indices("CONF:").filter(|(at, _)| !text[..*at].ends_with('='));
    let digits = own
        .map(|(at, mark)| text[at + mark.len()..].trim_start().split(|c: char| !c.is_ascii_digit()).next());
    digits.flatten().filter(|digits| !digits.is_empty()).map(|digits| format!("CONF:{digits}")).collect()
}

/// Searches both sources for CONF numbers without the importers, and looks for each in the coverage table.
fn check_coverage(harness: &Harness) -> Result<()> {
    let classes = harness.published.join("ems-r3/dita/classes");
    let mut release = String::new();
    for link in fs::read_to_string(classes.join("package_emspcr.ditamap"))?.split("href=\"").skip(1) {
        let topic = fs::read_to_string(
            classes.join(format!("generated/_{}", link.split('"').next().unwrap_or_default())),
        )?;
        release += &topic;
    }
    let text = fs::read_to_string(harness.published.join(TEXT))?;
    // The introduction shows statements of other guides.
    let text = text.split_once("\nDOCUMENT TEMPLATES").map_or(&*text, |(_, templates)| templates);

    let coverage = fs::read_to_string(root().join("generated/coverage/ems.md"))?;
    for (source, found) in [("DITA", numbers(&release)), ("text", numbers(text))] {
        let lines = || coverage.lines().filter(|line| line.starts_with(&format!("| {source} | CONF:")));
        let item = |line: &str| line.split('|').nth(2).unwrap_or_default().trim().to_owned();
        let listed: BTreeSet<_> = lines().map(item).collect();
        let missing: Vec<_> = found.difference(&listed).collect();
        ensure!(
            !found.is_empty() && missing.is_empty(),
            "the coverage table lacks {missing:?} of the {source}"
        );
        let is_held = |line: &&str| line.contains("| enforced |") || line.contains("| corrected |");
        let held = lines().filter(is_held).map(item).collect::<BTreeSet<_>>().len();
        println!("ems: {} CONF numbers in the {source}, all accounted for, {held} enforced", found.len());
        ensure!(source != "DITA" || held * 100 >= found.len() * 98, "under 98% of the release is enforced");
    }
    Ok(())
}
