//! The example values of each lowered table. They are no part of the runtime's tables, which never need them.

use std::collections::HashMap;

use bluelight_runtime::tables as rt;

use super::keep;
use crate::model::{ExampleValue, Model};

/// The rows of each table, by the table's key.
#[derive(Default)]
pub(crate) struct ExampleValues(HashMap<usize, Vec<&'static ExampleValue>>);

impl ExampleValues {
    pub(super) fn new(model: &Model, lowered: &[&'static rt::Model]) -> Self {
        let tables = model.types.iter().zip(lowered).filter(|(declared, _)| !declared.examples.is_empty());
        Self(
            tables
                .map(|(declared, own)| (own.key(), declared.examples.iter().cloned().map(keep).collect()))
                .collect(),
        )
    }

    pub fn of(&self, table: &'static rt::Model) -> &[&'static ExampleValue] {
        self.0.get(&table.key()).map_or(&[], Vec::as_slice)
    }

    /// A copy with only the rows that pass a test.
    pub fn filtered(&self, keeps: impl Fn(&'static ExampleValue) -> bool) -> Self {
        let kept = |rows: &[&'static ExampleValue]| rows.iter().copied().filter(|row| keeps(row)).collect();
        Self(self.0.iter().map(|(table, rows)| (*table, kept(rows))).collect())
    }
}
