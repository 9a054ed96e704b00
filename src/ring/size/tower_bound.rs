//! A bound on a non-negative real of any size, in the form 2^2^…^top. The *top* is a fixed-point
//! number, and the *level* is the count of twos. Each operation rounds to the side that it is given.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::fixed::{self, FRACTION_BITS, Side};

/// When a top reaches 2^`TOP_BITS`, it is replaced by its logarithm and the level rises by one. This is
/// so much more than `FRACTION_BITS` that, from level 2 on, one unit in the last place of the top
/// changes the number by a factor of over 2^(2^190).
const TOP_BITS: u64 = 512;

/// The highest level. A lower bound is clamped to it, and an upper bound that reaches it becomes
/// infinite.
const MAX_LEVEL: u64 = 1 << 62;

/// 2^2^…^`top`, with `level` twos. Above level 0 the top is at least `TOP_BITS`, so comparing the level
/// and then the top, as the derived `Ord` does, compares the numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TowerBound {
    level: u64,
    top: BigInt,
}

impl TowerBound {
    pub(super) const INFINITE: Self = Self { level: u64::MAX, top: BigInt::ZERO };

    /// A bound on `top`, a number of any length in the units of [`fixed`]. A negative number becomes 0.
    #[inline(never)]
    pub(super) fn new(top: BigInt, side: Side) -> Self {
        Self { level: 0, top: top.max(BigInt::ZERO) }.normalised(side)
    }

    /// `mantissa`·2^`exponent`, or 0 if that is negative.
    pub(super) fn of(mantissa: BigInt, exponent: &BigInt, side: Side) -> Self {
        if !mantissa.is_positive() {
            Self::default()
        } else if exponent + mantissa.bits() <= TOP_BITS.into() {
            Self::new(side.shifted(mantissa, &(exponent + FRACTION_BITS)), side)
        } else {
            let log2 = fixed::log2(&mantissa, side) + fixed::integer(exponent + FRACTION_BITS);
            Self::new(log2, side).exp2(1, side)
        }
    }

    pub(super) fn integer(value: impl Into<BigInt>, side: Side) -> Self {
        Self::of(value.into(), &BigInt::ZERO, side)
    }

    pub(super) fn level(&self) -> u64 {
        self.level
    }

    /// The number in the units of [`fixed`], if it is at level 0.
    pub(super) fn plain(&self) -> Option<&BigInt> {
        (self.level == 0).then_some(&self.top)
    }

    /// The number rounded to an integer, unless that has over `max_bits` bits.
    pub(super) fn rounded(&self, max_bits: u64, side: Side) -> Option<BigInt> {
        let units = match self.level {
            0 => self.top.clone(),
            1 if self.top < fixed::integer(max_bits) => fixed::exp2(&self.top, side),
            _ => return None,
        };
        Some(side.shifted(units, &-BigInt::from(FRACTION_BITS)))
    }

    pub(super) fn is_zero(&self) -> bool {
        self.level == 0 && self.top.is_zero()
    }

    pub(super) fn plus(&self, other: &Self, side: Side) -> Self {
        let (large, small) = (self.max(other), self.min(other));
        match large.level {
            _ if small.is_zero() => large.clone(),
            0 => Self::new(&large.top + &small.top, side),
            1 => large.scaled(&(fixed::integer(1) + large.ratio_of(small, side)), side),
            _ => side.pick(large.clone(), large.nudged(side)),
        }
    }

    /// The difference, or 0 if that is negative.
    pub(super) fn minus(&self, other: &Self, side: Side) -> Self {
        match self.level {
            _ if other.is_zero() => self.clone(),
            _ if self <= other => Self::default(),
            0 => Self::new(&self.top - &other.top, side),
            1 => self.scaled(&(fixed::integer(1) - self.ratio_of(other, side.other())), side),
            // Any smaller scale is less than half of this one.
            _ => side.pick(self.nudged(side), self.clone()),
        }
    }

    pub(super) fn times(&self, other: &Self, side: Side) -> Self {
        let (large, small) = (self.max(other), self.min(other));
        match (large.level, small.level) {
            (0, _) => Self::new(fixed::product(&large.top, &small.top, side), side),
            (_, 0) => large.scaled(&small.top, side),
            _ => large.log2(side).plus(&small.log2(side), side).exp2(1, side),
        }
    }

    /// The quotient by a number of 1 or more.
    pub(super) fn over(&self, other: &Self, side: Side) -> Self {
        if self.level == 0 && other.level == 0 {
            let quotient = fixed::integer(self.top.clone()) / &other.top;
            Self::new(quotient + side.pick(0, 1), side)
        } else if self <= other {
            Self::integer(side.pick(0, 1), side)
        } else {
            let log2 = self.log2(side).minus(&other.log2(side.other()), side);
            log2.exp2(1, side)
        }
    }

    /// This number, which is 2 or more, to a power.
    pub(super) fn power(&self, exponent: &Self, side: Side) -> Self {
        // The result is 2^(exponent·log2 base). If the exponent is at level 2 or more and the base is
        // lower, moving the exponent's top by one unit covers the factor log2 base.
        let log2 = match (self.level, exponent.level) {
            (0 | 1, 2..) => exponent.nudged(side),
            _ => self.log2(side).times(exponent, side),
        };
        log2.exp2(1, side)
    }

    /// The binary logarithm, or 0 for a number below 1.
    pub(super) fn log2(&self, side: Side) -> Self {
        match self.level {
            0 if self.top.is_zero() => Self::default(),
            0 => Self::new(fixed::log2(&self.top, side), side),
            u64::MAX => Self::INFINITE,
            _ => self.lowered(1),
        }
    }

    /// The binary logarithm, taken `times` times. The level must be at least `times`.
    pub(super) fn lowered(&self, times: u64) -> Self {
        Self { level: self.level - times, top: self.top.clone() }
    }

    /// The result of applying x ↦ 2^x to this number `times` times. A `times` of `u64::MAX` means at
    /// least that many.
    #[inline(never)]
    pub(super) fn exp2(self, times: u64, side: Side) -> Self {
        match (self.level.saturating_add(times), side) {
            (MAX_LEVEL.., Side::Above) => Self::INFINITE,
            (level, _) => Self { level: level.min(MAX_LEVEL), ..self }.normalised(side),
        }
    }

    /// The ratio `part`/`self` in fixed point. `self` must be at level 1 and at least `part`, and
    /// `part` must not be 0.
    fn ratio_of(&self, part: &Self, side: Side) -> BigInt {
        let log2 = if part.level == 0 { fixed::log2(&part.top, side) } else { part.top.clone() };
        fixed::exp2(&(log2 - &self.top), side)
    }

    /// This number, which is above level 0, times a factor below 2^`TOP_BITS`.
    fn scaled(&self, factor: &BigInt, side: Side) -> Self {
        if !factor.is_positive() {
            return Self::default();
        } else if self.level > 2 {
            return self.nudged(side);
        }
        let (log2, change) = (self.log2(side), fixed::log2(factor, side));
        let distance = Self { level: 0, top: change.abs() };
        let log2 = match change.is_negative() {
            true => log2.minus(&distance, side),
            false => log2.plus(&distance, side),
        };
        log2.exp2(1, side)
    }

    /// This number, which is above level 0, with its top moved one unit in the last place towards
    /// `side`.
    fn nudged(&self, side: Side) -> Self {
        match self.level {
            u64::MAX => Self::INFINITE,
            level => Self { level, top: &self.top + side.pick(-1, 1) }.normalised(side),
        }
    }

    /// The same bound, at the level where its top is in range.
    fn normalised(mut self, side: Side) -> Self {
        let least = fixed::integer(TOP_BITS);
        while self.level > 0 && self.top < least {
            self = Self { level: self.level - 1, top: fixed::exp2(&self.top, side) };
        }
        if self.top.bits() > TOP_BITS + FRACTION_BITS {
            self = Self { level: self.level + 1, top: fixed::log2(&self.top, side).max(least) };
        }
        self
    }
}
