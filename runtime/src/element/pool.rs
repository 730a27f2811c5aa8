//! Reuses the boxes of dropped elements. Without this, a fifth of the time to read a message is the allocator's.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

use super::data::Data;

/// Enough for a large message, and under 5 MB a thread.
const MOST_SPARE: usize = 4096;

thread_local! {
    #[allow(clippy::vec_box, reason = "the boxes are what is kept")]
    static SPARE: RefCell<Vec<Box<Data>>> = const { RefCell::new(Vec::new()) };
}

/// A box that goes back to its thread's pool. It is empty only while it is being dropped.
pub(crate) struct Pooled(Option<Box<Data>>);

impl Pooled {
    #[inline]
    pub(super) fn blank() -> Self {
        let spare = SPARE.try_with(|spare| spare.borrow_mut().pop()).ok().flatten();
        Self(Some(spare.unwrap_or_else(|| Box::new(Data::blank()))))
    }
}

impl Drop for Pooled {
    fn drop(&mut self) {
        let Some(mut data) = self.0.take() else { return };
        data.clear();
        // A thread that is ending has no pool, and the box is freed.
        let _ = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            if spare.len() < MOST_SPARE {
                spare.push(data);
            }
        });
    }
}

impl Clone for Pooled {
    fn clone(&self) -> Self {
        let mut copy = Self::blank();
        copy.copy_from(self);
        copy
    }
}

impl Deref for Pooled {
    type Target = Data;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref(&self) -> &Data {
        self.0.as_deref().expect("an element is not used after it is dropped")
    }
}

impl DerefMut for Pooled {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref_mut(&mut self) -> &mut Data {
        self.0.as_deref_mut().expect("an element is not used after it is dropped")
    }
}
