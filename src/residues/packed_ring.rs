//! Exact arithmetic in limbs, on values that are packed between their uses. It computes the values that
//! all nodes share, when these are stored packed to save memory.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::circuit::{Constant, Load};
use crate::error::Result;
use crate::fft::{Limb, PackedLimbs};
use crate::ring::{Addend, Operand, Radix, Ring};

/// Unpacks the operands of each step for the inner ring, and packs the result.
pub(super) struct PackedRing(pub(super) Radix);

impl PackedRing {
    /// Packs the result of a step, after freeing the inner ring's product buffers.
    fn packed(&mut self, limbs: Result<Vec<Limb>>) -> Result<PackedLimbs> {
        self.0.release();
        PackedLimbs::new(limbs?, self.0.radix)
    }
}

#[inline(never)]
fn unpacked(value: Cow<PackedLimbs>) -> Result<Operand<'static, Radix>> {
    value.unpacked().map(Cow::Owned)
}

impl Load for PackedRing {
    fn load(&mut self, constant: &Constant) -> Result<PackedLimbs> {
        let limbs = self.0.load(constant);
        self.packed(limbs)
    }
}

impl Ring for PackedRing {
    type Constant = Constant;
    type Value = PackedLimbs;

    fn constant(&mut self, constant: &Constant) -> Result<PackedLimbs> {
        self.load(constant)
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<PackedLimbs> {
        let sum = self.0.add(unpacked(a)?, sign, unpacked(b)?);
        self.packed(sum)
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<PackedLimbs> {
        let product = self.0.mul(unpacked(a)?, unpacked(b)?);
        self.packed(product)
    }

    fn square(&mut self, a: Operand<Self>) -> Result<PackedLimbs> {
        let square = self.0.square(unpacked(a)?);
        self.packed(square)
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<PackedLimbs> {
        let quotient = self.0.div(unpacked(a)?, divisor);
        self.packed(quotient)
    }
}
