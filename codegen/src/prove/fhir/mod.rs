//! The proof for FHIR. Its rules are met and broken by trial: an instance is edited, and the engine judges each edit.

mod breaking;
mod draft;
mod edits;
mod exclusions;
mod judge;
mod meeting;

pub(super) use exclusions::exclusions;

use super::Proof;
use crate::fault::Faults;
use crate::model::{Model, TypeId};
use crate::spec::Family;
use breaking::Breaker;
use edits::Dice;
use judge::Judge;

/// Finds an instance of each FHIR table, and breaks each of its statements.
pub(super) fn add_to(proof: &mut Proof, model: &Model, faults: &mut Faults) {
    let is_table = |id: &TypeId| model.family(*id) == Family::Fhir && model.types[*id].table == *id;
    let tables: Vec<_> = (0..model.types.len()).filter(is_table).collect();
    if tables.is_empty() {
        return;
    }
    let judge = Judge::new(model);
    for id in tables {
        if model.types[id].is_template || model.types[id].message.is_some() {
            match judge.meet(id) {
                Ok(()) => proof.instances += 1,
                Err(fault) => proof.unmet.push(fault),
            }
        }
        for (what, place, outcome) in
            (Breaker { judge: &judge, id, dice: Dice::new(), outcomes: Vec::new() }).break_each()
        {
            proof.count(&what, place, outcome, faults);
        }
    }
}
