//! The clauses of a statement that fix or bind a value.

use super::Builder;
use super::rows::{card, join};
use crate::import::cda::guide::{Item, table_name};
use crate::import::cda::notes;
use crate::import::cda::statement::{Clause, Constraint, Reference};
use crate::import::cda::value_sets::open_set;
use crate::spec::ModelRow;

impl Builder<'_> {
    /// Adds a statement's row and the rows for its values. Returns why its binding cannot be checked.
    pub(super) fn put_with_values(
        &mut self,
        mut row: ModelRow,
        item: &Item,
        constraint: &Constraint,
        corrections: &mut Vec<String>,
    ) -> Option<&'static str> {
        let (path, id) = (row.path.clone(), row.rule.clone());
        let step = path.rsplit('/').next().unwrap_or_default();
        let part = |step: &str, conf: &str, fixed: &str, id: &str| {
            let [conf, fixed, rule] = [conf, fixed, id].map(str::to_owned);
            ModelRow { path: join(&path, step), card: card(1, 1), conf, fixed, rule, ..ModelRow::default() }
        };
        let mut parts = Vec::new();
        let is_coded = step.ends_with("Code")
            || step == "code"
            || constraint.system.is_some()
            || constraint.binding.is_some();
        let code = constraint
            .code
            .as_ref()
            .or(constraint.fixed.as_ref().filter(|_| is_coded && !step.starts_with('@')));
        if let Some(code) = code {
            let id = if code.id.is_empty() { &id } else { &code.id };
            // The code says what a statement is about, so no null can stand in for it.
            let conf = if step == "code" { "M" } else { "SHALL" };
            parts.push(part("@code", conf, &code.value, id));
            let stated = constraint.system.as_ref().map(|system| &*system.oid);
            let system =
                stated.filter(|oid| !oid.is_empty()).or_else(|| stated.and(self.systems.usual(&code.value)));
            if let Some(system) = system.filter(|_| !step.starts_with('@') && step != "statusCode") {
                parts.push(part("@codeSystem", "SHALL", system, id));
                if stated != Some(system) {
                    corrections.push(
                        "the code system is blank, and is taken from codes of the same shape".to_owned(),
                    );
                }
            }
        } else if step.starts_with('@') {
            row.fixed = constraint.fixed.as_ref().map(|fixed| fixed.value.clone()).unwrap_or_default();
        } else if let Some(text) = constraint.fixed.as_ref().or(constraint.equals.as_ref()) {
            let mut text_row =
                part("text()", if text.verb.is_empty() { "SHALL" } else { &text.verb }, &text.value, &id);
            if let Some(other) = constraint.equals.as_ref().filter(|other| other.value != text.value) {
                text_row.binding = format!("SHALL {{{}, {}}}", text.value, other.value);
                text_row.default = std::mem::take(&mut text_row.fixed);
                corrections.push("it gives two values, so either is accepted".to_owned());
            }
            parts.push(text_row);
        }

        let mut lapse = None;
        if let Some(binding) = &constraint.binding {
            match self.bound_set(binding, constraint.system.as_ref()) {
                Some(set) => {
                    row.binding = format!("{} {set}", binding.verb);
                    if !binding.id.is_empty() && binding.id != id {
                        row.rule += &format!("; binding {}", binding.id);
                    }
                }
                None if code.is_none() && row.fixed.is_empty() => lapse = Some("names no value set"),
                None => {}
            }
        }
        if let Some((verb, units)) = notes::units(&item.notes).filter(|_| constraint.data_type == "PQ") {
            let mut unit = part("@unit", verb, "", &id);
            if verb.is_empty() {
                let quoted: Vec<_> = units.iter().map(|unit| format!("'{unit}'")).collect();
                let test = format!("@nullFlavor or @unit in ({})", quoted.join(", "));
                self.add_rule(
                    "usual-unit",
                    &path,
                    "info",
                    test,
                    format!("the unit is usually {}", units.join(" or ")),
                );
                unit = ModelRow { path: unit.path, default: units[0].clone(), ..ModelRow::default() };
            } else {
                unit.binding = format!("{verb} {{{}}}", units.join(", "));
            }
            parts.push(unit);
        }
        std::iter::once(row).chain(parts).for_each(|row| self.put(row));
        lapse
    }

    /// The table of the value set that a binding names. A set that the guide does not list is open.
    fn bound_set(&mut self, binding: &Clause<Reference>, system: Option<&Reference>) -> Option<String> {
        let listed = self.guide.value_set(&binding.value).map(|set| &set.name);
        let named = Some(&binding.value).filter(|set| !set.title.is_empty());
        let system = system.filter(|system| !system.oid.is_empty());
        let title = &named.or(system)?.title;
        let name = listed.cloned().unwrap_or_else(|| table_name(title));
        if self.pack.value_set(&name).is_none() {
            let mut set = open_set(&name, title, system.map_or("", |system| &system.oid));
            set.set_property("Id", &*binding.value.oid);
            self.pack.value_sets.push(set);
        }
        Some(name)
    }
}
