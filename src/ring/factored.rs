//! Partial factorisation of a modulus: the prime factors that are quick to find, and an unfactored
//! rest.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::big;
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::primitive::word;

/// Primes below this are found by trial division.
const TRIAL_LIMIT: u64 = 1 << 10;

/// A longer number gets no trial division. Small primes may divide it so often that dividing them
/// out would cost more than knowing them saves.
const MAX_TRIAL_BITS: u64 = 1 << 17;

/// The budget of one search by Pollard's rho, in products of words. It takes a tenth of a second,
/// and finds most factors below 2^32 of a number of a few words.
const RHO_WORK: u64 = 1 << 19;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PrimePower {
    pub(crate) prime: u64,
    pub(crate) exponent: u64,
}

impl PrimePower {
    pub(crate) fn value(self) -> BigUint {
        big::pow(self.prime, self.exponent)
    }

    /// A bound on the bits of the value.
    #[inline(never)]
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
    /// The factorisation of `base`^`count`, for a positive base. The power itself is not computed.
    pub(crate) fn power(base: u64, count: u64) -> Self {
        let mut powers: Vec<PrimePower> = Vec::new();
        for &prime in &prime_factors(base) {
            match powers.last_mut() {
                _ if count == 0 => break,
                Some(last) if last.prime == prime => {
                    last.exponent = last.exponent.saturating_add(count)
                }
                _ => powers.push(PrimePower { prime, exponent: count }),
            }
        }
        Self { powers, rest: BigUint::one() }
    }

    /// Factors a positive number as far as is quick, which costs about as much as a few divisions of
    /// its length.
    pub(crate) fn new(value: &BigUint) -> Self {
        Self::with_primes_of(value, 1)
    }

    /// Like [`new`](Self::new), and the primes of the positive `word` are looked for too.
    pub(crate) fn with_primes_of(value: &BigUint, word: u64) -> Self {
        let mut factored = Self { powers: Vec::new(), rest: value.clone() };
        factored.extract_primes(&prime_factors(word));
        if !factored.rest.is_one() && factored.rest.bits() <= MAX_TRIAL_BITS {
            factored.extract_primes(&word::primes_below(TRIAL_LIMIT).collect::<Vec<_>>());
        }
        factored
    }

    /// Moves those of `primes` that divide `rest` into `powers`. If `rest` then fits a word, it is
    /// factored in full.
    fn extract_primes(&mut self, primes: &[u64]) {
        for &prime in primes {
            if self.rest.bits() > u64::BITS.into() && (&self.rest % prime).is_zero() {
                self.include(PrimePower { prime, exponent: 1 });
            }
        }
        if let Some(word) = self.rest.to_u64() {
            self.powers.extend_from_slice(&Self::power(word, 1).powers);
            self.rest.set_one();
        }
    }

    /// The cost of taking apart a number of `bits` bits.
    pub(crate) fn cost(bits: f64) -> Cost {
        /// How many numbers of this length are in memory: the rest, its copy, and the powers of a prime
        /// that divide it.
        const COPIES: f64 = 6.0;
        big::div_cost(bits, bits).repeated(COPIES) + Cost::bits(COPIES * bits)
    }

    pub(crate) fn value(&self) -> BigUint {
        self.powers
            .iter()
            .fold(self.rest.clone(), |product, power| big::mul(&product, &power.value()))
    }

    /// Makes this the least common multiple of itself and `power`.
    pub(crate) fn include(&mut self, power: PrimePower) {
        let exponent = power.exponent.max(divide_out(&mut self.rest, &power.prime.into()));
        match self.powers.iter_mut().find(|known| known.prime == power.prime) {
            Some(known) => known.exponent = known.exponent.max(exponent),
            None if exponent > 0 => self.powers.push(PrimePower { exponent, ..power }),
            None => {}
        }
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut product = Self { powers: Vec::new(), rest: big::mul(&self.rest, &other.rest) };
        for &PrimePower { prime, .. } in self.powers.iter().chain(&other.powers) {
            product.include(PrimePower {
                prime,
                exponent: self.exponent(prime) + other.exponent(prime),
            });
        }
        product
    }

    /// Looks for another prime of the rest by Pollard's rho, and says whether it found one.
    pub(crate) fn split_rest(&mut self, cancel: &CancelHandle) -> Result<bool> {
        /// So many differences are multiplied together before each greatest common divisor.
        const BATCH: u64 = 64;
        let (rest, known_primes) = (&self.rest, self.powers.len());
        let next = |x: &BigUint| mul_add_mod(x, x, 1, rest);
        let (mut slow, mut fast, mut found) =
            (BigUint::from(2_u8), BigUint::from(2_u8), BigUint::one());
        let words = rest.bits().div_ceil(u64::BITS.into());
        let batches = if words > 1 { RHO_WORK / BATCH / (words + words * words / 2) } else { 0 };
        for _ in 0..batches {
            cancel.poll()?;
            let mut product = BigUint::one();
            for _ in 0..BATCH {
                slow = next(&slow);
                fast = next(&next(&fast));
                product = mul_add_mod(&product, &(&slow + rest - &fast), 0, rest);
            }
            found = product.gcd(rest);
            if !found.is_one() {
                break;
            }
        }
        self.extract_primes(&prime_factors(found.to_u64().unwrap_or(1)));
        Ok(self.powers.len() > known_primes)
    }

    /// The exponent of `prime` among the known powers, or 0.
    pub(crate) fn exponent(&self, prime: u64) -> u64 {
        self.powers.iter().find(|power| power.prime == prime).map_or(0, |power| power.exponent)
    }
}

/// `a`·`b` + `addend`, modulo `modulus`.
fn mul_add_mod(a: &BigUint, b: &BigUint, addend: u64, modulus: &BigUint) -> BigUint {
    (a * b + addend) % modulus
}

/// Divides `number` by `divisor` as often as it goes, and says how often that was.
pub(crate) fn divide_out(number: &mut BigUint, divisor: &BigUint) -> u64 {
    let divide_once = |number: &mut BigUint| {
        let (quotient, remainder) = big::div_rem(number.clone(), divisor);
        if remainder.is_zero() {
            *number = quotient;
        }
        remainder.is_zero()
    };
    if !divide_once(number) {
        return 0;
    }
    // Dividing by the square leaves at most one more factor.
    let squares = divide_out(number, &big::mul(divisor, divisor));
    1 + 2 * squares + u64::from(divide_once(number))
}

/// The primes of a positive word in rising order, each as often as it divides it.
fn prime_factors(number: u64) -> Vec<u64> {
    if number <= 1 {
        return Vec::new();
    }
    if primal::is_prime(number) {
        return vec![number];
    }
    let divisor = proper_divisor(number);
    let mut primes = prime_factors(number / divisor);
    primes.extend_from_slice(&prime_factors(divisor));
    primes.sort_unstable();
    primes
}

/// A proper divisor of a composite number.
fn proper_divisor(number: u64) -> u64 {
    for divisor in 2..TRIAL_LIMIT {
        if number.is_multiple_of(divisor) {
            return divisor;
        }
    }
    let mut seed = 1;
    loop {
        match rho(number, seed) {
            Some(divisor) => return divisor,
            None => seed += 1,
        }
    }
}

/// A proper divisor of a composite number by Pollard's rho. `None` if the walk repeats modulo all the
/// prime factors at once, so that another `seed` is needed.
fn rho(number: u64, seed: u64) -> Option<u64> {
    let next = |x: u64| word::mul_mod(x, x, number).wrapping_add(seed) % number;
    let (mut slow, mut fast) = (2, 2);
    loop {
        slow = next(slow);
        fast = next(next(fast));
        let divisor = slow.abs_diff(fast).gcd(&number);
        if divisor > 1 {
            return (divisor < number).then_some(divisor);
        }
    }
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
