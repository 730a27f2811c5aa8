//! From tables to the intermediate representation, with every check on the way.
//!
//! The passes run in the order of `build`. Each reports its faults and leaves what it can for the next.

pub(crate) mod api;
pub(crate) mod cells;
mod checks;
mod collisions;
mod constructors;
mod content;
mod datatypes;
mod declare;
mod descriptions;
mod examples;
pub(crate) mod fhir;
mod field_names;
mod fixed_values;
mod ir;
mod labels;
mod lookup;
mod narrow;
pub(crate) mod pattern;
mod pattern_classes;
pub(crate) mod pattern_words;
mod properties;
mod roles;
mod simple_types;
mod snomed;
mod standard_forms;
mod test;
mod tree;
mod value_sets;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub(crate) use collisions::COLLISION;
pub(crate) use ir::*;

use crate::fault::{Fault, Faults};
use crate::spec;

#[derive(Default)]
struct Builder {
    model: Model,
    faults: RefCell<Faults>,
    names: lookup::Names,
    /// For each type, the rows of its table that it has not resolved yet.
    trees: Vec<tree::Tree>,
    /// The tables whose types lack members, as a base or a row was refused.
    incomplete: RefCell<BTreeSet<TypeId>>,
    /// They go into the model at the end, as the passes add to them while they read it.
    patterns: RefCell<Vec<NamedPattern>>,
    /// By pack, source and regular expression.
    pattern_ids: RefCell<BTreeMap<(PackId, String, String, pattern::Spaces), PatternId>>,
}

pub(crate) fn build(specs: &Path) -> Result<Model, Faults> {
    let mut faults = Faults::default();
    let packs = spec::load_keeping(specs, &mut faults);
    build_packs(packs, faults)
}

/// `faults` are those that loading found.
pub(crate) fn build_packs(mut packs: Vec<spec::Pack>, faults: Faults) -> Result<Model, Faults> {
    spec::built_in::add_wanted(&mut packs);
    let mut builder = Builder { faults: RefCell::new(faults), ..Builder::default() };
    builder.model.visible = (0..packs.len()).map(|pack| lookup::visible(&packs, pack)).collect();
    builder.model.packs = packs;
    builder.spell_out_fhir();
    builder.index_packs();
    builder.add_value_sets();
    builder.add_simple_types();
    builder.declare_types();
    builder.narrow_types();
    builder.finish_fhir();
    builder.name_fields();
    builder.add_modifiers();
    builder.add_constructors();
    builder.add_descriptions();
    builder.add_examples();
    builder.add_labels();
    builder.check();
    builder.model.patterns = builder.patterns.take();
    builder.faults.take().or(builder.model)
}

impl Builder {
    fn report(&self, fault: Fault) {
        self.faults.borrow_mut().push(fault);
    }

    fn is_incomplete(&self, id: TypeId) -> bool {
        self.model.lineage(id).any(|id| self.incomplete.borrow().contains(&self.model.types[id].table))
    }

    fn keep<T>(&self, result: Result<T, Fault>) -> Option<T> {
        self.faults.borrow_mut().keep(result)
    }
}
