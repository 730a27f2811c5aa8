//! How the tables of both editions use a name. That decides what a change to it can do.

use std::collections::BTreeSet;

use crate::model::{Strength, cells};
use crate::spec::{ModelTable, Pack};

/// The names in a cell, without their packs.
fn names(cell: &str) -> impl Iterator<Item = &str> {
    cell.split([' ', ',', '(', ')', '[', ']', ':', ';']).filter(|name| !name.is_empty())
}

fn tests(pack: &Pack) -> impl Iterator<Item = &str> {
    let rules = pack.imported_rules.rows.iter().chain(&pack.rules.rows).map(|rule| &*rule.test);
    let rows = pack.models.iter().flat_map(|model| &model.rows).flat_map(|row| [&*row.select, &row.when]);
    rules.chain(rows).chain(pack.models.iter().map(|model| model.property("Where")))
}

fn parts(model: &ModelTable) -> impl Iterator<Item = &str> {
    let bindings = model.rows.iter().map(|row| &*row.binding);
    model.names_used().chain(bindings).chain([model.property("Follows")]).flat_map(names)
}

/// Tables of different packs that share a name count as one, which can only add to a verdict.
#[derive(Default)]
pub(super) struct Uses {
    /// A test may ask that a value is not in a set, or does not follow a template. Then narrowing that one widens.
    tested: BTreeSet<String>,
    bound: BTreeSet<String>,
    bound_strictly: BTreeSet<String>,
}

impl Uses {
    pub fn of(packs: &[&Pack]) -> Self {
        let (mut uses, mut waiting) = (Self::default(), Vec::new());
        for pack in packs {
            for test in tests(pack) {
                // What `is` or `typed` names is only recognised, whatever its rows say.
                let asks = ["conforms", "member"].iter().filter_map(|word| test.find(word)).min();
                waiting.extend(asks.into_iter().flat_map(|at| names(&test[at..])));
            }
            let rows = pack.models.iter().flat_map(|model| &model.rows).map(|row| &row.binding);
            for cell in rows.chain(pack.simple_types.rows.iter().map(|simple| &simple.binding)) {
                if let Ok((strength, set)) = cells::strength(cell, &Default::default()) {
                    uses.bound.extend(names(set).map(str::to_owned));
                    uses.bound_strictly
                        .extend(names(set).filter(|_| strength == Strength::Required).map(str::to_owned));
                }
            }
        }
        while let Some(name) = waiting.pop() {
            if uses.tested.insert(name.to_owned()) {
                waiting.extend(packs.iter().filter_map(|pack| pack.model(name)).flat_map(parts));
                let simples = packs.iter().filter_map(|pack| pack.simple_types.row(name));
                waiting.extend(simples.flat_map(|simple| names(&simple.base).chain(names(&simple.binding))));
            }
        }
        uses
    }

    pub fn is_tested(&self, table: &str) -> bool {
        self.tested.contains(table.trim_start_matches("value-sets/"))
    }

    /// Whether a code outside a set can be an error. One that no pack here binds may be bound in another.
    pub fn is_enforced(&self, set: &str) -> bool {
        self.bound_strictly.contains(set) || !self.bound.contains(set) || self.is_tested(set)
    }
}

/// Whether a pack that lacks a table names it all the same, and so takes it from a pack that it uses.
pub(super) fn is_borrowed(pack: &Pack, name: &str) -> bool {
    let simples = pack.simple_types.rows.iter().flat_map(|simple| [&*simple.base, &simple.binding]);
    let mut named = pack.models.iter().flat_map(parts).chain(simples.chain(tests(pack)).flat_map(names));
    named.any(|own| own == name)
}

/// Whether a pack's tables hold an id anywhere, so that its messages may claim it.
pub(super) fn holds_id(pack: &Pack, id: &str) -> bool {
    let root = id.split(' ').next().unwrap_or(id);
    let values = pack
        .models
        .iter()
        .flat_map(|model| &model.rows)
        .flat_map(|row| [&*row.fixed, &row.default, &row.binding]);
    let ids = pack.models.iter().flat_map(|model| [model.property("Id"), model.property("Profile")]);
    let examples = pack.examples.rows.iter().flat_map(|row| [&*row.value, &row.sets]);
    let has_it = |cell: &str| cell.split([' ', ',', ';', '=', '\'', '"', '{', '}']).any(|word| word == root);
    values.chain(ids).chain(examples).chain(tests(pack)).any(has_it)
}
