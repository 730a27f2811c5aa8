//! The CDA schema, and implementation guides that constrain it.
//!
//! A reader (`dita`, `text`, `word`) gives a [`guide::Guide`]. `statement` is the one grammar for all, and
//! `template`, `value_sets` and `appendix` turn the guide into tables. `borrowing` finds the templates of other
//! guides, and `edition` holds the tables against an earlier edition.

mod appendix;
mod base;
mod borrowing;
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
mod word;

use std::path::Path;

use super::{Import, pattern};
use crate::fault::Faults;
use crate::input;
use crate::spec::{self, Pack};
use guide::Guide;

pub(super) fn import_schema(import: &Import) -> Result<Pack, Faults> {
    schema::import(&import.source)
}

/// A guide's form shows in its file.
fn read(source: &Path) -> Result<Guide, Faults> {
    let mut guide = if source.is_dir() {
        dita::read(source)?
    } else if input::has_extension(source, "docx") {
        word::read(source)?
    } else {
        text::read(source)?
    };
    guide.name_tables();
    placing::restore_targets(&mut guide);
    Ok(guide)
}

/// Each companion is a pack or a guide that this one builds on, or an earlier edition.
pub(super) fn import_guide(import: &Import) -> Result<Pack, Faults> {
    let (mut guide, mut editions, mut packs) = (read(&import.source)?, Vec::new(), Vec::new());
    for companion in &import.companions {
        if companion.join("pack.md").exists() {
            packs.extend(spec::load(companion)?);
        } else {
            editions.extend(borrowing::take_from(&mut guide, read(companion)?));
        }
    }
    guide.mark_parents();
    borrowing::limit(&mut guide, import)?;
    packs.extend(import.neighbours());
    borrowing::refer_to(&mut guide, &packs, &Pack::name_of(&import.out));
    for earlier in &mut editions {
        edition::align(earlier, &guide);
        edition::mend_appendices(&mut guide, earlier);
        edition::fill_blank_bindings(&mut guide, earlier);
    }
    let mut pack = tables::build(&guide);
    for earlier in &editions {
        edition::compare(&mut pack, &guide, earlier);
    }
    Ok(pack)
}
