//! Runs drafts on tables in which every row and rule has a number of its own, so that a finding names its statement.

use std::collections::HashMap;

use bluelight_runtime::tables as rt;
use bluelight_runtime::{Detail, Element, Finding, Kind, support};

use super::draft::Draft;
use crate::example::Builder;
use crate::fault::Place;
use crate::lower::Lowered;
use crate::model::{Card, Model, Row, Rule, TypeId};
use crate::prove::kind_of;
use crate::prove::numbering::{Demand, numbered};

#[derive(Clone, Copy)]
pub(super) enum Statement<'a> {
    Row(&'a Row),
    Rule(&'a Rule),
}

impl<'a> Statement<'a> {
    pub fn place(self) -> &'a Place {
        match self {
            Self::Row(row) => &row.place,
            Self::Rule(rule) => &rule.place,
        }
    }

    /// A table has copies of what it inherits, and they are the same statements.
    pub fn is(self, other: Self) -> bool {
        self.place() == other.place()
            && match (self, other) {
                (Self::Row(a), Self::Row(b)) => a.path == b.path,
                (Self::Rule(a), Self::Rule(b)) => a.test.text == b.test.text,
                _ => false,
            }
    }

    /// What an edit that is to meet or break it may go by.
    pub fn text(self) -> String {
        match self {
            Self::Rule(rule) => rule.test.text.clone(),
            Self::Row(row) => {
                let tests = row.select.iter().chain(&row.when).map(|test| &*test.text);
                [&*row.name].into_iter().chain(tests).collect::<Vec<_>>().join(" ")
            }
        }
    }
}

pub(super) struct Judge<'a> {
    pub model: &'a Model,
    lowered: Lowered,
    demands: Vec<Demand>,
    statements: HashMap<&'static str, Statement<'a>>,
    /// The same with no room in any slice, so that each element in one gets a finding that says which.
    without_room: Lowered,
}

impl<'a> Judge<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut demands = Vec::new();
        let mut numbered = numbered(model, &mut demands);
        let lowered = Lowered::of(&numbered);
        numbered.types.iter_mut().for_each(|declared| close_slices(&mut declared.rows));
        let (all, without_room) = (lowered.models.clone(), Lowered::of(&numbered));
        let mut judge = Self { model, lowered, demands, statements: HashMap::new(), without_room };
        for (declared, tables) in model.types.iter().zip(all) {
            judge.add((&declared.rows, tables.rows), (&declared.rules, tables.rules));
        }
        judge
    }

    fn add(&mut self, rows: (&'a [Row], &'static [rt::Row]), rules: (&'a [Rule], &'static [rt::Rule])) {
        self.statements
            .extend(rules.0.iter().zip(rules.1).map(|(rule, tables)| (tables.id, Statement::Rule(rule))));
        for (row, tables) in rows.0.iter().zip(rows.1) {
            self.statements.insert(tables.ids, Statement::Row(row));
            self.add((&row.rows, tables.rows), (&row.rules, tables.rules));
        }
    }

    pub fn subject(&self, id: TypeId) -> (Kind, &'static rt::Model) {
        (kind_of(self.model, &self.lowered, id), self.lowered.models[id])
    }

    /// What the example builder makes of a table.
    pub fn full_instance(&self, id: TypeId) -> Element {
        let (kind, tables) = self.subject(id);
        Builder { kind, values: &self.lowered.example_values }.instance(tables, Detail::Full)
    }

    pub fn findings(&self, id: TypeId, element: &Element) -> Vec<Finding> {
        let (kind, tables) = self.subject(id);
        // A stand-in for a URL keeps a message from being sent, and breaks no table.
        support::check(kind, tables, element)
            .findings()
            .iter()
            .filter(|own| own.rule != "provisional-url")
            .cloned()
            .collect()
    }

    /// There is none for what the runtime itself demands.
    pub fn statement(&self, finding: &Finding) -> Option<Statement<'a>> {
        self.statements.get(finding.rule).copied()
    }

    /// Whether a finding asks for something outside its element.
    pub fn looks_around(&self, finding: &Finding) -> bool {
        finding
            .rule
            .parse()
            .ok()
            .and_then(|index: usize| self.demands.get(index))
            .is_some_and(|own| own.looks_around)
    }

    /// Whether the element at a path is in a slice.
    pub fn selects(&self, id: TypeId, root: &Draft, at: &[usize], slice: &'a Row) -> bool {
        let (kind, tables) = (kind_of(self.model, &self.without_room, id), self.without_room.models[id]);
        support::check(kind, tables, &root.element()).findings().iter().any(|own| {
            self.statement(own).is_some_and(|own| own.is(Statement::Row(slice))) && root.find(&own.path) == at
        })
    }
}

fn close_slices(rows: &mut [Row]) {
    for row in rows {
        if !row.slice.is_empty() {
            (row.checked, row.is_should, row.when) = (Card::default(), false, None);
        }
        close_slices(&mut row.rows);
    }
}
