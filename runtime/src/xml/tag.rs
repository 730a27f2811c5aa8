//! Reads the name and the attributes of a start tag.

use memchr::memchr2;

use super::escape::{Context, may_need_escape, unescape};
use super::faults::{Parsed, bad_reference, expected, repeated};
use super::names::{after_spaces, is_local_name};
use super::namespaces::{Mark, Namespaces};
use crate::element::{Data, Name, Spare, Text, same};
use crate::lanes;
use crate::report::Notice;

/// Looking for a repeated attribute takes time that grows with the square of their number.
const MAX_ATTRIBUTES: usize = 256;

/// A plain name that has been read before. Nearly all are, and they need no checking and no copy.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn known_name(bytes: &[u8], at: usize) -> Option<Name> {
    // `<`, `=`, `>` and `?` differ only in their two lowest bits.
    let is_end = |byte: u8| (byte <= b' ') | (byte == b'/') | (byte | 3 == b'?');
    let chunk = bytes.get(at..)?.first_chunk()?;
    match lanes::first_within(chunk, is_end) {
        length @ ..16 => Name::known_short(chunk, length),
        _ => Name::known_long(&bytes[at..lanes::next(bytes, at, is_end)]),
    }
}

/// Reads a tag's attributes, if all have known names and plain values. Gives the offset of the `>` or `/>` that
/// ends the tag.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn plain_attributes(
    text: &str,
    mut at: usize,
    data: &mut Data,
    namespaces: &Namespaces,
    spare: &mut Spare,
) -> Option<usize> {
    let bytes = text.as_bytes();
    loop {
        let (name, start) = match bytes.get(at..)?.first_chunk::<8>()? {
            [b'>', ..] | [b'/', b'>', ..] => return Some(at),
            // Every FHIR primitive starts so, and many v3 values do.
            b" value=\"" => (Name::VALUE, at + 8),
            [b' ', b'/', b'>', ..] => return Some(at + 1),
            [b' ' | b'\t' | b'\n' | b'\r', ..] => {
                at = after_spaces(bytes, at + 1);
                let name = known_name(bytes, at)
                    .or_else(|| names_own_type(text, at, namespaces).then_some(Name::XSI_TYPE))?;
                let start = at + name.len() + 2;
                bytes.get(start - 2..start).filter(|sign| *sign == b"=\"").map(|_| (name, start))?
            }
            _ => return None,
        };
        let value = plain_value(text, start)?;
        // Names that share a bit may be the same, and no more names can differ than there are bits.
        if data.attributes.may_have(name.sieve()) {
            return None;
        }
        at = start + value.len() + 1;
        data.attributes.push_plain(name, spare.value(value));
    }
}

/// Whether an `xsi:type` stands here that the tree spells as it is written.
#[inline(never)]
fn names_own_type(text: &str, at: usize, namespaces: &Namespaces) -> bool {
    const START: &str = "xsi:type=\"";
    text.as_bytes()[at..].starts_with(START.as_bytes())
        && namespaces.is_usual("xsi")
        && plain_value(text, at + START.len()).is_some_and(is_local_name)
}

/// What stands before a double quote, if it is the same escaped or not.
#[cfg_attr(not(debug_assertions), inline(always))]
fn plain_value(text: &str, start: usize) -> Option<&str> {
    let end = lanes::next(text.as_bytes(), start, may_need_escape);
    text.get(start..end).filter(|_| text.as_bytes().get(end) == Some(&b'"'))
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

/// Reads any attributes up to the `>` or `/>` that ends a start tag.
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
        let (written, known) = match &bytes[start..] {
            [b'>', ..] | [b'/', b'>', ..] => return Ok(start),
            rest if rest.is_empty() || start == at => {
                return Err(expected(text, start, "an attribute or the end of the tag"));
            }
            _ => match known_name(bytes, start) {
                Some(name @ Name::Static(_, &written)) => (written, Some(name)),
                _ => (name(text, start)?, None),
            },
        };
        let value;
        (value, at) = self::value(text, start + written.len())?;
        let name = match known {
            Some(name) => name,
            None => match namespaces.take_attribute(written, &value, start, data.attributes.len(), outer)? {
                Some(name) => name,
                None => continue,
            },
        };
        if data.attributes.iter().any(|earlier| same(&earlier.name, written)) {
            return Err(repeated(start).into());
        } else if data.attributes.len() == MAX_ATTRIBUTES {
            let message = format!("the element passes the limit of {MAX_ATTRIBUTES} attributes");
            return Err(Notice::error("limit-elements", start, message).into());
        }
        data.attributes.push(name, value);
    }
}

/// Reads what follows an attribute's name.
fn value(text: &str, at: usize) -> Parsed<(Text, usize)> {
    if text[at..].starts_with("=\"")
        && let Some(value) = plain_value(text, at + 2)
    {
        return Ok((value.into(), at + 3 + value.len()));
    }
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
