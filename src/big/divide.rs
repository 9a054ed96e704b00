//! Division, by Newton's reciprocal and Barrett's reduction once the numbers are long.

use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::difference::{minus_product, minus_product_cost};
use super::multiply::{mul, mul_cost, toom_cost};
use super::near_power::NearPowerOfTwo;
use crate::control::tuning::{FFT_DIVISION_BITS, REUSED_DIVISION_BITS};
use crate::control::{CancelHandle, Cost, ProductKind};
use crate::error::Result;
use crate::primitive::{cast, word};

/// Extra bits in an estimate of a quotient, which keep its error within a few units.
const GUARD_BITS: u64 = 32;

/// The most memory that a division by num-bigint takes, in copies of its dividend.
const LONG_DIVISION_COPIES: f64 = 12.0;

/// A positive divisor, prepared for repeated use.
pub(crate) struct Divisor {
    value: BigUint,
    /// The bits of quotient that one reduction yields.
    step_bits: u64,
    /// The reciprocal is used if both the divisor and the quotient have at least this many bits.
    least_bits: u64,
    /// About 2^(bits + step_bits) / value, worked out at the first long division.
    reciprocal: OnceLock<BigUint>,
}

impl Divisor {
    #[inline(never)]
    pub(crate) fn new(value: BigUint) -> Self {
        let step_bits = value.bits() + GUARD_BITS;
        Self { value, step_bits, least_bits: REUSED_DIVISION_BITS, reciprocal: OnceLock::new() }
    }

    /// A divisor for this one dividend, whose quotient is found in equal pieces.
    fn for_dividend(value: BigUint, dividend: &BigUint) -> Self {
        let quotient_bits = dividend.bits().saturating_sub(value.bits()).max(1);
        let most = cast::floor(piece_bits(quotient_bits as f64, value.bits() as f64));
        let step_bits = quotient_bits.div_ceil(quotient_bits.div_ceil(most)) + GUARD_BITS;
        // If the whole division is long enough for a reciprocal, every piece uses it. No piece is
        // shorter than a quarter of that threshold.
        let is_long = quotient_bits.min(value.bits()) >= FFT_DIVISION_BITS;
        let least_bits = if is_long { FFT_DIVISION_BITS / 4 } else { u64::MAX };
        Self { value, step_bits, least_bits, reciprocal: OnceLock::new() }
    }

    pub(crate) fn value(&self) -> &BigUint {
        &self.value
    }

    /// `base`^`exponent` modulo the divisor.
    pub(crate) fn pow(&self, base: u64, exponent: u64) -> BigUint {
        let reduced = |number: BigUint| self.div_rem(number).1;
        word::power(
            reduced(BigUint::one()),
            exponent,
            |x| reduced(mul(x, x)),
            |x| reduced(x * base),
        )
    }

    pub(crate) fn div_rem(&self, dividend: BigUint) -> (BigUint, BigUint) {
        self.div_rem_until(dividend, None)
    }

    /// The quotient and remainder. Once `cancel` is cancelled, the remaining pieces of the quotient are
    /// skipped, and the result is wrong.
    fn div_rem_until(
        &self,
        dividend: BigUint,
        cancel: Option<&CancelHandle>,
    ) -> (BigUint, BigUint) {
        let bits = self.value.bits();
        if cancel.is_some_and(CancelHandle::is_cancelled) {
            return Default::default();
        }
        if dividend < self.value {
            return (BigUint::ZERO, dividend);
        }
        if is_power_of_two(&self.value) {
            return split(dividend, bits - 1);
        }
        let quotient_bits = dividend.bits() - bits;
        // A long quotient is found in two parts. That also helps where num-bigint divides, since
        // it pads a divisor to the length of the dividend.
        if quotient_bits > self.step_bits && bits > 64 {
            let pieces = quotient_bits.div_ceil(self.step_bits);
            let shift = quotient_bits.div_ceil(pieces) * (pieces / 2);
            let (high, low) = split(dividend, shift);
            let (high, remainder) = self.div_rem_until(high, cancel);
            let (low, remainder) = self.div_rem_until(remainder << shift | low, cancel);
            return (high << shift | low, remainder);
        }
        if let Some(near) = NearPowerOfTwo::new(&self.value) {
            let (quotient, remainder) = near.rough_div_rem(dividend);
            return self.corrected(quotient, remainder);
        }
        let estimate = if bits.min(quotient_bits) >= self.least_bits {
            let reciprocal =
                self.reciprocal.get_or_init(|| reciprocal(&self.value, self.step_bits));
            let unused = (self.step_bits - quotient_bits).saturating_sub(GUARD_BITS);
            let top = &dividend >> (bits - GUARD_BITS);
            mul(&top, &(reciprocal >> unused)) >> (self.step_bits + GUARD_BITS - unused)
        } else if has_short_quotient(quotient_bits as f64, bits as f64) {
            let unused = bits - quotient_bits - GUARD_BITS;
            (&dividend >> unused) / (&self.value >> unused)
        } else {
            return dividend.div_rem(&self.value);
        };
        let remainder = minus_product(dividend, &estimate, &self.value);
        self.corrected(estimate, remainder)
    }

    /// The true quotient and remainder, from a quotient that is off by a few units and its signed
    /// remainder.
    fn corrected(&self, mut quotient: BigUint, remainder: BigInt) -> (BigUint, BigUint) {
        let (sign, mut remainder) = remainder.into_parts();
        let mut excess = 0u64;
        while remainder >= self.value {
            remainder -= &self.value;
            excess += 1;
        }
        if sign != Sign::Minus {
            return (quotient + excess, remainder);
        }
        if !remainder.is_zero() {
            remainder = &self.value - remainder;
            quotient -= 1u8;
        }
        (quotient - excess, remainder)
    }
}

/// The quotient and remainder of a single division.
pub(crate) fn div_rem(dividend: BigUint, divisor: &BigUint) -> (BigUint, BigUint) {
    div_rem_until(dividend, divisor, None)
}

/// [`div_rem`], which stops between two pieces of the quotient once it is cancelled. Its result is
/// then wrong, so the caller must poll.
pub(crate) fn div_rem_until(
    dividend: BigUint,
    divisor: &BigUint,
    cancel: Option<&CancelHandle>,
) -> (BigUint, BigUint) {
    if dividend.bits() <= 8192 {
        return dividend.div_rem(divisor);
    }
    Divisor::for_dividend(divisor.clone(), &dividend).div_rem_until(dividend, cancel)
}

/// Whether the quotient is so much shorter than the divisor that it is faster to estimate it from the
/// leading bits of the dividend and the divisor.
fn has_short_quotient(quotient_bits: f64, divisor_bits: f64) -> bool {
    divisor_bits > 2.0 * (quotient_bits + GUARD_BITS as f64) + 4096.0
}

/// The floor on the piece length for a quotient. Shorter pieces would cost more to cut than to divide.
const MIN_PIECE_BITS: f64 = 4096.0;

/// The most bits in a piece of the quotient of a single division. Short pieces need only a short
/// reciprocal, but each takes a product as long as the divisor.
#[inline(never)]
fn piece_bits(quotient_bits: f64, divisor_bits: f64) -> f64 {
    let is_long = quotient_bits.min(divisor_bits) >= FFT_DIVISION_BITS as f64;
    let least = if is_long { divisor_bits / 2.0 } else { divisor_bits };
    (quotient_bits / 4.0).min(divisor_bits).max(least).max(MIN_PIECE_BITS) + GUARD_BITS as f64
}

/// The cost of one reduction by a prepared divisor, without the memory of the arguments.
#[inline(never)]
pub(crate) fn reduction_cost(quotient_bits: f64, divisor_bits: f64) -> Cost {
    let step_bits = quotient_bits.min(divisor_bits.max(MIN_PIECE_BITS)).max(1.0);
    let has_reciprocal = step_bits.min(divisor_bits) >= REUSED_DIVISION_BITS as f64;
    pieces_cost(quotient_bits, divisor_bits, step_bits, has_reciprocal)
}

/// The cost of finding a quotient `step_bits` bits at a time.
fn pieces_cost(
    quotient_bits: f64,
    divisor_bits: f64,
    step_bits: f64,
    has_reciprocal: bool,
) -> Cost {
    // num-bigint pads its operands to one length, and divides them by halves.
    let by_halves = |quotient: f64, divisor: f64| Cost {
        nanos: 1.6 * toom_cost(quotient, divisor).nanos,
        bytes: Cost::bits(LONG_DIVISION_COPIES * (quotient + divisor)).bytes,
    };
    let product = || minus_product_cost(step_bits, divisor_bits);
    let step = if has_reciprocal {
        let estimate =
            mul_cost(step_bits, step_bits, ProductKind::General) + Cost::bits(2.0 * step_bits);
        estimate.then(product() + Cost::bits(step_bits))
    } else if has_short_quotient(step_bits, divisor_bits) {
        let estimate = by_halves(step_bits, step_bits);
        estimate.then(product() + Cost::bits(2.0 * (step_bits + divisor_bits)))
    } else {
        by_halves(step_bits, divisor_bits)
    };
    step.repeated(quotient_bits / step_bits) + Cost::bits(2.0 * quotient_bits - step_bits)
}

/// The cost of [`div_rem`], without the memory of the arguments.
#[inline(never)]
pub(crate) fn div_cost(quotient_bits: f64, divisor_bits: f64) -> Cost {
    let step_bits = piece_bits(quotient_bits, divisor_bits).min(quotient_bits).max(1.0);
    let has_reciprocal = quotient_bits.min(divisor_bits) >= FFT_DIVISION_BITS as f64;
    let reciprocal = match has_reciprocal {
        true => minus_product_cost(step_bits, step_bits / 2.0).repeated(4.0),
        false => Cost::default(),
    };
    (reciprocal + Cost::bits(3.0 * step_bits)).then(pieces_cost(
        quotient_bits,
        divisor_bits,
        step_bits,
        has_reciprocal,
    )) + Cost::bits(step_bits + divisor_bits)
}

/// The quotient rounded down, and the least non-negative remainder.
pub(crate) fn div_mod_floor(dividend: BigInt, divisor: &BigUint) -> (BigInt, BigUint) {
    div_mod_floor_until(dividend, divisor, None)
}

/// [`div_floor`], which stops between two pieces of the quotient if it is cancelled.
pub(crate) fn try_div_floor(
    dividend: BigInt,
    divisor: &BigUint,
    cancel: &CancelHandle,
) -> Result<BigInt> {
    let quotient = div_mod_floor_until(dividend, divisor, Some(cancel)).0;
    cancel.poll().map(|()| quotient)
}

fn div_mod_floor_until(
    dividend: BigInt,
    divisor: &BigUint,
    cancel: Option<&CancelHandle>,
) -> (BigInt, BigUint) {
    let (sign, magnitude) = dividend.into_parts();
    match div_rem_until(magnitude, divisor, cancel) {
        (quotient, remainder) if sign == Sign::Minus && !remainder.is_zero() => {
            (BigInt::from_biguint(sign, quotient + 1u8), divisor - remainder)
        }
        (quotient, remainder) => (BigInt::from_biguint(sign, quotient), remainder),
    }
}

pub(crate) fn div_floor(dividend: BigInt, divisor: &BigUint) -> BigInt {
    div_mod_floor(dividend, divisor).0
}

#[inline(never)]
pub(crate) fn mod_floor(dividend: BigInt, divisor: &BigUint) -> BigUint {
    div_mod_floor(dividend, divisor).1
}

fn is_power_of_two(number: &BigUint) -> bool {
    number.trailing_zeros().is_some_and(|zeros| zeros + 1 == number.bits())
}

/// The bits from `shift` up, and those below.
fn split(number: BigUint, shift: u64) -> (BigUint, BigUint) {
    (&number >> shift, ((BigUint::one() << shift) - 1u8) & number)
}

/// 2^(bits of `divisor` + `precision`) / `divisor`, within a few units.
fn reciprocal(divisor: &BigUint, precision: u64) -> BigUint {
    let divisor = divisor >> divisor.bits().saturating_sub(precision + GUARD_BITS);
    let bits = divisor.bits();
    if precision < FFT_DIVISION_BITS / 8 {
        return (BigUint::one() << (bits + precision)) / divisor;
    }
    // One step of Newton's method, from a reciprocal of half the precision.
    let half = precision / 2 + GUARD_BITS;
    let rough = reciprocal(&divisor, half);
    let error = minus_product(BigUint::one() << (bits + half), &divisor, &rough);
    drop(divisor);
    let (sign, error) = error.into_parts();
    let unused = bits.saturating_sub(half);
    let correction = mul(&rough, &(error >> unused)) >> (bits + 2 * half - precision - unused);
    let rough = rough << (precision - half);
    if sign == Sign::Minus { rough - correction } else { rough + correction }
}
