//! A DMS's pages and schemas. In the input, a line `== PATH` starts each file.
#![no_main]

use bluelight_codegen::Form;
use bluelight_fuzz::sources::{Folder, files};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    Folder::with(&files(bytes, "index.htm")).import(Form::NhsDms, "", bytes);
});
