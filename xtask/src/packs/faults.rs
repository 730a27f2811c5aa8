//! The labelled faults that span the families.

mod simple_types;

use std::process::Command;

use anyhow::{Result, ensure};
use bluelight_codegen::Generator;

use crate::harness::{Harness, codegen, copy_folder};
use crate::process::output;

pub fn check(harness: &Harness) -> Result<()> {
    simple_types::check(harness)?;
    harness.agree(&[&"cases", &harness.cases("unsaid.tsv")])?;

    let faults = harness.published.with_file_name("faults");
    harness.agree(&[&"files", &faults.join("meaning/expected.tsv")])?;
    harness.stress(&[
        "message-chart",
        "message-html",
        "message-finding",
        "message-folder",
        "message-zip",
        "message-ndjson",
        "message-order",
        "message-convert",
        "generator",
    ])?;
    check_spec_cases(harness)?;
    check_proof(harness)?;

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

fn check_spec_cases(harness: &Harness) -> Result<()> {
    let mut command = Command::new("python3");
    command.arg(harness.published.with_file_name("tools").join("spec-cases"));
    command.arg("--bin").arg(&harness.binary).arg("--codegen").arg(codegen().get_program());
    for case in std::fs::read_dir(harness.published.with_file_name("faults").join("specs"))? {
        command.arg(case?.path());
    }
    print!("{}", output(&mut command)?);
    Ok(())
}

/// Every shipped table has an instance, and nearly every statement is broken.
fn check_proof(harness: &Harness) -> Result<()> {
    let proof = Generator::new(crate::root().join("model-specs"), &harness.scratch, "unused").prove()?;
    println!("{proof}");
    ensure!(proof.unmet.is_empty(), "{:?}", proof.unmet);
    ensure!(proof.unbroken.len() * 100 < proof.reported, "over 1% of the statements could not be broken");
    Ok(())
}
