//! The names of elements and attributes, interned so that reading, copying and dropping one allocates nothing.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::OnceLock;

use super::hash::add;

/// A name that is static, or for an unusual one its own copy. Its pointers are thin, to keep elements small.
#[derive(Clone)]
pub(crate) enum Name {
    Static(Print, &'static &'static str),
    Own(Print, Box<Box<str>>),
}

/// What is worked out once for a name, and asked for at each element.
#[derive(Clone, Copy)]
#[repr(Rust, packed)]
pub(crate) struct Print {
    digest: u32,
    sieve_bit: u8,
    /// It is known to be an XML name of ASCII without a prefix.
    is_plain: bool,
}

impl Print {
    #[inline]
    const fn of(text: &str, is_plain: bool) -> Self {
        Self { digest: add(0, text) as u32, sieve_bit: sieve(text).trailing_zeros() as u8, is_plain }
    }
}

/// A name that all trees share, for as long as the process runs.
struct Word {
    text: &'static str,
    print: Print,
    /// The `head` of a plain name. That of any other is one that no text has.
    head: [u8; HEAD],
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

/// `tail` is the end of a name that is longer than its head.
#[inline]
fn slots(head: u128, tail: &[u8]) -> &'static [OnceLock<Word>] {
    let tail = tail.last_chunk().map_or(0, |last| u64::from_le_bytes(*last));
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
#[inline]
pub(crate) const fn sieve_of(mut names: &[&str]) -> Sieve {
    let mut all = 0;
    while let [name, others @ ..] = names {
        (all, names) = (all | sieve(name), others);
    }
    all
}

impl Name {
    pub const NONE: Self = Self::fixed(&"");
    pub const VALUE: Self = Self::Static(Print::of("value", true), &"value");
    pub const XSI_TYPE: Self = Self::fixed(&"xsi:type");

    #[inline]
    pub const fn fixed(text: &'static &'static str) -> Self {
        Self::Static(Print::of(text, false), text)
    }

    /// The name at the start of a chunk, if it has been met before and is a plain XML name. A reader then need
    /// not check it again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn known_short(chunk: &[u8; HEAD], length: usize) -> Option<Self> {
        static KEPT: [u128; HEAD] = {
            let (mut masks, mut length) = ([0; HEAD], 0);
            while length < HEAD {
                (masks[length], length) = ((1 << (8 * length)) - 1, length + 1);
            }
            masks
        };
        let head = u128::from_le_bytes(*chunk) & KEPT.get(length)?;
        for slot in slots(head, &[]) {
            let word = slot.get()?;
            if u128::from_le_bytes(word.head) == head {
                return Some(Self::Static(word.print, &word.text));
            }
        }
        None
    }

    /// The same for a name that fills a chunk.
    pub fn known_long(text: &[u8]) -> Option<Self> {
        let mut words =
            slots(u128::from_le_bytes(*text.first_chunk()?), text).iter().map_while(OnceLock::get);
        let word = words.find(|word| word.print.is_plain && word.text.as_bytes() == text)?;
        Some(Self::Static(word.print, &word.text))
    }

    #[inline]
    fn print(&self) -> &Print {
        let (Self::Static(print, _) | Self::Own(print, _)) = self;
        print
    }

    #[inline]
    pub fn sieve(&self) -> Sieve {
        1 << (self.print().sieve_bit & 63)
    }

    #[inline]
    pub fn sieve_bit(&self) -> u8 {
        self.print().sieve_bit
    }

    #[inline]
    pub fn digest(&self) -> u32 {
        self.print().digest
    }

    /// Whether it is known to be an XML name of ASCII without a prefix.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.print().is_plain
    }

    /// Equality for a caller that asks many names, and so makes the other's sieve once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is(&self, other: &str, sieve: Sieve) -> bool {
        self.sieve() & sieve != 0 && same(self, other)
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        let head = head(text.as_bytes());
        let new = || {
            let is_plain = text.starts_with(|c: char| c.is_ascii_alphabetic())
                && text != "xmlns"
                && text
                    .bytes()
                    .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.'));
            let head = if is_plain { head } else { u128::MAX }.to_le_bytes();
            Word { text: text.to_owned().leak(), print: Print::of(text, is_plain), head }
        };
        if text.len() <= LONGEST {
            for slot in slots(head, if text.len() < HEAD { &[] } else { text.as_bytes() }) {
                let word = slot.get_or_init(new);
                if same(word.text, text) {
                    return Self::Static(word.print, &word.text);
                }
            }
        }
        Self::Own(Print::of(text, false), Box::new(text.into()))
    }
}

impl Deref for Name {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Static(_, text) => text,
            Self::Own(_, text) => text,
        }
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.digest() == other.digest() && (std::ptr::eq::<str>(&**self, &**other) || **self == **other)
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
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
        let known = |text: &str| match text.len() {
            ..16 => Name::known_short(format!("{text:16}").as_bytes().first_chunk().unwrap(), text.len()),
            _ => Name::known_long(text.as_bytes()),
        };
        let firsts = ["effectiveTime", "sixteenLetterName", "sixteenLetterNam"].map(Name::from);
        let texts = (0..3 * SLOTS).map(|number| format!("n{number}")).chain(["x".repeat(LONGEST + 1)]);
        for text in texts.chain(["", "1a", "xsi:type", "xmlns", "größe"].map(str::to_owned)) {
            assert_eq!(&*Name::from(&*text), text);
            assert!(Name::from(&*text) == Name::fixed(Box::leak(Box::new(&*text.clone().leak()))));
            assert!(known(&text).is_none_or(|known| *known == text && text.starts_with('n')));
        }
        assert!(firsts.iter().all(|first| std::ptr::eq::<str>(&**first, &*known(first).unwrap())));
    }
}
