//! What reading and validation learnt of an element, which spares later steps a search.

use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicU64, Ordering::Relaxed};

use super::name::Sieve;

/// The sieves are kept as their opposites, so that by default nothing is ruled out.
#[derive(Default)]
pub(crate) struct Marks {
    no_children: AtomicU64,
    no_grandchildren: AtomicU64,
    template: AtomicU32,
    inner_template: AtomicU32,
    digest: AtomicU32,
    repeats: AtomicBool,
    slice: AtomicU8,
}

impl Marks {
    /// The template of an element that was found to claim none.
    pub const NO_TEMPLATE: u32 = u32::MAX;

    /// The names that the element's children may have.
    #[inline]
    pub fn children(&self) -> Sieve {
        !self.no_children.load(Relaxed)
    }

    /// The names that their children may have.
    #[inline]
    pub fn grandchildren(&self) -> Sieve {
        !self.no_grandchildren.load(Relaxed)
    }

    #[inline]
    pub fn set_names(&self, children: Sieve, grandchildren: Sieve) {
        self.no_children.store(!children, Relaxed);
        self.no_grandchildren.store(!grandchildren, Relaxed);
    }

    /// Every way to change an element or what is in it leads through here, so no mark on that is ever out of date.
    #[inline]
    pub(super) fn forget_content(&mut self) {
        (self.no_children, self.no_grandchildren) = Default::default();
        (self.inner_template, self.digest, self.slice) = Default::default();
    }

    /// The mark of the one template that the element claims, or 0 if that is not known.
    #[inline]
    pub fn template(&self) -> u32 {
        self.template.load(Relaxed)
    }

    #[inline]
    pub fn set_template(&self, key: u32) {
        self.template.store(key, Relaxed);
    }

    /// The digest of its content, which is made at most once.
    #[inline]
    pub(super) fn digest(&self, make: impl FnOnce() -> u32) -> u32 {
        if self.digest.load(Relaxed) == 0 {
            self.digest.store(make(), Relaxed);
        }
        self.digest.load(Relaxed)
    }

    /// The template for all its children together.
    #[inline]
    pub fn inner_template(&self) -> u32 {
        self.inner_template.load(Relaxed)
    }

    #[inline]
    pub fn set_inner_template(&self, key: u32) {
        self.inner_template.store(key, Relaxed);
    }

    /// The index of the row that validation found it to be a slice of.
    #[inline]
    pub fn slice(&self) -> Option<usize> {
        usize::from(self.slice.load(Relaxed)).checked_sub(1)
    }

    #[inline]
    pub fn set_slice(&self, index: usize) {
        self.slice.store(u8::try_from(index + 1).unwrap_or(0), Relaxed);
    }

    /// Whether its row allows others of its name, so that a path gives its position.
    #[inline]
    pub fn repeats(&self) -> bool {
        self.repeats.load(Relaxed)
    }

    #[inline]
    pub fn set_repeats(&self) {
        self.repeats.store(true, Relaxed);
    }
}
