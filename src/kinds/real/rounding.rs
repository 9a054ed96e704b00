//! What a ball shows about the integers near the number in it.

use num_bigint::{BigInt, Sign};
use num_traits::Signed;

use crate::control::tuning::SHORT_BITS;
use crate::ring::Ball;

/// Whether the number in a ball is an integer.
pub(super) enum Integrality {
    Integer(BigInt),
    NotInteger,
    /// The ball is too wide to tell, or the number is too long.
    Unknown,
}

impl Integrality {
    /// x is an integer just if floor(x) is -floor(-x). Only a ball of radius 0 can show that it is.
    pub(super) fn of(ball: &Ball) -> Self {
        if ball.bits() > SHORT_BITS {
            return Self::Unknown;
        }
        match (unique_floor(ball), unique_floor(&ball.negated())) {
            (Some(floor), Some(other)) if floor == -&other => Self::Integer(floor),
            (Some(_), Some(_)) => Self::NotInteger,
            _ => Self::Unknown,
        }
    }
}

/// The floor of every number in a ball, if they have the same.
pub(super) fn unique_floor(ball: &Ball) -> Option<BigInt> {
    if !ball.ceiling_log2().is_positive() {
        let by_sign = ball.lower_bound().map(|bound| -BigInt::from(bound.sign == Sign::Minus));
        return by_sign.or_else(|| ball.is_zero().then_some(BigInt::ZERO));
    }
    // The ball's own unit is no lower than this, so nothing is rounded.
    let places = ball.fraction_bits()?;
    let ends = ball.in_units(&-BigInt::from(places)).ends();
    let low = ends.low >> places;
    (low == ends.high >> places).then_some(low)
}
