//! Sets of codes of which some members may not be known, and their tables.

use std::collections::{BTreeMap, BTreeSet};

use super::code;
use crate::import::fhir::distinct;
use crate::model::cells;
use crate::spec::codes::{ANY_CASE, ANY_CODE, ASTERISK, EXCLUDED, PARTIAL};
use crate::spec::{CodeRow, ValueSetTable};

/// Whether a code is in a set. The order makes a union the greater, and an intersection the lesser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Membership {
    No,
    Maybe,
    Yes,
}

use Membership::{Maybe, No, Yes};

#[derive(Clone)]
struct Entry {
    system: String,
    code: String,
    display: String,
    membership: Membership,
}

#[derive(Clone, Default)]
pub(super) struct Codes {
    /// In the source's order.
    entries: Vec<Entry>,
    /// What holds for a system's codes that have no entry. The empty system stands for all others.
    rest: BTreeMap<String, Membership>,
    /// The systems in whose codes case does not count.
    pub any_case: BTreeSet<String>,
    /// Why some codes cannot be listed.
    pub doubts: Vec<String>,
}

impl Codes {
    /// Each is a system, a code and its term.
    pub fn listed<'c>(codes: impl IntoIterator<Item = (&'c str, &'c str, &'c str)>) -> Self {
        let entry = |(system, code, display): (&str, &str, &str)| Entry {
            system: system.to_owned(),
            // A table is read without its padding, and no code may have any.
            code: code.trim().to_owned(),
            display: display.to_owned(),
            membership: Yes,
        };
        Self { entries: codes.into_iter().map(entry).collect(), ..Self::default() }
    }

    /// All or perhaps some of a system's codes, or of any system's if it is empty.
    pub fn unlisted(system: &str, membership: Membership, doubt: String) -> Self {
        Self { rest: [(system.to_owned(), membership)].into(), doubts: vec![doubt], ..Self::default() }
    }

    pub fn union(self, other: &Self) -> Self {
        self.combined(other, Ord::max)
    }

    pub fn intersection(self, other: &Self) -> Self {
        self.combined(other, Ord::min)
    }

    pub fn without(self, other: &Self) -> Self {
        self.combined(other, |own, other| own.min([Yes, Maybe, No][other as usize]))
    }

    /// The systems of which it lists codes.
    pub fn systems(&self) -> BTreeSet<String> {
        self.entries.iter().map(|own| own.system.clone()).collect()
    }

    fn default_for(&self, system: &str) -> Membership {
        self.rest.get(system).or(self.rest.get("")).copied().unwrap_or(No)
    }

    fn combined(self, other: &Self, rule: fn(Membership, Membership) -> Membership) -> Self {
        let any_case = &self.any_case | &other.any_case;
        let key = |Entry { system, code, .. }: &Entry| {
            (system.clone(), if any_case.contains(system) { code.to_lowercase() } else { code.clone() })
        };
        let by_key = |set: &Self| set.entries.iter().map(|own| (key(own), own.membership)).collect();
        let (ours, theirs): (BTreeMap<_, _>, BTreeMap<_, _>) = (by_key(&self), by_key(other));
        let (mut entries, mut seen) = (Vec::new(), BTreeSet::new());
        for entry in self.entries.iter().chain(&other.entries).filter(|own| seen.insert(key(own))) {
            let [one, another] = [(&ours, &self), (&theirs, other)].map(|(listed, set)| {
                listed.get(&key(entry)).copied().unwrap_or(set.default_for(&entry.system))
            });
            entries.push(Entry { membership: rule(one, another), ..entry.clone() });
        }
        let systems = self.rest.keys().chain(other.rest.keys());
        let rest = systems.map(|own| (own.clone(), rule(self.default_for(own), other.default_for(own))));
        let (rest, doubts) = (rest.collect(), distinct(self.doubts.iter().chain(&other.doubts).cloned()));
        let mut result = Self { entries, rest, any_case, doubts };
        if !result.is_partial() && result.rest.values().all(|own| *own == No) {
            result.doubts.clear();
        }
        result
    }

    /// Whether its table would let in codes that exist and are no members.
    pub fn is_partial(&self) -> bool {
        self.entries.iter().map(|own| &own.membership).chain(self.rest.values()).any(|own| *own == Maybe)
    }

    pub fn of_table(table: &ValueSetTable) -> Self {
        let is_partial = table.property("Status") == PARTIAL;
        let mut set =
            Self { any_case: table.caseless_systems().map(str::to_owned).collect(), ..Self::default() };
        for row in table.rows.iter().filter(|row| !row.status.eq_ignore_ascii_case("withdrawn")) {
            let (system, display) = (row.system.clone(), row.display.clone());
            let membership = match row.is_excluded() {
                true => No,
                false if is_partial || (row.code == ANY_CODE && system.is_empty()) => Maybe,
                false => Yes,
            };
            match &*row.code {
                ANY_CODE => drop(set.rest.insert(system, membership)),
                _ => {
                    set.entries.push(Entry { system, code: row.real_code().to_owned(), display, membership })
                }
            }
        }
        if set.is_partial() || set.rest.values().any(|own| *own != No) {
            set.doubts.push(format!("{} does not list all its codes", table.name));
        }
        set
    }

    /// Gives a table every code that may be a member, and tells why that is more than the members, if it is.
    pub fn fill(self, table: &mut ValueSetTable) -> Vec<String> {
        let is_unfit = |own: &&Entry| {
            ["", ASTERISK].contains(&&*own.code)
                || crate::text::plain(&own.code) != own.code
                || cells::undamaged(&own.code, &table.place).is_err()
        };
        // What a table cannot list must not be refused.
        let open = self.entries.iter().filter(is_unfit).filter(|own| own.membership != No);
        let open = distinct(open.map(|own| &own.system)).into_iter().fold(Self::default(), |all, system| {
            all.union(&Self::unlisted(system, Maybe, format!("a table cannot hold some codes of {system}")))
        });
        let set = self.union(&open);
        let row = |cell: &str, system: &str, display: &str, membership, default| match (membership, default) {
            (No, No) => None,
            (No, _) => Some(CodeRow { status: EXCLUDED.to_owned(), ..code(cell, system, display) }),
            _ => Some(code(cell, system, display)),
        };
        let listed = set.entries.iter().filter(|own| !is_unfit(own)).filter_map(|own| {
            let cell = CodeRow::cell_for(&own.code);
            row(cell, &own.system, &own.display, own.membership, set.default_for(&own.system))
        });
        let rest =
            set.rest.iter().filter_map(|(system, own)| row(ANY_CODE, system, "", *own, set.default_for("")));
        let mut rows: Vec<_> = listed.chain(rest).collect();
        if rows.is_empty() {
            rows.extend(row(ANY_CODE, "", "", No, Yes));
        }
        let caseless = set.any_case.iter().filter(|system| rows.iter().any(|row| row.system == **system));
        table.set_property(ANY_CASE, caseless.cloned().collect::<Vec<_>>().join(" "));
        table.set_property("Status", if set.is_partial() { PARTIAL } else { "" });
        table.rows = rows;
        set.doubts
    }
}
