//! From bytes to text, and from offsets in that text to lines and columns.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::report::{Notice, shown};
use crate::{Finding, Options, sorting};

const RULE: &str = "encoding";

/// A message as text. If decoding failed, the text is what came before the fault.
pub(crate) struct Source<'a> {
    pub text: Cow<'a, str>,
    pub notices: Vec<Notice>,
    pub refusal: Option<Notice>,
}

impl<'a> Source<'a> {
    pub fn decode(bytes: &'a [u8], options: &Options) -> Self {
        let mut source = Self { text: Cow::Borrowed(""), notices: Vec::new(), refusal: None };
        source.refusal = match bytes {
            _ if bytes.len() > options.max_bytes => Some(Notice::too_large(options.max_bytes)),
            [0, 0, ..] | [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] => {
                Some(Notice::error(RULE, 0, "the bytes are UTF-32 or no text; expected UTF-8 or UTF-16"))
            }
            _ => source.read(bytes).err(),
        };
        source
    }

    fn read(&mut self, bytes: &'a [u8]) -> Result<(), Notice> {
        let marked = Encoding::for_bom(bytes).or(match bytes {
            [_, 0, ..] => Some((UTF_16LE, 0)),
            [0, _, ..] => Some((UTF_16BE, 0)),
            _ => None,
        });
        if let Some((encoding, mark)) = marked {
            self.read_as(encoding, &bytes[mark..])?;
            let agrees = |label: &str| {
                Encoding::for_label(label.as_bytes())
                    .is_some_and(|named| named == encoding || is_wide(named) && is_wide(encoding))
            };
            if let Some(label) = declared_encoding(self.text.as_bytes()).filter(|label| !agrees(label)) {
                self.notices.push(misdeclared(label, encoding));
            }
            return Ok(());
        }
        let Some(label) = declared_encoding(bytes) else { return self.read_as(UTF_8, bytes) };
        let Some(declared) = Encoding::for_label_no_replacement(label.as_bytes()) else {
            return Err(Notice::error(
                RULE,
                0,
                format!("the declared encoding {} is not known", shown(label)),
            ));
        };
        if declared == UTF_8 {
            return self.read_as(UTF_8, bytes);
        }
        if is_wide(declared) {
            self.notices.push(misdeclared(label, UTF_8));
            return self.read_as(UTF_8, bytes);
        }
        let is_ascii = label.to_ascii_lowercase().ends_with("ascii");
        let is_unassigned = |byte: &u8| (is_ascii && *byte > 127) || b"\x81\x8d\x8f\x90\x9d".contains(byte);
        let end = if declared == WINDOWS_1252 { bytes.iter().position(is_unassigned) } else { None };
        let read = self.read_as(declared, &bytes[..end.unwrap_or(bytes.len())]);
        let read = read.and_then(|()| end.map_or(Ok(()), |_| Err(self.undecodable(&shown(label)))));
        // What windows-1252 adds to ISO-8859-1 is read under either name, but is no sign of the latter.
        let has_controls = || {
            declared == WINDOWS_1252
                && !label.contains("1252")
                && bytes.iter().any(|byte| (0x80..0xA0).contains(byte))
        };
        // Text in a legacy encoding is seldom valid UTF-8 by chance, so the reader is told of either choice.
        if bytes.is_ascii() || str::from_utf8(bytes).is_err() {
            return read;
        } else if read.is_err() || has_controls() {
            self.notices.push(misdeclared(label, UTF_8));
            return self.read_as(UTF_8, bytes);
        }
        let message = format!("the bytes were read as the declared {}, but they may be UTF-8", shown(label));
        self.notices.push(Notice::warning("encoding-declaration", 0, message));
        Ok(())
    }

    fn read_as(&mut self, encoding: &'static Encoding, bytes: &'a [u8]) -> Result<(), Notice> {
        if encoding == UTF_8
            && let Ok(text) = simdutf8::basic::from_utf8(bytes)
        {
            self.text = Cow::Borrowed(text);
            return Ok(());
        }
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        let mut text = String::with_capacity(room.unwrap_or_default());
        let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
        self.text = Cow::Owned(text);
        if result == DecoderResult::InputEmpty { Ok(()) } else { Err(self.undecodable(encoding.name())) }
    }

    fn undecodable(&self, encoding: &str) -> Notice {
        let message =
            format!("the bytes here are not {encoding}; declare the encoding that the message was saved in");
        Notice::error(RULE, self.text.len(), message)
    }
}

fn is_wide(encoding: &Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

fn misdeclared(label: &str, found: &'static Encoding) -> Notice {
    let message =
        format!("the declaration says {} but the bytes are {}, and were read so", shown(label), found.name());
    Notice::warning("encoding-declaration", 0, message)
}

fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&declaration[..memchr::memchr(b'>', declaration)?]).ok()?;
    let declaration = declaration.strip_prefix(|c: char| c.is_ascii_whitespace())?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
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
        sorting::by_rank(&mut findings, |(offset, _)| *offset);
        let place = |(offset, finding)| {
            if offset != self.done {
                self.advance(offset);
            }
            Finding { line: self.line, column: self.column, ..finding }
        };
        findings.into_iter().map(place).collect()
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
            lines.advance(line * LINE.len() + 4);
            assert_eq!((lines.line, lines.column), (line + 1, 4));
        }
    }
}
