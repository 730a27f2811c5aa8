//! What holds for any source of an import.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{Cursor, Write};
use std::path::PathBuf;

use bluelight_codegen::{Form, Generator, Import};
use tempfile::TempDir;
use zip::write::SimpleFileOptions;

/// Generating takes a thousand times as long as reading, so it is done for one input in so many.
const ONE_IN: u64 = 1024;

/// The same for the same input, so that a find can be repeated.
pub fn is_sampled(bytes: &[u8]) -> bool {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    hasher.finish().is_multiple_of(ONE_IN) || std::env::var_os("BLUELIGHT_FUZZ_ALL").is_some()
}

pub struct Folder(TempDir);

impl Folder {
    /// A file that cannot be written is left out.
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (path, bytes) in files {
            let file = folder.path(path);
            std::fs::create_dir_all(file.parent().unwrap()).and_then(|()| std::fs::write(file, bytes)).ok();
        }
        folder
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    /// The items of the coverage. What can be read at all must be saved, and must then generate.
    pub fn import(&self, form: Form, source: &str, input: &[u8]) -> Option<Vec<String>> {
        let import = Import::new(form, self.path(source), self.path("specs/pack"));
        let items = import.items().ok()?;
        if is_sampled(input) {
            import.run().expect("what was read can be saved");
            Generator::new(self.path("specs"), self.path("out"), "fuzzed")
                .write()
                .expect("a first import generates");
        }
        Some(items)
    }
}

/// The files of an input in which a line `== PATH` starts each, with paths that stay inside their folder.
pub fn files<'a>(bytes: &'a [u8], first: &'a str) -> Vec<(&'a str, &'a [u8])> {
    let path = |line: &'a [u8]| {
        let path = str::from_utf8(line.strip_prefix(b"== ")?).ok()?.trim_end();
        let is_name = |name: &str| !["", ".", ".."].contains(&name) && !name.contains(['\\', ':']);
        path.split('/').all(is_name).then_some(path)
    };
    let (mut files, mut name, mut start, mut at) = (Vec::new(), first, 0, 0);
    for line in bytes.split_inclusive(|byte| *byte == b'\n') {
        if let Some(next) = path(line) {
            files.extend((at > start).then_some((name, &bytes[start..at])));
            (name, start) = (next, at + line.len());
        }
        at += line.len();
    }
    files.push((name, &bytes[start..]));
    files
}

/// The files as an archive, so that the fuzzer works on their XML and not on checksums.
pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        if zip
            .start_file(
                *name,
                SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
            )
            .is_ok()
        {
            zip.write_all(bytes).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}

/// Each number that stands alone in its brackets is an item. Code blocks are examples.
pub fn assert_accounts_for_numbers(text: &[u8], items: &[String]) {
    let Some(text) =
        str::from_utf8(text).ok().filter(|text| text.is_ascii() && !text.contains(['`', '\0', '#']))
    else {
        return;
    };
    let numbers =
        text.split(" (CONF:").skip(1).filter_map(|rest| rest.split_once(')')).map(|(number, _)| number);
    for number in numbers.filter(|number| number.parse::<u32>().is_ok() && !number.starts_with('+')) {
        assert!(items.contains(&format!("CONF:{number}")), "CONF:{number} is lost");
    }
}
