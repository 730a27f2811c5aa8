//! Our XML parser beside the crates that could take its place.

use std::hint::black_box;

use anyhow::{Result, ensure};
use quick_xml::events::Event;

use crate::Bench;
use crate::measure::{in_turns, keep_freed_memory, table};

/// The least that a document needs from quick-xml: each name's namespace, and each value without its escapes.
fn pull(text: &str) -> Result<()> {
    let mut reader = quick_xml::NsReader::from_str(text);
    loop {
        match black_box(reader.read_resolved_event()?).1 {
            Event::Start(tag) | Event::Empty(tag) => {
                for attribute in tag.attributes() {
                    black_box(attribute?.unescape_value()?);
                }
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

pub fn run(bench: &Bench) -> Result<()> {
    keep_freed_memory();
    let columns =
        ["Message", "Our parser", "quick-xml", "roxmltree", "Validating", "With quick-xml", "With roxmltree"];
    table("Tokenizers, in µs", &columns);
    // A message of another kind is refused as soon as it is parsed.
    let parser = bluelight::validator().kind(bluelight::itk::ITK_REPLY);
    for input in &bench.inputs {
        let (text, validator) = (&*input.text, bluelight::validator().kind(input.kind));
        ensure!(parser.validate(text).findings().iter().map(|own| own.rule).eq(["wrong-kind"]));
        let [own, quick, rox, whole] = in_turns([
            &|| drop(black_box(parser.validate(black_box(text)))),
            &|| assert!(pull(black_box(text)).is_ok()),
            &|| assert!(black_box(roxmltree::Document::parse(black_box(text))).is_ok()),
            &|| drop(black_box(validator.validate(black_box(text)))),
        ])
        .map(|times| times.median());
        let [with_quick, with_rox] = [quick, rox].map(|other| (whole - own + other) / whole);
        println!(
            "| {} | {own:.0} | {quick:.0} | {rox:.0} | {whole:.0} | {with_quick:.2} | {with_rox:.2} |",
            input.kind
        );
    }
    Ok(())
}
