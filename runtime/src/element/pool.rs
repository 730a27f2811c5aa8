//! Reuses the boxes of dropped elements. Without this, a fifth of the time to read a message is the allocator's.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use super::data::{Data, Hole, Node};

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

    /// Empties a box and all below it into the pool, which one call thus reaches for only once.
    #[allow(clippy::vec_box, reason = "the boxes are what is kept")]
    fn recycle(&mut self, spare: &mut Vec<Box<Data>>) {
        let Some(mut data) = self.0.take() else { return };
        while let Some(node) = data.nodes.pop() {
            match node {
                Node::Element(inner) | Node::Hole(Hole { wrappers: Some(inner), .. }) => {
                    ManuallyDrop::new(inner).0.recycle(spare);
                }
                Node::Text(text) => drop(text),
                Node::Instruction(text) => drop(text),
                Node::Hole(Hole { wrappers: None, .. }) => {}
            }
        }
        if let Some(carrier) = data.carrier.take() {
            ManuallyDrop::new(carrier).0.recycle(spare);
        }
        if spare.len() < MOST_SPARE {
            data.clear();
            spare.push(data);
        }
    }
}

impl Drop for Pooled {
    fn drop(&mut self) {
        // A thread that is ending has no pool, and the box is freed.
        let _ = SPARE.try_with(|spare| self.recycle(&mut spare.borrow_mut()));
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
        let data = self.0.as_deref_mut().expect("an element is not used after it is dropped");
        data.marks.forget_children();
        data
    }
}
