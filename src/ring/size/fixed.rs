//! Bounds on powers of two and on logarithms, for reals that are counted in units of 2^-320.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use crate::control::CancelHandle;
use crate::error::Result;
use crate::ring::Ball;
use crate::ring::real::Reals;

/// Bits after the point.
pub(super) const FRACTION_BITS: u64 = 320;

/// The direction of rounding: `Below` for a lower bound, and `Above` for an upper bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Below,
    Above,
}

impl Side {
    pub(super) fn other(self) -> Self {
        self.pick(Self::Above, Self::Below)
    }

    /// Returns whichever argument is named after this side.
    pub(super) fn pick<T>(self, below: T, above: T) -> T {
        if self == Self::Below { below } else { above }
    }

    /// `value`·2^`shift`, rounded to this side.
    pub(super) fn shifted(self, value: BigInt, shift: &BigInt) -> BigInt {
        let distance = shift.magnitude().to_u64().unwrap_or(u64::MAX);
        match self {
            _ if *shift >= BigInt::ZERO => value << distance,
            Self::Below => value >> distance,
            Self::Above => -(-value >> distance),
        }
    }
}

/// An integer in fixed point.
#[inline(never)]
pub(super) fn integer(value: impl Into<BigInt>) -> BigInt {
    value.into() << FRACTION_BITS
}

/// The product of two fixed-point numbers, rounded to `side`.
pub(super) fn product(a: &BigInt, b: &BigInt, side: Side) -> BigInt {
    side.shifted(a * b, &-BigInt::from(FRACTION_BITS))
}

/// The binary logarithm of a positive `value`, of any length.
pub(super) fn log2(value: &BigInt, side: Side) -> BigInt {
    let point = value.bits() - 1;
    let whole = integer(BigInt::from(point) - FRACTION_BITS);
    if value.trailing_zeros() == Some(point) {
        return whole;
    }
    let fraction = bound(side, &|reals, ln_two| {
        let mantissa = reals.shifted(&reals.integer(value.clone()), -BigInt::from(point));
        reals.quotient(&reals.ln(&mantissa)?, ln_two)
    });
    whole + fraction.unwrap_or_else(|| integer(side.pick(0, 1)))
}

/// 2^`exponent`. The exponent may be negative, and must be small if it is positive.
pub(super) fn exp2(exponent: &BigInt, side: Side) -> BigInt {
    let whole = exponent >> FRACTION_BITS;
    let fraction = exponent - integer(whole.clone());
    let power = |reals: Reals, ln_two: &Ball| {
        let scaled = reals.times(ln_two, fraction.clone())?;
        reals.exp(&reals.shifted(&scaled, -BigInt::from(FRACTION_BITS)))
    };
    let needs_mantissa = !fraction.is_zero() && whole >= -BigInt::from(FRACTION_BITS);
    let mantissa = needs_mantissa.then(|| bound(side, &power)).flatten();
    let coarse = || integer(if fraction.is_zero() { 1 } else { side.pick(1, 2) });
    side.shifted(mantissa.unwrap_or_else(coarse), &whole)
}

/// The binary logarithm of e.
pub(super) fn log2_e(side: Side) -> BigInt {
    let inverse = bound(side, &|reals, ln_two| reals.quotient(&reals.integer(1), ln_two));
    inverse.unwrap_or_else(|| integer(side.pick(1, 2)))
}

/// The end on `side` of the ball that `function` returns, in fixed point. `function` is passed ln 2.
/// `None` if the computation fails.
fn bound(side: Side, function: &dyn Fn(Reals, &Ball) -> Result<Ball>) -> Option<BigInt> {
    let reals = Reals { precision: FRACTION_BITS + 16, cancel: &CancelHandle::default() };
    let ln_two = reals.ln_two().ok()?;
    let ends = function(reals, &ln_two).ok()?.in_units(&-BigInt::from(FRACTION_BITS)).ends();
    Some(side.pick(ends.low, ends.high))
}
