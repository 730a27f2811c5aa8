//! What holds for any folder of tables.

use std::path::Path;

use bluelight_codegen::{Diff, Generator};

/// The tables are refused with a place and a suggestion, or they give Rust that parses.
pub fn assert_generates_or_explains(specs: &Path, out: &Path) {
    match Generator::new(specs, out, "fuzzed").write() {
        Ok(files) => files.iter().for_each(|file| assert_parses(file)),
        Err(faults) => {
            assert!(!out.exists(), "a failed run wrote files: {faults}");
            for fault in faults.iter() {
                assert!(fault.file().starts_with(specs) && fault.suggestion().is_some(), "{fault}");
            }
        }
    }
}

/// Tables that can be read do not differ from themselves.
pub fn assert_equals_itself(specs: &Path) {
    if let Ok(diff) = Diff::between(specs, specs) {
        assert_eq!(diff.changes(), []);
    }
}

fn assert_parses(file: &Path) {
    if file.extension().is_some_and(|extension| extension == "rs") {
        let text = std::fs::read_to_string(file).expect("it was just written");
        assert!(syn::parse_file(&text).is_ok(), "{text}");
    }
}
