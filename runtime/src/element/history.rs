//! What an element remembers of how it was read and written. Unlike its marks, this stays with a copy.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

/// A short summary of content, which tells whether a program has changed it. Template ids and `xsi:type` do not
/// count, since they only name the form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Digest(pub(super) u32);

/// The digests of an element, and of what it describes, when it was read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Seal {
    pub own: Digest,
    pub subject: Digest,
}

/// What a writer knows to be amiss with an element, and no check of the element could tell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// It would not be read back into the field that it was put in.
    Misplaced,
    /// It lies in two fields, one inside the other, which disagree about it.
    Contested,
    /// It came with a value that has been replaced.
    Stale,
    /// It was made anew, and the old one may have said more.
    Rewritten,
}

#[derive(Default)]
pub(crate) struct History {
    seal: AtomicU64,
    adopted: AtomicUsize,
}

impl History {
    #[inline]
    pub fn seal(&self) -> Option<Seal> {
        let bits = self.seal.load(Relaxed);
        (bits != 0).then_some(Seal { own: Digest((bits >> 32) as u32), subject: Digest(bits as u32) })
    }

    pub fn set_seal(&self, seal: Option<Seal>) {
        self.seal
            .store(seal.map_or(0, |seal| u64::from(seal.own.0) << 32 | u64::from(seal.subject.0)), Relaxed);
    }

    /// The key of the template that the element was taken for in spite of its ids, or 0.
    #[inline]
    pub fn adopted(&self) -> usize {
        self.adopted.load(Relaxed)
    }

    #[inline]
    pub fn set_adopted(&self, key: usize) {
        self.adopted.store(key, Relaxed);
    }
}

impl Clone for History {
    #[inline]
    fn clone(&self) -> Self {
        Self { seal: self.seal.load(Relaxed).into(), adopted: self.adopted().into() }
    }
}
