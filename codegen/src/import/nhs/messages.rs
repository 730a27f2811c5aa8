//! Imports the messages of a DMS, each with the templates and vocabularies that it uses.

use super::dms::{Dms, split_type};
use super::merge::Merge;
use super::{vocabulary, wire};
use crate::fault::{Fault, Faults};
use crate::import::xsd::{Converter, Schema};
use crate::import::{Import, sharing};
use crate::spec::Pack;

pub(in crate::import) fn import(import: &Import) -> Result<Pack, Faults> {
    let dms = Dms::open(&import.source)?;
    let messages = dms.messages(import)?;
    let wire_schema = dms.wire_schema().filter(|_| messages.iter().any(|(id, _)| id.starts_with("POCD_")));
    let files = messages.iter().map(|message| &*message.1).chain(wire_schema.as_ref().map(|wire| wire.1));
    let schema = Schema::load(&files.collect::<Vec<_>>())?;
    let mut merge = Merge::new(&dms, &schema, Converter::new(&schema));
    for (id, file) in &messages {
        let root = schema.global_elements().into_iter().find(|(_, type_name)| split_type(type_name).0 == id);
        let (root, type_name) = root.ok_or_else(|| Fault::in_file(file, "declares no root element"))?;
        let (name, kind) = dms.views[id].message_names(root);
        merge.add_table(type_name, &name, &[("Message", &kind), ("Root", root)])?;
        merge.pack.coverage.rows.extend(dms.compare_copies(id, &name)?);
    }
    let (mut pack, mut converter, bound) = merge.finish()?;
    // An `xsi:type` may name a type that no element is declared with. The schemas also make two types of
    // every vocabulary, which come only where they are used.
    let is_general = |name: &&str| !name.starts_with("CS_") && !name.starts_with("CV_");
    for name in schema.data_types().into_iter().filter(is_general) {
        converter.include(name, true)?;
    }
    let wire_root =
        wire_schema.map(|(id, _)| converter.include(&format!("{id}.{}", wire::ROOT), true)).transpose()?;
    converter.finish(&mut pack)?;

    let read = |name: &String| match dms.file(&format!("{name}.html")) {
        Some(file) => vocabulary::read(file, name),
        None => Ok(vocabulary::open(name, String::new())),
    };
    vocabulary::replace_enumerations(&mut pack, bound.iter().map(read).collect::<Result<_, _>>()?);
    super::content_id::fix_content_roots(&mut pack);
    if let Some(wire_root) = wire_root {
        wire::convert(&mut pack, &wire_root);
        let has_kind =
            |pack: &Pack| pack.models.iter().any(|model| model.property("Message") == wire::OTHER_DOCUMENTS);
        if !import.neighbours().iter().any(has_kind) {
            wire::add_other_documents(&mut pack, &wire_root);
        }
    }
    for folder in &import.companions {
        sharing::use_pack(&mut pack, &Pack::read(folder)?);
    }
    Ok(pack)
}
