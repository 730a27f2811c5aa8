//! The CDA schema, and implementation guides that constrain it.
//!
//! A reader (`dita`, `text`) gives a [`guide::Guide`]. `statement` is the one grammar for both, and
//! `template`, `value_sets` and `appendix` turn the guide into tables. `edition` then holds them
//! against an earlier edition.

mod appendix;
mod base;
mod dita;
mod edition;
mod guide;
mod nesting;
mod notes;
mod placing;
mod schema;
mod statement;
mod tables;
mod template;
mod text;
mod value_sets;

use std::path::PathBuf;

use super::Import;
use crate::fault::Faults;
use crate::spec::Pack;
use guide::Guide;

pub(super) fn import_schema(import: &Import) -> Result<Pack, Faults> {
    schema::import(&import.source)
}

pub(super) fn import_dita(import: &Import) -> Result<Pack, Faults> {
    import_guide(dita::read(&import.source)?, import)
}

pub(super) fn import_text(import: &Import) -> Result<Pack, Faults> {
    import_guide(text::read(&import.source)?, import)
}

/// Each companion is an earlier edition, in either form.
fn import_guide(mut guide: Guide, import: &Import) -> Result<Pack, Faults> {
    let read = |source: &PathBuf| if source.is_dir() { dita::read(source) } else { text::read(source) };
    let mut editions = import.companions.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    for earlier in &mut editions {
        edition::align(earlier, &guide);
        edition::fill_blank_bindings(&mut guide, earlier);
    }
    let mut pack = tables::build(&guide);
    for earlier in &editions {
        edition::compare(&mut pack, &guide, earlier);
    }
    Ok(pack)
}

/// A regular expression that is compiled once.
macro_rules! pattern {
    ($text:expr) => {{
        static PATTERN: std::sync::LazyLock<regex::Regex> =
            std::sync::LazyLock::new(|| regex::Regex::new($text).expect("the pattern is a literal"));
        &*PATTERN
    }};
}
use pattern;
