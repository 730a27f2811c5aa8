//! A folder of packs. In the input, a line `== PATH` starts each file.
#![no_main]

use std::collections::BTreeMap;
use std::fs;

use bluelight_fuzz::packs::{assert_equals_itself, assert_generates_or_explains};

/// A path that stays inside its folder.
fn file_path(line: &[u8]) -> Option<&str> {
    let path = str::from_utf8(line.strip_prefix(b"== ")?).ok()?.trim_end();
    let is_name = |name: &str| !name.is_empty() && !name.starts_with('.') && !name.contains(['\\', ':']);
    path.split('/').all(is_name).then_some(path)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut files, mut path) = (BTreeMap::<_, Vec<u8>>::new(), "pack.md");
    for line in bytes.split_inclusive(|byte| *byte == b'\n') {
        match file_path(line) {
            Some(next) => path = next,
            None => files.entry(path).or_default().extend(line),
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let specs = folder.path().join("specs");
    fs::create_dir(&specs).unwrap();
    for (path, content) in files {
        let file = specs.join(path);
        if fs::create_dir_all(file.parent().unwrap()).and_then(|()| fs::write(file, content)).is_err() {
            return;
        }
    }
    assert_generates_or_explains(&specs, &folder.path().join("out"));
    assert_equals_itself(&specs);
});
