//! Payloads that are base64, and perhaps gzip as well.

use std::io::{Read, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

use super::Payload;
use crate::document::Home;
use crate::source;

pub(super) struct Decoded {
    pub bytes: Vec<u8>,
    /// It stood as text in the envelope, and so has been decoded with that.
    is_text: bool,
    /// How it differs from what the manifest says.
    pub mismatch: Option<&'static str>,
}

impl Decoded {
    /// The bytes of a message. A mark keeps text from being decoded again by its own declaration.
    pub fn into_message(self) -> Vec<u8> {
        if self.is_text { ["\u{FEFF}".as_bytes(), &self.bytes].concat() } else { self.bytes }
    }
}

/// A text without the spaces and byte-order marks around it.
pub(super) fn unmarked(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_ascii_whitespace() || c == '\u{FEFF}')
}

/// Goes by what the text is, not by what is declared. An error is its cause, or `None` for more than `room` bytes.
pub(super) fn decode(
    text: &str,
    declared: &Payload,
    may_expand: bool,
    room: usize,
) -> Result<Decoded, Option<&'static str>> {
    let text = unmarked(text);
    let is_base64 = !text.starts_with(['<', '{']);
    let mut bytes: Vec<_> = text.bytes().filter(|byte| !is_base64 || !byte.is_ascii_whitespace()).collect();
    if is_base64 {
        bytes = STANDARD.decode(bytes).map_err(|_| "the payload is neither an element nor valid base64")?;
    }
    let is_compressed = may_expand && bytes.starts_with(&[0x1F, 0x8B]) && !declared.is_encrypted;
    if is_compressed {
        let mut expanded = Vec::new();
        let read = MultiGzDecoder::new(&bytes[..]).take(room as u64 + 1).read_to_end(&mut expanded);
        read.map_err(|_| "the payload's gzip data is damaged or cut short")?;
        bytes = expanded;
    }
    let mismatch = match (is_compressed != declared.is_compressed, is_base64 != declared.is_base64) {
        (true, _) if is_compressed => Some("the payload is compressed, but the manifest does not say so"),
        (true, _) => Some("the manifest says that the payload is compressed, but it is not gzip"),
        // Compressed data can only travel as base64.
        (_, true) if is_compressed => None,
        (_, true) if is_base64 => Some("the payload is base64, but the manifest does not say so"),
        (_, true) => Some("the manifest says that the payload is base64, but it is plain text"),
        _ => None,
    };
    if bytes.len() > room { Err(None) } else { Ok(Decoded { bytes, is_text: !is_base64, mismatch }) }
}

/// Any bytes may be an attachment, gzip among them, so only the manifest can say how one is encoded.
pub(super) fn attachment(text: &str, declared: &Payload, room: usize) -> Result<Vec<u8>, &'static str> {
    if !declared.is_base64 && !declared.is_compressed {
        return Ok(text.into());
    }
    match decode(text, declared, declared.is_compressed, room) {
        Ok(Decoded { mismatch: Some(cause), .. }) if !declared.is_encrypted => Err(cause),
        Ok(decoded) => Ok(decoded.bytes),
        Err(cause) => Err(cause.unwrap_or("the payload passes the size limit")),
    }
}

/// The text for bytes, as a payload says that they travel. Without base64 they must be UTF-8.
#[inline]
pub(super) fn encode(bytes: &[u8], payload: &Payload) -> Option<String> {
    if payload.is_compressed && !payload.is_encrypted {
        let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(bytes).and_then(|()| encoder.finish()).ok().map(|gzip| STANDARD.encode(gzip))
    } else if payload.is_base64 {
        Some(STANDARD.encode(bytes))
    } else {
        String::from_utf8(bytes.to_vec()).ok()
    }
}

/// Whether bytes start as a message does, whatever MIME type the manifest gives them.
pub(super) fn is_message(bytes: &[u8]) -> bool {
    let (start, _) = source::decode(&bytes[..bytes.len().min(8192)], None);
    match start.trim_ascii_start().as_bytes() {
        [b'<', rest @ ..] => {
            rest.starts_with(b"?xml") || start.contains(Home::V3.uri()) || start.contains(Home::Fhir.uri())
        }
        [b'{', ..] => start.contains("\"resourceType\""),
        _ => false,
    }
}
