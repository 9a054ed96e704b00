//! A modulus with as many of its primes as are quick to find.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::big;
use crate::primitive::word;

/// Primes below this are found by trial division.
const TRIAL_LIMIT: u64 = 1 << 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PrimePower {
    pub(crate) prime: u64,
    pub(crate) exponent: u64,
}

impl PrimePower {
    pub(crate) fn value(self) -> BigUint {
        big::pow(self.prime, self.exponent)
    }

    pub(crate) fn bits(self) -> f64 {
        self.exponent as f64 * word::log2(self.prime as f64) + 1.0
    }
}

/// A positive number: powers of distinct primes, times a rest that has none of those primes.
#[derive(Clone, Debug)]
pub(crate) struct Factored {
    pub(crate) powers: Vec<PrimePower>,
    pub(crate) rest: BigUint,
}

impl Factored {
    /// `base`^`count`, for a positive base. It is not built.
    pub(crate) fn power(base: u64, count: u64) -> Self {
        let mut primes = prime_factors(base);
        primes.sort_unstable();
        let powers = primes.chunk_by(PartialEq::eq).filter(|_| count > 0).map(|run| PrimePower {
            prime: run[0],
            exponent: count.saturating_mul(run.len() as u64),
        });
        Self { powers: powers.collect(), rest: BigUint::one() }
    }

    /// Any positive number. Taking it apart costs about as much as a few divisions of its length.
    pub(crate) fn new(value: &BigUint) -> Self {
        Self::with_primes_of(value, 1)
    }

    /// Like [`new`](Self::new), and the primes of the positive `word` are looked for too.
    pub(crate) fn with_primes_of(value: &BigUint, word: u64) -> Self {
        let (mut powers, mut rest) = (Vec::new(), value.clone());
        let small_primes = (2..TRIAL_LIMIT).filter(|&number| primal::is_prime(number));
        for prime in prime_factors(word).into_iter().chain(small_primes) {
            if rest.bits() > u64::BITS.into() && (&rest % prime).is_zero() {
                powers.push(PrimePower { prime, exponent: divide_out(&mut rest, &prime.into()) });
            }
        }
        if let Some(word) = rest.to_u64() {
            powers.extend(Self::power(word, 1).powers);
            rest.set_one();
        }
        Self { powers, rest }
    }

    pub(crate) fn exponent(&self, prime: u64) -> u64 {
        self.powers.iter().find(|power| power.prime == prime).map_or(0, |power| power.exponent)
    }
}

/// Divides `number` by `divisor` as often as it goes, and says how often that was.
fn divide_out(number: &mut BigUint, divisor: &BigUint) -> u64 {
    let divide_once = |number: &mut BigUint| {
        let (quotient, remainder) = big::div_rem(number.clone(), divisor);
        remainder.is_zero().then(|| *number = quotient).is_some()
    };
    if !divide_once(number) {
        return 0;
    }
    1 + 2 * divide_out(number, &big::mul(divisor, divisor)) + u64::from(divide_once(number))
}

/// The primes of a positive word, each as often as it divides it.
fn prime_factors(number: u64) -> Vec<u64> {
    if number <= 1 {
        return Vec::new();
    }
    if primal::is_prime(number) {
        return vec![number];
    }
    let small = (2..TRIAL_LIMIT).find(|&divisor| number.is_multiple_of(divisor));
    let divisor = small.or_else(|| (1..).find_map(|seed| rho(number, seed))).unwrap_or(number);
    [prime_factors(divisor), prime_factors(number / divisor)].concat()
}

/// A proper divisor of a composite number by Pollard's rho, unless the walk closes too soon.
fn rho(number: u64, seed: u64) -> Option<u64> {
    let next = |x: u64| word::mul_mod(x, x, number).wrapping_add(seed) % number;
    let walks =
        std::iter::successors(Some((2, 2)), |&(slow, fast)| Some((next(slow), next(next(fast)))));
    let mut divisors = walks.skip(1).map(|(slow, fast)| slow.abs_diff(fast).gcd(&number));
    divisors.find(|&divisor| divisor > 1).filter(|&divisor| divisor < number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_shows_large_primes() {
        let (p, q) = (1_000_003, 4_294_967_291);
        let rest = (BigUint::one() << 127u8) - 1u8;
        let factored = Factored::with_primes_of(&(big::pow(p * q, 37) * 48u8 * &rest), p * q);
        assert_eq!([2, 3, 5, p, q].map(|prime| factored.exponent(prime)), [4, 1, 0, 37, 37]);
        assert_eq!(factored.rest, rest);
    }
}
