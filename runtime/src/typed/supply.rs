//! Gives a value that was built what its model fixes, and puts its children in order.
//!
//! A value that was read gets nothing: a fault in it is reported, never quietly mended.

use smallvec::SmallVec;

use crate::element::{Name, Node, Text, same};
use crate::engine::{Claim, Dialect, Place, Scope};
use crate::tables::{Model, Role, Row, Shape};
use crate::{Element, sorting};

/// Finishes the element of a generated type.
pub(crate) fn complete(
    element: &mut Element,
    model: &'static Model,
    has_changed: bool,
    dialect: &'static Dialect,
) {
    if (dialect.end_null)(element, model) || element.is_built() {
        supply(element, model.rows, dialect);
        if model.is_template {
            supply_id(element, model, dialect.claim);
            supply(element, model.closed().rows, dialect);
        }
    }
    if has_changed {
        copy_values(element, model.rows, dialect);
    }
    order(element, model.closed());
    (dialect.refresh)(element, model);
}

/// Makes a value fit the row that it is put in.
pub(crate) fn fit(element: &mut Element, row: &'static Row, dialect: &'static Dialect) {
    let is_moved = !same(element.name(), row.name);
    if is_moved {
        element.0.name = Name::fixed(&row.name);
    }
    let Some(model) = row.model().filter(|_| is_moved || element.is_built()) else { return };
    if row.demands_type && element.attribute("xsi:type").is_none() {
        insert_constant(element, 0, &"xsi:type", model.name);
    }
    (dialect.adapt)(element, row);
    for rows in row.layers() {
        supply(element, rows, dialect);
        copy_values(element, rows, dialect);
    }
    order(element, model);
}

/// Makes an element claim its template.
fn supply_id(element: &mut Element, template: &'static Model, claim: Claim) {
    let Some((root, extension)) = template.ids.first() else { return };
    let is_own = |id: &Element| template.ids.iter().any(|own| id.attribute("root") == Some(own.0));
    match claim {
        Claim::Url { attribute, .. } if element.attribute(attribute).is_none() => {
            element.set_attribute(attribute, root);
        }
        Claim::Children(name) if !element.children_named(name).any(is_own) => {
            let mut id = Element::new(name);
            insert_constant(&mut id, 0, &"root", root);
            if !extension.is_empty() {
                insert_constant(&mut id, 1, &"extension", extension);
            }
            element.0.nodes.insert(0, Node::Element(id));
            element.0.unordered = true;
        }
        _ => {}
    }
}

fn insert_constant(element: &mut Element, index: usize, name: &'static &'static str, value: &'static str) {
    element.0.attributes.insert(index, Name::fixed(name), Text::const_new(value));
}

fn supply(element: &mut Element, rows: &'static [Row], dialect: &'static Dialect) {
    let mut position =
        usize::from(element.0.attributes.first().is_some_and(|first| &*first.name == "xsi:type"));
    for row in rows.iter().filter(|row| row.role == Role::Supplied) {
        let (scope, place) = (Scope::new(element, dialect), Place { element, parent: None });
        let is_there = |child| {
            row.select.is_none_or(|select| {
                scope.passes(&Place { element: child, parent: Some(&place) }, None, select)
            })
        };
        let is_needed = row.when.is_none_or(|when| scope.passes(&place, None, when))
            && match row.shape {
                Shape::Attribute => {
                    let is_excused = || !row.is_mandatory && element.is_null() && (dialect.null_excuses)(row);
                    element.attribute(row.name).is_none() && !is_excused()
                }
                Shape::Text => element.0.nodes.is_empty() && !element.is_null(),
                _ => !element.children_named(row.name).any(is_there),
            };
        drop(scope);
        match (row.shape, row.fixed.or(row.default)) {
            _ if !is_needed => {}
            (Shape::Attribute, Some(value)) => {
                insert_constant(element, position, &row.name, value);
                position += 1;
            }
            (Shape::Text, Some(value)) => element.push_text(value),
            (Shape::Element, _) => {
                let mut child = Element::unnamed();
                fit(&mut child, row, dialect);
                // Among its namesakes a constant comes first, as a template's own id does.
                let first = element.0.nodes.iter().position(|node| matches!(node, Node::Element(other) if other.name() == row.name && !other.0.is_supplied));
                child.0.is_supplied = true;
                let nodes = &mut element.0.nodes;
                nodes.insert(first.unwrap_or(nodes.len()), Node::Element(child));
                element.0.unordered = true;
            }
            _ => {}
        }
    }
}

/// Sets the attributes that repeat a value from a sibling.
fn copy_values(element: &mut Element, rows: &'static [Row], dialect: &'static Dialect) {
    for row in rows.iter().filter(|row| row.role == Role::Supplied) {
        for (attribute, path) in
            row.rows.iter().filter_map(|attribute| Some((attribute.name, attribute.copies?)))
        {
            let value = Scope::new(element, dialect).first_value(&Place { element, parent: None }, path);
            if let Some((child, value)) =
                element.children_mut().find(|child| child.name() == row.name).zip(value)
            {
                child.set_attribute(attribute, value);
            }
        }
    }
}

/// Sorts the children as the type declares them. What it does not declare stays behind what it followed.
pub(crate) fn order(element: &mut Element, model: &Model) {
    if !std::mem::take(&mut element.0.unordered) || element.0.nodes.len() < 2 {
        return;
    }
    let (mut rank, mut ranks) = (0, SmallVec::<[u32; 32]>::new());
    for node in &element.0.nodes {
        if let Node::Element(child) = node {
            rank = model.member(child.name(), rank).map_or(rank, |(rank, _)| rank);
        }
        ranks.push(rank as u32);
    }
    if !ranks.is_sorted() {
        let order = sorting::indexes(ranks.len(), &|a, b| ranks[a].cmp(&ranks[b]));
        sorting::permute(order, &mut |a, b| element.0.nodes.swap(a, b));
    }
}
