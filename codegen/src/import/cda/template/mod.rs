//! Turns a template's statements into rows and rules, and says where each went.

mod claims;
mod marks;
mod rows;
mod rules;
mod slices;
mod subjects;
mod values;

use std::collections::BTreeMap;

use super::base::{self, Child};
use super::guide::{Guide, Item, Template};
use super::statement::{self, Constraint, Meaning};
use super::value_sets::Systems;
use super::{notes, placing};
use crate::spec::coverage::{CORRECTED, NOT_CHECKABLE, PARTLY};
use crate::spec::{ModelRow, ModelTable, Pack};
use marks::Slice;
use rows::{card, join};
use subjects::Search;

/// What the coverage table calls a statement that has no CONF number.
pub(super) const UNNUMBERED: &str = "(unnumbered)";

struct Builder<'a> {
    guide: &'a Guide,
    systems: &'a Systems,
    template: &'a Template,
    model: ModelTable,
    pack: &'a mut Pack,
    /// The class or data type of the element at each path.
    types: BTreeMap<String, &'static str>,
    /// The paths of the rows, with the one last spoken of at the end.
    recent: Vec<String>,
}

/// How a row differs from its statement.
#[derive(Default)]
struct Remarks {
    corrections: Vec<String>,
    /// What the statement asks and the row does not check.
    gaps: Vec<String>,
}

pub(super) fn convert(
    guide: &Guide,
    systems: &Systems,
    template: &Template,
    model: ModelTable,
    pack: &mut Pack,
) -> ModelTable {
    let types = BTreeMap::from([(String::new(), placing::class_of(template))]);
    let mut builder = Builder { guide, systems, template, model, pack, types, recent: Vec::new() };
    builder.add_all("", &template.items);
    builder.model
}

impl Builder<'_> {
    fn type_at(&self, path: &str) -> &'static str {
        self.types.get(path).copied().unwrap_or_default()
    }

    /// Adds the statements about the element at `path`.
    fn add_all(&mut self, path: &str, items: &[Item]) {
        let mut waiting: Vec<_> = items.iter().zip(self.slices(self.type_at(path), items)).collect();
        // A statement may come before the one that brings in its subject.
        let mut search = Search::Named;
        while !waiting.is_empty() {
            let count = waiting.len();
            waiting.retain(|(item, slice)| !self.add(path, item, slice.as_ref(), search));
            if waiting.len() == count && search == Search::Anywhere {
                for (item, _) in std::mem::take(&mut waiting) {
                    self.leave(
                        item,
                        path,
                        &format!("its subject `{}` is not found here", item.statement.subject.path),
                    );
                }
            }
            search = if waiting.len() == count { Search::Anywhere } else { Search::Named };
        }
        self.add_usual_values(path);
    }

    /// Tells whether the statement's subject was found.
    fn add(&mut self, parent: &str, item: &Item, slice: Option<&Slice>, search: Search) -> bool {
        let statement = &item.statement;
        let Some(path) = self.subject(parent, item, search) else { return false };
        match &statement.meaning {
            Meaning::Prose => {
                self.account(&statement.ids, parent, NOT_CHECKABLE, "stated in prose");
                item.children
                    .iter()
                    .for_each(|inner| self.leave(inner, parent, "it stands under a statement in prose"));
            }
            Meaning::Passes(demand) => self.add_demand(parent, &path, item, demand),
            Meaning::ConformsTo(_) if statement.condition.is_some() => {
                self.leave(item, parent, "stated in prose")
            }
            Meaning::ConformsTo(reference) => self.add_conformance(&path, item, reference),
            Meaning::Contains(own) if path.is_empty() && own.name == "templateId" && self.is_claim(item) => {
                self.add_claim(item)
            }
            Meaning::Contains(own) => match self.when(parent, &path, item) {
                Some(when) => self.add_constraint(&path, item, own, slice.filter(|_| path == parent), when),
                None => self.add_conditional(parent, &path, item, own),
            },
        }
        self.account_for_notes(item, parent);
        true
    }

    fn account_for_notes(&mut self, item: &Item, path: &str) {
        for id in statement::ids(&item.notes).into_iter().filter(|id| !item.statement.ids.contains(id)) {
            self.account(&[id], path, NOT_CHECKABLE, "stated in prose");
        }
    }

    /// An empty status leaves it to the tables to show that the statement is enforced.
    fn account(&mut self, ids: &[String], row: &str, status: &str, reason: &str) {
        let unnumbered = [UNNUMBERED.to_owned()];
        for id in if ids.is_empty() { &unnumbered } else { ids } {
            let row = self.guide.coverage(id, &self.model.name, row, status, reason);
            if !self.pack.coverage.rows.iter().rev().take(20).any(|other| *other == row) {
                self.pack.coverage.rows.push(row);
            }
        }
    }

    fn account_with(&mut self, item: &Item, ids: &[String], row: &str, remarks: &Remarks) {
        let more = item.statement.is_partial.then(|| "it goes on in prose".to_owned());
        let gaps: Vec<_> = remarks.gaps.iter().cloned().chain(more).collect();
        match (&gaps[..], &remarks.corrections[..]) {
            ([], []) => self.account(ids, row, "", ""),
            ([], corrections) => self.account(ids, row, CORRECTED, &corrections.join("; ")),
            (gaps, corrections) => self.account(ids, row, PARTLY, &[gaps, corrections].concat().join("; ")),
        }
    }

    /// Accounts for a statement that gives no row, and for all those under it.
    fn leave(&mut self, item: &Item, path: &str, reason: &str) {
        for item in item.all() {
            self.account(&item.statement.ids, path, NOT_CHECKABLE, reason);
            self.account_for_notes(item, path);
        }
    }

    fn add_constraint(
        &mut self,
        parent: &str,
        item: &Item,
        constraint: &Constraint,
        slice: Option<&Slice>,
        when: String,
    ) {
        let Some(mut steps) = self.steps(parent, item) else {
            return self.leave(
                item,
                parent,
                &format!("CDA has no {} in {}", constraint.name, self.type_at(parent)),
            );
        };
        let mut remarks = Remarks::default();
        remarks.corrections.extend(Some(item.correction.clone()).filter(|text| !text.is_empty()));
        let own_ids = [&constraint.id].into_iter().chain(&item.statement.ids).filter(|id| !id.is_empty());
        let mut row = ModelRow {
            path: parent.to_owned(),
            when,
            trace: notes::traces(&item.notes),
            ..ModelRow::default()
        };
        row.rule = rows::rule_cell(own_ids.map(String::as_str));
        if let Some(child) = steps.pop() {
            for step in steps {
                row.path = join(&row.path, step.name);
                self.types.insert(row.path.clone(), step.type_name);
                // What CDA puts between is always there. What the statement names on the way is as likely as its end.
                let is_needed = !constraint.name.contains('/') || constraint.is_required();
                let card = if is_needed {
                    card(1, if step.repeats { statement::MANY } else { 1 })
                } else {
                    String::new()
                };
                self.put(ModelRow { path: row.path.clone(), card, ..ModelRow::default() });
            }
            let is_in_slice = row.path.contains('#');
            row.path = join(
                &row.path,
                &slice.map_or(child.name.to_owned(), |slice| format!("{}#{}", child.name, slice.name)),
            );
            row.select = slice.map(|slice| slice.test.clone()).unwrap_or_default();
            self.types.entry(row.path.clone()).or_insert(child.type_name);
            let holds_template =
                constraint.template.as_ref().is_some_and(|held| self.guide.template(held).is_some());
            bound(&mut row, constraint, child, holds_template && is_in_slice, &mut remarks);
        } else if parent.is_empty() {
            return self.leave(item, parent, "it does not say which element it binds");
        }
        let path = row.path.clone();
        self.set_type(&mut row, constraint, &mut remarks);
        let unchecked = self.put_with_values(row, item, constraint, &mut remarks);
        let (lapsed, ids): (Vec<_>, Vec<_>) = item
            .statement
            .ids
            .iter()
            .cloned()
            .partition(|id| Some(id) == unchecked.as_ref().map(|own| &own.0));
        if let Some((_, reason)) = unchecked.filter(|_| !lapsed.is_empty()) {
            self.account(&lapsed, &path, NOT_CHECKABLE, &reason);
        }
        if !ids.is_empty() || lapsed.is_empty() {
            self.account_with(item, &ids, &path, &remarks);
        }
        if let Some(held) = constraint.template.as_ref().and_then(|held| self.guide.template(held)) {
            self.hold(&path, held, "");
        }
        if constraint.template.is_none() || !item.children.is_empty() {
            self.add_all(&path, &item.children);
        }
    }

    /// The steps to what a statement constrains. Its name may repeat that of the element that it stands under.
    fn steps(&self, parent: &str, item: &Item) -> Option<Vec<Child>> {
        let class = self.type_at(parent);
        let repeated = || {
            base::descend(
                class,
                item.statement.name().strip_prefix(rows::last_name(parent))?.strip_prefix('/')?,
            )
        };
        let mut steps = placing::place(self.guide, class, item).or_else(repeated)?;
        let last = steps.last().map_or("", |last| last.class);
        if placing::leads_into_body(self.guide, last, item) {
            let body = base::child(last, "structuredBody")?;
            steps.extend([body, base::child(body.class, "component")?]);
        }
        Some(steps)
    }

    /// Gives the writer what CDA requires and the template leaves open.
    fn add_usual_values(&mut self, path: &str) {
        // A template's own base has given them.
        if path.is_empty() && !self.model.property("Constrains").starts_with("cda::") {
            return;
        }
        for (part, value) in base::usual_values(self.type_at(path)) {
            let path = join(path, part);
            if let Some((holder, _)) = part.split_once('/') {
                let holder = path.replace(part, holder);
                if self.model.row(&holder).is_some() {
                    continue;
                }
                self.put(ModelRow { path: holder, card: card(1, 1), ..ModelRow::default() });
            }
            let is_given = |row: &ModelRow| {
                crate::spec::is_within(&row.path, &path) && row.fixed.len() + row.binding.len() > 0
            };
            if !self.model.rows.iter().any(is_given) {
                self.put(ModelRow { path, default: (*value).to_owned(), ..ModelRow::default() });
            }
        }
    }
}

/// Gives a row the statement's cardinality and verb, within what CDA allows.
fn bound(
    row: &mut ModelRow,
    constraint: &Constraint,
    child: Child,
    is_all_of_slice: bool,
    remarks: &mut Remarks,
) {
    let (stated_min, stated_max) = constraint.bounds.unwrap_or((0, statement::MANY));
    // A guide counts an omitted SHOULD as a lapse, though its cardinality starts at 0.
    let is_expected = stated_max > 0 && (constraint.verb == "SHOULD" || is_all_of_slice);
    let is_required = row.select.is_empty() && child.is_required && stated_max > 0;
    let min = stated_min.max(u32::from(is_expected || is_required));
    let max = if child.repeats { stated_max } else { stated_max.min(1) };
    row.card = card(min, max);
    row.conf = if is_required && !constraint.verb.is_empty() { "SHALL" } else { &constraint.verb }.to_owned();
    if max < stated_max || (is_required && stated_min == 0) {
        remarks.corrections.push(format!("CDA allows only {}", row.card));
    }
    if !constraint.name.ends_with(child.name) {
        remarks.corrections.push(format!("{} is read as {}", constraint.name, child.name));
    }
}
