//! What a FHIR user would pick instead, on the same bundle. Each peer is a process that stays warm between its turns.

use std::fs;
use std::hint::black_box;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};
use bluelight::bars::ValidationRequest;

use crate::Bench;
use crate::measure::{Times, cargo, keep_freed_memory, median, run as run_command, table, time_calls};

const TURNS: usize = 15;
const CALLS_A_TURN: usize = 12;
/// Enough for Java's compiler to have done most of its work.
const CALLS_TO_WARM: usize = 1000;

const R4_PACKAGE: &str = "fhir-r4-package/hl7.fhir.r4.core.tgz";

/// It answers a number of calls with a line: its count of errors, and then the µs of each call.
struct Peer(Child);

impl Peer {
    fn start(command: &mut Command) -> Result<Self> {
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        Ok(Self(child.with_context(|| format!("cannot run {:?}", command.get_program()))?))
    }

    /// The count of errors, and the median time.
    fn turn(&mut self, calls: usize) -> Result<(usize, f64)> {
        writeln!(self.0.stdin.as_mut().context("the peer has no input")?, "{calls}")?;
        let mut line = String::new();
        BufReader::new(self.0.stdout.as_mut().context("the peer has no output")?).read_line(&mut line)?;
        let (errors, times) = line.split_once(' ').context("the peer gave no answer")?;
        Ok((errors.parse()?, median(times.split_whitespace().map(str::parse).collect::<Result<_, _>>()?)))
    }
}

impl Drop for Peer {
    /// Waiting closes its input, which ends it.
    fn drop(&mut self) {
        let _ = self.0.wait();
    }
}

/// `cargo xtask bench` builds the judge of the conformance checks, and gathers BaRS's definitions for it.
fn hapi() -> Result<Command> {
    let setting = |name| std::env::var_os(name).context("run this with `cargo xtask bench`");
    let mut java = Command::new("java");
    java.args(["-Xms1g", "-Dslf4j.internal.verbosity=ERROR", "-cp"]).arg(setting("HAPI_CLASS_PATH")?);
    java.args(["Judge", "time"]).arg(setting("HAPI_DEFINITIONS")?);
    Ok(java)
}

fn row(name: &str, mut command: Command, file: &Path, text: &str) -> Result<()> {
    fs::write(file, text)?;
    let mut peer = Peer::start(command.arg(file))?;
    let (errors, _) = peer.turn(CALLS_TO_WARM).with_context(|| name.to_owned())?;
    let read = || assert!(black_box(ValidationRequest::read_lenient(black_box(text))).is_ok());
    let turns = (0..TURNS).map(|_| Ok((peer.turn(CALLS_A_TURN)?.1, time_calls(&read, CALLS_A_TURN))));
    let (theirs, ours): (Vec<_>, Vec<_>) = turns.collect::<Result<_>>()?;
    let [theirs, ours] = [theirs, ours].map(Times::from_iter);
    let syntax = if text.starts_with('<') { "XML" } else { "JSON" };
    let (peer_time, own_time, gain) = (theirs.median(), ours.median(), theirs.over(&ours));
    println!("| {name} | {syntax} | {errors} | {peer_time:.0} | {own_time:.0} | {gain:.2} |");
    Ok(())
}

pub fn run(bench: &Bench) -> Result<()> {
    let Some(published) = &bench.published else {
        println!("\nThe section `peers` is skipped: it needs FHIR's definitions, from `--published`.");
        return Ok(());
    };
    let target = bench.root.join("target/bench-peers");
    let mut build = cargo(&bench.root.join("bench/peers"), &["build", "--release", "--target-dir"]);
    ensure!(build.arg(&target).status()?.success(), "the peers do not build");
    let rust = |peer| {
        let mut command = Command::new(target.join("release/bluelight-bench-peers"));
        // As `keep_freed_memory` does in this process.
        command.arg(peer).env("MALLOC_TRIM_THRESHOLD_", "67108864").env("MALLOC_MMAP_THRESHOLD_", "16777216");
        command
    };
    // rh-validator looks for R4's definitions here, under the home folder.
    let package = bench.scratch.join(".fhir/packages/hl7.fhir.r4.core#4.0.1");
    fs::create_dir_all(&package)?;
    run_command(Command::new("tar").arg("-xzf").arg(published.join(R4_PACKAGE)).arg("-C").arg(package), 0)?;
    let mut rh_validator = rust("rh-validator");
    rh_validator.env("HOME", &bench.scratch);

    let (xml, file) = (bench.inputs[4].text.trim_start(), bench.scratch.join("bundle"));
    let json = ValidationRequest::read_lenient(xml)?.message.to_json_unchecked()?;
    keep_freed_memory();
    table(
        "FHIR's peers on the BaRS request, in µs",
        &["Peer", "Syntax", "Errors that it finds", "The peer", "`read_lenient`", "Times as fast"],
    );
    for text in [xml, &json] {
        row("HAPI's validator", hapi()?, &file, text)?;
    }
    row("`rh-validator`", rh_validator, &file, &json)?;
    [xml, &json]
        .into_iter()
        .try_for_each(|text| row("`fhirbolt`, which only reads", rust("fhirbolt"), &file, text))
}
