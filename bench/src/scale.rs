//! Large and hostile input: how time and memory grow, and how soon a limit refuses.

use std::fs;
use std::io::Write;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use base64::Engine;
use bluelight::Options;
use bluelight::ems::PatientCareReport;

use crate::Bench;
use crate::measure::{median, table};

/// The argument by which this program runs itself, so that each peak of memory is a new process's.
pub const READ_ONCE: &str = "--read-once";

pub fn read_once(file: &str) -> Result<()> {
    let (bytes, start) = (fs::read(file)?, Instant::now());
    let reading = PatientCareReport::read_with(&bytes, &Options::new().max_findings(usize::MAX))?;
    let seconds = start.elapsed().as_secs_f64();
    let status = fs::read_to_string("/proc/self/status")?;
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next())
        .context("no peak")?;
    println!("{seconds} {peak} {}", reading.report.findings().len());
    Ok(())
}

/// The report with its last entry repeated, and that entry perhaps broken.
fn grown(report: &str, megabytes: usize, is_broken: bool) -> Result<String> {
    let start = report.rfind("<entry>").max(report.rfind("<entry ")).context("the report has no entry")?;
    let end = start + report[start..].find("</entry>").context("the entry does not end")? + "</entry>".len();
    let entry = report[start..end].replacen(
        "moodCode=\"EVN\"",
        if is_broken { "moodCode=\"XXX\"" } else { "moodCode=\"EVN\"" },
        1,
    );
    Ok(format!(
        "{}{}{}",
        &report[..end],
        entry.repeat((megabytes * 1_000_000).saturating_sub(report.len()) / entry.len()),
        &report[end..]
    ))
}

pub fn growth(bench: &Bench) -> Result<()> {
    table(
        "A report of 1 MB and of 10 MB",
        &["Entries", "Findings at 10 MB", "ms", "Times the time", "Peak MB", "Times the memory"],
    );
    for (label, is_broken) in [("as they are", false), ("each in error", true)] {
        let measure = |megabytes| {
            let file = bench.scratch.join("report.xml");
            fs::write(&file, grown(&bench.inputs[1].text, megabytes, is_broken)?)?;
            let once = |_| {
                let output = Command::new(std::env::current_exe()?).arg(READ_ONCE).arg(&file).output()?;
                ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
                Ok(String::from_utf8(output.stdout)?
                    .split_whitespace()
                    .map(str::parse)
                    .collect::<Result<Vec<f64>, _>>()?)
            };
            let runs = (0..11).map(once).collect::<Result<Vec<_>>>()?;
            anyhow::Ok(
                [(0, 1e3), (1, 1024e-6), (2, 1.0)]
                    .map(|(index, unit)| median(runs.iter().map(|run| run[index] * unit).collect())),
            )
        };
        let ([small_time, small_peak, _], [time, peak, findings]) = (measure(1)?, measure(10)?);
        println!(
            "| {label} | {findings} | {small_time:.1}, {time:.0} | {:.1} | {small_peak:.0}, {peak:.0} | {:.1} |",
            time / small_time,
            peak / small_peak
        );
    }
    Ok(())
}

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

pub fn limits(bench: &Bench) -> Result<()> {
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
