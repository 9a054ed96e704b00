//! The span that a method is asked for, the reading that it returns, and how the digits are
//! extracted from a reading.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use crate::big;
use crate::control::Cost;
use crate::number::probing::guard_digits;
use crate::primitive::Base;
use crate::residues::Probe;

/// A range of digits: the `count` digits that have `low` digits below them.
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

    /// The probe of the sum that reads these digits.
    pub(crate) fn probe(&self, base: Base) -> Probe {
        let precision = self.count * base.exponent + guard_digits(base);
        Probe { position: self.top().saturating_mul(base.exponent), precision }
    }

    /// The position of the highest digit, capped at `u64::MAX`.
    pub(crate) fn top(&self) -> u64 {
        (&self.low + self.count).to_u64().unwrap_or(u64::MAX)
    }
}

/// What a method has read, in base b: n = `nearest`·b^`low` + δ, with |δ| < b^`low`.
#[derive(Clone)]
pub(crate) struct Reading {
    /// How many consecutive spans of the request can be extracted from this reading.
    pub(crate) span_count: usize,
    pub(crate) low: BigUint,
    /// n/b^`low`, rounded to an integer. It need only be right modulo the power of b that reaches the
    /// top of the spans. If `below` is `None`, it must also be right modulo the fingerprints' prime.
    pub(crate) nearest: BigInt,
    /// The sign of δ, unless a long run of 0s or of b - 1 hides it.
    pub(crate) below: Option<Sign>,
}

/// |n|/b^`low`, rounded down.
pub(crate) struct UpperDigits {
    value: BigInt,
    low: BigUint,
}

impl Reading {
    /// A reading whose `nearest` is n/b^`low`, rounded towards zero.
    pub(super) fn exact(span_count: usize, low: BigUint, nearest: BigInt) -> Self {
        Self { span_count, low, nearest, below: Some(Sign::NoSign) }
    }

    /// |n|/b^`low` rounded down, for an n of this sign. A δ of unknown sign counts as 0.
    pub(crate) fn into_quotient(self, sign: Sign) -> UpperDigits {
        let borrow = u8::from(self.below.is_some_and(|below| sign * below == Sign::Minus));
        UpperDigits {
            value: (if sign == Sign::Minus { -self.nearest } else { self.nearest }) - borrow,
            low: self.low,
        }
    }
}

/// The digits of `span` as a number.
pub(crate) fn extract(quotient: &UpperDigits, span: &Span, base: Base) -> BigUint {
    let skipped = (&span.low - &quotient.low).to_u64().unwrap_or_default();
    let twos = base.value.trailing_zeros();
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
