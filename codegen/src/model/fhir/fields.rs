//! The fields of a profile: its named rows, at whatever depth they lie.

use crate::model::api::{Count, Field};
use crate::model::ir::{Card, MANY, Model, Reference, Row, RustType, Shape, Step, Test, TypeId};
use crate::naming;
use crate::spec::is_within;

/// A row that is an element, with what the rows above it add.
#[derive(Clone)]
pub(super) struct Located<'a> {
    pub row: &'a Row,
    /// As the runtime follows it: with slices and without choices.
    pub path: String,
    /// How often it occurs in the whole profile.
    pub card: Card,
    /// It lies inside another field's value, where it can be read and set.
    pub is_inside_field: bool,
}

/// A resource of a message.
pub(super) struct Slot<'a> {
    pub row: &'a Row,
    pub resource: TypeId,
    pub template: Option<TypeId>,
    /// As the runtime names it: by its type, and by its slice too if another has that type.
    pub key: String,
}

fn is_named(row: &Row) -> bool {
    !row.given_name.is_empty() && !row.is_hidden && row.card.max > 0
}

fn locate<'a>(rows: &'a [Row], parent: Option<&Located>, found: &mut Vec<Located<'a>>) {
    for row in rows {
        if row.shape == Shape::Choice {
            locate(&row.rows, parent, found);
        } else if row.shape == Shape::Element {
            let step =
                if row.slice.is_empty() { row.name.clone() } else { format!("{}#{}", row.name, row.slice) };
            let outer = parent.map_or(Card { min: 1, max: 1 }, |parent| parent.card);
            // A row with `When` is required unless its twin stands in for it.
            let min = if row.is_should { row.card.min } else { row.card.min.max(row.checked.min) };
            let located = Located {
                row,
                path: parent.map_or(step.clone(), |parent| format!("{}/{step}", parent.path)),
                card: Card { min: outer.min.min(min), max: outer.max.saturating_mul(row.card.max) },
                is_inside_field: row.slice.is_empty()
                    && parent.is_some_and(|parent| parent.is_inside_field || is_named(parent.row)),
            };
            found.push(located.clone());
            locate(&row.rows, Some(&located), found);
        }
    }
}

/// Where a value is bound to a set, a fixed system leaves the code to be chosen.
fn is_fixed(row: &Row) -> bool {
    let is_chosen = row.codes.is_some()
        && row.descendants().all(|own| own.fixed.is_none() || own.path.ends_with("/system/@value"));
    row.slice.is_empty() && !is_chosen && (row.fixed.is_some() || row.rows.iter().any(is_fixed))
}

fn has_default(row: &Row) -> bool {
    row.descendants().any(|row| row.default.is_some())
}

/// The types that an extension's value may have.
fn alternatives(rows: &[Row]) -> &[Row] {
    rows.iter().find(|row| row.shape == Shape::Choice && !row.is_hidden).map_or(&[], |choice| &choice.rows)
}

impl Model {
    pub(super) fn located(&self, id: TypeId) -> Vec<Located<'_>> {
        let mut found = Vec::new();
        locate(&self.types[id].rows, None, &mut found);
        found
    }

    pub(super) fn reference(&self, row: &Row) -> Option<&Reference> {
        self.reference_at(row.table, &row.path)
    }

    /// A template has the references of those that it narrows.
    pub(in crate::model) fn reference_at(&self, table: TypeId, path: &str) -> Option<&Reference> {
        let narrowed = |id: &TypeId| {
            let name = self.property(*id, "Constrains");
            self.visible[self.types[*id].pack]
                .iter()
                .find_map(|pack| self.tables[*pack].get(name).copied())
                .filter(|id| self.types[*id].is_template)
        };
        let key = |id: TypeId| (self.types[id].pack, self.types[id].name.clone(), path.to_owned());
        let chain = std::iter::successors(Some(table), narrowed).take(self.types.len());
        chain.map(key).find_map(|key| self.fhir.references.get(&key))
    }

    pub(super) fn slots(&self, message: TypeId) -> Vec<Slot<'_>> {
        let slot = |row| {
            let typed = Row::descendants(row).find(|inner| inner.template.is_some());
            let selected = || match &row.select.as_ref()?.test {
                Test::Exists(path) if let [_, Step::Child(name), ..] = &path[..] => {
                    self.closed_named(message, name)
                }
                _ => None,
            };
            let by_name = || self.closed_named(message, &naming::type_name(&row.slice));
            let resource = typed.and_then(|typed| typed.model).or_else(selected).or_else(by_name)?;
            let (template, key) = (typed.and_then(|typed| typed.template), self.types[resource].name.clone());
            Some(Slot { row, resource, template, key })
        };
        let rows = self.types[message].rows.iter().filter(|row| row.name == "entry" && !row.slice.is_empty());
        let mut slots: Vec<_> = rows.filter_map(slot).collect();
        let resources: Vec<_> = slots.iter().map(|slot| slot.resource).collect();
        for slot in
            slots.iter_mut().filter(|slot| resources.iter().filter(|own| **own == slot.resource).count() > 1)
        {
            slot.key = format!("{}#{}", slot.key, slot.row.slice);
        }
        slots
    }

    pub(in crate::model) fn profile_fields(&self, id: TypeId) -> Vec<Field<'_>> {
        let mut fields: Vec<Field> = Vec::new();
        if !self.types[id].has_struct() {
            return fields;
        }
        let is_slot = |at: &Located| self.is_bundle_profile(id) && at.path.starts_with("entry#");
        let located = self.located(id);
        let named = located.iter().filter(|at| is_named(at.row) && !at.is_inside_field && !is_slot(at));
        for field in named.filter_map(|at| self.profile_field(id, at)) {
            // Rows with one name are places where one value may stand.
            match fields.iter_mut().find(|twin| {
                twin.name == field.name && twin.item == field.item && twin.row.slice == field.row.slice
            }) {
                Some(twin) => twin.paths.extend(field.paths),
                None => fields.push(field),
            }
        }
        let closed = &self.types[self.closed(id)];
        if let ([first, ..], "Extension") = (alternatives(&self.types[id].rows), &*closed.name) {
            let paths = alternatives(&self.types[id].rows).iter().map(|row| row.name.clone()).collect();
            fields.push(self.field_at("value", first, Card { min: 1, max: 1 }, paths));
        }
        // What the base requires and the profile leaves unsaid must still be given.
        let is_unsaid = |row: &&Row| {
            let is_said = |at: &Located| at.path.split(['/', '#']).next() == Some(&row.name);
            row.shape == Shape::Element
                && row.card.min > 0
                && !located.iter().any(is_said)
                && !(self.is_about_patient(row) && self.holds_references(id))
        };
        fields.extend(
            closed
                .rows
                .iter()
                .filter(is_unsaid)
                .map(|row| self.field_at(&row.name, row, row.card, vec![row.name.clone()])),
        );
        for row in self.shown_modifiers(id) {
            let is_settled = |at: &Located| {
                at.path.split(['/', '#']).next() == Some(&row.name)
                    && (is_named(at.row) || is_fixed(at.row) || at.row.card.max == 0)
            };
            let field = self.field_at(&row.name, row, Card { min: 0, ..row.card }, vec![row.name.clone()]);
            if !located.iter().any(is_settled) && fields.iter().all(|own| own.name != field.name) {
                fields.push(field);
            }
        }
        let held = self.held(id);
        fields.extend(
            self.slots(id).iter().filter(|slot| is_named(slot.row)).map(|slot| self.slot_field(slot, &held)),
        );
        fields
    }

    /// The rows that a profile's fields hold. A value inside an extension's own template goes by the extension's row.
    pub(in crate::model) fn rows_of_fields<'a, 'f>(
        &'a self,
        id: TypeId,
        fields: &'f [Field<'a>],
    ) -> Vec<(&'a Row, &'f Field<'a>)> {
        let (located, held) = (self.located(id), self.held(id));
        let mut rows = Vec::new();
        for field in fields {
            for path in &field.paths {
                let is_slot = self.is_bundle_profile(id) && path.starts_with(char::is_uppercase);
                let around =
                    located.iter().filter(|at| is_within(path, &at.path)).max_by_key(|at| at.path.len());
                // Other fields hold resources of such a type too.
                let slot =
                    Some(field.row).filter(|_| !held.iter().any(|name| path.split('#').next() == Some(name)));
                rows.extend(if is_slot { slot } else { around.map(|at| at.row) }.map(|row| (row, field)));
            }
        }
        rows
    }

    fn field_at<'a>(&'a self, name: &str, row: &'a Row, card: Card, paths: Vec<String>) -> Field<'a> {
        let name = match naming::field_name(name) {
            name if name == "rest" => name + "_",
            name => name,
        };
        Field {
            name,
            row,
            value: row,
            card,
            count: Count::of(card),
            item: self.rust_type(row),
            paths,
            has_default: has_default(row),
        }
    }

    fn profile_field<'a>(&'a self, id: TypeId, at: &Located<'a>) -> Option<Field<'a>> {
        let is_supplied =
            |row: &Row| self.reference(row).is_some_and(|reference| !reference.supplied.is_empty());
        if is_fixed(at.row) || at.row.descendants().any(is_supplied) {
            return None;
        }
        let mut field = self.field_at(&at.row.given_name, at.row, at.card, vec![at.path.clone()]);
        // A new message gets a random id.
        field.has_default |= at.path == "id" && self.is_bundle_profile(id);
        match self
            .reference(at.row)
            .filter(|_| self.holds_references(id))
            .map(|reference| &reference.allowed[..])
        {
            Some([only]) => {
                field.item = RustType::Struct(self.closed_named(id, only)?);
                field.paths[0] += &format!("/{only}");
            }
            Some(_) if self.is_chosen(id, at.row) => {
                field.item = RustType::Choice(
                    id,
                    format!("{}{}", self.types[id].rust_name, naming::type_name(&field.name)),
                );
                field.paths[0] += "/*";
            }
            _ => self.open_extension(&mut field),
        }
        Some(field)
    }

    /// The field for an extension is its value, if it has just one that a user gives.
    fn open_extension<'a>(&'a self, field: &mut Field<'a>) {
        let (row, mut path) = (field.row, field.paths[0].clone());
        if row.model.is_none_or(|model| self.types[model].name != "Extension") {
            return;
        }
        let mut rows = row.template.map_or(&row.rows, |template| &self.types[template].rows);
        let table = &self.types[row.table];
        if self.fhir.coded_slices.contains(&(table.pack, table.name.clone(), row.path.clone())) {
            field.has_default = false;
            let mut open = rows.iter().filter(|part| {
                !part.slice.is_empty() && row.rows.iter().all(|coded| coded.slice != part.slice)
            });
            if let (Some(part), None) = (open.next(), open.next()) {
                (rows, path) = (&part.rows, format!("{path}/{}#{}", part.name, part.slice));
            }
        }
        if let [first, ..] = alternatives(rows) {
            (field.value, field.item) = (first, self.rust_type(first));
            field.paths = alternatives(rows).iter().map(|value| format!("{path}/{}", value.name)).collect();
        }
    }

    /// Whether a reference may point to several types, of each of which a message has at most one.
    pub(super) fn is_chosen(&self, template: TypeId, row: &Row) -> bool {
        let allowed = self.reference(row).map_or(&[][..], |reference| &reference.allowed);
        let neighbours = self.tables[self.types[template].pack].values();
        let messages = neighbours
            .filter(|id| self.is_bundle_profile(**id) && self.types[**id].has_struct())
            .map(|id| self.slots(*id));
        let mut users =
            messages.filter(|slots| slots.iter().any(|slot| slot.template == Some(template))).peekable();
        let has_single = |slots: &[Slot], name: &String| {
            slots.iter().any(|slot| self.types[slot.resource].name == *name && slot.row.card.max == 1)
        };
        allowed.len() > 1
            && users.peek().is_some()
            && users.all(|slots| allowed.iter().all(|name| has_single(&slots, name)))
    }

    /// The types of resource that a chosen reference may point to.
    pub fn choices_of(&self, field: &Field) -> &[String] {
        let is_chosen = matches!(field.item, RustType::Choice(..));
        self.reference(field.row).filter(|_| is_chosen).map_or(&[], |reference| &reference.allowed)
    }

    /// Whether a core row says which patient its resource is about.
    pub(super) fn is_about_patient(&self, row: &Row) -> bool {
        let allows_patient = |reference: &Reference| {
            reference.allowed.is_empty() || reference.allowed.iter().any(|name| name == "Patient")
        };
        ["subject", "patient"].contains(&&*row.name) && self.reference(row).is_some_and(allows_patient)
    }

    fn slot_field<'a>(&'a self, slot: &Slot<'a>, held: &[String]) -> Field<'a> {
        // What other fields hold is not listed again, so any number may be left.
        let is_held = held.contains(&self.types[slot.resource].name);
        let card = if is_held { Card { min: 0, max: MANY } } else { slot.row.card };
        let template = slot.template.filter(|id| self.types[*id].has_struct() && !self.has_accessors(*id));
        let field = self.field_at(&slot.row.given_name, slot.row, card, vec![slot.key.clone()]);
        Field { item: RustType::Struct(template.unwrap_or(slot.resource)), has_default: false, ..field }
    }

    /// Whether a profile's fields are also getters and setters on the type that it narrows.
    pub fn has_accessors(&self, id: TypeId) -> bool {
        self.is_profile(id) && self.property(id, "x-accessors") == "yes"
    }
}
