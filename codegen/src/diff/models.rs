//! Changes to models: which there are, their properties, and which rows they have.

use std::collections::{BTreeMap, BTreeSet};

use super::rows::is_narrowing;
use super::uses::{holds_id, is_borrowed};
use super::{Change, Editions, Effect, Models, is_partial, paired, rows};
use crate::spec::{Family, ModelRow, ModelTable, Pack, is_within, same_heading, steps};

/// The properties that no check of a message reads.
const NEUTRAL: [&str; 6] = ["Title", "Trace", "Wrapper", "Struct", "x-accessors", "x-stamped"];

pub(super) fn changes(editions: Editions) -> Vec<Change> {
    let mut changes = Vec::new();
    for pair in paired(&editions.old.models, &editions.new.models, |model| &model.name) {
        match pair {
            (Some(old), Some(new)) => {
                let is_partial = is_partial(editions.old) || is_partial(editions.new);
                let models = Models { editions, old, new, is_partial };
                let all = models.properties().chain(models.rows()).chain(models.orders());
                changes.extend(all.map(|change| Change { table: new.name.clone(), ..change }));
            }
            (Some(old), None) if !is_partial(editions.new) => {
                let kind = match what(old) {
                    "message" => "message removed",
                    "template" => "template removed",
                    _ => "type removed",
                };
                let effect = arrival(old, editions.old, editions.new).reversed();
                changes
                    .push(Change::new(kind, first_id(old), "", effect).at(&old.name, "").breaking_api(true));
            }
            (None, Some(new)) if !is_partial(editions.old) => {
                let kind = match what(new) {
                    "message" => "message added",
                    "template" => "template added",
                    _ => "type added",
                };
                changes.push(
                    Change::new(kind, "", first_id(new), arrival(new, editions.new, editions.old))
                        .at(&new.name, ""),
                );
            }
            _ => {}
        }
    }
    changes
}

/// What a model of `own` does to the messages of the edition without it, beside what the rows that use it do.
fn arrival(model: &ModelTable, own: &Pack, without: &Pack) -> Effect {
    let takes_its_messages = |other: &ModelTable| what(other) == "message" && root(other) == root(model);
    let is_modifier = || {
        own.imported_rules
            .rows
            .iter()
            .any(|rule| rule.model == model.name && rule.test.contains("modifierExtension"))
    };
    match what(model) {
        _ if is_borrowed(without, &model.name) => Effect::Shifts,
        "message" => {
            Effect::of(without.models.iter().any(takes_its_messages) || is_claimed_in(without, model), true)
        }
        "template" => Effect::of(is_claimed_in(without, model), is_modifier()),
        // An `xsi:type` can name it.
        _ => Effect::Widens.only_if(has_base(model)),
    }
}

fn root(model: &ModelTable) -> &str {
    Some(model.property("Root")).filter(|root| !root.is_empty()).unwrap_or(&model.name)
}

fn has_base(model: &ModelTable) -> bool {
    ["Extends", "Restricts"].iter().any(|key| !model.property(key).is_empty())
}

/// No message is taken to claim an id that its own edition never mentions.
fn is_claimed_in(pack: &Pack, model: &ModelTable) -> bool {
    ids(model).any(|id| holds_id(pack, id))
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

impl Models<'_> {
    fn properties(&self) -> impl Iterator<Item = Change> {
        let keys =
            paired(&self.old.properties, &self.new.properties, |own| own.key.to_lowercase().replace(' ', ""));
        let changed = keys.into_iter().filter_map(|(before, after)| {
            let key = &after.or(before)?.key;
            let is = |name: &str| same_heading(key, name);
            let (old, new) = (self.old.property(key), self.new.property(key));
            let effect = match () {
                () if is("Id") || is("Profile") || is("Imported") => return None,
                () if is("Message") => Effect::Shifts.only_if(old.is_empty() || new.is_empty()),
                () if is("Status") => rows::status_effect(old, new),
                () => Effect::Shifts.only_if(!NEUTRAL.into_iter().any(is)),
            };
            let is_unsaid = self.is_partial && (old.is_empty() || new.is_empty() || is("Status"));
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
        // A row may demand the claim, and the template is checked wherever it is claimed.
        let costs = |[from, to]: [&BTreeSet<&str>; 2], pack: &Pack| {
            from.iter().any(|id| !reads(to, id))
                || to.iter().any(|id| from.is_empty() || !reads(from, id) && holds_id(pack, id))
        };
        let effect =
            Effect::of(costs([&old, &new], self.editions.old), costs([&new, &old], self.editions.new));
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
        let effect = self.row_arrival(row, own, is_added);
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
            true => Change::new(kind, "", &text, effect).breaking_api(is_field && is_required),
            false => Change::new(kind, &text, "", effect.reversed()).breaking_api(is_field),
        })
    }

    /// What a row of `own` does to the messages of the edition without it.
    fn row_arrival(&self, row: &ModelRow, own: &ModelTable, is_added: bool) -> Effect {
        let [pack, without] = if is_added {
            [self.editions.new, self.editions.old]
        } else {
            [self.editions.old, self.editions.new]
        };
        let (parent, step) = (parent_of(&row.path), steps(&row.path).pop().unwrap_or_default());
        let siblings =
            || own.rows.iter().filter(|other| other.path != row.path && parent_of(&other.path) == parent);
        let (card, is_alternative) = (rows::strict_card(row), parent.ends_with(')'));
        let constrains =
            own.rows.iter().filter(|inner| is_within(&inner.path, &row.path)).any(rows::constrains);
        if let Some((element, _)) = row.path.rsplit_once('#').filter(|_| step.contains('#')) {
            let template = row.select.strip_prefix("is(").and_then(|own| pack.model(own.strip_suffix(')')?));
            let selects_only_new = template
                .is_some_and(|own| without.model(&own.name).is_none() && !is_claimed_in(without, own));
            // In a type a slice may declare its element. In FHIR it may take an element from another slice.
            let declares = !is_narrowing(own, element) && own.row(element).is_none();
            let has_rivals = pack.family == Family::Fhir
                && siblings().any(|other| other.path.starts_with(&format!("{element}#")));
            let shifts = has_rivals && !selects_only_new;
            Effect::of(card.min > 0 || shifts || constrains && !selects_only_new, declares || shifts)
        } else if is_narrowing(own, &row.path) {
            // The rows under a choice are what it counts, and all that a closed one allows.
            Effect::of(constrains || is_alternative, is_alternative)
        } else {
            let wildcard =
                |other: &ModelRow| other.path.rsplit('/').next().is_some_and(|step| step.starts_with('*'));
            let is_inherited = pack.lineage(&own.name).any(|base| {
                base.name != own.name
                    && base.rows.iter().any(|other| other.path == row.path || wildcard(other))
            });
            let is_unknown = pack.lineage(&own.name).last().is_some_and(has_base);
            // It may take the place of a base's row or of a wildcard, with another type or count.
            let replaces = parent.is_empty() && (is_inherited || is_unknown && step.starts_with('@'))
                || !step.starts_with('@')
                    && own.rows.iter().any(|other| wildcard(other) && other.path != row.path);
            Effect::of(card.min > 0 && !is_alternative || replaces, card.max > 0 || replaces)
        }
    }

    /// The children of a closed type are sent in the order of their rows.
    fn orders(&self) -> Vec<Change> {
        let order = |own: &ModelTable, other: &ModelTable| {
            let mut children: BTreeMap<_, Vec<_>> = BTreeMap::new();
            for row in own.rows.iter().filter(|row| other.row(&row.path).is_some()) {
                let (parent, step) = (parent_of(&row.path), steps(&row.path).pop().unwrap_or_default());
                let name = step.split('#').next().unwrap_or(step);
                let path = if parent.is_empty() { name.to_owned() } else { format!("{parent}/{name}") };
                let is_declared = !is_narrowing(own, &path) && (name == step || own.row(&path).is_none());
                if is_declared && !parent.ends_with(')') && !step.starts_with('@') && step != "text()" {
                    children.entry(parent).or_default().push(name.to_owned());
                }
            }
            children.values_mut().for_each(Vec::dedup);
            children
        };
        if self.is_partial
            || self.old.rows.iter().map(|row| &row.path).eq(self.new.rows.iter().map(|row| &row.path))
        {
            return Vec::new();
        }
        let after = order(self.new, self.old);
        let change = |(parent, old): (String, Vec<String>)| {
            let new = after.get(&parent).filter(|new| **new != old)?;
            Some(
                Change::new("order changed", &old.join(", "), &new.join(", "), Effect::Shifts)
                    .at("", &parent),
            )
        };
        order(self.old, self.new).into_iter().filter_map(change).collect()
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
