//! Writes seeded random messages into a folder.
//!
//! Usage: `random_messages requests|reports FOLDER`.

use bluelight_tests::{SEEDS, random_report, random_request};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, sort, folder] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("expected `requests` or `reports`, and a folder".into());
    };
    for seed in SEEDS {
        let xml =
            if sort == "reports" { random_report(seed).to_xml() } else { random_request(seed).to_xml() };
        std::fs::write(format!("{folder}/{seed}.xml"), xml?)?;
    }
    Ok(())
}
