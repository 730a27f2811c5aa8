//! JSON text as a flat list of values that keep their place, their digits and their repeated keys.

use crate::report::Notice;
use crate::{Options, simd};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Null,
    Boolean,
    Number,
    String,
    Array,
    Object,
}

struct Token {
    kind: Kind,
    /// The key, if the value is a member of an object.
    key: Piece,
    /// A string without its escapes, or any other value as it was written.
    text: Piece,
    /// Where the member's key starts, or else the value.
    offset: u32,
    /// The index of the first token after this value and all that it holds.
    end: u32,
}

/// A range of the input, or past its end one of the strings that had escapes.
#[derive(Clone, Copy, Default)]
struct Piece(u32, u32);

pub(crate) struct Document<'a> {
    text: &'a str,
    unescaped: String,
    tokens: Vec<Token>,
}

#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    document: &'a Document<'a>,
    token: &'a Token,
    index: u32,
}

pub(crate) fn is_json(text: &str) -> bool {
    text.trim_ascii_start().starts_with(['{', '['])
}

#[cold]
fn expected(offset: usize, what: &str) -> Notice {
    Notice::error("not-well-formed", offset, format!("expected {what}"))
}

impl<'a> Document<'a> {
    /// `room` is how many more values there may be.
    pub fn parse(text: &'a str, options: &Options, room: &mut usize) -> Result<Self, Notice> {
        let tokens = Vec::with_capacity((text.len() / 32).min(1 << 16));
        let mut parser = Parser { text, at: 0, unescaped: String::new(), tokens };
        // The open arrays and objects, each with the offset of its bracket.
        let mut open: Vec<(usize, usize)> = Vec::new();
        loop {
            let in_object = open.last().is_some_and(|parent| parser.tokens[parent.0].kind == Kind::Object);
            let (kind, start) = parser.value(in_object)?;
            *room =
                room.checked_sub(1).ok_or_else(|| Notice::too_many_elements(start, options.max_elements))?;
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
                    let Parser { at, unescaped, tokens, .. } = parser;
                    return match next {
                        None => Ok(Self { text, unescaped, tokens }),
                        Some(b'{') => Err(expected(
                            at,
                            "the end, but a second value starts here; if this is NDJSON, read each line",
                        )),
                        Some(_) => Err(expected(at, "the end")),
                    };
                };
                let is_object = parser.tokens[parent].kind == Kind::Object;
                if next == Some(if is_object { b'}' } else { b']' }) {
                    parser.at += 1;
                    parser.tokens[parent].end = parser.tokens.len() as u32;
                    parser.tokens[parent].text = Piece(start as u32, parser.at as u32);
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
        Value { document: self, token: &self.tokens[0], index: 0 }
    }

    #[inline]
    fn piece(&self, Piece(start, end): Piece) -> &str {
        let (start, end) = (start as usize, end as usize);
        self.text
            .get(start..end)
            .unwrap_or_else(|| &self.unescaped[start - self.text.len()..end - self.text.len()])
    }
}

impl<'a> Value<'a> {
    /// All the text that it was read from.
    pub fn input(self) -> &'a str {
        self.document.text
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.token.kind
    }

    #[inline]
    pub fn key(self) -> &'a str {
        self.document.piece(self.token.key)
    }

    #[inline]
    pub fn text(self) -> &'a str {
        self.document.piece(self.token.text)
    }

    pub fn offset(self) -> usize {
        self.token.offset as usize
    }

    /// An array's items or an object's members.
    #[inline]
    pub fn children(self) -> impl Iterator<Item = Value<'a>> + Clone {
        let (tokens, mut next) = (&self.document.tokens[..self.token.end as usize], self.index + 1);
        std::iter::from_fn(move || {
            let token = tokens.get(next as usize)?;
            Some(Self { token, index: std::mem::replace(&mut next, token.end), ..self })
        })
    }

    pub fn member(self, key: &str) -> Option<Value<'a>> {
        self.children().find(|member| member.key() == key)
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    unescaped: String,
    tokens: Vec<Token>,
}

impl Parser<'_> {
    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn peek(&mut self) -> Option<u8> {
        if self.byte().is_some_and(|byte| byte <= b' ') {
            let is_no_space = |byte: u8| (byte != b' ') & (byte != b'\n') & (byte | 4 != b'\r');
            self.at = simd::next(self.text.as_bytes(), self.at, is_no_space);
        }
        self.byte()
    }

    #[inline]
    fn eat(&mut self, any_of: &[u8]) -> bool {
        let found = self.byte().is_some_and(|byte| any_of.contains(&byte));
        self.at += usize::from(found);
        found
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect(&mut self, byte: u8, what: &str) -> Result<(), Notice> {
        self.peek();
        if self.eat(&[byte]) { Ok(()) } else { Err(expected(self.at, what)) }
    }

    /// Reads a whole scalar, or the bracket that opens an array or object.
    fn value(&mut self, has_key: bool) -> Result<(Kind, usize), Notice> {
        self.peek();
        let (offset, mut key) = (self.at, Piece::default());
        if has_key {
            key = self.string("a key in double quotes")?;
            self.expect(b':', "`:`")?;
        }
        let (first, start) = (self.peek(), self.at);
        let (kind, text) = match first {
            Some(b'"') => (Kind::String, self.string("a value")?),
            _ => (self.unquoted()?, Piece(start as u32, self.at as u32)),
        };
        self.tokens.push(Token { kind, key, text, offset: offset as u32, end: self.tokens.len() as u32 + 1 });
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn string(&mut self, what: &str) -> Result<Piece, Notice> {
        self.expect(b'"', what)?;
        let start = self.at;
        self.pass_plain();
        if self.eat(b"\"") { Ok(Piece(start as u32, self.at as u32 - 1)) } else { self.escaped_string(start) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass_plain(&mut self) {
        self.at = simd::next(self.text.as_bytes(), self.at, |byte| {
            (byte < b' ') | (byte == b'"') | (byte == b'\\')
        });
    }

    #[inline(never)]
    fn escaped_string(&mut self, mut plain: usize) -> Result<Piece, Notice> {
        let first = self.text.len() + self.unescaped.len();
        loop {
            let end = self.at;
            self.unescaped.push_str(&self.text[plain..end]);
            if self.eat(b"\"") {
                return Ok(Piece(first as u32, (self.text.len() + self.unescaped.len()) as u32));
            } else if self.byte().is_some_and(|byte| byte < b' ') {
                return Err(expected(end, "an escape in place of a control character"));
            } else if !self.eat(b"\\") {
                return Err(expected(end, "the `\"` that ends the string"));
            }
            let character =
                self.escape().ok_or_else(|| expected(end, "an escape that stands for a character"))?;
            self.unescaped.push(character);
            plain = self.at;
            self.pass_plain();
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
