//! The files that a run reads, in a stable order.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

/// Captured traffic has all sorts of extensions, so only those that are surely no message are passed over.
const NO_MESSAGE: &[&str] =
    &["csv", "docx", "gif", "htm", "html", "jpeg", "jpg", "md", "pdf", "png", "xlsx", "xsd", "xsl", "zip"];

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
                (false, false) if entry.file_type().is_file() && !is_no_message(entry.path()) => {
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

fn is_no_message(file: &Path) -> bool {
    NO_MESSAGE.iter().any(|other| file.extension().is_some_and(|own| own.eq_ignore_ascii_case(other)))
}

/// Reads at most one byte past the limit, which is enough for the message to be refused.
pub fn read(path: &Path, max_bytes: usize) -> io::Result<Vec<u8>> {
    let most = (max_bytes as u64).saturating_add(1);
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        io::stdin().lock().take(most).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        bytes.try_reserve_exact(file.metadata()?.len().min(most) as usize)?;
        file.take(most).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
