//! Finds a text in a table, and remembers where it was.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::document::same;

/// So few are searched as soon as a hint is checked.
pub(super) const FEW: usize = 8;

/// Where some texts were last found. A hint is checked before it is used, so any value is harmless.
static HINTS: [AtomicU32; 2048] = [const { AtomicU32::new(0) }; 2048];

/// A text's last bytes as a number. They tell most texts apart, since URLs and OIDs start alike.
#[inline]
pub(crate) fn ending(text: &str) -> usize {
    match text.as_bytes().last_chunk() {
        Some(last) => usize::from_le_bytes(*last),
        None => text.bytes().fold(0, |word, byte| word << 8 | usize::from(byte)),
    }
}

#[inline]
fn hint<T>(items: &[T], key: usize) -> &'static AtomicU32 {
    let hash = ((key ^ items.as_ptr().addr()) as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    &HINTS[(hash >> (u64::BITS - HINTS.len().ilog2())) as usize]
}

/// An item with a name, in a list in any order.
#[inline]
pub(crate) fn named<'t, T>(items: &'t [T], name_of: impl Fn(&T) -> &str, name: &str) -> Option<&'t T> {
    let is_named = |item: &T| same(name_of(item), name);
    if items.len() <= FEW {
        return items.iter().find(|item| is_named(item));
    }
    let hint = hint(items, ending(name));
    items.get(hint.load(Relaxed) as usize).filter(|item| is_named(item)).or_else(|| {
        let index = items.iter().position(is_named)?;
        hint.store(index as u32, Relaxed);
        items.get(index)
    })
}

/// The index of the first item with a key, or else of the place where that would be.
#[inline]
pub(super) fn first<T>(items: &[T], key_of: impl Fn(&T) -> &str, key: &str) -> usize {
    let hint = hint(items, ending(key) ^ key.len());
    if let Some((before, after)) = items.split_at_checked(hint.load(Relaxed) as usize) {
        let is_right = match (before.last().map(&key_of), after.first().map(&key_of)) {
            (last, Some(next)) if same(next, key) => last.is_none_or(|last| !same(last, key)),
            (last, next) => last.is_none_or(|last| last < key) && next.is_none_or(|next| next > key),
        };
        if is_right {
            return before.len();
        }
    }
    let index = items.partition_point(|item| key_of(item) < key);
    hint.store(index as u32, Relaxed);
    index
}

/// What follows the last `/` of a URL.
pub(crate) fn last_segment(url: &str) -> &str {
    memchr::memrchr(b'/', url.as_bytes()).map_or(url, |slash| &url[slash + 1..])
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_hint_never_changes_the_answer() {
        let mut keys: Vec<_> = (0..9000).map(|number| format!("{}", number / 2 * 2)).collect();
        keys.sort();
        for key in (0..9001).chain(0..9001).map(|number| number.to_string()) {
            assert_eq!(super::first(&keys, |own| own, &key), keys.partition_point(|own| *own < key));
            assert_eq!(
                super::named(&keys[..99], |own| own, &key),
                keys[..99].iter().find(|own| **own == key)
            );
        }
    }
}
