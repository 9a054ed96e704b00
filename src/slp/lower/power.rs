//! Powers, by squaring and multiplying.

use num_bigint::BigUint;

use crate::circuit::{Draft, ONE, StepId};

/// The bits after the leading 1, most significant first.
pub(super) fn bits_below_leading(n: &BigUint) -> impl Iterator<Item = bool> {
    (0..n.bits().saturating_sub(1)).rev().map(|place| n.bit(place))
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
