//! Changes to models: which there are, their properties, and which rows they have.

use std::collections::BTreeSet;

use super::{Change, Editions, Effect, Models, is_partial, paired, rows};
use crate::spec::{ModelRow, ModelTable, is_within, steps};

pub(super) fn changes(editions: Editions, notes: &mut Vec<String>) -> Vec<Change> {
    let mut changes = Vec::new();
    for pair in paired(&editions.old.models, &editions.new.models, |model| &model.name) {
        match pair {
            (Some(old), Some(new)) => {
                let models = Models {
                    editions,
                    old,
                    new,
                    is_partial: is_partial(editions.old) || is_partial(editions.new),
                };
                changes.extend(
                    models
                        .properties()
                        .chain(models.rows())
                        .map(|change| Change { table: new.name.clone(), ..change }),
                );
                if models.is_reordered() {
                    notes.push(format!(
                        "The rows of {} are in another order. In a type, that is the order on the wire.",
                        new.name
                    ));
                }
            }
            (Some(old), None) if !is_partial(editions.new) => {
                let (kind, effect) = match what(old) {
                    "message" => ("message removed", Effect::Narrows),
                    "template" => ("template removed", Effect::Widens),
                    _ => ("type removed", Effect::Narrows),
                };
                changes
                    .push(Change::new(kind, first_id(old), "", effect).at(&old.name, "").breaking_api(true));
            }
            // A new type or template matters to a message only through a row that uses it.
            (None, Some(new)) if !is_partial(editions.old) => {
                let (kind, effect) = match what(new) {
                    "message" => ("message added", Effect::Widens),
                    "template" => ("template added", Effect::Neutral),
                    _ => ("type added", Effect::Neutral),
                };
                changes.push(Change::new(kind, "", first_id(new), effect).at(&new.name, ""));
            }
            _ => {}
        }
    }
    changes
}

pub(super) fn what(model: &ModelTable) -> &'static str {
    match (model.property("Message"), model.property("Constrains")) {
        ("", "") => "type",
        ("", _) => "template",
        _ => "message",
    }
}

/// The cell with the ids by which an instance claims a template or a profile.
fn id_cell(model: &ModelTable) -> &str {
    Some(model.property("Id")).filter(|ids| !ids.is_empty()).unwrap_or(model.property("Profile"))
}

pub(super) fn ids(model: &ModelTable) -> impl Iterator<Item = &str> {
    id_cell(model).split(';').map(str::trim).filter(|id| !id.is_empty())
}

fn first_id(model: &ModelTable) -> &str {
    ids(model).next().unwrap_or_default()
}

fn parent_of(path: &str) -> String {
    steps(path).split_last().map_or(String::new(), |(_, parent)| parent.join("/"))
}

/// Whether a row narrows a type, where the others declare a member of a closed one.
pub(super) fn is_narrowing(model: &ModelTable, path: &str) -> bool {
    let has_named_type = |row: &ModelRow| !row.type_name.is_empty() && !row.type_name.starts_with("class ");
    let is_ancestor = |row: &&ModelRow| row.path != path && is_within(path, &row.path);
    !model.property("Constrains").is_empty()
        || path.contains('#')
        || model.rows.iter().filter(is_ancestor).any(has_named_type)
}

impl Models<'_> {
    fn properties(&self) -> impl Iterator<Item = Change> {
        let shifting =
            ["Extends", "Restricts", "Constrains", "Content", "Where", "Root", "Abstract", "Schema type"];
        let neutral = [
            "Title",
            "Trace",
            "Status",
            "Message",
            "Wrapper",
            "Data type",
            "ITK service",
            "ITK interaction",
            "ITK profile",
            "ITK requires",
        ];
        let keys = shifting
            .map(|key| (key, Effect::Shifts))
            .into_iter()
            .chain(neutral.map(|key| (key, Effect::Neutral)));
        let changed = keys.filter_map(|(key, effect)| {
            let (old, new) = (self.old.property(key), self.new.property(key));
            let is_unsaid = self.is_partial && (old.is_empty() || new.is_empty() || key == "Status");
            (!is_unsaid && !rows::same_test(old, new))
                .then(|| Change::new("property changed", old, new, effect).at("", key))
        });
        changed.chain(self.id_change())
    }

    fn id_change(&self) -> Option<Change> {
        let [old, new] = [self.old, self.new].map(|model| ids(model).collect::<BTreeSet<_>>());
        let reads = |ids: &BTreeSet<&str>, id: &str| {
            id.is_empty() || ids.contains(id) || ids.contains(id.split(' ').next().unwrap_or(id))
        };
        let effect = Effect::of(old.iter().any(|id| !reads(&new, id)), !reads(&old, first_id(self.new)));
        match first_id(self.old) == first_id(self.new) {
            false => Some(Change::new("id changed", first_id(self.old), first_id(self.new), effect)),
            true => (old != new)
                .then(|| Change::new("id spellings changed", id_cell(self.old), id_cell(self.new), effect)),
        }
    }

    fn rows(&self) -> Vec<Change> {
        let mut changes = Vec::new();
        for (old, new) in paired(&self.old.rows, &self.new.rows, |row| &row.path) {
            let found = match (old, new) {
                (Some(old), Some(new)) => rows::changes(self, old, new),
                (Some(old), None) => Vec::from_iter(self.lone_row(old, self.old, self.new, false)),
                (None, new) => {
                    Vec::from_iter(new.and_then(|new| self.lone_row(new, self.new, self.old, true)))
                }
            };
            let path = old.or(new).map_or("", |row| &row.path);
            changes.extend(found.into_iter().map(|change| change.at("", path)));
        }
        changes
    }

    /// A row that only `own` has. The rows under it are part of the same change.
    fn lone_row(
        &self,
        row: &ModelRow,
        own: &ModelTable,
        other: &ModelTable,
        is_added: bool,
    ) -> Option<Change> {
        let parent = parent_of(&row.path);
        if (!parent.is_empty() && other.row(&parent).is_none())
            || (self.is_partial && is_beyond_a_view(row, own, other))
        {
            return None;
        }
        let under = || own.rows.iter().filter(|inner| is_within(&inner.path, &row.path));
        let is_required = rows::strict_card(row).min > 0 && !parent.ends_with(')');
        let (demands, permits) = match is_narrowing(own, &row.path) {
            // A new slice only binds what its test selects, which the old edition did not know.
            true if steps(&row.path).last().is_some_and(|step| step.contains('#')) => (is_required, false),
            true => (under().any(rows::constrains), false),
            false => (is_required, rows::strict_card(row).max > 0),
        };
        let classes: Vec<_> = under().filter_map(|inner| inner.type_name.strip_prefix("class ")).collect();
        let templates = under()
            .skip(1)
            .filter(|inner| !inner.type_name.is_empty() && row.path.contains('#'))
            .map(|inner| &*inner.type_name);
        let inside: Vec<_> = classes
            .into_iter()
            .filter(|class| row.type_name.strip_prefix("class ") != Some(class))
            .chain(templates.take(1))
            .collect();
        let facts =
            [&row.card, &row.conf, &row.type_name, &row.binding, &row.fixed, &row.rule].map(String::as_str);
        let mut text = facts.into_iter().filter(|fact| !fact.is_empty()).collect::<Vec<_>>().join(" ");
        if !inside.is_empty() {
            text += &format!(", with {}", inside.join(", "));
        }
        let kind = match (
            steps(&row.path).last().is_some_and(|step| step.starts_with('@') || *step == "text()"),
            is_added,
        ) {
            (true, true) if is_narrowing(own, &row.path) => "constraint added",
            (true, false) if is_narrowing(own, &row.path) => "constraint removed",
            (true, true) => "attribute added",
            (true, false) => "attribute removed",
            (false, true) => "element added",
            (false, false) => "element removed",
        };
        let is_field = !kind.starts_with("constraint") && row.fixed.is_empty();
        Some(match is_added {
            true => Change::new(kind, "", &text, Effect::of(demands, permits))
                .breaking_api(is_field && is_required),
            false => Change::new(kind, &text, "", Effect::of(permits, demands)).breaking_api(is_field),
        })
    }

    fn is_reordered(&self) -> bool {
        let order = |own: &ModelTable, other: &ModelTable| {
            let is_declared =
                |row: &&ModelRow| !row.path.contains(['@', '(']) && !is_narrowing(own, &row.path);
            own.rows
                .iter()
                .filter(is_declared)
                .filter(|row| other.row(&row.path).is_some())
                .map(|row| row.path.clone())
                .collect::<Vec<_>>()
        };
        let is_same_order =
            self.old.rows.iter().map(|row| &row.path).eq(self.new.rows.iter().map(|row| &row.path));
        !is_same_order && !self.is_partial && order(self.old, self.new) != order(self.new, self.old)
    }
}

/// Whether a row is of a sort that only a schema gives, so that a partial model's silence says nothing.
fn is_beyond_a_view(row: &ModelRow, own: &ModelTable, other: &ModelTable) -> bool {
    let parent = parent_of(&row.path);
    let is_open_choice = |row: &ModelRow| row.path.ends_with(")/*");
    let is_left_open = |model: &ModelTable| {
        model
            .rows
            .iter()
            .filter(|row| is_open_choice(row))
            .map(|open| parent_of(&open.path))
            .any(|choice| choice == parent || parent_of(&choice) == parent)
    };
    let names_a_template =
        !row.name.is_empty() || row.path.ends_with([')', '*']) || row.type_name.contains("_MT");
    is_narrowing(own, &row.path)
        || row.path.ends_with("@nullFlavor")
        || row.path.ends_with("@updateMode")
        || (names_a_template && (is_left_open(own) || is_left_open(other)))
}
