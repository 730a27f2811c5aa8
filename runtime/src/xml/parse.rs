//! A one-pass reader that checks well-formedness as it builds the tree.

use std::ops::Range;

use memchr::{memchr, memmem};

use super::escape::{Context, find_forbidden, unescape};
use super::faults::{Parsed, bad_reference, expected, malformed, unclosed};
use super::names::{INDENTATION, after_spaces, is_no_space, is_space, keeps_spaces};
use super::namespaces::Namespaces;
use super::prolog::{skip_aside, skip_declaration};
use super::tag;
use crate::element::{Data, Element, Home, Name, Node, Spare, Text, same};
use crate::report::Notice;
use crate::{Options, lanes};

pub(crate) fn parse(text: &str, options: &Options, notices: &mut Vec<Notice>) -> Result<Element, Notice> {
    if u32::try_from(text.len()).is_err() {
        return Err(Notice::too_large(options.max_bytes));
    }
    let parsed = Spare::lend(|spare| {
        let (namespaces, room) = (Namespaces::new(), options.max_elements);
        Parser { text, options, room, namespaces, spaces: Vec::new(), spare }
            .document(skip_declaration(text, notices)?)
    });
    // Each step refuses such a character in its own words, which need not name the cause.
    parsed.map_err(|refusal| match find_forbidden(text) {
        Some((at, c)) => malformed(at, format!("XML cannot carry the character U+{:04X}", u32::from(c))),
        None => *refusal,
    })
}

/// Its methods take the offset to read from, and give the one after what they have read.
struct Parser<'a> {
    text: &'a str,
    options: &'a Options,
    /// How many more elements and attributes there may be.
    room: usize,
    namespaces: Namespaces<'a>,
    /// White space becomes a node only if its element turns out to hold text. A run before a child can be found
    /// again from there. These are the others, each with its element, the index of the next node and its bounds.
    spaces: Vec<(u32, usize, Range<usize>)>,
    spare: &'a mut Spare,
}

/// What an element takes from its parent.
#[derive(Clone, Copy)]
struct Outer {
    depth: u32,
    home: Option<Home>,
    keeps_spaces: bool,
}

impl Parser<'_> {
    fn document(&mut self, at: usize) -> Parsed<Element> {
        let (mut root, mut instructions) = (self.spare.blank(), Vec::new());
        let at = self.asides(at, &mut instructions)?;
        let found = match self.text.as_bytes().get(at) {
            Some(b'<') => None,
            Some(_) => Some("this is neither XML nor a JSON object"),
            None => Some("there is none"),
        };
        if let Some(found) = found {
            return Err(malformed(at, format!("expected a message, but {found}")).into());
        }
        let at = self.element(at, &mut root, Outer { depth: 0, home: None, keeps_spaces: false })?;
        root.nodes.append(&mut instructions);
        match self.asides(at, &mut instructions)? {
            end if end == self.text.len() => Ok(root.into()),
            at => Err(malformed(at, "nothing but comments may follow the root element").into()),
        }
    }

    /// Passes comments and processing instructions, and keeps the instructions.
    fn asides(&mut self, mut at: usize, instructions: &mut Vec<Node>) -> Parsed<usize> {
        loop {
            let start = after_spaces(self.text.as_bytes(), at);
            let [b'<', sort @ (b'!' | b'?'), ..] = self.text.as_bytes()[start..] else { return Ok(start) };
            at = skip_aside(self.text, start)?;
            if sort == b'?' {
                self.count(1, start)?;
                instructions.push(Node::Instruction(self.text[start..at].into()));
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

    /// Fills an element from its start tag on. The tag's names are spelled at its end, since it may declare their
    /// prefixes.
    #[inline(never)]
    fn element(&mut self, start: usize, data: &mut Data, outer: Outer) -> Parsed<usize> {
        if outer.depth as usize >= self.options.max_depth {
            return Err(Notice::too_deep(start, self.options.max_depth).into());
        }
        let written = tag::name(self.text, start + 1)?;
        let mark = self.namespaces.mark();
        // The quick way may have read some of them before it gave up.
        data.attributes = Default::default();
        let at = tag::attributes(self.text, start + 1 + written.len(), data, &mut self.namespaces, mark)?;
        self.count(1 + data.attributes.len(), start)?;
        (data.name, data.home) = self.namespaces.spell_element(written, start, outer.home)?;
        self.namespaces.spell_attributes(data, start)?;
        let end = self.after_tag(start, written, at, data, outer)?;
        self.namespaces.restore(mark);
        Ok(end)
    }

    /// Reads a child. Nearly all have only known names of their parent's namespace, and `is_plain` says that they may.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn child(&mut self, start: usize, data: &mut Data, outer: Outer, is_plain: bool) -> Parsed<usize> {
        if is_plain
            && let Some(name @ Name::Static(_, &written)) = tag::known_name(self.text.as_bytes(), start + 1)
            && let Some(at) = tag::plain_attributes(
                self.text,
                start + 1 + written.len(),
                data,
                &self.namespaces,
                self.spare,
            )
        {
            (data.name, data.home) = (name, outer.home);
            self.count(1 + data.attributes.len(), start)?;
            return self.after_tag(start, written, at, data, outer);
        }
        self.element(start, data, outer)
    }

    /// Reads on from the `>` or `/>` of a start tag.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after_tag(
        &mut self,
        start: usize,
        tag: &str,
        at: usize,
        data: &mut Data,
        outer: Outer,
    ) -> Parsed<usize> {
        data.offset = start as u32;
        if self.text.as_bytes().get(at) == Some(&b'/') {
            data.marks.set_names(0, 0);
            return Ok(at + "/>".len());
        }
        self.content(at + ">".len(), data, tag, outer)
    }

    /// Reads an element's content and its end tag.
    fn content(&mut self, mut at: usize, data: &mut Data, tag: &str, outer: Outer) -> Parsed<usize> {
        let keeps_spaces = outer.keeps_spaces || keeps_spaces(&data.name, data.home);
        let own = Outer { depth: outer.depth + 1, home: data.home, keeps_spaces };
        let is_plain = self.namespaces.is_default(own.home) && (own.depth as usize) < self.options.max_depth;
        let (bytes, mut has_text, mut children, mut grandchildren) =
            (self.text.as_bytes(), keeps_spaces, 0, 0);
        loop {
            let start = at;
            at = after_indentation(bytes, at);
            match bytes.get(at..at + 2) {
                Some([b'<', b'/']) if at == start || !(has_text || data.nodes.is_empty()) => break,
                Some([b'<', next]) if !matches!(next, b'/' | b'!' | b'?') && (at == start || !has_text) => {
                    let mut child = self.spare.blank();
                    at = self.child(at, &mut child, own, is_plain)?;
                    children |= child.name.sieve();
                    grandchildren |= child.marks.children();
                    data.nodes.push(Node::Element(child.into()));
                }
                _ if start == bytes.len() => break,
                _ => at = self.text_or_aside(start..at, data, &mut has_text)?,
            }
        }
        if self.has_spaces(data) {
            self.settle_spaces(data, data.nodes.is_empty());
        }
        data.marks.set_names(children, grandchildren);
        let is_named = self.text.get(at + 2..at + 2 + tag.len()).is_some_and(|name| same(name, tag));
        let end = after_spaces(bytes, at + 2 + tag.len());
        if !is_named || bytes.get(end) != Some(&b'>') {
            return Err(unclosed(self.text, at, data.offset as usize));
        }
        Ok(end + 1)
    }

    /// Reads a run of text, which starts with some `spaces`, or the markup that is no tag.
    #[inline(never)]
    fn text_or_aside(&mut self, spaces: Range<usize>, data: &mut Data, has_text: &mut bool) -> Parsed<usize> {
        let (text, end) = match &self.text.as_bytes()[spaces.end..] {
            [b'<', b'!' | b'?', ..] if spaces.is_empty() && !self.text[spaces.end..].starts_with(CDATA) => {
                return Ok(skip_aside(self.text, spaces.end)?);
            }
            [b'<', b'!', ..] if spaces.is_empty() => cdata(self.text, spaces.end)?,
            [b'<'] => return Err(expected(self.text, spaces.end + 1, "a name")),
            [b'<', ..] if !*has_text => {
                self.spaces.push((data.offset, data.nodes.len(), spaces.clone()));
                return Ok(spaces.end);
            }
            [b'<', ..] if let Some(text) = indentation(&self.text[spaces.clone()]) => (text, spaces.end),
            _ => self.character_data(spaces.start)?,
        };
        if !text.is_empty() {
            if !std::mem::replace(has_text, true) && (!data.nodes.is_empty() || self.has_spaces(data)) {
                self.settle_spaces(data, true);
            }
            add_text(data, text);
        }
        Ok(end)
    }

    fn character_data(&self, start: usize) -> Parsed<(Text, usize)> {
        let bytes = self.text.as_bytes();
        let is_unusual = |byte: u8| (byte.cast_signed() < 0x20) & (byte != b'\n') & (byte != b'\t');
        let is_special = |byte| (byte == b'<') | (byte == b'&') | (byte == b']') | is_unusual(byte);
        let stop = lanes::next(bytes, start, is_special);
        if bytes.get(stop) == Some(&b'<') {
            return Ok((self.text[start..stop].into(), stop));
        }
        let end = stop + memchr(b'<', &bytes[stop..]).unwrap_or(bytes.len() - stop);
        match memmem::find(&bytes[stop..end], b"]]>") {
            Some(at) => Err(malformed(stop + at, "text may not hold `]]>`").into()),
            None => match unescape(&self.text[start..end], Context::Text) {
                Ok(text) => Ok((text, end)),
                Err(at) => Err(bad_reference(start + at).into()),
            },
        }
    }

    #[inline]
    fn has_spaces(&self, data: &Data) -> bool {
        self.spaces.last().is_some_and(|run| run.0 == data.offset)
    }

    /// Makes nodes of the spaces that were passed over in an element without text so far, or forgets them.
    #[cold]
    fn settle_spaces(&mut self, data: &mut Data, are_kept: bool) {
        let first = self.spaces.iter().rposition(|run| run.0 != data.offset).map_or(0, |other| other + 1);
        let mut runs = self.spaces.drain(first..).peekable();
        if !are_kept {
            return;
        }
        let text = self.text;
        let add =
            |data: &mut Data, run| add_text(data, unescape(&text[run], Context::CData).unwrap_or_default());
        for (index, node) in std::mem::take(&mut data.nodes).into_iter().map(Some).chain([None]).enumerate() {
            while let Some((.., run)) = runs.next_if(|run| run.1 == index) {
                add(data, run);
            }
            if let Some(Node::Element(child)) = &node {
                let end = child.0.offset as usize;
                add(data, end - text[..end].bytes().rev().take_while(|byte| is_space(*byte)).count()..end);
            }
            data.nodes.extend(node);
        }
    }
}

/// The offset after any spaces that stand at another. Between tags there are mostly none, or a line's indentation.
#[cfg_attr(not(debug_assertions), inline(always))]
fn after_indentation(bytes: &[u8], mut at: usize) -> usize {
    if bytes.get(at) == Some(&b'\n') {
        at = lanes::next(bytes, at + 1, |byte| byte != b' ');
    }
    if bytes.get(at) == Some(&b'<') { at } else { lanes::next(bytes, at, is_no_space) }
}

/// Such spaces as a text that needs no copy.
#[inline]
fn indentation(spaces: &str) -> Option<Text> {
    INDENTATION.get(..spaces.len()).filter(|own| same(own, spaces)).map(Text::const_new)
}

#[inline]
fn add_text(data: &mut Data, text: Text) {
    match data.nodes.last_mut() {
        _ if text.is_empty() => {}
        Some(Node::Text(last)) => last.push_str(&text),
        _ => data.nodes.push(Node::Text(text)),
    }
}

const CDATA: &str = "<![CDATA[";

fn cdata(text: &str, at: usize) -> Parsed<(Text, usize)> {
    let start = at + CDATA.len();
    let length = memmem::find(&text.as_bytes()[start..], b"]]>");
    let end = start + length.ok_or_else(|| malformed(at, "this CDATA section does not end"))?;
    let text = unescape(&text[start..end], Context::CData).map_err(|at| bad_reference(start + at))?;
    Ok((text, end + "]]>".len()))
}

#[cfg(test)]
mod tests {
    use crate::Options;

    /// The second reading knows the names, and so takes the quick way.
    fn read(content: &str) -> Result<String, String> {
        let text = format!("<?xml version='1.0'?><a xmlns='urn:hl7-org:v3'>{content}</a>{:20}", "");
        let [first, second] = [(); 2].map(|()| {
            let root = super::parse(&text, &Options::new(), &mut Vec::new());
            root.map(|root| format!("{root:?}")).map_err(|refusal| refusal.message)
        });
        assert_eq!(first, second);
        first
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
