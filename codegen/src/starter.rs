//! A small pack to start from.

use std::path::{Path, PathBuf};

use crate::fault::{Fault, Faults};
use crate::spec::{FORMAT, Family, family_name};
use crate::{input, output};

const V3: &[(&str, &str)] = &[
    (
        "models/Booking.md",
        "# Booking

- Message: booking

| Path | Card. | Conf. | Type | Binding | Fixed |
|---|---|---|---|---|---|
| @classCode | 1..1 | M | cs | | ENC |
| code | 1..1 | M | CV | CNE Urgency | |
| tame | 0..1 | | BL | | |
",
    ),
    // 2.999 is the arc that is kept for examples.
    ("value-sets/Urgency.csv", "Code,System,Display,Name\n01,2.999.6,Now,Now\n02,2.999.6,Today,Today\n"),
];

/// Writes a v3 pack with one message and one value set into a new folder, and returns its files.
///
/// # Errors
/// A fault, if the folder holds anything or cannot be written.
pub fn new_pack(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Faults> {
    let folder = folder.as_ref();
    if folder.exists() && !input::entries(folder)?.is_empty() {
        return Err(Fault::in_file(folder, "is not empty")
            .suggest("name a new folder, such as specs/vets")
            .into());
    }
    let manifest = format!("# Pack\n\n- Format: {FORMAT}\n- Family: {}\n", family_name(Family::V3));
    let file = |(path, text): &(&str, &str)| (folder.join(path), Some((*text).to_owned()));
    let files: Vec<_> = [("pack.md", &*manifest)].iter().chain(V3).map(file).collect();
    output::apply(&files.iter().cloned().collect())?;
    Ok(files.into_iter().map(|file| file.0).collect())
}
