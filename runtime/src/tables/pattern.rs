//! The forms of attribute values and text.

use super::codes::{Binding, CodeList, Strength};
use crate::simd;

/// A regular expression that the generator compiled into a state machine.
pub struct Pattern {
    /// What it takes, for a finding to say. Only that of a simple type has any.
    pub words: &'static str,
    /// The class of each ASCII character, and last that of the others that come before any in `others`.
    pub classes: &'static [u8; 129],
    /// Where each further run of characters starts, and its class. Most patterns take all beyond ASCII alike.
    pub others: &'static [[u32; 2]],
    /// The length of a state's row in `next`: a cell for each class, then 1 if the state accepts.
    pub width: u16,
    /// States are named by where their rows start. The first rejects whatever follows, the second accepts
    /// whatever follows, and the third is the start.
    pub next: &'static [u16],
    /// It matches any run of visible ASCII characters, which a quicker test finds.
    pub takes_any_word: bool,
}

/// The last opening of each of a few patterns.
#[derive(Default)]
pub(crate) struct Openings([Opening; 8]);

/// The state in which the first bytes of a text left a pattern, which is given by its address.
#[derive(Default)]
struct Opening {
    pattern: usize,
    bytes: [u8; 16],
    state: u16,
}

impl Pattern {
    pub fn matches(&self, text: &str) -> bool {
        self.is_any_word(text) || self.is_accepting(self.run(self.start(), text.as_bytes()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_any_word(&self, text: &str) -> bool {
        self.takes_any_word && !text.is_empty() && !simd::any(text.as_bytes(), simd::is_invisible)
    }

    /// The same for a caller that tries many texts. OIDs and URLs mostly open as the last one did.
    pub(crate) fn matches_after(&self, text: &str, Openings(openings): &mut Openings) -> bool {
        if self.is_any_word(text) {
            return true;
        }
        let own = std::ptr::from_ref(self).addr();
        self.is_accepting(match text.as_bytes().split_first_chunk() {
            Some((bytes, rest)) if self.others.is_empty() || bytes.is_ascii() => {
                let last = &mut openings[own / size_of::<Self>() % openings.len()];
                if (last.pattern, &last.bytes) != (own, bytes) {
                    match self.run(self.start(), bytes) {
                        state if state <= self.width => return self.is_accepting(state),
                        state => *last = Opening { pattern: own, bytes: *bytes, state },
                    }
                }
                self.run(last.state, rest)
            }
            _ => self.run(self.start(), text.as_bytes()),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&self, mut state: u16, mut bytes: &[u8]) -> u16 {
        while let Some((chunk, rest)) = bytes.split_first_chunk::<4>()
            && u32::from_le_bytes(*chunk) & 0x8080_8080 == 0
        {
            (state, bytes) = (chunk.iter().fold(state, |state, byte| self.step(state, byte & 0x7F)), rest);
            if state <= self.width {
                return state;
            }
        }
        if !self.others.is_empty() && !bytes.is_ascii() {
            return self.run_on_characters(state, bytes);
        }
        // A character outside ASCII takes one step, at its first byte.
        bytes.iter().filter(|byte| *byte & 0xC0 != 0x80).fold(state, |state, byte| self.step(state, *byte))
    }

    #[cold]
    fn run_on_characters(&self, state: u16, text: &[u8]) -> u16 {
        text.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).fold(state, |state, c| {
            match self.others[..self.others.partition_point(|run| run[0] <= u32::from(c))].last() {
                Some([_, class]) => self.next[usize::from(state) + *class as usize],
                None => self.step(state, u8::try_from(c).unwrap_or(u8::MAX)),
            }
        })
    }

    pub fn accepts(&self, symbols: impl Iterator<Item = u8>) -> bool {
        self.is_accepting(symbols.fold(self.start(), |state, symbol| self.step(state, symbol)))
    }

    pub fn start(&self) -> u16 {
        2 * self.width
    }

    #[inline]
    pub fn step(&self, state: u16, symbol: u8) -> u16 {
        self.next[usize::from(state) + usize::from(self.classes[usize::from(symbol.min(128))])]
    }

    pub fn is_accepting(&self, state: u16) -> bool {
        self.next[usize::from(state) + usize::from(self.width) - 1] == 1
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    String,
    Token,
    List,
}

/// A test that no pattern can make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Time,
    TimeOffset,
    Date,
    NhsNumber,
    Uuid,
    Uri,
    Id,
    IdReference,
}

/// A simple type, with all that its bases demand.
pub struct Simple {
    pub name: &'static str,
    pub form: Form,
    pub patterns: &'static [&'static Pattern],
    pub binding: Option<Binding>,
    pub checks: &'static [Check],
}

impl Simple {
    pub const fn new(name: &'static str, form: Form) -> Self {
        Self { name, form, patterns: &[], binding: None, checks: &[] }
    }

    /// Whether any text is of this type.
    #[inline]
    pub fn is_free(&self) -> bool {
        self.patterns.is_empty() && self.checks.is_empty() && self.binding.is_none()
    }

    pub const fn patterns(self, patterns: &'static [&'static Pattern]) -> Self {
        Self { patterns, ..self }
    }

    pub const fn bound(self, strength: Strength, list: &'static CodeList) -> Self {
        Self { binding: Some(Binding { strength, list }), ..self }
    }

    pub const fn checks(self, checks: &'static [Check]) -> Self {
        Self { checks, ..self }
    }
}
