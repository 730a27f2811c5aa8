//! What the layers above the tree remember about an element.

/// Something that a family remembers about an element. The tree keeps it, and does not know what it means.
#[derive(Clone, Copy)]
pub(crate) struct Note(u8);

impl Note {
    /// Each note has a number of its own below 8, since a program can move an element between families.
    pub const fn numbered(number: u8) -> Self {
        Self(1 << number)
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Notes(u8);

impl Notes {
    #[inline]
    pub fn has(self, note: Note) -> bool {
        self.0 & note.0 != 0
    }

    pub fn set(&mut self, note: Note, is_on: bool) {
        self.0 = if is_on { self.0 | note.0 } else { self.0 & !note.0 };
    }
}
