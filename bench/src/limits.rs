//! Hostile input: how soon a limit refuses it, and how much memory it can take below the limits.

use std::fs;
use std::io::Write;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use base64::Engine;

use crate::Bench;
use crate::measure::{self, table};

fn gzip_bomb() -> Result<String> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    (0..1000).try_for_each(|_| encoder.write_all(&vec![b' '; 1_000_000]))?;
    Ok(format!(
        "<DistributionEnvelope xmlns='urn:nhs-itk:ns:201005'><header service='s' trackingid='00000000-0000-4000-8000-000000000000'>\
         <manifest count='1'><manifestitem id='p' mimetype='text/xml' base64='true' compressed='true'/></manifest></header>\
         <payloads count='1'><payload id='p'>{}</payload></payloads></DistributionEnvelope>",
        base64::engine::general_purpose::STANDARD.encode(encoder.finish()?)
    ))
}

pub fn run(bench: &Bench) -> Result<()> {
    table("Refusals, with 1 GB of address space", &["Input", "Refused as", "ms"]);
    let entities: String = (1..10)
        .map(|level| format!("<!ENTITY e{level} '{}'>", format!("&e{};", level - 1).repeat(10)))
        .collect();
    let inputs = [
        ("100,000 nested elements", "<a>".repeat(100_000)),
        ("The same in JSON", format!("{{\"resourceType\":\"Patient\",{}", "\"a\":{".repeat(100_000))),
        ("A 200 MB file", format!("<a>{}</a>", " ".repeat(200_000_000))),
        ("60 MB of empty elements", format!("<a>{}</a>", "<b/>".repeat(15_000_000))),
        ("A gzip payload of 1 GB", gzip_bomb()?),
        ("Entity expansion", format!("<!DOCTYPE a [<!ENTITY e0 'x'>{entities}]><a>&e9;</a>")),
    ];
    for (label, text) in inputs {
        let file = bench.scratch.join("hostile.xml");
        fs::write(&file, text)?;
        let (mut command, start) = (Command::new("sh"), Instant::now());
        let output = command
            .args(["-c", r#"ulimit -v 976562 && exec "$0" validate --format json "$1""#])
            .args([&bench.binary, &file])
            .output()?;
        let (milliseconds, report) = (start.elapsed().as_millis(), String::from_utf8(output.stdout)?);
        ensure!(output.status.code() == Some(1), "{label}: {}", output.status);
        let rule = report
            .split("\"rule\":\"")
            .nth(1)
            .and_then(|rest| rest.split('"').next())
            .context("no finding")?;
        println!("| {label} | `{rule}` | {milliseconds} |");
    }
    Ok(())
}

pub fn ceiling(bench: &Bench) -> Result<()> {
    table("Peak MB just below the default limits", &["Input", "MB", "`validate`", "`convert`", "`show`"]);
    let most = bluelight::Options::DEFAULT_MAX_ELEMENTS - 100;
    let xml =
        |part: &str, count| format!("<Patient xmlns='http://hl7.org/fhir'>{}</Patient>", part.repeat(count));
    let json = format!(r#"{{"resourceType":"Patient","identifier":[{}{{}}]}}"#, "{},".repeat(most));
    let inputs = [
        ("Empty identifiers", xml("<identifier/>", most)),
        ("The same in JSON", json),
        ("Valid names", xml("<name><family value='Made-up family name'/></name>", most / 3)),
        ("Text between elements", xml("<a/>b", most)),
    ];
    for (label, text) in inputs {
        let file = bench.scratch.join("large");
        let size = text.len() / 1_000_000;
        fs::write(&file, text)?;
        let peak = |arguments: &[&str]| {
            let mut command = Command::new(&bench.binary);
            Ok(format!(
                "{:.0}",
                measure::run(command.args(arguments).args(["--as", "fhir-r4"]).arg(&file), 1)?.megabytes
            ))
        };
        let peaks = [&["validate"][..], &["convert", "--to", "xml"], &["show"]].map(peak);
        println!("| {label} | {size} | {} |", peaks.into_iter().collect::<Result<Vec<_>>>()?.join(" | "));
    }
    Ok(())
}
