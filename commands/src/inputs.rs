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
    /// A file in a folder that is no message.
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

fn walk(folder: &Path) -> impl Iterator<Item = Input> + Send + '_ {
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let visible = entries
        .filter_entry(|entry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b"."));
    visible.filter_map(move |entry| match entry {
        Ok(entry) if entry.file_type().is_dir() => None,
        Ok(entry) => {
            let extension = entry.path().extension().unwrap_or_default();
            // Reading a pipe or a device could wait for ever.
            let is_other = !entry.file_type().is_file()
                || NO_MESSAGE.iter().any(|other| extension.eq_ignore_ascii_case(other));
            Some(if is_other { Input::Other(entry.into_path()) } else { Input::File(entry.into_path()) })
        }
        Err(error) if error.loop_ancestor().is_some() => None,
        Err(error) => Some(Input::Unreadable(error.path().unwrap_or(folder).to_owned(), error.into())),
    })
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
