//! The Rust shape of the model: the names and types of fields and variants.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::datatypes;
use super::ir::{Card, Form, Model, PackId, Row, RustType, Shape, TypeId};
use crate::naming;
use crate::spec::Family;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Count {
    Required,
    Optional,
    List,
    NonEmpty,
}

#[derive(Clone)]
pub(crate) struct Field<'a> {
    pub name: String,
    pub row: &'a Row,
    /// The row of the value, inside any wrappers.
    pub value: &'a Row,
    pub card: Card,
    pub count: Count,
    pub item: RustType,
    /// In a FHIR profile, the places where the value may stand.
    pub paths: Vec<String>,
    /// A new value starts with it set, so it is no parameter of `new`.
    pub has_default: bool,
}

impl Count {
    pub fn of(card: Card) -> Self {
        match (card.min, card.max) {
            (0, 1) => Self::Optional,
            (0, _) => Self::List,
            (_, 1) => Self::Required,
            _ => Self::NonEmpty,
        }
    }

    pub fn is_required(self) -> bool {
        matches!(self, Self::Required | Self::NonEmpty)
    }

    /// The method of the runtime's reader and writer for such a field.
    pub fn method(self) -> &'static str {
        match self {
            Self::Required => "required",
            Self::Optional => "optional",
            Self::List => "list",
            Self::NonEmpty => "non_empty",
        }
    }
}

impl Field<'_> {
    /// Whether `new` asks for it.
    pub fn is_parameter(&self) -> bool {
        self.count.is_required() && !self.has_default
    }
}

/// The `Root` of a table that gives its kind every message of the type that it narrows.
pub(crate) const ANY_ROOT: &str = "*";

pub(crate) struct MessageRoot<'a> {
    pub name: &'a str,
    pub id: TypeId,
    /// The table that makes it a root of the kind.
    pub table: TypeId,
}

pub(crate) struct Variant<'a> {
    pub name: String,
    pub row: &'a Row,
    pub item: RustType,
}

impl Model {
    pub fn fields(&self, id: TypeId) -> Vec<Field<'_>> {
        if self.is_profile(id) {
            return self.profile_fields(id);
        }
        let field = |row| {
            let (value, name, card) = (self.innermost(row), self.field_name(row), row.card);
            let (count, item) = (Count::of(card), self.rust_type(value));
            Field { name, row, value, card, count, item, paths: Vec::new(), has_default: false }
        };
        let mut fields: Vec<_> = self.types[id].fields().map(field).collect();
        let is_attribute = |field: &Field| field.row.shape == Shape::Attribute;
        let children: BTreeSet<_> =
            fields.iter().filter(|field| !is_attribute(field)).map(|field| field.name.clone()).collect();
        for field in fields.iter_mut().filter(|field| is_attribute(field) && children.contains(&field.name)) {
            field.name = format!("{}_attribute", field.name.trim_end_matches('_'));
        }
        fields
    }

    fn field_name(&self, row: &Row) -> String {
        let given =
            self.chain(row).flat_map(|row| [&row.given_name, &row.slice]).find(|name| !name.is_empty());
        let value = self.innermost(row);
        // A wrapper's own name says little: `pertinentInformation5` holds the `EncounterEvent`.
        let class = value
            .model
            .map(|id| &self.types[id])
            .filter(|class| !std::ptr::eq(value, row) && !class.path.is_empty());
        match naming::field_name(given.or(class.map(|class| &class.rust_name)).unwrap_or(&row.name)) {
            name if name == "rest" => name + "_",
            name => name,
        }
    }

    pub fn variants<'a>(&'a self, choice: &'a Row) -> Vec<Variant<'a>> {
        let variant = |row: &'a Row| {
            let typed =
                row.name.strip_prefix(&choice.name).filter(|rest| rest.starts_with(char::is_uppercase));
            let given = [&row.given_name, &row.slice].into_iter().find(|name| !name.is_empty());
            let name = given.map_or(typed.unwrap_or(&row.name), String::as_str);
            Variant { name: naming::type_name(name), row, item: self.rust_type(row) }
        };
        choice
            .rows
            .iter()
            .filter(|row| row.shape == Shape::Element && row.card.max > 0)
            .map(variant)
            .collect()
    }

    pub fn pack_module(&self, pack: PackId) -> String {
        naming::module_name(&self.packs[pack].name)
    }

    /// The path of a table's module, from the crate's root.
    pub fn table_module(&self, table: TypeId) -> String {
        let declared = &self.types[table];
        format!("{}::{}", self.pack_module(declared.pack), naming::module_name(&declared.rust_name))
    }

    /// The packs with a message that has an ITK service, and so gets a reply.
    pub fn itk_packs(&self) -> impl Iterator<Item = PackId> {
        let has_service = |id: &TypeId| !self.property(*id, "ITK service").is_empty();
        (0..self.packs.len())
            .filter(move |pack| self.kinds(*pack).values().flatten().any(|root| has_service(&root.id)))
    }

    /// Each of a pack's kinds of message, with its roots.
    pub fn kinds(&self, pack: PackId) -> BTreeMap<&str, Vec<MessageRoot<'_>>> {
        let messages = |pack: PackId| {
            self.tables[pack].values().filter_map(|id| Some((*id, self.types[*id].message.as_ref()?)))
        };
        let mut kinds: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (id, (kind, name)) in messages(pack).filter(|(_, message)| message.1 != ANY_ROOT) {
            kinds.entry(&**kind).or_default().push(MessageRoot { name, id, table: id });
        }
        for (table, (kind, _)) in messages(pack).filter(|(_, message)| message.1 == ANY_ROOT) {
            let roots = kinds.entry(&**kind).or_default();
            for (id, (_, name)) in self.visible[pack].iter().copied().flat_map(messages) {
                let is_new = roots.iter().all(|root| root.name != name);
                if is_new && !self.types[id].is_template && self.is_a(id, self.closed(table)) {
                    roots.push(MessageRoot { name, id, table });
                }
            }
        }
        // The first stands for the kind: a FHIR bundle, and of the messages with one root the fullest.
        for roots in kinds.values_mut() {
            let names: Vec<_> = roots.iter().map(|root| root.name).collect();
            let rank = |root: &MessageRoot| names.iter().position(|name| *name == root.name);
            roots.sort_by_key(|root| {
                (root.name != "Bundle", rank(root), Reverse(self.types[root.id].rows.len()))
            });
        }
        kinds
    }

    /// The struct in which `new` takes many required parts.
    pub fn required_name(&self, id: TypeId) -> String {
        let declared = &self.types[id];
        if declared.table == id { "Required".to_owned() } else { format!("{}Required", declared.rust_name) }
    }

    /// The static that holds a type's rows.
    pub fn static_name(&self, id: TypeId) -> String {
        let declared = &self.types[id];
        match naming::model_static_name(&declared.rust_name) {
            // A wrapper has no struct, so nothing else keeps its name apart from the others.
            name if declared.table != id && !declared.has_struct() => {
                format!("{name}_IN_{}", naming::constant_name(&declared.path))
            }
            name => name,
        }
    }

    pub fn type_of(&self, id: TypeId) -> RustType {
        match &self.types[id].runtime_type {
            Some(path) => RustType::Runtime(path.clone()),
            None if self.types[id].has_struct() => RustType::Struct(id),
            None if self.types[id].is_template => self.type_of(self.closed(id)),
            None => RustType::Runtime("Element".to_owned()),
        }
    }

    pub(super) fn rust_type(&self, row: &Row) -> RustType {
        let codes = row.codes.filter(|set| !self.value_sets[*set].members.is_empty());
        let coded = |set, carrier| RustType::Coded(set, Box::new(carrier));
        match (row.shape, row.template.or(row.model)) {
            (Shape::Choice, _) => RustType::Choice(row.table, row.given_type_name.clone()),
            (_, Some(id)) => match codes.filter(|_| datatypes::carries_codes(self, id)) {
                Some(set) => coded(set, self.type_of(id)),
                None => self.type_of(id),
            },
            _ => {
                let is_list = row.simple.is_some_and(|id| self.simples[id].form == Form::List);
                let is_v3 = self.family(row.table) != Family::Fhir;
                match (codes.filter(|_| is_v3 && !is_list), datatypes::attribute_type(self, row)) {
                    (_, Some(path)) => RustType::Runtime(path.to_owned()),
                    (Some(set), None) => coded(set, RustType::Runtime("v3::Cd".to_owned())),
                    (None, None) => RustType::String,
                }
            }
        }
    }

    /// The struct that a field holds in place, so that its size is part of the owner's. Lists and the
    /// variants of a choice hold theirs on the heap.
    fn held_in_place(&self, field: &Row) -> Option<TypeId> {
        let value = self.innermost(field);
        value.template.or(value.model).filter(|id| field.card.max == 1 && self.types[*id].has_struct())
    }

    /// Whether a field leads back to its own struct, and so needs a box.
    pub fn is_recursive(&self, owner: TypeId, field: &Row) -> bool {
        let (mut seen, mut queue) = (BTreeSet::new(), Vec::from_iter(self.held_in_place(field)));
        while let Some(id) = queue.pop() {
            if id == owner {
                return true;
            } else if seen.insert(id) {
                queue.extend(self.types[id].fields().filter_map(|field| self.held_in_place(field)));
            }
        }
        false
    }
}
