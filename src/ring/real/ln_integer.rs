//! Logarithms of integers.
//!
//! The logarithms of 2, 3, 5 and 7 are integer combinations of four fast series. Any other integer is
//! written as a product of powers of those primes, times a ratio near 1 that has a series of its own. A
//! long integer with no such form uses the general logarithm.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::arithmetic::{GUARD_BITS, Reals};
use super::ln::ln_cost;
use super::ln_ratio::NearOne;
use crate::big;
use crate::control::Cost;
use crate::error::Result;
use crate::primitive::{cast, word};
use crate::ring::{Addend, Ball};

const PRIMES: [u64; 4] = [2, 3, 5, 7];

/// Integers n such that n and n + 1 have no prime factors outside `PRIMES`. The four shared series are
/// those for ln((n + 1)/n).
const NEIGHBOURS: [u32; 4] = [125, 224, 2400, 4374];

/// Row i has the exponents that make `PRIMES[i]` a product of powers of the ratios (n + 1)/n, for the n
/// in `NEIGHBOURS`.
const RELATIONS: [[i64; 4]; 4] =
    [[72, 27, -19, 31], [114, 43, -30, 49], [167, 63, -44, 72], [202, 76, -53, 87]];

/// The most bits in a number that is searched for factors among [`PRIMES`]. For a longer number, a
/// series is faster only if the number is very near a power of a small base.
const MAX_FACTORED_BITS: u64 = 128;

/// A number as a product of powers of [`PRIMES`], times a rest.
struct SmoothPart {
    exponents: [i64; 4],
    /// `None` stands for 1.
    rest: Option<NearOne>,
}

impl SmoothPart {
    /// A form of a positive number that makes its logarithm cheap, if one is found.
    fn of(number: &BigUint) -> Option<Self> {
        if number.bits() > MAX_FACTORED_BITS || number.is_zero() {
            return Self::near_power(number);
        }
        let (mut rest, mut exponents) = (number.clone(), [0; 4]);
        for (index, &prime) in PRIMES.iter().enumerate() {
            while (&rest % prime).is_zero() {
                rest /= prime;
                exponents[index] += 1;
            }
        }
        let mut part = Self::new(&rest, if rest.is_one() { [0; 4] } else { nearby(&rest) });
        for (index, exponent) in exponents.iter().enumerate() {
            part.exponents[index] += exponent;
        }
        Some(part)
    }

    /// Splits off the powers with these `exponents`. Their product must be within a factor of 2 of
    /// the number.
    fn new(number: &BigUint, exponents: [i64; 4]) -> Self {
        let (mut x, mut y) = (number.clone(), BigUint::one());
        for (index, &exponent) in exponents.iter().enumerate() {
            let side = if exponent < 0 { &mut x } else { &mut y };
            *side = big::mul(side, &big::pow(PRIMES[index], exponent.unsigned_abs()));
        }
        Self { exponents, rest: (x != y).then(|| NearOne { x: x.into(), y: y.into() }) }
    }

    /// The form of a long number that is near a power of 2, 10, 3, 5 or 7: the difference must have
    /// under half as many bits as the number.
    fn near_power(number: &BigUint) -> Option<Self> {
        const BASES: [[i64; 4]; 5] =
            [[1, 0, 0, 0], [1, 0, 1, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]];
        let log2 = (!number.is_zero()).then(|| big::log2(number))?;
        for &base in &BASES {
            let exponent = log2 / smooth_log2(base);
            if (exponent - exponent.round()).abs() < 1e-13 * exponent {
                let (n, [a, b, c, d]) = (nearest(exponent), base);
                let part = Self::new(number, [n * a, n * b, n * c, n * d]);
                let distance = part.rest.as_ref().map_or(0, |rest| (&rest.x - &rest.y).bits());
                if distance < number.bits() / 2 {
                    return Some(part);
                }
            }
        }
        None
    }

    /// The coefficient of ln((n + 1)/n), for n = `NEIGHBOURS[index]`, in the logarithm of the product
    /// of prime powers.
    fn weight(&self, index: usize) -> i64 {
        let mut weight = 0;
        for (row, exponent) in self.exponents.iter().enumerate() {
            weight += exponent * RELATIONS[row][index];
        }
        weight
    }
}

/// The nearest integer.
fn nearest(x: f64) -> i64 {
    cast::saturate::<i64>(cast::floor(x.abs().round())) * if x < 0.0 { -1 } else { 1 }
}

/// The binary logarithm of the product of these powers of [`PRIMES`].
fn smooth_log2(exponents: [i64; 4]) -> f64 {
    let mut log2 = 0.0;
    for (index, &prime) in PRIMES.iter().enumerate() {
        log2 += word::log2(prime as f64) * exponents[index] as f64;
    }
    log2
}

/// The exponents of a product of powers of `PRIMES` near `number`. They are chosen so that the ratio of
/// `number` to that product has the cheapest series.
fn nearby(number: &BigUint) -> [i64; 4] {
    let log2 = big::log2(number);
    let (three, five, seven) = (word::log2(3.0), word::log2(5.0), word::log2(7.0));
    let (mut least, mut best) = (f64::INFINITY, [0; 4]);
    // The exponent of 3 runs from -5 to 5, and those of 5 and 7 from -3 to 3.
    for code in 0..11 * 7 * 7 {
        let [a, b, c] = [code % 11 - 5, code / 11 % 7 - 3, code / 77 - 3];
        let (threes, fives, sevens) = (a as f64 * three, b as f64 * five, c as f64 * seven);
        let twos = log2 - (threes + fives + sevens);
        let bits = log2 - (threes.min(0.0) + fives.min(0.0) + sevens.min(0.0)) - twos.min(0.0);
        // The length of a term over the bits that it gains, both divided by 6.
        let cost = (bits + 8.0) / (2.0 - word::log2((twos - twos.round()).abs() + 1e-12));
        if cost < least {
            (least, best) = (cost, [nearest(twos), a, b, c]);
        }
    }
    best
}

fn neighbour_ratio(index: usize) -> NearOne {
    NearOne { x: BigInt::from(NEIGHBOURS[index] + 1), y: NEIGHBOURS[index].into() }
}

impl Reals<'_> {
    /// The natural logarithms of positive integers, which share their series. `progress` is told
    /// the work done and its total.
    pub(crate) fn ln_integers(
        self,
        numbers: &[BigUint],
        progress: &dyn Fn(u64, u64) -> Result<()>,
    ) -> Result<Vec<Ball>> {
        const UNITS_PER_SERIES: u64 = 250;
        let work = self.with_precision(self.precision + GUARD_BITS);
        let (mut parts, mut shared, mut rests) = (Vec::with_capacity(numbers.len()), 0, 0);
        for number in numbers {
            let part = SmoothPart::of(number);
            if let Some(part) = &part {
                shared = NEIGHBOURS.len();
                rests += usize::from(part.rest.is_some());
            }
            parts.push(part);
        }
        let total = (shared + rests) as u64 * UNITS_PER_SERIES;
        let mut done = 0;
        let mut ln_ratio = |ratio: &NearOne| {
            let before = done;
            done += UNITS_PER_SERIES;
            ratio.ln(work, &|share| {
                let units = before + cast::floor(share * UNITS_PER_SERIES as f64);
                progress(units, total)
            })
        };
        let mut logarithms = vec![Ball::default(); numbers.len()];
        for index in 0..shared {
            let ln = ln_ratio(&neighbour_ratio(index))?;
            for (place, sum) in logarithms.iter_mut().enumerate() {
                let weight = parts[place].as_ref().map_or(0, |part| part.weight(index));
                *sum = work.add(sum, Addend::Plus, &work.times(&ln, weight)?);
            }
        }
        for (place, sum) in logarithms.iter_mut().enumerate() {
            let rest = match parts[place].take() {
                Some(SmoothPart { rest: Some(ratio), .. }) => ln_ratio(&ratio)?,
                Some(_) => Ball::default(),
                None => self.ln(&work.integer(numbers[place].clone()))?,
            };
            *sum = self.add(sum, Addend::Plus, &rest);
        }
        Ok(logarithms)
    }
}

/// The cost of [`Reals::ln_integers`], with the memory of its results.
pub(crate) fn ln_integers_cost(numbers: &[BigUint], precision: f64) -> Cost {
    let bits = precision + GUARD_BITS as f64;
    let (mut work, mut held, mut shared) = (Cost::default(), Cost::default(), 0);
    for number in numbers {
        let part = SmoothPart::of(number);
        shared = if part.is_some() { NEIGHBOURS.len() } else { shared };
        work = work.then(match part {
            Some(part) => part.rest.map_or(Cost::default(), |ratio| ratio.cost(bits)),
            None => ln_cost(precision),
        });
        held = held + Cost::bits(bits + 3.0 * number.bits() as f64 + 4096.0);
    }
    for index in 0..shared {
        work = work.then(neighbour_ratio(index).cost(bits));
    }
    work + held
}

#[cfg(test)]
#[test]
fn the_relations_give_the_primes() {
    for (prime, row) in PRIMES.into_iter().zip(RELATIONS) {
        let mut sides = [BigUint::one(), BigUint::from(prime)];
        for (n, exponent) in NEIGHBOURS.into_iter().zip(row) {
            sides[usize::from(exponent < 0)] *= big::pow((n + 1).into(), exponent.unsigned_abs());
            sides[usize::from(exponent > 0)] *= big::pow(n.into(), exponent.unsigned_abs());
        }
        assert_eq!(sides[0], sides[1]);
    }
}
