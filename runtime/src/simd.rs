//! Tests of sixteen bytes at a time, in the forms that compile to vector instructions.
//!
//! A test must join its comparisons with `&` and `|`, since a branch would undo that.

const WIDTH: usize = 16;

/// Whether a byte is anything but a visible ASCII character.
#[inline]
pub(crate) fn is_invisible(byte: u8) -> bool {
    byte.wrapping_add(1).cast_signed() <= 0x21
}

/// The compiler does not find the one instruction that gathers a bit from each byte. Elsewhere, a byte is a mark.
#[cfg(target_arch = "x86_64")]
type Marks = u16;
#[cfg(not(target_arch = "x86_64"))]
type Marks = u128;

/// A mark for each byte that passes a test.
#[cfg_attr(not(debug_assertions), inline(always))]
fn passing(chunk: &[u8; WIDTH], test: impl Fn(u8) -> bool) -> Marks {
    let (mut marks, mut index) = ([0_u8; WIDTH], 0);
    while index < WIDTH {
        marks[index] = if test(chunk[index]) { 0xFF } else { 0 };
        index += 1;
    }
    #[cfg(target_arch = "x86_64")]
    return safe_arch::move_mask_i8_m128i(marks.into()) as u16;
    #[cfg(not(target_arch = "x86_64"))]
    return u128::from_le_bytes(marks);
}

#[inline]
fn first_of(marks: Marks) -> usize {
    marks.trailing_zeros() as usize / (Marks::BITS as usize / WIDTH)
}

/// The index of the first byte from an index on that passes a test, or else the length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn next(bytes: &[u8], mut at: usize, test: impl Fn(u8) -> bool + Copy) -> usize {
    while let Some(chunk) = bytes.get(at..at + WIDTH).and_then(<[u8]>::first_chunk) {
        match passing(chunk, test) {
            0 => at += WIDTH,
            marks => return at + first_of(marks),
        }
    }
    while at < bytes.len() && !test(bytes[at]) {
        at += 1;
    }
    at
}

/// Whether any byte passes a test.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn any(bytes: &[u8], test: impl Fn(u8) -> bool + Copy) -> bool {
    let within = |chunk: &[u8; WIDTH]| passing(chunk, test) != 0;
    // The last chunk may overlap the one before it.
    if let Some(last) = bytes.last_chunk::<WIDTH>() {
        bytes.as_chunks::<WIDTH>().0.iter().any(within) || within(last)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk::<8>(), bytes.last_chunk::<8>()) {
        let half = |bytes: &[u8; 8]| u128::from(u64::from_le_bytes(*bytes));
        within(&(half(first) | half(last) << 64).to_le_bytes())
    } else if let (Some(first), Some(last)) = (bytes.first_chunk::<4>(), bytes.last_chunk::<4>()) {
        let half = u128::from(u32::from_le_bytes(*first)) | u128::from(u32::from_le_bytes(*last)) << 32;
        within(&(half | half << 64).to_le_bytes())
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
            assert_eq!(super::next(&vec![b'a'; length], 0, is_other), length);
            for place in 0..length {
                let mut bytes = vec![b'a'; length];
                bytes[place] = b'b';
                assert!(super::any(&bytes, is_other), "{place} of {length}");
                assert_eq!(super::next(&bytes, place / 2, is_other), place);
            }
        }
    }
}
