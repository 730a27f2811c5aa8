//! Builds a minimal and a full instance of every message and template, and finds the rows that they fail.

use bluelight_runtime::{Detail, Finding, support};

use super::numbering::{Demand, numbered};
use super::{Subject, fhir, orders, subjects};
use crate::example::Builder;
use crate::fault::{Fault, Place};
use crate::lower::Lowered;
use crate::model::{Model, Row, TypeId};

/// An instance this deep has run into a cycle, from which there may be a way out that it did not take.
const GIVEN_UP_AT: usize = 40;

pub(crate) struct Failure {
    /// It stands at the row or rule that the instance fails.
    pub fault: Fault,
    /// Rows contradict each other. Otherwise the builder may only have missed the way to meet a rule.
    pub is_contradiction: bool,
    /// It lies in what every instance must have.
    pub is_minimal: bool,
    pub subject: TypeId,
}

impl Failure {
    pub fn is_certain(&self) -> bool {
        self.is_contradiction && self.is_minimal
    }
}

/// FHIR's instances are found by trial, which is slow. So only a full proof builds them.
pub(crate) fn failures(model: &Model, lowered: &Lowered) -> Vec<Failure> {
    let mut all: Vec<_> = subjects(model, lowered).collect();
    let mut failures: Vec<_> = all.iter().flat_map(Subject::contradictions).collect();
    all.retain(|subject| {
        !subject.is_fhir() && failures.iter().all(|own| own.subject != subject.id || !own.is_minimal)
    });
    failures.extend(among(model, &all));
    each_once(failures)
}

/// The required slices that their element has no room for. In FHIR no element is in two slices.
fn overfull(rows: &[Row]) -> Vec<Fault> {
    let mut faults: Vec<_> =
        rows.iter().filter(|row| row.card.min > 0).flat_map(|row| overfull(&row.rows)).collect();
    for whole in rows.iter().filter(|row| row.slice.is_empty()) {
        let slices =
            || rows.iter().filter(|row| row.name == whole.name && !row.slice.is_empty() && row.card.min > 0);
        if slices().map(|slice| u64::from(slice.card.min)).sum::<u64>() > u64::from(whole.card.max) {
            let rows: Vec<_> = slices().map(|row| format!("`{}`", row.path)).collect();
            faults.push(contradiction(
                &whole.place,
                "pass",
                &format!("`{}` is {}", whole.path, whole.card),
                &rows,
            ));
        }
    }
    faults
}

fn contradiction(place: &Place, what: &str, why: &str, rows: &[String]) -> Fault {
    let fault = place.fault(format!("no message can {what}: {why}, given {}", rows.join(", ")));
    fault.suggest("correct one of these rows, with an erratum if the table is imported")
}

fn among(model: &Model, all: &[Subject]) -> Vec<Failure> {
    let failed: Vec<_> =
        all.iter().filter(|subject| subject.errors(&|_| true).is_some()).map(|subject| subject.id).collect();
    if failed.is_empty() {
        return Vec::new();
    }
    let mut demands = Vec::new();
    let numbered = numbered(model, &mut demands);
    let lowered = Lowered::of(&numbered);
    let mut failures = Vec::new();
    for subject in subjects(&numbered, &lowered).filter(|subject| failed.contains(&subject.id)) {
        let demand = |error: &Finding| demands.get(error.rule.parse::<usize>().ok()?);
        // A template is built with nothing around it.
        let is_whole = model.types[subject.id].message.is_some();
        let counts = |error: &Finding| is_whole || demand(error).is_none_or(|demand| !demand.looks_around);
        let Some((detail, errors)) = subject.errors(&counts) else { continue };
        // A rule that the builder cannot follow may have led it astray on any row.
        let is_contradiction = errors.iter().all(|error| {
            demand(error).is_some_and(|demand| demand.is_plain)
                && error.path.matches('/').count() < GIVEN_UP_AT
        });
        let is_minimal = detail == Detail::Minimal;
        let fault = |error| subject.fault(error, demand(error), is_minimal, is_contradiction);
        failures.extend(errors.iter().map(|error| Failure {
            fault: fault(error),
            is_contradiction,
            is_minimal,
            subject: subject.id,
        }));
    }
    failures
}

/// A template fails again in each that holds it.
fn each_once(mut failures: Vec<Failure>) -> Vec<Failure> {
    failures.sort_by_key(|failure| {
        (failure.fault.place().clone(), !failure.is_certain(), !failure.is_contradiction)
    });
    failures.dedup_by(|a, b| a.fault.place() == b.fault.place());
    failures
}

impl Subject<'_> {
    /// What shows without an instance that passes.
    fn contradictions(&self) -> Vec<Failure> {
        let (model, rows) = (self.model, &self.model.types[self.id].rows);
        let failure =
            |fault, is_minimal| Failure { fault, is_contradiction: true, is_minimal, subject: self.id };
        let of_rows = |why: String, rows: Vec<&Row>, is_minimal| {
            let names: Vec<_> = rows.iter().map(|row| format!("`{}`", row.path)).collect();
            let what = if is_minimal { "pass" } else { "have this part" };
            Some(failure(contradiction(&rows.last()?.place, what, &why, &names), is_minimal))
        };
        let orders = orders::without_order(model, model.closed(self.id), rows, true).into_iter();
        let mut failures: Vec<_> = orders
            .filter_map(|(id, rows, is_minimal)| {
                of_rows(format!("{} has no such content", model.types[id].name), rows, is_minimal)
            })
            .collect();
        if self.is_fhir() {
            failures.extend(overfull(rows).into_iter().map(|fault| failure(fault, true)));
            failures.extend(fhir::exclusions(self).into_iter().filter_map(|own| {
                of_rows(format!("{} fails ({})", own.rule.id, own.rule.message), own.rows, own.is_minimal)
            }));
        }
        failures
    }

    fn errors(&self, counts: &dyn Fn(&Finding) -> bool) -> Option<(Detail, Vec<Finding>)> {
        [Detail::Minimal, Detail::Full].into_iter().find_map(|detail| {
            let instance = Builder { kind: self.kind, values: self.values }.instance(self.tables, detail);
            let report = support::check(self.kind, self.tables, &instance);
            let errors: Vec<_> = report.errors().filter(|error| counts(error)).cloned().collect();
            (!errors.is_empty()).then_some((detail, errors))
        })
    }

    fn fault(
        &self,
        error: &Finding,
        demand: Option<&Demand>,
        is_minimal: bool,
        is_contradiction: bool,
    ) -> Fault {
        let declared = &self.model.types[self.id];
        let place = demand.map_or(&declared.place, |demand| &demand.place);
        let Finding { message, path, .. } = error;
        match demand.filter(|_| is_contradiction) {
            Some(Demand { rows, .. }) => {
                contradiction(place, if is_minimal { "pass" } else { "have this part" }, message, rows)
            }
            None => {
                let detail = if is_minimal { "minimal" } else { "full" };
                place
                    .fault(format!("the {detail} instance of `{}` fails at {path}: {message}", declared.name))
                    .suggest("check that a message can meet this")
            }
        }
    }
}
