//! Imports the messages of a DMS, each with the templates and vocabularies that it uses.

use std::path::PathBuf;

use super::dms::{Dms, is_wire_form};
use super::merge::Merge;
use super::{names, vocabulary, wire};
use crate::fault::{Fault, Faults};
use crate::import::xsd::{Converter, Schema};
use crate::import::{Import, left_out, sharing};
use crate::spec::Pack;

const NAMESPACE: &str = "urn:hl7-org:v3";

/// A message's id and its schema.
type Message = (String, PathBuf);

pub(in crate::import) fn import(import: &Import) -> Result<Pack, Faults> {
    let dms = Dms::open(&import.source)?;
    let mut messages = dms.messages(import)?;
    let mut lost = Vec::new();
    let mut pack = together(&dms, &messages, import).or_else(|faults| {
        // A message that fails alone costs only itself.
        messages.retain(|message| {
            let faults = together(&dms, std::slice::from_ref(message), import).err().unwrap_or_default();
            lost.extend(faults.iter().take(1).map(|fault| left_out(&message.0, fault)));
            faults.iter().next().is_none()
        });
        if messages.is_empty() || lost.is_empty() { Err(faults) } else { together(&dms, &messages, import) }
    })?;
    for view in dms.orphans(&import.source).into_iter().filter(|_| import.messages.is_empty()) {
        lost.push(left_out(
            &crate::input::stem(view),
            &Fault::in_file(view, "the DMS has no schema for this view"),
        ));
    }
    pack.coverage.rows.extend(lost);
    for folder in &import.companions {
        sharing::use_pack(&mut pack, &Pack::read(folder)?);
    }
    Ok(pack)
}

fn together(dms: &Dms, messages: &[Message], import: &Import) -> Result<Pack, Faults> {
    let wire_schema = dms.wire_schema().filter(|_| messages.iter().any(|(id, _)| id.starts_with("POCD_")));
    let files = messages.iter().map(|message| &*message.1).chain(wire_schema.as_ref().map(|wire| wire.1));
    let schema = Schema::load(&files.collect::<Vec<_>>())?;
    if schema.namespace() != NAMESPACE {
        let cause =
            format!("is in the namespace `{}`, and a v3 message is in `{NAMESPACE}`", schema.namespace());
        return Err(Fault::in_file(&messages[0].1, cause).into());
    }
    let mut merge = Merge::new(dms, &schema, Converter::new(&schema));
    // A common type (CMET) has no root element. It comes last, since a message may hold it.
    let mut parts = Vec::new();
    for (id, file) in messages.iter().filter(|(id, _)| !is_wire_form(id)) {
        match schema.root_in(file) {
            Some((root, type_name)) => {
                let name = merge.claim(type_name, [dms.message_name(id, root), dms.template_name(id)]);
                merge.add_table(type_name, &name, &[("Message", &names::kind(&name)), ("Root", root)])?;
                merge.pack.coverage.rows.extend(dms.compare_copies(id, &name));
            }
            None => parts.push((id, file)),
        }
    }
    for (id, file) in parts {
        let classes = merge.entry_classes(id);
        if classes.is_empty() {
            return Err(
                Fault::in_file(file, "declares neither a root element nor a class with its own id").into()
            );
        }
        classes.iter().for_each(|class| drop(merge.table_for(class, None)));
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

    let vocabularies = bound
        .iter()
        .map(|(name, page)| vocabulary::read(dms.file(&format!("{page}.html")), name, &mut pack))
        .collect();
    vocabulary::replace_enumerations(&mut pack, vocabularies);
    super::content_id::fix_content_roots(&mut pack);
    if let Some(wire_root) = wire_root {
        wire::convert(&mut pack, &wire_root);
        let has_kind =
            |pack: &Pack| pack.models.iter().any(|model| model.property("Message") == wire::OTHER_DOCUMENTS);
        if !import.neighbours().iter().any(has_kind) {
            wire::add_other_documents(&mut pack, &wire_root);
        }
    }
    Ok(pack)
}
