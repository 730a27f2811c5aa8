//! NDJSON: a file with one message on each line.

use std::io::{self, BufRead, Read};

use serde::de::IgnoredAny;

const BOM: &[u8] = "\u{feff}".as_bytes();
/// A file is known by this many lines, so that a bad first line does not hide the rest.
const LINES_TO_TRY: usize = 10;

fn without_bom(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(BOM).unwrap_or(bytes)
}

fn is_blank(line: &[u8]) -> bool {
    without_bom(line).trim_ascii().is_empty()
}

fn is_object(line: &[u8]) -> bool {
    line.starts_with(b"{") && serde_json::from_slice::<IgnoredAny>(line).is_ok()
}

/// Whether a file that starts with `head` is NDJSON. `is_whole` if nothing follows, and `is_named` if its extension says so.
pub fn is_ndjson(head: &[u8], is_whole: bool, is_named: bool) -> bool {
    let head = without_bom(head).trim_ascii_start();
    // Archives and UTF-16 start with control bytes, and can hold what looks like lines.
    let is_binary = head.iter().take(4).any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    if is_binary || head.starts_with(b"<") {
        return false;
    }
    let mut rest = head;
    let lines = std::iter::from_fn(|| {
        let end = memchr::memchr(b'\n', rest).map_or(rest.len(), |at| at + 1);
        rest.split_off(..end).filter(|line| !line.is_empty())
    });
    let lines: Vec<_> = lines.filter(|line| !is_blank(line)).take(LINES_TO_TRY + 1).collect();
    match lines[..] {
        [] => false,
        [first, ..] if is_named && !matches!(first.trim_ascii(), b"{" | b"[") => true,
        [_] => false,
        [first, ..] if is_object(first) => true,
        [.., last] if is_whole && lines.len() <= LINES_TO_TRY && is_object(last) => true,
        // Inside one JSON text, a comma or a closing bracket would follow an object.
        _ => lines.windows(2).any(|pair| pair[1].starts_with(b"{") && is_object(pair[0])),
    }
}

pub struct Line {
    /// From 1. Blank lines count.
    pub number: usize,
    /// At most a few bytes past the limit, which is enough for the message to be refused.
    pub bytes: Vec<u8>,
}

/// The lines that are not blank. They end after an error.
pub struct Lines {
    reader: Option<Box<dyn BufRead + Send>>,
    max_bytes: usize,
    count: usize,
}

impl Lines {
    pub fn new(reader: impl BufRead + Send + 'static, max_bytes: usize) -> Self {
        Self { reader: Some(Box::new(reader)), max_bytes, count: 0 }
    }

    fn read(&mut self) -> io::Result<Option<Line>> {
        let Some(reader) = &mut self.reader else { return Ok(None) };
        let most = self.max_bytes.saturating_add("\r\n".len());
        loop {
            let mut bytes = Vec::new();
            if reader.take(most as u64).read_until(b'\n', &mut bytes)? == 0 {
                return Ok(None);
            }
            self.count += 1;
            if bytes.pop_if(|last| *last == b'\n').is_none() && bytes.len() == most {
                reader.skip_until(b'\n')?;
                return Ok(Some(Line { number: self.count, bytes }));
            }
            bytes.pop_if(|last| *last == b'\r');
            if !is_blank(&bytes) {
                // The library would start a new line at a carriage return. JSON takes a tab in just the same places.
                bytes.iter_mut().for_each(|byte| *byte = if *byte == b'\r' { b'\t' } else { *byte });
                return Ok(Some(Line { number: self.count, bytes }));
            }
        }
    }
}

impl Iterator for Lines {
    type Item = io::Result<Line>;

    fn next(&mut self) -> Option<Self::Item> {
        let line = self.read().transpose();
        if !matches!(line, Some(Ok(_))) {
            self.reader = None;
        }
        line
    }
}

#[cfg(test)]
mod tests {
    use super::is_ndjson;

    #[test]
    fn only_what_cannot_be_one_message_is_ndjson() {
        for text in ["{}\n{}", "\u{feff}\r\n {}\r\n\r\n{", "{\"a\n{}\n", "x\ny\n{}\n{\"a"] {
            assert!(is_ndjson(text.as_bytes(), true, false), "{text:?}");
        }
        for text in [
            "",
            "{}\n\n",
            "{\n  \"a\": [\n    {}\n    {}\n  ]\n}",
            "{\"a\":[\n{},\n{}\n]}",
            "[\n{}\n,\n{}\n]",
            "<a>\n{}\n{}\n</a>",
            "PK\u{3}\u{4}\n{}\n{}\n",
        ] {
            assert!(!is_ndjson(text.as_bytes(), true, false), "{text:?}");
        }
        assert!(!is_ndjson(b"{\"a\":[\n{}", false, false));
    }

    #[test]
    fn an_extension_decides_unless_the_text_is_pretty_printed() {
        assert!(is_ndjson(b"{\"a\n{\"b\n", true, true));
        assert!(!is_ndjson(b"{\r\n  \"a\": 1\r\n}", true, true));
    }
}
