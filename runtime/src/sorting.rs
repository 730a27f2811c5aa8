//! One sort for every type. Each instance of the standard library's costs a twentieth of a second to compile.

use std::cmp::Ordering;

/// The indexes below `count`, in order. Equal ones keep their turn.
pub(crate) fn indexes(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indexes: Vec<_> = (0..count).collect();
    indexes.sort_by(|a, b| compare(*a, *b));
    indexes
}

/// Sorts items by a number. Equal ones keep their turn.
#[inline]
pub(crate) fn by_rank<T>(items: &mut [T], rank: impl Fn(&T) -> usize) {
    if !items.is_sorted_by_key(&rank) {
        let order = in_order(items.iter().map(rank).zip(0..).collect());
        permute(order, &mut |a, b| items.swap(a, b));
    }
}

fn in_order(mut ranked: Vec<(usize, usize)>) -> Vec<usize> {
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, index)| index).collect()
}

/// Sorts items. Equal ones keep their turn.
#[inline]
pub(crate) fn by<T>(items: &mut [T], compare: &dyn Fn(&T, &T) -> Ordering) {
    let mut sorted = 1;
    while sorted < items.len() && compare(&items[sorted - 1], &items[sorted]).is_le() {
        sorted += 1;
    }
    if sorted < items.len() {
        let order = indexes(items.len(), &|a, b| compare(&items[a], &items[b]));
        permute(order, &mut |a, b| items.swap(a, b));
    }
}

/// Brings the item at each of `sources` to that entry's own index, one cycle after another.
pub(crate) fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut at = start;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == start || source == at {
                break;
            }
            swap(at, source);
            at = source;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_stable_sort() {
        for seed in 0..2_000_usize {
            let mut ours: Vec<_> = (0..seed % 9).map(|turn| (seed * (turn + 3) / 7 % 5, turn)).collect();
            let mut theirs = ours.clone();
            super::by_rank(&mut ours, |item| item.0);
            theirs.sort_by_key(|item| item.0);
            assert_eq!(ours, theirs);
        }
    }
}
