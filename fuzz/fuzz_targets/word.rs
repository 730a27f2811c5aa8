//! The parts of a Word document. In the input, a line `== PATH` starts each.
#![no_main]

use bluelight_codegen::Form;
use bluelight_fuzz::sources::{Folder, files, zipped};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let document = zipped(&files(bytes, "word/document.xml"));
    Folder::with(&[("guide.docx", &document)]).import(Form::CdaWord, "guide.docx", bytes);
});
