//! Which rules the docs of a struct or a field list.

use std::collections::BTreeSet;

use super::page::prose;
use crate::model::api::Field;
use crate::model::{Model, Row, Rule, Severity, Shape, Step, Test, TypeId};
use crate::text::code_span;

/// Those on the field's rows, and those of its type that are about this field alone.
pub(super) fn of_field(model: &Model, owner: TypeId, field: &Field, fields: &[Field]) -> Vec<String> {
    let on_rows = model.chain(field.row).flat_map(Row::descendants).flat_map(|row| &row.rules);
    let is_about =
        |rule: &&Rule| matches!(subjects(model, owner, rule, fields)[..], [only] if only.name == field.name);
    bullets(on_rows.chain(model.types[owner].rules.iter().filter(is_about)))
}

/// Those that join several fields. A rule about no field is about what the writer supplies.
pub(super) fn of_struct(model: &Model, id: TypeId, fields: &[Field]) -> Vec<String> {
    bullets(model.types[id].rules.iter().filter(|rule| subjects(model, id, rule, fields).len() > 1))
}

/// The fields in the children that a rule's paths start at.
fn subjects<'a>(model: &Model, owner: TypeId, rule: &Rule, fields: &'a [Field<'a>]) -> Vec<&'a Field<'a>> {
    let children: BTreeSet<_> = rule.test.test.terms().into_iter().flat_map(first_names).collect();
    let is_named = |field: &&Field| match field.paths.first().filter(|_| !model.is_bundle_profile(owner)) {
        Some(path) => path.split(['/', '#']).next().is_some_and(|child| children.contains(child)),
        None if field.row.shape == Shape::Choice => {
            field.row.descendants().any(|row| children.contains(&*row.name))
        }
        None => children.contains(&*field.row.name),
    };
    fields.iter().filter(is_named).collect()
}

fn first_names(test: &Test) -> impl Iterator<Item = &str> {
    test.paths().into_iter().filter_map(|path| match path.first()? {
        Step::Child(name) | Step::FirstChild(name) | Step::Attribute(name) | Step::Choice(name) => {
            Some(&**name)
        }
        _ => None,
    })
}

/// One for each message, with the ids of all the rules that give it.
fn bullets<'a>(rules: impl Iterator<Item = &'a Rule>) -> Vec<String> {
    let mut grouped: Vec<(&Rule, Vec<String>)> = Vec::new();
    for rule in rules {
        let id = code_span(&rule.id);
        match grouped
            .iter_mut()
            .find(|(first, _)| (&first.message, first.severity) == (&rule.message, rule.severity))
        {
            Some((_, ids)) if ids.contains(&id) => {}
            Some((_, ids)) => ids.push(id),
            None => grouped.push((rule, vec![id])),
        }
    }
    let bullet = |(rule, ids): (&Rule, Vec<String>)| {
        let kind = match rule.severity {
            Severity::Error => "Rule",
            Severity::Warning => "Warning",
            _ => "Note",
        };
        format!("{kind} {}: {}.", ids.join(", "), prose(rule.message.trim_end_matches('.')))
    };
    grouped.into_iter().map(bullet).collect()
}
