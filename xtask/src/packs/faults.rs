//! The labelled faults that span the families.

use std::fs;

use anyhow::{Result, ensure};

use crate::harness::{Harness, copy_folder};
use crate::process::output;

/// These need kinds of message that no pack has.
const UNKNOWN_KINDS: [&str; 3] = ["soap-reply.xml", "payload-encrypted.xml", "nhs-data-types.xml"];

pub fn check(harness: &Harness) -> Result<()> {
    harness.agree(&[&"cases", &harness.cases("unsaid.tsv")])?;

    copy_folder(&harness.published.with_file_name("faults").join("messages"), &harness.scratch)?;
    let table = fs::read_to_string(harness.scratch.join("expected.tsv"))?;
    let rows = table.lines().filter(|row| !UNKNOWN_KINDS.iter().any(|file| row.ends_with(file)));
    harness.agree(&[&"files", &harness.save("expected.tsv", &rows.collect::<Vec<_>>().join("\n"))?])?;

    let convert = |to, file| output(&mut harness.convert("fhir-r4", to, &harness.scratch.join(file)));
    ensure!(convert("xml", "windows-1252.xml")?.contains("JOSÉ’S"), "windows-1252 is misread");
    harness.save("padded.xml", &convert("xml", "padded-with-null.json")?)?;
    let back: serde_json::Value = serde_json::from_str(&convert("json", "padded.xml")?)?;
    ensure!(back["name"][0]["given"] == serde_json::json!([null]), "a list of nulls is lost: {back}");
    println!("a declared encoding wins, and a list of nulls goes through XML");
    Ok(())
}
