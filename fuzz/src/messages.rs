//! What holds for any bytes that are offered as a message.

use bluelight::{Report, Syntax};

/// The rules that a report says are broken, in order of name.
pub fn broken_rules(report: &Report) -> Vec<&'static str> {
    let mut rules: Vec<_> = report.errors().map(|finding| finding.rule).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}

/// Findings end up in logs and terminals.
pub fn assert_printable(report: &Report) {
    for finding in report.findings() {
        assert!(!finding.to_string().contains(char::is_control), "{finding:?}");
    }
}

/// Converting neither mends nor damages a message, and converting again changes nothing.
pub fn assert_survives_conversion(bytes: &[u8], syntax: Syntax) {
    let validator = bluelight::validator();
    let Ok(first) = validator.convert(bytes, syntax).inspect_err(assert_printable) else { return };
    assert_printable(&first.report);
    let second = validator.convert(&first.message, syntax).expect("what was written can be read");
    assert_eq!(first.report.kind(), second.report.kind());
    // The spelling of a document is not kept, so neither are the findings on it.
    let of_content = |report| {
        let is_spelling =
            |rule: &str| ["json-", "xml-", "encoding", "envelope"].iter().any(|it| rule.starts_with(it));
        broken_rules(report).into_iter().filter(|rule| !is_spelling(rule)).collect::<Vec<_>>()
    };
    assert_eq!(
        of_content(&first.report),
        of_content(&second.report),
        "{:?}\n{:?}",
        first.report,
        second.report
    );
    assert_eq!(first.message, second.message);
}
