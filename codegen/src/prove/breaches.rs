//! Breaks each numbered row and rule of a template, and looks for its number among the findings.

use bluelight_runtime::tables::{self as rt, MANY, Shape, Step, Strength, Test};
use bluelight_runtime::{Element, Report, Severity, support};

use super::Subject;
use super::spoil::{Edit, reached};
use crate::example;
use crate::fault::Place;
use crate::lower::{all, keep};
use crate::model::{Row, Rule};

/// A value that has the form of most simple types, and that no table should list.
const OTHER: &str = "2.999.999";

/// More copies than this are not made to pass a maximum.
const MOST_COPIES: u32 = 100;

/// Of several tries at one statement the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    Permits,
    Unbroken,
    Selects,
    Silent,
    Outranked,
    Reported,
}

type Outcomes<'a> = Vec<(&'static str, &'a Place, Outcome)>;

/// Edits that are made together.
type Breach = Vec<(Vec<Step>, Edit)>;

fn joined(path: &[Step], more: &[Step]) -> Vec<Step> {
    [path, more].concat()
}

fn steps_to(row: &rt::Row) -> Vec<Step> {
    match row.shape {
        Shape::Attribute => vec![Step::Attribute(row.name)],
        Shape::Text => vec![Step::Text],
        Shape::Element => [Step::Child(row.name)].into_iter().chain(row.select.map(Step::Filter)).collect(),
        _ => Vec::new(),
    }
}

fn count(report: &Report, id: &str) -> usize {
    report.findings().iter().filter(|finding| finding.rule == id).count()
}

impl<'a> Subject<'a> {
    pub(super) fn break_each(&self) -> Outcomes<'a> {
        let (declared, mut outcomes) = (&self.model.types[self.id], Vec::new());
        self.break_rules(&[], &declared.rules, self.tables.rules, &mut outcomes);
        self.break_rows(&[], &declared.rows, self.tables.rows, &mut outcomes);
        outcomes
    }

    fn break_rows(
        &self,
        parent: &[Step],
        rows: &'a [Row],
        lowered: &'static [rt::Row],
        outcomes: &mut Outcomes<'a>,
    ) {
        for (row, tables) in rows.iter().zip(lowered) {
            let path = joined(parent, &steps_to(tables));
            // A row that is inherited is broken in its own table.
            if row.place.file == self.model.types[self.id].place.file && !tables.ids.is_empty() {
                let conditions = tables.when.map(|when| joined(parent, &[Step::Filter(when)]));
                let instance = self.instance([path.clone()].into_iter().chain(conditions));
                let before = support::check(self.kind, self.tables, &instance);
                let tries = breaches(&path, tables).into_iter();
                let tried: Vec<_> = tries
                    .map(|(part, breach)| {
                        (tables.id(part), self.judge(&instance, &before, parent, &breach, tables, part))
                    })
                    .collect();
                // A row reports the first of its numbers for each part, and the others stand with that.
                for entry in tables.ids.split(';').map(str::trim) {
                    let (part, id) = entry.rsplit_once(' ').unwrap_or(("", entry));
                    let own = tried.iter().filter(|(reported, _)| *reported == tables.id(part));
                    outcomes.push((id, &row.place, own.map(|own| own.1).max().unwrap_or(Outcome::Permits)));
                }
            }
            self.break_rules(&path, &row.rules, tables.rules, outcomes);
            self.break_rows(&path, &row.rows, tables.rows, outcomes);
            if let Some(inline) = row.template.filter(|id| self.model.types[*id].table != *id) {
                self.break_rows(&path, &self.model.types[inline].rows, tables.inner(), outcomes);
            }
        }
    }

    /// A minimal instance in which some paths find something.
    fn instance(&self, paths: impl Iterator<Item = Vec<Step>>) -> Element {
        example::instance_passing(
            self.kind,
            self.tables,
            keep(Test::All(all(paths.map(|path| Test::Exists(all(path)))))),
        )
    }

    fn broken(&self, instance: &Element, breach: &Breach) -> (Element, Report) {
        let mut broken = instance.clone();
        breach.iter().for_each(|(path, edit)| edit.apply(self.kind, &mut broken, path));
        let report = support::check(self.kind, self.tables, &broken);
        (broken, report)
    }

    fn judge(
        &self,
        instance: &Element,
        before: &Report,
        parent: &[Step],
        breach: &Breach,
        row: &rt::Row,
        part: &str,
    ) -> Outcome {
        let (broken, after) = self.broken(instance, breach);
        let id = row.id(part).unwrap_or_default();
        let own = if part.is_empty() || row.shape != Shape::Element {
            parent.to_vec()
        } else {
            joined(parent, &steps_to(row))
        };
        let holds = |owner: &&Element| row.when.is_none_or(|when| support::passes(self.kind, owner, when));
        let is_new =
            |finding: &bluelight_runtime::Finding| count(&after, finding.rule) > count(before, finding.rule);
        // The base standard's findings give way to a guide's of the same weight, so only a weightier one may stand in.
        let outranks = |finding: &&bluelight_runtime::Finding| {
            is_new(finding)
                && (row.severity < Severity::Error
                    || !part.is_empty()
                    || !support::GENERAL_RULES.iter().any(|rule| rule.0 == finding.rule))
        };
        match () {
            () if count(&after, id) > count(before, id) => Outcome::Reported,
            () if broken == *instance
                || !reached(self.kind, &broken, parent).iter().any(holds)
                    && reached(self.kind, instance, parent).len()
                        == reached(self.kind, &broken, parent).len() =>
            {
                Outcome::Unbroken
            }
            () if reached(self.kind, &broken, &own).len() < reached(self.kind, instance, &own).len() => {
                Outcome::Selects
            }
            () if after.errors().any(|finding| outranks(&finding)) => Outcome::Outranked,
            () => Outcome::Silent,
        }
    }

    fn break_rules(
        &self,
        path: &[Step],
        rules: &'a [Rule],
        lowered: &'static [rt::Rule],
        outcomes: &mut Outcomes<'a>,
    ) {
        let is_own = |rule: &Rule| rule.table == self.model.types[self.id].name;
        for (rule, tables) in rules.iter().zip(lowered).filter(|(rule, _)| is_own(rule)) {
            let (mut premises, mut demands) = (Vec::new(), Vec::new());
            split(tables.test, true, &mut premises, &mut demands);
            let conditions = premises.into_iter().map(|premise| joined(path, &[Step::Filter(premise)]));
            let paths: Vec<_> =
                demands.iter().filter_map(|demand| demand.only_path()).map(|own| joined(path, own)).collect();
            let instance =
                self.instance(conditions.chain([path.to_vec()]).chain(paths.iter().take(1).cloned()));
            let edits = [Edit::Remove, Edit::Set(OTHER), Edit::Repeat(2)];
            let mut tries: Vec<Breach> =
                edits.map(|edit| paths.iter().map(|path| (path.clone(), edit)).collect()).into();
            tries.push(
                paths
                    .iter()
                    .map(|path| (joined(path, &[Step::Attribute("value")]), Edit::Set(OTHER)))
                    .collect(),
            );
            tries.push(Vec::new());
            let judge = |breach| {
                let (broken, report) = self.broken(&instance, breach);
                match reached(self.kind, &broken, path)
                    .iter()
                    .any(|element| !support::passes(self.kind, element, tables.test))
                {
                    _ if count(&report, tables.id) > 0 => Outcome::Reported,
                    true => Outcome::Silent,
                    false => Outcome::Unbroken,
                }
            };
            outcomes.push((
                tables.id,
                &rule.place,
                tries.iter().map(judge).max().unwrap_or(Outcome::Unbroken),
            ));
        }
    }
}

/// Sorts the terms of a test: it fails if the premises hold and the demands do not.
fn split(
    test: &'static Test,
    is_demand: bool,
    premises: &mut Vec<&'static Test>,
    demands: &mut Vec<&'static Test>,
) {
    match test {
        Test::Not(inner) => split(inner, !is_demand, premises, demands),
        Test::All(tests) | Test::Any(tests) => {
            tests.iter().for_each(|test| split(test, is_demand, premises, demands))
        }
        _ if is_demand => demands.push(test),
        _ => premises.push(test),
    }
}

/// Each way to break a row, with the part of it that is broken.
fn breaches(path: &[Step], row: &'static rt::Row) -> Vec<(&'static str, Breach)> {
    let at = |more: &[Step], edit| (joined(path, more), edit);
    let set = |name, value| at(&[Step::Attribute(name)], Edit::Set(value));
    let (is_element, mut all) = (row.shape == Shape::Element, Vec::new());
    if row.min > 0 {
        all.push((
            "",
            row.alternatives()
                .iter()
                .map(|own| {
                    at(&if row.shape == Shape::Choice { steps_to(own) } else { Vec::new() }, Edit::Remove)
                })
                .collect(),
        ));
    }
    if row.max == 0 && !is_element {
        all.push(("", vec![at(&[], Edit::Set(OTHER))]));
    } else if row.max != MANY && is_element {
        all.push(("", vec![at(&[], Edit::Repeat(row.max.min(MOST_COPIES) + 1))]));
    }
    if row.is_mandatory && is_element {
        all.push(("", vec![set("nullFlavor", "NI")]));
    }
    if row.fixed.is_some() {
        all.push(("fixed", vec![at(&[], Edit::Set(OTHER))]));
    }
    if let Some(binding) = row.binding.filter(|binding| binding.strength != Strength::Example) {
        let is_open = binding.list.open.iter().any(|system| system.is_empty() || !is_element);
        // An extensible binding allows every other system.
        let system_matters = binding.strength != Strength::Extensible;
        let other_system = system_matters.then(|| set("codeSystem", OTHER));
        let breach = if is_element {
            [set("code", OTHER)].into_iter().chain(other_system).collect()
        } else {
            vec![at(&[], Edit::Set(OTHER))]
        };
        all.extend(
            (!is_open && (system_matters || !binding.list.members.is_empty())).then_some(("binding", breach)),
        );
    }
    if row.demands_type {
        all.push((
            "type",
            vec![set(
                "xsi:type",
                if row.model().is_some_and(|model| model.name == "BL") { "INT" } else { "BL" },
            )],
        ));
    }
    all
}
