//! Gives a value that was built what its model fixes, and puts its children in order.
//!
//! A value that was read gets nothing: a fault in it is reported, never quietly mended.

use crate::Element;
use crate::element::{Attribute, Node, Text};
use crate::engine::{Place, Scope};
use crate::tables::{Model, Role, Row, Shape};

/// Finishes the element of a generated type.
pub(crate) fn complete(element: &mut Element, model: &'static Model, has_changed: bool) {
    if element.is_built() {
        supply(element, model.rows);
        if model.is_template {
            supply_id(element, model);
            supply(element, model.closed().rows);
        }
    }
    if has_changed {
        copy_values(element, model.rows);
    }
    order(element, model.closed());
    if has_changed {
        crate::cda::compose(element, model);
    }
}

/// Makes a value fit the row that it is put in.
pub(crate) fn fit(element: &mut Element, row: &'static Row) {
    let is_moved = element.name() != row.name;
    if is_moved {
        element.0.name = Text::const_new(row.name);
    }
    let Some(model) = row.model.filter(|_| is_moved || element.is_built()) else { return };
    if row.demands_type && element.attribute("xsi:type").is_none() {
        element.0.attributes.insert(0, constant("xsi:type", model.name));
    }
    let layers = [row.template.map_or(&[][..], |template| template.rows), row.rows, model.rows];
    if element.0.suggested {
        // A type that is only named by `xsi:type` says nothing of what its declared type lacks.
        let is_final = !model.is_abstract;
        element.0.attributes.retain(|Attribute { name, .. }| {
            let mut rows = layers
                .iter()
                .copied()
                .flatten()
                .filter(|row| row.shape == Shape::Attribute && row.name == name)
                .peekable();
            !matches!(name.as_str(), "codeSystem" | "displayName")
                || ((rows.peek().is_some() || !is_final)
                    && rows.all(|row| row.max > 0 && row.fixed.is_none()))
        });
    }
    for rows in layers {
        supply(element, rows);
        copy_values(element, rows);
    }
    order(element, model);
}

/// Makes an element claim its template: by a URL if its type has one, or else by a `templateId`.
fn supply_id(element: &mut Element, template: &'static Model) {
    let Some((root, extension)) = template.ids.first() else { return };
    if template.closed().attributes().iter().any(|row| row.name == "url") {
        if element.attribute("url").is_none() {
            element.0.attributes.push(constant("url", root));
        }
        return;
    }
    let is_own = |id: &Element| template.ids.iter().any(|own| id.attribute("root") == Some(own.0));
    if !element.children_named("templateId").any(is_own) {
        let mut id = Element::named(Text::const_new("templateId"));
        id.0.attributes.push(constant("root", root));
        id.0.attributes.extend((!extension.is_empty()).then(|| constant("extension", extension)));
        element.0.nodes.insert(0, Node::Element(id));
        element.0.unordered = true;
    }
}

fn constant(name: &'static str, value: &'static str) -> Attribute {
    Attribute { name: Text::const_new(name), value: Text::const_new(value) }
}

fn supply(element: &mut Element, rows: &'static [Row]) {
    let mut position =
        usize::from(element.0.attributes.first().is_some_and(|first| first.name == "xsi:type"));
    for row in rows.iter().filter(|row| row.role == Role::Supplied) {
        let (scope, place) = (Scope::new(element), Place { element, parent: None });
        let is_there = |child| {
            row.select.is_none_or(|select| {
                scope.passes(&Place { element: child, parent: Some(&place) }, None, select)
            })
        };
        let is_needed = row.when.is_none_or(|when| scope.passes(&place, None, when))
            && match row.shape {
                Shape::Attribute => {
                    element.attribute(row.name).is_none() && (row.is_mandatory || !row.is_excused_by(element))
                }
                Shape::Text => element.0.nodes.is_empty() && !element.is_null(),
                _ => !element.children_named(row.name).any(is_there),
            };
        drop(scope);
        match (row.shape, row.fixed.or(row.default)) {
            _ if !is_needed => {}
            (Shape::Attribute, Some(value)) => {
                element.0.attributes.insert(position, constant(row.name, value));
                position += 1;
            }
            (Shape::Text, Some(value)) => element.push_text(value),
            (Shape::Element, _) => {
                let mut child = Element::unnamed();
                fit(&mut child, row);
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

impl Row {
    /// A null data value needs none of its usual attributes. A null class still needs its own.
    fn is_excused_by(&self, parent: &Element) -> bool {
        self.is_narrowing
            && parent.is_null()
            && !matches!(self.name, "classCode" | "moodCode" | "typeCode" | "determinerCode")
    }
}

/// Sets the attributes that repeat a value from a sibling.
fn copy_values(element: &mut Element, rows: &'static [Row]) {
    for row in rows.iter().filter(|row| row.role == Role::Supplied) {
        for (attribute, path) in
            row.rows.iter().filter_map(|attribute| Some((attribute.name, attribute.copies?)))
        {
            let value = Scope::new(element).first_value(&Place { element, parent: None }, path);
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
    let mut rank = 0;
    let mut rank_of = |node: &Node| {
        if let Node::Element(child) = node {
            rank = model.member(child.name(), rank).map_or(rank, |(rank, _)| rank);
        }
        rank
    };
    let ranks: smallvec::SmallVec<[usize; 24]> = element.0.nodes.iter().map(&mut rank_of).collect();
    if !ranks.is_sorted() {
        let mut ranked: Vec<_> = ranks.into_iter().zip(element.0.nodes.drain(..)).collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        element.0.nodes.extend(ranked.into_iter().map(|(_, node)| node));
    }
}
