//! The text of a CDA guide, with its conformance statements.
#![no_main]

use bluelight_codegen::Form;
use bluelight_fuzz::sources::{Folder, assert_accounts_for_numbers};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let items = Folder::with(&[("guide.txt", bytes)]).import(Form::CdaText, "guide.txt", bytes);
    items.iter().for_each(|items| assert_accounts_for_numbers(bytes, items));
});
