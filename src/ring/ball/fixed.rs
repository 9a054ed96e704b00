//! Balls in fixed point. Their unit is a power of two that the caller keeps track of.

use num_bigint::{BigInt, BigUint};

/// A number within `mid` ± `radius` units.
#[derive(Debug, PartialEq)]
pub(crate) struct FixedBall {
    pub(crate) mid: BigInt,
    pub(crate) radius: BigUint,
}

/// Two integers that a number is proved to lie between. It may equal either.
pub(crate) struct IntegerBounds {
    pub(crate) low: BigInt,
    pub(crate) high: BigInt,
}

impl FixedBall {
    /// A ball that encloses (`mid` ± `radius`)/2^`shift`.
    pub(super) fn shortened(mid: &BigInt, radius: &BigUint, shift: u64) -> Self {
        let shift = shift.min(mid.bits().max(radius.bits()) + 1);
        let loses_bits = |zeros: Option<u64>| u8::from(zeros.is_some_and(|zeros| zeros < shift));
        let rounding = loses_bits(mid.trailing_zeros()) + loses_bits(radius.trailing_zeros());
        Self { mid: mid >> shift, radius: (radius >> shift) + rounding }
    }

    /// The ball with the sign of its midpoint dropped. It encloses the number's magnitude.
    pub(crate) fn abs(self) -> Self {
        Self { mid: self.mid.into_parts().1.into(), radius: self.radius }
    }

    /// The midpoint minus and plus the radius.
    pub(crate) fn ends(self) -> IntegerBounds {
        let radius = BigInt::from(self.radius);
        IntegerBounds { low: &self.mid - &radius, high: self.mid + radius }
    }
}
