//! One crate of names and texts that are hard on a generator, built with warnings denied.

use std::path::Path;
use std::process::Command;

use crate::specs::{Specs, in_repository, write};

/// Text must arrive as it stands in the table.
const PROGRAM: &str = r##"
use scratch::ValueSet;
use scratch::pets::{self, value_sets::OptionType};

#[test]
fn text_stays_text() {
    assert_eq!(pets::OptionType::A, "\"#{x}\\ | `*/ \u{202e}");
    assert_eq!([OptionType::Some.code(), OptionType::None.code(), OptionType::Dash.code()], ["M", "m", "-"]);
    assert_eq!(pets::lookups::type_::ROWS[0].self_, "\\");
    assert_eq!(pets::lookups::key::find("A").unwrap().value, "b");
    assert!(!scratch::validate("<Report xmlns='urn:hl7-org:v3'/>").has_errors());
    assert!(scratch::validate("<Report xmlns='urn:hl7-org:v3'><row/></Report>").has_errors());
}

#[test]
fn a_member_keeps_its_meaning() {
    use pets::value_sets::Shared;
    assert_eq!(Shared::from_concept(scratch::Concept::new("P", "2.999.9")), Shared::Parted);
    assert_eq!([Shared::Code5_4.code(), Shared::_12Lead.code()], ["5(4)", "L"]);
}
"##;

#[test]
fn a_crate_of_traps_builds_with_its_docs() {
    let specs = Specs::pets().with_files(include_str!("../fixtures/traps.txt"));
    specs.generator().runtime_path(in_repository("runtime")).write().unwrap();
    std::fs::copy(in_repository("Cargo.lock"), specs.out().join("Cargo.lock")).unwrap();
    let manifest = std::fs::read_to_string(specs.out().join("Cargo.toml")).unwrap();
    let lints = "[lints.rust]\nwarnings = 'deny'\nmissing_docs = 'deny'\n[lints.rustdoc]\nall = 'deny'";
    write(&specs.out().join("Cargo.toml"), format!("{manifest}\n{lints}\n[workspace]"));
    write(&specs.out().join("tests/program.rs"), format!("//! A user's program.{PROGRAM}"));
    for arguments in [&["test", "--features", "serde"][..], &["doc", "--no-deps"]] {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments).current_dir(specs.out());
        let output = cargo
            .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("traps"))
            .output()
            .unwrap();
        let said = [output.stderr, output.stdout].concat();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&said));
    }
}
