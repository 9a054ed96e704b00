//! Sorting and bisecting by index. These are compiled once, whereas the standard library's sorts
//! and ordered sets are compiled again for each type of item.

use std::cmp::Ordering;
use std::ops::Range;

/// The indices of `count` items, in the order of the items. Equal items keep their order.
/// It is a merge sort, with at most `count`·⌈log2 `count`⌉ comparisons.
pub(crate) fn sorted(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    let mut merged = Vec::with_capacity(count);
    // `order` consists of sorted runs of this width, which each round merges in pairs.
    let mut width = 1;
    while width < count {
        while merged.len() < count {
            let middle = count.min(merged.len() + width);
            let end = count.min(middle + width);
            let (mut left, mut right) = (merged.len(), middle);
            while merged.len() < end {
                let takes_left =
                    right == end || left < middle && compare(order[left], order[right]).is_le();
                let next = if takes_left { &mut left } else { &mut right };
                merged.push(order[*next]);
                *next += 1;
            }
        }
        std::mem::swap(&mut order, &mut merged);
        merged.clear();
        width *= 2;
    }
    order
}

/// As [`sorted`], but with only the first of any equal items.
pub(crate) fn distinct(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut firsts = Vec::with_capacity(count);
    for &index in &sorted(count, compare) {
        if firsts.last().is_none_or(|&last| compare(last, index).is_ne()) {
            firsts.push(index);
        }
    }
    firsts
}

/// The first index of `range` for which `holds` is false, or the end of the range, by bisection.
/// `holds` must be false for all later indices too.
pub(crate) fn partition(range: Range<usize>, holds: &dyn Fn(usize) -> bool) -> usize {
    let (mut start, mut count) = (range.start, range.len());
    while count > 1 {
        let half = count / 2;
        if holds(start + half) {
            start += half;
        }
        count -= half;
    }
    start + usize::from(count == 1 && holds(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indices_agree_with_the_standard_library() {
        for count in 0..70 {
            let items: Vec<usize> = (0..count).map(|index| (index * index + count) % 23).collect();
            let compare = |a: usize, b: usize| items[a].cmp(&items[b]);
            let mut expected: Vec<usize> = (0..count).collect();
            expected.sort_by_key(|&index| items[index]);
            assert_eq!(sorted(count, &compare), expected);
            expected.dedup_by_key(|index| items[*index]);
            assert_eq!(distinct(count, &compare), expected);
            for first_failure in 3..=3 + count {
                assert_eq!(partition(3..3 + count, &|index| index < first_failure), first_failure);
            }
        }
    }
}
