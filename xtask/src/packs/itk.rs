//! The checks of the whole NHS 111 exchange: envelopes, replies, acknowledgements and the 111 Report.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::iuc::{EXAMPLES, REQUEST_SCHEMA};
use crate::harness::{Harness, errors, files_in, rules};

const ENVELOPE_SCHEMA: &str = "itk/distributionEnvelope-v2-0.xsd";
const REPORT_SCHEMA: &str = "iuc-3.0/Schemas/POCD_MT000002UK01.xsd";
const ITK: &str = "urn:nhs-itk:ns:201005";

pub fn check(harness: &Harness) -> Result<()> {
    let query =
        harness.published.join(EXAMPLES).join("ITK_Interaction_Examples/QUPA_EX000001GB01_02_ITK.xml");
    harness.agree(&[&"mutants", &"--xsd", &harness.published.join(ENVELOPE_SCHEMA), &query])?;
    harness.agree(&[&"cases", &harness.cases("envelope.tsv"), &harness.cases("iuc-report.tsv")])?;
    published_reports(harness)?;
    acknowledgements(harness)?;
    harness
        .xmllint(REPORT_SCHEMA, &[harness.random("reports")?, harness.examples_of("iuc-report")?].concat())?;
    our_envelopes_and_replies(harness)
}

/// The files under some folders whose names start with one text and end with another.
fn named(harness: &Harness, folders: &[&str], start: &str, end: &str) -> Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for folder in folders.iter().map(|folder| harness.published.join(folder)) {
        all.extend(files_in(&folder)?.into_keys().map(|path| folder.join(path)));
    }
    all.retain(|path| name_of(path).starts_with(start) && name_of(path).ends_with(end));
    Ok(all)
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Each element of a name, cut out as text.
fn cut_out(text: &str, name: &str) -> Vec<String> {
    let whole = |rest: &str| Some(format!("<{name}{}</{name}>", rest.split(&format!("</{name}>")).next()?));
    text.split(&format!("<{name}")).skip(1).filter_map(whole).collect()
}

/// A published document, with `xsi` declared if it had that from its envelope.
fn with_xsi(document: &str) -> String {
    match document.split('>').next().is_some_and(|tag| tag.contains("xmlns:xsi=")) {
        true => document.to_owned(),
        false => document.replacen('>', " xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'>", 1),
    }
}

/// The verdicts are those of the NHS's own transform and schemas.
fn published_reports(harness: &Harness) -> Result<()> {
    let files =
        [named(harness, &[EXAMPLES], "POCD_", ".xml")?, named(harness, &["itk/traffic"], "", "request.xml")?];
    let mut count = 0;
    for file in files.concat() {
        let (name, reports) = (name_of(&file), harness.reports(&[&file])?);
        let is_rejected = |index| {
            name == "POCD_EX200001GB02_02_ITK.xml" || (name.starts_with("repeat-caller") && index > 0)
        };
        for (index, report) in reports.iter().enumerate() {
            let has_error = errors(report).next().is_some();
            ensure!(
                report["kind"] == "iuc-report" && has_error == is_rejected(index),
                "{name}: {:?}",
                rules(report)
            );
        }
        let documents = cut_out(&String::from_utf8_lossy(&fs::read(&file)?), "ClinicalDocument");
        ensure!(documents.len() == reports.len(), "{name} has {} documents", documents.len());
        for document in documents {
            harness.agree(&[&"roundtrip", &harness.save(&name, &with_xsi(&document))?])?;
            count += 1;
        }
    }
    println!("{count} published reports get the NHS's verdict");
    Ok(())
}

fn acknowledgements(harness: &Harness) -> Result<()> {
    let mut files = named(harness, &[EXAMPLES, "itk/acknowledgements"], "ITK-", ".xml")?;
    // It uses a prefix that it never declares.
    files.retain(|file| name_of(file) != "ITK-FHIR-Bundle-Report-Success-Example-1.xml");
    for file in &files {
        let report = harness.reports(&[file])?.pop().context("no report")?;
        let has_error = errors(&report).next().is_some();
        ensure!(report["kind"] == "itk-acknowledgement" && !has_error, "{file:?}: {:?}", rules(&report));
        harness.agree(&[&"roundtrip", file])?;
    }
    ensure!(!files.is_empty(), "no acknowledgement was found");
    println!("{} published acknowledgements have no error", files.len());
    Ok(())
}

/// SOAP's own schema is not among the sources, so what the body holds is cut out and checked, as receivers do.
fn our_envelopes_and_replies(harness: &Harness) -> Result<()> {
    let part = |(sort, name): (&str, &str)| {
        let text = cut_out(&harness.example("envelope", &[&sort])?, name).pop();
        harness.save(&format!("{sort}.xml"), &text.with_context(|| format!("the {sort} has no {name}"))?)
    };
    let replies = [("reply", "itk:SimpleMessageResponse"), ("fault", "itk:ToolkitErrorInfo")].map(part);
    harness.xmllint("itk/ITKMessageTypes-2010-05.xsd", &replies.into_iter().collect::<Result<Vec<_>>>()?)?;

    // The envelope's schema looks into its payload, and so needs the request's to know what an `xsi:type` names.
    let imports = [(ITK, ENVELOPE_SCHEMA), ("urn:hl7-org:v3", REQUEST_SCHEMA)].map(|(namespace, schema)| {
        format!(
            "<import namespace='{namespace}' schemaLocation='{}'/>",
            harness.published.join(schema).display()
        )
    });
    let both = format!("<schema xmlns='http://www.w3.org/2001/XMLSchema'>{}</schema>", imports.concat());
    let envelopes = ["plain", "soap", "encoded"].map(|sort| part((sort, "itk:DistributionEnvelope")));
    let schema = harness.save("envelope.xsd", &both)?;
    harness.xmllint(&schema.to_string_lossy(), &envelopes.into_iter().collect::<Result<Vec<_>>>()?)
}
