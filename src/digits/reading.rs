//! What every method returns, and the step from that to digits.

use std::ops::Range;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use super::window::Span;
use crate::big;
use crate::control::Cost;
use crate::primitive::Base;

/// Bits after the point that a method works out. Unless they are all equal, they show on which
/// side of the nearest integer the quotient lies.
pub(super) const GUARD_BITS: u64 = 96;

/// n = `nearest`·b^`low` + δ, with |δ| < b^`low`.
pub(super) struct Reading {
    /// The spans that this serves, by their places in the sorted list.
    pub(super) spans: Range<usize>,
    pub(super) low: BigUint,
    /// Right at least modulo the power of b that the spans reach, and where `below` is open, also
    /// modulo the fingerprints' prime.
    pub(super) nearest: BigInt,
    /// The sign of δ, unless a long run of 0s or of b - 1 hides it.
    pub(super) below: Option<Sign>,
}

impl Reading {
    /// |n|/b^`low`, rounded down, if n has the sign `sign` and δ the sign `below`.
    pub(super) fn quotient(nearest: BigInt, sign: Sign, below: Sign) -> BigInt {
        (if sign == Sign::Minus { -nearest } else { nearest })
            - u8::from(sign * below == Sign::Minus)
    }
}

/// The integer nearest to `value`/`unit`, and `value` less that many units.
pub(super) fn nearest(value: BigInt, unit: &BigUint) -> (BigInt, BigInt) {
    let half = BigInt::from(unit >> 1u8);
    let (quotient, remainder) = big::div_mod_floor(value + &half, unit);
    (quotient, BigInt::from(remainder) - half)
}

/// The digits of `span` as a number, from a quotient that starts `low` digits up.
pub(super) fn extract(quotient: &BigInt, low: &BigUint, span: &Span, base: Base) -> BigUint {
    let (skipped, twos) =
        ((&span.low - low).to_u64().unwrap_or_default(), base.value.trailing_zeros());
    let above = big::div_floor(
        quotient >> (u64::from(twos) * skipped),
        &big::pow(base.value >> twos, skipped),
    );
    big::mod_floor(above, &big::pow(base.value, span.count))
}

/// The cost of [`extract`] for each span, with the memory of a quotient of `bits` bits.
pub(super) fn extraction_cost(bits: f64, low: &BigUint, spans: &[Span], base: Base) -> Cost {
    let odd_part = base.value >> base.value.trailing_zeros();
    let costs = spans.iter().map(|span| {
        let skipped = (&span.low - low).to_f64().unwrap_or(f64::INFINITY);
        let (above, width) =
            ((bits - skipped * base.bits()).max(1.0), span.count as f64 * base.bits());
        if odd_part == 1 {
            return Cost { nanos: above / 16.0, bytes: above / 4.0 + width / 2.0 };
        }
        let odd_bits = skipped * base.odd_bits();
        let down = big::pow_cost(odd_part, odd_bits)
            .then(big::div_cost(above, odd_bits) + Cost::memory(odd_bits / 8.0));
        let cut = big::pow_cost(base.value, width)
            .then(big::div_cost((above - width).max(1.0), width) + Cost::memory(width / 8.0));
        (down + Cost::memory((above + odd_bits) / 8.0)).then(cut + Cost::memory(above / 8.0))
    });
    costs.fold(Cost::default(), Cost::then) + Cost::memory(bits / 8.0)
}
