//! The one place that writes and removes files.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::fault::Fault;

/// The files to write, and without a text those to remove.
pub(crate) type Changes = BTreeMap<PathBuf, Option<String>>;

/// Makes all the changes, or none if a file cannot be written.
///
/// Every text goes to a hidden file first, and only then do they take their places. So a run that is killed leaves
/// each file whole. A file that already holds its text is left alone, so that nothing rebuilds without need.
pub(crate) fn apply(changes: &Changes) -> Result<(), Fault> {
    let unwritten = |file: &Path, error| Fault::in_file(file, format!("cannot be written: {error}"));
    let mut staged = Staged::default();
    for (file, text) in changes.iter().filter_map(|(file, text)| Some((file, text.as_ref()?))) {
        if !fs::read(file).is_ok_and(|old| old == text.as_bytes()) {
            staged.add(file, text).map_err(|error| unwritten(file, error))?;
        }
    }
    while let Some((draft, file)) = staged.drafts.last() {
        fs::rename(draft, file).map_err(|error| unwritten(file, error))?;
        staged.drafts.pop();
    }
    changes.iter().filter(|(_, text)| text.is_none()).try_for_each(|(file, _)| {
        fs::remove_file(file).map_err(|error| Fault::in_file(file, format!("cannot be removed: {error}")))
    })
}

#[derive(Default)]
struct Staged {
    /// Each hidden file, and the one whose place it takes.
    drafts: Vec<(PathBuf, PathBuf)>,
    new_folders: Vec<PathBuf>,
}

impl Staged {
    fn add(&mut self, file: &Path, text: &str) -> io::Result<()> {
        // A link stays, and the file behind it is replaced.
        let file = file.canonicalize().unwrap_or_else(|_| file.to_owned());
        // A rename would go over a file that is protected, and would find a folder in the way too late.
        let permissions = match File::options().write(true).open(&file) {
            Ok(old) => Some(old.metadata()?.permissions()),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let folder = file.parent().unwrap_or(Path::new(""));
        self.new_folders.extend(folder.ancestors().take_while(|own| !own.exists()).map(Path::to_owned));
        fs::create_dir_all(folder)?;
        let draft = folder.join(format!(".bluelight-{}-{}", std::process::id(), self.drafts.len()));
        self.drafts.push((draft.clone(), file));
        let mut draft = File::create(draft)?;
        draft.write_all(text.as_bytes())?;
        match permissions {
            // Without the sync, a crash could keep the rename and lose both texts.
            Some(permissions) => draft.set_permissions(permissions).and_then(|()| draft.sync_data()),
            None => Ok(()),
        }
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        self.drafts.iter().for_each(|(draft, _)| drop(fs::remove_file(draft)));
        // Only a folder that is still empty can be removed.
        self.new_folders.sort();
        self.new_folders.iter().rev().for_each(|folder| drop(fs::remove_dir(folder)));
    }
}
