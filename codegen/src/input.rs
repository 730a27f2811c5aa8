//! Text files and folders as people save them.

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
        _ if str::from_utf8(bytes).is_ok()
            || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).any(is_meant_as_utf8) =>
        {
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

/// In windows-1252 an accented letter before a quote, a dash or a hard space may happen to be UTF-8 too, as `É’` is.
fn is_meant_as_utf8(c: char) -> bool {
    let is_punctuation = |byte: &u8| matches!(byte, 0x85 | 0x91..=0x97 | 0x99 | 0xA0 | 0xAE | 0xBB);
    match c.encode_utf8(&mut [0; 4]).as_bytes() {
        [_] => false,
        [0xC2 | 0xC3, ..] => true,
        bytes => !bytes[1..].iter().all(is_punctuation),
    }
}

/// Every file in a folder and in those under it.
pub(crate) fn files_under(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let mut files = Vec::new();
    for entry in entries(folder)? {
        match entry.is_dir() && !entry.is_symlink() {
            true => files.extend(files_under(&entry)?),
            false => files.push(entry),
        }
    }
    Ok(files)
}

/// A file that a link names. Sources are written where names have no case.
pub(crate) fn in_any_case(file: PathBuf) -> PathBuf {
    let (Some(folder), Some(name)) = (file.parent().filter(|_| !file.exists()), file.file_name()) else {
        return file;
    };
    let siblings = entries(&in_any_case(folder.to_owned())).unwrap_or_default();
    siblings
        .into_iter()
        .find(|other| other.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name)))
        .unwrap_or(file)
}

pub(crate) fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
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
