//! From bytes to text, and from offsets in that text to lines and columns.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};

use crate::report::Notice;
use crate::{Finding, Options};

/// Decodes bytes by their byte-order mark, else by the label that they declare, else as UTF-8.
///
/// An XML declaration is found here. `label` is any other that the caller has found. If some bytes do not fit, the
/// text is what came before them, and the cause comes with it.
pub fn decode<'a>(bytes: &'a [u8], label: Option<&[u8]>) -> (Cow<'a, str>, Option<String>) {
    let declared = xml_label(bytes).or(label).map_or(Some(UTF_8), Encoding::for_label_no_replacement);
    let Some(declared) = declared.or(Encoding::for_bom(bytes).map(|(marked, _)| marked)) else {
        return (Cow::Borrowed(""), Some("the declared encoding is not known".to_owned()));
    };
    let (mut text, encoding, has_errors) = declared.output_encoding().decode(bytes);
    // No text holds a NUL, but UTF-16 without its mark seems to.
    let misfit =
        [has_errors.then(|| length_before_error(bytes, encoding)), memchr::memchr(0, text.as_bytes())];
    let Some(end) = misfit.into_iter().flatten().min() else { return (text, None) };
    text.to_mut().truncate(end);
    (text, Some(format!("the bytes here are not {} text", encoding.name())))
}

/// The first U+FFFD would not do, since the text may have its own.
#[cold]
fn length_before_error(bytes: &[u8], encoding: &'static Encoding) -> usize {
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    let _ = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    text.len()
}

fn xml_label(bytes: &[u8]) -> Option<&[u8]> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&declaration[..memchr::memchr(b'>', declaration)?]).ok()?;
    let declaration = declaration.strip_prefix(|c: char| c.is_ascii_whitespace())?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1).map(str::as_bytes)
}

/// Why the bytes are no message, if they start as a zip or a gzip file does.
fn archive(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => {
            Some("this is a zip archive; unpack it, and read the messages inside")
        }
        [0x1F, 0x8B, ..] => Some("this is a gzip file; decompress it, and read the message inside"),
        _ => None,
    }
}

/// A message as text. If decoding failed, the text is what came before the fault.
pub(crate) struct Source<'a> {
    pub text: Cow<'a, str>,
    pub notices: Vec<Notice>,
    pub refusal: Option<Notice>,
}

impl<'a> Source<'a> {
    pub fn decode(bytes: &'a [u8], options: &Options) -> Self {
        const ADVICE: &str = "save the message as UTF-8, or name its encoding in the XML declaration \
                              (UTF-16 needs a byte-order mark)";
        let refusal = archive(bytes)
            .map(|cause| Notice::error("encoding", 0, cause))
            .or_else(|| (bytes.len() > options.max_bytes).then(|| Notice::too_large(options.max_bytes)));
        if refusal.is_some() {
            return Self { text: Cow::Borrowed(""), notices: Vec::new(), refusal };
        }
        let (text, cause) = decode(bytes, None);
        let refusal = cause.map(|cause| Notice::error("encoding", text.len(), format!("{cause}; {ADVICE}")));
        Self { text, notices: Vec::new(), refusal }
    }
}

/// A message's text, decoded as the reader decodes it, for showing the lines that findings point to.
///
/// It ends where the bytes stop making sense, and is empty past the size limit.
pub fn source_text<'a>(bytes: &'a [u8], options: &Options) -> Cow<'a, str> {
    Source::decode(bytes, options).text
}

/// Turns offsets into lines and columns. It goes on from the last, so that many cost one pass.
pub(crate) struct Lines<'a> {
    bytes: &'a [u8],
    done: usize,
    line: usize,
    column: usize,
    /// The line and column at the end of each block so far. An envelope's findings go back and forth between its
    /// header and its payloads.
    block_ends: Vec<(usize, usize)>,
}

const BLOCK: usize = 16 << 10;

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { bytes: text.as_bytes(), done: 0, line: 1, column: 1, block_ends: Vec::new() }
    }

    /// The findings in order of place.
    pub fn locate(&mut self, mut findings: Vec<(usize, Finding)>) -> Vec<Finding> {
        findings.sort_by_key(|(offset, _)| *offset);
        let place = |(offset, finding)| {
            if offset != self.done {
                self.advance(offset);
            }
            Finding { line: self.line, column: self.column, ..finding }
        };
        findings.into_iter().map(place).collect()
    }

    /// The line and the column of an offset.
    pub fn position(&mut self, offset: usize) -> (usize, usize) {
        self.advance(offset);
        (self.line, self.column)
    }

    fn advance(&mut self, offset: usize) {
        let offset = offset.min(self.bytes.len());
        let known = (offset / BLOCK).min(self.block_ends.len());
        if !(known * BLOCK..=offset).contains(&self.done) {
            self.done = known * BLOCK;
            (self.line, self.column) = self.block_ends[..known].last().copied().unwrap_or((1, 1));
        }
        for block in self.block_ends.len()..offset / BLOCK {
            self.count_to((block + 1) * BLOCK);
            self.block_ends.push((self.line, self.column));
        }
        self.count_to(offset);
    }

    fn count_to(&mut self, offset: usize) {
        let span = &self.bytes[self.done..offset];
        let is_lone = |at: &usize| self.bytes.get(self.done + at + 1) != Some(&b'\n');
        self.line += memchr::memchr_iter(b'\n', span).count()
            + memchr::memchr_iter(b'\r', span).filter(is_lone).count();
        let line_start = memchr::memrchr2(b'\n', b'\r', span).map(|at| at + 1);
        let characters = span[line_start.unwrap_or(0)..].iter().filter(|byte| **byte & 0xC0 != 0x80).count();
        self.column = characters + if line_start.is_some() { 1 } else { self.column };
        self.done = offset;
    }
}

#[cfg(test)]
mod tests {
    use super::{BLOCK, Lines};

    #[test]
    fn a_place_is_the_same_from_any_side() {
        // Its odd length puts the end of some block at each of its bytes.
        const LINE: &str = "ab\u{e9}c\r\n";
        let text = LINE.repeat(BLOCK + 9);
        let mut lines = Lines::new(&text);
        for line in (0..500).map(|turn| turn * 7919 % (BLOCK + 9)) {
            assert_eq!(lines.position(line * LINE.len() + 4), (line + 1, 4));
        }
    }
}
