//! Rounding a quotient to the nearest integer.

use num_bigint::{BigInt, BigUint};

use crate::big;

/// The bits after the point that a method works out when it divides the number by a power of the base.
/// Unless they are all equal, they show on which side of the nearest integer the quotient lies.
pub(crate) const GUARD_BITS: u64 = 96;

/// A value as `nearest` units plus an `offset` of at most half a unit.
pub(crate) struct Rounded {
    pub(crate) nearest: BigInt,
    pub(crate) offset: BigInt,
}

/// Rounds `value`/`unit` to the nearest integer.
pub(crate) fn nearest(value: BigInt, unit: &BigUint) -> Rounded {
    let half = BigInt::from(unit >> 1u8);
    let (quotient, remainder) = big::div_mod_floor(value + &half, unit);
    Rounded { nearest: quotient, offset: BigInt::from(remainder) - half }
}
