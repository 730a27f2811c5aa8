//! Runs the lowered tables to show that they can be met, and that they catch what they claim to.

mod breaches;
pub(crate) mod examples;
mod fhir;
pub(crate) mod instances;
mod numbering;
mod orders;
mod spoil;

use std::collections::BTreeMap;
use std::fmt;

use bluelight_runtime::Kind;

use crate::fault::{Fault, Faults, Place};
use crate::lower::{self, ExampleValues, Lowered};
use crate::model::{Model, TypeId};
use crate::spec::Family;
use breaches::Outcome;

/// What [`Generator::prove`](crate::Generator::prove) showed. A statement is a number on a template's rows or
/// rules. In FHIR it is any minimum, maximum, fixed value, binding, list of types or rule.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Proof {
    /// The messages and templates that have an instance without an error.
    pub instances: usize,
    /// The FHIR templates for which none was found. Most likely no message can meet them, and the command fails.
    pub unmet: Vec<Fault>,
    /// The statements that were broken, and then reported by their number.
    pub reported: usize,
    /// The statements whose breach is reported by a stricter row, such as the base standard's.
    pub outranked: usize,
    /// The statements that select a slice. An element that breaks one is some other element.
    pub selectors: usize,
    /// The statements that only permit, so that nothing can break them.
    pub permissions: usize,
    /// The statements for which no breach was found.
    pub unbroken: Vec<Fault>,
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { instances, unmet, reported, outranked, selectors, permissions, unbroken } = self;
        writeln!(
            f,
            "{instances} messages and templates have an instance that passes, and {} have none",
            unmet.len()
        )?;
        write!(
            f,
            "{reported} statements were broken and reported by their number; {outranked} are outranked by a stricter row, "
        )?;
        write!(
            f,
            "{selectors} select a slice, {permissions} only permit, and {} could not be broken",
            unbroken.len()
        )
    }
}

/// A message or a template, ready to run.
struct Subject<'a> {
    model: &'a Model,
    id: TypeId,
    kind: Kind,
    tables: &'static bluelight_runtime::tables::Model,
    values: &'a ExampleValues,
}

impl Subject<'_> {
    fn is_fhir(&self) -> bool {
        self.model.family(self.id) == Family::Fhir
    }
}

fn subjects<'a>(model: &'a Model, lowered: &'a Lowered) -> impl Iterator<Item = Subject<'a>> {
    let is_subject = |id: &TypeId| {
        let declared = &model.types[*id];
        declared.table == *id
            && (declared.is_template || declared.message.is_some())
            && !model.packs[declared.pack].is_built_in()
    };
    let subject = |id| Subject {
        model,
        id,
        kind: kind_of(model, lowered, id),
        tables: lowered.models[id],
        values: &lowered.example_values,
    };
    (0..model.types.len()).filter(is_subject).map(subject)
}

/// The kind that a table is the root of, or else what the kinds of its pack share.
fn kind_of(model: &Model, lowered: &Lowered, id: TypeId) -> Kind {
    let (pack, tables) = (model.types[id].pack, lowered.models[id]);
    let own = lowered.kinds[pack]
        .iter()
        .find(|kind| kind.roots.iter().any(|root| std::ptr::eq(root.model, tables)));
    lower::kind(own.unwrap_or(&lowered.shared[pack]))
}

/// Every instance must pass, and every statement that can be broken must be reported.
pub(crate) fn in_full(model: &Model) -> Result<Proof, Faults> {
    let (lowered, mut faults) = (Lowered::of(model), Faults::default());
    instances::failures(model, &lowered).into_iter().for_each(|failure| faults.push(failure.fault));
    let mut proof = Proof::default();
    // A contradiction says more than a search that ends without an instance.
    let mut faults = faults.or(Faults::default())?;
    fhir::add_to(&mut proof, model, &mut faults);
    for subject in subjects(model, &lowered).filter(|subject| !subject.is_fhir()) {
        proof.instances += 1;
        let mut best = BTreeMap::new();
        for (id, place, outcome) in subject.break_each() {
            let known = best.entry(id).or_insert((outcome, place));
            *known = (outcome, place).max(*known);
        }
        best.into_iter().for_each(|(id, (outcome, place))| proof.count(id, place, outcome, &mut faults));
    }
    faults.or(proof)
}

impl Proof {
    fn count(&mut self, statement: &str, place: &Place, outcome: Outcome, faults: &mut Faults) {
        match outcome {
            Outcome::Permits => self.permissions += 1,
            Outcome::Unbroken => {
                self.unbroken.push(place.fault(format!("no way was found to break {statement}")))
            }
            Outcome::Selects => self.selectors += 1,
            Outcome::Silent => faults.push(
                place
                    .fault(format!("{statement} was broken, and no finding has its number"))
                    .suggest("correct the row, or take the number off it"),
            ),
            Outcome::Outranked => self.outranked += 1,
            Outcome::Reported => self.reported += 1,
        }
    }
}
