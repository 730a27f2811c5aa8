//! Resolves value-set tables.

use std::collections::BTreeMap;

use super::ir::{Member, PackId, ValueSet};
use super::{Builder, cells};
use crate::naming::{self, UNLISTED};
use crate::spec::codes::{ANY_CODE, WHOLE_SYSTEM};
use crate::spec::{CodeRow, ValueSetTable};

impl CodeRow {
    /// How the names table picks one of the members that have this code.
    pub(super) fn qualified_code(&self) -> String {
        format!("{} {}", self.system, self.code)
    }
}

impl Builder {
    pub(super) fn add_value_sets(&mut self) {
        for pack in 0..self.model.packs.len() {
            for index in 0..self.model.packs[pack].value_sets.len() {
                let set = self.value_set(pack, &self.model.packs[pack].value_sets[index]);
                if self.names.sets[pack].insert(set.name.clone(), self.model.value_sets.len()).is_some() {
                    self.report(
                        set.place
                            .fault(format!("two files hold the value set `{}`", set.name))
                            .suggest("remove one"),
                    );
                }
                self.model.value_sets.push(set);
            }
        }
    }

    /// The names table calls a value set `value-sets/NAME` where a model has the same name.
    fn name_in_set(&self, pack: PackId, set: &str, row: &str) -> Option<&str> {
        let plain = || {
            self.given_name(pack, set, row)
                .filter(|_| !row.is_empty() || self.model.packs[pack].model(set).is_none())
        };
        self.given_name(pack, &format!("value-sets/{set}"), row).or_else(plain)
    }

    fn value_set(&self, pack: PackId, table: &ValueSetTable) -> ValueSet {
        let (excluded, included): (Vec<_>, Vec<_>) = table.rows.iter().partition(|row| row.is_excluded());
        let (open, listed): (Vec<_>, Vec<_>) = included.into_iter().partition(|row| row.code == ANY_CODE);
        let exclusion = |row: &CodeRow| {
            self.keep(cells::undamaged(&row.code, &row.place));
            (if row.code == ANY_CODE { "" } else { row.real_code() }.to_owned(), row.system.clone())
        };
        let mut members: Vec<_> = listed.into_iter().map(|row| self.member(pack, &table.name, row)).collect();
        members.sort_by(|a, b| (&a.code, &a.system).cmp(&(&b.code, &b.system)));
        let mut open_systems: Vec<_> = open.iter().map(|row| row.system.clone()).collect();
        open_systems.sort();
        if table.rows.is_empty() {
            self.report(
                table
                    .place
                    .fault("the value set has no codes")
                    .suggest("list them, or add the code `*` to allow any"),
            );
        }
        self.check_members(&members);
        ValueSet {
            pack,
            name: table.name.clone(),
            title: table.property("Title").to_owned(),
            id: table.property("Id").to_owned(),
            rust_name: naming::item_name(self.name_in_set(pack, &table.name, "").unwrap_or(&table.name)),
            is_provisional: table.property("Status").eq_ignore_ascii_case("provisional"),
            members,
            open_systems,
            excluded: excluded.into_iter().map(exclusion).collect(),
            caseless_systems: table.caseless_systems().map(str::to_owned).collect(),
            whole_system: table.property(WHOLE_SYSTEM).to_owned(),
            place: table.place.clone(),
        }
    }

    fn member(&self, pack: PackId, set: &str, row: &CodeRow) -> Member {
        self.keep(cells::undamaged(&row.code, &row.place));
        if row.code.is_empty() {
            self.report(row.place.fault("the row has no code").suggest("fill in `Code`, or remove the row"));
        }
        let is_withdrawn = row.status.eq_ignore_ascii_case("withdrawn");
        let alias_of = row.status.strip_prefix("alias ").map(str::to_owned);
        if !is_withdrawn && alias_of.is_none() && !["", "active"].contains(&&*row.status.to_ascii_lowercase())
        {
            let fault = row.place.fault(format!("unknown status `{}`", row.status));
            self.report(fault.suggest("leave it empty, or write `withdrawn`, `excluded` or `alias CODE`"));
        }
        let rows = [&row.qualified_code(), &row.code];
        let given = rows.into_iter().find_map(|key| self.name_in_set(pack, set, key));
        let name = [given.unwrap_or(""), &row.name].into_iter().find(|name| !name.is_empty());
        Member {
            code: row.real_code().to_owned(),
            system: row.system.clone(),
            display: row.display.clone(),
            variant: naming::variant_name(name.unwrap_or(&row.code)),
            is_withdrawn,
            alias_of,
            place: row.place.clone(),
        }
    }

    fn check_members(&self, members: &[Member]) {
        let mut variants = BTreeMap::from([(UNLISTED, "any unlisted code")]);
        for (index, member) in members.iter().enumerate() {
            let Member { code, place, .. } = member;
            let twin = members[..index]
                .last()
                .filter(|earlier| earlier.code == *code && earlier.system == member.system);
            if let Some(twin) = twin {
                self.report(
                    place
                        .fault(format!("the code `{code}` is also on line {}", twin.place.line))
                        .suggest("remove one"),
                );
            } else if let Some(current) = &member.alias_of {
                let is_listed =
                    members.iter().any(|other| other.code == *current && other.alias_of.is_none());
                if !is_listed {
                    self.report(
                        place
                            .fault(format!("the alias names `{current}`, which is no member"))
                            .suggest("name a listed code"),
                    );
                }
            } else if let Some(other) = variants.insert(&member.variant, code) {
                let cause = format!(
                    "name collision: `{code}` and `{other}` would both be the variant `{}`",
                    member.variant
                );
                self.report(place.fault(cause).suggest("give one of them another `Name`"));
            }
        }
    }
}
