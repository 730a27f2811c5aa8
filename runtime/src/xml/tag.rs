//! Reads the name and the attributes of a start tag.

use std::borrow::Cow;

use memchr::memchr2;
use smallvec::SmallVec;

use super::escape::{Context, may_need_escape, unescape};
use super::faults::{Parsed, bad_reference, expected, repeated};
use super::names::{after_spaces, is_local_name};
use super::namespaces::Namespaces;
use crate::document::{Builder, Span, key, key_of_bytes};
use crate::report::Notice;
use crate::simd;

/// Looking for a repeated attribute takes time that grows with the square of their number.
const MAX_ATTRIBUTES: usize = 256;

/// Names as they are written, and values.
type Attributes<'a> = SmallVec<[(&'a str, Cow<'a, str>); 8]>;

/// The letters and digits at an offset, if a letter is the first. Nearly every name is one such.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn plain_name(bytes: &[u8], at: usize) -> Option<&[u8]> {
    let is_end = |byte: u8| ((byte | 0x20).wrapping_sub(b'a') >= 26) & (byte.wrapping_sub(b'0') > 9);
    let name = bytes.get(at..simd::next(bytes, at, is_end))?;
    (*name.first()? > b'9').then_some(name)
}

/// Reads a tag's attributes, if all have plain names and values or name a type of the message's own. Gives the offset
/// of the `>` or `/>` that ends the tag, and whether a type was named.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn plain_attributes(
    text: &str,
    mut at: usize,
    builder: &mut Builder,
    namespaces: &Namespaces,
) -> Option<(usize, bool)> {
    let (bytes, mut is_typed) = (text.as_bytes(), false);
    loop {
        let chunk = bytes.get(at..at + 8)?;
        let (key, start, end) = match chunk {
            // Every FHIR primitive starts so, and many v3 values do.
            _ if chunk == b" value=\"" => (key("value"), at + 1, at + 6),
            _ if chunk[0] == b'>' || chunk[..2] == *b"/>" => return Some((at, is_typed)),
            _ if chunk[..3] == *b" />" => return Some((at + 1, is_typed)),
            [b' ' | b'\t' | b'\n' | b'\r', ..] => {
                at = if chunk[1] > b' ' { at + 1 } else { after_spaces(bytes, at + 1) };
                let mut name = plain_name(bytes, at).filter(|name| *name != b"xmlns")?;
                if bytes.get(at + name.len()..at + name.len() + 2)? != b"=\"" {
                    (name, is_typed) =
                        (names_own_type(text, at, namespaces).then_some(&b"xsi:type"[..])?, true);
                }
                (key_of_bytes(name), at, at + name.len())
            }
            _ => return None,
        };
        at = simd::next(bytes, end + 2, may_need_escape);
        let earlier = builder.attributes();
        if bytes.get(at) != Some(&b'"')
            || earlier.len() == MAX_ATTRIBUTES
            || earlier.iter().any(|own| own.key == key)
        {
            return None;
        }
        builder.attribute_at(key, Span::of_input(start, end), Span::of_input(end + 2, at));
        at += 1;
    }
}

/// Whether an `xsi:type` stands here that the document spells as it is written.
#[inline(never)]
fn names_own_type(text: &str, at: usize, namespaces: &Namespaces) -> bool {
    const START: &str = "xsi:type=\"";
    text.as_bytes()[at..].starts_with(START.as_bytes())
        && namespaces.is_usual("xsi")
        && plain_value(text, at + START.len()).is_some_and(is_local_name)
}

/// What stands before a double quote, if it is the same escaped or not.
fn plain_value(text: &str, start: usize) -> Option<&str> {
    let end = simd::next(text.as_bytes(), start, may_need_escape);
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

/// Reads any attributes up to the `>` or `/>` that ends a start tag, and declares the namespaces among them.
pub(super) fn attributes<'a>(
    text: &'a str,
    mut at: usize,
    namespaces: &mut Namespaces<'a>,
) -> Parsed<(Attributes<'a>, usize)> {
    let (bytes, outer, mut all) = (text.as_bytes(), namespaces.mark(), Attributes::new());
    loop {
        let start = after_spaces(bytes, at);
        let written = match &bytes[start..] {
            [b'>', ..] | [b'/', b'>', ..] => return Ok((all, start)),
            rest if rest.is_empty() || start == at => {
                return Err(expected(text, start, "an attribute or the end of the tag"));
            }
            _ => name(text, start)?,
        };
        let value;
        (value, at) = self::value(text, start + written.len())?;
        if let Some(prefix) = written.strip_prefix("xmlns:").or((written == "xmlns").then_some("")) {
            namespaces.declare(prefix, &value, start, outer)?;
        } else if all.iter().any(|earlier| earlier.0 == written) {
            return Err(repeated(start).into());
        } else if all.len() == MAX_ATTRIBUTES {
            let message = format!("the element passes the limit of {MAX_ATTRIBUTES} attributes");
            return Err(Notice::error("limit-elements", start, message).into());
        } else {
            all.push((written, value));
        }
    }
}

/// Reads what follows an attribute's name.
fn value(text: &str, at: usize) -> Parsed<(Cow<'_, str>, usize)> {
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
