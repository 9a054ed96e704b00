//! Modular inverses by Lehmer's method, which takes a word's worth of Euclid's steps at once.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::control::Cost;
use crate::primitive::cast;

/// How many leading bits of the remainders Euclid's steps are worked out on. The cofactors of those
/// steps then fit a word.
const LEADING_BITS: u64 = 124;

/// The inverse of `value` modulo `modulus`, or `None` if they are not coprime. `value` must be less
/// than `modulus`.
pub(crate) fn inverse(value: BigUint, modulus: &BigUint) -> Option<BigUint> {
    // Modulo `modulus`, each remainder is its cofactor times `value`.
    let mut cofactors = [BigInt::ZERO, BigInt::one()];
    let common = euclid(modulus, value, &mut cofactors);
    let [cofactor, _] = cofactors;
    common.is_one().then(|| cofactor.mod_floor(&modulus.clone().into()).into_parts().1)
}

/// The cost of [`inverse`] or [`gcd`] for numbers of `bits` bits.
pub(crate) fn inverse_cost(bits: f64) -> Cost {
    /// How many numbers are in memory: two remainders and two cofactors, their successors, and the
    /// products that make the successors.
    const NUMBERS: f64 = 16.0;
    euclid_time(bits, bits) + Cost::bits(NUMBERS * bits)
}

/// The time alone of [`inverse`] or [`gcd`], for a value that is reduced by the modulus first.
pub(crate) fn euclid_time(value_bits: f64, modulus_bits: f64) -> Cost {
    /// Each round shortens the value by about a word, and goes over all the words of the modulus.
    const ROUND_NANOS: f64 = 1000.0;
    const WORD_NANOS: f64 = 8.0;
    let rounds = value_bits.min(modulus_bits) / 64.0;
    Cost::time(rounds * (ROUND_NANOS + WORD_NANOS * modulus_bits / 64.0))
}

/// The greatest common divisor of `value` and `modulus`. `modulus` should be the greater of the two.
pub(crate) fn gcd(value: BigUint, modulus: &BigUint) -> BigUint {
    euclid(modulus, value, &mut [BigInt::ZERO; 2])
}

/// Euclid's algorithm on two numbers, the greater first. It returns their greatest common divisor.
/// Each step is applied to `cofactors` too, so the first of those ends as the divisor's cofactor.
fn euclid(greater: &BigUint, lesser: BigUint, cofactors: &mut [BigInt; 2]) -> BigUint {
    let mut remainders = [BigInt::from(greater.clone()), lesser.into()];
    while !remainders[1].is_zero() {
        let shift = remainders[0].bits().saturating_sub(LEADING_BITS);
        let leading = |number: &BigInt| (number >> shift).to_i128().unwrap_or_default();
        if let Some(rows) = certain_steps(leading(&remainders[0]), leading(&remainders[1])) {
            apply_steps(rows, &mut remainders);
            apply_steps(rows, cofactors);
        } else {
            let quotient = &remainders[0] / &remainders[1];
            apply_step(&quotient, &mut remainders);
            apply_step(&quotient, cofactors);
        }
    }
    let [common, _] = remainders;
    common.into_parts().1
}

/// Takes one of Euclid's steps on a pair of numbers.
fn apply_step(quotient: &BigInt, pair: &mut [BigInt; 2]) {
    pair[0] -= quotient * &pair[1];
    pair.swap(0, 1);
}

/// Multiplies a pair of numbers by a matrix from [`certain_steps`].
fn apply_steps(rows: [[i64; 2]; 2], pair: &mut [BigInt; 2]) {
    let combined = |[a, b]: [i64; 2]| &pair[0] * a + &pair[1] * b;
    *pair = [combined(rows[0]), combined(rows[1])];
}

/// The matrix of as many of Euclid's steps as are the same for all numbers with the leading bits
/// `x` and `y`, or `None` if not even one is.
fn certain_steps(mut x: i128, mut y: i128) -> Option<[[i64; 2]; 2]> {
    let (mut upper, mut lower) = ([1i128, 0], [0i128, 1]);
    while y > 0 {
        let (quotient, remainder) = x.div_rem(&y);
        let next = [upper[0] - quotient * lower[0], upper[1] - quotient * lower[1]];
        // Jebelean's condition, with the larger cofactor standing for both.
        if remainder < next[1].abs() || y - remainder < (next[1] - lower[1]).abs() {
            break;
        }
        (x, y) = (y, remainder);
        (upper, lower) = (lower, next);
    }
    let in_words = |[a, b]: [i128; 2]| [cast::saturate(a), cast::saturate(b)];
    (upper[1] != 0).then(|| [in_words(upper), in_words(lower)])
}
