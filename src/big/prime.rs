//! Random primes of any size, and the size of prime that a fingerprint needs. A fingerprint is a number
//! modulo a random prime.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::control::CancelHandle;
use crate::error::Result;
use crate::primitive::{Random, cast, word};

/// Miller-Rabin rounds. A composite survives each with probability at most 1/4.
const ROUNDS: usize = 40;

/// The fewest bits in the prime of a fingerprint.
pub(crate) const MIN_FINGERPRINT_BITS: u64 = 128;

/// The bits of a random prime that tells apart numbers whose bit length itself has `size_bits` bits.
/// The prime has at least `size_bits` + 80 bits, so it divides a given nonzero number of that size with
/// probability below 2^-78.
pub(crate) fn fingerprint_bits(size_bits: u64) -> u64 {
    MIN_FINGERPRINT_BITS.max(size_bits + 80)
}

/// A random prime of [`fingerprint_bits`] bits.
pub(crate) fn fingerprint_prime(
    size_bits: u64,
    mut random: Random,
    cancel: &CancelHandle,
) -> Result<BigUint> {
    random_prime(fingerprint_bits(size_bits), &mut random, cancel)
}

/// A prime drawn evenly from those of exactly `bits` bits, for `bits` of at least 64.
pub(crate) fn random_prime(
    bits: u64,
    random: &mut Random,
    cancel: &CancelHandle,
) -> Result<BigUint> {
    let mut odd_primes = Vec::new();
    for prime in word::primes_below(bits) {
        if prime != 2 {
            odd_primes.push(prime);
        }
    }
    'candidates: loop {
        let candidate =
            random_bits(bits - 1, random) | BigUint::one() << (bits - 1) | BigUint::one();
        if odd_primes.iter().any(|&prime| (&candidate % prime).is_zero()) {
            continue;
        }
        for _ in 0..ROUNDS {
            cancel.poll()?;
            if is_witness(&(random_bits(bits - 2, random) + 2u8), &candidate) {
                continue 'candidates;
            }
        }
        return Ok(candidate);
    }
}

#[expect(clippy::cast_possible_truncation, reason = "any 32 bits of a random word are random")]
fn random_bits(bits: u64, random: &mut Random) -> BigUint {
    let count = bits.div_ceil(32);
    let mut words = Vec::with_capacity(cast::index(count));
    for _ in 0..count {
        words.push(random.word() as u32);
    }
    BigUint::new(words) >> (32 * count - bits)
}

/// Whether `base` proves the odd number `candidate` composite.
fn is_witness(base: &BigUint, candidate: &BigUint) -> bool {
    let minus_one = candidate - 1u8;
    let twos = minus_one.trailing_zeros().unwrap_or_default();
    let mut power = base.modpow(&(&minus_one >> twos), candidate);
    if power.is_one() {
        return false;
    }
    for _ in 0..twos {
        if power == minus_one {
            return false;
        }
        power = &power * &power % candidate;
    }
    true
}
