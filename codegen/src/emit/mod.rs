//! From the model and its lowered tables to the files of a crate.
//!
//! Every emitter is a pure function that returns tokens. `print` makes them text, and `Generator` writes the files.

mod accessors;
mod cda;
mod choice;
mod class;
mod constructors;
mod coverage;
mod docs;
mod examples;
mod fhir;
mod files;
mod flag;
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

use crate::example::Examples;
use crate::lower::Lowered;
use crate::model::Model;

/// The texts of a crate's files, by their paths in it.
pub(crate) fn emit(
    model: &Model,
    lowered: &Lowered,
    examples: &[Vec<Examples>],
    target: &Crate,
) -> BTreeMap<PathBuf, String> {
    let places = Places::new(model, lowered);
    let mut files = Files::new(target);
    files.add_each(places.declared.keys(), |files, table| {
        let source =
            format!("{}/models/{}", model.packs[model.types[*table].pack].name, model.types[*table].name);
        files.module(&places.module(*table), &source, module::file(&places, *table));
    });
    files.add_each(model.value_sets.iter().enumerate(), |files, (id, set)| {
        let source = format!("{}/value-sets/{}", model.packs[set.pack].name, set.name);
        files.module(&places.set_module(id), &source, value_set::file(&places, id));
    });
    files.add_each(0..model.packs.len(), |files, pack| pack::add_files(files, &places, pack));
    examples::add_files(&mut files, &places, examples);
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
