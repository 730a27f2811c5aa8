//! The parts of a zipped office document.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use crate::fault::{Fault, Place};
use crate::input;
use crate::limits::BYTES;

pub(crate) struct Archive {
    file: PathBuf,
    zip: ZipArchive<Cursor<Vec<u8>>>,
    unpacked: usize,
}

impl Archive {
    pub fn open(file: &Path, bytes: Vec<u8>) -> zip::result::ZipResult<Self> {
        Ok(Self { file: file.to_owned(), zip: ZipArchive::new(Cursor::new(bytes))?, unpacked: 0 })
    }

    /// The text of a part, if there is one of that name. All that are read count towards one limit.
    pub fn part(&mut self, name: &str) -> Result<Option<String>, Fault> {
        let is_named = |index: &usize| {
            let own = self.zip.name_for_index(*index).and_then(Result::ok);
            own.is_some_and(|own| own.replace('\\', "/").eq_ignore_ascii_case(name))
        };
        let Some(index) = (0..self.zip.len()).find(is_named) else { return Ok(None) };
        let file = self.file.join(name);
        let part = self
            .zip
            .by_index(index)
            .map_err(|error| Fault::in_file(&file, format!("cannot be read: {error}")))?;
        let bytes = input::bytes_from(&file, part)?;
        self.unpacked += bytes.len();
        BYTES.check(self.unpacked, &Place::new(&self.file, 0))?;
        input::decode(&file, &bytes).map(Some)
    }
}
