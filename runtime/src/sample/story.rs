//! Gives a built instance the values that its tables have for examples.

use super::outlook::Outlook;
use super::setting::{Respell, Setting};
use super::values::TEXT;
use crate::tables::{ExampleValue, Model};
use crate::{Element, Kind};

/// One walk over an instance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    /// The rows for every example, which may add elements.
    Adding,
    /// The same rows, for the elements that are there.
    Filling,
    /// The rows that are only for a minimal example.
    Minimal,
}

pub(crate) struct Story<'a> {
    kind: Kind,
    respell: Respell<'a>,
    /// The key of a table for each of its instances so far.
    seen: Vec<(usize, Pass)>,
    /// Each row that took effect, with the names of elements and the values that it gave them.
    told: Vec<(&'static str, Vec<(String, String)>)>,
}

/// A table's rows for a kind and a pass.
#[inline]
pub(crate) fn rows(kind: Kind, table: &'static Model, pass: Pass) -> Vec<ExampleValue> {
    let is_due = |row: &ExampleValue| row.is_for(kind.name()) && row.is_minimal == (pass == Pass::Minimal);
    let all: Vec<_> = table.examples.iter().map(|line| ExampleValue::parse(line)).filter(is_due).collect();
    // A row for this kind takes the place of those for every kind, and an empty path stands for all paths.
    let is_outranked = |row: &ExampleValue| {
        row.kinds.is_empty()
            && all.iter().any(|own| !own.kinds.is_empty() && ["", row.path].contains(&own.path))
    };
    all.iter().filter(|row| !is_outranked(row)).copied().collect()
}

/// One row for each path. `turn` counts the table's instances before this one.
#[inline]
fn in_turn(rows: &[ExampleValue], turn: usize) -> Vec<ExampleValue> {
    let mut chosen: Vec<ExampleValue> = Vec::new();
    for row in rows {
        if chosen.iter().all(|earlier| earlier.path != row.path) {
            chosen.extend(rows.iter().filter(|own| own.path == row.path).cycle().nth(turn));
        }
    }
    chosen
}

impl<'a> Story<'a> {
    #[inline]
    pub fn new(kind: Kind, respell: Respell<'a>) -> Self {
        Self { kind, respell, seen: Vec::new(), told: Vec::new() }
    }

    #[inline]
    pub fn tell(&mut self, element: &mut Element, table: &'static Model, pass: Pass) {
        self.walk(element, &Outlook::of(table), pass);
    }

    /// Inner tables come first, so that the table around them has the last word.
    #[inline]
    fn walk(&mut self, element: &mut Element, outlook: &Outlook, pass: Pass) {
        for child in element.children_mut() {
            outlook.child(child, self.kind).into_iter().for_each(|inner| self.walk(child, &inner, pass));
        }
        for table in outlook.tables().into_iter().filter(|table| !table.examples.is_empty()) {
            let turn = self.seen.iter().filter(|seen| **seen == (table.key(), pass)).count();
            self.seen.push((table.key(), pass));
            for row in in_turn(&rows(self.kind, table, pass), turn) {
                let mut setting = Setting {
                    kind: self.kind,
                    respell: self.respell,
                    adds: pass != Pass::Filling,
                    written: Vec::new(),
                    has_removed: false,
                    has_failed: false,
                };
                setting.apply(element, outlook, row.path, row.sets, row.value);
                if !setting.has_failed && (setting.has_removed || !setting.written.is_empty()) {
                    self.told.push((row.line, setting.written));
                }
            }
        }
    }

    /// The rows whose values are all still in a finished example.
    #[inline]
    pub fn shown_in(&self, example: &Element) -> Vec<&'static str> {
        #[inline]
        fn holds(element: &Element, name: &str, value: &str) -> bool {
            element.name() == name
                && (element.attributes().any(|own| own.1 == value) || element.text() == value)
                || element.children().any(|child| holds(child, name, value))
        }
        let is_shown =
            |written: &[(String, String)]| written.iter().all(|own| holds(example, &own.0, &own.1));
        self.told.iter().filter(|told| is_shown(&told.1)).map(|told| told.0).collect()
    }
}

/// Lets the family put into words each element whose `text` no row has given.
#[inline]
pub(super) fn narrate(kind: Kind, element: &mut Element, table: &'static Model) {
    #[inline]
    fn walk(kind: Kind, element: &mut Element, outlook: &Outlook) {
        for child in element.children_mut() {
            outlook.child(child, kind).into_iter().for_each(|inner| walk(kind, child, &inner));
        }
        if element.child("text").is_some_and(|text| text.text() == TEXT) {
            (kind.conventions.narrate)(element, outlook.tables().pop().unwrap_or(outlook.model));
        }
    }
    walk(kind, element, &Outlook::of(table));
}
