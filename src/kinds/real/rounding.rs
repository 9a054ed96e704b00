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
    /// Classifies the number x in `ball`. x is an integer if and only if floor(x) is -floor(-x). Only a
    /// ball of radius 0 can prove that x is an integer.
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

/// The floor that all numbers in a ball share, or `None` if the ball does not determine it.
pub(super) fn unique_floor(ball: &Ball) -> Option<BigInt> {
    if !ball.ceiling_log2().is_positive() {
        let by_sign = ball.lower_bound().map(|bound| -BigInt::from(bound.sign == Sign::Minus));
        return by_sign.or_else(|| ball.is_zero().then_some(BigInt::ZERO));
    }
    // The midpoint has no bits below 2^-`places`, so converting to that unit rounds nothing.
    let places = ball.fraction_bits()?;
    let ends = ball.in_units(&-BigInt::from(places)).ends();
    let low = ends.low >> places;
    (low == ends.high >> places).then_some(low)
}
