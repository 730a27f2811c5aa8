//! The functions that make a field's value.

use std::collections::BTreeSet;

use crate::emit::imports::Imports;
use crate::model::api::Field;
use crate::model::{Codes, Constructor, Model, Row, RustType, Test, TypeId};

/// Links to the struct's `new`, and to the packs' constructors that fit.
pub(super) fn links(model: &Model, owner: TypeId, field: &Field, imports: &Imports) -> Vec<String> {
    let item = if let RustType::Coded(_, carrier) = &field.item { carrier } else { &field.item };
    let packs = model.visible_packs(model.types[owner].pack);
    let is_of_type = |own: &&Constructor| packs.contains(&own.pack) && model.type_of(own.model) == *item;
    let mut candidates = model.constructors.iter().filter(is_of_type).peekable();
    let asked = if candidates.peek().is_some() { values_asked_for(model, field) } else { BTreeSet::new() };
    let link = |Constructor { name, pack, .. }: &Constructor| {
        format!("[`{name}`](crate::{}::{name}())", model.pack_module(*pack))
    };
    let mut links: Vec<_> = candidates.filter(|own| fits(own, &asked)).map(link).collect();
    if let (RustType::Struct(id), true) = (&field.item, links.is_empty() && is_worth_naming(model, field)) {
        links.push(format!("[`{}::new`]", imports.struct_name(*id)));
    }
    links
}

/// That a struct with no required part starts empty tells a reader nothing.
fn is_worth_naming(model: &Model, field: &Field) -> bool {
    matches!(field.item, RustType::Struct(id) if model.fields(id).iter().any(Field::is_parameter))
}

/// A constructor fits if the tables ask for its OID or URL, or if it has none, for any of its other constants.
fn fits(constructor: &Constructor, asked: &BTreeSet<&str>) -> bool {
    let constants =
        || constructor.sets.iter().map(|(_, value)| &**value).filter(|value| !value.contains('{'));
    let has_id = constants().any(|value| value.contains('.'));
    constants().next().is_none()
        || constants().any(|value| value.contains('.') == has_id && asked.contains(value))
}

/// Every constant that the rows, rules and value sets of a field's value name.
fn values_asked_for<'a>(model: &'a Model, field: &Field<'a>) -> BTreeSet<&'a str> {
    let types = || [field.value.template, field.value.model].into_iter().flatten().map(|id| &model.types[id]);
    let rows =
        || std::iter::once(field.value).chain(types().flat_map(|own| &own.rows)).flat_map(Row::descendants);
    let mut values = BTreeSet::new();
    for row in rows() {
        values.extend(row.fixed.iter().chain(&row.default).map(String::as_str));
        let of_simple = row.simple.and_then(|id| model.simples[id].binding.as_ref());
        for binding in row.binding.iter().chain(of_simple.filter(|_| row.is_narrowing)) {
            match &binding.codes {
                Codes::Listed(codes) => values.extend(codes.iter().map(String::as_str)),
                Codes::Set(id) => {
                    values.extend(model.value_sets[*id].open_systems.iter().map(String::as_str))
                }
            }
        }
    }
    let rules = rows().flat_map(|row| &row.rules).chain(types().flat_map(|own| &own.rules));
    for condition in rules.map(|rule| &rule.test).chain(rows().filter_map(|row| row.select.as_ref())) {
        for test in condition.test.terms() {
            if let Test::In(_, listed) = test {
                values.extend(listed.iter().map(String::as_str));
            }
        }
    }
    values
}
