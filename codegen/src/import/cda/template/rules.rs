//! The statements that become rules, since no row can say them.

use super::rows::{bare, last_name, rule_cell};
use super::{Builder, Remarks};
use crate::import::cda::base::descend;
use crate::import::cda::guide::{Item, letters};
use crate::import::cda::statement::{Condition, Constraint, Demand, Sort};
use crate::spec::{RuleRow, is_within};

/// The id of a rule whose statement has no number.
const UNNUMBERED_RULE: &str = "guide-statement";

impl Builder<'_> {
    pub(super) fn add_rule(
        &mut self,
        ids: &[String],
        path: &str,
        severity: &str,
        test: String,
        message: String,
    ) {
        let [model, path, severity] = [&self.model.name, path, severity].map(str::to_owned);
        let id = Some(rule_cell(ids.iter().map(String::as_str)))
            .filter(|id| !id.is_empty())
            .unwrap_or_else(|| UNNUMBERED_RULE.to_owned());
        self.pack.imported_rules.rows.push(RuleRow {
            id,
            model,
            path,
            severity,
            test,
            message,
            ..RuleRow::default()
        });
    }

    /// A path from an element as CDA spells it. A guide may start it with the element's own name.
    fn spelled(&self, from: &str, path: &str) -> Option<String> {
        let type_name = self.type_at(from);
        let is_own =
            |first: &str| [last_name(from), type_name].iter().any(|own| letters(own) == letters(first));
        let inner = || descend(type_name, path.split_once('/').filter(|(first, _)| is_own(first))?.1);
        let steps = descend(type_name, path).or_else(inner)?;
        Some(steps.iter().map(|step| step.name).collect::<Vec<_>>().join("/"))
    }

    /// A condition as a test, and in words.
    fn condition(&self, from: &str, condition: &Condition) -> Option<(String, String)> {
        let Condition { path, is_absent, value } = condition;
        let path = self.spelled(from, path)?;
        let is_coded = descend(self.type_at(from), &format!("{path}/@code")).is_some();
        Some(match (is_absent, &**value) {
            (true, _) => (format!("not({path})"), format!("without {path}")),
            (_, "") => (path.clone(), format!("with {path}")),
            _ => (
                format!("{path}{} = '{value}'", if is_coded { "/@code" } else { "" }),
                format!("where {path} is {value}"),
            ),
        })
    }

    /// The `When` of a statement's row, if a row can carry its condition.
    pub(super) fn when(&self, parent: &str, subject: &str, item: &Item) -> Option<String> {
        let Some(condition) = &item.statement.condition else { return Some(String::new()) };
        let is_null_test = condition.is_absent
            && condition.path.to_lowercase().ends_with("@nullflavor")
            && parent == subject;
        is_null_test.then(|| "not(@nullFlavor)".to_owned())
    }

    /// Adds a statement's one rule, and accounts for it.
    fn demand(
        &mut self,
        item: &Item,
        path: &str,
        verb: &str,
        rule: Option<(String, String)>,
        remarks: &Remarks,
    ) {
        let severity = if verb == "SHOULD" { "warning" } else { "error" };
        match rule {
            _ if verb == "MAY" => self.leave(item, path, "it only permits"),
            Some((test, message)) => {
                self.add_rule(&item.statement.ids, path, severity, test, message);
                self.account_with(item, &item.statement.ids, path, remarks);
                item.children
                    .iter()
                    .for_each(|inner| self.leave(inner, path, "it stands under a statement that is a rule"));
            }
            None => self.leave(item, path, "stated in prose"),
        }
    }

    pub(super) fn add_conditional(
        &mut self,
        parent: &str,
        subject: &str,
        item: &Item,
        constraint: &Constraint,
    ) {
        let rule = || {
            let (condition, words) = self.condition(parent, item.statement.condition.as_ref()?)?;
            let is_plain =
                constraint.binding.is_none() && constraint.template.is_none() && constraint.code.is_none();
            let way = subject.strip_prefix(parent).filter(|way| {
                is_plain && !way.contains('#') && (parent.is_empty() || is_within(subject, parent))
            })?;
            let path = format!("{}/{}", bare(way), self.spelled(subject, &constraint.name)?);
            let path = path.trim_start_matches('/');
            let (test, what) = match (constraint.bounds?, &constraint.fixed) {
                ((_, 0), _) => (format!("not({path})"), format!("no {path}")),
                (_, Some(fixed)) => {
                    (format!("{path} = '{}'", fixed.value), format!("{path} to be {}", fixed.value))
                }
                _ => (path.to_owned(), path.to_owned()),
            };
            Some((format!("if {condition} then {test}"), format!("expected {what} {words}")))
        };
        self.demand(item, parent, &constraint.verb, rule(), &Remarks::default());
    }

    pub(super) fn add_demand(&mut self, parent: &str, path: &str, item: &Item, demand: &Demand) {
        let mut remarks = Remarks::default();
        let times = |test: &dyn Fn(&str) -> String| {
            let values = ["@value", "low/@value", "high/@value"]
                .into_iter()
                .filter(|value| self.spelled(path, value).is_some());
            values.map(test).collect::<Vec<_>>().join(" and ")
        };
        let rule = match &demand.sort {
            Sort::AnyOf(paths) => {
                let paths: Option<Vec<_>> = paths.iter().map(|own| self.spelled(path, own)).collect();
                paths.map(|paths| (paths.join(" or "), format!("expected {}", paths.join(" or "))))
            }
            Sort::Identifier(root) => {
                Some((format!("id[@root = '{root}']"), format!("expected an id with the root {root}")))
            }
            Sort::LocalReference => {
                remarks
                    .corrections
                    .push("that it names no ID is a warning, as in any CDA document".to_owned());
                Some((
                    "matches(@value, '#.+')".to_owned(),
                    "expected a reference into the narrative, which starts with #".to_owned(),
                ))
            }
            Sort::Precision(digits) => Some((
                times(&|value| format!("matches({value}, '[0-9]{{{digits}}}.*')")),
                format!("expected a time with at least {digits} digits"),
            )),
            Sort::Offset => Some((
                times(&|value| format!("check({value}, time-offset)")),
                "a time with hours needs an offset".to_owned(),
            )),
        };
        let rule = match &item.statement.condition {
            None => rule,
            Some(condition) => self.condition(parent, condition).filter(|_| parent == path).zip(rule).map(
                |((condition, words), (test, message))| {
                    (format!("if {condition} then ({test})"), format!("{message} {words}"))
                },
            ),
        };
        self.demand(item, path, &demand.verb, rule, &remarks);
    }
}
