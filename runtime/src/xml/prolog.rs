//! The markup that is no element: the declaration, comments and processing instructions.

use memchr::memmem;

use super::escape::find_forbidden;
use super::faults::malformed;
use super::names::{is_local_name, is_space};
use crate::report::Notice;

/// The offset after the XML declaration, if there is one.
pub(super) fn skip_declaration(text: &str, notices: &mut Vec<Notice>) -> Result<usize, Notice> {
    let start = text.bytes().take_while(|byte| is_space(*byte)).count();
    let Some(rest) =
        text[start..].strip_prefix("<?xml").filter(|rest| rest.bytes().next().is_some_and(is_space))
    else {
        return Ok(0);
    };
    let (fields, _) =
        rest.split_once("?>").ok_or_else(|| malformed(start, "the XML declaration does not end"))?;
    if !is_declaration(fields) || find_forbidden(fields).is_some() {
        return Err(malformed(
            start,
            "expected a declaration such as <?xml version=\"1.0\" encoding=\"UTF-8\"?>",
        ));
    }
    if start > 0 {
        notices.push(Notice::warning(
            "xml-declaration",
            start,
            "nothing may come before the XML declaration",
        ));
    }
    Ok(start + "<?xml".len() + fields.len() + "?>".len())
}

fn is_declaration(mut fields: &str) -> bool {
    let mut field = |name: &str| {
        let rest =
            fields.strip_prefix(|c: char| c.is_ascii_whitespace())?.trim_ascii_start().strip_prefix(name)?;
        let rest = rest.trim_ascii_start().strip_prefix('=')?.trim_ascii_start();
        let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\''))?;
        let (value, rest) = rest[1..].split_once(quote)?;
        fields = rest;
        Some(value)
    };
    let is_number = |minor: &str| !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit());
    field("version").and_then(|version| version.strip_prefix("1.")).is_some_and(is_number)
        && field("encoding").is_none_or(is_local_name)
        && field("standalone").is_none_or(|value| matches!(value, "yes" | "no"))
        && fields.trim_ascii().is_empty()
}

/// The offset after the comment or processing instruction that starts at `start`.
pub(super) fn skip_aside(text: &str, start: usize) -> Result<usize, Notice> {
    let end = end_of_aside(text, start)?;
    find_forbidden(&text[start..end]).map_or(Ok(end), |(at, _)| Err(malformed(start + at, "expected text")))
}

fn end_of_aside(text: &str, start: usize) -> Result<usize, Notice> {
    let rest = &text[start..];
    if let Some(comment) = rest.strip_prefix("<!--") {
        let bytes = comment.as_bytes();
        let dashes = memchr::memchr_iter(b'-', bytes).find(|at| bytes.get(at + 1) == Some(&b'-'));
        return match dashes.map(|at| (start + 4 + at, bytes.get(at + 2))) {
            Some((at, Some(b'>'))) => Ok(at + 3),
            Some((at, Some(_))) => Err(malformed(at, "a comment may not hold `--`")),
            _ => Err(malformed(start, "this comment does not end")),
        };
    }
    if let Some(instruction) = rest.strip_prefix("<?") {
        let end = memmem::find(instruction.as_bytes(), b"?>");
        let end = end.ok_or_else(|| malformed(start, "this processing instruction does not end"))?;
        return match instruction[..end].split(|c: char| c.is_ascii_whitespace()).next().unwrap_or_default() {
            target if target.eq_ignore_ascii_case("xml") => {
                Err(malformed(start, "an XML declaration may only start the document"))
            }
            target if is_local_name(target) => Ok(start + end + 4),
            _ => Err(malformed(start, "expected a name after `<?`")),
        };
    }
    Err(match rest.starts_with("<!DOCTYPE") {
        true => Notice::error(
            "doctype",
            start,
            "a DOCTYPE is refused: no message needs one, and its entities are unsafe",
        ),
        false => malformed(start, "expected a comment or an element"),
    })
}
