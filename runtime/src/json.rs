//! JSON text as a flat list of values that keep their place, their digits and their repeated keys.

use std::borrow::Cow;

use crate::Options;
use crate::report::Notice;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Null,
    Boolean,
    Number,
    String,
    Array,
    Object,
}

struct Token<'a> {
    kind: Kind,
    /// The key, if the value is a member of an object.
    key: Cow<'a, str>,
    /// A string without its escapes, or any other value as it was written.
    text: Cow<'a, str>,
    /// Where the member's key starts, or else the value.
    offset: usize,
    /// The index of the first token after this value and all that it holds.
    end: usize,
}

pub(crate) struct Document<'a>(Vec<Token<'a>>);

#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    tokens: &'a [Token<'a>],
    index: usize,
}

pub(crate) fn is_json(text: &str) -> bool {
    text.trim_ascii_start().starts_with(['{', '['])
}

#[cold]
fn expected(offset: usize, what: &str) -> Notice {
    Notice::error("not-well-formed", offset, format!("expected {what}"))
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str, options: &Options) -> Result<Self, Notice> {
        let mut parser = Parser { text, at: 0, tokens: Vec::with_capacity((text.len() / 24).min(1 << 16)) };
        // The open arrays and objects, each with the offset of its bracket.
        let mut open: Vec<(usize, usize)> = Vec::new();
        loop {
            let in_object = open.last().is_some_and(|parent| parser.tokens[parent.0].kind == Kind::Object);
            let (kind, start) = parser.value(in_object)?;
            if parser.tokens.len() > options.max_elements {
                return Err(Notice::too_many_elements(start, options.max_elements));
            }
            let mut may_continue = !matches!(kind, Kind::Array | Kind::Object);
            if !may_continue {
                if open.len() >= options.max_depth {
                    return Err(Notice::too_deep(start, options.max_depth));
                }
                open.push((parser.tokens.len() - 1, start));
            }
            loop {
                let next = parser.peek();
                let Some(&(parent, start)) = open.last() else {
                    return next.map_or(Ok(Self(parser.tokens)), |_| Err(expected(parser.at, "the end")));
                };
                let is_object = parser.tokens[parent].kind == Kind::Object;
                if next == Some(if is_object { b'}' } else { b']' }) {
                    parser.at += 1;
                    parser.tokens[parent].end = parser.tokens.len();
                    parser.tokens[parent].text = Cow::Borrowed(&text[start..parser.at]);
                    open.pop();
                    may_continue = true;
                    continue;
                }
                if may_continue {
                    parser.expect(b',', if is_object { "`,` or `}`" } else { "`,` or `]`" })?;
                }
                break;
            }
        }
    }

    pub fn root(&self) -> Value<'_> {
        Value { tokens: &self.0, index: 0 }
    }
}

impl<'a> Value<'a> {
    pub fn kind(self) -> Kind {
        self.tokens[self.index].kind
    }

    pub fn key(self) -> &'a str {
        &self.tokens[self.index].key
    }

    pub fn text(self) -> &'a str {
        &self.tokens[self.index].text
    }

    pub fn offset(self) -> usize {
        self.tokens[self.index].offset
    }

    /// An array's items or an object's members.
    pub fn children(self) -> impl Iterator<Item = Value<'a>> + Clone {
        let at = move |index| (index < self.tokens[self.index].end).then_some(Self { index, ..self });
        std::iter::successors(at(self.index + 1), move |child| at(self.tokens[child.index].end))
    }

    pub fn member(self, key: &str) -> Option<Value<'a>> {
        self.children().find(|member| member.key() == key)
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    tokens: Vec<Token<'a>>,
}

impl<'a> Parser<'a> {
    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn peek(&mut self) -> Option<u8> {
        while matches!(self.byte(), Some(b' ' | b'\n' | b'\r' | b'\t')) {
            self.at += 1;
        }
        self.byte()
    }

    fn eat(&mut self, any_of: &[u8]) -> bool {
        let found = self.byte().is_some_and(|byte| any_of.contains(&byte));
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, byte: u8, what: &str) -> Result<(), Notice> {
        self.peek();
        if self.eat(&[byte]) { Ok(()) } else { Err(expected(self.at, what)) }
    }

    /// Reads a whole scalar, or the bracket that opens an array or object.
    fn value(&mut self, has_key: bool) -> Result<(Kind, usize), Notice> {
        self.peek();
        let (offset, mut key) = (self.at, Cow::Borrowed(""));
        if has_key {
            key = self.string("a key in double quotes")?;
            self.expect(b':', "`:`")?;
        }
        let (first, start) = (self.peek(), self.at);
        let (kind, text) = match first {
            Some(b'"') => (Kind::String, self.string("a value")?),
            _ => (self.unquoted()?, Cow::Borrowed(&self.text[start..self.at])),
        };
        self.tokens.push(Token { kind, key, text, offset, end: self.tokens.len() + 1 });
        Ok((kind, start))
    }

    fn unquoted(&mut self) -> Result<Kind, Notice> {
        let rest = &self.text[self.at..];
        if let Some(length) = number_length(rest) {
            self.at += length;
            return Ok(Kind::Number);
        }
        let words = [
            ("{", Kind::Object),
            ("[", Kind::Array),
            ("true", Kind::Boolean),
            ("false", Kind::Boolean),
            ("null", Kind::Null),
        ];
        let (word, kind) =
            words.iter().find(|word| rest.starts_with(word.0)).ok_or_else(|| expected(self.at, "a value"))?;
        self.at += word.len();
        Ok(*kind)
    }

    fn string(&mut self, what: &str) -> Result<Cow<'a, str>, Notice> {
        self.expect(b'"', what)?;
        let mut unescaped = String::new();
        loop {
            let rest = &self.text[self.at..];
            let plain = &rest[..memchr::memchr2(b'"', b'\\', rest.as_bytes()).unwrap_or(rest.len())];
            if plain.bytes().fold(false, |found, byte| found | (byte < b' ')) {
                let control = plain.bytes().take_while(|byte| *byte >= b' ').count();
                return Err(expected(self.at + control, "an escape in place of a control character"));
            }
            self.at += plain.len();
            if self.eat(b"\"") {
                return Ok(if unescaped.is_empty() {
                    Cow::Borrowed(plain)
                } else {
                    Cow::Owned(unescaped + plain)
                });
            } else if !self.eat(b"\\") {
                return Err(expected(self.at, "the `\"` that ends the string"));
            }
            unescaped.push_str(plain);
            let start = self.at - 1;
            unescaped
                .push(self.escape().ok_or_else(|| expected(start, "an escape that stands for a character"))?);
        }
    }

    fn escape(&mut self) -> Option<char> {
        let letter = self.byte()?;
        self.at += 1;
        if letter != b'u' {
            let index = b"\"\\/bfnrt".iter().position(|known| *known == letter)?;
            return Some(char::from(b"\"\\/\x08\x0c\n\r\t"[index]));
        }
        let first = self.code_unit()?;
        if let Some(character) = char::from_u32(first.into()) {
            return Some(character);
        }
        let second = (self.eat(b"\\") && self.eat(b"u")).then(|| self.code_unit())??;
        char::decode_utf16([first, second]).next()?.ok()
    }

    fn code_unit(&mut self) -> Option<u16> {
        let digits = self.text.get(self.at..self.at + 4).filter(|digits| !digits.starts_with('+'))?;
        self.at += 4;
        u16::from_str_radix(digits, 16).ok()
    }
}

/// The length of the JSON number at the start of a text.
pub(crate) fn number_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let after_digits = |start: usize| {
        let count = bytes.get(start..)?.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then_some(start + count)
    };
    let start = usize::from(bytes.first() == Some(&b'-'));
    let mut end = if bytes.get(start) == Some(&b'0') { start + 1 } else { after_digits(start)? };
    if bytes.get(end) == Some(&b'.') {
        end = after_digits(end + 1)?;
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) {
        end = after_digits(end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-'))))?;
    }
    Some(end)
}
