//! A quick hash of texts, for digests.

const ODD: u64 = 0x9E37_79B9_7F4A_7C15;

#[inline]
pub(super) const fn mix(first: u64, second: u64) -> u64 {
    let product = (first ^ 0x243F_6A88_85A3_08D3) as u128 * (second ^ ODD) as u128;
    product as u64 ^ (product >> 64) as u64
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) const fn add(state: u64, text: &str) -> u64 {
    let (mut state, mut rest) = (state.wrapping_add((text.len() as u64).wrapping_mul(ODD)), text.as_bytes());
    while let Some((chunk, after @ [_, ..])) = rest.split_first_chunk() {
        let words = u128::from_le_bytes(*chunk);
        (state, rest) = (mix(state ^ words as u64, (words >> 64) as u64), after);
    }
    // The last two words may overlap, which the length makes up for.
    let (first, last) = if let (Some(first), Some(last)) = (rest.first_chunk(), text.as_bytes().last_chunk())
    {
        (u64::from_le_bytes(*first), u64::from_le_bytes(*last))
    } else if let (Some(first), Some(last)) = (rest.first_chunk(), rest.last_chunk()) {
        (u32::from_le_bytes(*first) as u64, u32::from_le_bytes(*last) as u64)
    } else if let [first, ..] = rest {
        (*first as u64, (rest[rest.len() / 2] as u64) << 8 | rest[rest.len() - 1] as u64)
    } else {
        (0, 0)
    };
    mix(state ^ first, last)
}
