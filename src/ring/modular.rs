//! The integers modulo any N.

use std::num::NonZeroU64;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::{Addend, Operand, Ring, exact};
use crate::big;
use crate::error::Result;

pub(crate) struct Modular {
    modulus: BigInt,
    working: BigInt,
}

impl Modular {
    pub(crate) fn new(modulus: &BigUint, divisors: &BigUint) -> Self {
        Self { modulus: modulus.clone().into(), working: (modulus * divisors).into() }
    }
    pub(crate) fn least_residue(&self, value: &BigInt) -> BigUint {
        value.mod_floor(&self.modulus).into_parts().1
    }
}

impl Ring for Modular {
    type Constant = BigInt;
    type Value = BigInt;

    fn constant(&mut self, constant: &BigInt) -> Result<BigInt> {
        Ok(constant % &self.working)
    }
    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<BigInt> {
        Ok(exact::sum(a.into_owned(), sign, &b) % &self.working)
    }
    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<BigInt> {
        Ok(big::mul_signed(&a, &b) % &self.working)
    }
    fn div(&mut self, a: Operand<Self>, divisor: NonZeroU64) -> Result<BigInt> {
        exact::quotient(&a, divisor)
    }
}
