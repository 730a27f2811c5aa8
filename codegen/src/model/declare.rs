//! The first pass over model tables: each type's properties, and the members that closed types declare.

use std::collections::BTreeSet;

use super::ir::{Card, MANY, Row, Shape, Strength, Type, TypeId};
use super::tree::{Node, Tree};
use super::{Builder, cells, datatypes};
use crate::fault::Fault;
use crate::naming;
use crate::spec::{Family, ModelTable};

#[derive(Clone, Copy, PartialEq)]
enum Derivation {
    Extends,
    Restricts,
    Constrains,
}

impl Builder {
    pub(super) fn declare_types(&mut self) {
        let mut tables = Vec::new();
        for pack in 0..self.model.packs.len() {
            for table in self.model.packs[pack].models.clone() {
                let id = self.model.types.len();
                if self.names.types[pack].insert(table.name.clone(), id).is_some() {
                    self.report(
                        table
                            .place
                            .fault(format!("two files hold the model `{}`", table.name))
                            .suggest("remove one"),
                    );
                }
                self.model.types.push(self.header(pack, id, &table));
                self.trees.push(self.tree(pack, id, &table));
                tables.push(table);
            }
        }
        self.model.tables.clone_from(&self.names.types);
        self.attach_rules();
        let mut done = BTreeSet::new();
        for id in 0..tables.len() {
            self.declare(id, &tables, &mut done, &mut Vec::new());
        }
        for id in 0..self.model.types.len() {
            self.model.types[id].runtime_type =
                self.model.types[id].is_data_type.then(|| datatypes::runtime_type(&self.model, id));
        }
    }

    /// Declares a table's type after its base. `waiting` holds the types that wait for this one.
    fn declare(
        &mut self,
        id: TypeId,
        tables: &[ModelTable],
        done: &mut BTreeSet<TypeId>,
        waiting: &mut Vec<TypeId>,
    ) {
        if !done.insert(id) {
            return;
        }
        let table = &tables[id];
        waiting.push(id);
        let base = self.keep(self.base_of(id, table, waiting));
        self.incomplete.get_mut().extend(base.is_none().then_some(id));
        let mut inherited = Vec::new();
        if let Some((base, derivation)) = base.flatten() {
            self.declare(base, tables, done, waiting);
            inherited = self.inherit(id, base, derivation);
        }
        waiting.pop();
        if !self.model.types[id].is_template {
            self.declare_members(id, inherited);
        }
        let content = table.property("Content");
        if !content.is_empty() {
            self.model.types[id].content =
                self.keep(self.content(id, content, table.property_place("Content")));
        }
    }

    fn base_of(
        &self,
        id: TypeId,
        table: &ModelTable,
        waiting: &[TypeId],
    ) -> Result<Option<(TypeId, Derivation)>, Fault> {
        let keys = [
            ("Extends", Derivation::Extends),
            ("Restricts", Derivation::Restricts),
            ("Constrains", Derivation::Constrains),
        ];
        let mut given = keys.into_iter().filter(|(key, _)| !table.property(key).is_empty());
        let Some((key, derivation)) = given.next() else { return Ok(None) };
        let (name, place, pack) = (table.property(key), table.property_place(key), self.model.types[id].pack);
        let base = self.find_type(name, pack, place)?;
        if given.next().is_some() {
            Err(place
                .fault("a model has only one of Extends, Restricts and Constrains")
                .suggest("remove one"))
        } else if waiting.contains(&base) {
            Err(place
                .fault(format!("`{name}` derives from this model in turn"))
                .suggest("if it is another pack's, write `PACK::NAME`"))
        } else if self.model.types[base].is_template && derivation != Derivation::Constrains {
            Err(place.fault(format!("`{name}` is a template")).suggest(format!("write `Constrains: {name}`")))
        } else {
            Ok(Some((base, derivation)))
        }
    }

    fn set_base(&mut self, id: TypeId, base: TypeId) {
        self.model.types[id].base = Some(base);
        self.model.types[base].derived.push(id);
    }

    /// Takes over what a base gives, and returns the rows of a closed type's.
    fn inherit(&mut self, id: TypeId, base: TypeId, derivation: Derivation) -> Vec<Row> {
        self.model.types[id].is_data_type |= self.model.types[base].is_data_type;
        if derivation == Derivation::Constrains {
            let closed = self.model.closed(base);
            if !self.model.types[closed].is_template {
                self.set_base(id, closed);
            }
            if self.model.types[base].is_template {
                let mut tree = self.trees[base].clone();
                tree.adopt(id);
                tree.overlay(std::mem::take(&mut self.trees[id]));
                self.trees[id] = tree;
            }
            return Vec::new();
        }
        self.set_base(id, base);
        let own = std::mem::take(&mut self.trees[id]);
        let is_kept = |shape: Shape| derivation == Derivation::Extends || shape == Shape::Attribute;
        let is_replaced = |node: &Node| own.nodes.iter().any(|own| own.step == node.step && !own.is_implied);
        let mut tree = self.trees[base].clone();
        tree.nodes.retain(|node| is_kept(cells::step(&node.step).0) && !is_replaced(node));
        let is_inherited = |row: &&Row| tree.nodes.iter().any(|node| node.row.path == row.path);
        let rows = self.model.types[base].rows.iter().filter(is_inherited).cloned().collect();
        if derivation == Derivation::Extends
            && own.nodes.iter().all(|node| node.is_implied || cells::step(&node.step).0 != Shape::Element)
        {
            self.model.types[id].content = self.model.types[base].content;
        }
        tree.overlay(own);
        self.trees[id] = tree;
        rows
    }

    fn declare_members(&mut self, id: TypeId, mut rows: Vec<Row>) {
        let tree = std::mem::take(&mut self.trees[id]);
        for node in &tree.nodes {
            if !narrows_sibling(node, &tree)
                && !node.is_implied
                && !rows.iter().any(|row| row.path == node.row.path)
            {
                rows.push(self.declared_row(node, id));
            }
        }
        rows.sort_by_key(|row| row.shape != Shape::Attribute);
        let declared = &mut self.model.types[id];
        // Fields cannot hold mixed or freely ordered content, so such a type is a value like any data type.
        declared.is_data_type |= rows.iter().any(|row| row.shape == Shape::Text);
        declared.rows = rows;
        self.trees[id] = tree;
    }

    /// The cells of a row that need no other table.
    pub(super) fn plain_row(&self, node: &Node) -> Row {
        let (cells, (shape, name, slice)) = (&node.row, cells::step(&node.step));
        let text = |cell: &String| Some(cell.clone()).filter(|cell| !cell.is_empty());
        let mut row = Row {
            path: cells.path.clone(),
            name: name.to_owned(),
            slice: slice.to_owned(),
            shape,
            checked: self
                .keep(cells::card(&cells.card, &cells.place))
                .flatten()
                .unwrap_or(Card { min: 0, max: MANY }),
            is_hidden: node.is_implied || cells.name == "-",
            is_provisional: cells.status.eq_ignore_ascii_case("provisional"),
            fixed: text(&cells.fixed).filter(|fixed| !fixed.starts_with('=') || fixed == "="),
            default: text(&cells.default),
            binding: self.keep(self.binding(&cells.binding, node.pack, &cells.place)).flatten(),
            neutral_values: self.keep(cells::neutral_values(&cells.modifier, &cells.place)).flatten(),
            ids: cells.rule.clone(),
            trace: cells.trace.clone(),
            given_name: cells.name.clone(),
            given_type_name: node.type_name.clone(),
            table: node.table,
            place: cells.place.clone(),
            ..Row::default()
        };
        let is_fhir_element = shape == Shape::Element && self.model.packs[node.pack].family == Family::Fhir;
        if row.neutral_values.is_some() && !is_fhir_element {
            let fault = cells.place.fault("only an element of FHIR can be marked as a modifier");
            self.report(fault.suggest("mark the element itself, or each alternative of a choice"));
        }
        if let Some(path) = cells.fixed.strip_prefix('=').filter(|path| !path.is_empty()) {
            row.copies = self.keep(self.path(path, &[name], node.pack, &cells.place));
        }
        if !cells.status.is_empty() && !row.is_provisional {
            self.report(
                cells
                    .place
                    .fault(format!("`{}` is {}", cells.path, cells.status))
                    .suggest("settle it with an erratum that clears `Status`"),
            );
        }
        self.keep(cells::check_name(&row));
        self.keep(cells::conformance(&cells.conf, &mut row));
        if self.model.types[node.table].is_advice {
            row.is_should = true;
            row.binding
                .iter_mut()
                .for_each(|binding| binding.strength = binding.strength.min(Strength::Should));
        }
        self.keep(cells::undamaged(&cells.fixed, &cells.place));
        self.keep(cells::undamaged(&cells.default, &cells.place));
        if shape == Shape::Attribute && row.checked.min > 1 {
            self.report(cells.place.fault("an attribute cannot occur twice").suggest("write `1..1`"));
        }
        row.card = Card { min: if row.is_should { 0 } else { row.checked.min }, ..row.checked };
        if shape == Shape::Attribute {
            row.card.max = row.card.max.min(1);
        }
        row
    }

    fn declared_row(&mut self, node: &Node, parent: TypeId) -> Row {
        let (mut row, cells) = (self.plain_row(node), &node.row);
        if cells.card.is_empty() && matches!(row.shape, Shape::Element | Shape::Attribute | Shape::Choice) {
            self.report(
                cells.place.fault(format!("`{}` has no cardinality", cells.path)).suggest("fill in `Card.`"),
            );
        }
        if !cells.when.is_empty() {
            self.report(
                cells
                    .place
                    .fault("a row that declares a member cannot have `When`")
                    .suggest("write a rule instead"),
            );
        }
        let class = cells.type_name.strip_prefix("class ").or(cells.type_name.is_empty().then_some(""));
        match (row.shape, class) {
            (Shape::Attribute | Shape::Text, _) if !cells.type_name.is_empty() => {
                row.simple = self.keep(self.find_simple(&cells.type_name, node.pack, &cells.place));
            }
            (Shape::Choice, _) => {
                let alternatives = node.under.nodes.iter().filter(|node| !node.is_implied);
                row.rows = alternatives.map(|node| self.declared_row(node, parent)).collect();
                row.given_type_name = choice_name(&row, &self.model.types[parent].rust_name);
            }
            (Shape::Element, Some(name)) => row.model = Some(self.declare_class(node, &row, name, parent)),
            (Shape::Element, None) => {
                let mut types =
                    cells.type_names().map(|name| self.keep(self.find_type(name, node.pack, &cells.place)));
                (row.model, row.sent_as) = (types.next().flatten(), types.next().flatten());
            }
            _ => {}
        }
        row
    }

    /// Adds a type that a row declares in place, named for the row unless a name is given.
    pub(super) fn add_inline_type(&mut self, row: &Row, name: &str, parent_name: &str) -> TypeId {
        let name = if name.is_empty() { inline_name(row, parent_name) } else { name.to_owned() };
        self.model.types.push(Type {
            pack: self.model.types[row.table].pack,
            table: row.table,
            rust_name: naming::item_name(if row.given_type_name.is_empty() {
                &name
            } else {
                &row.given_type_name
            }),
            schema_name: name.clone(),
            name,
            path: row.path.clone(),
            place: row.place.clone(),
            ..Type::default()
        });
        self.trees.push(Tree::default());
        self.model.types.len() - 1
    }

    fn declare_class(&mut self, node: &Node, row: &Row, name: &str, parent: TypeId) -> TypeId {
        if node.row.type_name.is_empty() && node.under.nodes.is_empty() {
            self.report(
                row.place
                    .fault(format!("`{}` has no type", row.path))
                    .suggest("fill in `Type`, or add rows under it"),
            );
        }
        let id = self.add_inline_type(row, name, &self.model.types[parent].rust_name.clone());
        self.trees[id] = node.under.clone();
        self.declare_members(id, Vec::new());
        id
    }
}

/// A slice narrows the row that declares its name. Only where several slices are all that have a name do they declare it.
fn narrows_sibling(node: &Node, tree: &Tree) -> bool {
    let (_, name, slice) = cells::step(&node.step);
    if slice.is_empty() {
        return false;
    }
    let alternatives =
        tree.nodes.iter().filter(|other| other.step.starts_with('(')).flat_map(|choice| &choice.under.nodes);
    let steps = tree.nodes.iter().chain(alternatives).map(|other| cells::step(&other.step));
    let slices: Vec<_> = steps.filter(|step| step.1 == name).map(|step| step.2).collect();
    slices.len() < 2 || slices.contains(&"")
}

pub(super) fn choice_name(row: &Row, parent_name: &str) -> String {
    naming::item_name(&inline_name(row, parent_name))
}

/// The name of the struct or enum for a row: its parent's name and its own, unless one is given.
pub(super) fn inline_name(row: &Row, parent_name: &str) -> String {
    let step = [&row.given_name, &row.slice].into_iter().find(|name| name.len() > 1).unwrap_or(&row.name);
    match row.given_type_name.as_str() {
        "" => format!("{parent_name}{}", naming::type_name(step)),
        given => given.to_owned(),
    }
}
