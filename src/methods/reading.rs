//! What every method is asked and returns, and the step from that to digits.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use crate::big;
use crate::control::Cost;
use crate::primitive::Base;

/// Bits after the point that a method works out. Unless they are all equal, they show on which
/// side of the nearest integer the quotient lies.
pub(super) const GUARD_BITS: u64 = 96;

/// The `count` digits that have `low` digits below them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) low: BigUint,
    pub(crate) count: u64,
}

impl Span {
    /// The part that lies within the lowest `length` digits, if any does.
    pub(crate) fn below(&self, length: &BigUint) -> Option<Self> {
        let room = || (length - &self.low).to_u64().unwrap_or(u64::MAX);
        (self.low < *length).then(|| Self { low: self.low.clone(), count: room().min(self.count) })
    }

    /// The position of the highest digit, or `u64::MAX` if that is less.
    pub(crate) fn top(&self) -> u64 {
        (&self.low + self.count).to_u64().unwrap_or(u64::MAX)
    }
}

/// n = `nearest`·b^`low` + δ, with |δ| < b^`low`.
#[derive(Clone)]
pub(crate) struct Reading {
    /// How many consecutive spans this serves.
    pub(crate) span_count: usize,
    pub(crate) low: BigUint,
    /// Right at least modulo the power of b that the spans reach, and where `below` is open, also
    /// modulo the fingerprints' prime.
    pub(crate) nearest: BigInt,
    /// The sign of δ, unless a long run of 0s or of b - 1 hides it.
    pub(crate) below: Option<Sign>,
}

/// |n|/b^`low`, rounded down.
pub(crate) struct Quotient {
    value: BigInt,
    low: BigUint,
}

impl Reading {
    /// A reading whose `nearest` is n/b^`low`, rounded towards zero.
    pub(super) fn exact(span_count: usize, low: BigUint, nearest: BigInt) -> Self {
        Self { span_count, low, nearest, below: Some(Sign::NoSign) }
    }

    /// The quotient, for an n of this sign. A δ that is still open counts as 0.
    pub(crate) fn into_quotient(self, sign: Sign) -> Quotient {
        let borrow = u8::from(self.below.is_some_and(|below| sign * below == Sign::Minus));
        Quotient {
            value: (if sign == Sign::Minus { -self.nearest } else { self.nearest }) - borrow,
            low: self.low,
        }
    }
}

/// The integer nearest to `value`/`unit`, and `value` less that many units.
pub(crate) fn nearest(value: BigInt, unit: &BigUint) -> (BigInt, BigInt) {
    let half = BigInt::from(unit >> 1u8);
    let (quotient, remainder) = big::div_mod_floor(value + &half, unit);
    (quotient, BigInt::from(remainder) - half)
}

/// The digits of `span` as a number.
pub(crate) fn extract(quotient: &Quotient, span: &Span, base: Base) -> BigUint {
    let (skipped, twos) =
        ((&span.low - &quotient.low).to_u64().unwrap_or_default(), base.value.trailing_zeros());
    let above = big::div_floor(
        &quotient.value >> (u64::from(twos) * skipped),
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
            .then(big::div_cost(above, odd_bits) + Cost::bits(odd_bits));
        let cut = big::pow_cost(base.value, width)
            .then(big::div_cost((above - width).max(1.0), width) + Cost::bits(width));
        (down + Cost::bits(above + odd_bits)).then(cut + Cost::bits(above))
    });
    costs.fold(Cost::default(), Cost::then) + Cost::bits(bits)
}
