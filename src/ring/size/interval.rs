//! Interval arithmetic on non-negative reals of any size.

use num_bigint::BigInt;

use super::fixed::Side::{self, Above, Below};
use super::fixed::{self, FRACTION_BITS};
use super::tower_bound::TowerBound;
use crate::control::limits::SIZE_BITS;
use crate::ring::{Ball, IntegerBounds};

/// A real that is proved to lie from `low` to `high`. The default is 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interval {
    pub(super) low: TowerBound,
    pub(super) high: TowerBound,
}

impl Interval {
    /// A bound on the heap memory of the two ends.
    pub(crate) const HEAP_BYTES: u64 = 512;

    /// The interval whose lower and upper ends `bound` computes.
    #[inline(never)]
    fn by_side(bound: &dyn Fn(Side) -> TowerBound) -> Self {
        Self { low: bound(Below), high: bound(Above) }
    }

    fn end(&self, side: Side) -> &TowerBound {
        side.pick(&self.low, &self.high)
    }

    pub(crate) fn integer(value: impl Into<BigInt>) -> Self {
        Self::around(&value.into())
    }

    /// The body of [`integer`](Self::integer). It is not generic, so it is compiled only once.
    fn around(value: &BigInt) -> Self {
        Self::by_side(&|side| TowerBound::integer(value.clone(), side))
    }

    /// The binary logarithm of e.
    pub(crate) fn log2_e() -> Self {
        Self::by_side(&|side| TowerBound::new(fixed::log2_e(side), side))
    }

    /// The magnitude of the numbers in a ball.
    pub(crate) fn of_ball(ball: &Ball) -> Self {
        let unit = ball.ceiling_log2() - FRACTION_BITS;
        let IntegerBounds { low, high } = ball.in_units(&unit).abs().ends();
        let coarse = ball.lower_bound().map(|bound| TowerBound::of(1.into(), &bound.log2, Below));
        let low = TowerBound::of(low, &unit, Below).max(coarse.unwrap_or_default());
        Self { low, high: TowerBound::of(high, &unit, Above) }
    }

    /// Integers on both sides of the number, if they are short enough for the exponent of a ball.
    pub(crate) fn integers(&self) -> Option<IntegerBounds> {
        let low = self.low.rounded(SIZE_BITS, Below)?;
        Some(IntegerBounds { low, high: self.high.rounded(SIZE_BITS, Above)? })
    }

    /// From the lower end of this interval to the upper end of `other`.
    pub(crate) fn up_to(&self, other: &Self) -> Self {
        Self { low: self.low.clone(), high: other.high.clone() }
    }

    /// The larger of two numbers.
    #[inline(never)]
    pub(crate) fn larger(&self, other: &Self) -> Self {
        Self::by_side(&|side| self.end(side).max(other.end(side)).clone())
    }

    /// The smaller of two numbers.
    pub(crate) fn smaller(&self, other: &Self) -> Self {
        Self::by_side(&|side| self.end(side).min(other.end(side)).clone())
    }

    /// Any non-negative number within `error` of this one.
    pub(crate) fn widened(&self, error: &Self) -> Self {
        self.minus(error).up_to(&self.plus(error))
    }

    /// Whether the number is proved to be 2^`log2` or more.
    pub(super) fn reaches(&self, log2: u64) -> bool {
        self.low >= TowerBound::of(1.into(), &log2.into(), Above)
    }

    /// Whether this number is proved to be greater than `other`.
    pub(crate) fn exceeds(&self, other: &Self) -> bool {
        self.low > other.high
    }

    #[inline(never)]
    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self::by_side(&|side| self.end(side).plus(other.end(side), side))
    }

    /// The difference, or 0 if that is negative.
    #[inline(never)]
    pub(crate) fn minus(&self, other: &Self) -> Self {
        Self::by_side(&|side| self.end(side).minus(other.end(side.other()), side))
    }

    #[inline(never)]
    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::by_side(&|side| self.end(side).times(other.end(side), side))
    }

    /// The quotient by a number that is 1 or more.
    pub(crate) fn over(&self, other: &Self) -> Self {
        let other = other.larger(&Self::integer(1));
        Self::by_side(&|side| match self.end(side) {
            end if *end == TowerBound::INFINITE => TowerBound::INFINITE,
            end => end.over(other.end(side.other()), side),
        })
    }

    /// The binary logarithm, or 0 for a number below 1.
    #[inline(never)]
    pub(crate) fn log2(&self) -> Self {
        Self::by_side(&|side| self.end(side).log2(side))
    }

    pub(crate) fn exp2(&self) -> Self {
        Self::by_side(&|side| self.end(side).clone().exp2(1, side))
    }

    /// x^…^x^`top`, with `height` bases x. Here x is `self`, which is 2 or more, and `top` is 1
    /// or more. A `height` of `u64::MAX` means at least that many.
    pub(crate) fn tower(&self, height: u64, top: &Self) -> Self {
        /// How many powers are computed one by one. Each further base just adds a level of 2^x, since
        /// by then the choice of base changes a bound by no more than its rounding does.
        const COMPUTED_HEIGHT: u64 = 8;
        let (base, computed) = (self.larger(&Self::integer(2)), height.min(COMPUTED_HEIGHT));
        Self::by_side(&|side| {
            let base = base.end(side);
            let mut power = top.end(side).clone();
            for _ in 0..computed {
                power = base.power(&power, side);
            }
            if height > computed && side == Above {
                // With c = 2·log2 x, c·x^t is at most 2^(c·t). So one factor c covers every level.
                let log2 = base.log2(side);
                power = power.times(&log2.plus(&log2, side), side);
            }
            power.exp2(height - computed, side)
        })
    }
}
