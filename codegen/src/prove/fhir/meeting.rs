//! Finds an instance without an error: from what the rows require, by edits that each leave less wrong.

use bluelight_runtime::{Element, Finding, Severity};

use super::draft::Draft;
use super::edits::{Dice, words};
use super::judge::{Judge, Statement};
use crate::fault::Fault;
use crate::model::TypeId;

const MOST_TRIES: usize = 20_000;
/// After so many tries without a gain, the search starts again.
const PATIENCE: usize = 2_000;

impl<'a> Judge<'a> {
    /// The fault stands at what the best instance still fails.
    pub(super) fn meet(&self, id: TypeId) -> Result<(), Fault> {
        let first = Draft::root(self.model, id).filled();
        // An extension or a data type is built with nothing around it.
        let counts = |own: &Finding| {
            own.severity == Severity::Error && (first.is_resource() || !self.looks_around(own))
        };
        let errors =
            |element: &Element| self.findings(id, element).into_iter().filter(counts).collect::<Vec<_>>();
        let (mut draft, mut left) = (first.clone(), errors(&first.element()));
        if left.is_empty() || errors(&self.full_instance(id)).is_empty() {
            return Ok(());
        }
        let (mut dice, mut last_gain, mut best) = (Dice::new(), 0, left.clone());
        for turn in 0..MOST_TRIES {
            let Some(error) = dice.pick(&left) else { return Ok(()) };
            let text = self.statement(error).map_or(error.message.clone(), |own| own.text());
            let (mut tried, mut at) = (draft.clone(), draft.find(&error.path));
            // The cause may lie in an element around it.
            while dice.below(4) == 0 && at.pop().is_some() {}
            (0..=dice.below(3)).for_each(|_| tried.at(&at).edit(&words(&text), &mut dice));
            let found = errors(&tried.element());
            if self.cost(&tried, &found) < self.cost(&draft, &left) {
                (draft, left, last_gain) = (tried, found, turn);
                best = std::cmp::min_by_key(best, left.clone(), Vec::len);
            } else if turn > last_gain + PATIENCE {
                (draft, left, last_gain) = (first.clone(), errors(&first.element()), turn);
            }
        }
        let (declared, Some(error)) = (&self.model.types[id], best.first()) else { return Ok(()) };
        let cause = format!(
            "no instance of `{}` was found: the best fails at {}: {}",
            declared.name, error.path, error.message
        );
        let place = self
            .statement(error)
            .map(|own| own.place())
            .filter(|own| own.file.starts_with(&self.model.packs[declared.pack].folder));
        Err(place.unwrap_or(&declared.place).fault(cause).suggest("check that a message can meet this"))
    }

    /// The errors at each depth. Adding a part that has errors of its own is a gain, since they lie deeper.
    /// What a row refuses weighs most, since no later edit under it helps.
    fn cost(&self, draft: &Draft, errors: &[Finding]) -> Vec<usize> {
        let mut counts = Vec::new();
        for error in errors {
            let depth = draft.find(&error.path).len();
            let is_refused = matches!(self.statement(error), Some(Statement::Row(_)))
                && !error.message.contains("is required");
            let rank = if is_refused { 0 } else { depth + 1 };
            counts.resize(counts.len().max(rank + 1), 0);
            counts[rank] += 1;
        }
        counts
    }
}
