//! What the generator knows of FHIR: its shorthands in tables, and the fields of a profile.

mod bundling;
mod fields;
mod links;
mod modifiers;
mod operations;
mod shorthand;
mod spellings;

pub(crate) use links::{Link, Target};

use super::Builder;
use super::ir::{Model, Row, TypeId};
use crate::spec::Family;

impl Model {
    /// Whether a type is a FHIR template, whose fields are its named rows at any depth.
    pub fn is_profile(&self, id: TypeId) -> bool {
        self.types[id].is_template && !self.types[id].is_data_type && self.family(id) == Family::Fhir
    }

    /// Whether a profile is of a bundle, so that its fields are resources.
    pub fn is_bundle_profile(&self, id: TypeId) -> bool {
        self.is_profile(id) && self.types[self.closed(id)].name == "Bundle"
    }

    fn note_links(&self, rows: &mut [Row]) {
        for row in rows {
            row.link = self.reference(row).map(|reference| reference.supplied.clone()).unwrap_or_default();
            self.note_links(&mut row.rows);
        }
    }

    /// The closed type with a name that a type's pack can see.
    pub fn closed_named(&self, from: TypeId, name: &str) -> Option<TypeId> {
        let in_pack =
            |pack: usize| self.tables[pack].get(name).copied().filter(|id| !self.types[*id].is_template);
        self.visible[self.types[from].pack].iter().copied().find_map(in_pack)
    }
}

impl Builder {
    pub(super) fn finish_fhir(&mut self) {
        for id in 0..self.model.types.len() {
            if self.model.family(id) == Family::Fhir {
                // FHIR never declares an element to be of an abstract type.
                self.model.types[id].needs_no_struct |= self.model.types[id].is_abstract;
                self.model.types[id].is_stamped = self.model.property(id, "x-stamped") == "yes";
                self.model.types[id].is_self_contained =
                    self.model.property(id, shorthand::REFERENCES) == "bundled";
            }
            if self.model.is_bundle_profile(id) && self.model.types[id].has_struct() {
                self.keep(self.model.links(id));
                let templates: Vec<_> =
                    self.model.slots(id).iter().filter_map(|slot| slot.template).collect();
                for own in templates {
                    self.model.types[own].is_partial =
                        self.model.types[own].has_struct() && !self.model.has_accessors(own);
                }
            }
            if self.model.is_profile(id) {
                let mut rows = std::mem::take(&mut self.model.types[id].rows);
                self.model.note_links(&mut rows);
                self.model.types[id].rows = rows;
            }
        }
        for (pack, row) in std::mem::take(&mut self.model.fhir.operation_rows) {
            let operation = self.keep(self.operation(pack, &row));
            self.model.fhir.operations.extend(operation);
        }
    }
}
