//! A guide's value sets, and the code systems that it leaves out.

use std::collections::{BTreeMap, BTreeSet};

use super::guide::{Guide, ValueSet, letters};
use super::pattern;
use crate::spec::{CodeRow, Pack, ValueSetTable};

/// What the guide as a whole says about code systems.
pub(super) struct Systems {
    by_name: BTreeMap<String, String>,
    /// How often the guide gives each system for codes of each shape.
    by_shape: BTreeMap<String, BTreeMap<String, usize>>,
}

/// `67796-3` and `8867-4` have one shape. A code without digits is only like itself.
fn shape(code: &str) -> String {
    pattern!("[0-9]+").replace_all(code, "9").into_owned()
}

/// A code that stands in for one that had not been issued yet.
pub(super) fn is_placeholder(code: &str) -> bool {
    pattern!(r"^(?i:new|tbd|temp).*[0-9]").is_match(code)
}

impl Systems {
    pub fn new(guide: &Guide) -> Self {
        let mut systems = Self { by_name: BTreeMap::new(), by_shape: BTreeMap::new() };
        let items = guide.templates.iter().flat_map(|template| template.all_items());
        for constraint in items.filter_map(|item| item.statement.constraint()) {
            if let Some(system) = constraint.system.as_ref().filter(|system| !system.oid.is_empty()) {
                systems.by_name.insert(letters(&system.title), system.oid.clone());
                constraint.code.iter().for_each(|code| systems.count(&code.value, &system.oid));
            }
        }
        for set in guide.value_sets.iter().filter(|set| !set.system.is_empty()) {
            systems.by_name.insert(letters(&set.system_name), set.system.clone());
            let stated = set.members.iter().filter(|member| member.system_name == set.system_name);
            stated.for_each(|member| systems.count(&member.code, &set.system));
        }
        systems.by_name.remove("");
        systems
    }

    fn count(&mut self, code: &str, system: &str) {
        *self.by_shape.entry(shape(code)).or_default().entry(system.to_owned()).or_default() += 1;
    }

    /// The system that the guide gives for most codes of this shape.
    pub fn usual(&self, code: &str) -> Option<&str> {
        let counts = self.by_shape.get(&shape(code))?;
        let (system, count) = counts.iter().max_by_key(|(_, count)| **count)?;
        (2 * count > counts.values().sum()).then_some(system)
    }
}

/// Every code of a system, for a binding that lists none.
pub(super) fn open_set(name: &str, title: &str, system: &str) -> ValueSetTable {
    let mut table = ValueSetTable::new(name);
    table.set_property("Title", title);
    table.rows.push(CodeRow { code: "*".to_owned(), system: system.to_owned(), ..CodeRow::default() });
    table
}

pub(super) fn add(guide: &Guide, systems: &Systems, pack: &mut Pack) {
    for set in &guide.value_sets {
        let table_name = format!("value-sets/{}", set.name);
        let mut account = |row: &str, status: &str, reason: &str| {
            pack.coverage.rows.push(guide.coverage(&set.title, &table_name, row, status, reason));
        };
        if set.oid.is_empty() && set.members.is_empty() {
            account("", "not checkable", "names a code system, and has no id and no codes");
            continue;
        }
        let mut table = open_set(&set.name, &set.title, &set.system);
        table.set_property("Id", &*set.oid);
        if set.members.is_empty() || set.is_cut_short {
            account("", "not checkable", "its members are not listed, so only their code system is checked");
        } else {
            account("", "", "");
            table.rows = members(set, systems, account);
        }
        pack.value_sets.push(table);
    }
}

fn members(set: &ValueSet, systems: &Systems, mut account: impl FnMut(&str, &str, &str)) -> Vec<CodeRow> {
    let mut seen = BTreeSet::new();
    let mut rows = Vec::new();
    for member in &set.members {
        let system = (Some(&*member.system).filter(|system| !system.is_empty()))
            .or_else(|| systems.by_name.get(&letters(&member.system_name)).map(String::as_str))
            .or(Some(&*set.system).filter(|system| !system.is_empty()))
            .or_else(|| systems.usual(&member.code));
        if seen.insert((&member.code, system)) {
            let (code, display) = (member.code.clone(), member.display.clone());
            rows.push(CodeRow {
                code,
                system: system.unwrap_or_default().to_owned(),
                display,
                ..CodeRow::default()
            });
        } else {
            account(
                &member.code,
                "corrected",
                &format!("listed again as {}; the first term is kept", member.display),
            );
        }
    }
    rows
}
