//! The docs of a struct and of its module.

use super::page::Docs;
use super::rules;
use crate::model::api::Field;
use crate::model::{Model, TypeId};
use crate::text::{code_span, markdown};

/// A module's line in its pack's list: the first sentence of the description, which its struct gives whole.
pub(in crate::emit) fn of_module(model: &Model, table: TypeId) -> Docs {
    match model.type_description(table) {
        Some(description) => Docs::default().description(description.split_inclusive(". ").next()),
        None => Docs::from(facts(model, table)),
    }
}

pub(in crate::emit) fn of_struct(model: &Model, id: TypeId, fields: &[Field]) -> Docs {
    Docs::described(model.type_description(id), facts(model, id)).bullets(rules::of_struct(model, id, fields))
}

fn facts(model: &Model, id: TypeId) -> String {
    let declared = &model.types[id];
    let start = if declared.title.is_empty() {
        "The".to_owned()
    } else {
        format!("{}: the", markdown(&declared.title))
    };
    let what = match declared.base.map(|base| &model.types[base].name) {
        _ if declared.table != id => {
            format!("part {} of {}", code_span(&declared.path), code_span(&model.types[declared.table].name))
        }
        Some(base) if declared.is_template => {
            format!("template {} of {}", code_span(&declared.name), code_span(base))
        }
        _ if declared.message.is_some() => format!("message {}", code_span(&declared.name)),
        _ => format!("type {}", code_span(&declared.name)),
    };
    let claim =
        declared.ids.first().map_or(String::new(), |id| format!(", with the id {}", code_span(&id.0)));
    format!("{start} {what}{claim}.{}", if declared.is_provisional { " The id is provisional." } else { "" })
}
