//! The packs that come with the generator, for a folder of packs that lacks them.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::LazyLock;

use super::files::{Content, Source, Sources};
use super::{Family, Pack};
use crate::fault::Faults;
use crate::input;

/// The tables of `model-specs/cda`, each after a line `== PATH`. A test keeps them in step.
const TABLES: &str = include_str!("cda.txt");

/// What faults give as the folder of these tables.
const FOLDER: &str = "(built in)/cda";

const DATA_TYPES: &str = "data-types";

pub(crate) static CDA: LazyLock<Pack> = LazyLock::new(|| {
    let folder = Path::new(FOLDER);
    let source = |file: &'static str| {
        let (path, text) = file.split_once('\n').unwrap_or_default();
        let (name, content) = (input::stem(Path::new(path)), Content::Text(text.to_owned()));
        Source { folder: path.rsplit_once('/').unwrap_or_default().0, name, file: folder.join(path), content }
    };
    let sources =
        Sources { tables: TABLES.split("\n== ").skip(1).map(source).collect(), ..Sources::default() };
    let title = "HL7 Clinical Document Architecture, release 2".to_owned();
    let pack = Pack {
        name: "cda".to_owned(),
        folder: folder.to_owned(),
        title,
        family: Family::Cda,
        ..Pack::default()
    };
    pack.with_tables(sources, &mut Faults::default())
});

impl Pack {
    pub fn is_built_in(&self) -> bool {
        self.folder == Path::new(FOLDER)
    }
}

/// The data types of HL7 v3, as the CDA schema has them.
fn data_types() -> Pack {
    let is_value = |name: &str| {
        CDA.lineage(name).any(|model| !model.property("Data type").is_empty())
            && !name.starts_with("StrucDoc.")
    };
    let mut pack = Pack {
        name: DATA_TYPES.to_owned(),
        title: "HL7 v3 data types".to_owned(),
        folder: CDA.folder.clone(),
        ..Pack::default()
    };
    pack.models = CDA.models.iter().filter(|model| is_value(&model.name)).cloned().collect();
    pack.simple_types = CDA.simple_types.clone();
    pack.value_sets.clone_from(&CDA.value_sets);
    pack
}

/// Adds each built-in pack that one of the others uses. A v3 pack that names a data type which no pack of its own has
/// uses `data-types` without saying so.
pub(crate) fn add_wanted(packs: &mut Vec<Pack>) {
    let names = |pack: &Pack| {
        let simples = pack.simple_types.rows.iter().map(|simple| simple.name.clone());
        pack.models.iter().map(|model| model.name.clone()).chain(simples).collect::<BTreeSet<_>>()
    };
    let needs_data_types = |pack: &Pack| {
        let (own, known) = (names(pack), names(&data_types()));
        let named = pack.models.iter().flat_map(|model| model.names_used());
        let bases = pack.simple_types.rows.iter().map(|simple| &*simple.base);
        named.chain(bases).any(|name| !own.contains(name) && known.contains(name))
    };
    for pack in packs.iter_mut().filter(|pack| pack.family == Family::V3 && pack.uses.is_empty()) {
        if pack.model("ANY").is_none() && needs_data_types(pack) {
            pack.uses.push(DATA_TYPES.to_owned());
        }
    }
    let cda: fn() -> Pack = || CDA.clone();
    for (name, pack) in [("cda", cda), (DATA_TYPES, data_types)] {
        let is_used = packs.iter().any(|pack| pack.uses.iter().any(|used| used == name));
        if is_used && packs.iter().all(|pack| pack.name != name) {
            packs.insert(packs.partition_point(|pack| *pack.name < *name), pack());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_are_those_of_the_cda_pack() {
        let here = Path::new(env!("CARGO_MANIFEST_DIR"));
        let sources = Sources::in_folder(&here.join("../model-specs/cda"), &mut Faults::default());
        let mut tables = "A copy of model-specs/cda, which a test in built_in.rs writes.\n".to_owned();
        for Source { folder, file, .. } in &sources.tables {
            let path = format!("{folder}/{}", file.file_name().unwrap().display());
            tables += &format!("\n== {}\n{}", path.trim_start_matches('/'), input::read(file).unwrap());
        }
        if tables != TABLES {
            std::fs::write(here.join("src/spec/cda.txt"), tables).unwrap();
            panic!("cda.txt was out of date and is now rewritten: run the tests again");
        }
    }
}
