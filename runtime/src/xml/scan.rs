//! Finds the ends of names and values, eight bytes at a time.

const ONES: u64 = u64::from_ne_bytes([1; 8]);

/// The high bit of each byte below a bound. Only the lowest that is set is certain.
#[inline]
fn below(word: u64, bound: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(bound)) & !word & (ONES * 0x80)
}

#[inline]
fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ (ONES * u64::from(byte)), 1)
}

/// The index of the first byte that `stops` marks. The last few bytes, which make no word, are not searched.
#[inline]
fn find(bytes: &[u8], stops: impl Fn(u64) -> u64) -> Option<usize> {
    let mut at = 0;
    while let Some(word) = bytes[at..].first_chunk() {
        let stops = stops(u64::from_le_bytes(*word));
        if stops != 0 {
            return Some(at + stops.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    None
}

/// The length of an attribute value's start that needs no work.
#[inline]
pub(super) fn plain_run(bytes: &[u8], quote: u8) -> usize {
    let stops = |word| equal(word, quote) | equal(word, b'<') | equal(word, b'&') | below(word, b' ');
    find(bytes, stops).unwrap_or(bytes.len() / 8 * 8)
}

/// The length of what stands before the next space, `/`, `<`, `=`, `>` or `?`. Whether that is a name is not checked.
#[inline]
pub(super) fn name_run(bytes: &[u8]) -> Option<usize> {
    // The last four differ only in their two lowest bits.
    find(bytes, |word| below(word, b'!') | equal(word, b'/') | equal(word | (ONES * 3), b'?'))
}
