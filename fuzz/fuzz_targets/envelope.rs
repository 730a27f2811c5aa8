//! SOAP and ITK envelopes, with plain, base64 and gzip payloads.
#![no_main]

use bluelight_fuzz::messages::{assert_printable, broken_rules};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let validator = bluelight::validator();
    let (whole, each) = (validator.validate(bytes), validator.validate_each(bytes));
    assert_printable(&whole);
    assert!(!each.is_empty());
    let mut rules: Vec<_> = each.iter().flat_map(broken_rules).collect();
    rules.sort_unstable();
    rules.dedup();
    assert_eq!(broken_rules(&whole), rules);
    // Nothing passes without having been checked as some kind of message.
    assert!(whole.has_errors() || whole.kind().is_some(), "{whole:?}");
    // Positions are in the outer file.
    let lines = 1 + bytes.iter().filter(|byte| matches!(byte, b'\n' | b'\r')).count();
    assert!(whole.findings().iter().all(|finding| finding.line <= lines), "{whole:?}");
});
