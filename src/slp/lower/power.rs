//! Powers, by squaring and multiplying.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use crate::circuit::{Draft, ONE, StepId};
use crate::control::limits::EXPONENT_BITS;

/// The bits after the leading 1, most significant first.
pub(super) fn bits_below_leading(n: &BigUint) -> impl Iterator<Item = bool> {
    (0..n.bits().saturating_sub(1)).rev().map(|place| n.bit(place))
}

/// The exponent of the lowest base in a tower of `height` positive bases, if that is short.
pub(super) fn top_of_tower(base: &BigUint, height: &BigUint) -> Option<BigUint> {
    /// A taller tower of twos has a long exponent.
    const MAX_HEIGHT: u8 = 6;
    let height = height.to_u8().filter(|height| (1..=MAX_HEIGHT).contains(height))?;
    (1..height).try_fold(BigUint::one(), |top, _| {
        let top = top.to_u32().filter(|&top| u64::from(top) * (base.bits() - 1) < EXPONENT_BITS)?;
        Some(base.pow(top)).filter(|power| power.bits() <= EXPONENT_BITS)
    })
}

/// Going from the leading bit down keeps one factor of each general product equal to the base,
/// which is usually small.
pub(super) fn power(draft: &mut Draft, base: StepId, exponent: &BigUint) -> StepId {
    bits_below_leading(exponent).fold(
        if exponent.bits() == 0 { ONE } else { base },
        |power, bit| {
            let square = draft.mul(power, power);
            if bit { draft.mul(square, base) } else { square }
        },
    )
}
