//! From the model and its lowered tables to the files of a crate.
//!
//! Every emitter is a pure function that returns tokens. `print` makes them text, and `Generator` writes the files.

mod cda;
mod choice;
mod class;
mod constructors;
mod coverage;
mod docs;
mod fhir;
mod files;
mod imports;
mod lookup;
mod manifest;
mod module;
mod pack;
mod places;
mod print;
mod root;
mod tables;
mod tokens;
mod value_set;

use std::collections::BTreeMap;
use std::path::PathBuf;

use files::Files;
pub(crate) use files::{Crate, MARK};
use places::Places;

use crate::lower::Lowered;
use crate::model::Model;

/// The texts of a crate's files, by their paths in it.
pub(crate) fn emit(model: &Model, target: &Crate) -> BTreeMap<PathBuf, String> {
    let lowered = Lowered::of(model);
    let places = Places::new(model, &lowered);
    let mut files = Files { texts: BTreeMap::new(), target };
    for (id, pack) in model.packs.iter().enumerate() {
        for table in model.tables[id].values() {
            let source = format!("{}/models/{}", pack.name, model.types[*table].name);
            files.module(&places.module(*table), &source, module::file(&places, *table));
        }
        pack::add_files(&mut files, &places, id);
    }
    for (id, set) in model.value_sets.iter().enumerate() {
        let source = format!("{}/value-sets/{}", model.packs[set.pack].name, set.name);
        files.module(&places.set_module(id), &source, value_set::file(&places, id));
    }
    files.module("lib", "all packs", root::file(model, target));
    if !target.is_included {
        files.add("Cargo.toml", "all packs", &manifest::text(model, target));
        files.add(
            "rustfmt.toml",
            "all packs",
            "# One row a line keeps diffs small.\ndisable_all_formatting = true",
        );
    }
    files.texts
}
