//! The values that a pack's `example-values` table gives its examples.

use super::Builder;
use super::ir::{PackId, Row, TypeId};
use crate::fault::Fault;
use crate::spec::{self, ExampleRow};

impl Builder {
    pub(super) fn add_examples(&mut self) {
        let packs = self.model.packs.iter().enumerate();
        let rows = packs.flat_map(|(id, pack)| pack.examples.rows.iter().map(move |row| (id, row)));
        let found: Vec<_> = rows.filter_map(|(pack, row)| self.keep(self.example(pack, row))).collect();
        for (id, example) in found {
            self.model.types[id].examples.push(example);
        }
    }

    /// The type that a row is for, its path as the runtime follows it, and its value.
    fn example(&self, pack: PackId, row: &ExampleRow) -> Result<(TypeId, (String, String)), Fault> {
        let id = self.find_type(&row.table, pack, &row.place)?;
        let steps: Vec<_> = spec::steps(&row.row).into_iter().filter(|step| !step.starts_with('(')).collect();
        let elements: Vec<_> = steps.iter().copied().filter(|step| *step != "text()").collect();
        self.follow(id, &elements, &row.place)?;
        let has = |slice: &str| {
            self.model.types[id].rows.iter().flat_map(Row::descendants).any(|own| own.slice == slice)
        };
        match steps.iter().filter_map(|step| step.split_once('#')).find(|(_, slice)| !has(slice)) {
            Some((_, slice)) => {
                let fault = row.place.fault(format!("`{}` has no slice `{slice}`", row.table));
                Err(fault.suggest("remove the row, or bring it up to date"))
            }
            None => Ok((id, (steps.join("/"), row.value.clone()))),
        }
    }
}
