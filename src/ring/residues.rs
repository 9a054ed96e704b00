//! Arithmetic on least non-negative residues, for work that is not a program.

use num_bigint::BigUint;
use num_traits::One;

use crate::big::{self, Divisor};
use crate::control::{CancelHandle, Cost};
use crate::error::{Error, Result};

/// Up to this length of the modulus, one long division beats cutting the dividend into pieces.
const SHORT_BITS: u64 = 2048;

/// The least non-negative residues modulo one number. Each product polls the cancel handle.
pub(crate) struct Residues<'a> {
    divisor: Divisor,
    pub(crate) cancel: &'a CancelHandle,
}

impl<'a> Residues<'a> {
    pub(crate) fn new(modulus: BigUint, cancel: &'a CancelHandle) -> Self {
        Self { divisor: Divisor::new(modulus), cancel }
    }

    /// The cost of a product of factors of these lengths, with the memory of the modulus.
    pub(crate) fn mul_cost(a_bits: f64, b_bits: f64, modulus_bits: f64) -> Cost {
        let excess = (a_bits + b_bits - modulus_bits).max(0.0);
        let mut reduction = big::reduction_cost(excess, modulus_bits);
        if modulus_bits <= SHORT_BITS as f64 {
            reduction.nanos = 30.0 + excess / 64.0 * (8.0 + modulus_bits / 48.0);
        }
        // The first reduction also works out a reciprocal.
        let first = Cost::memory(big::div_cost(modulus_bits, modulus_bits).bytes);
        let held = Cost { nanos: 10.0, bytes: (a_bits + b_bits + 2.0 * modulus_bits) / 8.0 };
        big::mul_cost(a_bits, b_bits, false).then(reduction).then(first) + held
    }

    pub(crate) fn modulus(&self) -> &BigUint {
        self.divisor.value()
    }

    pub(crate) fn reduced(&self, number: BigUint) -> BigUint {
        match self.modulus() {
            short if short.bits() <= SHORT_BITS && number >= *short => number % short,
            _ => self.divisor.div_rem(number).1,
        }
    }

    pub(crate) fn mul(&self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        self.cancel.poll()?;
        Ok(self.reduced(big::mul(a, b)))
    }

    pub(crate) fn pow(&self, base: &BigUint, exponent: &BigUint) -> Result<BigUint> {
        (0..exponent.bits()).rev().try_fold(self.reduced(BigUint::one()), |power, bit| {
            let square = self.mul(&power, &power)?;
            if exponent.bit(bit) { self.mul(&square, base) } else { Ok(square) }
        })
    }

    pub(crate) fn inverse(&self, unit: BigUint) -> Result<BigUint> {
        big::inverse(self.reduced(unit), self.modulus())
            .ok_or(Error::check("a unit has no inverse"))
    }
}
