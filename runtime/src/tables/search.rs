//! Finds a text in a sorted table, and remembers where it was.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::element::same;

/// Where some texts were last found. A hint is checked before it is used, so any value is harmless.
static HINTS: [AtomicU32; 2048] = [const { AtomicU32::new(0) }; 2048];

/// The index of the first item with a key, or else of the place where that would be.
#[inline]
pub(super) fn first<T>(items: &[T], key_of: impl Fn(&T) -> &str, key: &str) -> usize {
    let ending = match key.as_bytes().last_chunk() {
        Some(last) => u64::from_le_bytes(*last),
        None => key.bytes().fold(0, |word, byte| word << 8 | u64::from(byte)),
    };
    let hash = (ending ^ (items.as_ptr().addr() + key.len()) as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let hint = &HINTS[(hash >> (u64::BITS - HINTS.len().ilog2())) as usize];
    let has_key = |index: usize| items.get(index).is_some_and(|item| same(key_of(item), key));
    let hinted = hint.load(Relaxed) as usize;
    if has_key(hinted) && !has_key(hinted.wrapping_sub(1)) {
        return hinted;
    }
    let index = items.partition_point(|item| key_of(item) < key);
    if has_key(index) {
        hint.store(index as u32, Relaxed);
    }
    index
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_hint_never_changes_the_answer() {
        let mut keys: Vec<_> = (0..9000).map(|number| format!("{}", number / 2 * 2)).collect();
        keys.sort();
        for key in (0..9001).chain(0..9001).map(|number| number.to_string()) {
            assert_eq!(super::first(&keys, |own| own, &key), keys.partition_point(|own| *own < key));
        }
    }
}
