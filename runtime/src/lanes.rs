//! Tests of sixteen bytes at a time, in the forms that compile to vector instructions.
//!
//! A test must join its comparisons with `&` and `|`, since a branch would undo that.

const WIDTH: usize = 16;

/// Whether a byte is anything but a visible ASCII character.
#[inline]
pub(crate) fn is_invisible(byte: u8) -> bool {
    byte.wrapping_add(1).cast_signed() <= 0x21
}

/// A byte of ones for each byte that passes a test.
#[cfg_attr(not(debug_assertions), inline(always))]
fn passing(chunk: &[u8; WIDTH], test: impl Fn(u8) -> bool) -> u128 {
    let (mut marks, mut index) = ([0; WIDTH], 0);
    while index < WIDTH {
        marks[index] = if test(chunk[index]) { 0xFF } else { 0 };
        index += 1;
    }
    u128::from_le_bytes(marks)
}

/// The index of the first byte that passes a test, or else the length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn first(bytes: &[u8], test: impl Fn(u8) -> bool + Copy) -> usize {
    let mut at = 0;
    while let Some(chunk) = bytes[at..].first_chunk() {
        let marks = passing(chunk, test);
        if marks != 0 {
            return at + marks.trailing_zeros() as usize / 8;
        }
        at += WIDTH;
    }
    while at < bytes.len() && !test(bytes[at]) {
        at += 1;
    }
    at
}

/// Whether any byte passes a test.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn any(bytes: &[u8], test: impl Fn(u8) -> bool + Copy) -> bool {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn within<const N: usize>(chunk: &[u8; N], test: impl Fn(u8) -> bool) -> bool {
        let (mut found, mut index) = (false, 0);
        while index < N {
            (found, index) = (found | test(chunk[index]), index + 1);
        }
        found
    }
    // The last chunk may overlap the one before it.
    if let Some(last) = bytes.last_chunk::<WIDTH>() {
        bytes.as_chunks::<WIDTH>().0.iter().any(|chunk| within(chunk, test)) || within(last, test)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk::<8>(), bytes.last_chunk::<8>()) {
        within(first, test) || within(last, test)
    } else {
        bytes.iter().any(|byte| test(*byte))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn one_byte_is_found_at_any_place_and_nothing_else_is() {
        for length in 0..50 {
            let is_other = |byte| byte != b'a';
            assert!(!super::any(&vec![b'a'; length], is_other));
            assert_eq!(super::first(&vec![b'a'; length], is_other), length);
            for place in 0..length {
                let mut bytes = vec![b'a'; length];
                bytes[place] = b'b';
                assert!(super::any(&bytes, is_other), "{place} of {length}");
                assert_eq!(super::first(&bytes, is_other), place);
            }
        }
    }
}
