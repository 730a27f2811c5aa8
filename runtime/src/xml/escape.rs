//! References, line ends and the characters that XML cannot carry.

use std::borrow::Cow;

use crate::simd;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    Text,
    Attribute,
    CData,
}

fn is_character(c: char) -> bool {
    !matches!(c, '\0'..='\u{8}' | '\u{B}' | '\u{C}' | '\u{E}'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}')
}

/// Whether a byte may belong to a character that XML cannot carry.
#[inline]
fn is_suspect(byte: u8) -> bool {
    (byte < 0x20) & (byte != b'\n') & (byte | 4 != b'\r') | (byte == 0xEF)
}

/// The first character that XML cannot carry, and its offset.
pub(super) fn find_forbidden(text: &str) -> Option<(usize, char)> {
    let any_suspect = simd::any(text.as_bytes(), is_suspect);
    any_suspect.then(|| text.char_indices().find(|(_, c)| !is_character(*c))).flatten()
}

/// Resolves references and normalises line ends. An error is the offset of a bad reference or character.
pub(super) fn unescape(raw: &str, context: Context) -> Result<Cow<'_, str>, usize> {
    if let Some((at, _)) = find_forbidden(raw) {
        return Err(at);
    }
    let mut text = String::new();
    let mut rest = raw;
    let (has_references, has_lines) = (context != Context::CData, context != Context::Attribute);
    let is_special = |byte| (byte == b'\r') | (byte == b'&') & has_references | (byte < b' ') & !has_lines;
    while let Some(at) = Some(simd::next(rest.as_bytes(), 0, is_special)).filter(|at| *at < rest.len()) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        let (c, length) = match rest.as_bytes() {
            [b'&', ..] => reference(rest).ok_or(raw.len() - rest.len())?,
            bytes => (
                if context == Context::Attribute { ' ' } else { '\n' },
                if bytes.starts_with(b"\r\n") { 2 } else { 1 },
            ),
        };
        text.push(c);
        rest = &rest[length..];
    }
    Ok(if text.is_empty() { rest.into() } else { (text + rest).into() })
}

fn reference(text: &str) -> Option<(char, usize)> {
    let (name, _) = text[1..].split_once(';')?;
    let c = match name {
        "lt" => '<',
        "gt" => '>',
        "amp" => '&',
        "quot" => '"',
        "apos" => '\'',
        _ => {
            let number = name.strip_prefix('#')?;
            let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |hex| (hex, 16));
            let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
            char::from_u32(code).filter(|c| is_character(*c))?
        }
    };
    Some((c, name.len() + 2))
}

/// Beside the controls, this takes in DEL and all that is no ASCII.
#[inline]
pub(super) fn may_need_escape(byte: u8) -> bool {
    (byte.wrapping_add(1).cast_signed() <= 0x20) | (byte | 2 == b'>') | (byte | 4 == b'&')
}

/// Appends text so that it reads back the same. An error is a character that XML cannot carry.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn escape(text: &str, context: Context, out: &mut String) -> Result<(), char> {
    if simd::any(text.as_bytes(), may_need_escape) {
        return escape_each(text, context, out);
    }
    out.push_str(text);
    Ok(())
}

fn escape_each(mut text: &str, context: Context, out: &mut String) -> Result<(), char> {
    loop {
        let (plain, rest) = text.split_at(simd::next(text.as_bytes(), 0, may_need_escape));
        out.push_str(plain);
        let Some(c) = rest.chars().next() else { return Ok(()) };
        text = &rest[c.len_utf8()..];
        match c {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '"' if context == Context::Attribute => out.push_str("&quot;"),
            '\n' | '\t' if context != Context::Attribute => out.push(c),
            _ if !is_character(c) => return Err(c),
            // As references, these survive a reader's normalising and cannot act on a terminal.
            _ if c.is_control() => out.push_str(&format!("&#{};", u32::from(c))),
            _ => out.push(c),
        }
    }
}
