//! Turns a template's statements into rows, and accounts for each.

mod rows;
mod slices;
mod values;

use super::base::{self, Child};
use super::guide::{Guide, Item, Template};
use super::statement::{self, Constraint, Meaning, Reference};
use super::value_sets::Systems;
use super::{notes, placing};
use crate::spec::{ModelRow, ModelTable, Pack, RuleRow};
use rows::{card, join};

/// What the coverage table calls a statement that has no CONF number.
pub(super) const UNNUMBERED: &str = "(unnumbered)";

struct Builder<'a> {
    guide: &'a Guide,
    systems: &'a Systems,
    template: &'a Template,
    model: ModelTable,
    pack: &'a mut Pack,
}

pub(super) fn convert(
    guide: &Guide,
    systems: &Systems,
    template: &Template,
    model: ModelTable,
    pack: &mut Pack,
) -> ModelTable {
    let mut builder = Builder { guide, systems, template, model, pack };
    builder.add_all("", placing::class_of(template), &template.items);
    builder.model
}

impl Builder<'_> {
    /// Adds the statements about the element at `path`. Its `class` is empty for a data type.
    fn add_all(&mut self, path: &str, class: &str, items: &[Item]) {
        for item in items {
            match &item.statement.meaning {
                Meaning::Contains(constraint) if path.is_empty() && constraint.name == "templateId" => {
                    self.add_claim(item, constraint);
                }
                Meaning::Contains(constraint) => self.add_constraint(path, class, item, constraint),
                Meaning::ConformsTo(reference) => self.add_conformance(path, class, item, reference),
                Meaning::Prose => self.leave(item, path, "stated in prose"),
            }
            for id in statement::ids(&item.notes) {
                self.account(&[id], path, "not checkable", "stated in prose");
            }
        }
        self.add_usual_values(path, class);
    }

    fn account(&mut self, ids: &[String], row: &str, status: &str, reason: &str) {
        let unnumbered = [UNNUMBERED.to_owned()];
        for id in if ids.is_empty() { &unnumbered } else { ids } {
            let row = self.guide.coverage(id, &self.model.name, row, status, reason);
            if !self.pack.coverage.rows.iter().rev().take(20).any(|other| *other == row) {
                self.pack.coverage.rows.push(row);
            }
        }
    }

    /// Accounts for a statement that gives no row, and for all those under it.
    fn leave(&mut self, item: &Item, path: &str, reason: &str) {
        for item in item.all() {
            self.account(&item.statement.ids, path, "not checkable", reason);
        }
    }

    fn add_rule(&mut self, id: &str, path: &str, severity: &str, test: String, message: String) {
        let [id, model, path, severity] = [id, &self.model.name, path, severity].map(str::to_owned);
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

    /// The id is a property, so that the statement only has to ask for the claim and limit its number.
    fn add_claim(&mut self, item: &Item, constraint: &Constraint) {
        let Template { name, root, extension, .. } = self.template;
        let states_own_root = |part: &Item| {
            part.statement
                .constraint()
                .and_then(|part| part.fixed.as_ref())
                .is_some_and(|fixed| fixed.value == *root)
        };
        if !item.children.iter().any(states_own_root) {
            return self.add_constraint("", placing::class_of(self.template), item, constraint);
        }
        let ids: Vec<_> = item.all().iter().flat_map(|item| item.statement.ids.clone()).collect();
        self.account(&ids, "", "enforced", "");
        let version = if extension.is_empty() {
            "not(@extension)".to_owned()
        } else {
            format!("@extension = '{extension}'")
        };
        if let Some(id) = ids.first() {
            let test = format!("is({name}) and count(templateId[@root = '{root}' and {version}]) <= 1");
            self.add_rule(
                id,
                "",
                "error",
                test,
                format!("expected exactly one templateId {root} {extension}"),
            );
        }
    }

    fn add_conformance(&mut self, path: &str, class: &str, item: &Item, reference: &Reference) {
        let ids = &item.statement.ids;
        let Some(template) = self.guide.template(reference) else {
            return match base::class(reference.title.trim_end_matches(" from CDA")) {
                Some(_) => self.account(ids, path, "enforced", "the base standard says the same"),
                None => self.leave(
                    item,
                    path,
                    format!("names a template outside this guide {}", reference.oid).trim(),
                ),
            };
        };
        if path.is_empty() {
            self.model.set_property("Constrains", &*template.name);
            return self.account(ids, path, "enforced", "");
        }
        let mut row =
            ModelRow { path: path.to_owned(), type_name: template.name.clone(), ..ModelRow::default() };
        if placing::class_of(template) != class {
            let Some(holder) = placing::holder(self.guide, class, reference) else {
                return self.leave(item, path, &format!("CDA has no place for {} here", template.name));
            };
            (row.path, row.card, row.conf) = (join(path, holder.name), card(1, 1), "SHALL".to_owned());
            row.rule = ids.first().cloned().unwrap_or_default();
        }
        self.account(ids, &row.path, "enforced", "");
        self.put(row);
    }

    fn add_constraint(&mut self, parent: &str, class: &str, item: &Item, constraint: &Constraint) {
        let (mut parent, class) = self.subject(parent, class, &constraint.subject);
        let Some(mut steps) = self.steps(class, item) else {
            return self.leave(item, &parent, &format!("CDA has no {} in {class}", constraint.name));
        };
        let Some((name, child)) = steps.pop() else { return };
        for (step, _) in steps {
            parent = join(&parent, &step);
            self.put(ModelRow { path: parent.clone(), card: card(1, 1), ..ModelRow::default() });
        }
        let inner_class = child.map_or("", |child| child.class);
        let slice = child.and_then(|child| self.slice(child, item, constraint));
        let path =
            join(&parent, &slice.as_ref().map_or(name.clone(), |slice| format!("{name}#{}", slice.name)));
        let held = constraint.template.as_ref().and_then(|reference| self.guide.template(reference));

        // A guide counts an omitted SHOULD as a lapse, though its cardinality starts at 0.
        let is_expected = (constraint.verb == "SHOULD" && constraint.max > 0)
            || held.is_some() && constraint.max > 0 && parent.contains('#');
        let is_required = slice.is_none() && child.is_some_and(|child| child.is_required);
        let min = constraint.min.max(u32::from(is_expected || is_required));
        let max =
            if child.is_some_and(|child| !child.repeats) { constraint.max.min(1) } else { constraint.max };
        let own_id = [&constraint.id].into_iter().chain(&item.statement.ids).find(|id| !id.is_empty());
        let row = ModelRow {
            path: path.clone(),
            card: card(min, max),
            conf: if is_required && !constraint.verb.is_empty() { "SHALL" } else { &constraint.verb }
                .to_owned(),
            type_name: held.map_or(&constraint.data_type, |held| &held.name).clone(),
            select: slice.map(|slice| slice.test).unwrap_or_default(),
            when: if constraint.unless.is_empty() {
                String::new()
            } else {
                format!("not({})", constraint.unless)
            },
            rule: own_id.cloned().unwrap_or_default(),
            trace: notes::traces(&item.notes),
            ..ModelRow::default()
        };
        let mut corrections: Vec<_> =
            Some(item.correction.clone()).into_iter().filter(|text| !text.is_empty()).collect();
        if max < constraint.max || (is_required && constraint.min == 0) {
            corrections.push(format!("CDA allows only {}", card(min, max)));
        }
        if !constraint.name.ends_with(&name) {
            corrections.push(format!("{} is read as {name}", constraint.name));
        }
        let lapse = self.put_with_values(row, item, constraint, &mut corrections);
        for id in item
            .statement
            .ids
            .iter()
            .map(std::slice::from_ref)
            .chain(item.statement.ids.is_empty().then_some(&[][..]))
        {
            let is_binding =
                constraint.binding.as_ref().is_some_and(|binding| id.first() == Some(&binding.id));
            match lapse {
                Some(reason) if is_binding => self.account(id, &path, "not checkable", reason),
                _ if corrections.is_empty() => self.account(id, &path, "enforced", ""),
                _ => self.account(id, &path, "corrected", &corrections.join("; ")),
            }
        }
        self.add_all(
            &path,
            if held.is_some() && item.children.is_empty() { "" } else { inner_class },
            &item.children,
        );
    }

    /// The path and class of the element that a statement names as its subject.
    fn subject<'c>(&self, parent: &str, class: &'c str, subject: &str) -> (String, &'c str) {
        let is_subject = |path: &str| {
            path.split('#').next() == Some(subject) || rows::bare(path).ends_with(&format!("/{subject}"))
        };
        let earlier =
            self.model.rows.iter().rev().map(|row| &row.path).filter(|path| path.starts_with(parent));
        match earlier.into_iter().find(|path| is_subject(path)) {
            Some(path) if !subject.is_empty() && !is_subject(parent) => {
                let steps = rows::bare(&path[parent.len()..]);
                let steps = steps.split('/').filter(|step| !step.is_empty());
                (
                    path.clone(),
                    steps.fold(class, |class, step| base::child(class, step).map_or("", |child| child.class)),
                )
            }
            _ => (parent.to_owned(), class),
        }
    }

    /// The steps to what a statement constrains. The outline does not go inside data types.
    fn steps(&self, class: &str, item: &Item) -> Option<Vec<(String, Option<Child>)>> {
        let names = item.statement.name().split('/');
        if class.is_empty() {
            return Some(names.map(|name| (name.to_owned(), None)).collect());
        }
        let mut steps = match placing::place(self.guide, class, item) {
            Some(steps) => steps,
            None => {
                let (first, rest) = item.statement.name().split_once('/')?;
                let first = base::child(class, first).filter(|first| first.class.is_empty())?;
                let rest = rest.split('/').map(|name| (name.to_owned(), None));
                return Some(std::iter::once((first.name.to_owned(), Some(first))).chain(rest).collect());
            }
        };
        let last = steps.last()?.class;
        if item.children.iter().any(|inner| placing::is_in_body(self.guide, last, inner)) {
            let body = base::child(last, "structuredBody")?;
            steps.extend([body, base::child(body.class, "component")?]);
        }
        Some(steps.into_iter().map(|child| (child.name.to_owned(), Some(child))).collect())
    }

    /// Gives the writer what CDA requires and the template leaves open.
    fn add_usual_values(&mut self, path: &str, class: &str) {
        for (part, value) in base::usual_values(class) {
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
