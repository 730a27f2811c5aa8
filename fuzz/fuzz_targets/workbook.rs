//! The parts of a workbook of value sets. In the input, a line `== PATH` starts each.
#![no_main]

use bluelight_fuzz::packs::assert_loads_or_explains;
use bluelight_fuzz::sources::{Folder, files, zipped};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let workbook = zipped(&files(bytes, "xl/workbook.xml"));
    let manifest = b"- Format: 1\n- Family: v3";
    let folder = Folder::with(&[("specs/pack.md", manifest), ("specs/value-sets/Codes.xlsx", &workbook)]);
    assert_loads_or_explains(&folder, bytes);
});
