//! Names and namespaces, as XML has them and as the tree spells them.

use crate::element::{Home, Name, Text};
use crate::lanes;

pub(super) const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// A line's end, and the most spaces that the writer starts the next with.
pub(super) const INDENTATION: &str = "\n                                                                ";

/// The index of `xsi` in `PREFIXES`.
pub(super) const XSI: usize = 0;

/// The namespaces that the tree spells with a prefix.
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

/// The namespace of a name as the tree spells it, where bare names are in `home`.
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
    Other(Text),
}

impl Namespace {
    pub fn of(uri: &str) -> Self {
        let home = [Home::V3, Home::Fhir].into_iter().find(|home| home.uri() == uri);
        let known = || PREFIXES.iter().find(|known| known.1 == uri).map(|known| Self::Known(known.0));
        home.map(Self::Home).or_else(known).unwrap_or_else(|| Self::Other(uri.into()))
    }

    /// The tree's spelling of a name, where bare names are in `home`.
    pub fn spell(&self, local: &str, home: Option<Home>) -> Name {
        Name::from(&*self.spelled(local, home))
    }

    /// The same as a value, for the name of a type.
    pub fn spelled(&self, local: &str, home: Option<Home>) -> Text {
        match self {
            Self::Home(own) if Some(*own) == home => local.into(),
            Self::Home(other) => format!("{{{}}}{local}", other.uri()).as_str().into(),
            Self::Known(prefix) => {
                let mut name = Text::const_new(prefix);
                name.push(':');
                name.push_str(local);
                name
            }
            Self::Other(uri) => format!("{{{uri}}}{local}").as_str().into(),
        }
    }
}

/// Whether spaces between the elements under this one can matter: narrative, names and foreign markup.
#[inline]
pub(super) fn keeps_spaces(name: &Name, home: Option<Home>) -> bool {
    match home {
        None => false,
        Some(_) if !name.is_plain() && (name.starts_with('{') || name.starts_with("xhtml:")) => true,
        Some(home) => {
            home == Home::V3 && matches!(&**name, "text" | "title" | "originalText" | "name" | "addr")
        }
    }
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
    text.as_bytes().first().is_none_or(|first| *first <= b' ' && !lanes::any(text.as_bytes(), is_no_space))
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
    (!name.is_empty() && !lanes::any(name.as_bytes(), is_no_letter)) || is_unusual_name(name)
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
