//! Telling numbers apart by their residues modulo a random prime.

use num_bigint::{BigInt, BigUint};

use crate::big;
use crate::control::{Cost, limits};
use crate::error::{Error, Result};

/// The query's random prime, and the residue of the query's number n modulo it. A residue modulo this
/// prime is called a fingerprint. The same prime checks the sum.
pub(crate) struct Fingerprints {
    pub(crate) prime: BigUint,
    pub(crate) of_n: BigUint,
}

impl Fingerprints {
    /// Checks that a prime can be drawn for numbers whose bit length has `size_bits` bits.
    pub(crate) fn admit(size_bits: u64) -> Result<()> {
        if size_bits > limits::FINGERPRINT_SIZE_BITS {
            let asked = format!("about 2^{size_bits} bits");
            let limit = format!("2^{} bits", limits::FINGERPRINT_SIZE_BITS);
            return Err(Error::limit(
                "a number that cancels or has a long run here",
                asked,
                limit,
                "ask for its remainder, as in (a - b) mod 10^20",
            ));
        }
        Ok(())
    }

    /// The mean time of [`big::fingerprint_prime`], or zero if `admit` would refuse `size_bits`.
    pub(crate) fn drawing_cost(size_bits: u64) -> Cost {
        let bits = big::fingerprint_bits(size_bits) as f64;
        let is_drawn = size_bits <= limits::FINGERPRINT_SIZE_BITS;
        // The number of candidates grows in proportion to the prime's length, and the time to test each
        // with the cube of that length.
        Cost::time(if is_drawn { (40.0 + bits / 16.0) * bits * bits * bits / 1500.0 } else { 0.0 })
    }

    /// The fingerprint of `number`.
    pub(crate) fn of(&self, number: &BigInt) -> BigUint {
        big::mod_floor(number.clone(), &self.prime)
    }

    /// The fingerprint of n - `nearest`·`radix`^`position`.
    pub(crate) fn of_rest(&self, nearest: &BigInt, radix: u64, position: &BigUint) -> BigUint {
        let multiple = self.of(nearest) * BigUint::from(radix).modpow(position, &self.prime);
        self.of(&(BigInt::from(self.of_n.clone()) - BigInt::from(multiple)))
    }
}
