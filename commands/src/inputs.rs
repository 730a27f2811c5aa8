//! The files that a run reads, in a stable order, and what each holds.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::ndjson::{Lines, is_ndjson};

/// Captured traffic has all sorts of extensions, so only those that are surely no message are passed over.
const NO_MESSAGE: &[&str] =
    &["csv", "docx", "gif", "htm", "html", "jpeg", "jpg", "md", "pdf", "png", "xlsx", "xsd", "xsl", "zip"];
/// This much is read before a first look for NDJSON, whose size has no limit.
const HEAD_BYTES: usize = 1 << 20;

pub enum Input {
    File(PathBuf),
    /// What is in a folder and is hidden or no message.
    Other(PathBuf),
    Unreadable(PathBuf, io::Error),
}

pub fn list(paths: &[PathBuf]) -> impl Iterator<Item = Input> + Send + '_ {
    paths.iter().flat_map(|path| {
        let is_folder = path.is_dir();
        let named = (!is_folder).then(|| Input::File(path.clone()));
        named.into_iter().chain(is_folder.then(|| walk(path)).into_iter().flatten())
    })
}

/// The folders among some paths that have no file to check.
pub fn idle_folders(paths: &[PathBuf]) -> impl Iterator<Item = &PathBuf> {
    paths.iter().filter(|path| path.is_dir() && walk(path).all(|input| matches!(input, Input::Other(_))))
}

fn walk(folder: &Path) -> impl Iterator<Item = Input> + Send + '_ {
    let mut entries = WalkDir::new(folder).follow_links(true).min_depth(1).sort_by_file_name().into_iter();
    std::iter::from_fn(move || {
        loop {
            let entry = match entries.next()? {
                Ok(entry) => entry,
                Err(error) if error.loop_ancestor().is_some() => continue,
                Err(error) => {
                    let path = error.path().unwrap_or(folder).to_owned();
                    return Some(if is_hidden(&path) {
                        Input::Other(path)
                    } else {
                        Input::Unreadable(path, error.into())
                    });
                }
            };
            match (entry.file_type().is_dir(), is_hidden(entry.path())) {
                (true, false) => continue,
                (true, true) => entries.skip_current_dir(),
                // Reading a pipe or a device could wait for ever.
                (false, false) if entry.file_type().is_file() && !has_extension(entry.path(), NO_MESSAGE) => {
                    return Some(Input::File(entry.into_path()));
                }
                (false, _) => {}
            }
            return Some(Input::Other(entry.into_path()));
        }
    })
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

pub fn has_extension(file: &Path, any_of: &[&str]) -> bool {
    any_of.iter().any(|other| file.extension().is_some_and(|own| own.eq_ignore_ascii_case(other)))
}

pub enum Content {
    /// A message or an envelope. One that is over the limit is cut short, but is still over it.
    Whole(Vec<u8>),
    Ndjson(Ndjson),
}

/// NDJSON that is still to be read.
pub enum Ndjson {
    /// It is opened again in its turn, so that many can wait without a handle or a buffer.
    File(PathBuf),
    /// What was read of a pipe, and the rest.
    Stream(Vec<u8>, Box<dyn Read + Send>),
}

impl Ndjson {
    pub fn lines(self, max_bytes: usize) -> io::Result<Lines> {
        Ok(match self {
            Self::File(path) => {
                let mut file = File::open(path)?;
                // On some systems `/dev/stdin` opens where it was left.
                file.rewind()?;
                Lines::new(BufReader::new(file), max_bytes)
            }
            Self::Stream(head, rest) => Lines::new(Cursor::new(head).chain(BufReader::new(rest)), max_bytes),
        })
    }
}

pub fn read(path: &Path, max_bytes: usize) -> io::Result<Content> {
    let (mut reader, size): (Box<dyn Read + Send>, _) = if path == Path::new("-") {
        (Box::new(io::stdin()), None)
    } else {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        (Box::new(file), metadata.is_file().then_some(metadata.len()))
    };
    let mut bytes = Vec::new();
    for most in [HEAD_BYTES, max_bytes.saturating_add(1)] {
        let wanted = most.saturating_sub(bytes.len()) as u64;
        bytes.try_reserve_exact(size.unwrap_or(0).saturating_sub(bytes.len() as u64).min(wanted) as usize)?;
        let is_whole = (reader.by_ref().take(wanted).read_to_end(&mut bytes)? as u64) < wanted;
        if is_ndjson(&bytes, is_whole, has_extension(path, &["jsonl", "ndjson"])) {
            return Ok(Content::Ndjson(match size {
                Some(_) => Ndjson::File(path.to_owned()),
                None => Ndjson::Stream(bytes, reader),
            }));
        }
        if is_whole {
            break;
        }
    }
    Ok(Content::Whole(bytes))
}

/// What a file holds for the library: all of it, or each line of NDJSON with its number.
pub type Messages = Box<dyn Iterator<Item = io::Result<(Option<usize>, Vec<u8>)>> + Send>;

pub fn messages(path: &Path, max_bytes: usize) -> io::Result<Messages> {
    Ok(match read(path, max_bytes)? {
        Content::Whole(bytes) => Box::new(std::iter::once(Ok((None, bytes)))),
        Content::Ndjson(ndjson) => {
            Box::new(ndjson.lines(max_bytes)?.map(|line| line.map(|line| (Some(line.number), line.bytes))))
        }
    })
}
