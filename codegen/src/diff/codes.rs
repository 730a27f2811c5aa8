//! Changes to value sets and their codes.

use super::uses::{Uses, is_borrowed};
use super::{Change, Editions, Effect, paired};
use crate::spec::{CodeRow, ValueSetTable, same_heading};

pub(super) fn changes(editions: Editions) -> Vec<Change> {
    let mut changes = Vec::new();
    for pair in paired(&editions.old.value_sets, &editions.new.value_sets, |set| &set.name) {
        let size = |set: &ValueSetTable| format!("{} codes", set.rows.len());
        let found = match pair {
            (Some(old), Some(new)) => set_changes(old, new, editions.uses),
            (Some(old), None) => {
                let effect = Effect::Shifts.only_if(is_borrowed(editions.new, &old.name));
                vec![Change::new("value set removed", &size(old), "", effect).breaking_api(true)]
            }
            (None, new) => {
                let effect =
                    Effect::Shifts.only_if(new.is_some_and(|new| is_borrowed(editions.old, &new.name)));
                vec![Change::new("value set added", "", &new.map(size).unwrap_or_default(), effect)]
            }
        };
        let name = pair.0.or(pair.1).map_or("", |set| &set.name);
        changes
            .extend(found.into_iter().map(|change| Change { table: format!("value-sets/{name}"), ..change }));
    }
    changes
}

fn is_withdrawn(code: &CodeRow) -> bool {
    code.status.eq_ignore_ascii_case("withdrawn")
}

fn is_alias(code: &CodeRow) -> bool {
    code.status.starts_with("alias")
}

fn accepts(set: &ValueSetTable, code: &CodeRow) -> bool {
    let fits = |row: &CodeRow| {
        (row.code == code.code || row.code == "*") && (row.system == code.system || row.system.is_empty())
    };
    // A code that is listed as withdrawn is a finding, even in a system that is open.
    let is_out = |row: &CodeRow| row.code == code.code && fits(row) && !is_member(row);
    set.rows.iter().any(|row| fits(row) && is_member(row)) && !set.rows.iter().any(is_out)
}

/// Whether a row only lets its code in. Any other may keep one out.
fn is_member(code: &CodeRow) -> bool {
    ["", "active"].contains(&&*code.status.to_lowercase()) || is_alias(code)
}

fn set_changes(old: &ValueSetTable, new: &ValueSetTable, uses: &Uses) -> Vec<Change> {
    let is_enforced = uses.is_enforced(&new.name);
    let effect = |before: Option<&CodeRow>, after: Option<&CodeRow>| {
        let is_lost = |code: &CodeRow, from, to| accepts(from, code) && !accepts(to, code);
        let codes = || [before, after].into_iter().flatten();
        let is_special = uses.is_tested(&new.name)
            || codes().any(|code| !is_member(code) && (code.code == "*" || !is_withdrawn(code)));
        let [narrows, widens] =
            [(old, new), (new, old)].map(|(from, to)| codes().any(|code| is_lost(code, from, to)));
        Effect::of(narrows || is_special, widens || is_special).only_if(is_enforced)
    };
    let mut changes = Vec::new();
    for (before, after) in paired(&old.properties, &new.properties, |own| own.key.to_lowercase()) {
        let key = after.or(before).map_or("", |own| &own.key);
        let (is, before, after) = (|name| same_heading(key, name), old.property(key), new.property(key));
        if before != after && is("Id") {
            changes.push(Change::new("id changed", before, after, Effect::Neutral));
        } else if before != after && !is("Title") && !is("Imported") {
            changes.push(
                Change::new("property changed", before, after, Effect::Shifts.only_if(is_enforced))
                    .at("", key),
            );
        }
    }
    let (mut gone, mut come) = (Vec::new(), Vec::new());
    for pair in paired(&old.rows, &new.rows, |code| (&code.code, &code.system)) {
        match pair {
            (Some(before), Some(after)) if is_alias(before) || !is_alias(after) => {
                let kinds = [
                    (before.display != after.display).then_some((
                        "code renamed",
                        &before.display,
                        &after.display,
                    )),
                    (before.status != after.status).then_some((
                        if is_withdrawn(after) { "code withdrawn" } else { "code status changed" },
                        &before.status,
                        &after.status,
                    )),
                ];
                for (kind, old, new) in kinds.into_iter().flatten() {
                    changes.push(
                        Change::new(kind, old, new, effect(pair.0, pair.1).only_if(kind != "code renamed"))
                            .at("", &after.code),
                    );
                }
            }
            (Some(before), _) => gone.push(before),
            (None, after) => come.extend(after),
        }
    }
    for before in gone {
        let alias = new.row(&before.code).and_then(|code| code.status.strip_prefix("alias "));
        let is_successor = |after: &&CodeRow| {
            after.code == before.code
                || alias == Some(&after.code)
                || (!before.display.is_empty() && after.display.eq_ignore_ascii_case(&before.display))
        };
        let change = match come.iter().position(is_successor).map(|index| come.remove(index)) {
            Some(after) if after.code == before.code => Change::new(
                "code system changed",
                &before.system,
                &after.system,
                effect(Some(before), Some(after)),
            ),
            Some(after) => Change::new(
                "code replaced",
                &described(before),
                &described(after),
                effect(Some(before), Some(after)),
            ),
            None => Change::new("code removed", &described(before), "", effect(Some(before), None))
                .breaking_api(before.code != "*"),
        };
        changes.push(change.at("", &before.code));
    }
    let added = |after: &CodeRow| {
        let kind = if is_alias(after) { "code spelling added" } else { "code added" };
        Change::new(kind, "", &described(after), effect(None, Some(after))).at("", &after.code)
    };
    changes.extend(come.into_iter().map(added));
    changes
}

fn described(code: &CodeRow) -> String {
    match &*code.code {
        "*" => format!("any code of {}", if code.system.is_empty() { "any system" } else { &code.system }),
        _ => crate::text::plain(&format!("{} {} {}", code.code, code.display, code.status)),
    }
}
