//! The names of elements and attributes, interned so that reading, copying and dropping one allocates nothing.

use std::borrow::Cow;
use std::fmt;
use std::ops::Deref;
use std::sync::OnceLock;

/// A name that is static, or for an unusual one its own copy.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Name(Cow<'static, str>);

/// A name that all trees share, for as long as the process runs.
struct Word {
    text: &'static str,
    /// The `head` of an XML name of ASCII without a prefix, and 0 for any other.
    plain_head: u128,
}

/// With `LONGEST`, this bounds what any input can leave behind at 512 KiB. A name that finds no room is copied.
const SLOTS: usize = 1 << 13;
const LONGEST: usize = 64;
/// How many slots a name may be in.
const PROBES: usize = 4;

static WORDS: [OnceLock<Word>; SLOTS + PROBES] = [const { OnceLock::new() }; SLOTS + PROBES];

const HEAD: usize = 16;

/// The first bytes of a name, filled up with zeros.
fn head(text: &[u8]) -> u128 {
    let mut head = [0; HEAD];
    head[..text.len().min(HEAD)].copy_from_slice(&text[..text.len().min(HEAD)]);
    u128::from_le_bytes(head)
}

#[inline]
fn slots(head: u128, text: &[u8]) -> &'static [OnceLock<Word>] {
    let tail = text.last_chunk().filter(|_| text.len() > HEAD).map_or(0, |last| u64::from_le_bytes(*last));
    let hash =
        (head as u64 ^ ((head >> 64) as u64 ^ tail).rotate_left(23)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    &WORDS[(hash >> (u64::BITS - SLOTS.ilog2())) as usize..][..PROBES]
}

/// A set of names that is quick to ask. It may seem to hold a name that it does not, but never the reverse.
pub type Sieve = u64;

/// The sieve of one name.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) const fn sieve(name: &str) -> Sieve {
    match name.as_bytes() {
        [first, .., last] => 1 << ((name.len() * 11 + *first as usize * 5 + *last as usize) & 63),
        _ => 1,
    }
}

/// The sieve of several names.
pub(crate) const fn sieve_of(names: &[&str]) -> Sieve {
    if let [name, others @ ..] = names { sieve(name) | sieve_of(others) } else { 0 }
}

impl Name {
    #[inline]
    pub const fn fixed(text: &'static str) -> Self {
        Self(Cow::Borrowed(text))
    }

    /// The name that some bytes start with, if it has been met before and is a plain XML name. A reader then need
    /// not check it again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn known_plain(bytes: &[u8], length: usize) -> Option<&'static str> {
        static KEPT: [u128; HEAD + 1] = {
            let (mut masks, mut length) = ([u128::MAX; HEAD + 1], 0);
            while length < HEAD {
                (masks[length], length) = ((1 << (8 * length)) - 1, length + 1);
            }
            masks
        };
        let (head, text) =
            (u128::from_le_bytes(*bytes.first_chunk()?) & KEPT[length.min(HEAD)], &bytes[..length]);
        for slot in slots(head, text) {
            let word = slot.get()?;
            if word.plain_head == head
                && word.text.len() == length
                && (length <= HEAD || word.text.as_bytes() == text)
            {
                return (head != 0).then_some(word.text);
            }
        }
        None
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        let head = head(text.as_bytes());
        let new = || {
            let is_plain = text.starts_with(|c: char| c.is_ascii_alphabetic())
                && text
                    .bytes()
                    .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.'));
            Word { text: text.to_owned().leak(), plain_head: if is_plain { head } else { 0 } }
        };
        if text.len() <= LONGEST {
            for slot in slots(head, text.as_bytes()) {
                let word = slot.get_or_init(new);
                if same(word.text, text) {
                    return Self::fixed(word.text);
                }
            }
        }
        Self(Cow::Owned(text.to_owned()))
    }
}

impl Deref for Name {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match &self.0 {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => text,
        }
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// String equality that needs no call for names, which are short.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn same(a: &str, b: &str) -> bool {
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.last_chunk::<N>() == b.last_chunk::<N>() && a.first_chunk::<N>() == b.first_chunk::<N>()
    }
    let (a, b) = (a.as_bytes(), b.as_bytes());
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
    use super::{LONGEST, Name, SLOTS};

    #[test]
    fn a_name_is_itself_whether_or_not_it_finds_room() {
        let known = |text: &str| Name::known_plain(format!("{text}{:16}", "").as_bytes(), text.len());
        let first = Name::from("effectiveTime");
        let texts = (0..3 * SLOTS).map(|number| format!("n{number}")).chain(["x".repeat(LONGEST + 1)]);
        for text in texts.chain(["".into(), "1a".into(), "xsi:type".into(), "größe".into()]) {
            assert_eq!(&*Name::from(&*text), text);
            let is_plain = text.starts_with('n');
            assert!(known(&text).is_none_or(|known| known == text && is_plain));
        }
        assert!(std::ptr::eq(&*first, known("effectiveTime").unwrap()));
    }
}
