//! The natural logarithm, by Newton's method on the exponential.
//!
//! For any y, ln x = y + ln(1 + u) with u = x·e^-y - 1. If y is ln x to an eighth of the precision,
//! eight terms of the series for ln(1 + u) are enough.

use std::f64::consts::LN_2;
use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use super::arithmetic::{GUARD_BITS, Reals};
use super::exp::{SQUARED_BITS, exp_cost};
use crate::big;
use crate::control::{Cost, ProductKind};
use crate::error::{Error, Result};
use crate::primitive::cast;
use crate::ring::Addend::{Minus, Plus};
use crate::ring::{Ball, Balls, FixedBall};

/// Bits after the point in the first guess at a logarithm.
const GUESS_BITS: u32 = 44;

/// The precision up to which the first guess, an `f64`, is corrected in one step.
const ONE_STEP_BITS: u64 = 768;

/// The factor by which one step of Newton's method multiplies the precision.
const ORDER: u64 = 8;

/// The precision from which the logarithm of an integer that fits a word is faster by the series of
/// `ln_integers`.
const SERIES_BITS: u64 = 3000;

/// The bits of ln 2 that are worked out once and kept.
const KEPT_BITS: u64 = 640;

impl Reals<'_> {
    /// The natural logarithm of a ball of positive numbers. The precision is relative, near 1 too.
    pub(crate) fn ln(self, x: &Ball) -> Result<Ball> {
        let not_positive = || Error::check("a logarithm's argument is not known to be positive");
        if x.sign() != Some(Sign::Plus) {
            return Err(not_positive());
        }
        let Some(error) = x.relative_error() else {
            let (low, high) = (&x.lower_bound().ok_or_else(not_positive)?.log2, x.ceiling_log2());
            let work = self.with_precision(high.bits().min(self.precision) + GUARD_BITS);
            let log2 = work.ring().around(&high + low, (high - low).into_parts().1, (-1).into());
            return self.mul(&log2, &work.ln_two()?);
        };
        let x_mid = x.midpoint();
        let twos = x_mid.ceiling_log2();
        let useful = x.accuracy().map_or(u64::MAX, |bits| bits + twos.bits() + 8);
        let work = self.with_precision(self.precision.min(useful) + GUARD_BITS / 2);
        // Whether the midpoint is an integer from 2 up that fits a word.
        let is_word =
            x_mid.unit_log2().sign() != Sign::Minus && matches!(twos.to_u64(), Some(2..=64));
        let ln = if is_word && work.precision >= SERIES_BITS {
            let word = x_mid.in_units(&BigInt::ZERO).mid.into_parts().1;
            work.ln_integers(&[word], &|_, _| Ok(()))?.swap_remove(0)
        } else if twos.bits() < SQUARED_BITS {
            work.ln_of_moderate(&x_mid)?
        } else {
            let short = self.with_precision(work.precision.saturating_sub(twos.bits()) + 8);
            let fraction = short.ln_of_moderate(&x_mid.scaled(&-&twos))?;
            work.add(&work.times(&work.ln_two()?, twos)?, Plus, &fraction)
        };
        if error.is_zero() { Ok(self.ring().rounded(ln)) } else { Ok(self.add(&ln, Plus, &error)) }
    }

    /// The natural logarithm of 2. Its first [`KEPT_BITS`] bits are worked out only once.
    pub(crate) fn ln_two(self) -> Result<Ball> {
        static KEPT: OnceLock<Ball> = OnceLock::new();
        let two = Ball::exact(2.into());
        if self.precision > KEPT_BITS {
            return self.ln(&two);
        }
        if let Some(kept) = KEPT.get() {
            return Ok(self.shifted(kept, 0));
        }
        let ln = self.with_precision(KEPT_BITS).ln(&two)?;
        Ok(self.shifted(KEPT.get_or_init(|| ln), 0))
    }

    /// The logarithm of an exact `x` with a short exponent.
    fn ln_of_moderate(self, x: &Ball) -> Result<Ball> {
        let one = Ball::exact(1.into());
        let mut zeros = 0;
        if matches!(x.ceiling_log2().to_u64(), Some(0 | 1)) {
            let exact = self.with_precision(x.significant_bits() + 4);
            let u = exact.add(x, Minus, &one);
            if u.is_zero() {
                return Ok(u);
            }
            zeros = (-u.ceiling_log2()).to_u64().unwrap_or(0);
            if zeros > self.precision / ORDER + 4 {
                return self.ln_near_one(&u, self.precision + zeros);
            }
        }
        let work = self.with_precision(self.precision + zeros + 8);
        let guess = work.ln_guess(x)?;
        let inverse = work.exp(&work.times(&guess, -1)?)?;
        let u = work.add(&work.mul(&x.truncated(work.precision), &{ inverse })?, Minus, &one);
        Ok(work.add(&guess, Plus, &work.ln_near_one(&u, work.precision)?))
    }

    /// ln(1 + `u`) to `bits` bits after the point, for a `u` well below 1.
    fn ln_near_one(self, u: &Ball, bits: u64) -> Result<Ball> {
        let unit = -BigInt::from(bits);
        let FixedBall { mid: u, radius } = u.in_units(&unit);
        if u.bits().max(radius.bits()) + 3 > bits {
            return Err(Error::check("a logarithm's series does not converge"));
        }
        let (minus_u, mut power, mut sum, mut index) = (-&u, u, BigInt::ZERO, 0_u64);
        while power.bits() > 1 {
            self.cancel.poll()?;
            index += 1;
            sum += &power / index;
            let unused = bits - power.bits();
            power = big::mul_signed(&power, &(&minus_u >> unused)) >> (bits - unused);
        }
        // A power is off by less than 3 units, a term by less than 4, and the tail is below 5. The
        // slope of the logarithm is below 2.
        Ok(self.ring().around(sum, radius * 2_u64 + (4 * index + 5), unit))
    }

    /// An exact ball near the logarithm of `x`.
    fn ln_guess(self, x: &Ball) -> Result<Ball> {
        if self.precision > ONE_STEP_BITS {
            let rough = self.with_precision(self.precision / ORDER + 2 * SQUARED_BITS);
            return Ok(rough.ln_of_moderate(&x.truncated(rough.precision).midpoint())?.midpoint());
        }
        let unit = x.ceiling_log2() - u64::BITS;
        let log2 = big::log2(x.in_units(&unit).mid.magnitude()) + unit.to_f64().unwrap_or_default();
        // The exponent of `x` is short, so this fits.
        let guess: i128 = cast::saturate(log2 * LN_2 * (1u64 << GUESS_BITS) as f64);
        Ok(Balls { precision: u64::MAX }.around(
            guess.into(),
            BigUint::ZERO,
            -BigInt::from(GUESS_BITS),
        ))
    }
}

/// The cost of [`Reals::ln`], for an argument whose midpoint is within the precision.
#[inline(never)]
pub(crate) fn ln_cost(precision: f64) -> Cost {
    // An argument near 1 takes up to an eighth more.
    let longest = exp_cost(precision * 1.125 + GUARD_BITS as f64);
    let step = exp_cost(precision)
        .then(Balls::mul_cost(precision, precision, ProductKind::General).repeated(6.0));
    step.repeated(1.15).then(longest.repeated(0.0)) + Cost { nanos: 3000.0, bytes: precision }
}
