//! The clauses of a statement that fix or bind a value.

use super::rows::{card, join, last_name, rule_cell};
use super::{Builder, Remarks};
use crate::import::cda::guide::{Item, table_name};
use crate::import::cda::statement::{Codes, Constraint};
use crate::import::cda::value_sets::open_set;
use crate::import::cda::{base, notes};
use crate::import::taken;
use crate::spec::ModelRow;

impl Builder<'_> {
    /// A value of any type that has a code is at least a `CD`.
    pub(super) fn set_type(&mut self, row: &mut ModelRow, constraint: &Constraint, remarks: &mut Remarks) {
        let is_coded = constraint.binding.is_some() || constraint.code.is_some();
        let implied = if is_coded && self.type_at(&row.path) == "ANY" { "CD" } else { "" };
        let stated = Some(&*constraint.data_type).filter(|stated| !stated.is_empty()).unwrap_or(implied);
        match base::known(&stated.replace(['<', ','], "_").replace('>', "")) {
            // A type that the declared one extends asks for nothing.
            Some(known)
                if crate::spec::built_in::CDA
                    .lineage(self.type_at(&row.path))
                    .skip(1)
                    .any(|base| base.name == known) =>
            {
                known.clone_into(&mut row.type_name)
            }
            Some(known) => {
                known.clone_into(&mut row.type_name);
                self.types.insert(row.path.clone(), known);
            }
            None if stated.is_empty() => {}
            None => remarks.gaps.push(format!("the guide does not define the type {stated}")),
        }
    }

    /// Adds a statement's row and the rows for its values. Returns the number of a binding that cannot be checked, and why.
    pub(super) fn put_with_values(
        &mut self,
        mut row: ModelRow,
        item: &Item,
        constraint: &Constraint,
        remarks: &mut Remarks,
    ) -> Option<(String, String)> {
        let (path, id) = (row.path.clone(), row.rule.split(';').next().unwrap_or_default().to_owned());
        let parts_ids =
            [constraint.code.as_ref().map(|own| &own.id), constraint.binding.as_ref().map(|own| &own.id)];
        row.rule = rule_cell(
            row.rule
                .split("; ")
                .filter(|own| *own == id || !parts_ids.iter().flatten().any(|part| part == own)),
        );
        let has = |name| base::child(self.type_at(&path), name).is_some();
        let step = last_name(&path);
        let part = |step: &str, conf: &str, fixed: &str, id: &str| {
            let [conf, fixed, rule] = [conf, fixed, id].map(str::to_owned);
            ModelRow { path: join(&path, step), card: card(1, 1), conf, fixed, rule, ..ModelRow::default() }
        };
        let mut parts = Vec::new();
        let code = constraint.code.as_ref().or(constraint.fixed.as_ref()).filter(|_| has("@code"));
        if let Some(code) = code {
            let id = if code.id.is_empty() { &id } else { &code.id };
            // The code says what a statement is about, so no null can stand in for it.
            let conf = if step == "code" { "M" } else { "SHALL" };
            parts.push(part("@code", conf, &code.value, id));
            let stated = constraint.system.as_ref().map(|system| &*system.oid);
            let system =
                stated.filter(|oid| !oid.is_empty()).or_else(|| stated.and(self.systems.usual(&code.value)));
            if let Some(system) = system.filter(|_| has("@codeSystem")) {
                parts.push(part("@codeSystem", "SHALL", system, id));
                if stated != Some(system) {
                    remarks.corrections.push(
                        "the code system is blank, and is taken from codes of the same shape".to_owned(),
                    );
                }
            }
        } else if step.starts_with('@') {
            // An attribute's code is its value.
            if let Some(fixed) =
                constraint.fixed.as_ref().or(constraint.code.as_ref()).or(constraint.equals.as_ref())
            {
                let is_flag = step.ends_with("Ind") && fixed.value.chars().any(char::is_uppercase);
                row.fixed = if is_flag { fixed.value.to_lowercase() } else { fixed.value.clone() };
                remarks.corrections.extend(is_flag.then(|| "CDA spells a Boolean in lower case".to_owned()));
                if !fixed.id.is_empty() && fixed.id != id {
                    row.rule += &format!("; fixed {}", fixed.id);
                }
            }
        } else if constraint.code.is_some() {
            remarks.gaps.push(format!("{step} has no code"));
        } else if let Some(value) = constraint.fixed.as_ref().filter(|_| has("@value")) {
            parts.push(part("@value", "SHALL", &value.value, &id));
        } else if let Some(text) = constraint.fixed.as_ref().or(constraint.equals.as_ref()) {
            let mut text_row =
                part("text()", if text.verb.is_empty() { "SHALL" } else { &text.verb }, &text.value, &id);
            if let Some(other) = constraint.equals.as_ref().filter(|other| other.value != text.value) {
                text_row.binding = format!("SHALL {{{}, {}}}", text.value, other.value);
                text_row.default = std::mem::take(&mut text_row.fixed);
                remarks.corrections.push("it gives two values, so either is accepted".to_owned());
            }
            parts.push(text_row);
        }

        let mut lapse = None;
        if let Some(binding) = &constraint.binding {
            let system =
                constraint.system.iter().map(|system| Codes { reference: system.clone(), is_system: true });
            let sources: Vec<_> =
                if binding.value.is_empty() { system.collect() } else { binding.value.clone() };
            let has_own_id = !binding.id.is_empty() && (binding.id != id || constraint.bounds.is_none());
            let is_coded = step.starts_with('@') || base::child(self.type_at(&path), "@code").is_some();
            let set = self.bound_set(if is_coded { &sources } else { &[] }, constraint);
            row.binding = set.as_ref().map(|set| format!("{} {set}", binding.verb)).unwrap_or_default();
            let codes = set.iter().flat_map(|set| self.pack.value_set(set)).flat_map(|set| &set.rows);
            let has_system = base::child(self.type_at(&path), "@codeSystem").is_some();
            let is_open = set.is_none()
                || codes.into_iter().any(|code| code.code == "*" && (code.system.is_empty() || !has_system));
            let reason = match set {
                _ if !is_coded => "what it binds has no code",
                None => "it names no value set",
                Some(_) => "the guide does not list the codes",
            };
            if constraint.bounds.is_none() {
                row.rule = item
                    .statement
                    .ids
                    .iter()
                    .map(|id| format!("binding {id}"))
                    .collect::<Vec<_>>()
                    .join("; ");
            } else if has_own_id {
                row.rule += &format!("; binding {}", binding.id);
            }
            match is_open && code.is_none() && row.fixed.is_empty() && binding.verb != "MAY" {
                true if has_own_id => lapse = Some((binding.id.clone(), reason.to_owned())),
                true => remarks.gaps.push(reason.to_owned()),
                false => {}
            }
        }
        if let Some((verb, units)) = notes::units(&item.notes).filter(|_| constraint.data_type == "PQ") {
            let mut unit = part("@unit", verb, "", &id);
            if verb.is_empty() {
                let quoted: Vec<_> = units.iter().map(|unit| format!("'{unit}'")).collect();
                let test = format!("@nullFlavor or @unit in ({})", quoted.join(", "));
                self.add_rule(
                    &["usual-unit".to_owned()],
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
        let is_whole = self.put(row) && parts.into_iter().filter(|part| !self.put(part.clone())).count() == 0;
        remarks.gaps.extend((!is_whole).then(|| "an earlier statement says otherwise".to_owned()));
        lapse
    }

    /// The table of the value set that a binding names, or of all that it names. A set that the guide does not list is open.
    fn bound_set(&mut self, sources: &[Codes], constraint: &Constraint) -> Option<String> {
        let mut names = Vec::new();
        for Codes { reference, is_system } in sources {
            let listed = self.guide.value_set(reference).filter(|_| !is_system).map(|set| set.name.clone());
            let title = if reference.title.is_empty() { &reference.oid } else { &reference.title };
            let name = listed.unwrap_or_else(|| table_name(title));
            let key = taken::key(&name);
            let same = self.pack.value_sets.iter().find(|set| taken::key(&set.name) == key);
            let name = same.map_or(name, |set| set.name.clone());
            if name.is_empty() || *is_system && reference.oid.is_empty() {
                return None;
            } else if self.pack.value_set(&name).is_none() {
                let system = if *is_system { Some(reference) } else { constraint.system.as_ref() };
                let mut set = open_set(&name, title, system.map_or("", |system| &system.oid));
                set.set_property("Id", if *is_system { "" } else { &reference.oid });
                self.pack.value_sets.push(set);
            }
            names.push(name);
        }
        let name = Some(names.join("Or")).filter(|name| !name.is_empty())?;
        if self.pack.value_set(&name).is_none() {
            let mut union = crate::spec::ValueSetTable::new(&name);
            for code in names.iter().filter_map(|own| self.pack.value_set(own)).flat_map(|set| &set.rows) {
                if union.rows.iter().all(|own| (&own.code, &own.system) != (&code.code, &code.system)) {
                    union.rows.push(code.clone());
                }
            }
            self.pack.value_sets.push(union);
        }
        Some(name)
    }
}
