//! The labelled faults that span the families.

use anyhow::{Result, ensure};

use crate::harness::{Harness, copy_folder};
use crate::process::output;

pub fn check(harness: &Harness) -> Result<()> {
    harness.agree(&[&"cases", &harness.cases("unsaid.tsv")])?;

    let faults = harness.published.with_file_name("faults");
    harness.agree(&[&"files", &faults.join("meaning/expected.tsv")])?;
    harness.stress(&["message-html", "message-finding", "message-folder"])?;

    copy_folder(&faults.join("messages"), &harness.scratch)?;
    harness.agree(&[&"files", &harness.scratch.join("expected.tsv")])?;

    let convert = |to, file| output(&mut harness.convert("fhir-r4", to, &harness.scratch.join(file)));
    ensure!(convert("xml", "windows-1252.xml")?.contains("JOSÉ’S"), "windows-1252 is misread");
    harness.save("padded.xml", &convert("xml", "padded-with-null.json")?)?;
    let back: serde_json::Value = serde_json::from_str(&convert("json", "padded.xml")?)?;
    ensure!(back["name"][0]["given"] == serde_json::json!([null]), "a list of nulls is lost: {back}");
    println!("a declared encoding wins, and a list of nulls goes through XML");
    Ok(())
}
