//! JSON into the generated types and back.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    bluelight_fuzz::messages::assert_survives_conversion(bytes, bluelight::Syntax::Json);
});
