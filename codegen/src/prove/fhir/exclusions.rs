//! Finds the rows that require or forbid children in a way that a rule on their parent refuses, whatever else is there.

use bluelight_runtime::{Severity, support};

use super::draft::{Draft, Part};
use super::edits::{Word, words};
use crate::model::{Row, Rule, Shape};
use crate::prove::Subject;

/// Every combination of the children that a rule leaves free is tried.
const MOST_FREE: usize = 6;

/// The words with which a test asks no more than whether a child is there.
const OF_PRESENCE: [&str; 9] = ["not", "and", "or", "xor", "implies", "if", "then", "exists", "empty"];

pub(in crate::prove) struct Exclusion<'a> {
    pub rule: &'a Rule,
    pub rows: Vec<&'a Row>,
    /// Every instance has their parent.
    pub is_minimal: bool,
}

pub(in crate::prove) fn exclusions<'a>(subject: &Subject<'a>) -> Vec<Exclusion<'a>> {
    let mut found = Vec::new();
    search(subject, &mut Draft::root(subject.model, subject.id), &mut Vec::new(), true, &mut found);
    found
}

/// `root` holds only the elements on the way to `at`.
fn search<'a>(
    subject: &Subject<'a>,
    root: &mut Draft<'a>,
    at: &mut Vec<usize>,
    is_minimal: bool,
    found: &mut Vec<Exclusion<'a>>,
) {
    let (model, element) = (subject.model, root.at(at).clone());
    let parts = element.parts();
    let tables = element.templates.iter().chain([&element.closed]).flat_map(|id| &model.types[*id].rules);
    let rules = tables.chain(element.part.iter().flat_map(|part| &part.rows).flat_map(|row| &row.rules));
    for rule in rules.filter(|rule| rule.severity == Severity::Error) {
        let Some(named) = asked_for(rule, &parts, &element) else { continue };
        let (bound, free): (Vec<_>, Vec<_>) =
            named.into_iter().partition(|part| part.least() > 0 || !part.is_allowed());
        let is_cause = |row: &&Row| row.is_narrowing && (row.checked.min > 0 || row.checked.max == 0);
        let rows: Vec<_> =
            bound.iter().filter_map(|part| part.rows.iter().copied().rfind(is_cause)).collect();
        let fails = |choice: usize| {
            let (mut tried, chosen) =
                (root.clone(), free.iter().enumerate().filter(|own| choice >> own.0 & 1 == 1));
            for part in bound.iter().filter(|part| part.is_allowed()).chain(chosen.map(|own| own.1)) {
                tried.at(at).add(part);
            }
            let report = support::check(subject.kind, subject.tables, &tried.element());
            report.errors().any(|own| {
                own.rule == rule.id && own.message.starts_with(&rule.message) && tried.find(&own.path) == *at
            })
        };
        if !rows.is_empty() && free.len() <= MOST_FREE && (0..1 << free.len()).all(fails) {
            found.push(Exclusion { rule, rows, is_minimal });
        }
    }
    // What another table narrows is searched there.
    let has_own_rows = |row: &&Row| {
        row.is_narrowing && !row.rows.is_empty() || row.template.is_some_and(|id| model.types[id].table != id)
    };
    for part in parts.iter().filter(|part| part.is_allowed() && part.rows.iter().any(has_own_rows)) {
        root.at(at).children = vec![element.blank(part)];
        at.push(0);
        search(subject, root, at, is_minimal && part.least() > 0, found);
        at.pop();
    }
    root.at(at).children.clear();
}

/// The children that a rule names, if it asks only whether each is there.
fn asked_for<'p, 'a>(rule: &Rule, parts: &'p [Part<'a>], element: &Draft) -> Option<Vec<&'p Part<'a>>> {
    let text = OF_PRESENCE
        .iter()
        .fold(rule.test.text.clone(), |text, word| text.replace(&format!(".{word}()"), " "));
    let is_simple = text.chars().all(|c| c.is_ascii_alphanumeric() || " ()".contains(c));
    let mut named: Vec<&Part> = Vec::new();
    for word in is_simple.then(|| words(&text))? {
        let Word::Name(name) = word else { return None };
        let part = parts.iter().find(|part| part.name() == name && part.member.shape != Shape::Choice);
        // A Boolean may count by its value.
        let is_flag =
            |part: &&Part| part.rows[0].model.is_some_and(|id| element.model.types[id].name == "boolean");
        match part.filter(|part| !is_flag(part)) {
            Some(part) if named.iter().all(|own| own.name() != name) => named.push(part),
            None if !OF_PRESENCE.contains(&name) => return None,
            _ => {}
        }
    }
    Some(named)
}
