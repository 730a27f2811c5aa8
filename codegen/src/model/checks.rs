//! The checks that need the whole model: duplicate ids, cycles, sizes, damaged codes and stale names.

use std::collections::{BTreeMap, BTreeSet};

use super::api::ANY_ROOT;
use super::ir::{Row, Shape, Type, TypeId};
use super::{Builder, cells};
use crate::fault::Place;
use crate::limits::REQUIRED;
use crate::spec::{Record, Table};

impl Builder {
    pub(super) fn check(&self) {
        self.check_item_names();
        self.check_ids();
        self.check_given_names();
        self.check_lookups();
        self.check_codes_in_their_systems();
        self.check_sizes();
        let mut finished = BTreeSet::new();
        for (id, declared) in self.model.types.iter().enumerate() {
            self.check_member_names(id);
            self.check_required_parts(id, &mut Vec::new(), &mut finished);
            let fields: Vec<_> = declared.fields().collect();
            if declared.is_wrapper
                && !matches!(fields.as_slice(), [only] if only.card.max == 1 && only.shape != Shape::Attribute)
            {
                self.report(
                    declared
                        .place
                        .fault("a wrapper must have exactly one field, a single child")
                        .suggest("remove `Wrapper`"),
                );
            }
            if declared.message.as_ref().is_some_and(|message| message.1 != ANY_ROOT)
                && !declared.has_struct()
            {
                self.report(
                    declared
                        .place
                        .fault("a message needs a struct, so it cannot be a data type or a wrapper")
                        .suggest("remove `Message`"),
                );
            }
        }
    }

    fn check_ids(&self) {
        let (mut ids, mut roots) = (BTreeMap::new(), BTreeMap::new());
        for declared in &self.model.types {
            let twin = |what: String, other: &str, help: &str| {
                self.report(declared.place.fault(format!("{what} is also that of `{other}`")).suggest(help));
            };
            for id in declared.ids.iter().collect::<BTreeSet<_>>() {
                let other = ids.insert((declared.pack, id), declared);
                if let Some(other) = other.filter(|other| other.select.is_none() || declared.select.is_none())
                {
                    twin(
                        format!("the id `{}`", id.0),
                        &other.name,
                        "correct one, or give both a `Where` that tells them apart",
                    );
                }
            }
            let Some((kind, root)) = &declared.message else { continue };
            let kinds = roots.entry(kind).or_insert((declared, BTreeMap::new()));
            let is_told_apart = |other: &Type| other.select.is_some() && declared.select.is_some();
            if kinds.0.pack != declared.pack || !kinds.1.insert(root, declared).is_none_or(is_told_apart) {
                let help = "give one another `Message`, or both a `Where`";
                twin(format!("the message `{kind}`"), &kinds.0.name, help);
            }
        }
        let mut sets = BTreeMap::new();
        for set in self.model.value_sets.iter().filter(|set| !set.id.is_empty()) {
            if let Some(other) = sets.insert((set.pack, &set.id), &set.name) {
                self.report(
                    set.place
                        .fault(format!("the id `{}` is also that of `{other}`", set.id))
                        .suggest("correct one with an erratum"),
                );
            }
        }
    }

    fn check_lookups(&self) {
        for (place, row) in
            self.model.packs.iter().flat_map(|pack| pack.lookups.values()).flat_map(|sheet| &sheet.rows)
        {
            // A look-up may well hold dates.
            self.keep(row.iter().try_for_each(|cell| match cell.contains('+') {
                true => cells::undamaged(cell, place),
                false => cells::undamaged_in("", cell, place),
            }));
        }
    }

    fn check_codes_in_their_systems(&self) {
        for member in self.model.value_sets.iter().flat_map(|set| &set.members) {
            self.keep(cells::undamaged_in(&member.system, &member.code, &member.place));
        }
        fn fixed<'a>(rows: &'a [Row], names: &[&str]) -> Option<(&'a str, &'a Place)> {
            let row = rows.iter().find(|row| names.contains(&&*row.name))?;
            row.fixed.as_deref().map(|value| (value, &row.place)).or_else(|| fixed(&row.rows, &["value"]))
        }
        for declared in &self.model.types {
            for rows in
                declared.rows.iter().flat_map(Row::descendants).map(|row| &row.rows).chain([&declared.rows])
            {
                if let Some(((code, place), system)) =
                    fixed(rows, &["code"]).zip(fixed(rows, &["codeSystem", "system"]))
                {
                    self.keep(cells::undamaged_in(system.0, code, place));
                }
            }
        }
    }

    /// Minimums multiply down a table, and every instance is built in memory.
    fn check_sizes(&self) {
        let mut sizes = BTreeMap::new();
        for id in 0..self.model.types.len() {
            self.least_size(id, &mut sizes);
        }
    }

    /// The fewest elements in an instance. A type that is past the limit is reported, and then counts as empty.
    fn least_size(&self, id: TypeId, sizes: &mut BTreeMap<TypeId, usize>) -> usize {
        if let Some(size) = sizes.get(&id) {
            return *size;
        }
        sizes.insert(id, 0);
        let size = self.least_size_of(&self.model.types[id].rows, sizes);
        sizes.insert(id, size);
        size
    }

    fn least_size_of(&self, rows: &[Row], sizes: &mut BTreeMap<TypeId, usize>) -> usize {
        let mut sum = 0_usize;
        for row in rows.iter().filter(|row| row.shape != Shape::Attribute) {
            let mut inside = self.least_size_of(&row.rows, sizes);
            for id in [row.model, row.template].into_iter().flatten().filter(|_| row.checked.min > 0) {
                inside = inside.max(self.least_size(id, sizes));
            }
            sum = sum.saturating_add((inside + 1).saturating_mul(row.checked.min as usize));
            if self.keep(REQUIRED.check(sum, &row.place)).is_none() {
                return 0;
            }
        }
        sum
    }

    fn check_given_names(&self) {
        for (id, pack) in self.model.packs.iter().enumerate() {
            let (models, sets) = (nameable(&pack.models), nameable(&pack.value_sets));
            for given in &pack.names.rows {
                let set = given.table.strip_prefix("value-sets/").unwrap_or(&given.table);
                let is_lookup = given.row.is_empty() && pack.lookups.contains_key(&given.table);
                let is_member = || {
                    let mut rows = pack.value_set(set).into_iter().flat_map(|table| &table.rows);
                    rows.any(|row| row.qualified_code() == given.row)
                };
                if !is_lookup
                    && !models.contains(&(&given.table, &given.row))
                    && !sets.contains(&(set, &given.row))
                    && !is_member()
                {
                    let cause =
                        format!("stale name: there is no `{}` with the row `{}`", given.table, given.row);
                    self.report(
                        given
                            .place
                            .fault(cause)
                            .echo_if(pack.may_hide(&given.table))
                            .suggest("remove it, or bring it up to date"),
                    );
                } else {
                    self.keep(self.check_label(id, given));
                }
            }
        }
    }

    /// `chain` holds the types that require this one, with the paths by which they do.
    fn check_required_parts<'a>(
        &'a self,
        id: TypeId,
        chain: &mut Vec<(TypeId, &'a Row)>,
        finished: &mut BTreeSet<TypeId>,
    ) {
        if let Some(start) = chain.iter().position(|link| link.0 == id) {
            let links: Vec<_> = chain[start..]
                .iter()
                .map(|(id, row)| format!("{}/{}", self.model.types[*id].name, row.name))
                .collect();
            let cause =
                format!("a cycle of required parts, so no message can end: {}", links.join(" needs "));
            return self.report(chain[start].1.place.fault(cause).suggest("make one of them optional"));
        }
        if !finished.insert(id) {
            return;
        }
        let mut required: Vec<_> = self.model.types[id].rows.iter().collect();
        while let Some(row) = required.pop() {
            if row.card.min > 0 && row.shape == Shape::Element {
                required.extend(&row.rows);
                chain.push((id, row));
                row.template
                    .or(row.model)
                    .into_iter()
                    .for_each(|part| self.check_required_parts(part, chain, finished));
                chain.pop();
            }
        }
    }
}

/// Each table's name with each of its rows' keys, and with an empty one for the table itself.
fn nameable<R: Record>(tables: &[Table<R>]) -> BTreeSet<(&str, &str)> {
    tables
        .iter()
        .flat_map(|table| table.rows.iter().map(R::key).chain([""]).map(|key| (&*table.name, key)))
        .collect()
}
