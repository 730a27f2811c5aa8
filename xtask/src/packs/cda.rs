//! The sources and checks of the packs `cda` and `ems`.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use bluelight_codegen::{Form, Import};

use super::{Imports, unpacked};
use crate::harness::{Harness, coverage, files_in, numbers, without_tags};
use crate::root;

const WORD: &str = "ems-r3.0.1/HL7_CDAR2_IG_EMS_PCR_R3.0.1_JAN2025Errata.docx";
pub const SCHEMA: &str = "cda-r2/infrastructure/cda/CDA_SDTC.xsd";
const TEXT: &str = "guides/ems-patient-care-report-2022-01.txt";
const SAMPLE: &str = "ems-r3/PatientCareReportSample2022.xml";

pub fn imports(published: &Path, specs: &Path) -> Result<Imports> {
    let header =
        Import::new(Form::CdaDita, unpacked(published, "cda-guides")?.join("c-cda"), specs.join("us-realm"));
    let guide = Import::new(Form::CdaWord, published.join(WORD), specs.join("ems"));
    Ok(vec![
        ("cda", Import::new(Form::CdaSchema, published.join(SCHEMA), specs.join("cda"))),
        ("us-realm", header.message("GeneralHeaderConstraints")),
        ("ems", guide.with(published.join("ems-r3")).with(published.join(TEXT))),
    ])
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

/// Searches the Word document for CONF numbers without the importer, and looks for each in the coverage table.
fn check_coverage(harness: &Harness) -> Result<()> {
    let mut markup = String::new();
    zip::ZipArchive::new(fs::File::open(harness.published.join(WORD))?)?
        .by_name("word/document.xml")?
        .read_to_string(&mut markup)?;
    let found = numbers(&without_tags(&markup.replace("</w:p>", "</w:p> ")));
    let items = coverage(&root().join("generated/coverage/ems.md"))?;
    let own = || items.iter().filter(|[source, item, ..]| source == "Word" && found.contains(item));
    let listed: BTreeSet<_> = own().map(|[_, item, ..]| item.clone()).collect();
    let missing: Vec<_> = found.difference(&listed).collect();
    ensure!(!found.is_empty() && missing.is_empty(), "the coverage table lacks {missing:?}");
    let in_templates = own().filter(|[_, _, table, _]| !table.is_empty());
    let held =
        in_templates.clone().filter(|[.., status]| status == "enforced" || status == "corrected").count();
    let all = in_templates.count();
    println!(
        "ems: {} CONF numbers, all accounted for; of {all} in templates {held} are enforced",
        found.len()
    );
    ensure!(held * 100 >= all * 98, "under 98% of the guide is enforced");
    Ok(())
}
