//! A one-pass reader that checks well-formedness as it builds the tree.

use memchr::{memchr, memchr2, memchr3, memmem};

use super::escape::{Context, find_forbidden, unescape};
use super::faults::{bad_reference, malformed, repeated, undeclared};
use super::names::{NAME_BYTES, Namespace, UNUSUAL, is_local_name, is_space, keeps_spaces};
use super::namespaces::{Mark, Namespaces};
use super::prolog::{skip_aside, skip_declaration};
use super::scan::{name_run, plain_run};
use crate::Options;
use crate::element::{Attribute, Element, Name, Node, Text};
use crate::report::{Notice, shown};

/// Looking for a repeated attribute takes time that grows with the square of their number.
const MAX_ATTRIBUTES: usize = 256;

pub(crate) fn parse(text: &str, options: &Options, notices: &mut Vec<Notice>) -> Result<Element, Notice> {
    if let Some((at, c)) = find_forbidden(text) {
        return Err(malformed(at, format!("XML cannot carry the character U+{:04X}", u32::from(c))));
    }
    let mut parser = Parser {
        text,
        at: skip_declaration(text, notices)?,
        options,
        items: 0,
        namespaces: Namespaces::new(),
        open: Vec::with_capacity(32),
        nodes: Vec::with_capacity(128),
        spaces: Vec::with_capacity(128),
    };
    let instructions = parser.asides()?;
    if parser.byte() != Some(b'<') {
        let found =
            if parser.byte().is_none() { "there is none" } else { "this is neither XML nor a JSON object" };
        return Err(malformed(parser.at, format!("expected a message, but {found}")));
    }
    let mut root = parser.root()?;
    root.0.nodes.extend(instructions);
    parser.asides()?;
    match parser.byte() {
        None => Ok(root),
        Some(_) => Err(malformed(parser.at, "nothing but comments may follow the root element")),
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    options: &'a Options,
    items: usize,
    namespaces: Namespaces<'a>,
    open: Vec<Open<'a>>,
    /// The content so far of all open elements.
    nodes: Vec<Node>,
    /// Runs of white space, with the index in `nodes` that each precedes. Most are indentation, and
    /// become nodes only if their element turns out to hold text.
    spaces: Vec<(usize, &'a str)>,
}

struct Open<'a> {
    element: Element,
    tag: &'a str,
    first_node: usize,
    first_space: usize,
    outer: Mark,
    keeps_spaces: bool,
    has_text: bool,
}

/// A name as written, and its prefix and local part.
type Parts<'a> = (&'a str, &'a str, &'a str);

impl<'a> Parser<'a> {
    #[inline]
    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    #[inline]
    fn skip_spaces(&mut self) -> bool {
        let count = self.rest().iter().take_while(|byte| is_space(**byte)).count();
        self.at += count;
        count > 0
    }

    /// The same for the long runs between tags, with their blanks taken eight at a time.
    #[inline]
    fn skip_indentation(&mut self) {
        self.at += self.rest().iter().take(2).take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
        while let Some(word) = self.rest().first_chunk() {
            let blanks = (u64::from_le_bytes(*word) ^ u64::from_le_bytes([b' '; 8])).trailing_zeros() / 8;
            self.at += blanks as usize;
            if blanks < 8 {
                break;
            }
        }
        self.skip_spaces();
    }

    /// Passes comments and processing instructions, and gives the instructions.
    fn asides(&mut self) -> Result<Vec<Node>, Notice> {
        let mut instructions = Vec::new();
        self.skip_spaces();
        while let [b'<', sort @ (b'!' | b'?'), ..] = self.rest() {
            let start = self.at;
            self.at = skip_aside(self.text, start)?;
            if *sort == b'?' {
                self.items += 1;
                if self.items > self.options.max_elements {
                    return Err(Notice::too_many_elements(start, self.options.max_elements));
                }
                instructions.push(Node::Instruction(self.text[start..self.at].into()));
            }
            self.skip_spaces();
        }
        Ok(instructions)
    }

    #[cold]
    fn expected(&self, what: &str) -> Notice {
        let cut = if self.byte().is_none() { "the message is cut short: " } else { "" };
        malformed(self.at, format!("{cut}expected {what}"))
    }

    fn root(&mut self) -> Result<Element, Notice> {
        let mut closed = self.start_tag()?;
        loop {
            if let Some(element) = closed.take() {
                if self.open.is_empty() {
                    return Ok(element);
                }
                self.nodes.push(Node::Element(element));
            }
            self.character_data()?;
            match self.rest() {
                [b'<', b'/', ..] | [] => closed = Some(self.end_tag()?),
                rest @ [b'<', b'!' | b'?', ..] if rest.starts_with(b"<![CDATA[") => self.cdata()?,
                [b'<', b'!' | b'?', ..] => self.at = skip_aside(self.text, self.at)?,
                _ => closed = self.start_tag()?,
            }
        }
    }

    /// A plain name that has been read before. Nearly all are, and they need no checking and no copy.
    #[inline]
    fn known_name(&mut self) -> Option<&'static str> {
        let rest = self.rest();
        let known = Name::known_plain(&rest[..name_run(rest)?])?;
        self.at += known.len();
        Some(known)
    }

    #[inline(never)]
    fn name(&mut self) -> Result<Parts<'a>, Notice> {
        let (mut length, mut classes) = (0, 0);
        for byte in self.rest() {
            match NAME_BYTES[usize::from(*byte)] {
                0 => break,
                class => classes |= class,
            }
            length += 1;
        }
        let name = &self.text[self.at..self.at + length];
        let (prefix, local) = match name.as_bytes().first() {
            Some(b'A'..=b'z') if classes & UNUSUAL == 0 => ("", name),
            _ => match name.split_once(':') {
                Some((prefix, local)) if is_local_name(prefix) && is_local_name(local) => (prefix, local),
                None if is_local_name(name) => ("", name),
                _ => return Err(self.expected("a name")),
            },
        };
        self.at += length;
        Ok((name, prefix, local))
    }

    /// Gives the element if the tag also ends it.
    fn start_tag(&mut self) -> Result<Option<Element>, Notice> {
        let offset = self.at;
        if self.open.len() >= self.options.max_depth {
            return Err(Notice::too_deep(offset, self.options.max_depth));
        }
        self.at += 1;
        let known = self.known_name();
        let (tag, prefix, local) = match known {
            Some(name) => (name, "", name),
            None => self.name()?,
        };
        let outer = self.namespaces.mark();
        let mut element = Element::unnamed();
        let is_empty = self.attributes(&mut element, outer)?;
        self.items += 1 + element.0.attributes.len();
        if self.items > self.options.max_elements {
            return Err(Notice::too_many_elements(offset, self.options.max_elements));
        }
        let parent = self.open.last();
        let namespace = self.namespaces.get(prefix).ok_or_else(|| undeclared(offset, prefix))?;
        let own_home = if let Namespace::Home(home) = namespace { Some(*home) } else { None };
        let home = parent.and_then(|parent| parent.element.0.home).or(own_home);
        element.0.name = match known {
            Some(name) if own_home.is_some() && own_home == home => Name::fixed(name),
            _ => namespace.spell(local, home),
        };
        element.0.home = home;
        element.0.offset = u32::try_from(offset).map_err(|_| Notice::too_large(self.options.max_bytes))?;
        if !self.namespaces.prefixed.is_empty() {
            self.namespaces.spell_attributes(&mut element, offset, home)?;
        }
        if is_empty {
            self.namespaces.restore(outer);
            return Ok(Some(element));
        }
        self.open.push(Open {
            keeps_spaces: self.open.last().is_some_and(|parent| parent.keeps_spaces)
                || keeps_spaces(element.name(), home),
            element,
            tag,
            first_node: self.nodes.len(),
            first_space: self.spaces.len(),
            outer,
            has_text: false,
        });
        Ok(None)
    }

    /// Reads to the end of a start tag, and tells whether that was `/>`.
    fn attributes(&mut self, element: &mut Element, outer: Mark) -> Result<bool, Notice> {
        // Every FHIR primitive starts so, and many v3 values do.
        if self.rest().starts_with(b" value=") {
            self.at += " value".len();
            element
                .0
                .attributes
                .push(Attribute { name: Name::fixed("value"), value: self.attribute_value()? });
        }
        loop {
            let is_spaced = self.skip_spaces();
            match self.rest() {
                [b'>', ..] => {
                    self.at += 1;
                    return Ok(false);
                }
                [b'/', b'>', ..] => {
                    self.at += 2;
                    return Ok(true);
                }
                [_, ..] if is_spaced => {}
                _ => return Err(self.expected("an attribute or the end of the tag")),
            }
            let offset = self.at;
            let known = self.known_name();
            let (name, prefix, local) = match known {
                Some(name) => (name, "", name),
                None => self.name()?,
            };
            let value = self.attribute_value()?;
            match (prefix, local) {
                ("", "xmlns") => self.namespaces.declare("", &value, offset, outer)?,
                ("xmlns", _) => self.namespaces.declare(local, &value, offset, outer)?,
                _ if element.attribute(name).is_some() => return Err(repeated(offset, name)),
                _ if element.0.attributes.len() == MAX_ATTRIBUTES => {
                    let message = format!("the element passes the limit of {MAX_ATTRIBUTES} attributes");
                    return Err(Notice::error("limit-elements", offset, message));
                }
                _ => {
                    if !prefix.is_empty() {
                        self.namespaces.prefixed.push((element.0.attributes.len(), prefix, local));
                    }
                    element
                        .0
                        .attributes
                        .push(Attribute { name: known.map_or_else(|| name.into(), Name::fixed), value });
                }
            }
        }
    }

    #[inline]
    fn attribute_value(&mut self) -> Result<Text, Notice> {
        self.skip_spaces();
        if self.byte() != Some(b'=') {
            return Err(self.expected("`=` after the attribute's name"));
        }
        self.at += 1;
        self.skip_spaces();
        let Some(quote @ (b'"' | b'\'')) = self.byte() else { return Err(self.expected("a quoted value")) };
        self.at += 1;
        let start = self.at;
        self.at += plain_run(self.rest(), quote);
        let is_plain = self.byte() == Some(quote);
        if !is_plain {
            self.at += memchr2(quote, b'<', self.rest()).unwrap_or(self.rest().len());
            if self.byte() != Some(quote) {
                return Err(self.expected("the closing quote; write `<` in a value as `&lt;`"));
            }
        }
        let raw = &self.text[start..self.at];
        self.at += 1;
        if is_plain {
            Ok(raw.into())
        } else {
            unescape(raw, Context::Attribute).map_err(|at| bad_reference(start + at))
        }
    }

    #[inline]
    fn character_data(&mut self) -> Result<(), Notice> {
        let start = self.at;
        self.skip_indentation();
        if matches!(self.byte(), Some(b'<') | None) {
            if self.at > start {
                self.spaces.push((self.nodes.len(), &self.text[start..self.at]));
            }
            return Ok(());
        }
        self.at += memchr(b'<', self.rest()).unwrap_or(self.rest().len());
        let raw = &self.text[start..self.at];
        let text = match memchr3(b'&', b'\r', b']', raw.as_bytes()) {
            None => raw.into(),
            Some(_) => match raw.find("]]>") {
                Some(at) => return Err(malformed(start + at, "text may not hold `]]>`")),
                None => unescape(raw, Context::Text).map_err(|at| bad_reference(start + at))?,
            },
        };
        self.push_text(text);
        Ok(())
    }

    fn cdata(&mut self) -> Result<(), Notice> {
        let start = self.at + "<![CDATA[".len();
        let length = memmem::find(&self.text.as_bytes()[start..], b"]]>");
        let end = start + length.ok_or_else(|| malformed(self.at, "this CDATA section does not end"))?;
        self.at = end + "]]>".len();
        self.push_text(unescape(&self.text[start..end], Context::CData).unwrap_or_default());
        Ok(())
    }

    fn push_text(&mut self, text: Text) {
        let Some(open) = self.open.last_mut().filter(|_| !text.is_empty()) else { return };
        open.has_text = true;
        let follows_space =
            self.spaces[open.first_space..].last().is_some_and(|space| space.0 == self.nodes.len());
        match self.nodes[open.first_node..].last_mut() {
            Some(Node::Text(last)) if !follows_space => last.push_str(&text),
            _ => self.nodes.push(Node::Text(text)),
        }
    }

    fn end_tag(&mut self) -> Result<Element, Notice> {
        let Some(mut open) = self.open.pop() else { return Err(self.expected("an element")) };
        let start = self.at;
        let is_named = self.rest().get(2..).is_some_and(|rest| rest.starts_with(open.tag.as_bytes()));
        if is_named {
            self.at += 2 + open.tag.len();
            self.skip_spaces();
        }
        if !is_named || self.byte() != Some(b'>') {
            self.at = start;
            return Err(self.expected(&format!("</{}>", shown(open.tag))));
        }
        self.at += 1;
        self.namespaces.restore(open.outer);

        let spaces = &self.spaces[open.first_space..];
        let is_leaf = self.nodes.len() == open.first_node;
        if !spaces.is_empty() && (open.keeps_spaces || open.has_text || is_leaf) {
            let mut spaces = spaces.iter().peekable();
            let nodes = self.nodes.drain(open.first_node..).map(Some).chain([None]);
            for (index, node) in (open.first_node..).zip(nodes) {
                while let Some((_, space)) = spaces.next_if(|space| space.0 == index) {
                    open.element.push_text(unescape(space, Context::CData).unwrap_or_default());
                }
                match node {
                    Some(Node::Text(text)) => open.element.push_text(text),
                    node => open.element.0.nodes.extend(node),
                }
            }
        } else {
            let nodes = &mut open.element.0.nodes;
            nodes.reserve_exact(self.nodes.len() - open.first_node);
            nodes.extend(self.nodes.drain(open.first_node..));
        }
        self.spaces.truncate(open.first_space);
        Ok(open.element)
    }
}
