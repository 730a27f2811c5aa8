//! Breaks each element, slice, value, binding and rule of a table, and looks for a finding of that very statement.

use super::draft::Draft;
use super::edits::{Dice, words};
use super::judge::{Judge, Statement};
use crate::fault::Place;
use crate::model::{Codes, MANY, Row, Rule, Shape, Strength, TypeId};
use crate::prove::breaches::Outcome;

const MOST_TRIES: usize = 4_000;
const MOST_EDITS: usize = 8;
/// More copies than this are not made to pass a maximum.
const MOST_COPIES: u32 = 100;
/// A value that no table should list.
const OTHER: &str = "other-999";

/// What one row may say.
#[derive(Clone, Copy)]
enum Aspect {
    Least,
    Most,
    Value,
    Binding,
    Alternatives,
}

/// What is said, where, and what became of breaking it.
pub(super) type Outcomes<'a> = Vec<(String, &'a Place, Outcome)>;

/// A small instance with one element at the end of some rows. Its other faults do not matter.
#[derive(Clone)]
struct Reach<'a> {
    root: Draft<'a>,
    at: Vec<usize>,
    /// The slices on the way, each with the depth of its element.
    slices: Vec<(usize, &'a Row)>,
    /// The conditions of the rows on the way, each with the depth of the element that it is about.
    conditions: Vec<(usize, &'a str)>,
}

impl<'a> Reach<'a> {
    fn end(&mut self) -> &mut Draft<'a> {
        self.root.at(&self.at)
    }
}

pub(super) struct Breaker<'j, 'a> {
    pub judge: &'j Judge<'a>,
    pub id: TypeId,
    pub dice: Dice,
    pub outcomes: Outcomes<'a>,
}

impl<'a> Breaker<'_, 'a> {
    pub fn break_each(mut self) -> Outcomes<'a> {
        let (model, declared) = (self.judge.model, &self.judge.model.types[self.id]);
        let root = Draft::root(model, self.id);
        // A bundle's entries would only slow each try.
        let root = if root.type_name() == "Bundle" && declared.is_template { root } else { root.filled() };
        self.inside(
            &Reach { root, at: Vec::new(), slices: Vec::new(), conditions: Vec::new() },
            &declared.rows,
            &declared.rules,
        );
        self.outcomes
    }

    /// What is inherited is broken in its own table.
    fn inside(&mut self, reach: &Reach<'a>, rows: &'a [Row], rules: &'a [Rule]) {
        let (model, declared) = (self.judge.model, &self.judge.model.types[self.id]);
        self.rules(reach, rules, "");
        for row in rows {
            let mut reach = reach.clone();
            reach.conditions.extend(row.when.iter().map(|when| (reach.at.len(), &*when.text)));
            let is_own = self.is_own(&row.place);
            for (aspect, what) in aspects(row).into_iter().filter(|_| is_own) {
                let outcome = self.row(&reach, row, aspect);
                self.outcomes.push((format!("the {what} of `{}`", row.path), &row.place, outcome));
            }
            if row.shape == Shape::Attribute {
                self.rules(&reach, &row.rules, &row.name);
            }
            for element in row.alternatives().iter().filter(|row| row.shape == Shape::Element) {
                let inline =
                    element.template.map(|id| &model.types[id]).filter(|own| own.table == declared.table);
                let has_more = !element.rows.is_empty() || !element.rules.is_empty() || inline.is_some();
                if row.shape == Shape::Choice && element.binding.is_some() && self.is_own(&element.place) {
                    let outcome = self.row(&reach, element, Aspect::Binding);
                    self.outcomes.push((
                        format!("the binding of `{}`", element.path),
                        &element.place,
                        outcome,
                    ));
                }
                if let Some(inner) = has_more.then(|| self.step(&reach, element)).flatten() {
                    self.inside(&inner, &element.rows, &element.rules);
                    inline
                        .into_iter()
                        .filter(|own| !own.path.is_empty())
                        .for_each(|own| self.inside(&inner, &own.rows, &own.rules));
                }
            }
        }
    }

    /// A rule that a row's cell stands for has that row's place.
    fn is_own(&self, place: &Place) -> bool {
        let declared = &self.judge.model.types[self.id];
        let is_inherited = |id: TypeId| self.judge.model.types[id].place.file == place.file;
        place.file == declared.place.file || !(0..self.judge.model.types.len()).any(is_inherited)
    }

    /// Goes on to an element of a row, which is added if there is none.
    fn step(&mut self, reach: &Reach<'a>, row: &'a Row) -> Option<Reach<'a>> {
        let mut reach = reach.clone();
        let parts = reach.end().parts();
        let part = parts
            .iter()
            .find(|part| part.name() == row.name && part.slice().map_or("", |own| &own.slice) == row.slice)?;
        // An element that is there may be what puts its parent into a slice.
        let present: Vec<_> = reach
            .end()
            .children
            .iter()
            .enumerate()
            .filter(|own| own.1.name == row.name)
            .map(|own| own.0)
            .collect();
        let is_its = |index: &usize| {
            row.slice.is_empty()
                || self.judge.selects(self.id, &reach.root, &[&reach.at[..], &[*index]].concat(), row)
        };
        let index = present.into_iter().find(is_its).unwrap_or_else(|| reach.end().add(part));
        reach.at.push(index);
        let Some(select) = &row.select else { return Some(reach) };
        reach.slices.push((reach.at.len(), row));
        let (words, mut tried) = (words(&select.text), reach.clone());
        for turn in 1..MOST_TRIES / 10 {
            if self.judge.selects(self.id, &tried.root, &tried.at, row) {
                return Some(tried);
            } else if turn % MOST_EDITS == 0 {
                tried = reach.clone();
            }
            tried.end().edit(&words, &mut self.dice);
        }
        Some(reach)
    }

    fn is_reported(&self, root: &Draft, statement: Statement) -> bool {
        let findings = self.judge.findings(self.id, &root.element());
        findings.iter().filter_map(|own| self.judge.statement(own)).any(|own| own.is(statement))
    }

    fn is_in_slices(&self, reach: &Reach<'a>) -> bool {
        reach
            .slices
            .iter()
            .all(|(depth, slice)| self.judge.selects(self.id, &reach.root, &reach.at[..*depth], slice))
    }

    fn row(&mut self, reach: &Reach<'a>, row: &'a Row, aspect: Aspect) -> Outcome {
        if matches!(aspect, Aspect::Binding) && !self.can_refuse(row) {
            return Outcome::Permits;
        }
        let Some(broken) = self.breach(reach, row, aspect) else { return Outcome::Unbroken };
        if self.is_reported(&broken.root, Statement::Row(row)) {
            return Outcome::Reported;
        } else if !self.is_in_slices(&broken) {
            return if self.is_in_slices(reach) { Outcome::Selects } else { Outcome::Unbroken };
        }
        for _ in 0..if reach.conditions.is_empty() { 0 } else { MOST_TRIES / 10 } {
            let mut tried = reach.clone();
            // Only a condition on the row's own parent can be edited without moving that parent.
            for (_, text) in reach.conditions.iter().filter(|own| own.0 == reach.at.len()) {
                (0..=self.dice.below(3)).for_each(|_| tried.end().edit(&words(text), &mut self.dice));
            }
            if self
                .breach(&tried, row, aspect)
                .is_some_and(|own| self.is_reported(&own.root, Statement::Row(row)))
            {
                return Outcome::Reported;
            }
        }
        let [before, after] = [reach, &broken].map(|own| self.judge.findings(self.id, &own.root.element()));
        match after.iter().any(|own| before.iter().all(|old| (old.rule, &old.path) != (own.rule, &own.path)))
        {
            _ if !reach.conditions.is_empty() => Outcome::Unbroken,
            true => Outcome::Outranked,
            false => Outcome::Silent,
        }
    }

    /// Whether any code gets a finding from a row's binding.
    fn can_refuse(&self, row: &Row) -> bool {
        row.binding.as_ref().is_some_and(|binding| match &binding.codes {
            _ if binding.strength == Strength::Example => false,
            Codes::Listed(_) => true,
            Codes::Set(set) => {
                let set = &self.judge.model.value_sets[*set];
                let is_bare = row.model.is_none_or(|id| self.judge.model.types[id].is_data_type);
                let is_closed = |system: &String| !set.open_systems.contains(system);
                match binding.strength == Strength::Extensible || is_bare {
                    true if is_bare => set.open_systems.is_empty(),
                    true => is_closed(&String::new()) && set.members.iter().any(|own| is_closed(&own.system)),
                    false => is_closed(&String::new()),
                }
            }
        })
    }

    /// The instance with one aspect of a row broken.
    fn breach(&mut self, reach: &Reach<'a>, row: &'a Row, aspect: Aspect) -> Option<Reach<'a>> {
        let mut reach = reach.clone();
        let names = |name: &str| row.alternatives().iter().any(|own| own.name == name);
        match (row.shape, aspect) {
            (Shape::Attribute, Aspect::Least) => reach.end().attributes.retain(|own| own.0 != row.name),
            (Shape::Attribute, _) => {
                let parent = reach.end();
                let old = parent.attributes.iter().find(|own| own.0 == row.name).map_or("", |own| &own.1);
                let value = other_than(old, parent.type_name());
                parent.set(&row.name, value);
            }
            (Shape::Element | Shape::Choice, Aspect::Least) => {
                reach.end().children.retain(|own| !names(own.name))
            }
            (Shape::Choice, _) => {
                let parent = reach.end();
                let is_wanted =
                    |name| names(name) != (matches!(aspect, Aspect::Alternatives) || row.rows.is_empty());
                let part = parent
                    .parts()
                    .into_iter()
                    .find(|part| part.member.name == row.name && is_wanted(part.name()))?;
                let copies =
                    if matches!(aspect, Aspect::Most) { row.checked.max.min(MOST_COPIES) } else { 0 };
                (0..=copies).for_each(|_| _ = parent.add(&part));
            }
            (Shape::Element, Aspect::Most) => {
                reach = self.step(&reach, row)?;
                let (copy, index) = (reach.end().clone(), reach.at.len() - 1);
                (0..row.checked.max.min(MOST_COPIES))
                    .for_each(|_| _ = reach.root.at(&reach.at[..index]).insert(copy.clone()));
            }
            (Shape::Element, _) => {
                reach = self.step(&reach, row)?;
                let (binding, coded) = (row.binding.as_ref()?, reach.end());
                let open = |system: &str| matches!(binding.codes, Codes::Set(set) if coded.model.value_sets[set].open_systems.iter().any(|own| own == system));
                // An extensible binding allows every other system.
                let closed = (0..64)
                    .filter_map(|turn| coded.code_of(binding, turn))
                    .map(|code| code.1)
                    .find(|system| !open(system));
                let system = closed.unwrap_or("https://example.org/other");
                coded.children.retain(|own| own.name != "coding");
                coded.set_code((OTHER, system), true);
            }
            _ => return None,
        }
        Some(reach)
    }

    /// `attribute` is the one that the rules are on, if they are not on the element.
    fn rules(&mut self, reach: &Reach<'a>, rules: &'a [Rule], attribute: &'a str) {
        let table = &self.judge.model.types[self.id].name;
        for rule in rules.iter().filter(|rule| rule.table.rsplit("::").next() == Some(table)) {
            let outcome = self.rule(reach, rule, attribute);
            let at = reach
                .clone()
                .end()
                .part
                .as_ref()
                .and_then(|part| part.rows.last().copied())
                .map_or(String::new(), |row| format!(" on `{}`", row.path));
            self.outcomes.push((format!("{}{at} in `{table}`", rule.id), &rule.place, outcome));
        }
    }

    fn rule(&mut self, reach: &Reach<'a>, rule: &'a Rule, attribute: &'a str) -> Outcome {
        let (words, mut tried, mut outcome) = (words(&rule.test.text), reach.clone(), Outcome::Unbroken);
        for turn in 0..MOST_TRIES {
            for finding in self.judge.findings(self.id, &tried.root.element()) {
                match self.judge.statement(&finding) {
                    Some(own) if own.is(Statement::Rule(rule)) => return Outcome::Reported,
                    // The base may ask the same, and more gravely.
                    Some(Statement::Rule(own))
                        if own.test.text == rule.test.text
                            && own.severity > rule.severity
                            && tried.root.find(&finding.path).starts_with(&reach.at) =>
                    {
                        outcome = Outcome::Outranked
                    }
                    _ => {}
                }
            }
            if turn == 1 || turn % MOST_EDITS == 0 {
                tried = reach.clone();
            }
            // The last edit of a round may be around the element, and move it.
            let up =
                if turn % MOST_EDITS + 1 == MOST_EDITS { self.dice.below(reach.at.len() + 1) } else { 0 };
            let edited = tried.root.at(&reach.at[..reach.at.len() - up]);
            match attribute {
                _ if turn == 0 && edited.name == "extension" => edited.name = "modifierExtension",
                "url" | "id" if up == 0 => edited.set(attribute, OTHER),
                _ => edited.edit(&words, &mut self.dice),
            }
        }
        outcome
    }
}

/// What a row says, each with its name.
fn aspects(row: &Row) -> Vec<(Aspect, &'static str)> {
    let is_counted = matches!(row.shape, Shape::Element | Shape::Choice);
    let all = [
        (row.checked.min > 0, Aspect::Least, "minimum"),
        (row.checked.max == 0 || is_counted && row.checked.max != MANY, Aspect::Most, "maximum"),
        (row.fixed.is_some(), Aspect::Value, "value"),
        (row.binding.is_some(), Aspect::Binding, "binding"),
        (row.is_closed && !row.rows.is_empty(), Aspect::Alternatives, "types"),
    ];
    all.into_iter().filter(|own| own.0).map(|own| (own.1, own.2)).collect()
}

/// Another value of the same type, so that only the row refuses it.
fn other_than(value: &str, type_name: &str) -> &'static str {
    match type_name {
        "boolean" if value == "true" => "false",
        "boolean" => "true",
        "integer" | "integer64" | "positiveInt" | "unsignedInt" | "decimal" => "987654",
        "date" | "dateTime" => "1901",
        _ => OTHER,
    }
}
