//! A one-pass reader that checks well-formedness as it builds the tree.

use memchr::{memchr, memchr3, memmem};

use super::escape::{Context, find_forbidden, unescape};
use super::faults::{bad_reference, expected, malformed};
use super::names::{after_spaces, keeps_spaces};
use super::namespaces::Namespaces;
use super::prolog::{skip_aside, skip_declaration};
use super::tag;
use crate::element::{Element, Home, Name, Node, Text, same, sieve};
use crate::report::{Notice, shown};
use crate::{Options, lanes};

/// A refusal is boxed, so that a result fits in registers.
pub(super) type Parsed<T> = Result<T, Box<Notice>>;

pub(crate) fn parse(text: &str, options: &Options, notices: &mut Vec<Notice>) -> Result<Element, Notice> {
    if let Some((at, c)) = find_forbidden(text) {
        return Err(malformed(at, format!("XML cannot carry the character U+{:04X}", u32::from(c))));
    }
    let mut parser =
        Parser { text, options, items: 0, namespaces: Namespaces::new(), spaces: Vec::with_capacity(60) };
    parser.document(skip_declaration(text, notices)?).map_err(|refusal| *refusal)
}

/// Its methods take the offset to read from, and give the one after what they have read.
struct Parser<'a> {
    text: &'a str,
    options: &'a Options,
    items: usize,
    namespaces: Namespaces<'a>,
    /// Runs of white space in the open elements, each with the index of the node that it precedes, its start and
    /// its end. Most are indentation, and become nodes only if their element turns out to hold text.
    spaces: Vec<(usize, usize, usize)>,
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
        let (mut root, mut instructions) = (Element::unnamed(), Vec::new());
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
        root.0.nodes.append(&mut instructions);
        match self.asides(at, &mut instructions)? {
            end if end == self.text.len() => Ok(root),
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
        self.items += items;
        if self.items > self.options.max_elements {
            return Err(Notice::too_many_elements(at, self.options.max_elements).into());
        }
        Ok(())
    }

    /// Fills a blank element from its start tag on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element(&mut self, start: usize, element: &mut Element, outer: Outer) -> Parsed<usize> {
        if outer.depth as usize >= self.options.max_depth {
            return Err(Notice::too_deep(start, self.options.max_depth).into());
        }
        let (text, data, mark) = (self.text, &mut *element.0, self.namespaces.mark());
        let known = tag::known_name(text, start + 1);
        let written = known.map_or_else(|| tag::name(text, start + 1), Ok)?;
        let at = tag::attributes(text, start + 1 + written.len(), data, &mut self.namespaces, mark)?;
        self.count(1 + data.attributes.len(), start)?;
        (data.name, data.home) = match known {
            Some(name) if self.namespaces.is_default(outer.home) => (Name::fixed(name), outer.home),
            _ => self.namespaces.spell_element(written, start, outer.home)?,
        };
        data.offset = u32::try_from(start).map_err(|_| Notice::too_large(self.options.max_bytes))?;
        if self.namespaces.has_prefixed() {
            self.namespaces.spell_attributes(data, start)?;
        }
        let end = if text.as_bytes()[at] == b'/' {
            data.marks.set_children(0);
            at + "/>".len()
        } else {
            let keeps_spaces = outer.keeps_spaces || keeps_spaces(&data.name, data.home);
            let own = Outer { depth: outer.depth + 1, home: data.home, keeps_spaces };
            self.content(at + ">".len(), element, written, own)?
        };
        self.namespaces.restore(mark);
        Ok(end)
    }

    /// Reads an element's content and its end tag.
    fn content(&mut self, mut at: usize, element: &mut Element, tag: &str, own: Outer) -> Parsed<usize> {
        let (bytes, first_space) = (self.text.as_bytes(), self.spaces.len());
        let (mut names, mut has_text) = (0, own.keeps_spaces);
        loop {
            let start = at;
            at = after_indentation(bytes, at);
            if bytes.get(at).is_some_and(|byte| *byte != b'<' || (has_text && at > start)) {
                at += memchr(b'<', &bytes[at..]).unwrap_or(bytes.len() - at);
                self.add_text(element, self.character_data(start, at)?, first_space);
                has_text = true;
            } else if at > start {
                self.spaces.push((element.0.nodes.len(), start, at));
            }
            match &bytes[at..] {
                [_, b'/', ..] | [] => break,
                rest @ [_, b'!' | b'?', ..] if rest.starts_with(CDATA.as_bytes()) => {
                    let text;
                    (text, at) = cdata(self.text, at)?;
                    if !text.is_empty() {
                        self.add_text(element, text, first_space);
                        has_text = true;
                    }
                }
                [_, b'!' | b'?', ..] => at = skip_aside(self.text, at)?,
                _ => {
                    let mut child = Element::unnamed();
                    at = self.element(at, &mut child, own)?;
                    names |= sieve(child.name());
                    element.0.nodes.push(Node::Element(child));
                }
            }
        }
        if element.0.nodes.is_empty() && self.spaces.len() > first_space {
            self.keep_spaces(element, first_space);
        }
        self.spaces.truncate(first_space);
        element.0.marks.set_children(names);
        let is_named = self.text.get(at + 2..at + 2 + tag.len()).is_some_and(|name| same(name, tag));
        let end = after_spaces(bytes, at + 2 + tag.len());
        if !is_named || bytes.get(end) != Some(&b'>') {
            return Err(expected(self.text, at, &format!("</{}>", shown(tag))));
        }
        Ok(end + 1)
    }

    fn character_data(&self, start: usize, end: usize) -> Parsed<Text> {
        let raw = &self.text[start..end];
        if memchr3(b'&', b'\r', b']', raw.as_bytes()).is_none() {
            return Ok(raw.into());
        }
        match raw.find("]]>") {
            Some(at) => Err(malformed(start + at, "text may not hold `]]>`").into()),
            None => unescape(raw, Context::Text).map_err(|at| bad_reference(start + at).into()),
        }
    }

    fn add_text(&mut self, element: &mut Element, text: Text, first_space: usize) {
        if self.spaces.len() > first_space {
            self.keep_spaces(element, first_space);
        }
        match element.0.nodes.last_mut() {
            Some(Node::Text(last)) => last.push_str(&text),
            _ => element.0.nodes.push(Node::Text(text)),
        }
    }

    /// Makes nodes of the spaces that were passed over in an element, which has no other text so far.
    #[cold]
    fn keep_spaces(&mut self, element: &mut Element, first_space: usize) {
        let mut spaces = self.spaces.drain(first_space..).peekable();
        let nodes = std::mem::take(&mut element.0.nodes).into_iter().map(Some).chain([None]);
        for (index, node) in nodes.enumerate() {
            while let Some((_, start, end)) = spaces.next_if(|space| space.0 == index) {
                element.push_text(unescape(&self.text[start..end], Context::CData).unwrap_or_default());
            }
            element.0.nodes.extend(node);
        }
    }
}

/// The same as `after_spaces`, for the long runs between tags.
#[inline]
fn after_indentation(bytes: &[u8], at: usize) -> usize {
    // No other control character has come this far.
    at + lanes::first(&bytes[at..], |byte| byte > b' ')
}

const CDATA: &str = "<![CDATA[";

fn cdata(text: &str, at: usize) -> Parsed<(Text, usize)> {
    let start = at + CDATA.len();
    let length = memmem::find(&text.as_bytes()[start..], b"]]>");
    let end = start + length.ok_or_else(|| malformed(at, "this CDATA section does not end"))?;
    Ok((unescape(&text[start..end], Context::CData).unwrap_or_default(), end + "]]>".len()))
}
