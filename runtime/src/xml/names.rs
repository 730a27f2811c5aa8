//! Names and namespaces, as XML has them and as the document spells them.

use std::borrow::Cow;

use crate::document::Home;
use crate::simd;

pub(super) const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// A line's end, and the most spaces that the writer starts the next with.
pub(super) const INDENTATION: &str = "\n                                                                ";

/// The index of `xsi` in `PREFIXES`.
pub(super) const XSI: usize = 0;

/// The namespaces that the document spells with a prefix.
pub(super) const PREFIXES: [(&str, &str); 11] = [
    ("xsi", "http://www.w3.org/2001/XMLSchema-instance"),
    ("sdtc", "urn:hl7-org:sdtc"),
    ("npfitlc", "NPFIT:HL7:Localisation"),
    ("xhtml", "http://www.w3.org/1999/xhtml"),
    ("xml", XML),
    ("soap", "http://schemas.xmlsoap.org/soap/envelope/"),
    ("soap12", "http://www.w3.org/2003/05/soap-envelope"),
    ("wsa", "http://www.w3.org/2005/08/addressing"),
    ("wsse", "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"),
    ("wsu", "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd"),
    ("itk", "urn:nhs-itk:ns:201005"),
];

/// The namespace of a name as the document spells it, where bare names are in `home`.
pub(crate) fn namespace_of(name: &str, home: Option<Home>) -> Option<&str> {
    match name.strip_prefix('{').and_then(|name| name.rsplit_once('}')).or_else(|| name.split_once(':')) {
        Some((uri, _)) if name.starts_with('{') => Some(uri).filter(|uri| !uri.is_empty()),
        Some((prefix, _)) => PREFIXES.iter().find(|known| known.0 == prefix).map(|known| known.1),
        None => home.map(Home::uri),
    }
}

impl Home {
    pub(crate) fn uri(self) -> &'static str {
        match self {
            Self::V3 => "urn:hl7-org:v3",
            Self::Fhir => "http://hl7.org/fhir",
        }
    }
}

#[derive(Clone)]
pub(super) enum Namespace {
    Home(Home),
    Known(&'static str),
    Other(String),
}

impl Namespace {
    pub fn of(uri: &str) -> Self {
        let home = [Home::V3, Home::Fhir].into_iter().find(|home| home.uri() == uri);
        let known = || PREFIXES.iter().find(|known| known.1 == uri).map(|known| Self::Known(known.0));
        home.map(Self::Home).or_else(known).unwrap_or_else(|| Self::Other(uri.into()))
    }

    /// The document's spelling of a name that was written in this namespace, where bare names are in `home`.
    pub fn spell<'n>(&self, written: &'n str, home: Option<Home>) -> Cow<'n, str> {
        match (self, split(written)) {
            (Self::Home(own), (_, local)) if Some(*own) == home => local.into(),
            (Self::Home(other), (_, local)) => format!("{{{}}}{local}", other.uri()).into(),
            (Self::Known(usual), (prefix, _)) if *usual == prefix => written.into(),
            (Self::Known(usual), (_, local)) => [usual, ":", local].concat().into(),
            (Self::Other(uri), (_, local)) => ["{", uri, "}", local].concat().into(),
        }
    }
}

/// A name's prefix, which may be empty, and its local part.
pub(super) fn split(name: &str) -> (&str, &str) {
    name.bytes()
        .position(|byte| byte == b':')
        .map_or(("", name), |colon| (&name[..colon], &name[colon + 1..]))
}

/// Whether spaces between the elements under this one can matter: narrative, names and foreign markup.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn keeps_spaces(name: &[u8], home: Option<Home>) -> bool {
    let is_mixed = || {
        name == b"text" || name == b"title" || name == b"originalText" || name == b"name" || name == b"addr"
    };
    let is_foreign = || name.first() == Some(&b'{') || name.starts_with(b"xhtml:");
    home.is_some_and(|home| (home == Home::V3 && is_mixed()) || is_foreign())
}

#[inline]
pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\t' | b'\r')
}

/// The opposite, for a test of many bytes at a time.
#[inline]
pub(super) fn is_no_space(byte: u8) -> bool {
    (byte != b' ') & (byte != b'\n') & (byte | 4 != b'\r')
}

#[inline]
pub(crate) fn is_blank(text: &str) -> bool {
    text.as_bytes().first().is_none_or(|first| *first <= b' ' && !simd::any(text.as_bytes(), is_no_space))
}

/// The offset after any spaces that stand at another.
#[inline]
pub(super) fn after_spaces(bytes: &[u8], mut at: usize) -> usize {
    while bytes.get(at).is_some_and(|byte| *byte <= b' ' && is_space(*byte)) {
        at += 1;
    }
    at
}

/// Whether a name is an XML name without a colon.
#[inline]
pub(crate) fn is_local_name(name: &str) -> bool {
    let is_no_letter = |byte: u8| (byte | 0x20).wrapping_sub(b'a') >= 26;
    (!name.is_empty() && !simd::any(name.as_bytes(), is_no_letter)) || is_unusual_name(name)
}

fn is_unusual_name(name: &str) -> bool {
    let is_later =
        |c| matches!(c, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}');
    name.starts_with(starts_name) && name.chars().all(|c| starts_name(c) || is_later(c))
}

fn starts_name(c: char) -> bool {
    matches!(c, 'a'..='z' | 'A'..='Z' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}'
        | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}
