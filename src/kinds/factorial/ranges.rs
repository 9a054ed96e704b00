//! Cutting the factors of one level into ranges whose products have a bounded size. It uses proved
//! bounds, and looks at no factor.
//!
//! Level k consists of the factors whose exponent has bit k set. A factor's position is the prime
//! itself, or the index of the term. See `factors.rs`.

use std::ops::Range;

use super::factors::FactorLevels;

/// Calls `visit` on ranges of positions that together contain all the factors of `level`, each with a
/// bound on the base-2 logarithm of the product of its factors. The bound is at most `max_log2`, unless
/// the range is a single position.
pub(super) fn cut(
    factors: &FactorLevels,
    level: u32,
    max_log2: f64,
    mut visit: impl FnMut(Range<u64>, f64),
) {
    let (mut range, mut log2) = (0..0, 0.0);
    for mut run in factors.runs(level) {
        while !run.is_empty() {
            if range.is_empty() {
                range.start = run.start;
            }
            // A new range takes one position even if that does not fit.
            let least = u64::from(range.is_empty());
            let end = run.start + fitting_length(factors, &run, max_log2 - log2).max(least);
            if end > run.start {
                log2 += factors.log2_bound(&(run.start..end));
                (range.end, run.start) = (end, end);
            }
            if !run.is_empty() {
                visit(std::mem::take(&mut range), std::mem::take(&mut log2));
            }
        }
    }
    if !range.is_empty() {
        visit(range, log2);
    }
}

/// A bound on the number of ranges that [`cut`] makes.
pub(super) fn count(factors: &FactorLevels, level: u32, max_log2: f64) -> f64 {
    let in_run = |run: Range<u64>| match factors.log2_bound(&run) {
        log2 if log2 <= max_log2 => 2.0 * log2 / max_log2,
        // The bounds are loosest at the far end of a run.
        _ => {
            let length = run.end - run.start;
            length as f64
                / fitting_length(factors, &(run.end..run.end + length), max_log2).max(1) as f64
                + 2.0
        }
    };
    factors.runs(level).map(in_run).sum::<f64>() + 1.0
}

/// How many positions from the start of `run` have a bound of at most `max_log2`.
#[inline(never)]
fn fitting_length(factors: &FactorLevels, run: &Range<u64>, max_log2: f64) -> u64 {
    let fits = |length| factors.log2_bound(&(run.start..run.start + length)) <= max_log2;
    let (mut low, mut high) = (0, run.end - run.start);
    if fits(high) {
        return high;
    }
    while high - low > 1 {
        let middle = low.midpoint(high);
        if fits(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}
