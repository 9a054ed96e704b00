//! The remainder of a division, which is found by evaluating the dividend's circuit once, modulo the
//! divisor.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::placeholder::Placeholder;
use crate::circuit::{Measured, Need, StepId};
use crate::error::Result;
use crate::primitive::cast;
use crate::program::{Lowering, Role};
use crate::ring::{Factored, inexact};

/// What is to become of a division's remainder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Remainder {
    /// It is known to be 0.
    Absent,
    /// The division must be exact: any other remainder than 0 is an error.
    Refused,
    /// The quotient is rounded down.
    Dropped,
}

impl Remainder {
    /// Returns an error if the division must be exact and has left `remainder`. There is no error if the
    /// lowering is for a plan and has guessed a value, since the remainder may then be wrong.
    pub(super) fn check(
        self,
        lowering: &Lowering,
        divisor: &BigUint,
        remainder: &BigUint,
    ) -> Result<()> {
        let is_refused = self == Self::Refused && !remainder.is_zero() && !lowering.has_guessed;
        if is_refused { Err(inexact(divisor, remainder)) } else { Ok(()) }
    }
}

/// The remainder with the sign of the divisor, as in Python.
pub(crate) fn modulo(
    lowering: &mut Lowering,
    dividend: StepId,
    mut divisor: StepId,
) -> Result<StepId> {
    let measured_divisor = nonzero_measured(lowering, &mut divisor)?;
    let measured_dividend = lowering.measured(dividend)?;
    let is_divisor_larger = measured_divisor.extent.exceeds(&measured_dividend.extent);
    if is_divisor_larger && let Some(sign) = measured_dividend.extent.sign() {
        let is_opposite = Some(-sign) == measured_divisor.extent.sign();
        return Ok(if is_opposite { lowering.draft.add(dividend, divisor) } else { dividend });
    }
    let modulus = lowering.value(&measured_divisor)?;
    let Some((rest, modulus)) =
        remainder_by(lowering, &measured_dividend, &measured_divisor, &modulus)?.zip(modulus)
    else {
        // The lowering is only for a plan, and has skipped the remainder. Count the memory of the two
        // copies that the real query will keep: one in the draft and one in the circuit.
        lowering.keep(2 * cast::floor(measured_divisor.bits() / 8.0));
        return lowering.defer(Arc::new(Placeholder(measured_divisor)));
    };
    let is_negative = modulus.sign() == Sign::Minus && !rest.is_zero();
    Ok(lowering.draft.constant(if is_negative {
        modulus + BigInt::from(rest)
    } else {
        rest.into()
    }))
}

/// Measures a divisor so that its sign is known, and returns an error if it is 0. If size bounds cannot
/// show the sign, the value is computed and `divisor` is changed to a constant step.
pub(super) fn nonzero_measured(
    lowering: &mut Lowering,
    divisor: &mut StepId,
) -> Result<Arc<Measured>> {
    let measured = lowering.measured_or_built(divisor, 0)?;
    lowering.draft.integer_at(*divisor).map_or(Ok(()), |value| Role::Divisor.check(value))?;
    Ok(measured)
}

/// The least non-negative remainder by `divisor`. If a plan has skipped the divisor's `value`, this
/// only counts the cost, and returns `None`.
pub(super) fn remainder_by(
    lowering: &mut Lowering,
    dividend: &Measured,
    divisor: &Measured,
    value: &Option<BigInt>,
) -> Result<Option<BigUint>> {
    if let Some(value) = value {
        return lowering.residue(dividend, value.magnitude());
    }
    let power_of_two = Factored::power(2, cast::floor(divisor.bits()));
    let cost = |factored| dividend.cost(Need::Residue { bits: divisor.bits(), factored });
    // The cost of a tower's residue is finite only if the primes of the modulus are known. The plan does
    // not know them, so it estimates with a power of 2 of the same length.
    let plain = Some(cost(None)).filter(|cost| cost.bytes.is_finite());
    lowering.affords(plain.unwrap_or_else(|| cost(Some(&power_of_two))))?;
    Ok(None)
}
