//! A one-pass reader that checks well-formedness as it builds the document.

use std::borrow::Cow;

use memchr::{memchr, memmem};

use super::escape::{Context, find_forbidden, unescape};
use super::faults::{Parsed, bad_reference, expected, malformed, unclosed};
use super::names::{after_spaces, is_no_space, keeps_spaces};
use super::namespaces::Namespaces;
use super::prolog::{skip_aside, skip_declaration};
use super::tag;
use crate::document::{Builder, Document, Notes, Span, key_of_bytes, same_bytes};
use crate::report::Notice;
use crate::{Options, simd};

/// `room` is how many more elements and attributes there may be.
pub(crate) fn parse(
    text: &str,
    options: &Options,
    room: &mut usize,
    notices: &mut Vec<Notice>,
) -> Result<Document, Notice> {
    let mut read = || {
        let start = skip_declaration(text, notices)?;
        let mut parser = Parser::new(text, options, *room, Vec::new());
        parser.document(start)?;
        // Spaces count only beside text. Where text came after some were left out, they need a second reading.
        if !parser.late_text.is_empty() {
            parser = Parser::new(text, options, *room, parser.late_text);
            parser.document(start)?;
        }
        *room = parser.room;
        Ok(parser.builder.finish())
    };
    // Each step refuses such a character in its own words, which need not name the cause.
    read().map_err(|refusal: Box<Notice>| match find_forbidden(text) {
        Some((at, c)) => malformed(at, format!("XML cannot carry the character U+{:04X}", u32::from(c))),
        None => *refusal,
    })
}

/// Its methods take the offset to read from, and give the one after what they have read.
struct Parser<'a> {
    text: &'a str,
    options: &'a Options,
    room: usize,
    namespaces: Namespaces<'a>,
    builder: Builder<'a>,
    /// The offsets of the elements that are known to hold text, in order.
    mixed: Vec<usize>,
    /// The offsets of those that turned out to hold text after spaces had been left out of them.
    late_text: Vec<usize>,
}

/// What an element's content takes from it.
#[derive(Clone, Copy)]
struct Scope {
    depth: u32,
    /// They hold the home of bare names.
    notes: Notes,
    keeps_spaces: bool,
    /// A name without a prefix is bare in the document too.
    is_plain: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, options: &'a Options, room: usize, mut mixed: Vec<usize>) -> Self {
        mixed.sort_unstable();
        let (namespaces, builder) = (Namespaces::new(), Builder::new(text));
        Self { text, options, room, namespaces, builder, mixed, late_text: Vec::new() }
    }

    fn document(&mut self, at: usize) -> Parsed<()> {
        let mut instructions = Vec::new();
        let at = self.asides(at, &mut instructions)?;
        let found = match self.text.as_bytes().get(at) {
            Some(b'<') => None,
            Some(_) => Some("this is neither XML nor a JSON object"),
            None => Some("there is none"),
        };
        if let Some(found) = found {
            return Err(malformed(at, format!("expected a message, but {found}")).into());
        }
        let at =
            self.element(at, Scope { depth: 0, notes: Notes::NONE, keeps_spaces: false, is_plain: false })?;
        self.builder.instructions(&instructions);
        match self.asides(at, &mut instructions)? {
            end if end == self.text.len() => Ok(()),
            at => Err(malformed(at, "nothing but comments may follow the root element").into()),
        }
    }

    /// Passes comments and processing instructions, and keeps the instructions.
    fn asides(&mut self, mut at: usize, instructions: &mut Vec<&'a str>) -> Parsed<usize> {
        loop {
            let start = after_spaces(self.text.as_bytes(), at);
            let [b'<', sort @ (b'!' | b'?'), ..] = self.text.as_bytes()[start..] else { return Ok(start) };
            at = skip_aside(self.text, start)?;
            if sort == b'?' {
                self.count(1, start)?;
                instructions.push(&self.text[start..at]);
            }
        }
    }

    #[inline]
    fn count(&mut self, items: usize, at: usize) -> Parsed<()> {
        #[cold]
        fn refusal(at: usize, options: &Options) -> Box<Notice> {
            Notice::too_many_elements(at, options.max_elements).into()
        }
        self.room = self.room.checked_sub(items).ok_or_else(|| refusal(at, self.options))?;
        Ok(())
    }

    /// Reads any element. The names in its tag are spelled at the tag's end, since it may declare their prefixes.
    #[inline(never)]
    fn element(&mut self, start: usize, outer: Scope) -> Parsed<usize> {
        if outer.depth as usize >= self.options.max_depth {
            return Err(Notice::too_deep(start, self.options.max_depth).into());
        }
        let (written, mark) = (tag::name(self.text, start + 1)?, self.namespaces.mark());
        let (attributes, at) = tag::attributes(self.text, start + 1 + written.len(), &mut self.namespaces)?;
        self.count(1 + attributes.len(), start)?;
        let (name, home) = self.namespaces.spell_element(written, start, outer.notes.home())?;
        self.builder.forget_attributes();
        self.namespaces.spell_attributes(&attributes, start, home, &mut self.builder)?;
        drop(attributes);
        let notes = Notes::NONE.with_home(home);
        let index = self.builder.element(&name, start as u32, notes);
        // A short name can stand for a long namespace.
        if self.builder.copied() > self.text.len() + Options::DEFAULT_MAX_BYTES {
            return Err(
                Notice::error("limit-size", start, "the names are too long with their namespaces").into()
            );
        }
        let keeps_spaces = outer.keeps_spaces || keeps_spaces(name.as_bytes(), home);
        let scope =
            Scope { depth: outer.depth + 1, notes, keeps_spaces, is_plain: self.namespaces.is_default(home) };
        let end = match self.text.as_bytes().get(at) {
            Some(b'/') => at + "/>".len(),
            _ => self.content(start, written.as_bytes(), at + ">".len(), scope)?,
        };
        // FHIR's JSON has a narrative as a string, which should be the same.
        if name == "xhtml:div" && !outer.keeps_spaces && self.text[..end].ends_with("</div>") {
            self.builder.spelling(index, &self.text[start..end]);
        }
        self.namespaces.restore(mark);
        Ok(end)
    }

    /// Reads a child. Nearly all have only plain names and values.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn child(&mut self, bytes: &'a [u8], start: usize, outer: Scope) -> Parsed<usize> {
        if outer.is_plain
            && let Some(name) = tag::plain_name(bytes, start + 1)
            && let end = start + 1 + name.len()
            && let Some((at, is_typed)) =
                tag::plain_attributes(self.text, end, &mut self.builder, &self.namespaces)
        {
            self.count(1 + self.builder.attributes().len(), start)?;
            let notes = if is_typed { outer.notes } else { outer.notes.and(Notes::PLAIN) };
            self.builder.push(key_of_bytes(name), Span::of_input(start + 1, end), start as u32, notes);
            if bytes.get(at) == Some(&b'/') {
                return Ok(at + "/>".len());
            }
            let keeps_spaces = outer.keeps_spaces || keeps_spaces(name, notes.home());
            return self.content(
                start,
                name,
                at + 1,
                Scope { depth: outer.depth + 1, keeps_spaces, ..outer },
            );
        }
        self.element(start, outer)
    }

    /// Reads the content and the end tag of the element that starts at an offset.
    fn content(&mut self, offset: usize, tag: &[u8], first: usize, mut scope: Scope) -> Parsed<usize> {
        let (bytes, mut at) = (self.text.as_bytes(), first);
        scope.is_plain &= (scope.depth as usize) < self.options.max_depth;
        let mut has_text =
            scope.keeps_spaces || (!self.mixed.is_empty() && self.mixed.binary_search(&offset).is_ok());
        let mut lacks_spaces = false;
        self.builder.enter();
        loop {
            let start = at;
            if !has_text {
                at = after_indentation(bytes, at);
            }
            let next = match bytes.get(at..at + 2) {
                Some([b'<', b'/']) if has_text || self.builder.has_content() || at == first => break,
                Some([b'<', next]) if !matches!(next, b'/' | b'!' | b'?') => {
                    lacks_spaces |= at > start;
                    at = self.child(bytes, at, scope)?;
                    continue;
                }
                _ if at == bytes.len() => break,
                _ if has_text && let Some(end) = plain_text(bytes, at) => {
                    self.builder.text_at(at, end);
                    at = end;
                    continue;
                }
                _ => self.text_or_aside(start, at)?,
            };
            match next {
                // Without children, it costs little to read the element again at once.
                (Some(_), _) if !has_text && lacks_spaces && !self.builder.has_content() => {
                    (has_text, at) = (true, first);
                }
                (Some(text), end) => {
                    self.late_text.extend((!has_text && lacks_spaces).then_some(offset));
                    self.builder.text(&text);
                    (has_text, at) = (true, end);
                }
                (None, end) => (lacks_spaces, at) = (lacks_spaces || at > start, end),
            }
        }
        self.builder.leave();
        let is_named = bytes.get(at + 2..at + 2 + tag.len()).is_some_and(|name| same_bytes(name, tag));
        let end = after_spaces(bytes, at + 2 + tag.len());
        if !is_named || bytes.get(end) != Some(&b'>') {
            return Err(unclosed(self.text, at, offset));
        }
        Ok(end + 1)
    }

    /// Reads a run of text, or the markup that is no start tag, which gives none. Spaces lie from `start` to `at`.
    /// If markup that is text follows them, or the end of an element without children, they are the run.
    #[inline(never)]
    fn text_or_aside(&self, start: usize, at: usize) -> Parsed<(Option<Cow<'a, str>>, usize)> {
        let spaces = || Ok((unescape(&self.text[start..at], Context::CData).ok(), at));
        match &self.text.as_bytes()[at..] {
            [b'<', b'/', ..] => spaces(),
            [b'<', b'!', ..] if self.text[at..].starts_with(CDATA) => match cdata(self.text, at)? {
                (text, end) if text.is_empty() => Ok((None, end)),
                _ if start < at => spaces(),
                (text, end) => Ok((Some(text), end)),
            },
            [b'<', b'!' | b'?', ..] => Ok((None, skip_aside(self.text, at)?)),
            [b'<'] => Err(expected(self.text, at + 1, "a name")),
            _ => character_data(self.text, start).map(|(text, end)| (Some(text), end)),
        }
    }
}

/// The end of a run of text that starts at an offset, if it has nothing to resolve or to refuse.
#[cfg_attr(not(debug_assertions), inline(always))]
fn plain_text(bytes: &[u8], start: usize) -> Option<usize> {
    let is_unusual = |byte: u8| (byte.cast_signed() < 0x20) & (byte != b'\n') & (byte != b'\t');
    let end =
        simd::next(bytes, start, |byte| (byte == b'<') | (byte == b'&') | (byte == b']') | is_unusual(byte));
    (end > start && bytes.get(end) == Some(&b'<')).then_some(end)
}

fn character_data(text: &str, start: usize) -> Parsed<(Cow<'_, str>, usize)> {
    let bytes = text.as_bytes();
    if let Some(end) = plain_text(bytes, start) {
        return Ok((text[start..end].into(), end));
    }
    let end = start + memchr(b'<', &bytes[start..]).unwrap_or(bytes.len() - start);
    match memmem::find(&bytes[start..end], b"]]>") {
        Some(at) => Err(malformed(start + at, "text may not hold `]]>`").into()),
        None => {
            Ok((unescape(&text[start..end], Context::Text).map_err(|at| bad_reference(start + at))?, end))
        }
    }
}

/// The offset after any spaces that stand at another. Between tags there are mostly none, or a line's indentation.
#[cfg_attr(not(debug_assertions), inline(always))]
fn after_indentation(bytes: &[u8], mut at: usize) -> usize {
    if bytes.get(at) == Some(&b'\n') {
        at = simd::next(bytes, at + 1, |byte| byte != b' ');
    }
    if bytes.get(at) == Some(&b'<') { at } else { simd::next(bytes, at, is_no_space) }
}

const CDATA: &str = "<![CDATA[";

fn cdata(text: &str, at: usize) -> Parsed<(Cow<'_, str>, usize)> {
    let start = at + CDATA.len();
    let length = memmem::find(&text.as_bytes()[start..], b"]]>");
    let end = start + length.ok_or_else(|| malformed(at, "this CDATA section does not end"))?;
    let text = unescape(&text[start..end], Context::CData).map_err(|at| bad_reference(start + at))?;
    Ok((text, end + "]]>".len()))
}

#[cfg(test)]
mod tests {
    use crate::Options;

    fn read(content: &str) -> Result<String, String> {
        let text = format!("<?xml version='1.0'?><a xmlns='urn:hl7-org:v3'>{content}</a>{:20}", "");
        let document = super::parse(&text, &Options::new(), &mut 1_000, &mut Vec::new());
        document.map(|document| format!("{:?}", document.root())).map_err(|refusal| refusal.message)
    }

    #[test]
    fn spaces_count_only_beside_text() {
        for (content, expected) in [
            (" <b/> <!--c--> <b> <b/> </b> ", "<b/><b><b/></>"),
            (" <!--c-->  <?d?> ", "    "),
            (" <b/>  <!--c--> <b> <!--c--> <b/></b>\r\n<b/> x ", " <b/>   <b><b/></>\\n<b/> x "),
            ("x <b/> <!--c--> <b/> ", "x <b/>  <b/> "),
            (" <b/> <![CDATA[]]> <![CDATA[<]]>", " <b/>  <"),
            ("<name> <b/> </name> ", "<name> <b/> </>"),
        ] {
            assert_eq!(read(content), Ok(format!("<a>{expected}</>")), "{content:?}");
        }
    }

    #[test]
    fn a_type_is_spelled_by_the_declarations_of_its_own_tag() {
        let xsi = "http://www.w3.org/2001/XMLSchema-instance";
        for (later, expected) in [
            ("", r#"<b xsi:type="T"/>"#),
            (" xmlns:xsi='urn:x'", r#"<b {urn:x}type="T"/>"#),
            (" xmlns='urn:x'", r#"<{urn:x}b xsi:type="{urn:x}T"/>"#),
        ] {
            let content = format!("<c xmlns:xsi='{xsi}'><b xsi:type=\"T\"{later}/></c>");
            assert_eq!(read(&content), Ok(format!("<a><c>{expected}</></>")));
        }
        assert!(read("<b xsi:type=\"T\"/>").is_err_and(|said| said.contains("not declared")));
    }

    #[test]
    fn a_character_that_xml_cannot_carry_is_refused_in_every_place() {
        let content = "<b c=\"d\" value=\"e\" f='g'> h <!-- i --><?j k?><![CDATA[l]]></b> <b />";
        assert!(read(content).is_ok());
        for (at, c) in (0..content.len()).flat_map(|at| ['\0', '\u{C}', '\u{FFFF}'].map(|c| (at, c))) {
            let expected = format!("XML cannot carry the character U+{:04X}", u32::from(c));
            assert_eq!(read(&format!("{}{c}{}", &content[..at], &content[at..])), Err(expected), "{at}");
        }
    }

    #[test]
    fn a_repeated_attribute_is_refused_however_it_is_written() {
        for attributes in
            ["c=\"1\" c=\"2\"", "value=\"1\" d=\"2\"\n value=\"3\"", "c='1' c=\"2\"", "c=\"1\" c = '2'"]
        {
            assert!(read(&format!("<b {attributes}/>")).is_err_and(|said| said.ends_with("occurs twice")));
        }
    }
}
