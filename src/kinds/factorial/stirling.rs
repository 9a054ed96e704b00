//! A ball around the product of an arithmetic progression, by Stirling's series. `high_end.rs` uses it
//! for the leading digits of a factorial. B_2j are the Bernoulli numbers.
//!
//! With x = first/step, the product of m terms is step^m·Γ(x + m)/Γ(x), and
//!
//! ln Γ(z) = (z - 1/2)·ln z - z + ln(2π)/2 + S(z), where S(z) = Σ B_2j / (2j·(2j - 1)·z^(2j - 1)).
//!
//! For a real z > 0, the sum is off by less than its first omitted term. The powers of the step
//! cancel, so each end of the progression gives a factor term^(z - 1/2)·e^(S(z) - z).

use std::f64::consts::PI;

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::bernoulli::{self, BallOverInteger, FallingBernoulli, bernoulli_log2};
use super::progression::Progression;
use crate::big;
use crate::big::log2;
use crate::control::{CancelHandle, Cost, ProductKind};
use crate::error::Result;
use crate::primitive::{cast, word};
use crate::ring::Addend::{Minus, Plus};
use crate::ring::real::{Reals, exp_cost, ln_cost, pi_cost, power_cost};
use crate::ring::{Ball, Balls};

/// Extra bits for the rounding errors.
const GUARD_BITS: u64 = 40;

/// The most terms of the series. Their Bernoulli numbers would take hours.
const MAX_TERMS: u64 = 1 << 17;

/// While z has up to about this many bits, term^z is computed as a power, which saves a logarithm.
const POWER_BITS: u64 = 64;

/// The series for a progression whose terms are large enough for it to reach the precision.
pub(super) struct StirlingSeries {
    progression: Progression,
    /// The working precision: the significant bits of the product, which are also the bits that its
    /// logarithm needs after the point.
    precision: u64,
    /// An upper bound on the bits of the product's logarithm before the point.
    whole_bits: u64,
    /// The base-2 logarithm of the least z at which the series is summed.
    log2_z: f64,
    /// The index of the first omitted term.
    terms: u64,
}

impl StirlingSeries {
    /// Chooses how many terms to sum. Returns `None` if the series diverges, or passes `MAX_TERMS`,
    /// before it has `precision` bits.
    pub(super) fn new(progression: Progression, precision: u64) -> Option<Self> {
        let end = progression.term(&progression.count);
        let least = if starts_at_one(&progression) { &end } else { &progression.first };
        let log2_z = log2(least) - log2(&progression.step);
        let terms = first_negligible_term(log2_z, precision)?;
        let whole_bits = end.bits() + u64::from(end.bits().ilog2()) + 2;
        let precision = precision.checked_add(GUARD_BITS)?;
        Some(Self { progression, precision, whole_bits, log2_z, terms })
    }

    /// A ball around the product of the progression.
    pub(super) fn ball(&self, cancel: &CancelHandle) -> Result<Ball> {
        let Progression { first, step, count } = &self.progression;
        let reals = Reals { precision: self.precision, cancel };
        let long = reals.with_precision(self.precision + self.whole_bits);
        let end = self.progression.term(count);
        if !starts_at_one(&self.progression) {
            let mut sums = self.sums(&[&end, first], reals)?;
            let mut ln = long.times(&Ball::exact(count.clone().into()), -1)?;
            for &(term, sign) in &[(&end, Plus), (first, Minus)] {
                let sum = sums.remove(0);
                let twice = Ball::exact(BigInt::from(term * 2u8) - BigInt::from(step.clone()));
                let less_half = long.quotient(&twice, &Ball::exact((step * 2u8).into()))?;
                let main = long.mul(&less_half, &long.ln(&Ball::exact(term.clone().into()))?)?;
                ln = long.add(&ln, sign, &long.add(&main, Plus, &sum));
            }
            return reals.exp(&ln);
        }
        // Here z is an integer, and the product is end^z·e^(S(z) - z)·√(2π/(end·step)).
        let z = count + 1u8;
        let mut ln = long.add(&self.sums(&[&end], reals)?[0], Minus, &long.integer(z.clone()));
        let square = reals.times(&reals.integer(end.clone()), step.clone())?;
        let square = reals.quotient(&reals.shifted(&reals.pi()?, 1), &square)?;
        let (mut factor, end) = (reals.root(&square, 2)?, Ball::exact(end.into()));
        if count.bits() < POWER_BITS {
            factor = reals.mul(&factor, &reals.power(&end, &z)?)?;
        } else {
            ln = long.add(&ln, Plus, &long.times(&long.ln(&end)?, z)?);
        }
        reals.mul(&factor, &reals.exp(&ln)?)
    }

    pub(super) fn cost(&self) -> Cost {
        let (bits, long) = (self.precision as f64, (self.precision + self.whole_bits) as f64);
        let (ends, main) = if starts_at_one(&self.progression) {
            let power = match self.progression.count.bits() {
                z_bits @ ..POWER_BITS => power_cost(bits, z_bits as f64 + 1.0),
                _ => ln_cost(long),
            };
            (1.0, power.then(pi_cost(bits)))
        } else {
            (2.0, ln_cost(long).repeated(2.0))
        };
        // A long logarithm is reduced by ln 2 before its exponential is taken.
        let exp = exp_cost(bits).then(ln_cost(long).repeated(0.7));
        let work = main.then(exp).then(big::div_cost(long, long)).then(self.sums_cost(ends));
        work + Cost::bits(12.0 * long)
    }

    /// The precision that term `j` of the series needs. A smaller term needs fewer bits.
    #[inline(never)]
    fn term_bits(&self, j: f64) -> f64 {
        (self.precision as f64 + term_log2(j, self.log2_z)).max(GUARD_BITS as f64)
    }

    /// The most precision that any Bernoulli number needs. With rising j the numbers get longer, while
    /// their terms need fewer bits, so the maximum is where the two cross.
    fn bernoulli_bits(&self) -> f64 {
        let (mut low, mut high) = (1, self.terms);
        while high - low > 1 {
            let j = low.midpoint(high);
            let is_exact = bernoulli_log2(j as f64) < self.term_bits(j as f64);
            if is_exact {
                low = j;
            } else {
                high = j;
            }
        }
        self.term_bits(low as f64)
    }

    /// S(term/step) for each of `terms`, which are ends of the progression, by Horner's rule.
    fn sums(&self, terms: &[&BigUint], reals: Reals) -> Result<Vec<Ball>> {
        let square = |number: &BigUint| reals.power(&reals.integer(number.clone()), &2u8.into());
        let step = &self.progression.step;
        let step_squared = square(step)?;
        let (mut sums, mut squares) =
            (Vec::with_capacity(terms.len()), Vec::with_capacity(terms.len()));
        for term in terms {
            sums.push(Ball::default());
            squares.push(square(term)?);
        }
        let most = reals.with_precision(cast::floor(self.bernoulli_bits()));
        let mut numbers = FallingBernoulli::new(self.terms, most)?;
        for j in (1..=self.terms).rev() {
            let short = reals.with_precision(cast::floor(self.term_bits(j as f64)));
            let BallOverInteger { numerator, denominator } = numbers.next(short.precision)?;
            let denominator = Ball::exact((denominator * (2 * j * (2 * j - 1))).into());
            let mut coefficient = short.quotient(&numerator, &denominator)?;
            if j == self.terms {
                coefficient = Ball::bounded(coefficient.ceiling_log2(), None);
            }
            for (index, sum) in sums.iter_mut().enumerate() {
                if !step.is_one() {
                    *sum = short.mul(sum, &step_squared.truncated(short.precision))?;
                }
                *sum = short.add(&coefficient, Minus, &short.quotient(sum, &squares[index])?);
            }
        }
        drop(squares);
        for (index, sum) in sums.iter_mut().enumerate() {
            let times_step = reals.times(sum, step.clone())?;
            *sum = reals.quotient(&times_step, &reals.integer(terms[index].clone()))?;
        }
        Ok(sums)
    }

    /// The cost of `sums` for `ends` values of z, estimated from a few evenly spaced terms of the
    /// series.
    fn sums_cost(&self, ends: f64) -> Cost {
        const SAMPLES: u32 = 8;
        let (most, step_bits) = (self.bernoulli_bits(), self.progression.step.bits() as f64);
        let terms = self.terms as f64;
        let mut cost = Cost::default();
        for sample in 0..SAMPLES {
            let j = (terms * (f64::from(sample) + 0.5) / f64::from(SAMPLES)).max(1.0);
            let bits = self.term_bits(j);
            let horner = big::div_cost(bits, bits.min(2.0 * self.whole_bits as f64))
                .then(Balls::mul_cost(bits, bits.min(2.0 * step_bits), ProductKind::General));
            let nanos = bernoulli::step_nanos(j, bits, most) + (1.0 + ends) * (800.0 + bits / 10.0);
            let step = horner.repeated(ends) + Cost::time(nanos);
            cost = cost.then(step.repeated(terms / f64::from(SAMPLES)));
        }
        let bits = self.precision as f64;
        let longest =
            big::div_cost(bits, bits).then(Balls::mul_cost(bits, bits, ProductKind::General));
        cost.then(longest) + bernoulli::start_cost(self.terms, most)
    }
}

/// Whether x = first/step is 1. Then Γ(x) = 1, and the series is needed only at the far end.
pub(super) fn starts_at_one(progression: &Progression) -> bool {
    progression.first == progression.step
}

/// About the first j whose term is well below 2^-`precision`, if the series gets that far.
fn first_negligible_term(log2_z: f64, precision: u64) -> Option<u64> {
    let mut j = 1;
    // The terms fall while j is below π·z.
    while j <= MAX_TERMS && word::log2(j as f64 / PI) < log2_z {
        if term_log2(j as f64, log2_z) < -(precision as f64) - 16.0 {
            return Some(j);
        }
        j += j / 32 + 1;
    }
    None
}

/// The base-2 logarithm of the magnitude of term `j` of the series, or a little more.
#[inline(never)]
fn term_log2(j: f64, log2_z: f64) -> f64 {
    bernoulli_log2(j) - word::log2(2.0 * j * (2.0 * j - 1.0)) - (2.0 * j - 1.0) * log2_z
}
