//! Says which children are out of place, blaming as few as it can.

use super::{Engine, Fault, Location};
use crate::document::Node;
use crate::tables::Model;

const RULE: &str = "order";

impl<'e> Engine<'e> {
    pub(super) fn order(&mut self, element: Node<'e>, model: &'static Model) {
        let members = model.members();
        let ranked =
            || element.children().filter_map(|child| Some((child, model.member(child.name(), 0)?.0)));
        if let Some(content) = model.content {
            let symbol = |rank: usize| u8::try_from(rank).unwrap_or(u8::MAX);
            if !content.accepts(ranked().map(|(_, rank)| symbol(rank))) {
                let mut state = content.start();
                let blamed = ranked().find_map(|(child, rank)| match content.step(state, symbol(rank)) {
                    0 => Some(child),
                    next => {
                        state = next;
                        None
                    }
                });
                let possible = (0..members.len()).filter(|rank| content.step(state, symbol(*rank)) != 0);
                let possible = super::listing(
                    &mut possible.flat_map(|rank| members[rank].alternatives()).map(|row| row.name),
                );
                let message = match (blamed, possible.is_empty()) {
                    (Some(_), true) => {
                        format!("{} may have nothing more after the children before this", model.name)
                    }
                    (Some(_), false) => {
                        format!("after the children before this, {} may have only {possible}", model.name)
                    }
                    (None, _) => format!("{} is not complete; expected {possible} next", model.name),
                };
                let blamed = blamed.unwrap_or(element);
                self.findings.error(Location::element(blamed).excess(), RULE, message);
            }
            return;
        }
        let children: Vec<_> = ranked().collect();
        let in_place = longest_run(&children.iter().map(|(_, rank)| *rank).collect::<Vec<_>>());
        for (index, (child, rank)) in children.iter().enumerate() {
            if in_place.binary_search(&index).is_ok() {
                continue;
            }
            let earlier = in_place.partition_point(|kept| children[*kept].1 < *rank);
            let later = in_place.partition_point(|kept| children[*kept].1 <= *rank);
            let (side, neighbour) = match in_place.get(later) {
                Some(kept) if *kept < index => ("before", *kept),
                _ => ("after", in_place[earlier.saturating_sub(1)]),
            };
            let message = format!(
                "`{}` must come {side} `{}`",
                members[*rank].name, members[children[neighbour].1].name
            );
            self.findings.error(Fault::element(*child), RULE, message);
        }
    }
}

/// The indexes of a longest subsequence that never falls.
fn longest_run(ranks: &[usize]) -> Vec<usize> {
    let mut ends: Vec<usize> = Vec::new();
    let mut before = Vec::with_capacity(ranks.len());
    for (index, rank) in ranks.iter().enumerate() {
        let length = ends.partition_point(|end| ranks[*end] <= *rank);
        before.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let mut run: Vec<_> = std::iter::successors(ends.last().copied(), |index| before[*index]).collect();
    run.reverse();
    run
}
