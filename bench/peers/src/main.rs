//! Times one peer on one file, for the benchmark's section `peers`.
//!
//! ```text
//! bluelight-bench-peers fhirbolt|rh-validator FILE
//! ```
//!
//! For each line of input, which is a number of calls, it prints a line with the count of errors and each call's µs.

use std::hint::black_box;
use std::time::Instant;
use std::{fs, io};

use anyhow::{Result, bail};
use fhirbolt::model::r4::Resource;
use fhirbolt::model::r4::resources::Bundle;
use fhirbolt::serde::{DeserializationConfig, DeserializationMode};
use rh_validator::{FhirValidator, FhirVersion};
use serde_json::Value;

/// It checks no rule, so it finds no error.
fn read(text: &str) -> Result<usize> {
    let config = Some(DeserializationConfig { mode: DeserializationMode::Lax });
    if text.starts_with('<') {
        black_box(fhirbolt::xml::from_str::<Bundle>(text, config)?);
    } else {
        // Read as a `Bundle`, JSON fails at its second entry.
        black_box(fhirbolt::json::from_str::<Resource>(text, config)?);
    }
    Ok(0)
}

/// It does not hold a bundle's entries to their definitions, so each is given to it too.
fn validate(validator: &FhirValidator, text: &str) -> Result<usize> {
    let bundle: Value = serde_json::from_str(text)?;
    let entries = bundle["entry"].as_array().into_iter().flatten().map(|entry| &entry["resource"]);
    entries.chain([&bundle]).map(|resource| Ok(validator.validate_auto(resource)?.error_count())).sum()
}

fn serve(file: &str, work: impl Fn(&str) -> Result<usize>) -> Result<()> {
    let text = fs::read_to_string(file)?;
    for calls in io::stdin().lines() {
        let (mut errors, mut times) = (0, Vec::new());
        for _ in 0..calls?.parse()? {
            let start = Instant::now();
            errors = work(black_box(&text))?;
            times.push((start.elapsed().as_secs_f64() * 1e6).to_string());
        }
        println!("{errors} {}", times.join(" "));
    }
    Ok(())
}

fn main() -> Result<()> {
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [peer, file] if peer == "fhirbolt" => serve(file, read),
        [peer, file] if peer == "rh-validator" => {
            let validator = FhirValidator::new(FhirVersion::R4, None)?;
            serve(file, |text| validate(&validator, text))
        }
        _ => bail!("run this with `cargo xtask bench peers`"),
    }
}
