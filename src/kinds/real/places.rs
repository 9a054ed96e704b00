//! Two internal forms for reading digits after the point. Each makes a short integer that contains the
//! requested digits, and leaves out most of the digits before them.

use std::sync::Arc;

use super::value::{Real, RealLowering};
use crate::circuit::{Need, StepId};
use crate::error::{Error, Result};
use crate::kinds::quotient::{Placeholder, Remainder, modulo, quotient};
use crate::primitive::cast;
use crate::program::{Form, Lowering, Operands, Role};
use crate::ring::Factored;

/// `ending(x, base^count, count)` is an integer with the same last `count` digits as x, in the query's
/// base. x must not be negative.
///
/// The result is computed during the lowering. If x, the floor of a real number, stayed a deferred
/// constant, it would be computed again for each piece of a stream, and for each check.
pub(crate) static ENDING: Form =
    Form::new("ending", &[Role::Any, Role::Any, Role::ARGUMENT], lower_ending);

/// `fractionPlaces(x, a, b)`, for a fraction x and integers a and b, is the floor of b times the
/// fractional part of |x|·a.
pub(crate) static FRACTION_PLACES: Form =
    Form::new("fractionPlaces", &[Role::Real, Role::Any, Role::Any], |lowering, operands| {
        let magnitude = RealLowering::run(lowering, |reals| {
            let value = reals.value_of(operands.steps[0]);
            let value = reals.narrowed(value)?;
            reals.abs(&value)
        })?;
        let Real::Rational(ratio) = magnitude else {
            return Err(Error::check("fractionPlaces was given a number that is not a fraction"));
        };
        let moved = lowering.draft.mul(ratio.numerator, operands.steps[1]);
        let rest = modulo(lowering, moved, ratio.denominator)?;
        let scaled = lowering.draft.mul(rest, operands.steps[2]);
        quotient(lowering, scaled, ratio.denominator, Remainder::Dropped)
    });

fn lower_ending(lowering: &mut Lowering, operands: &Operands) -> Result<StepId> {
    /// A number of up to this many times the modulus's length is not worth reducing.
    const KEPT_RATIO: f64 = 1.5;
    let number = lowering.measured(operands.steps[0])?;
    let power = lowering.measured(operands.steps[1])?;
    let (value, bound) = if number.bits() <= KEPT_RATIO * power.bits() {
        (lowering.value(&number)?, number)
    } else {
        let count = u64::try_from(operands.short(lowering, 2)?).unwrap_or(u64::MAX);
        let factored = Factored::power(lowering.context.base, count);
        let cost = number.cost(Need::Residue { bits: power.bits(), factored: Some(&factored) });
        if cost.bytes.is_infinite() {
            let cause = "the number must be built down to them, and it is too long for that";
            let advice = "ask for nearer places, the first digits or the size";
            return Err(Error::out_of_reach("the window", cause, advice));
        }
        let modulus = lowering.value(&power)?;
        let is_afforded = lowering.affords(cost)?;
        let residue = modulus.filter(|_| is_afforded).map(|own| number.residue(own.magnitude()));
        (residue.transpose()?.map(Into::into), power)
    };
    if let Some(value) = value {
        return Ok(lowering.draft.constant(value));
    }
    // The lowering is only for a plan, and has skipped the work. Count the memory of the two copies that
    // the real query will keep: one in the draft and one in the circuit.
    lowering.keep(cast::floor(bound.bits() / 4.0));
    lowering.defer(Arc::new(Placeholder(bound)))
}
