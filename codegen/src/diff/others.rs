//! Changes to rules, simple types, constructors and look-ups.

use std::collections::BTreeSet;

use super::rows::same_test;
use super::uses::is_borrowed;
use super::{Change, Editions, Effect, paired, summary};
use crate::spec::{self, Pack, Record, RuleRow};

pub(super) fn changes(Editions { old, new, .. }: Editions) -> Vec<Change> {
    let mut changes = rules(old, new);
    let families = [old, new].map(|pack| spec::family_name(pack.family).to_owned());
    for (key, [before, after]) in
        [("Family", families), ("Uses", [old, new].map(|pack| pack.uses.join(", ")))]
    {
        let change = Change::new("property changed", &before, &after, Effect::Shifts).at("pack", key);
        changes.extend((before != after).then_some(change));
    }
    for (before, after) in paired(&old.spellings.rows, &new.spellings.rows, |row| &row.url) {
        let [was, is] = [before, after].map(|row| row.map_or("", |row| &row.current));
        let change =
            Change::new("URL spelling changed", was, is, Effect::of(before.is_some(), after.is_some()));
        changes
            .extend((was != is).then(|| change.at("spellings", before.or(after).map_or("", |row| &row.url))));
    }
    for pair in paired(&old.simple_types.rows, &new.simple_types.rows, |simple| &simple.name) {
        let [before, after] = [pair.0, pair.1].map(|simple| simple.map(summary));
        let name = pair.0.or(pair.1).map_or("", |simple| &simple.name);
        let (kind, effect) = match (&before, &after) {
            _ if pair.0.map(Record::cells) == pair.1.map(Record::cells) => continue,
            (None, _) => ("simple type added", Effect::Shifts.only_if(is_borrowed(old, name))),
            (_, None) => ("simple type removed", Effect::Shifts.only_if(is_borrowed(new, name))),
            _ => ("simple type changed", Effect::Shifts),
        };
        changes.push(
            Change::new(kind, &before.unwrap_or_default(), &after.unwrap_or_default(), effect)
                .at("simple-types", name),
        );
    }
    for pair in paired(&old.constructors.rows, &new.constructors.rows, |constructor| &constructor.name) {
        let [before, after] =
            [pair.0, pair.1].map(|constructor| constructor.map_or("", |constructor| &constructor.sets));
        let kind = match pair {
            _ if same_test(before, after) => continue,
            (None, _) => "constructor added",
            (_, None) => "constructor removed",
            _ => "constructor changed",
        };
        let name = pair.0.or(pair.1).map_or("", |constructor| &constructor.name);
        changes.push(
            Change::new(kind, before, after, Effect::Neutral)
                .at("constructors", name)
                .breaking_api(pair.1.is_none()),
        );
    }
    for name in old.lookups.keys().chain(new.lookups.keys()).collect::<BTreeSet<_>>() {
        changes.extend(
            lookup(old, new, name)
                .into_iter()
                .map(|change| Change { table: format!("lookups/{name}"), ..change }),
        );
    }
    changes
}

fn rules(old: &Pack, new: &Pack) -> Vec<Change> {
    // The rules of a model that came or went are part of that change.
    let is_in_both = |rule: &&RuleRow| old.model(&rule.model).is_some() == new.model(&rule.model).is_some();
    let is_same = |a: &RuleRow, b: &RuleRow| {
        (&a.model, &a.path, &a.id) == (&b.model, &b.path, &b.id)
            && a.severity.eq_ignore_ascii_case(&b.severity)
            && same_test(&a.test, &b.test)
    };
    let all = |pack: &Pack| {
        pack.imported_rules
            .rows
            .iter()
            .chain(&pack.rules.rows)
            .filter(is_in_both)
            .cloned()
            .collect::<Vec<_>>()
    };
    let (before, after) = (all(old), all(new));
    let only_in = |own: &[RuleRow], other: &[RuleRow]| {
        own.iter().filter(|rule| !other.iter().any(|twin| is_same(rule, twin))).cloned().collect::<Vec<_>>()
    };
    let (gone, mut come) = (only_in(&before, &after), only_in(&after, &before));
    let is_error =
        |rule: Option<&RuleRow>| rule.is_some_and(|rule| rule.severity.eq_ignore_ascii_case("error"));
    let change = |kind, before: Option<&RuleRow>, after: Option<&RuleRow>| {
        let is_reworded = before.zip(after).is_some_and(|(before, after)| {
            before.message != after.message || before.severity != after.severity
        });
        let text = |rule: Option<&RuleRow>| {
            let says = |rule: &RuleRow| {
                if is_reworded || before.xor(after).is_some() {
                    rule.message.clone()
                } else {
                    rule.test.clone()
                }
            };
            rule.map_or(String::new(), |rule| format!("{} {}: {}", rule.severity, rule.id, says(rule)))
        };
        let (model, path) = before.or(after).map_or(("", ""), |rule| (&rule.model, &rule.path));
        Change::new(kind, &text(before), &text(after), Effect::of(is_error(after), is_error(before)))
            .at(model, path)
    };
    let mut changes = Vec::new();
    for rule in &gone {
        let is_successor =
            |other: &RuleRow| (&other.model, &other.path, &other.id) == (&rule.model, &rule.path, &rule.id);
        match come.iter().position(is_successor).map(|index| come.remove(index)) {
            // A rule that restates a template's id changes with it, and the id's change is reported.
            Some(successor)
                if successor.test.starts_with(&format!("is({})", rule.model))
                    && ids_differ(old, new, &rule.model) => {}
            Some(successor) => changes.push(change("rule changed", Some(rule), Some(&successor))),
            None => changes.push(change("rule removed", Some(rule), None)),
        }
    }
    changes.extend(come.iter().map(|rule| change("rule added", None, Some(rule))));
    changes
}

fn ids_differ(old: &Pack, new: &Pack, model: &str) -> bool {
    old.model(model).map(|model| model.property("Id")) != new.model(model).map(|model| model.property("Id"))
}

fn lookup(old: &Pack, new: &Pack, name: &str) -> Vec<Change> {
    let rows = |pack: &Pack| {
        let sheet = pack.lookups.get(name)?;
        let mut columns: Vec<_> = (0..sheet.columns.len()).collect();
        columns.sort_by_key(|column| sheet.columns[*column].to_lowercase());
        let text = |cells: &Vec<String>| {
            columns.iter().map(|column| &*cells[*column]).collect::<Vec<_>>().join(", ")
        };
        Some(sheet.rows.iter().map(|(_, cells)| text(cells)).collect::<BTreeSet<_>>())
    };
    match (rows(old), rows(new)) {
        // Row by row, a table that was laid out anew would bury the changes that matter.
        (Some(before), Some(after))
            if before.len() > 10 && before.intersection(&after).count() < before.len() / 2 =>
        {
            let [old, new] = [before, after].map(|rows| format!("{} rows", rows.len()));
            vec![Change::new("look-up rewritten", &old, &new, Effect::Neutral)]
        }
        (Some(before), Some(after)) => {
            let removed =
                before.difference(&after).map(|row| Change::new("mapping removed", row, "", Effect::Neutral));
            removed
                .chain(
                    after
                        .difference(&before)
                        .map(|row| Change::new("mapping added", "", row, Effect::Neutral)),
                )
                .collect()
        }
        (Some(_), None) => vec![Change::new("look-up removed", "", "", Effect::Neutral).breaking_api(true)],
        (None, _) => vec![Change::new("look-up added", "", "", Effect::Neutral)],
    }
}
