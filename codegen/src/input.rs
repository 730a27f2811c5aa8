//! Text files and folders as people save them.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::fault::{Fault, Place};
use crate::limits::{BYTES, LINES};

/// A file's text, with `\n` line ends.
pub(crate) fn read(file: &Path) -> Result<String, Fault> {
    decode(file, &bytes(file)?)
}

pub(crate) fn bytes(file: &Path) -> Result<Vec<u8>, Fault> {
    bytes_from(file, std::fs::File::open(file).map_err(|error| unreadable(file, &error))?)
}

/// Stops at the limit, since a small archive can unpack to any size.
pub(crate) fn bytes_from(file: &Path, reader: impl Read) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    reader.take(BYTES.most as u64 + 1).read_to_end(&mut bytes).map_err(|error| unreadable(file, &error))?;
    BYTES.check(bytes.len(), &Place::new(file, 0)).map(|()| bytes)
}

fn unreadable(file: &Path, error: &std::io::Error) -> Fault {
    Fault::in_file(file, format!("cannot be read: {error}")).suggest("make it a file that you may read")
}

/// The text of bytes that are at hand.
pub(crate) fn decode(file: &Path, bytes: &[u8]) -> Result<String, Fault> {
    let is_page = has_extension(file, "htm") || has_extension(file, "html");
    let (text, cause) = bluelight_runtime::support::decode(bytes, is_page.then(|| charset(bytes)).flatten());
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let lines = text.matches('\n').count();
    let Some(cause) = cause else { return LINES.check(lines, &Place::new(file, 0)).map(|()| text) };
    let help = "save it as UTF-8, which a spreadsheet calls \"CSV UTF-8\"";
    Err(Place::new(file, lines + 1).fault(cause).suggest(help))
}

/// The label that an HTML page declares in a `meta` tag.
fn charset(page: &[u8]) -> Option<&[u8]> {
    page.split(|byte| *byte == b'<').skip(1).find_map(|rest| {
        let tag = rest.split(|byte| *byte == b'>').next()?;
        let words = tag.split(|byte| byte.is_ascii_whitespace() || b"=\"';/".contains(byte));
        let mut words = words.filter(|word| !word.is_empty());
        words.next().filter(|name| name.eq_ignore_ascii_case(b"meta"))?;
        words.skip_while(|word| !word.eq_ignore_ascii_case(b"charset")).nth(1)
    })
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
