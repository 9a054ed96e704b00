//! The magnitudes of the Bernoulli numbers B_2j, in order of decreasing j, as the sum in `stirling.rs`
//! uses them.
//!
//! |B_2j| = 2·(2j)!·ζ(2j)/(2π)^2j. Both the terms of ζ(2j) and the factor 2·(2j)!/(2π)^2j follow
//! cheaply from those for j + 1. By the theorem of von Staudt and Clausen, B_2j + Σ 1/p is an integer,
//! where p runs over the primes with p - 1 dividing 2j. So an approximation that fixes the integer part
//! gives B_2j exactly. For small j, B_2j comes from the tangent number T_j instead.

use std::f64::consts::{E, PI};

use num_bigint::{BigInt, BigUint};
use num_integer::Roots;
use num_traits::{One, ToPrimitive, Zero};

use crate::big;
use crate::control::{Cost, ProductKind};
use crate::error::{Error, Result};
use crate::primitive::{cast, word};
use crate::ring::real::{Reals, pi_cost, power_cost};
use crate::ring::{Ball, Balls, FixedBall};

/// The greatest j for which B_2j is computed from a tangent number.
const TANGENT_COUNT: u64 = 64;

/// Bits after the point, which absorb the rounding errors of all the steps.
const GUARD_BITS: u64 = 48;

/// An upper bound on the base-2 logarithm of |B_2j|, too high by at most 1.
#[inline(never)]
pub(super) fn bernoulli_log2(j: f64) -> f64 {
    2.0 * j * word::log2(j / (PI * E)) + word::log2(j) / 2.0 + 3.7
}

/// The precision, in bits, that is enough to recover B_2j exactly.
#[inline(never)]
fn full_bits(j: u64) -> u64 {
    cast::floor(bernoulli_log2(j as f64)) + GUARD_BITS
}

/// A positive number as a fraction: a ball divided by an integer.
pub(super) struct BallOverInteger {
    pub(super) numerator: Ball,
    pub(super) denominator: BigUint,
}

/// A generator of |B_2j|, then |B_2(j - 1)|, and so on down to |B_2|.
pub(super) struct FallingBernoulli<'a> {
    /// Its precision is the most that any of the numbers needs.
    reals: Reals<'a>,
    /// The index of the number that `next` returns next.
    j: u64,
    /// 2·(2j)!/(2π)^2j.
    factor: Ball,
    four_pi_squared: Ball,
    /// k^-2j for k = 3, 5, 7, …, in units of 2^-`full_bits(j)`. The last is about 0.
    powers: Vec<BigUint>,
    /// A bound on the error of each entry of `powers`, in the same units.
    power_error: u64,
    /// The primes up to 2j + 1, for the first j.
    primes: Vec<u64>,
    /// The tangent numbers, from T_1 on.
    tangents: Vec<BigUint>,
}

impl<'a> FallingBernoulli<'a> {
    /// A generator whose first number is |B_2j|. The precision of `reals` limits that of every inexact
    /// number that it returns.
    pub(super) fn new(j: u64, reals: Reals<'a>) -> Result<Self> {
        let reals = reals.with_precision(full_bits(j).min(reals.precision + GUARD_BITS));
        let mut state = Self {
            reals,
            j,
            factor: Ball::default(),
            four_pi_squared: Ball::default(),
            powers: Vec::new(),
            power_error: 0,
            primes: word::primes_below(2 * j + 2).collect(),
            tangents: tangent_numbers(j.min(TANGENT_COUNT)),
        };
        if j <= TANGENT_COUNT {
            return Ok(state);
        }
        state.four_pi_squared = reals.power(&reals.shifted(&reals.pi()?, 1), &2u8.into())?;
        let mut factorial = reals.integer(2);
        for k in 1..=j {
            factorial = reals.times(&factorial, 2 * k * (2 * k - 1))?;
        }
        state.factor =
            reals.quotient(&factorial, &reals.power(&state.four_pi_squared, &j.into())?)?;
        let mut bits = full_bits(j);
        for k in (3_u64..).step_by(2) {
            let short = reals.with_precision(bits + 8);
            let power = short.power(&Ball::exact(k.into()), &(2 * j).into())?;
            let inverse = short.quotient(&Ball::exact(1.into()), &power)?;
            let FixedBall { mid, radius } = inverse.in_units(&-BigInt::from(full_bits(j)));
            state.power_error = state.power_error.max(radius.to_u64().unwrap_or(u64::MAX));
            bits = mid.bits();
            state.powers.push(mid.magnitude().clone());
            if bits == 0 {
                break;
            }
        }
        Ok(state)
    }

    /// The next number, to `precision` bits or exactly.
    pub(super) fn next(&mut self, precision: u64) -> Result<BallOverInteger> {
        let j = self.j;
        self.j -= 1;
        if j <= TANGENT_COUNT {
            // |B_2j| = 2j·T_j/(4^j·(4^j - 1)).
            let tangent = &self.tangents[cast::index(j - 1)] * (2 * j);
            let numerator = Ball::exact(tangent.into()).scaled(&-BigInt::from(2 * j));
            return Ok(BallOverInteger {
                numerator,
                denominator: (BigUint::one() << (2 * j)) - 1u8,
            });
        }
        let reals = self.reals.with_precision(self.reals.precision.min(full_bits(j)));
        let short = reals.with_precision(reals.precision.min(precision + GUARD_BITS));
        let value = short.mul(&self.factor.truncated(short.precision), &self.zeta(j, short)?)?;
        let factor = reals.mul(&self.factor, &self.four_pi_squared.truncated(reals.precision))?;
        self.factor = reals.quotient(&factor, &Ball::exact((2 * j * (2 * j - 1)).into()))?;
        self.raise_powers(full_bits(j) - full_bits(j - 1));
        if short.precision < full_bits(j) {
            return Ok(BallOverInteger { numerator: value, denominator: BigUint::one() });
        }
        self.exactly(j, &value)
    }

    /// A ball around ζ(2j), from the current `powers`.
    fn zeta(&self, j: u64, reals: Reals) -> Result<Ball> {
        let bits = full_bits(j);
        let mut sum = self.powers.iter().rev().fold(BigUint::ZERO, |sum, power| sum + power);
        sum.set_bit(bits, true);
        // The even k give a factor 1/(1 - x) = (1 + x)·(1 + x²)·(1 + x⁴)…, with x = 4^-j.
        let mut shift = 2 * j;
        while shift <= bits {
            sum += &sum >> shift;
            shift *= 2;
        }
        // The last k is below 2j, so all the omitted terms add up to less than the last term.
        let last = self.powers.last().cloned().unwrap_or_default();
        let error = BigUint::from(self.power_error) * (self.powers.len() + 1) + last;
        Ok(reals.ring().around(sum.into(), (error + u64::BITS) * 2u8, -BigInt::from(bits)))
    }

    /// Goes from k^-2j to k^-(2j - 2), in units that are 2^`shift` times as large.
    fn raise_powers(&mut self, shift: u64) {
        while self.powers.len() > 1 && self.powers[self.powers.len() - 2].is_zero() {
            self.powers.pop();
        }
        let mut k = 1_u64;
        for power in &mut self.powers {
            k += 2;
            *power *= k * k;
            *power >>= shift;
        }
        let error = (u128::from(self.power_error) * u128::from(k * k)) >> shift;
        self.power_error = cast::saturate(error + 2);
    }

    /// The exact |B_2j|, from a ball `value` around it and the fractional part that von Staudt and
    /// Clausen give. It fails if the two disagree.
    fn exactly(&self, j: u64, value: &Ball) -> Result<BallOverInteger> {
        // Σ 1/p is `sum`/`denominator`.
        let (mut sum, mut denominator) = (BigInt::ZERO, BigInt::one());
        let mut add_if_prime = |number: u64| {
            if self.primes.binary_search(&number).is_ok() {
                sum *= number;
                sum += &denominator;
                denominator *= number;
            }
        };
        for low in 1..=(2 * j).sqrt() {
            let high = 2 * j / low;
            if low * high == 2 * j {
                if high != low {
                    add_if_prime(high + 1);
                }
                add_if_prime(low + 1);
            }
        }
        // B_2j is negative for even j.
        let sum = if j.is_multiple_of(2) { -sum } else { sum };
        let FixedBall { mid, radius } = value.in_units(&(-16).into());
        let near = mid + (&sum << 16_u8) / &denominator;
        let whole: BigInt = (&near + (1 << 15)) >> 16;
        if radius.bits() > 14 || *(near - (&whole << 16_u8)).magnitude() > radius + 1u8 {
            return Err(Error::check("a Bernoulli number lacks its known fractional part"));
        }
        let numerator = Ball::exact(whole * &denominator - sum);
        Ok(BallOverInteger { numerator, denominator: denominator.into_parts().1 })
    }
}

/// The cost of [`FallingBernoulli::new`], with the memory that the state holds.
pub(super) fn start_cost(j: u64, precision: f64) -> Cost {
    let small = j.min(TANGENT_COUNT) as f64;
    let tangents = Cost { nanos: 30.0 * small * small, bytes: 200.0 * small + 256.0 };
    if j <= TANGENT_COUNT {
        return tangents;
    }
    let (full, j) = (full_bits(j) as f64, j as f64);
    let (bits, powers) = (full.min(precision + GUARD_BITS as f64), j / (2.0 * PI * E) + 6.0);
    // The powers average under 3j bits, and a capacity can be twice the length.
    let held = Cost::bits(powers * (6.0 * j + 1024.0) + 8.0 * full) + Cost::memory(16.0 * j);
    let work = pi_cost(bits)
        .then(power_cost(full, word::log2(j)).repeated(2.0))
        .then(big::div_cost(full, full))
        .then(power_cost(3.0 * j, 6.0).repeated(powers));
    tangents + held + work + Cost::time(j * (300.0 + bits / 30.0))
}

/// The time of [`FallingBernoulli::next`], for a generator that was made with a precision of
/// `most_bits`.
pub(super) fn step_nanos(j: f64, precision: f64, most_bits: f64) -> f64 {
    if j <= TANGENT_COUNT as f64 {
        return 300.0;
    }
    let product = |bits: f64| {
        let bits = (bernoulli_log2(j).min(bits)) + GUARD_BITS as f64;
        Balls::mul_cost(bits, bits, ProductKind::General).nanos
    };
    product(precision) + product(most_bits) + 2000.0 + j * (4.0 + j / 130.0)
}

/// The first `count` tangent numbers: 1, 2, 16, 272, …, by the recurrence of Knuth and Buckholtz in the
/// form of Brent and Harvey.
fn tangent_numbers(count: u64) -> Vec<BigUint> {
    let mut numbers = Vec::with_capacity(cast::index(count));
    let mut factorial = BigUint::one();
    for k in 1..=count {
        numbers.push(factorial.clone());
        factorial *= k;
    }
    for k in 1..numbers.len() {
        for j in k..numbers.len() {
            let carried = &numbers[j - 1] * (j - k);
            numbers[j] *= j - k + 2;
            numbers[j] += carried;
        }
    }
    numbers
}

#[cfg(test)]
#[test]
fn zeta_gives_the_numbers_that_the_tangent_numbers_give() {
    let (cancel, tangents) = (crate::control::CancelHandle::new(), tangent_numbers(420));
    let exact = Reals { precision: 20_000, cancel: &cancel };
    for (start, precision) in [(65, 9000), (66, 30), (130, 700), (420, 9000), (420, 2000)] {
        let mut numbers = FallingBernoulli::new(start, exact.with_precision(precision)).unwrap();
        for j in (1..=start).rev() {
            let BallOverInteger { numerator, denominator } = numbers.next(precision).unwrap();
            assert!(numerator.accuracy().is_none_or(|bits| bits >= precision && precision < 9000));
            let ours =
                exact.times(&numerator, ((BigInt::one() << (2 * j)) - 1) << (2 * j)).unwrap();
            let FixedBall { mid, radius } = ours.in_units(&BigInt::ZERO);
            let wanted = BigInt::from(&tangents[cast::index(j - 1)] * (2 * j) * denominator);
            assert!(*(mid - wanted).magnitude() <= radius, "{j}");
        }
    }
}
