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
    /// It is an XML name of ASCII, without a prefix.
    is_plain: bool,
}

/// With `LONGEST`, this bounds what any input can leave behind at 512 KiB. A name that finds no room is copied.
const SLOTS: usize = 1 << 13;
const LONGEST: usize = 64;
/// How many slots a name may be in.
const PROBES: usize = 4;

static WORDS: [OnceLock<Word>; SLOTS + PROBES] = [const { OnceLock::new() }; SLOTS + PROBES];

#[inline]
fn slots(text: &[u8]) -> &'static [OnceLock<Word>] {
    let ends = match (text.first_chunk(), text.last_chunk()) {
        (Some(first), Some(last)) => {
            u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))
        }
        _ => text.iter().fold(0, |ends, byte| ends << 8 | u64::from(*byte)),
    };
    let middle = u64::from(text.get(text.len() / 2).copied().unwrap_or(0)) << 8 | text.len() as u64;
    let hash = (ends ^ middle.rotate_left(23)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    &WORDS[(hash >> (u64::BITS - SLOTS.ilog2())) as usize..][..PROBES]
}

impl Name {
    #[inline]
    pub const fn fixed(text: &'static str) -> Self {
        Self(Cow::Borrowed(text))
    }

    /// The name, if it has been met before and is a plain XML name. A reader then need not check it again.
    #[inline]
    pub fn known_plain(text: &[u8]) -> Option<&'static str> {
        for slot in slots(text) {
            let word = slot.get()?;
            if same_bytes(word.text.as_bytes(), text) {
                return word.is_plain.then_some(word.text);
            }
        }
        None
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        let new = || {
            let is_plain = text.starts_with(|c: char| c.is_ascii_alphabetic())
                && text
                    .bytes()
                    .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.'));
            Word { text: text.to_owned().leak(), is_plain }
        };
        if text.len() <= LONGEST {
            for slot in slots(text.as_bytes()) {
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
    same_bytes(a.as_bytes(), b.as_bytes())
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn same_bytes(a: &[u8], b: &[u8]) -> bool {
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
    use super::{LONGEST, Name, SLOTS};

    #[test]
    fn a_name_is_itself_whether_or_not_it_finds_room() {
        let first = Name::from("effectiveTime");
        let texts = (0..3 * SLOTS).map(|number| format!("n{number}")).chain(["x".repeat(LONGEST + 1)]);
        for text in texts.chain(["".into(), "1a".into(), "xsi:type".into(), "größe".into()]) {
            assert_eq!(&*Name::from(&*text), text);
            let is_plain = text.starts_with('n');
            assert!(Name::known_plain(text.as_bytes()).is_none_or(|known| known == text && is_plain));
        }
        assert!(std::ptr::eq(&*first, Name::known_plain(b"effectiveTime").unwrap()));
    }
}
