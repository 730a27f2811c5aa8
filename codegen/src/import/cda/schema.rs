//! The CDA schema as a pack of types.

use std::path::{Path, PathBuf};

use crate::fault::{Fault, Faults};
use crate::import::xsd::{Converter, Schema};
use crate::input;
use crate::spec::{Family, Pack};

const ROOT: &str = "ClinicalDocument";

pub(super) fn import(source: &Path) -> Result<Pack, Faults> {
    let file = root_file(source)?;
    let schema = Schema::load(&[&file])?;
    let Some(root_type) = schema.type_of_root(ROOT) else {
        return Err(Fault::in_file(&file, format!("declares no element `{ROOT}`")).into());
    };
    let mut converter = Converter::renaming(&schema, without_message_id);
    let mut document = converter.model(root_type)?;
    document.set_property("Message", "cda");
    document.set_property("Root", ROOT);
    // Any data type may be named by an `xsi:type`. Narrative is a value too, not a tree of classes.
    let narrative = schema.type_names().filter(|name| *name == "StrucDoc.Text");
    for name in schema.data_types().into_iter().chain(narrative) {
        converter.include(name, true)?;
    }
    let title = "HL7 Clinical Document Architecture, release 2".to_owned();
    let mut pack = Pack { title, family: Family::Cda, models: vec![document], ..Pack::default() };
    converter.finish(&mut pack)?;
    Ok(pack)
}

/// `POCD_MT000040.Observation` is known as `Observation`.
fn without_message_id(name: &str) -> String {
    name.split_once('.').filter(|(id, _)| id.contains("_MT")).map_or(name, |(_, class)| class).to_owned()
}

/// The file itself, or in a folder the schema with the extensions if it is there.
fn root_file(source: &Path) -> Result<PathBuf, Fault> {
    if !source.is_dir() {
        return Ok(source.to_owned());
    }
    let files = input::files_under(source)?;
    let named = |name: &&str| {
        files.iter().find(|file| input::stem(file) == *name && input::has_extension(file, "xsd"))
    };
    let found = ["CDA_SDTC", "CDA"].iter().find_map(named).cloned();
    found.ok_or_else(|| {
        Fault::in_file(source, "holds no CDA_SDTC.xsd or CDA.xsd").suggest("name the schema's file")
    })
}
