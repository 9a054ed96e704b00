//! The ring of exact binary integers, up to a size limit.

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use super::{Addend, Operand, Ring};
use crate::big;
use crate::error::{Error, Result};

/// Exact arithmetic that refuses any value of more than `max_bits` bits.
pub(crate) struct Exact {
    pub(crate) max_bits: u64,
}

impl Exact {
    /// Fails if a value of `bits` bits is over the limit.
    pub(crate) fn admit(&self, bits: u64) -> Result<()> {
        if bits <= self.max_bits { Ok(()) } else { Err(too_long_to_build(bits, self.max_bits)) }
    }

    /// The value, unless it is over the limit.
    pub(crate) fn admitted(&self, value: BigInt) -> Result<BigInt> {
        self.admit(value.bits()).map(|()| value)
    }
}

impl Ring for Exact {
    type Constant = BigInt;
    type Value = BigInt;

    fn constant(&mut self, constant: &BigInt) -> Result<BigInt> {
        self.admit(constant.bits()).map(|()| constant.clone())
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<BigInt> {
        self.admitted(sum(a.into_owned(), sign, &b))
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<BigInt> {
        self.admit((a.bits() + b.bits()).saturating_sub(1))?;
        self.admitted(big::mul_signed(&a, &b))
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<BigInt> {
        quotient(a.into_owned(), divisor)
    }
}

pub(super) fn sum(a: BigInt, sign: Addend, b: &BigInt) -> BigInt {
    match sign {
        Addend::Plus => a + b,
        Addend::Minus => a - b,
    }
}

/// The quotient of a division that must be exact.
pub(super) fn quotient(a: BigInt, divisor: &BigUint) -> Result<BigInt> {
    let (quotient, remainder) = big::div_mod_floor(a, divisor);
    if remainder.is_zero() { Ok(quotient) } else { Err(inexact(divisor, &remainder)) }
}

/// The error for a division that leaves a remainder.
pub(crate) fn inexact(divisor: &BigUint, remainder: &BigUint) -> Error {
    if let Some((divisor, remainder)) = divisor.to_u64().zip(remainder.to_u64()) {
        return Error::InexactDivision { divisor, remainder };
    }
    let message = format!(
        "the division by a number of {} bits is not exact; put floor( ) around the whole to round down, \
         or ask for its first digits, size or places after the point",
        divisor.bits()
    );
    Error::invalid("quotient", message)
}

/// The error for a value of at least `bits` bits, where only `max_bits` may be built.
pub(crate) fn too_long_to_build(bits: u64, max_bits: u64) -> Error {
    let (asked, limit) = (format!("{bits} bits or more"), format!("{max_bits} bits"));
    Error::limit("a value to be computed in full", asked, limit, "ask for its digits with a query")
}
