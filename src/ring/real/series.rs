//! Sums of series whose terms have rational ratios, by binary splitting.
//!
//! A series is nested, as in Horner's rule: each term is a map x ↦ (a + p·x)/q with integers a, p and
//! q, which is applied to the sum of the later terms. Two such maps compose to a third, so a *run* of
//! consecutive terms is composed exactly, as a product tree. Runs are cut so that their integers are no
//! longer than about the precision. The runs are then applied from the last to the first, in ball
//! arithmetic with only the bits that affect the result.

use std::cell::Cell;

use num_bigint::BigInt;
use num_traits::One;

use super::arithmetic::{GUARD_BITS, Reals};
use super::term_tree::{AffineMap, BLOCK_BITS, LEAF_BITS, THREAD_BITS, TermTree};
use crate::big;
use crate::control::{Cost, ProductKind, threads};
use crate::error::Result;
use crate::primitive::cast;
use crate::ring::{Addend, Ball, Balls};

/// How many bits `tail_log2(0)` may overestimate the sum by, without making the result less accurate.
const SLACK_BITS: f64 = 16.0;

/// A series, as the number f₀(f₁(f₂(…))). `term(k)` is the map fₖ. The integers of a later map must be
/// no shorter, since the last map is taken to be the longest.
pub(super) struct Series<'a> {
    pub(super) term: &'a (dyn Fn(u64) -> AffineMap + Sync),
    /// Maps an index to a proved bound b: the terms from that index on change the sum by less than 2^b.
    /// The bound must decrease without limit. The precision is relative to the bound at index 0.
    pub(super) tail_log2: &'a dyn Fn(u64) -> f64,
}

/// The sum of a series as a fraction, `dividend`/`divisor`.
pub(super) struct UndividedSum {
    pub(super) dividend: Ball,
    pub(super) divisor: Ball,
}

impl Reals<'_> {
    /// The sum of a series. `progress` is told the share of the terms that is done.
    pub(super) fn sum(self, series: &Series, progress: &dyn Fn(f64) -> Result<()>) -> Result<Ball> {
        let sum = self.undivided_sum(series, progress)?;
        self.quotient(&sum.dividend, &sum.divisor)
    }

    /// Like [`sum`](Self::sum), but the last division is left to the caller.
    pub(super) fn undivided_sum(
        self,
        series: &Series,
        progress: &dyn Fn(f64) -> Result<()>,
    ) -> Result<UndividedSum> {
        let top_log2 = (series.tail_log2)(0) - SLACK_BITS;
        let bits_from = |index| self.precision as f64 + (series.tail_log2)(index) - top_log2;
        let count = least_index(&|index| bits_from(index) <= 0.0);
        let term_bits = (series.term)(count - 1).bits();
        let tree = TermTree { term: series.term, term_bits, cancel: self.cancel };
        let runs = (count * term_bits + self.precision / 2) / self.precision.max(LEAF_BITS);
        let run_terms = count.div_ceil(runs.max(1));
        let done = Cell::new(0);
        let report = |terms| {
            done.set(done.get() + terms);
            progress(done.get() as f64 / count as f64)
        };
        let (mut dividend, mut divisor) = (Ball::default(), BigInt::one());
        let mut work = self;
        for index in (0..count.div_ceil(run_terms)).rev() {
            let start = index * run_terms;
            let run = tree.in_blocks(start..count.min(start + run_terms), &report)?;
            let later = work.mul(&work.integer(run.numerator), &dividend)?;
            work.precision = cast::floor(bits_from(start)) + GUARD_BITS;
            dividend = work.times(&work.integer(run.addend), divisor.clone())?;
            // No terms follow the last run, so it has nothing to add.
            if !later.is_zero() {
                dividend = work.add(&dividend, Addend::Plus, &later);
            }
            drop(later);
            self.cancel.poll()?;
            // The divisor stays exact, since an error in it would enter the next run twice, and not
            // cancel. Cutting it changes the ratio, which the dividend's radius makes up for.
            divisor = big::mul_signed(&run.denominator, &divisor);
            let excess = divisor.bits().saturating_sub(work.precision);
            divisor >>= excess;
            dividend = work.shifted(&dividend, -BigInt::from(run.shift + excess));
            dividend = work.widened(&dividend, dividend.ceiling_log2() - (work.precision - 1));
        }
        let divisor = Ball::exact(divisor);
        // Rounding towards zero, and the rounding of the float, are covered by two more bits.
        let tail_log2 = (series.tail_log2)(count) + 2.0;
        let error_log2 = divisor.ceiling_log2() + cast::saturate::<i64>(tail_log2);
        Ok(UndividedSum { dividend: work.widened(&dividend, error_log2), divisor })
    }
}

/// The least positive index for which `passes` is true. It must be true for all later indices too.
fn least_index(passes: &dyn Fn(u64) -> bool) -> u64 {
    let (mut low, mut high) = (0, 1);
    while !passes(high) {
        (low, high) = (high, 2 * high);
    }
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if passes(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

/// The size of a series, for its cost.
#[derive(Clone, Copy)]
pub(super) struct SeriesSize {
    pub(super) terms: f64,
    /// The length of the last term's denominator, with its shift.
    pub(super) denominator_bits: f64,
    /// The length of the last term's numerator, which is at most `denominator_bits`.
    pub(super) numerator_bits: f64,
}

impl SeriesSize {
    /// The cost of [`Reals::sum`], with the memory of its result.
    pub(super) fn cost(self, precision: f64) -> Cost {
        const TERM_NANOS: f64 = 250.0;
        let (total, bits) = (self.terms * self.denominator_bits, precision + GUARD_BITS as f64);
        let longest = total.min(1.5 * bits.max(LEAF_BITS as f64)) + 2.0 * self.denominator_bits;
        let products = 2.0 + 1.5 * self.numerator_bits / self.denominator_bits;
        let (mut trees, mut size) = (Cost::time(TERM_NANOS * self.terms), total.min(bits));
        while size > self.denominator_bits.max(LEAF_BITS as f64 / 2.0) && size.is_finite() {
            let product = big::mul_cost(size / 2.0, size / 2.0, ProductKind::General);
            trees.nanos += product.nanos * products * total / size;
            size /= 2.0;
        }
        // Products that run at the same time on different threads are together no longer than the run,
        // or than two short products.
        let half = |bits: f64| big::mul_cost(bits / 2.0, bits / 2.0, ProductKind::General).bytes;
        let thread_count = (longest / THREAD_BITS as f64).floor().min(16.0);
        let helper = threads::THREAD_BYTES + half(THREAD_BITS as f64);
        let beside = match thread_count >= 2.0 {
            true => half(longest.min(BLOCK_BITS as f64)) + thread_count * helper,
            false => 0.0,
        };
        trees.bytes = half(longest) + beside + Cost::bits(7.0 * longest).bytes;
        let applied = Balls::mul_cost(bits, bits, ProductKind::General).repeated(total / bits);
        let division = big::div_cost(bits, bits) + Cost::bits(4.0 * bits);
        trees.then(applied + Cost::bits(2.0 * (longest + bits))).then(division)
            + Cost { nanos: 5e3, bytes: 2048.0 }
            + Cost::bits(3.0 * bits)
    }
}
