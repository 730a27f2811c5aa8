//! Text files as people save them, and text made safe for where it is shown.

use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::fault::{Fault, Place};

/// Reads UTF-8, UTF-16 or windows-1252, and gives text with `\n` line ends.
pub(crate) fn read(file: &Path) -> Result<String, Fault> {
    let bytes = std::fs::read(file).map_err(|error| {
        Fault::in_file(file, format!("cannot be read: {error}")).suggest("make it a file that you may read")
    })?;
    decode(&bytes).map_err(|(line, cause)| Place::new(file, line).fault(cause).suggest("save it as UTF-8"))
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String, (usize, String)> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        // Some valid UTF-8 beside the bad bytes means damage, not another encoding.
        _ if str::from_utf8(bytes).is_ok() || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => {
            (UTF_8, 0)
        }
        _ => (WINDOWS_1252, 0),
    });
    // Western words have few accents in a row. A longer run is another code page, which would be garbled.
    let is_foreign = |run: &[u8]| {
        run.iter().all(|byte| !byte.is_ascii() && *byte != 0xA0) && run.iter().any(|byte| *byte != run[0])
    };
    if encoding == WINDOWS_1252
        && let Some(at) = bytes.windows(4).position(is_foreign)
    {
        let line = bytes[..at].iter().filter(|byte| **byte == b'\n').count() + 1;
        return Err((line, "this is neither UTF-8 nor windows-1252 text".to_owned()));
    }
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    match text.find(|c| c == '\0' || (damaged && c == char::REPLACEMENT_CHARACTER)) {
        Some(at) => {
            Err((text[..at].matches('\n').count() + 1, format!("this is not {} text", encoding.name())))
        }
        None => Ok(text),
    }
}

/// The entries of a folder, in order of name and without hidden ones.
pub(crate) fn entries(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let listing = std::fs::read_dir(folder).and_then(|listing| listing.collect::<Result<Vec<_>, _>>());
    let listing = listing.map_err(|error| Fault::in_file(folder, format!("cannot be listed: {error}")))?;
    let visible = listing.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with(['.', '~']));
    let mut paths: Vec<_> = visible.map(std::fs::DirEntry::path).collect();
    paths.sort();
    Ok(paths)
}

/// A file's name without its extension.
pub(crate) fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Single spaces and straight quotes, whatever a word processor made of them.
pub(crate) fn plain(text: &str) -> String {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ') && !text.contains("  ");
    if is_plain {
        return text.trim_ascii().to_owned();
    }
    let mut plain = String::with_capacity(text.len());
    for word in text.split_whitespace() {
        if !plain.is_empty() {
            plain.push(' ');
        }
        plain.extend(word.chars().filter_map(|c| match c {
            '‘' | '’' => Some('\''),
            '“' | '”' => Some('"'),
            '\u{200b}' | '\u{feff}' => None,
            c => Some(c),
        }));
    }
    plain
}

/// Escapes what a terminal or an editor would act on.
pub(crate) fn printable(text: &str) -> String {
    let acts = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut printable = String::with_capacity(text.len());
    for c in text.chars() {
        if acts(c) { printable.extend(c.escape_default()) } else { printable.push(c) }
    }
    printable
}

/// Text that Markdown, and so rustdoc, shows as it is.
pub(crate) fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        if "\\`*_[]<>|&~#$".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped.replace("://", "\\://")
}

/// A Markdown code span that its content cannot close.
pub(crate) fn code_span(text: &str) -> String {
    let text = printable(text);
    match text.split(|c| c != '`').map(str::len).max().unwrap_or(0) {
        0 => format!("`{text}`"),
        run => format!("{0} {text} {0}", "`".repeat(run + 1)),
    }
}

/// Lines of at most `width` bytes, where the words allow. One breaks only before a word that `may_start` it.
pub(crate) fn wrap(text: &str, width: usize, may_start: impl Fn(&str) -> bool) -> Vec<String> {
    let mut units: Vec<String> = Vec::new();
    for word in text.split(' ').filter(|_| !text.is_empty()) {
        match units.last_mut().filter(|_| word.is_empty() || !may_start(word)) {
            Some(unit) => unit.extend([" ", word]),
            None => units.push(word.to_owned()),
        }
    }
    let mut lines: Vec<String> = Vec::new();
    for unit in units {
        match lines.last_mut().filter(|line| line.len() + unit.len() < width) {
            Some(line) => line.extend([" ", &unit]),
            None => lines.push(unit),
        }
    }
    lines
}
