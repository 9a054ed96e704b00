//! The paper's output: a level-y approximation to a fractional part.

use std::fmt;

use num_bigint::BigUint;

use crate::big::{self, Digits};
use crate::control::{CancelHandle, Cost, ProductKind};
use crate::error::Result;
use crate::primitive::Base;

/// A number γ in [0, 1) with y + 1 digits, within b^-y of a fractional part ν **as a distance
/// modulo 1**.
///
/// So γ = 0.000 can stand for ν = 0.9999, and the digits of γ need not be the digits of ν. For
/// digits that are exact, use [`DigitQuery::run`](crate::DigitQuery::run).
///
/// ```
/// use digitscope::DigitQuery;
///
/// let gamma = DigitQuery::parse("10^50 - 1")?.at(30).approximate(3)?;
/// assert_eq!(gamma.to_string(), "0.0000"); // ν is 0.99999…
/// # Ok::<(), digitscope::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ApproximationMod1 {
    numerator: BigUint,
    digits: Digits,
}

impl ApproximationMod1 {
    /// The approximation `numerator` / base^(level + 1). The numerator must be below that denominator.
    pub(crate) fn new(
        numerator: BigUint,
        base: u64,
        level: u64,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        Ok(Self { digits: Digits::new(numerator.clone(), base, level + 1, cancel)?, numerator })
    }

    /// The cost of rounding a fraction of `digits` digits, and of making an approximation of it.
    pub(crate) fn cost(base: Base, digits: u64) -> Cost {
        /// The fraction, two powers, their product, and a copy of the result.
        const COPIES: f64 = 8.0;
        let bits = digits as f64 * base.bits();
        let rounding =
            big::mul_cost(bits, bits, ProductKind::General).then(big::div_cost(bits, bits));
        rounding.then(big::to_digits_cost(bits, base.value) + Digits::storage(base.value, digits))
            + Cost::bits(COPIES * bits)
    }

    /// The level y: γ is within b^-y of ν, where b is the base.
    pub fn level(&self) -> u64 {
        self.digits.values().len() as u64 - 1
    }

    /// The y + 1 digits after the point.
    pub fn digits(&self) -> &Digits {
        &self.digits
    }

    /// γ times its [`denominator`](Self::denominator).
    pub fn numerator(&self) -> &BigUint {
        &self.numerator
    }

    /// The denominator of γ: b^(y + 1), where b is the base.
    pub fn denominator(&self) -> BigUint {
        big::pow(self.digits.base(), self.level() + 1)
    }
}

impl fmt::Display for ApproximationMod1 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "0.{}", self.digits)
    }
}
