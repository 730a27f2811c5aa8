//! All that the commands show of an input.

use super::narratives::{self, Narrative};
use super::node::Value;
use super::timed::{self, Series};
use crate::message::Outcome;
use crate::{Report, Validator};

/// One message of an input, or one part that is none.
#[derive(Default)]
pub struct Seen {
    pub report: Report,
    /// The path of its Rust type, and what that holds.
    pub view: Option<(&'static str, Value)>,
    pub narratives: Vec<Narrative>,
    pub series: Vec<Series>,
}

/// Only the view needs generated code, so all else is the same for tables that run in process.
pub fn see(validator: &Validator, bytes: &[u8], has_view: bool) -> Vec<Seen> {
    let mut all = Vec::new();
    validator.open_each(bytes, &mut |opened| {
        let mut seen = Seen { report: opened.report, ..Seen::default() };
        if let Outcome::Message(tree) = opened.outcome {
            (seen.narratives, seen.series) = (narratives::of(&tree.element.clone().into()), timed::of(&tree));
            seen.view = has_view.then(|| (tree.root.model.rust, super::walk::of_tree(tree)));
        }
        all.push(seen);
    });
    all
}
