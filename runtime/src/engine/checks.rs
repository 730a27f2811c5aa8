//! The named checks: tests of a value that no pattern can make.

use super::Scope;
use crate::calendar::{Moment, days_in_month};
use crate::simd;
use crate::tables::Check;

pub(super) fn rule(check: Check) -> &'static str {
    match check {
        Check::Time | Check::Date => "calendar",
        Check::TimeOffset => "time-offset",
        Check::NhsNumber => "nhs-number",
        Check::Uuid | Check::Uri => "value-format",
        Check::Id => "duplicate-id",
        Check::IdReference => "id-reference",
    }
}

/// An error says what was expected.
pub(super) fn run(check: Check, value: &str, scope: &Scope) -> Result<(), &'static str> {
    let (passes, expected) = match check {
        Check::Time => return Moment::parse(value).map(drop),
        // A value that is no time at all is the `time` check's to report.
        Check::TimeOffset => (
            Moment::parse(value)
                .map_or(true, |moment| !moment.has_hours() || moment.offset_minutes.is_some()),
            "a time with hours needs an offset, such as +0000",
        ),
        Check::Date => (is_real_date(value), "the month has no such day"),
        Check::NhsNumber => (is_nhs_number(value), "expected ten digits, the last being the check digit"),
        Check::Uuid => (is_uuid(value.strip_prefix("urn:uuid:").unwrap_or(value)), "expected a UUID"),
        Check::Uri => (is_uri(value), "expected a URI"),
        Check::Id => (scope.count_of_id(value) <= 1, "another element has this id"),
        Check::IdReference => {
            (scope.count_of_id(value.strip_prefix('#').unwrap_or(value)) > 0, "no element has this id")
        }
    };
    if passes { Ok(()) } else { Err(expected) }
}

/// The form of an ISO date is a pattern's to check. This adds the calendar.
fn is_real_date(value: &str) -> bool {
    // STU3 allows a year before the common era.
    let value = value.strip_prefix('-').unwrap_or(value);
    let number = |range| value.get(range).and_then(|digits: &str| digits.parse::<u16>().ok());
    match (number(0..4), number(5..7), number(8..10)) {
        (Some(year), Some(month), Some(day)) => (1..=days_in_month(year, month)).contains(&day),
        _ => true,
    }
}

fn is_nhs_number(value: &str) -> bool {
    let weighted =
        || value.bytes().zip((1..=10).rev()).map(|(digit, weight)| u32::from(digit - b'0') * weight);
    value.len() == 10 && value.bytes().all(|byte| byte.is_ascii_digit()) && weighted().sum::<u32>() % 11 == 0
}

pub(crate) fn is_uuid(value: &str) -> bool {
    let is_no_digit = |byte: u8| (byte.wrapping_sub(b'0') > 9) & ((byte | 0x20).wrapping_sub(b'a') > 5);
    let Ok(mut bytes) = <[u8; 36]>::try_from(value.as_bytes()) else { return false };
    let has_dashes = [8, 13, 18, 23].iter().all(|at| std::mem::replace(&mut bytes[*at], b'0') == b'-');
    has_dashes && !simd::any(&bytes, is_no_digit)
}

/// As lenient as XML Schema's `anyURI`, which escapes spaces and the like before it parses.
fn is_uri(value: &str) -> bool {
    let bytes = value.as_bytes();
    let is_escape =
        |at: usize| bytes.get(at + 1..at + 3).is_some_and(|hex| hex.iter().all(u8::is_ascii_hexdigit));
    let is_scheme = |scheme: &[u8]| {
        scheme.first().is_some_and(u8::is_ascii_alphabetic)
            && scheme.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte))
    };
    let first_mark = || bytes.iter().position(|byte| matches!(byte, b':' | b'/' | b'?' | b'#'));
    let is_usual = value.starts_with("https:") || value.starts_with("http:") || value.starts_with("urn:");
    (is_usual || first_mark().is_none_or(|at| bytes[at] != b':' || is_scheme(&bytes[..at])))
        && (!simd::any(bytes, |byte| (byte == b'%') | (byte == b'#'))
            || memchr::memchr2_iter(b'%', b'#', bytes)
                .all(|at| if bytes[at] == b'%' { is_escape(at) } else { !bytes[at + 1..].contains(&b'#') }))
}
