//! The values that a pack's `example-values` table gives its examples.

use super::Builder;
use super::cells;
use super::ir::{ExampleValue, PackId, Row, Shape, TypeId};
use crate::fault::{Fault, Place};
use crate::spec::{self, ExampleRow};

const MINIMAL: &str = "minimal";

impl Builder {
    pub(super) fn add_examples(&mut self) {
        let packs = self.model.packs.iter().enumerate();
        let rows = packs.flat_map(|(id, pack)| pack.examples.rows.iter().map(move |row| (id, row)));
        let mut found: Vec<_> = rows.filter_map(|(pack, row)| self.keep(self.example(pack, row))).collect();
        // A pack's rows for the table of another come after that pack's own.
        found.sort_by_key(|(id, example)| self.model.types[*id].pack != example.pack);
        for (id, example) in found {
            self.model.types[id].examples.push(example);
        }
    }

    fn example(&self, pack: PackId, row: &ExampleRow) -> Result<(TypeId, ExampleValue), Fault> {
        let (id, place) = (self.find_type(&row.table, pack, &row.place)?, &row.place);
        let path = without_choices(&row.row);
        self.check_path(id, &path, place)?;
        let mut sets = Vec::new();
        for set in row.sets.split(';').map(str::trim).filter(|set| !set.is_empty()) {
            let parts = set.split_once('=').filter(|(_, value)| !value.trim().is_empty());
            let unclear = || place.fault(format!("cannot read `{set}`")).suggest("write `PATH=VALUE`");
            let (part, value) =
                parts.map(|(part, value)| (without_choices(part.trim()), value)).ok_or_else(unclear)?;
            self.check_path(id, &format!("{path}/{part}"), place)?;
            sets.push((part, value.trim().to_owned()));
        }
        if !sets.is_empty() && !row.value.is_empty() {
            return Err(place.fault("the row has both `Value` and `Sets`").suggest("keep one of them"));
        } else if sets.is_empty() && row.value.is_empty() && path.is_empty() {
            return Err(place.fault("the row says nothing").suggest("give it a `Row`, a `Value` or `Sets`"));
        }
        let (is_minimal, kinds) = self.examples_meant(pack, id, row)?;
        let kinds = kinds.into_iter().map(str::to_owned).collect();
        Ok((
            id,
            ExampleValue {
                kinds,
                is_minimal,
                path,
                sets,
                value: row.value.clone(),
                pack,
                place: place.clone(),
            },
        ))
    }

    /// Whether a row is only for minimal examples, and its kinds. A pack changes no example of a pack that it uses.
    fn examples_meant(
        &self,
        pack: PackId,
        table: TypeId,
        row: &ExampleRow,
    ) -> Result<(bool, Vec<&str>), Fault> {
        let own: Vec<_> = self.model.kinds(pack).into_keys().collect();
        let (mut is_minimal, mut kinds) = (false, Vec::new());
        for word in row.only.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            match own.iter().find(|kind| **kind == word) {
                Some(kind) => kinds.push(*kind),
                None if word == MINIMAL => is_minimal = true,
                None => {
                    let fault = row.place.fault(format!("this pack has no kind `{word}`"));
                    let known = own.iter().copied().chain([MINIMAL]);
                    return Err(fault.suggest_closest(word, known, "name a kind of this pack, or `minimal`"));
                }
            }
        }
        let declared = &self.model.types[table];
        if !kinds.is_empty() || declared.pack == pack {
            return Ok((is_minimal, kinds));
        } else if own.is_empty() {
            // A row with no kinds would be for every kind.
            let (name, owner) = (&declared.name, &self.model.packs[declared.pack].name);
            let cause =
                format!("`{name}` is a table of `{owner}`, and this pack has no kind to show the row in");
            return Err(row
                .place
                .fault(cause)
                .suggest("move the row to a pack that has the table or a message"));
        }
        Ok((is_minimal, own))
    }

    /// A path may go deeper than the table's own rows, into the types and templates that they name.
    fn check_path(&self, table: TypeId, path: &str, place: &Place) -> Result<(), Fault> {
        let (mut parent, mut level) = (Some(self.model.closed(table)), self.rows_of(table));
        for step in spec::steps(path).into_iter().filter(|step| !step.is_empty()) {
            let (shape, name, slice) = cells::step(without_position(step, place)?);
            let id = parent.ok_or_else(|| place.fault(format!("nothing can stand before `{name}` here")))?;
            level.retain(|row| row.shape == shape && (shape == Shape::Text || row.name == name));
            if level.is_empty() {
                return Err(self.no_such_member(id, shape, name, place));
            } else if !slice.is_empty() && level.iter().all(|row| row.slice != slice) {
                let slices = level.iter().map(|row| &*row.slice);
                let fault = place.fault(format!("`{name}` has no slice `{slice}` here"));
                return Err(fault.suggest_closest(slice, slices, "remove the row, or bring it up to date"));
            }
            level.retain(|row| slice.is_empty() || row.slice.is_empty() || row.slice == slice);
            parent = level.iter().rev().find_map(|row| row.model);
            let named = level.iter().flat_map(|row| row.model.into_iter().chain(row.template));
            let narrowing = level.iter().flat_map(|row| &row.rows).flat_map(Row::alternatives);
            level = named.flat_map(|id| self.rows_of(id)).chain(narrowing).collect();
        }
        Ok(())
    }

    /// The rows that may speak of an instance of a table. An abstract type stands for those derived from it.
    fn rows_of(&self, table: TypeId) -> Vec<&Row> {
        let (model, closed) = (&self.model, self.model.closed(table));
        let others = if model.types[closed].is_abstract { model.offspring(closed) } else { Vec::new() };
        let derived = others.into_iter().filter(|id| !model.types[*id].is_template);
        let tables = model.followed(table).into_iter().chain([closed]).chain(derived);
        tables.flat_map(|id| &model.types[id].rows).flat_map(Row::alternatives).collect()
    }
}

/// A path as the example builder follows it.
fn without_choices(path: &str) -> String {
    spec::element_steps(path).collect::<Vec<_>>().join("/")
}

fn without_position<'s>(step: &'s str, place: &Place) -> Result<&'s str, Fault> {
    match spec::split_position(step) {
        (_, Some(number)) if !number.parse::<usize>().is_ok_and(|number| number > 0) => {
            Err(place.fault(format!("cannot read `{step}`")).suggest("count from 1, as in `id[2]`"))
        }
        (name, _) => Ok(name),
    }
}
