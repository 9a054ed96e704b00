//! The product of an arithmetic progression: its size, and its factors of one prime.

use std::f64::consts::LOG2_E;
use std::ops::RangeInclusive;

use num_bigint::{BigInt, BigUint};
use num_traits::{FromPrimitive, One, ToPrimitive};

use crate::big;
use crate::big::log2;
use crate::control::CancelHandle;
use crate::primitive::{cast, word};
use crate::ring::divide_out;

/// Bits after the point in a bound on a logarithm.
pub(super) const LOG_FRACTION_BITS: u32 = 24;

/// The margin for the error of a logarithm in `f64`, in units of 2^-`LOG_FRACTION_BITS`. The error is
/// under one unit.
const LOG_SLACK: i32 = 4;

/// The terms `first` + i·`step` for i below `count`. All three are positive.
#[derive(Clone, Debug)]
pub(super) struct Progression {
    pub(super) first: BigUint,
    pub(super) step: BigUint,
    pub(super) count: BigUint,
}

/// A progression without the power of a prime that divides all its terms.
pub(super) struct ReducedProgression {
    /// How many factors of the prime each term has lost.
    pub(super) shared: u64,
    /// The terms after that division.
    pub(super) rest: Progression,
}

impl Progression {
    #[inline(never)]
    pub(super) fn new(first: BigUint, step: BigUint, count: BigUint) -> Self {
        Self { first, step: if count.is_one() { BigUint::one() } else { step }, count }
    }

    /// The factors of n!, for a positive n.
    pub(super) fn up_to(n: &BigUint) -> Self {
        Self::new(BigUint::one(), BigUint::one(), n.clone())
    }

    pub(super) fn term(&self, index: &BigUint) -> BigUint {
        &self.first + index * &self.step
    }

    pub(super) fn last(&self) -> BigUint {
        self.term(&self.count) - &self.step
    }

    /// The terms before `index`, and those from it on. Neither may be empty.
    pub(super) fn split_at(&self, index: u64) -> (Self, Self) {
        let part = |first, count| Self::new(first, self.step.clone(), count);
        (
            part(self.first.clone(), index.into()),
            part(self.term(&index.into()), &self.count - index),
        )
    }

    /// Bounds on the base-2 logarithm of the product, with `LOG_FRACTION_BITS` after the point.
    ///
    /// The logarithm rises, so the sum over the terms lies between its integral plus its first
    /// value, and its integral plus its last.
    pub(super) fn log2_bounds(&self) -> RangeInclusive<BigInt> {
        /// If the first and last terms differ by less than this fraction, the integral loses its
        /// digits to cancellation. The midpoint rule is then within 2^-28.
        const NARROW: f64 = 1.0 / 8192.0;
        let (first, last) = (&self.first, self.last());
        let unused = last.bits().saturating_sub(u64::BITS.into());
        let leading = |number: &BigUint| (number >> unused).to_f64().unwrap_or_default();
        let (ratio, low, high) = (leading(first) / leading(&last), log2(first), log2(&last));
        let mean = match 1.0 - ratio {
            width if width < NARROW => (low + high) / 2.0,
            _ if ratio == 0.0 => high - LOG2_E,
            width => high - LOG2_E - ratio * word::log2(ratio) / width,
        };
        let bound = |end: f64, slack: i32| {
            let fixed = |log: f64| {
                BigInt::from_f64(log * f64::from(1 << LOG_FRACTION_BITS)).unwrap_or_default()
                    + slack
            };
            fixed(mean) * BigInt::from(&self.count - 1u8) + fixed(end)
        };
        bound(low, -LOG_SLACK)..=bound(high, LOG_SLACK)
    }

    /// How often `prime` divides the product.
    pub(super) fn exponent(&self, prime: u64) -> BigUint {
        let ReducedProgression { shared, rest } = self.without_shared(prime);
        let in_rest = rest.consecutive_start(prime).map_or(BigUint::ZERO, |start| {
            let before = start - 1u8;
            exponent_in_factorial(&before + &self.count, prime)
                - exponent_in_factorial(before, prime)
        });
        in_rest + &self.count * shared
    }

    /// A number s such that `prime` divides s + i exactly as often as term i, for every i. It is
    /// `None` if the prime divides the step, and so no term. The prime must not divide both the
    /// first term and the step.
    fn consecutive_start(&self, prime: u64) -> Option<BigUint> {
        if self.step.is_one() {
            return Some(self.first.clone());
        } else if remainder(&self.step, prime) == 0 {
            return None;
        }
        // Modulo a power above all the terms, they are the step times the numbers from first/step on.
        let power = big::pow(prime, cast::floor(log2(&self.last()) / word::log2(prime as f64)) + 2);
        let inverse = big::inverse(self.step.clone(), &power)?;
        Some(big::div_rem(big::mul(&self.first, &inverse), &power).1)
    }

    /// Divides the terms by the highest power of `prime` that divides the first term and the step.
    pub(super) fn without_shared(&self, prime: u64) -> ReducedProgression {
        if remainder(&self.first, prime) != 0 || remainder(&self.step, prime) != 0 {
            return ReducedProgression { shared: 0, rest: self.clone() };
        }
        let factors_in = |number: &BigUint| divide_out(&mut number.clone(), &prime.into());
        let shared = factors_in(&self.first).min(factors_in(&self.step));
        let power = big::pow(prime, shared);
        let reduced = |number: &BigUint| big::div_rem(number.clone(), &power).0;
        let (first, step) = (reduced(&self.first), reduced(&self.step));
        ReducedProgression { shared, rest: Self { first, step, count: self.count.clone() } }
    }

    /// The terms, then the multiples of `prime` among them divided by it, and so on while there are
    /// any. The prime must not divide both the first term and the step.
    pub(super) fn layers(self, prime: u64) -> impl Iterator<Item = Self> {
        let step = i128::from(remainder(&self.step, prime));
        std::iter::successors(Some(self), move |layer| {
            let index = word::solve(step, -i128::from(remainder(&layer.first, prime)), prime)?;
            (layer.count > index.into()).then(|| Self {
                first: layer.term(&index.into()) / prime,
                step: layer.step.clone(),
                count: (&layer.count - index - 1u8) / prime + 1u8,
            })
        })
    }
}

/// How often `prime` divides n!, by Legendre's formula with the sum of the digits of n.
fn exponent_in_factorial(n: BigUint, prime: u64) -> BigUint {
    let (count, mut sum) = (cast::index(n.bits() / u64::from(prime.ilog2()) + 1), 0);
    let mut add = |digit| sum += u128::from(digit);
    big::to_digits(n.clone(), prime, count, &CancelHandle::default(), &mut add)
        .expect("the conversion is not cancelled");
    (n - sum) / (prime - 1)
}

/// `number` modulo `modulus`.
pub(super) fn remainder(number: &BigUint, modulus: u64) -> u64 {
    match number.to_u64() {
        Some(word) => word % modulus,
        None => (number % modulus).to_u64().unwrap_or_default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::big::testing;

    #[test]
    fn the_exponent_is_the_sum_over_the_terms() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let prime = rng.choice([2, 3, 7, 257, 1_000_003, u64::MAX - 58]).unwrap();
            let [first, step] = [(); 2].map(|()| {
                let (bits, factors) = (rng.choice([0, 3, 200]).unwrap(), rng.u64(..4).pow(3));
                (testing::number(&mut rng, bits) + 1u8) * big::pow(prime, factors)
            });
            let count = rng.u32(1..60);
            let terms = Progression::new(first, step, count.into());
            let in_term = |index: u32| divide_out(&mut terms.term(&index.into()), &prime.into());
            assert_eq!(terms.exponent(prime), (0..count).map(in_term).sum::<u64>().into());
        }
    }
}
