//! What the generator knows of FHIR: its data types, its shorthands in tables, and the fields of a profile.

mod fields;
mod links;
mod operations;
mod shorthand;

use std::collections::BTreeMap;

pub(crate) use links::{Link, Target};
pub(crate) use operations::{Assigned, Operation};

use super::Builder;
use super::ir::{Model, PackId, TypeId};
use crate::naming;
use crate::spec::{ConstructorRow, Family};

/// What FHIR's tables say that the rows of other families cannot.
#[derive(Default)]
pub(crate) struct Facts {
    /// By pack, table and path.
    references: BTreeMap<(PackId, String, String), Reference>,
    /// The slices whose extension is told from others by a code.
    coded_slices: Vec<(PackId, String, String)>,
    operation_rows: Vec<(PackId, ConstructorRow)>,
    pub operations: Vec<Operation>,
}

/// The cells of a row of type `Reference(...)`.
#[derive(Clone, Default)]
struct Reference {
    /// None is listed if any resource will do.
    allowed: Vec<String>,
    /// What the writer points it at: types of resource, or `=` and the name of another row.
    supplied: String,
}

/// The path of a primitive's struct in the runtime.
pub(super) fn runtime_type(model: &Model, id: TypeId) -> String {
    match naming::type_name(&model.types[id].name) {
        name if name == "String" => "fhir::FhirString".to_owned(),
        name => format!("fhir::{name}"),
    }
}

/// Whether `Coded<V, _>` can wrap the type.
pub(super) fn carries_codes(model: &Model, id: TypeId) -> bool {
    ["code", "Coding", "CodeableConcept"].contains(&&*model.types[id].name)
}

impl Model {
    /// Whether a type is a FHIR template, whose fields are its named rows at any depth.
    pub fn is_profile(&self, id: TypeId) -> bool {
        self.types[id].is_template && !self.types[id].is_data_type && self.family(id) == Family::Fhir
    }

    /// Whether a profile is of a bundle, so that its fields are resources.
    pub fn is_bundle_profile(&self, id: TypeId) -> bool {
        self.is_profile(id) && self.types[self.closed(id)].name == "Bundle"
    }

    /// The closed type with a name that a type's pack can see.
    pub fn closed_named(&self, from: TypeId, name: &str) -> Option<TypeId> {
        let in_pack =
            |pack: usize| self.tables[pack].get(name).copied().filter(|id| !self.types[*id].is_template);
        self.visible_packs(self.types[from].pack).into_iter().find_map(in_pack)
    }
}

impl Builder {
    pub(super) fn finish_fhir(&mut self) {
        for id in 0..self.model.types.len() {
            if self.model.family(id) == Family::Fhir {
                // FHIR never declares an element to be of an abstract type.
                self.model.types[id].is_only_inherited = self.model.types[id].is_abstract;
                self.model.types[id].is_self_contained =
                    self.model.property(id, shorthand::REFERENCES) == "bundled";
            }
            if self.model.is_bundle_profile(id) {
                self.keep(self.model.links(id));
            }
        }
        for (pack, row) in std::mem::take(&mut self.model.fhir.operation_rows) {
            let operation = self.keep(self.operation(pack, &row));
            self.model.fhir.operations.extend(operation);
        }
    }
}
