//! The text of a CDA guide, with its conformance statements.
#![no_main]

use std::fs;

use bluelight_codegen::{Diff, Form, Import};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let (guide, pack) = (folder.path().join("guide.txt"), folder.path().join("specs/guide"));
    fs::write(&guide, bytes).unwrap();
    if Import::new(Form::CdaText, &guide, &pack).run().is_err() {
        assert!(!pack.exists(), "a failed import wrote files");
        return;
    }
    let diff = Diff::between(&pack, &pack).expect("what an import wrote can be read");
    assert_eq!(diff.changes(), []);
});
