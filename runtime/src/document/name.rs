//! The names of elements and attributes as integers, so that a search compares no text.

/// A name of up to seven bytes is told from all others by its key. Longer ones may share a key, so a match is
/// confirmed by their text.
pub(crate) type Key = u64;

/// The keys of what is no element. No name has either.
pub(super) const TEXT: Key = 0;
pub(super) const INSTRUCTION: Key = 1;

const SHORT: usize = 7;

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) const fn key(name: &str) -> Key {
    key_of_bytes(name.as_bytes())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) const fn key_of_bytes(bytes: &[u8]) -> Key {
    let length = bytes.len() as u64;
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let mixed = u64::from_le_bytes(*first).rotate_left(29) ^ u64::from_le_bytes(*last);
        return mixed.wrapping_add(length) | 1 << 63;
    }
    let packed = match (bytes.first_chunk(), bytes.last_chunk(), bytes) {
        (Some(first), Some(last), _) => {
            u32::from_le_bytes(*first) as u64 | (u32::from_le_bytes(*last) as u64) << (8 * (length - 4))
        }
        (_, _, [a, b, c]) => u32::from_le_bytes([*a, *b, *c, 0]) as u64,
        (_, _, [a, b]) => u16::from_le_bytes([*a, *b]) as u64,
        (_, _, [a]) => *a as u64,
        _ => 0,
    };
    packed | (length + 1) << 56
}

/// A name to search for.
#[derive(Clone, Copy)]
pub(crate) struct Name<'a> {
    pub key: Key,
    pub text: &'a str,
}

impl<'a> Name<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn new(text: &'a str) -> Self {
        Self { key: key(text), text }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is<'t>(self, key: Key, text: impl FnOnce() -> &'t [u8]) -> bool {
        self.key == key && (self.text.len() <= SHORT || same_bytes(self.text.as_bytes(), text()))
    }
}

/// String equality that needs no call for names and codes, which are short.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn same(a: &str, b: &str) -> bool {
    same_bytes(a.as_bytes(), b.as_bytes())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.last_chunk::<N>() == b.last_chunk::<N>() && a.first_chunk::<N>() == b.first_chunk::<N>()
    }
    a.len() == b.len()
        && match a.len() {
            0..2 => a.first() == b.first(),
            2..4 => ends::<2>(a, b),
            4..8 => ends::<4>(a, b),
            length => ends::<8>(a, b) && (length <= 16 || a == b),
        }
}

#[cfg(test)]
mod tests {
    use super::{INSTRUCTION, Name};

    #[test]
    fn a_name_matches_only_itself() {
        let differing = (0..24).flat_map(|length| {
            let changed = move |at| (0..length).map(|own| if own == at { '\0' } else { 'a' }).collect();
            (0..=length).map(changed)
        });
        let names: Vec<String> = differing.collect();
        for (this, that) in names.iter().flat_map(|this| names.iter().map(move |that| (this, that))) {
            assert_eq!(Name::new(this).is(Name::new(that).key, || that.as_bytes()), this == that);
            assert!(Name::new(this).key > INSTRUCTION);
        }
    }
}
