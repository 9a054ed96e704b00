//! The inverse of a long divisor D modulo each modulus q = u·X + v, where X is a power of the radix and
//! u and v are small.
//!
//! Write X = R·D + x, and let m·q + 1 be a multiple of D. The inverse (m·q + 1)/D is then m·u·R
//! plus (m·(u·x + v) + 1)/D. Only R is long, and it is the same for every modulus.

use num_bigint::{BigInt, BigUint};

use super::value::WrappingValue;
use crate::big;
use crate::control::{Cost, ProductKind};
use crate::error::Result;
use crate::fft::{Modulus, ROUNDOFF_ERROR};
use crate::ring::radix::DividedPower;
use crate::ring::{Radix, Ring};

/// A divisor, with the part of its inverse that all moduli share.
pub(crate) struct LongDivisor {
    pub(super) divisor: BigUint,
    /// The power X divided by the divisor and rounded down: R above.
    pub(super) quotient: WrappingValue,
    /// The remainder of that division: x above.
    remainder: BigUint,
}

/// The inverse for one modulus, as `factor`·R + `addend`.
pub(super) struct InverseParts {
    pub(super) factor: WrappingValue,
    pub(super) addend: WrappingValue,
}

impl LongDivisor {
    /// Prepares a divisor for moduli of `limbs` limbs in the radix of `ring`.
    pub(crate) fn new(ring: &mut Radix, divisor: &BigUint, limbs: u64) -> Result<Self> {
        let DividedPower { quotient, remainder } = ring.power_over(limbs, divisor)?;
        let quotient = WrappingValue::constant(quotient, ring.radix, limbs)?;
        Ok(Self { divisor: divisor.clone(), quotient, remainder })
    }

    /// The inverse of the divisor modulo `modulus`. It fails if there is none.
    pub(super) fn inverse(&self, modulus: Modulus) -> Result<InverseParts> {
        let Modulus { radix, limbs, u, v } = modulus;
        let residue = &self.remainder * u.unsigned_abs() + v.unsigned_abs();
        let inverse =
            big::inverse(&residue % &self.divisor, &self.divisor).ok_or(ROUNDOFF_ERROR)?;
        let multiple = &self.divisor - inverse;
        let addend = big::div_rem(big::mul(&multiple, &residue) + 1u8, &self.divisor).0;
        let constant = |value: BigUint| {
            WrappingValue::constant(
                Radix::whole(radix).constant(&BigInt::from(value))?,
                radix,
                limbs,
            )
        };
        Ok(InverseParts {
            factor: constant(multiple * u.unsigned_abs())?,
            addend: constant(addend)?,
        })
    }

    /// The cost of [`inverse`](Self::inverse) for a divisor of `bits` bits.
    pub(crate) fn inverse_cost(bits: f64, radix: u32) -> Cost {
        /// The residue, the multiple, their product and the addend.
        const NUMBERS: f64 = 6.0;
        /// The most bits that a multiplication by u adds.
        const SPARE_BITS: f64 = 64.0;
        let bits = bits + SPARE_BITS;
        let constant = Radix::whole(radix).constant_cost(bits);
        let division =
            big::mul_cost(bits, bits, ProductKind::General).then(big::div_cost(bits, bits));
        big::inverse_cost(bits).then(division).then(constant + constant)
            + Cost::bits(NUMBERS * bits)
    }
}
