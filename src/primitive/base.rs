//! A base, and the least number of which it is a power.

use num_integer::Roots;

use super::{cast, word};
use crate::error::{Error, Result};

/// A base `value` = `root`^`exponent`, with the least possible root. The methods that read digits work
/// in base `root`, because its powers fit the size of a limb more closely.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Base {
    pub(crate) value: u64,
    pub(crate) root: u64,
    pub(crate) exponent: u64,
}

impl Base {
    pub(crate) fn new(value: u64) -> Result<Self> {
        if value < 2 {
            return Err(Error::invalid("base", format!("it is {value}, and must be at least 2")));
        }
        // `primal::as_perfect_power` cannot be used: its powers overflow, so it mistakes 3^41 - 2^64
        // for 3^41.
        for exponent in (2..=value.ilog2()).rev() {
            let root = value.nth_root(exponent);
            if root.pow(exponent) == value {
                return Ok(Self { value, root, exponent: exponent.into() });
            }
        }
        Ok(Self { value, root: value, exponent: 1 })
    }

    /// log2 of the odd part of the base. The factors 2 are left out because they cost only a shift.
    #[inline(never)]
    pub(crate) fn odd_bits(self) -> f64 {
        word::log2((self.value >> self.value.trailing_zeros()) as f64)
    }

    /// The bits in one digit.
    #[inline(never)]
    pub(crate) fn bits(self) -> f64 {
        word::log2(self.value as f64)
    }
}

/// A number of digits in `radix` that is enough for any number of `bits` bits.
#[inline(never)]
pub(crate) fn digits_for(bits: f64, radix: u64) -> u64 {
    cast::floor(bits / word::log2(radix as f64)).saturating_add(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn least_roots() {
        let wrapped = 3u64.wrapping_pow(41);
        let powers = [(2, 4), (6, 2), (10, 3), (2, 63), (3, 40)];
        for (root, exponent) in [(2, 1), (u64::MAX, 1), (wrapped, 1)].into_iter().chain(powers) {
            let value = root.pow(exponent);
            assert_eq!(Base::new(value), Ok(Base { value, root, exponent: exponent.into() }));
        }
    }
}
