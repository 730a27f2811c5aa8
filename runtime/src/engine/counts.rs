//! How many children each row of a plan has.

use crate::tables::Plan;

pub(super) struct Counts {
    /// A bit for each row that has any. That is all that most plans need.
    seen: u64,
    exact: Vec<u32>,
}

impl Counts {
    /// The count of a row whose condition does not hold.
    pub const IDLE: u32 = u32::MAX;

    #[inline]
    pub fn new(plan: &Plan) -> Self {
        Self { seen: 0, exact: if plan.needs_counts { vec![0; plan.rows.len()] } else { Vec::new() } }
    }

    pub fn set_idle(&mut self, row: u32) {
        self.exact[row as usize] = Self::IDLE;
    }

    /// Counts a child, and gives the count so far.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add(&mut self, row: u32) -> u32 {
        let before = self.get(row);
        match self.exact.get_mut(row as usize) {
            Some(count) => *count = before.saturating_add(1),
            None => self.seen |= 1 << (row % u64::BITS),
        }
        before.saturating_add(1)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(&self, row: u32) -> u32 {
        self.exact.get(row as usize).copied().unwrap_or((self.seen >> (row % u64::BITS)) as u32 & 1)
    }

    /// Those of some of a plan's rows that may still be broken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open<'p>(&self, plan: &Plan, rows: &'p [u32]) -> impl Iterator<Item = u32> + use<'p> {
        let met = self.seen & plan.met_by_one;
        rows.iter().copied().filter(move |row| met >> (row % u64::BITS) & 1 == 0)
    }
}
