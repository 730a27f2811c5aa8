//! The names of an imported value set's members, and what it keeps of the set that it replaces.

use std::collections::{BTreeMap, BTreeSet};

use crate::naming::{self, Member};
use crate::spec::codes::ANY_CODE;
use crate::spec::{CodeRow, ValueSetTable};

const WITHDRAWN: &str = "withdrawn";

/// Names each member, and keeps the codes that have gone. Gives a note on each earlier name that a first import
/// would not give.
pub(super) fn name(set: &mut ValueSetTable, earlier: Option<&ValueSetTable>, renews: bool) -> Vec<String> {
    let earlier_names = carry_over(set, earlier);
    let mut renewed = set.rows.clone();
    fill_names(&mut renewed);
    if renews {
        set.rows = renewed;
        return Vec::new();
    }
    let mut notes = Vec::new();
    for (index, name) in earlier_names {
        let CodeRow { code, name: new, status, .. } = &renewed[index];
        if name != *new {
            let new = if new.is_empty() { status } else { new };
            notes.push(format!(
                "value-sets/{} {code}: keeps the name `{name}`; with --renew-names it becomes `{new}`",
                set.name
            ));
        }
        set.rows[index].name = name;
    }
    fill_names(&mut set.rows);
    notes
}

/// Adds the codes that have gone, and gives the name that each row had, by its index.
fn carry_over(set: &mut ValueSetTable, earlier: Option<&ValueSetTable>) -> BTreeMap<usize, String> {
    let named = earlier.iter().flat_map(|earlier| &earlier.rows).filter(|old| !old.name.is_empty());
    let mut unmatched: BTreeMap<_, Vec<_>> = BTreeMap::new();
    named.clone().for_each(|old| unmatched.entry(&old.code).or_default().push(old));
    // A code in the same system is the same member. Only then may one be taken to have changed its system.
    let mut names = BTreeMap::new();
    for needs_same_system in [true, false] {
        for (index, row) in set.rows.iter().enumerate() {
            let Some(olds) = unmatched.get_mut(&row.code).filter(|_| !names.contains_key(&index)) else {
                continue;
            };
            if let Some(at) = olds.iter().position(|old| old.system == row.system || !needs_same_system) {
                names.insert(index, olds.remove(at).name.clone());
            }
        }
    }
    // A set that no longer lists its codes may well have them all still.
    for old in named.filter(|old| unmatched[&old.code].contains(old)) {
        let lets_in = |row: &CodeRow| {
            row.code == ANY_CODE && !row.is_excluded() && ["", &old.system].contains(&&*row.system)
        };
        let is_open = set.rows.iter().any(lets_in);
        let status = if old.status.is_empty() && is_open { "" } else { WITHDRAWN }.to_owned();
        names.insert(set.rows.len(), old.name.clone());
        set.rows.push(CodeRow { status, name: String::new(), ..old.clone() });
    }
    names
}

fn fill_names(rows: &mut [CodeRow]) {
    join_spellings(rows);
    let mut taken: BTreeSet<_> = rows.iter().map(|row| row.name.clone()).collect();
    // A code in use comes first to the plain name of a term.
    for status in ["", WITHDRAWN] {
        let needs_name =
            |row: &&mut CodeRow| row.name.is_empty() && row.code != ANY_CODE && row.status == status;
        let unnamed: Vec<_> = rows.iter_mut().filter(needs_name).collect();
        let members =
            unnamed.iter().map(|row| Member { code: &row.code, system: &row.system, term: &row.display });
        let names = naming::fresh_variants(&members.collect::<Vec<_>>(), &mut taken);
        unnamed.into_iter().zip(names).for_each(|(row, name)| row.name = name);
    }
}

/// A code that has one term in all its systems is one member. It is written in the first system.
fn join_spellings(rows: &mut [CodeRow]) {
    let mut by_code: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in rows {
        by_code.entry(row.code.clone()).or_default().push(row);
    }
    for (code, mut rows) in by_code {
        rows.sort_by_key(|row| row.name.is_empty());
        if rows.iter().all(|row| row.status.is_empty())
            && let [first, others @ ..] = &mut rows[..]
            && others.iter().all(|row| naming::is_same_term(&row.display, &first.display))
        {
            others
                .iter_mut()
                .filter(|row| row.name.is_empty())
                .for_each(|row| row.status = format!("alias {code}"));
        }
    }
}
