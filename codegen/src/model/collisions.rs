//! Finds the things that would have one name in Rust.

use std::collections::{BTreeMap, BTreeSet};

use super::Builder;
use super::ir::{PackId, Row, Shape, TypeId};
use crate::fault::Place;
use crate::naming::{self, UNLISTED};

/// How the cause of such a fault starts.
pub(crate) const COLLISION: &str = "name collision";

/// The names of one scope, each with what has it.
struct Scope<'a> {
    builder: &'a Builder,
    owners: BTreeMap<String, String>,
}

impl Scope<'_> {
    /// Returns whether the name was free.
    fn claim(&mut self, name: &str, owner: &str, place: &Place) -> bool {
        let other = self.owners.insert(name.to_owned(), owner.to_owned());
        if let Some(other) = &other {
            let cause = format!("{COLLISION}: `{owner}` and `{other}` would both be `{name}` in Rust");
            self.builder
                .report(place.fault(cause).suggest("rename one; names.md can do so for an imported table"));
        }
        other.is_none()
    }
}

impl Builder {
    fn scope(&self) -> Scope<'_> {
        Scope { builder: self, owners: BTreeMap::new() }
    }

    pub(super) fn check_item_names(&self) {
        let mut scope = self.scope();
        let model = &self.model;
        for (id, pack) in model.packs.iter().enumerate() {
            self.check_pack_items(id);
            scope.claim(&naming::module_name(&pack.name), &pack.name, &Place::new(&pack.folder, 0));
        }
        let module = |pack: usize, name: &str| {
            format!("{}::{}", naming::module_name(&model.packs[pack].name), naming::module_name(name))
        };
        for set in &model.value_sets {
            scope.claim(
                &format!("{}::{}", module(set.pack, "value sets "), naming::module_name(&set.rust_name)),
                &set.name,
                &set.place,
            );
        }
        let mut choices = BTreeSet::new();
        for (id, declared) in model.types.iter().enumerate() {
            let module = module(declared.pack, &model.types[declared.table].rust_name);
            let owner = if declared.table == id { &declared.name } else { &declared.path };
            let mut names = Vec::from_iter((declared.table == id).then(|| module.clone()));
            if declared.has_struct() {
                names.push(format!("{module}::{}", declared.rust_name));
                names.push(format!("{module}::{}", model.required_name(id)));
            }
            names.push(format!("{module}::tables::{}", model.static_name(id)));
            // One collision is enough to report, as one new name mends them all.
            let _ = names.iter().all(|name| scope.claim(name, owner, &declared.place));
            let is_own =
                |row: &&Row| row.shape == Shape::Choice && row.is_field() && row.table == declared.table;
            for choice in declared.rows.iter().flat_map(Row::descendants).filter(is_own) {
                // Choices of the same variants may share one enum.
                let variants: Vec<_> = model
                    .variants(choice)
                    .iter()
                    .map(|variant| format!("{} {:?}", variant.row.name, variant.item))
                    .collect();
                let name = format!("{module}::{}", choice.given_type_name);
                if choices.insert((name.clone(), variants)) {
                    scope.claim(&name, &choice.path, &choice.place);
                }
            }
        }
    }

    pub(super) fn check_member_names(&self, id: TypeId) {
        let mut scope = self.scope();
        for field in self.model.fields(id) {
            scope.claim(&field.name, &field.row.path, &field.row.place);
            if field.value.shape == Shape::Choice {
                let mut variants = self.scope();
                variants.claim(UNLISTED, "any other element", &field.value.place);
                for variant in self.model.variants(field.value) {
                    variants.claim(&variant.name, &variant.row.path, &variant.row.place);
                }
            }
        }
    }

    /// A pack's kinds, look-ups and constructors.
    fn check_pack_items(&self, id: PackId) {
        let (pack, mut scope) = (&self.model.packs[id], self.scope());
        let messages = self.model.types.iter().filter(|declared| declared.pack == id);
        let kinds: BTreeMap<_, _> =
            messages.filter_map(|declared| Some((&declared.message.as_ref()?.0, &declared.place))).collect();
        for (kind, place) in kinds {
            scope.claim(&naming::constant_name(kind), kind, place);
        }
        for (name, sheet) in &pack.lookups {
            let module = naming::module_name(pack.rust_name(name));
            scope.claim(&format!("lookups::{module}"), name, &sheet.header);
        }
        for row in &pack.constructors.rows {
            let name = naming::field_name(&row.name);
            if scope.claim(&name, &row.name, &row.place) {
                scope.claim(&naming::finder_name(&name), &row.name, &row.place);
            }
        }
    }
}
