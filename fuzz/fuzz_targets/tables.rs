//! A folder of packs. In the input, a line `== PATH` starts each file.
#![no_main]

use bluelight_fuzz::packs::assert_loads_or_explains;
use bluelight_fuzz::sources::{Folder, files};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let paths: Vec<_> =
        files(bytes, "pack.md").into_iter().map(|(path, bytes)| (format!("specs/{path}"), bytes)).collect();
    let files: Vec<_> = paths.iter().map(|(path, bytes)| (&**path, *bytes)).collect();
    assert_loads_or_explains(&Folder::with(&files), bytes);
});
