//! What a rule asks, for reports that list their rules.

use std::ptr;

use bluelight_runtime::support::GENERAL_RULES;

use super::index::Placed;
use super::{Explainer, allowed, general_rule, place};

/// Code scanning takes no longer a description.
const MOST_CHARACTERS: usize = 1000;
/// A guide may give one id to many rows.
const MOST_STATEMENTS: usize = 3;

impl Explainer {
    /// The rows with an id, but for those inside another, which tells of them.
    fn outermost_rows(&self, id: &str) -> Vec<&Placed> {
        let mut rows: Vec<_> = self.index.rows_with(id).collect();
        rows.dedup_by(|inner, outer| {
            ptr::eq(inner.model, outer.model) && inner.path.starts_with(&format!("{}/", outer.path))
        });
        rows
    }

    /// A few sentences on one line.
    pub fn description(&self, id: &str) -> String {
        if let Some((_, meaning)) = GENERAL_RULES.iter().find(|rule| rule.0 == id) {
            return (*meaning).to_owned();
        }
        let rules = self
            .index
            .rules
            .iter()
            .filter(|(.., rule)| rule.id == id)
            .map(|(.., rule)| sentence(rule.message));
        let rows = self.outermost_rows(id).into_iter();
        let rows = rows.map(|placed| {
            let place = place(placed.model, &placed.path);
            let allowed = allowed(placed.row);
            if allowed.is_empty() {
                format!("A statement on {place}.")
            } else {
                format!("{place}: {allowed}.")
            }
        });
        let mut sentences = Vec::new();
        for sentence in rules.chain(rows) {
            if !sentences.contains(&sentence) && sentences.len() < MOST_STATEMENTS {
                sentences.push(sentence);
            }
        }
        let text = if sentences.is_empty() { format!("The rule {id}.") } else { sentences.join(" ") };
        text.chars().take(MOST_CHARACTERS).collect()
    }

    /// What `explain` says of it in the tables alone, which is the same with and without generated code.
    pub fn help(&self, id: &str) -> String {
        let general = GENERAL_RULES.iter().filter(|rule| rule.0 == id).map(general_rule);
        general.chain(self.enforcers(id, MOST_STATEMENTS)).collect::<Vec<_>>().join("\n")
    }
}

fn sentence(message: &str) -> String {
    // A first word with a capital or a dot in it is a name, whose spelling counts.
    let is_word =
        message.split(' ').next().is_some_and(|first| first.chars().all(|c| c.is_ascii_lowercase()));
    let (first, rest) = message.split_at(usize::from(is_word).min(message.len()));
    format!("{}{}.", first.to_ascii_uppercase(), rest.trim_end_matches('.'))
}
