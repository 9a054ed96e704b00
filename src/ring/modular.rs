//! The integers modulo any N.

use num_bigint::{BigInt, BigUint};

use super::{Addend, Operand, Ring, exact};
use crate::big::{self, Divisor};
use crate::control::Cost;
use crate::error::Result;

/// Signed remainders, so that a small negative value stays small.
///
/// A division by c is only right modulo M/c, so the ring works modulo N times every divisor.
pub(crate) struct Modular {
    working_modulus: Divisor,
}

impl Modular {
    /// Values are congruent modulo `modulus` to the true ones, after divisions by `divisors`.
    pub(crate) fn new(modulus: &BigUint, divisors: &BigUint) -> Self {
        Self { working_modulus: Divisor::new(big::mul(modulus, divisors)) }
    }

    pub(crate) fn working_modulus(&self) -> &BigUint {
        self.working_modulus.value()
    }

    /// The cost of a product of two values modulo a number of `modulus_bits` bits.
    pub(crate) fn mul_cost(a_bits: f64, b_bits: f64, is_square: bool, modulus_bits: f64) -> Cost {
        let excess = (a_bits + b_bits - modulus_bits).max(0.0);
        let reduction = big::reduction_cost(excess, modulus_bits) + Cost::memory(excess / 8.0);
        big::mul_cost(a_bits, b_bits, is_square).then(reduction)
    }

    fn reduced(&self, value: BigInt) -> BigInt {
        let (sign, magnitude) = value.into_parts();
        BigInt::from_biguint(sign, self.working_modulus.div_rem(magnitude).1)
    }
}

impl Ring for Modular {
    type Constant = BigInt;
    type Value = BigInt;

    fn constant(&mut self, constant: &BigInt) -> Result<BigInt> {
        Ok(self.reduced(constant.clone()))
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<BigInt> {
        Ok(self.reduced(exact::sum(a.into_owned(), sign, &b)))
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<BigInt> {
        let product = big::mul_signed(&a, &b);
        drop((a, b));
        Ok(self.reduced(product))
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<BigInt> {
        exact::quotient(a.into_owned(), divisor)
    }
}
