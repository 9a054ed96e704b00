//! The proof that a division is exact, when its quotient becomes a deferred constant.

use num_bigint::BigUint;
use num_integer::Integer;

use super::remainder::{Remainder, remainder_by};
use crate::circuit::{Measured, Need};
use crate::control::tuning::PEEK_NANOS;
use crate::error::{Error, Result};
use crate::program::Lowering;

/// Returns an error if the division leaves a remainder, or if the remainder is out of reach.
pub(super) fn prove_exact(
    lowering: &mut Lowering,
    dividend: &Measured,
    divisor: &Measured,
) -> Result<()> {
    /// If the divisor needs more memory than this, the error does not suggest a higher limit.
    const HOPELESS_BYTES: f64 = 1e11;
    if !lowering.has_guessed {
        check_small_primes(dividend, divisor)?;
    }
    let cost = divisor.cost(Need::Whole);
    if cost.bytes > HOPELESS_BYTES && !lowering.has_room_for(cost) {
        return Err(unproved_exactness());
    }
    let value = lowering.value(divisor)?;
    match remainder_by(lowering, dividend, divisor, &value)?.zip(value) {
        Some((remainder, value)) => {
            Remainder::Refused.check(lowering, value.magnitude(), &remainder)
        }
        None => Ok(()),
    }
}

/// Returns an error if a small prime divides the divisor and not the dividend, as in 1.5^n. The test is
/// skipped unless both residues are quick to compute.
fn check_small_primes(dividend: &Measured, divisor: &Measured) -> Result<()> {
    /// The product of the primes up to 47.
    const SMALL_PRIMES: u64 = 614_889_782_588_491_410;
    let modulus = &BigUint::from(SMALL_PRIMES);
    let is_quick = |side: &Measured| side.residue_cost(modulus).nanos <= PEEK_NANOS;
    if !is_quick(dividend) || !is_quick(divisor) {
        return Ok(());
    }
    let common = divisor.residue(modulus)?.gcd(modulus);
    match dividend.residue(modulus)?.is_multiple_of(&common) {
        true => Ok(()),
        false => Err(Error::not_an_integer("is not")),
    }
}

/// The error for a division whose divisor is too long for exactness to be checked.
pub(super) fn unproved_exactness() -> Error {
    let cause = "the divisor is too long to be held in memory";
    Error::out_of_reach("the proof that a division is exact", cause, "use // to round down")
}
