//! Payloads that are base64, and perhaps gzip as well.

use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::read::MultiGzDecoder;

/// What the manifest says of a payload.
#[derive(Clone, Copy, Default)]
pub(super) struct Declared {
    pub is_base64: bool,
    pub is_compressed: bool,
    pub is_encrypted: bool,
    pub is_metadata: bool,
    pub is_markup: bool,
}

pub(super) struct Decoded {
    pub bytes: Vec<u8>,
    /// It starts with an XML declaration, whatever media type the manifest gives.
    pub is_markup: bool,
    /// How it differs from what the manifest says.
    pub mismatch: Option<&'static str>,
}

/// Goes by what the text is, not by what is declared. An error is its cause, or `None` for more than `room` bytes.
pub(super) fn decode(text: &str, declared: Declared, room: usize) -> Result<Decoded, Option<&'static str>> {
    let text = text.trim_ascii().trim_start_matches('\u{FEFF}');
    let is_base64 = !text.starts_with(['<', '{']);
    let mut bytes: Vec<_> = text.bytes().filter(|byte| !is_base64 || !byte.is_ascii_whitespace()).collect();
    if is_base64 {
        bytes = STANDARD.decode(bytes).map_err(|_| "the payload is neither an element nor valid base64")?;
    }
    let is_compressed = bytes.starts_with(&[0x1F, 0x8B]);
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
    match bytes.len() {
        0 => Err(Some("the payload is empty")),
        length if length > room => Err(None),
        _ => Ok(Decoded { is_markup: starts_with_declaration(&bytes), bytes, mismatch }),
    }
}

/// Without byte-order marks and the zero bytes of UTF-16, a declaration is the same in every encoding.
fn starts_with_declaration(bytes: &[u8]) -> bool {
    let unmarked = &bytes[encoding_rs::Encoding::for_bom(bytes).map_or(0, |(_, length)| length)..];
    unmarked.iter().take(256).filter(|byte| **byte != 0 && !byte.is_ascii_whitespace()).take(5).eq(b"<?xml")
}
