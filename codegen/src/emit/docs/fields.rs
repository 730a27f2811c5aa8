//! The docs of a field.

use proc_macro2::TokenStream;

use super::page::{Docs, either};
use super::{makers, rules};
use crate::emit::imports::Imports;
use crate::emit::tokens::aliases;
use crate::model::api::Field;
use crate::model::{Binding, Codes, Model, Row, Shape, Strength, TypeId};
use crate::naming;
use crate::text::{code_span, markdown};

/// `fields` are all those of `owner`.
pub(in crate::emit) fn of_field(
    model: &Model,
    owner: TypeId,
    field: &Field,
    fields: &[Field],
    imports: &Imports,
) -> Docs {
    let makers = makers::links(model, owner, field, imports);
    let sentences = [
        Some(place(model, field)),
        condition(field.row),
        model
            .unit_row(field.value)
            .and_then(|row| allowed(row, imports))
            .map(|unit| format!("The unit {unit}.")),
        field.value.binding.as_ref().map(|binding| format!("The code {}.", bound(binding, imports))),
        inner(field.value, "use")
            .and_then(|row| allowed(row, imports))
            .map(|uses| format!("Its `use` {uses}.")),
        (!makers.is_empty()).then(|| format!("You can make it with {}.", either(makers))),
    ];
    let facts: Vec<_> = sentences.into_iter().flatten().collect();
    Docs::described(model.field_description(owner, field), facts.join(" "))
        .bullets(rules::of_field(model, owner, field, fields))
}

/// Where the field lies in the message, and how often.
fn place(model: &Model, field: &Field) -> String {
    let step = |row: &Row| match row.shape {
        Shape::Attribute => format!("@{}", row.name),
        Shape::Choice => format!("({})", row.name),
        _ => row.name.clone(),
    };
    let rows = || model.chain(field.row);
    let path = rows().map(step).collect::<Vec<_>>().join("/");
    let mut facts = vec![code_span(field.paths.first().unwrap_or(&path)), field.card.to_string()];
    let flags = [
        (field.value.is_mandatory, "never null"),
        (field.row.is_should && field.row.checked.min > 0, "should be present"),
        (field.has_default, "with a default"),
        (field.row.template.is_some_and(|id| model.types[id].is_provisional), "under a provisional id"),
        (rows().flat_map(Row::descendants).any(|row| row.is_provisional), "provisional"),
    ];
    facts.extend(flags.iter().filter(|flag| flag.0).map(|flag| flag.1.to_owned()));
    facts.extend(rows().find(|row| !row.trace.is_empty()).map(|row| markdown(&row.trace)));
    facts.join(", ") + "."
}

fn condition(row: &Row) -> Option<String> {
    let demand = match row.checked.min {
        0 => "Its checks apply only",
        _ if row.is_should => "It is expected",
        _ => "It is required",
    };
    Some(format!("{demand} where its parent passes {}.", code_span(&row.when.as_ref()?.text)))
}

fn inner<'a>(row: &'a Row, name: &str) -> Option<&'a Row> {
    row.rows.iter().find(|inner| inner.name == name)
}

/// What a row's value must be, as the end of a sentence.
fn allowed(row: &Row, imports: &Imports) -> Option<String> {
    row.descendants().find_map(|row| match (&row.fixed, &row.binding, &row.default) {
        (Some(fixed), ..) => Some(format!("is {}", code_span(fixed))),
        (_, Some(binding), _) => Some(bound(binding, imports)),
        (.., default) => default.as_ref().map(|default| format!("is {} by default", code_span(default))),
    })
}

fn bound(binding: &Binding, imports: &Imports) -> String {
    let codes = match &binding.codes {
        Codes::Set(id) => format!("from {}", imports.link_to_set(*id)),
        Codes::Listed(codes) => either(codes.iter().map(|code| code_span(code)).collect()),
    };
    match binding.strength {
        Strength::Required => format!("must be {codes}"),
        Strength::Should => format!("should be {codes}"),
        Strength::Extensible => format!("is {codes}, or from another system"),
        Strength::Example => format!("may be {codes}"),
    }
}

/// The guide's names and ids for a field, by which rustdoc's search finds it.
pub(in crate::emit) fn field_aliases(model: &Model, field: &Field) -> Option<TokenStream> {
    let rows = || model.chain(field.row);
    let ids = rows().flat_map(Row::descendants).flat_map(|row| row.ids.split(';'));
    let names = rows()
        .map(|row| &*row.name)
        .filter(|name| naming::field_name(name) != field.name || name.contains(char::is_uppercase));
    let traces = rows().flat_map(|row| row.trace.split(','));
    aliases(&field.name, names.chain(ids.filter_map(|id| id.rsplit(' ').next())).chain(traces))
}
