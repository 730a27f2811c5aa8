//! What an element remembers of how it was read and written. Unlike its marks, this stays with a copy.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::notes::Note;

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
    /// It would not be read back into the field that it was put in. The number is the mark of that field's slice, if any.
    Misplaced(Option<u16>),
    /// It lies in two fields, one inside the other, which disagree about it.
    Contested,
    /// It stands in place of a reference that the program gave, and that led out of the message.
    Redirected,
    /// The same, where the reference only lists what else the message holds.
    Relisted,
    /// It describes a value that has been changed.
    Stale,
    /// It says the same as another value in another way, and that one has been changed.
    Outdated,
}

impl Doubt {
    pub fn is_misplaced(self) -> bool {
        matches!(self, Self::Misplaced(_))
    }
}

/// The program has said that what this describes, or refers to, may have changed.
pub(crate) const CONFIRMED: Note = Note::numbered(4);

/// Its URL is not the one that was read, since an option has exchanged that.
pub(crate) const EXCHANGED: Note = Note::numbered(5);

#[derive(Default)]
pub(crate) struct History {
    seal: [AtomicU32; 2],
    adopted: AtomicU32,
}

impl History {
    #[inline]
    pub fn seal(&self) -> Option<Seal> {
        let [own, subject] = self.seal.each_ref().map(|half| Digest(half.load(Relaxed)));
        (own.0 != 0).then_some(Seal { own, subject })
    }

    pub fn set_seal(&self, seal: Option<Seal>) {
        self.seal[0].store(seal.map_or(0, |seal| seal.own.0), Relaxed);
        self.seal[1].store(seal.map_or(0, |seal| seal.subject.0), Relaxed);
    }

    /// The mark of the template that the element was taken for in spite of its ids, or 0.
    #[inline]
    pub fn adopted(&self) -> u32 {
        self.adopted.load(Relaxed)
    }

    #[inline]
    pub fn set_adopted(&self, key: u32) {
        self.adopted.store(key, Relaxed);
    }
}

impl Clone for History {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            seal: self.seal.each_ref().map(|half| half.load(Relaxed).into()),
            adopted: self.adopted().into(),
        }
    }
}
