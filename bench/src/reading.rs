//! Reading and writing one message, warm and in process.

use std::hint::black_box;

use anyhow::{Result, ensure};
use bluelight::{Detail, Message, Options, Syntax, bars};

use crate::Bench;
use crate::inputs::Input;
use crate::libxml2::Libxml2;
use crate::measure::{in_turns, keep_freed_memory, table};

pub fn run(bench: &Bench) -> Result<()> {
    keep_freed_memory();
    let rows = [
        rows::<bluelight::iuc::AmbulanceRequest>(&bench.inputs[0])?,
        rows::<bluelight::iuc_report::IucReport>(&bench.inputs[1])?,
        rows::<bluelight::ems::PatientCareReport>(&bench.inputs[2])?,
        rows::<bluelight::uec::ValidationRequest>(&bench.inputs[3])?,
        rows::<bars::ValidationRequest>(&bench.inputs[4])?,
    ];
    let peer =
        if bench.inputs[0].schema.is_some() { "libxml2 parse and schema" } else { "libxml2 parse alone" };
    table("Reading, in µs", &["Message", "KB", "Findings", peer, "`read_lenient`", "Times as fast"]);
    rows.iter().for_each(|row| println!("{}", row[0]));
    table(
        "Writing, in µs",
        &[
            "Message",
            "`to_xml_unchecked`",
            "Share of `read_lenient`",
            "Full example, KB",
            "`read`",
            "`to_xml`",
            "Share of `read`",
        ],
    );
    rows.iter().for_each(|row| println!("{}", row[1]));
    json(&bench.inputs[4])
}

/// The peer only parses, and checks nothing.
fn json(Input { kind, text, .. }: &Input) -> Result<()> {
    let options = Options::new();
    let text = bars::ValidationRequest::read_with(text, &options)?.message.to_json_unchecked()?;
    let [peer, read] = in_turns([
        &|| assert!(black_box(serde_json::from_str::<serde_json::Value>(black_box(&text))).is_ok()),
        &|| assert!(black_box(bars::ValidationRequest::read_with(black_box(&text), &options)).is_ok()),
    ]);
    table(
        "Reading JSON, in µs",
        &["Message", "KB", "`serde_json::Value`", "`read_lenient`", "Times as long"],
    );
    println!(
        "| {kind} | {} | {:.0} | {:.0} | {:.2} |",
        text.len() / 1000,
        peer.median(),
        read.median(),
        read.over(&peer)
    );
    Ok(())
}

fn rows<M: Message>(Input { kind, text, schema }: &Input) -> Result<[String; 2]> {
    let (peer, options) = (Libxml2::new(schema.as_deref())?, Options::new());
    ensure!(peer.accepts(text), "libxml2 rejects the {kind}");
    // The published examples have errors, which `to_xml` would refuse to write.
    let example = kind.example(Detail::Full, Syntax::Xml)?;
    let (reading, valid) = (M::read_with(text, &options)?, M::read_with(&example, &options)?.into_valid()?);
    let [libxml2, read, write, read_valid, write_valid] = in_turns([
        &|| assert!(peer.accepts(black_box(text))),
        &|| assert!(black_box(M::read_with(black_box(text), &options)).is_ok()),
        &|| assert!(black_box(reading.message.to_xml_unchecked()).is_ok()),
        &|| assert!(black_box(M::read_with(black_box(&example), &options)).is_ok()),
        &|| assert!(black_box(valid.to_xml()).is_ok()),
    ]);
    let (size, findings) = (text.len() / 1000, reading.report.findings().len());
    let (gain, share, valid_share) = (libxml2.over(&read), write.over(&read), write_valid.over(&read_valid));
    let [libxml2, read, write, read_valid, write_valid] =
        [libxml2, read, write, read_valid, write_valid].map(|times| times.median());
    Ok([
        format!("| {kind} | {size} | {findings} | {libxml2:.0} | {read:.0} | {gain:.2} |"),
        format!(
            "| {kind} | {write:.0} | {share:.2} | {} | {read_valid:.0} | {write_valid:.0} | {valid_share:.2} |",
            example.len() / 1000
        ),
    ])
}
