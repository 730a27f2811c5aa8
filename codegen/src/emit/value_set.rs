//! The enum and the code list for a value set.

use super::{aliases, pack_module};
use crate::model::{Member, Model, ValueSet};
use crate::naming::{self, UNLISTED};
use crate::text::{code_span, markdown};

pub(super) fn list_name(set: &ValueSet) -> String {
    format!("{}_CODES", naming::constant_name(&set.rust_name))
}

pub(super) fn file(model: &Model, set: &ValueSet) -> String {
    let (name, list) = (&set.rust_name, list_name(set));
    let variants = || set.members.iter().filter(|member| member.alias_of.is_none());
    let id = if set.id.is_empty() { String::new() } else { format!(", with the id {}", code_span(&set.id)) };
    let mut summary =
        format!("The value set {}{id}.", markdown(if set.title.is_empty() { &set.name } else { &set.title }));
    if !set.open_systems.is_empty() {
        summary += " It has members that are not listed.";
    }
    if set.is_provisional {
        summary += " It is provisional.";
    }
    let mut text = format!(
        "use bluelight_runtime as rt;\n\n/// {summary}\n{}",
        aliases("", name, [&*set.name, &set.id])
    );
    text += &format!("#[derive(Clone, Debug, PartialEq, Eq, Hash)]\n#[non_exhaustive]\npub enum {name} {{\n");
    text.extend(variants().map(variant));
    text += &format!("    /// A code that is not listed here.\n    {UNLISTED}(rt::Concept),\n}}\n\n");
    text += &format!("rt::value_set! {{ {name} = {list} {{\n");
    text.extend(variants().map(|member| format!("    {},\n", member.variant)));
    text += &format!("}}}}\n\npub(crate) static {list}: rt::tables::CodeList = rt::tables::CodeList {{\n");
    let rust = format!("{}::value_sets::{name}", pack_module(model, set.pack));
    text +=
        &format!("    name: {:?},\n    id: {:?},\n    rust: {rust:?},\n    members: &[\n", set.name, set.id);
    text.extend(set.members.iter().map(entry));
    text + &format!("    ],\n    open: &{:?},\n}};", set.open_systems)
}

fn variant(member: &Member) -> String {
    let display =
        if member.display.is_empty() { String::new() } else { format!(": {}", markdown(&member.display)) };
    let deprecated =
        if member.is_withdrawn { "    #[deprecated = \"withdrawn from the value set\"]\n" } else { "" };
    format!("    /// Code {}{display}\n{deprecated}    {},\n", code_span(&member.code), member.variant)
}

fn entry(member: &Member) -> String {
    let status = match &member.alias_of {
        Some(code) => format!(".status(rt::tables::Status::Alias({code:?}))"),
        None if member.is_withdrawn => ".status(rt::tables::Status::Withdrawn)".to_owned(),
        None => String::new(),
    };
    format!(
        "        rt::tables::Member::new({:?}, {:?}, {:?}){status},\n",
        member.code, member.system, member.display
    )
}
