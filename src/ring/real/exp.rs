//! The exponential.
//!
//! A multiple of ln 2 is subtracted from a large argument. What is left is halved a few times, and the
//! result is squared as often. At a high precision the halved argument is cut into *bursts*: runs of
//! its bits, each twice as long as the one before, whose series are summed by binary splitting (Brent's
//! bit-burst method). One more Taylor series handles the bits after the last burst.

use num_bigint::{BigInt, Sign};
use num_integer::Roots;
use num_traits::{ToPrimitive, Zero};

use super::arithmetic::{GUARD_BITS, Reals};
use super::taylor::{Dyadic, term_count};
use crate::big;
use crate::control::{Cost, ProductKind, cost, limits};
use crate::error::Result;
use crate::primitive::word;
use crate::ring::Addend::{Minus, Plus};
use crate::ring::{Ball, Balls, FixedBall, LowerBound, too_vast};

/// An argument with up to this many bits before the point is reduced by halving alone. The squarings
/// that undo it cost less than computing ln 2.
pub(super) const SQUARED_BITS: u64 = 24;

/// The precision from which bursts are faster than one Taylor series.
const BURST_PRECISION: u64 = 12_000;

/// Bursts are taken until the series of the rest has at most this many terms.
const REST_TERMS: u64 = 100;

/// An argument with at most this many bits is one burst.
const SINGLE_BURST_BITS: u64 = 64;

/// How the bits of an argument are cut into series.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bursts {
    /// The argument has at most [`SINGLE_BURST_BITS`] bits, and one burst takes them all.
    Single,
    /// From [`BURST_PRECISION`] on, each burst is twice as long as the one before.
    Doubling,
}

/// How many zeros after the point an argument should have once it has been halved.
fn wanted_zeros(precision: u64) -> u64 {
    (precision.cbrt() + 1).min(24)
}

impl Reals<'_> {
    /// e^`x`. Its relative error is at least the absolute error of `x`.
    pub(crate) fn exp(self, x: &Ball) -> Result<Ball> {
        if x.is_zero() {
            return Ok(self.integer(1));
        }
        let whole_bits = x.whole_bits();
        if whole_bits > limits::SIZE_BITS + 2 {
            return Err(too_vast());
        }
        let mut precision = self.precision;
        let error = x.error();
        if !error.is_zero() {
            let error_log2 = error.ceiling_log2();
            if error_log2.sign() == Sign::Plus {
                return self.exp_of_wide(x);
            }
            // The radius is below 2^-(zeros + 1).
            let zeros = error_log2.magnitude().to_u64().unwrap_or(u64::MAX);
            precision = precision.min(zeros.saturating_add(1));
        }
        let work = self.with_precision(precision + GUARD_BITS / 2);
        if whole_bits <= SQUARED_BITS {
            return Ok(self.ring().rounded(work.exp_of_moderate(x, whole_bits)?));
        }
        let long = work.with_precision(work.precision + whole_bits);
        let ln_two = long.ln_two()?;
        let twos = self.with_precision(whole_bits + 8).quotient(x, &ln_two)?;
        let twos = twos.in_units(&BigInt::ZERO).mid;
        let rest = long.add(x, Minus, &long.times(&{ ln_two }, twos.clone())?);
        Ok(self.ring().rounded(work.exp_of_moderate(&rest, rest.whole_bits())?.scaled(&twos)))
    }

    /// e^`x` for an `x` with a large radius. The result only bounds it between two powers of two.
    fn exp_of_wide(self, x: &Ball) -> Result<Ball> {
        let work = self.with_precision(x.accuracy().unwrap_or(0) + GUARD_BITS);
        let log2 = work.quotient(x, &work.ln_two()?)?.in_units(&BigInt::ZERO).ends();
        let least = LowerBound { sign: Sign::Plus, log2: log2.low };
        Ok(self.ring().rounded(Ball::bounded(log2.high, Some(least))))
    }

    /// e^`x`, for a radius below 1/2 or so. It takes a squaring for each of the `whole_bits` that
    /// `x` has before the point.
    fn exp_of_moderate(self, x: &Ball, whole_bits: u64) -> Result<Ball> {
        let is_single =
            self.precision >= BURST_PRECISION / 4 && x.significant_bits() <= SINGLE_BURST_BITS;
        let bursts = if is_single { Bursts::Single } else { Bursts::Doubling };
        let zeros = if is_single { 2 } else { wanted_zeros(self.precision) };
        let halvings = (x.ceiling_log2() + zeros).to_u64().unwrap_or(0);
        let work = self.with_precision(self.precision + whole_bits + zeros);
        let unit = BigInt::from(halvings) - work.precision;
        let FixedBall { mid: numerator, radius } = x.in_units(&unit);
        let mut power = work.exp_of_dyadic(Dyadic { numerator, shift: work.precision }, bursts)?;
        for _ in 0..halvings {
            power = work.mul(&power, &power)?;
        }
        if radius.is_zero() {
            return Ok(power);
        }
        // For |r| ≤ 1, e^r - 1 is within |r| + r² of 0.
        let error = work.ring().around(BigInt::ZERO, radius, unit);
        let error = work.add(&error, Plus, &work.mul(&error, &error)?);
        Ok(work.add(&power, Plus, &work.mul(&power.truncated(GUARD_BITS), &error)?))
    }

    /// e^`x`, for an `x` below 1/2 in magnitude.
    #[inline(never)]
    fn exp_of_dyadic(self, mut x: Dyadic, bursts: Bursts) -> Result<Ball> {
        let has_bursts = bursts == Bursts::Single || self.precision >= BURST_PRECISION;
        let is_slow = |x: &Dyadic| has_bursts && term_count(x.zeros(), x.shift) > REST_TERMS;
        if !is_slow(&x) {
            return self.exp_of_small(x);
        }
        let (mut numerator, mut denominator) = (self.integer(1), self.integer(1));
        while is_slow(&x) {
            let length = if bursts == Bursts::Single { SINGLE_BURST_BITS } else { x.zeros() };
            let cut = x.numerator.bits().saturating_sub(length);
            let head = BigInt::from_biguint(x.numerator.sign(), x.numerator.magnitude() >> cut);
            x.numerator -= &head << cut;
            let twos = head.trailing_zeros().unwrap_or(0);
            let burst = Dyadic { numerator: head >> twos, shift: x.shift - cut - twos };
            let factor = self.exp_of_short(&burst)?;
            numerator = self.mul(&numerator, &{ factor.dividend })?;
            denominator = self.mul(&denominator, &factor.divisor)?;
        }
        if !x.numerator.is_zero() {
            numerator = self.mul(&numerator, &self.exp_of_small(x)?)?;
        }
        self.quotient(&numerator, &denominator)
    }
}

/// The cost of [`Reals::exp`]. The precision counts the bits of the argument before the point too.
pub(crate) fn exp_cost(precision: f64) -> Cost {
    let bits = precision + 2.0 * GUARD_BITS as f64;
    let (product, square) = (
        Balls::mul_cost(bits, bits, ProductKind::General),
        Balls::mul_cost(bits, bits, ProductKind::Square),
    );
    let zeros = wanted_zeros(cost::capped_size(bits));
    let mut terms = term_count(zeros, cost::capped_size(bits)) as f64;
    let mut work = square.repeated(zeros as f64 + 2.0);
    if bits >= BURST_PRECISION as f64 {
        let bursts = word::log2(terms / REST_TERMS as f64).max(0.0) + 1.0;
        // The exact sum of a burst is twice as long as the precision, and the products at each level of
        // its tree add up to that length.
        let top =
            big::mul_cost(1.25 * bits, 1.25 * bits, ProductKind::General) + Cost::bits(9.0 * bits);
        let burst = top.repeated(1.2 + word::log2(bits / 4096.0) / 1.8);
        let quotient = big::div_cost(bits, bits) + Cost::bits(6.0 * bits);
        work = work.then(burst.repeated(bursts)).then(quotient) + Cost::time(800.0 * terms);
        terms = REST_TERMS as f64;
    }
    let rest =
        product.repeated(1.5 * terms.sqrt()) + Cost::bits((terms.sqrt() + 5.0) * (bits + 256.0));
    work.then(rest) + Cost { nanos: terms * (60.0 + bits / 40.0), bytes: 2048.0 + bits / 2.0 }
}
