//! Changes within one row of a model.

use super::{Change, Effect, Models};
use crate::model::cells::stated_card;
use crate::model::{Card, MANY, Strength, cells};
use crate::spec::{Family, ModelRow, ModelTable, Pack, is_within, omissions};

fn has_word(cell: &str, word: &str) -> bool {
    cell.split([' ', ',']).any(|own| own.eq_ignore_ascii_case(word))
}

/// The bounds whose breach is an error.
pub(super) fn strict_card(row: &ModelRow) -> Card {
    match stated_card(&row.card) {
        _ if has_word(&row.conf, "SHOULD") => Card { min: 0, max: MANY },
        card if has_word(&row.conf, "MAY") => Card { min: 0, ..card },
        card => card,
    }
}

fn binding(row: &ModelRow) -> (Option<Strength>, &str) {
    cells::strength(&row.binding, &row.place).map_or((None, ""), |(strength, codes)| (Some(strength), codes))
}

/// Whether a row narrows a type, where the others declare a member of a closed one.
pub(super) fn is_narrowing(model: &ModelTable, path: &str) -> bool {
    let has_named_type = |row: &ModelRow| !row.type_name.is_empty() && !row.type_name.starts_with("class ");
    let is_ancestor = |row: &&ModelRow| row.path != path && is_within(path, &row.path);
    !model.property("Constrains").is_empty()
        || path.contains('#')
        || model.rows.iter().filter(is_ancestor).any(has_named_type)
}

/// Whether a narrowing row can give an error.
pub(super) fn constrains(row: &ModelRow) -> bool {
    let is_strict = !has_word(&row.conf, "SHOULD");
    strict_card(row) != Card { min: 0, max: MANY }
        || binding(row).0 == Some(Strength::Required)
        || !row.modifier.is_empty()
        || has_word(&row.conf, "closed")
        || (is_strict && (!row.fixed.is_empty() || !row.type_name.is_empty() || has_word(&row.conf, "M")))
}

/// A provisional URL matches by its last segment.
pub(super) fn status_effect(old: &str, new: &str) -> Effect {
    let [was, is] = [old, new].map(|status| status.to_lowercase().contains("provisional"));
    Effect::Shifts.only_if(was != is)
}

/// Equality but for the spaces outside quotes.
pub(super) fn same_test(old: &str, new: &str) -> bool {
    let tight = |test: &str| {
        let pieces = test.replace('"', "'");
        let pieces = pieces
            .split('\'')
            .enumerate()
            .map(|(index, piece)| if index % 2 == 0 { piece.replace(' ', "") } else { piece.to_owned() });
        pieces.collect::<Vec<_>>()
    };
    old == new || tight(old) == tight(new)
}

/// The items of a list, whatever their order.
fn items(cell: &str, separator: char) -> std::collections::BTreeSet<&str> {
    cell.split(separator).map(str::trim).filter(|item| !item.is_empty()).collect()
}

pub(super) fn changes(models: &Models, old: &ModelRow, new: &ModelRow) -> Vec<Change> {
    let is_attribute = new.path.rsplit('/').next().is_some_and(|step| step.starts_with('@'));
    // A view says little of attributes, and nothing of what a schema adds.
    let is_view = models.is_partial;
    let differs = |kind, old: &str, new: &str, effect| {
        (!same_test(old, new)).then(|| Change::new(kind, old, new, effect))
    };
    let listed = |kind, old: &str, new: &str, separator| {
        (items(old, separator) != items(new, separator)).then(|| Change::new(kind, old, new, Effect::Neutral))
    };
    let is_choice = new.path.ends_with(')');
    [
        cardinality(models, old, new),
        nullability(old, new, "M", ["null now forbidden", "null now allowed"], true)
            .filter(|_| !(is_view && (is_attribute || is_choice))),
        nullability(old, new, "nillable", ["nil now allowed", "nil now forbidden"], false)
            .filter(|_| !is_view),
        nullability(old, new, "closed", ["choice closed", "choice opened"], true),
        type_change(models, old, new).filter(|_| !(is_view && is_attribute)),
        binding_change(old, new),
        value_change(old, new),
        differs("selector changed", &old.select, &new.select, Effect::Shifts),
        differs(
            "condition changed",
            &old.when,
            &new.when,
            Effect::of(!old.when.is_empty(), !new.when.is_empty()),
        ),
        differs("modifier changed", &old.modifier, &new.modifier, Effect::Shifts),
        listed("rule id changed", &old.rule, &new.rule, ';'),
        listed("trace changed", &old.trace, &new.trace, ','),
        // What an import left out is no change to the standard.
        differs("status changed", &old.status, &new.status, status_effect(&old.status, &new.status))
            .filter(|_| [old, new].iter().all(|row| omissions::column(row).is_none())),
        differs("name changed", &old.name, &new.name, Effect::Neutral)
            .filter(|_| !is_view)
            .map(|change| change.breaking_api(true)),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn cardinality(models: &Models, old: &ModelRow, new: &ModelRow) -> Option<Change> {
    let verb = |row: &ModelRow| ["SHOULD", "MAY"].into_iter().find(|verb| has_word(&row.conf, verb));
    let [was_advice, is_advice] = [old, new].map(|row| verb(row) == Some("SHOULD"));
    let is_advice_alike = was_advice == is_advice;
    let is_declared = !is_narrowing(models.new, &new.path);
    let (before, after) = (strict_card(old), strict_card(new));
    // FHIR's JSON has a list wherever an element may repeat.
    let repeats = |row: &ModelRow| stated_card(&row.card).max > 1;
    let is_respelled =
        is_declared && models.editions.new.family == Family::Fhir && repeats(old) != repeats(new);
    let effect = Effect::of(
        after.min > before.min
            || after.max < before.max
            || is_respelled
            || was_advice && !is_advice && constrains(new),
        after.min < before.min
            || after.max > before.max
            || is_respelled
            || is_advice && !was_advice && constrains(old),
    );
    let kind = match effect {
        Effect::Neutral
            if is_advice_alike
                && (verb(new) != Some("SHOULD") || stated_card(&old.card) == stated_card(&new.card)) =>
        {
            return None;
        }
        _ if !is_advice_alike => "conformance changed",
        Effect::Narrows => "cardinality narrowed",
        Effect::Widens => "cardinality widened",
        _ => "cardinality changed",
    };
    let text = |row: &ModelRow| format!("{} {}", verb(row).unwrap_or_default(), row.card).trim().to_owned();
    let shape = |row: &ModelRow| (strict_card(row).min > 0, stated_card(&row.card).max.min(2));
    Some(Change::new(kind, &text(old), &text(new), effect).breaking_api(shape(old) != shape(new)))
}

/// A word of `Conf.` that came or went. `kinds` names the two.
fn nullability(
    old: &ModelRow,
    new: &ModelRow,
    word: &str,
    kinds: [&'static str; 2],
    word_narrows: bool,
) -> Option<Change> {
    let has_come = has_word(&new.conf, word);
    let narrows = has_come == word_narrows;
    (has_word(&old.conf, word) != has_come).then(|| {
        Change::new(kinds[usize::from(!has_come)], &old.conf, &new.conf, Effect::of(narrows, !narrows))
    })
}

/// Whether a type restricts or extends another.
fn derives(pack: &Pack, name: &str, ancestor: &str) -> bool {
    let base = |name: &&str| {
        let model = pack.model(name)?;
        ["Restricts", "Extends", "Constrains"]
            .into_iter()
            .map(|key| model.property(key))
            .find(|base| !base.is_empty())
    };
    std::iter::successors(Some(name), base).take(64).any(|name| name == ancestor)
}

fn type_change(models: &Models, old: &ModelRow, new: &ModelRow) -> Option<Change> {
    let (before, after) = (&*old.type_name, &*new.type_name);
    let is_class = |name: &str| name.is_empty() || name.starts_with("class ");
    let [own_before, own_after] = [old, new].map(|row| row.type_names().next().unwrap_or_default());
    let narrows = derives(models.editions.new, own_after, own_before) || before.is_empty();
    let widens = derives(models.editions.old, own_before, own_after) || after.is_empty();
    // In v3, a type also says which parts of a code its binding needs.
    let is_open = is_narrowing(models.new, &new.path) && models.editions.new.family == Family::Fhir;
    let (kind, effect) = match (narrows, widens) {
        _ if before == after => return None,
        _ if models.is_partial && (narrows || widens || before == "SET" || after == "SET") => return None,
        _ if is_class(before) && is_class(after) => ("class renamed", Effect::Neutral),
        _ if own_before == own_after => ("type changed", Effect::Shifts),
        // Even between a type and its base, one may need an `xsi:type` or a part that the other refuses.
        (true, _) => ("type narrowed", Effect::of(true, !is_open || !before.is_empty())),
        (_, true) => ("type widened", Effect::of(!is_open || !after.is_empty(), true)),
        _ => ("type changed", Effect::Shifts),
    };
    Some(Change::new(kind, before, after, effect).breaking_api(true))
}

fn binding_change(old: &ModelRow, new: &ModelRow) -> Option<Change> {
    let ((before, old_codes), (after, new_codes)) = (binding(old), binding(new));
    let (was_strict, is_strict) = (before == Some(Strength::Required), after == Some(Strength::Required));
    let lacks = |own: &str, other: &str| match (cells::listed_codes(own), cells::listed_codes(other)) {
        (Some(own), Some(other)) => other.iter().any(|code| !own.contains(code)),
        _ => own != other,
    };
    let (has_lost, has_gained) = (lacks(new_codes, old_codes), lacks(old_codes, new_codes));
    let effect = Effect::of(is_strict && (!was_strict || has_lost), was_strict && (!is_strict || has_gained));
    let kind = match (before.cmp(&after), has_lost, has_gained) {
        (std::cmp::Ordering::Equal, false, false) => return None,
        _ if before.is_none() => "binding added",
        _ if after.is_none() => "binding removed",
        (_, true, true) => "binding changed",
        (std::cmp::Ordering::Less, ..) | (std::cmp::Ordering::Equal, true, _) => "binding tightened",
        _ => "binding loosened",
    };
    Some(
        Change::new(kind, &old.binding, &new.binding, effect)
            .breaking_api(has_lost && !new_codes.starts_with('{')),
    )
}

fn value_change(old: &ModelRow, new: &ModelRow) -> Option<Change> {
    let text = |row: &ModelRow| match (&*row.fixed, &*row.default) {
        ("", "") => String::new(),
        ("", default) => format!("default {default}"),
        (fixed, _) => format!("fixed {fixed}"),
    };
    let (was_fixed, is_fixed) = (!old.fixed.is_empty(), !new.fixed.is_empty());
    let kind = match (was_fixed, is_fixed) {
        _ if text(old) == text(new) => return None,
        (true, true) => "fixed value changed",
        (true, false) if !new.default.is_empty() => "fixed value became a default",
        (true, false) => "fixed value removed",
        (false, true) if !old.default.is_empty() => "default became a fixed value",
        (false, true) => "fixed value added",
        (false, false) => "default changed",
    };
    let effect =
        Effect::of(is_fixed && !has_word(&new.conf, "SHOULD"), was_fixed && !has_word(&old.conf, "SHOULD"));
    Some(
        Change::new(kind, &text(old), &text(new), effect)
            .breaking_api(text(old).is_empty() || text(new).is_empty()),
    )
}
