//! A set of indices of terms of the sum, such as those that are finished, stored as ranges.

use std::ops::Range;

/// Ascending ranges that are not empty and do not touch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct TermSet(Vec<Range<u64>>);

impl TermSet {
    pub(crate) fn ranges(&self) -> impl Iterator<Item = Range<u64>> {
        self.0.iter().cloned()
    }

    #[inline(never)]
    pub(crate) fn count(&self) -> u64 {
        self.ranges().map(|range| range.end - range.start).sum()
    }

    pub(crate) fn insert(&mut self, range: Range<u64>) {
        if range.is_empty() {
            return;
        }
        let first = self.0.partition_point(|held| held.end < range.start);
        let last = self.0.partition_point(|held| held.start <= range.end);
        if first == last {
            self.0.insert(first, range);
        } else {
            // In place, so that extending one range moves none of the others.
            self.0[first] =
                range.start.min(self.0[first].start)..range.end.max(self.0[last - 1].end);
            self.0.drain(first + 1..last);
        }
    }

    /// The part of `range` that is not in this set.
    pub(crate) fn missing(&self, range: Range<u64>) -> Self {
        let (mut gaps, mut start) = (Vec::new(), range.start);
        for held in &self.0 {
            let gap = start..held.start.min(range.end);
            if !gap.is_empty() {
                gaps.push(gap);
            }
            start = start.max(held.end);
        }
        if start < range.end {
            gaps.push(start..range.end);
        }
        Self(gaps)
    }

    pub(crate) fn is_disjoint(&self, other: &Self) -> bool {
        other.0.iter().all(|range| {
            let next = self.0.partition_point(|held| held.end <= range.start);
            self.0.get(next).is_none_or(|held| held.start >= range.end)
        })
    }

    /// Removes and returns the first `count` numbers of the first range, or all of that range if it is
    /// shorter.
    pub(super) fn take_first(&mut self, count: u64) -> Option<Range<u64>> {
        let first = self.0.first_mut()?;
        let taken = first.start..first.end.min(first.start + count);
        first.start = taken.end;
        if first.is_empty() {
            self.0.remove(0);
        }
        Some(taken)
    }
}

impl From<Range<u64>> for TermSet {
    fn from(range: Range<u64>) -> Self {
        Self::default().missing(range)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn behaves_like_a_set_of_numbers() {
        let mut rng = fastrand::Rng::with_seed(1);
        let bits = |set: &TermSet| set.ranges().flatten().fold(0u64, |bits, term| bits | 1 << term);
        for _ in 0..300 {
            let (mut set, mut expected) = (TermSet::default(), 0);
            for _ in 0..6 {
                let start = rng.u64(..50);
                let range = start..start + rng.u64(..12);
                let other = TermSet::from(range.clone());
                assert_eq!(bits(&set.missing(range.clone())), bits(&other) & !expected);
                assert_eq!(set.is_disjoint(&other), bits(&other) & expected == 0);
                set.insert(range);
                expected |= bits(&other);
                assert_eq!((bits(&set), set.count()), (expected, expected.count_ones().into()));
                assert!(set.0.windows(2).all(|pair| pair[0].end < pair[1].start));
            }
        }
    }

    #[test]
    fn interleaved_sets_of_the_most_terms_are_disjoint() {
        let (mut even, mut odd) = (TermSet::default(), TermSet::default());
        for term in (0..crate::control::limits::NODES).step_by(2) {
            even.insert(term..term + 1);
            odd.insert(term + 1..term + 2);
        }
        assert!(even.is_disjoint(&odd) && odd.is_disjoint(&even));
        odd.insert(1000..1001);
        assert!(!even.is_disjoint(&odd) && !odd.is_disjoint(&even));
    }
}
