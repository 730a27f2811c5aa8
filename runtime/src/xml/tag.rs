//! Reads the name and the attributes of a start tag.

use memchr::memchr2;

use super::escape::{Context, unescape};
use super::faults::{bad_reference, expected, repeated};
use super::names::{after_spaces, is_local_name};
use super::namespaces::{Mark, Namespaces};
use super::parse::Parsed;
use crate::element::{Attribute, Data, Name, Text, same};
use crate::lanes;
use crate::report::Notice;

/// Looking for a repeated attribute takes time that grows with the square of their number.
const MAX_ATTRIBUTES: usize = 256;

/// A plain name that has been read before. Nearly all are, and they need no checking and no copy.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn known_name(text: &str, at: usize) -> Option<&'static str> {
    let rest = &text.as_bytes()[at..];
    // `<`, `=`, `>` and `?` differ only in their two lowest bits.
    Name::known_plain(rest, lanes::first(rest, |byte| (byte <= b' ') | (byte == b'/') | (byte | 3 == b'?')))
}

/// Any name, as it is written.
#[inline(never)]
pub(super) fn name(text: &str, at: usize) -> Parsed<&str> {
    let is_part =
        |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.' | b':' | 128..);
    let name = &text[at..at + text.as_bytes()[at..].iter().take_while(|byte| is_part(byte)).count()];
    let is_name = match name.bytes().position(|byte| byte == b':') {
        Some(colon) => is_local_name(&name[..colon]) && is_local_name(&name[colon + 1..]),
        None => is_local_name(name),
    };
    if is_name { Ok(name) } else { Err(expected(text, at, "a name")) }
}

/// Reads up to the `>` or `/>` that ends a start tag.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn attributes<'a>(
    text: &'a str,
    mut at: usize,
    data: &mut Data,
    namespaces: &mut Namespaces<'a>,
    outer: Mark,
) -> Parsed<usize> {
    let bytes = text.as_bytes();
    loop {
        let start = after_spaces(bytes, at);
        let known = match &bytes[start..] {
            [b'>', ..] | [b'/', b'>', ..] => return Ok(start),
            rest if rest.is_empty() || start == at => {
                return Err(expected(text, start, "an attribute or the end of the tag"));
            }
            // Every FHIR primitive starts so, and many v3 values do.
            rest if rest.starts_with(b"value=") => Some("value"),
            _ => known_name(text, start).filter(|name| *name != "xmlns"),
        };
        let written = match known {
            Some(name) => name,
            None if bytes[start..].starts_with(b"xsi:type=") => "xsi:type",
            None => name(text, start)?,
        };
        let value;
        (value, at) = self::value(text, start + written.len())?;
        let name = match known {
            Some(name) => Name::fixed(name),
            None => match namespaces.take_attribute(written, &value, start, data.attributes.len(), outer)? {
                Some(name) => name,
                None => continue,
            },
        };
        if data.attributes.iter().any(|earlier| same(&earlier.name, written)) {
            return Err(repeated(start, written).into());
        } else if data.attributes.len() == MAX_ATTRIBUTES {
            let message = format!("the element passes the limit of {MAX_ATTRIBUTES} attributes");
            return Err(Notice::error("limit-elements", start, message).into());
        }
        data.attributes.push(Attribute { name, value });
    }
}

/// Reads what follows an attribute's name.
#[cfg_attr(not(debug_assertions), inline(always))]
fn value(text: &str, at: usize) -> Parsed<(Text, usize)> {
    if let [b'=', b'"', rest @ ..] = &text.as_bytes()[at..] {
        let length =
            lanes::first(rest, |byte| (byte == b'"') | (byte == b'<') | (byte == b'&') | (byte < b' '));
        if rest.get(length) == Some(&b'"') {
            return Ok((text[at + 2..at + 2 + length].into(), at + 3 + length));
        }
    }
    unusual_value(text, at)
}

#[inline(never)]
fn unusual_value(text: &str, at: usize) -> Parsed<(Text, usize)> {
    let bytes = text.as_bytes();
    let at = after_spaces(bytes, at);
    if bytes.get(at) != Some(&b'=') {
        return Err(expected(text, at, "`=` after the attribute's name"));
    }
    let at = after_spaces(bytes, at + 1);
    let [quote @ (b'"' | b'\''), rest @ ..] = &bytes[at..] else {
        return Err(expected(text, at, "a quoted value"));
    };
    let (start, length) = (at + 1, memchr2(*quote, b'<', rest).unwrap_or(rest.len()));
    if rest.get(length) != Some(quote) {
        return Err(expected(text, start + length, "the closing quote; write `<` in a value as `&lt;`"));
    }
    let value = unescape(&text[start..start + length], Context::Attribute);
    Ok((value.map_err(|at| bad_reference(start + at))?, start + length + 1))
}
