//! Arithmetic on single machine words.

use num_integer::Integer;

use super::cast;

pub(crate) fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    cast::low_word(u128::from(a) * u128::from(b) % u128::from(modulus))
}

/// A power by squaring, from the exponent's top bit down.
pub(crate) fn power<T>(
    one: T,
    exponent: u64,
    square: impl Fn(&T) -> T,
    times_base: impl Fn(T) -> T,
) -> T {
    let mut power = one;
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        let squared = square(&power);
        power = if exponent >> bit & 1 == 1 { times_base(squared) } else { squared };
    }
    power
}

#[inline(never)]
pub(crate) fn pow_mod(base: u64, exponent: u64, modulus: u64) -> u64 {
    power(1 % modulus, exponent, |&x| mul_mod(x, x, modulus), |x| mul_mod(x, base, modulus))
}

/// The least x >= 0 with `factor`·x = `target` modulo `modulus`, if there is one.
pub(crate) fn solve(factor: i128, target: i128, modulus: u64) -> Option<u64> {
    let modulus = i128::from(modulus);
    let bezout = factor.rem_euclid(modulus).extended_gcd(&modulus);
    let (quotient, remainder) = target.rem_euclid(modulus).div_rem(&bezout.gcd);
    let period = modulus / bezout.gcd;
    let inverse = bezout.x.rem_euclid(period);
    (remainder == 0).then(|| {
        mul_mod(
            cast::saturate::<u64>(inverse),
            cast::saturate::<u64>(quotient),
            cast::saturate::<u64>(period),
        )
    })
}

/// The primes below a small `limit`, in rising order. The sieve takes one bit for each number.
pub(crate) fn primes_below(limit: u64) -> impl Iterator<Item = u64> {
    let mut is_composite = vec![0_u8; cast::index(limit / 8 + 1)];
    (2..limit).filter(move |&number| {
        let is_prime = is_composite[cast::index(number / 8)] >> (number % 8) & 1 == 0;
        if is_prime {
            for multiple in (number.saturating_mul(number)..limit).step_by(cast::index(number)) {
                is_composite[cast::index(multiple / 8)] |= 1 << (multiple % 8);
            }
        }
        is_prime
    })
}

/// The base-2 logarithm of a positive number, within 2^-48. It uses only operations that IEEE 754
/// rounds exactly, so that every machine makes the same plan.
#[inline(never)]
pub(crate) fn log2(x: f64) -> f64 {
    const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    let exponent = ((x * std::f64::consts::SQRT_2).to_bits() >> MANTISSA_BITS).cast_signed() - 1023;
    let mantissa = f64::from_bits(x.to_bits().wrapping_sub((exponent << MANTISSA_BITS) as u64));
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let series = (0..11).rev().fold(0.0, |sum, k| sum * t * t + 1.0 / f64::from(2 * k + 1));
    exponent as f64 + 2.0 * t * series * std::f64::consts::LOG2_E
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solve_finds_the_least_solution_or_none() {
        for (modulus, factor, target) in
            (1..13).flat_map(|m| (-13..13).flat_map(move |f| (-13..13).map(move |t| (m, f, t))))
        {
            let least = (0..modulus)
                .find(|&x| (factor * i128::from(x) - target) % i128::from(modulus) == 0);
            assert_eq!(solve(factor, target, modulus), least);
        }
    }

    #[test]
    fn the_sieve_lists_the_primes() {
        for limit in (0..130).chain([10_000]) {
            assert!(primes_below(limit).eq((0..limit).filter(|&n| primal::is_prime(n))));
        }
    }

    #[test]
    fn log2_agrees_with_the_standard_library() {
        for x in [1e-9, 0.7, 1.0, 1.414, 1.415, 2.0, 10.0, 1e15, u64::MAX as f64] {
            assert!((log2(x) - x.log2()).abs() <= 1e-14, "{x}");
        }
    }
}
