//! What holds for any folder of tables.

use std::path::Path;

use bluelight_codegen::{Diff, Faults, Generator};

use crate::sources::{Folder, is_sampled};

/// The tables in `specs` are refused with a place and a suggestion, or they give Rust that parses and do not differ
/// from themselves.
pub fn assert_loads_or_explains(folder: &Folder, input: &[u8]) {
    let (specs, out) = (folder.path("specs"), folder.path("out"));
    let explained = |faults: Faults| {
        assert!(!out.exists(), "a failed run wrote files: {faults}");
        for fault in faults.iter().filter(|_| specs.exists()) {
            assert!(fault.file().starts_with(&specs) && fault.suggestion().is_some(), "{fault}");
        }
    };
    match bluelight_codegen::check_tables(&specs) {
        Err(faults) => explained(faults),
        Ok(()) if !is_sampled(input) => {}
        Ok(()) => {
            let files = Generator::new(&specs, &out, "fuzzed").write().map_err(explained).unwrap_or_default();
            files.iter().for_each(|file| assert_parses(file));
            assert_eq!(Diff::between(&specs, &specs).unwrap().changes(), []);
        }
    }
}

fn assert_parses(file: &Path) {
    if file.extension().is_some_and(|extension| extension == "rs") {
        let text = std::fs::read_to_string(file).expect("it was just written");
        assert!(syn::parse_file(&text).is_ok(), "{text}");
    }
}
