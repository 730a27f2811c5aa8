//! What is known of an element beside its content. It stays with a copy.

/// A set of flags.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Notes(u16);

impl Notes {
    pub const NONE: Self = Self(0);
    const IN_V3: Self = Self(1);
    const IN_FHIR: Self = Self(1 << 1);
    /// Its names have no prefix, and XML can have them and its values as they are.
    pub const PLAIN: Self = Self(1 << 2);
    /// A placeholder for a required part that the input lacks.
    pub const ABSENT: Self = Self(1 << 3);
    /// A child was added, and may be out of the schema's order.
    pub const UNORDERED: Self = Self(1 << 4);
    /// The writer made it from fixed values.
    pub const SUPPLIED: Self = Self(1 << 5);
    /// The program has said that what this describes, or refers to, may have changed.
    pub const CONFIRMED: Self = Self(1 << 6);
    /// Its URL is not the one that was read, since an option has exchanged that.
    pub const EXCHANGED: Self = Self(1 << 7);
    /// A code's system and display name came from a value set, and not from the program.
    pub const SUGGESTED: Self = Self(1 << 8);
    /// A narrative that the writer is to compose from its section's entries.
    pub const TO_COMPOSE: Self = Self(1 << 9);
    /// The writer composed this narrative.
    pub const COMPOSED: Self = Self(1 << 10);
    /// A class is null until it is given content, or if it was read as null is so no longer.
    pub const NULL_CHANGED: Self = Self(1 << 11);
    /// A primitive in a list for which JSON gave only the extensions, and no `null` in a list of values.
    pub const UNPADDED: Self = Self(1 << 12);
    /// A resource that a field has put inside its Reference, or the entry of one that a field holds so.
    pub const INLINED: Self = Self(1 << 13);
    /// An entry whose resource a field holds, or a Reference whose target one does.
    pub const HELD: Self = Self(1 << 14);
    /// A Reference that points to another type of resource than its field holds.
    pub const FOREIGN: Self = Self(1 << 15);

    #[inline]
    pub fn has(self, notes: Self) -> bool {
        self.0 & notes.0 != 0
    }

    #[inline]
    pub const fn and(self, notes: Self) -> Self {
        Self(self.0 | notes.0)
    }

    #[inline]
    pub fn set(&mut self, notes: Self, is_on: bool) {
        self.0 = if is_on { self.0 | notes.0 } else { self.0 & !notes.0 };
    }

    /// The namespace of bare names, where the input or the message type settles it.
    #[inline]
    pub fn home(self) -> Option<Home> {
        if self.has(Self::IN_V3) { Some(Home::V3) } else { self.has(Self::IN_FHIR).then_some(Home::Fhir) }
    }

    #[inline]
    pub fn with_home(mut self, home: Option<Home>) -> Self {
        self.set(Self::IN_V3, home == Some(Home::V3));
        self.set(Self::IN_FHIR, home == Some(Home::Fhir));
        self
    }
}

/// A namespace in which a message's own names are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    V3,
    Fhir,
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
