//! A ball with a binary midpoint, and what it proves about the sign and size of its number.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{Signed, ToPrimitive, Zero};

use super::fixed::FixedBall;
use crate::control::limits;
use crate::error::Error;
use crate::primitive::cast;

/// Bits kept of a radius. Lower bits of the midpoint would be noise, and are dropped.
pub(super) const RADIUS_BITS: u64 = 32;

/// A number within (`mid` ± `radius`)·2^`exponent`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ball {
    pub(super) mid: BigInt,
    pub(super) radius: BigUint,
    pub(super) exponent: BigInt,
    pub(super) lower_bound: Option<LowerBound>,
}

/// A number's sign, and the proved fact that its magnitude is at least 2^`log2`. Each squaring
/// doubles a ball's relative radius, so the ball of a huge power soon contains zero. This bound
/// still knows the sign.
#[derive(Clone, Debug)]
pub(crate) struct LowerBound {
    pub(crate) sign: Sign,
    pub(crate) log2: BigInt,
}

/// The error for a number so large that even the exponent of its ball would be too long.
pub(crate) fn too_vast() -> Error {
    let cause =
        "it, or a value on the way to it, is so large that its length is too long to work with";
    Error::out_of_reach("the number", cause, "ask for the last digits or a remainder")
}

impl Ball {
    #[inline(never)]
    pub(crate) fn exact(value: BigInt) -> Self {
        let lower_bound = (!value.is_zero())
            .then(|| LowerBound { sign: value.sign(), log2: (value.bits() - 1).into() });
        Self { mid: value, lower_bound, ..Self::default() }
    }

    /// Any number of at most 2^`log2` in magnitude.
    pub(crate) fn bounded(log2: BigInt, lower_bound: Option<LowerBound>) -> Self {
        let radius = BigUint::from(1_u8) << (RADIUS_BITS - 1);
        Self { mid: BigInt::ZERO, radius, exponent: log2 - (RADIUS_BITS - 1), lower_bound }
    }

    /// The midpoint as an exact ball, without the zeros at the end of its bits.
    pub(crate) fn midpoint(&self) -> Self {
        let Some(zeros) = self.mid.trailing_zeros() else { return Self::default() };
        Self::exact(&self.mid >> zeros).scaled(&(&self.exponent + zeros))
    }

    /// This ball times 2^`shift`.
    #[inline(never)]
    pub(crate) fn scaled(mut self, shift: &BigInt) -> Self {
        self.exponent += shift;
        if let Some(lower_bound) = &mut self.lower_bound {
            lower_bound.log2 += shift;
        }
        self
    }

    /// The exponent e such that the midpoint and the radius are counted in units of 2^e.
    pub(crate) fn unit_log2(&self) -> &BigInt {
        &self.exponent
    }

    /// The midpoint's bits, from the first to the last that is set.
    pub(crate) fn significant_bits(&self) -> u64 {
        self.mid.bits() - self.mid.trailing_zeros().unwrap_or(0)
    }

    /// The ball around 0 with the same radius.
    pub(crate) fn error(&self) -> Self {
        Self { radius: self.radius.clone(), exponent: self.exponent.clone(), ..Self::default() }
    }

    /// The relative error, as a ball around 0: its radius is at least this radius divided by the least
    /// magnitude in this ball. It is `None` if this ball contains 0.
    pub(crate) fn relative_error(&self) -> Option<Self> {
        (*self.mid.magnitude() > self.radius).then(|| {
            let RatioBound { mantissa, exponent } = self.ratio_to_least_magnitude(&self.radius);
            Self { radius: mantissa.into(), exponent: exponent.into(), ..Self::default() }
        })
    }

    /// An upper bound on `units/(|mid| - radius)`. The ball must not contain 0.
    pub(super) fn ratio_to_least_magnitude(&self, units: &BigUint) -> RatioBound {
        RatioBound::of(units, &(self.mid.magnitude() - &self.radius))
    }

    /// The sign of the enclosed number, if the midpoint and radius or the lower bound prove it.
    pub(crate) fn sign(&self) -> Option<Sign> {
        let by_midpoint =
            (*self.mid.magnitude() > self.radius || self.is_zero()).then(|| self.mid.sign());
        by_midpoint.or(self.lower_bound.as_ref().map(|lower_bound| lower_bound.sign))
    }

    /// The sign of the integer in this ball, if it is certain. An integer of magnitude below 1 is
    /// 0.
    #[inline(never)]
    pub(crate) fn integer_sign(&self) -> Option<Sign> {
        let zero = || (!self.ceiling_log2().is_positive()).then_some(Sign::NoSign);
        self.lower_bound.as_ref().map(|lower_bound| lower_bound.sign).or_else(zero)
    }

    /// A bound on the bits of the integer in this ball. Past 2^1024 it is infinite.
    pub(crate) fn bits(&self) -> f64 {
        self.ceiling_log2().to_f64().unwrap_or(f64::INFINITY).max(1.0)
    }

    /// A bound on the bits before the point. It stops at `u64::MAX`.
    pub(in crate::ring) fn whole_bits(&self) -> u64 {
        let log2 = self.ceiling_log2();
        if log2.is_negative() { 0 } else { log2.to_u64().unwrap_or(u64::MAX) }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.mid.is_zero() && self.radius.is_zero()
    }

    pub(crate) fn lower_bound(&self) -> Option<&LowerBound> {
        self.lower_bound.as_ref()
    }

    /// An exponent e such that the magnitude is below 2^e.
    pub(crate) fn ceiling_log2(&self) -> BigInt {
        let bits = self.mid.bits().max(self.radius.bits());
        &self.exponent + (bits + u64::from(!self.radius.is_zero()))
    }

    /// Whether its exponent is short enough to be carried through any number of steps.
    pub(crate) fn has_short_exponent(&self) -> bool {
        self.exponent.bits() <= limits::SIZE_BITS
    }

    /// The bits that the midpoint has after the point. `None` if the radius reaches 1.
    pub(crate) fn fraction_bits(&self) -> Option<u64> {
        let is_narrow =
            self.radius.is_zero() || (&self.exponent + self.radius.bits()).is_negative();
        if !is_narrow {
            return None;
        }
        if self.exponent.is_negative() { self.exponent.magnitude().to_u64() } else { Some(0) }
    }

    pub(crate) fn negated(&self) -> Self {
        let mut ball = self.clone();
        ball.mid = -ball.mid;
        if let Some(lower_bound) = &mut ball.lower_bound {
            lower_bound.sign = -lower_bound.sign;
        }
        ball
    }

    /// How many leading bits are known, or `None` if the ball is exact.
    #[inline(never)]
    pub(crate) fn accuracy(&self) -> Option<u64> {
        (!self.radius.is_zero()).then(|| self.mid.bits().saturating_sub(self.radius.bits()))
    }

    /// A ball that encloses this ball, with its midpoint cut to about `bits` bits at most.
    pub(crate) fn truncated(&self, bits: u64) -> Cow<'_, Self> {
        let excess = self.mid.bits().saturating_sub(bits);
        if excess == 0 {
            return Cow::Borrowed(self);
        }
        let FixedBall { mid, radius } = FixedBall::shortened(&self.mid, &self.radius, excess);
        let lower_bound = self.lower_bound.clone();
        Cow::Owned(Self { mid, radius, exponent: &self.exponent + excess, lower_bound })
    }

    /// The midpoint and radius in units of 2^`exponent`.
    pub(crate) fn in_units(&self, exponent: &BigInt) -> FixedBall {
        let shift = &self.exponent - exponent;
        let distance = shift.magnitude().to_u64().unwrap_or(u64::MAX);
        if shift.is_negative() {
            FixedBall::shortened(&self.mid, &self.radius, distance)
        } else {
            FixedBall { mid: &self.mid << distance, radius: &self.radius << distance }
        }
    }
}

/// An upper bound on a ratio: a short `mantissa` times 2^`exponent`.
pub(super) struct RatioBound {
    pub(super) mantissa: u64,
    pub(super) exponent: i64,
}

impl RatioBound {
    /// A bound on `a`/`b`, for a positive `b`.
    fn of(a: &BigUint, b: &BigUint) -> Self {
        const DIVIDEND_BITS: u64 = 2 * RADIUS_BITS - 1;
        if a.is_zero() {
            return Self { mantissa: 0, exponent: 0 };
        }
        Self {
            mantissa: leading(a, DIVIDEND_BITS) / leading(b, RADIUS_BITS) + 1,
            exponent: (a.bits() + RADIUS_BITS).cast_signed()
                - (b.bits() + DIVIDEND_BITS).cast_signed(),
        }
    }

    /// An integer that is no less than the bound.
    pub(super) fn rounded_up(self) -> BigUint {
        let distance = self.exponent.unsigned_abs();
        match self.exponent < 0 {
            true => (self.mantissa.unbounded_shr(cast::saturate(distance)) + 1).into(),
            false => BigUint::from(self.mantissa) << distance,
        }
    }
}

/// The leading `bits` bits of a positive `number`, padded with zeros if it is shorter. `bits` is at
/// most 64.
fn leading(number: &BigUint, bits: u64) -> u64 {
    let top = number >> number.bits().saturating_sub(bits);
    top.to_u64().unwrap_or(u64::MAX) << (bits - top.bits())
}
