//! Changes to value sets and their codes.

use super::{Change, Editions, Effect, paired};
use crate::model::{Strength, cells};
use crate::spec::{CodeRow, Pack, ValueSetTable};

pub(super) fn changes(editions: Editions) -> Vec<Change> {
    let mut changes = Vec::new();
    for pair in paired(&editions.old.value_sets, &editions.new.value_sets, |set| &set.name) {
        let size = |set: &ValueSetTable| format!("{} codes", set.rows.len());
        let found = match pair {
            (Some(old), Some(new)) => {
                set_changes(old, new, is_enforced(editions.old, old), is_enforced(editions.new, new))
            }
            (Some(old), None) => {
                vec![Change::new("value set removed", &size(old), "", Effect::Neutral).breaking_api(true)]
            }
            (None, new) => {
                vec![Change::new("value set added", "", &new.map(size).unwrap_or_default(), Effect::Neutral)]
            }
        };
        let name = pair.0.or(pair.1).map_or("", |set| &set.name);
        changes
            .extend(found.into_iter().map(|change| Change { table: format!("value-sets/{name}"), ..change }));
    }
    changes
}

/// Whether a code outside the set can be an error. One that this pack does not bind may be bound in another.
fn is_enforced(pack: &Pack, set: &ValueSetTable) -> bool {
    let rows = pack.models.iter().flat_map(|model| &model.rows).map(|row| &row.binding);
    let cells = rows
        .chain(pack.simple_types.rows.iter().map(|simple| &simple.binding))
        .filter(|cell| cell.ends_with(&set.name));
    let bindings = cells.filter_map(|cell| cells::strength(cell, &set.place).ok());
    bindings
        .filter(|(_, name)| *name == set.name)
        .map(|(strength, _)| strength)
        .max()
        .is_none_or(|strength| strength == Strength::Required)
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
    set.rows.iter().any(|row| fits(row) && !is_withdrawn(row))
}

fn set_changes(
    old: &ValueSetTable,
    new: &ValueSetTable,
    was_enforced: bool,
    is_enforced: bool,
) -> Vec<Change> {
    let effect = |before: Option<&CodeRow>, after: Option<&CodeRow>| {
        let is_lost = |code: &CodeRow, from, to| accepts(from, code) && !accepts(to, code);
        Effect::of(
            is_enforced && before.is_some_and(|code| is_lost(code, old, new)),
            was_enforced && after.is_some_and(|code| is_lost(code, new, old)),
        )
    };
    let mut changes = Vec::new();
    if old.property("Id") != new.property("Id") {
        changes.push(Change::new("id changed", old.property("Id"), new.property("Id"), Effect::Neutral));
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
