//! The integers modulo any N.

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::{Addend, Operand, Ring, exact};
use crate::big::{self, Divisor};
use crate::control::{CancelHandle, Cost, ProductKind};
use crate::error::{Error, Result};

/// Up to these lengths, one long division is faster than cutting the dividend into pieces.
const SHORT_MODULUS_BITS: u64 = 2048;
const SHORT_DIVIDEND_BITS: u64 = 4 * SHORT_MODULUS_BITS;

/// Arithmetic modulo one number.
///
/// The inherent methods take and return least non-negative residues. The [`Ring`] methods use signed
/// remainders, so that a small negative value stays small.
pub(crate) struct Modular {
    modulus: Divisor,
    cancel: Option<CancelHandle>,
}

impl Modular {
    /// The ring for a program whose value is wanted modulo `modulus`, and whose divisors multiply to
    /// `divisors`. Dividing a residue modulo M by c is only right modulo M/c, so the ring works modulo
    /// `modulus`·`divisors`.
    pub(crate) fn new(modulus: &BigUint, divisors: &BigUint) -> Self {
        Self { modulus: Divisor::new(big::mul(modulus, divisors)), cancel: None }
    }

    /// The ring modulo `modulus`, where each [`product`](Self::product) polls `cancel`.
    #[inline(never)]
    pub(crate) fn cancellable(modulus: BigUint, cancel: &CancelHandle) -> Self {
        Self { modulus: Divisor::new(modulus), cancel: Some(cancel.clone()) }
    }

    /// The number that values are reduced by. It includes a program's divisors.
    pub(crate) fn working_modulus(&self) -> &BigUint {
        self.modulus.value()
    }

    /// The working modulus, with the reciprocal that the ring has worked out.
    pub(crate) fn into_divisor(self) -> Divisor {
        self.modulus
    }

    /// Fails if the work has been cancelled.
    pub(crate) fn poll(&self) -> Result<()> {
        self.cancel.as_ref().map_or(Ok(()), CancelHandle::poll)
    }

    pub(crate) fn reduced(&self, number: BigUint) -> BigUint {
        let modulus = self.working_modulus();
        let is_short = modulus.bits() <= SHORT_MODULUS_BITS && number.bits() <= SHORT_DIVIDEND_BITS;
        if is_short && number >= *modulus {
            number % modulus
        } else {
            self.modulus.div_rem(number).1
        }
    }

    /// The residue of `a - b`. The operands need not be reduced.
    pub(crate) fn difference(&self, a: BigUint, b: BigUint) -> BigUint {
        self.reduced(a + self.working_modulus() - self.reduced(b))
    }

    pub(crate) fn product(&self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        self.poll()?;
        Ok(self.reduced(big::mul(a, b)))
    }

    pub(crate) fn pow(&self, base: &BigUint, exponent: &BigUint) -> Result<BigUint> {
        let mut power = self.reduced(BigUint::one());
        for bit in (0..exponent.bits()).rev() {
            power = self.product(&power, &power)?;
            if exponent.bit(bit) {
                power = self.product(&power, base)?;
            }
        }
        Ok(power)
    }

    /// The inverse of a number that is coprime to the modulus.
    #[inline(never)]
    pub(crate) fn inverse(&self, unit: BigUint) -> Result<BigUint> {
        big::inverse(self.reduced(unit), self.working_modulus())
            .ok_or(Error::check("a unit has no inverse"))
    }

    /// The cost of a product and its reduction in a program, without the memory of the operands and the
    /// modulus.
    #[inline(never)]
    pub(crate) fn mul_cost(a_bits: f64, b_bits: f64, kind: ProductKind, modulus_bits: f64) -> Cost {
        let excess = (a_bits + b_bits - modulus_bits).max(0.0);
        let reduction = big::reduction_cost(excess, modulus_bits) + Cost::memory(excess / 8.0);
        big::mul_cost(a_bits, b_bits, kind).then(reduction)
    }

    /// The cost of [`product`](Self::product), with the memory of the factors and the modulus.
    pub(crate) fn product_cost(a_bits: f64, b_bits: f64, modulus_bits: f64) -> Cost {
        let excess = (a_bits + b_bits - modulus_bits).max(0.0);
        let mut reduction = big::reduction_cost(excess, modulus_bits);
        if modulus_bits <= SHORT_MODULUS_BITS as f64 {
            reduction.nanos = 30.0 + excess / 64.0 * (8.0 + modulus_bits / 48.0);
        }
        // The first reduction also works out a reciprocal.
        let reciprocal = Cost::memory(big::div_cost(modulus_bits, modulus_bits).bytes);
        let held = Cost { nanos: 10.0, bytes: (a_bits + b_bits + 2.0 * modulus_bits) / 8.0 };
        big::mul_cost(a_bits, b_bits, ProductKind::General).then(reduction).then(reciprocal) + held
    }

    fn signed_remainder(&self, value: BigInt) -> BigInt {
        let (sign, magnitude) = value.into_parts();
        BigInt::from_biguint(sign, self.reduced(magnitude))
    }
}

impl Ring for Modular {
    type Constant = BigInt;
    type Value = BigInt;

    fn constant(&mut self, constant: &BigInt) -> Result<BigInt> {
        Ok(self.signed_remainder(constant.clone()))
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<BigInt> {
        Ok(self.signed_remainder(exact::sum(a.into_owned(), sign, &b)))
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<BigInt> {
        let product = big::mul_signed(&a, &b);
        drop((a, b));
        Ok(self.signed_remainder(product))
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<BigInt> {
        exact::quotient(a.into_owned(), divisor)
    }
}
