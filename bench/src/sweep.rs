//! Looks for any element or string whose growth takes more than linear time.

#[path = "../../tests/tests/properties/grown.rs"]
mod grown;

use std::hint::black_box;

use anyhow::Result;
use bluelight::{Detail, Options, Syntax};

use crate::Bench;
use crate::measure::{median, table, time_calls};

/// A ratio above this is measured again in turns, since one short call may have been disturbed.
const SUSPECT: f64 = 11.0;
const TURNS: usize = 9;

pub fn run(_: &Bench) -> Result<()> {
    table(
        "Ten times each part",
        &["Kind", "Elements", "Strings", "Median ratio", "Worst ratio", "The worst part"],
    );
    for &kind in bluelight::KINDS {
        let xml = kind.example(Detail::Full, Syntax::Xml)?;
        let validator = bluelight::validator().kind(kind).options(Options::new().max_findings(usize::MAX));
        let all = grown::growths(&xml);
        let ratio = |(seed, growth): (u64, &grown::Growth)| {
            let size = growth.part().len();
            let copies = (xml.len().max(20_000) / size).max(100.min(200_000 / size));
            let texts = [copies, 10 * copies].map(|n| growth.by(n, &mut fastrand::Rng::with_seed(seed)));
            let time =
                |text: &String| time_calls(&|| drop(black_box(validator.convert(text, Syntax::Xml))), 1);
            let ratio = || time(&texts[1]) / time(&texts[0]);
            let again = || median((0..TURNS).map(|_| ratio()).collect());
            Some(ratio()).filter(|ratio| *ratio < SUSPECT).unwrap_or_else(again)
        };
        let ratios: Vec<_> = (0..).zip(&all).map(ratio).collect();
        let elements = all.iter().filter(|own| own.is_element).count();
        if let Some((worst, growth)) = ratios.iter().zip(&all).max_by(|a, b| a.0.total_cmp(b.0)) {
            let (strings, median) = (all.len() - elements, median(ratios.clone()));
            println!("| {kind} | {elements} | {strings} | {median:.1} | {worst:.1} | `{}` |", growth.path);
        }
    }
    Ok(())
}
