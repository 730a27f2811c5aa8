//! How time and memory grow with ten times the entries, flags or payloads.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use bluelight::{Message, Options, Reading};

use crate::Bench;
use crate::measure::{self, Times, table};
use crate::shapes::SHAPES;

/// The argument by which this program runs itself, so that each measure is a new process's.
pub const READ_ONCE: &str = "--read-once";

const TURNS: usize = 15;

/// The seconds to read the messages of a file, and then to check and write them as if all had changed.
fn times<M: Message>(bytes: &[u8]) -> Result<[f64; 2]> {
    let (options, start) = (Options::new().max_findings(usize::MAX), Instant::now());
    let mut readings = M::read_each(bytes, &options).into_iter().collect::<Result<Vec<_>, _>>()?;
    let reading = start.elapsed();
    readings.iter_mut().for_each(|reading| reading.message.detach());
    let start = Instant::now();
    for Reading { message, .. } in &readings {
        std::hint::black_box((message.validate_with(&options), message.to_xml_unchecked()?));
    }
    Ok([reading, start.elapsed()].map(|time| time.as_secs_f64()))
}

pub fn read_once(kind: &str, file: &str) -> Result<()> {
    let times = match kind {
        "ambulance-request" => times::<bluelight::iuc::AmbulanceRequest>,
        "patient-care-report" => times::<bluelight::ems::PatientCareReport>,
        "cda" => times::<bluelight::cda::ClinicalDocument>,
        "validation-request" => times::<bluelight::uec::ValidationRequest>,
        "fhir-r4" => times::<bluelight::fhir_r4::Bundle>,
        "ads" => times::<bluelight::ads::AdsBundle>,
        _ => bail!("no type for {kind}"),
    };
    let [reading, writing] = times(&fs::read(file)?)?;
    let status = fs::read_to_string("/proc/self/status")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    println!("{reading} {writing} {}", peak.context("no peak")?);
    Ok(())
}

/// The seconds of reading, of writing and of the command, and the peak of memory in the first two.
fn once(bench: &Bench, kind: &str, file: &Path) -> Result<[f64; 4]> {
    let output = Command::new(std::env::current_exe()?).args([READ_ONCE, kind]).arg(file).output()?;
    ensure!(output.status.success(), "{kind}: {}", String::from_utf8_lossy(&output.stderr));
    let figures = String::from_utf8(output.stdout)?
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<Vec<_>, _>>()?;
    let [reading, writing, peak] = figures[..] else { bail!("{kind}: no figures") };
    let mut command = Command::new(&bench.binary);
    let run =
        measure::run(command.args(["validate", "--max-findings", "1000000", "--as", kind]).arg(file), 1)?;
    Ok([reading, writing, run.seconds, peak])
}

pub fn growth(bench: &Bench) -> Result<()> {
    table(
        "Ten times as many",
        &["Kind", "What grows", "To", "MB", "Reading, ms", "Reading", "Writing", "The command", "Memory"],
    );
    for shape in SHAPES {
        let files = [("small", shape.most / 10), ("large", shape.most)]
            .map(|(name, count)| (bench.scratch.join(name), count));
        for (file, count) in &files {
            fs::write(file, (shape.make)(*count)?)?;
        }
        let turn = |_| Ok([once(bench, shape.kind, &files[0].0)?, once(bench, shape.kind, &files[1].0)?]);
        let turns = (0..TURNS).map(turn).collect::<Result<Vec<_>>>()?;
        let [small, large] = [0, 1].map(|size| {
            [0, 1, 2, 3].map(|figure| turns.iter().map(|turn| turn[size][figure]).collect::<Times>())
        });
        println!(
            "| {} | {} | {} | {:.0} | {:.0} | {} |",
            shape.kind,
            shape.part,
            shape.most,
            fs::metadata(&files[1].0)?.len() as f64 / 1e6,
            large[0].median() * 1e3,
            [0, 1, 2, 3].map(|figure| format!("{:.1}", large[figure].over(&small[figure]))).join(" | "),
        );
    }
    Ok(())
}
