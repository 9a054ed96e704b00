//! Counting how often each prime of a base divides a product of powers.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::ratio::ShortRatio;
use crate::ring::{Factored, PrimePower, divide_out};

/// A product of powers of the primes of a base.
pub(super) struct BaseExponents {
    /// The factors of the base.
    primes: Vec<PrimePower>,
    /// The exponent of each of those primes in the product.
    exponents: Vec<BigInt>,
}

impl BaseExponents {
    /// The empty product, for a base of 2 or more.
    pub(super) fn new(base: u64) -> Self {
        let primes = Factored::power(base, 1).powers;
        Self { exponents: vec![BigInt::ZERO; primes.len()], primes }
    }

    /// Multiplies the product by the base's primes in `factor`^`exponent`. Returns `factor` without
    /// those primes.
    pub(super) fn take_from(&mut self, mut factor: BigUint, exponent: &BigInt) -> BigUint {
        for (power, total) in self.primes.iter().zip(&mut self.exponents) {
            *total += exponent * divide_out(&mut factor, &power.prime.into());
        }
        factor
    }

    /// The logarithm of the product to the base, if that is a fraction.
    pub(super) fn logarithm(&self) -> Option<ShortRatio> {
        let (in_product, in_base) = (&self.exponents[0], self.primes[0].exponent);
        for (power, exponent) in self.primes.iter().zip(&self.exponents) {
            if exponent * in_base != in_product * power.exponent {
                return None;
            }
        }
        Some(ShortRatio::new(in_product.clone(), in_base.into()))
    }

    /// The least k ≥ 0 for which the product divides base^k.
    pub(super) fn least_power_of_base(&self) -> BigInt {
        let mut least = BigInt::ZERO;
        for (power, exponent) in self.primes.iter().zip(&self.exponents) {
            least = least.max(exponent.div_ceil(&power.exponent.into()));
        }
        least
    }
}
