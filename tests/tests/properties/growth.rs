//! Whatever part of a message grows, all of it is read and written back.

use bluelight::{Detail, Options, Syntax};

use crate::grown::growths;

#[test]
fn every_element_and_string_of_each_example() {
    const MOST_FINDINGS: usize = 5;
    let (mut dice, mut faults, mut count) = (crate::dice(), Vec::new(), 0);
    let ink = |text: &str| text.bytes().filter(|byte| !byte.is_ascii_whitespace()).count();
    for kind in bluelight::KINDS.iter().copied() {
        let xml = kind.example(Detail::Full, Syntax::Xml).unwrap();
        let validator = bluelight::validator().kind(kind).options(Options::new().max_findings(MOST_FINDINGS));
        for growth in growths(&xml) {
            // Enough to pass the small buffers and bit sets that the runtime starts with.
            let copies = dice.usize(65..80).min(2 + 20_000 / growth.part().len());
            let grown = growth.by(copies, &mut dice);
            match validator.convert(&grown, Syntax::Xml) {
                Ok(read) if ink(&read.message) != ink(&grown) => {
                    faults.push(format!("{kind} {}: it is written in another way", growth.path));
                }
                Ok(read) if read.report.findings().len() > MOST_FINDINGS + 1 => {
                    faults.push(format!("{kind} {}: the findings pass their limit", growth.path));
                }
                Ok(_) => count += usize::from(growth.is_element),
                Err(report) => faults.push(format!("{kind} {}: {report}", growth.path)),
            }
        }
    }
    assert!(count > 1000 && faults.is_empty(), "{count}\n{}", faults.join("\n"));
}
