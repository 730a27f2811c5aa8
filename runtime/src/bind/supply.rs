//! Gives a value that was built what its model fixes, and puts its children in order.
//!
//! A value that was read gets nothing: a fault in it is reported, never quietly mended.

use crate::Element;
use crate::document::{Child, Node, Notes, same};
use crate::engine::{Claim, Dialect, Scope};
use crate::tables::{Model, Role, Row, Shape, Test};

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
    element.set_name(row.name);
    let Some(model) = row.model().filter(|_| is_moved || element.is_built()) else { return };
    if row.demands_type && element.attribute("xsi:type").is_none() {
        insert_constant(element, 0, "xsi:type", model.name);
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
            insert_constant(&mut id, 0, "root", root);
            if !extension.is_empty() {
                insert_constant(&mut id, 1, "extension", extension);
            }
            element.insert(0, id);
            element.note(Notes::UNORDERED, true);
        }
        _ => {}
    }
}

fn insert_constant(element: &mut Element, index: usize, name: &str, value: &str) {
    element.edit().attributes.insert(index, (name.into(), value.into()));
}

/// Whether an element has a child of a row.
pub(crate) fn has_child_of(element: &Element, row: &Row, dialect: &'static Dialect) -> bool {
    let passes = |test: &Test| {
        let parent = element.snapshot();
        parent
            .node()
            .children_named(row.name)
            .any(|child| Scope::new(child, dialect).passes(child, None, test))
    };
    element.child(row.name).is_some() && row.select.is_none_or(passes)
}

fn supply(element: &mut Element, rows: &'static [Row], dialect: &'static Dialect) {
    let mut position = usize::from(element.attributes().next().is_some_and(|first| first.0 == "xsi:type"));
    for row in rows.iter().filter(|row| row.role == Role::Supplied) {
        let is_lacking = match row.shape {
            Shape::Attribute => {
                let is_excused = || !row.is_mandatory && element.is_null() && (dialect.null_excuses)(row);
                element.attribute(row.name).is_none() && !is_excused()
            }
            Shape::Text => element.is_empty() && !element.is_null(),
            _ => !has_child_of(element, row, dialect),
        };
        let holds = |node: Node, when| Scope::new(node, dialect).passes(node, None, when);
        let is_needed = is_lacking && row.when.is_none_or(|when| holds(element.snapshot().node(), when));
        match (row.shape, row.fixed.or(row.default)) {
            _ if !is_needed => {}
            (Shape::Attribute, Some(value)) => {
                insert_constant(element, position, row.name, value);
                position += 1;
            }
            (Shape::Text, Some(value)) => element.push_text(value),
            (Shape::Element, _) => {
                let mut child = Element::unnamed();
                fit(&mut child, row, dialect);
                // Among its namesakes a constant comes first, as a template's own id does.
                let is_later = |own: &Element| own.name() == row.name && !own.has(Notes::SUPPLIED);
                let first = element.parts().iter().position(|own| own.as_element().is_some_and(is_later));
                child.note(Notes::SUPPLIED, true);
                element.insert(first.unwrap_or(element.parts().len()), child);
                element.note(Notes::UNORDERED, true);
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
            let snapshot = element.snapshot();
            let value = Scope::new(snapshot.node(), dialect).first_value(snapshot.node(), path);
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
    if !element.has(Notes::UNORDERED) {
        return;
    }
    element.note(Notes::UNORDERED, false);
    let (content, mut rank) = (&mut element.edit().content, 0);
    let rank_of = |own: &Child| {
        rank =
            own.as_element().and_then(|child| model.member(child.name(), rank)).map_or(rank, |found| found.0);
        rank
    };
    let ranks: Vec<_> = content.iter().map(rank_of).collect();
    if !ranks.is_sorted() {
        let mut ranked: Vec<_> = ranks.into_iter().zip(content.drain(..)).collect();
        ranked.sort_by_key(|own| own.0);
        content.extend(ranked.into_iter().map(|own| own.1));
    }
}
