//! A guide's maps and topics. In the input, a line `== PATH` starts each file.
#![no_main]

use bluelight_codegen::Form;
use bluelight_fuzz::sources::{Folder, files};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    Folder::with(&files(bytes, "book.ditamap")).import(Form::CdaDita, "", bytes);
});
