//! The Rust field that holds an element, so that a finding on a program's change can name it.

use std::fmt;

use super::Scope;
use crate::document::{Doubt, Node};
use crate::tables::{LIST_ITEM, Model, Row, Shape, plain_field_name};

#[derive(Default)]
pub(super) struct FieldPath {
    /// The fields from the message down, with dots between them.
    fields: String,
    /// The child of that value's `rest` in which the element lies, if no field holds it.
    in_rest: Option<&'static str>,
    /// The mark of the slice that the element was put in, and does not fit.
    slice: Option<u16>,
}

/// Where the search goes on: the struct of a field's value, and how many elements down that is.
type Next = Option<(&'static Model, usize)>;

impl FieldPath {
    pub fn of<'e>(scope: &Scope<'e>, root: &'static Model, element: Node<'e>) -> Self {
        let mut way: Vec<_> = element.lineage().collect();
        way.pop();
        way.reverse();
        let (mut path, mut model, mut way) = (Self::default(), root, &way[..]);
        if let Some(Doubt::Misplaced(slice)) = element.doubt() {
            path.slice = slice;
        }
        while !way.is_empty() && !model.is_data_type {
            let has_paths = model.is_template
                && !model.rows.iter().any(|row| row.is_field() && row.shape != Shape::Attribute);
            let next =
                if has_paths { path.in_profile(scope, model, way) } else { path.in_class(scope, model, way) };
            let Some((inner, depth)) = next else { break };
            (model, way) = (inner, way.get(depth..).unwrap_or_default());
        }
        path
    }

    fn push(&mut self, row: &Row) {
        if !self.fields.is_empty() {
            self.fields.push('.');
        }
        match row.field_name {
            "" => self.fields += &plain_field_name(row.name, row.max > 1),
            name => self.fields += name,
        }
    }

    fn leads_to_slice(&self, row: &'static Row) -> bool {
        self.slice == Some(row.mark()) || row.rows.iter().any(|own| self.leads_to_slice(own))
    }

    fn rest(&mut self, model: &'static Model, child: Node) -> Next {
        // The table's name for it, since a finding never quotes a message.
        self.in_rest = Some(model.closed().member(child.name(), 0).map_or("", |(_, row)| row.name));
        None
    }

    fn in_class<'e>(&mut self, scope: &Scope<'e>, model: &'static Model, way: &[Node<'e>]) -> Next {
        let meant = model.rows.iter().position(|row| way.len() == 1 && self.slice == Some(row.mark()));
        let row = meant.or_else(|| Some(scope.field_of(model.plan(), way[0], 0)?.index as usize));
        let Some(row) = row.map(|index| &model.rows[index]).filter(|row| row.is_field()) else {
            return self.rest(model, way[0]);
        };
        let rows: Vec<_> = row.down_to_value().collect();
        if rows.iter().zip(way).any(|(row, own)| row.naming(own.name()).is_none()) {
            return self.rest(model, way[0]);
        }
        self.push(row);
        let value = rows.last()?.naming(way.get(rows.len() - 1)?.name())?;
        Some((value.template().or(value.model())?, rows.len()))
    }

    /// A profile's fields lie at any depth, and one may lie inside another.
    fn in_profile<'e>(&mut self, scope: &Scope<'e>, model: &'static Model, way: &[Node<'e>]) -> Next {
        let (mut layers, mut found) = (vec![model.plan()], None);
        for (depth, element) in way.iter().copied().enumerate() {
            let mut named = layers.iter().flat_map(|plan| plan.candidates(element));
            let rows: Vec<_> = match named.find(|own| self.leads_to_slice(own.row)) {
                Some(meant) => vec![meant],
                None => layers.iter().flat_map(|plan| scope.rows_of(plan, element)).collect(),
            };
            let field = rows.iter().rfind(|own| !own.row.field_name.is_empty());
            found = field.map(|own| (own.row, depth + 1)).or(found);
            layers = rows.iter().filter_map(|own| own.narrowing.as_deref()).collect();
        }
        // An element that only holds fields, as a position holds a latitude, goes by the first of them.
        let inner = || layers.iter().find_map(|plan| first_field(plan.rows)).map(|row| (row, way.len()));
        match found.or_else(inner) {
            Some((row, _)) if row.name == "entry" => {
                self.push(row);
                let own = row.inner_template().filter(|template| template.is_partial);
                Some((own.or_else(|| scope.type_at(*way.get(2)?))?, 3))
            }
            Some((row, depth)) => {
                // The field of a simple extension is its value.
                if model.closed().name != "Extension" || row.field_name != "value" || self.fields.is_empty() {
                    self.push(row);
                }
                let own = row.template().filter(|template| first_field(template.rows).is_some());
                Some((own.or(row.model().filter(|model| model.name != "Extension"))?, depth))
            }
            // Any of several fields may hold such a resource, so it goes by its type.
            None if way[0].is("entry") && way.len() > 2 => {
                let resource = scope.type_at(way[2])?;
                resource.name.clone_into(&mut self.fields);
                Some((resource, 3))
            }
            None => self.rest(model, way[0]),
        }
    }

    pub fn is_in_list(&self) -> bool {
        self.fields.contains(LIST_ITEM)
    }

    pub fn how_to_clear(&self) -> String {
        match self.in_rest {
            Some(name) => format!("replace it with `rest.set`, or drop it with `rest.remove({name:?})`"),
            None => "set it anew or remove it".to_owned(),
        }
    }

    pub fn how_to_confirm(&self) -> String {
        match &*self.fields {
            "" => "call `Part::confirm` on the message".to_owned(),
            fields => format!("call `Part::confirm` on `{fields}`"),
        }
    }
}

fn first_field(rows: &'static [Row]) -> Option<&'static Row> {
    let own =
        |row: &'static Row| (!row.field_name.is_empty()).then_some(row).or_else(|| first_field(row.rows));
    rows.iter().find_map(own)
}

impl fmt::Display for FieldPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.in_rest, &*self.fields) {
            (None, "") => f.write_str("the value"),
            (None, fields) => write!(f, "`{fields}`"),
            (Some(name), "") => write!(f, "`{name}` in `rest`"),
            (Some(name), fields) => write!(f, "`{name}` in `{fields}.rest`"),
        }
    }
}
