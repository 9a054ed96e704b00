//! Lowering a tower from the top down: as steps while the exponents are short, and then as a
//! deferred constant.

use std::sync::Arc;

use num_bigint::Sign;

use super::constant::Tower;
use super::describe;
use crate::circuit::{Measured, ONE, StepId};
use crate::error::Result;
use crate::program::{Key, Lowering, Natural, Role};

/// How many bases a tower has. A height that does not fit a word is described by the expression that
/// made it, so that two different towers never get the same key.
#[derive(Clone)]
pub(super) enum Height {
    /// It is below `u64::MAX`.
    Counted(u64),
    /// The height of base ↑…↑ `operand`, with this many arrows.
    Arrows {
        arrows: Natural,
        operand: Natural,
    },
    Graham,
}

impl Height {
    /// The height, or `u64::MAX` if it is at least that.
    fn saturated(&self) -> u64 {
        if let Self::Counted(height) = self { *height } else { u64::MAX }
    }

    /// The key that identifies a tower of this height, so that equal towers share one step.
    fn key(self, base: &Arc<Measured>, top: &Arc<Measured>) -> Key {
        let (name, mut arguments) = match self {
            Self::Counted(height) => ("tower", vec![Natural::Short(height.into())]),
            Self::Arrows { arrows, operand } => ("arrows", vec![arrows, operand]),
            Self::Graham => ("graham", Vec::new()),
        };
        arguments.push(Natural::Long(base.clone()));
        arguments.push(Natural::Long(top.clone()));
        Key { name, arguments }
    }
}

/// A power with an exponent of any size.
pub(crate) fn power(lowering: &mut Lowering, base: StepId, exponent: StepId) -> Result<StepId> {
    raised(lowering, base, Height::Counted(1), exponent)
}

/// Lowers a power b^`top` that is itself an exponent, as in a^(b^`top`). If `top` has over 64 bits,
/// a^(b^`top`) is too large for a ball, and only residues of this power are ever needed. So it is
/// deferred, and not written as steps.
pub(crate) fn power_in_exponent(
    lowering: &mut Lowering,
    base: StepId,
    top: StepId,
) -> Result<StepId> {
    if lowering.draft.integer_at(top).is_none_or(|top| top.bits() <= u64::BITS.into()) {
        return power(lowering, base, top);
    }
    lowering.natural(top, Role::Exponent)?;
    defer(lowering, base, Height::Counted(1), top, None)
}

/// Lowers `base`^…^`base`^`top`, with `height` bases. Unless the height is `Height::Counted`, the base
/// must be 2 or more.
pub(super) fn raised(
    lowering: &mut Lowering,
    base: StepId,
    height: Height,
    mut top: StepId,
) -> Result<StepId> {
    for bases_left in (1..=height.saturated()).rev() {
        let is_unit_or_zero = lowering.draft.integer_at(base).is_some_and(|base| base.bits() <= 1);
        let measured_top = match lowering.natural(top, Role::Exponent)? {
            Natural::Long(number) => Some(number),
            Natural::Short(exponent) if is_unit_or_zero && exponent.bits() > 1 => {
                return Ok(if exponent.bit(0) { base } else { lowering.draft.product(base, base) });
            }
            // With two more bases below it, such an exponent gives a number too large for a ball.
            Natural::Short(exponent) if bases_left > 1 && exponent.bits() > u64::BITS.into() => {
                None
            }
            Natural::Short(exponent) if exponent.bits() > lowering.max_step_bits => None,
            Natural::Short(exponent) => {
                top = lowering.draft.power(base, &exponent);
                continue;
            }
        };
        let height =
            if let Height::Counted(_) = height { Height::Counted(bases_left) } else { height };
        return defer(lowering, base, height, top, measured_top);
    }
    Ok(top)
}

/// Adds the tower of [`raised`] as a deferred constant. `top` must be at least 2^64. Pass
/// `measured_top` if it has been measured already.
fn defer(
    lowering: &mut Lowering,
    mut base: StepId,
    height: Height,
    top: StepId,
    measured_top: Option<Arc<Measured>>,
) -> Result<StepId> {
    let exponent = measured_top.map_or_else(|| lowering.measured(top), Ok)?;
    let measured_base = lowering.measured_or_built(&mut base, 1)?;
    let base_sign = measured_base.extent.sign();
    let is_negative = base_sign == Some(Sign::Minus) && lowering.is_odd(&exponent)?;
    if !measured_base.extent.reaches(1) {
        return Ok(if is_negative || base_sign == Some(Sign::NoSign) { base } else { ONE });
    }
    let storeys = height.saturated();
    let has_tall_argument = matches!(height, Height::Counted(_))
        && (describe::has_shape(&measured_base) || describe::has_shape(&exponent));
    lowering.once(height.key(&measured_base, &exponent), |lowering| {
        lowering.keep(measured_base.own_bytes() + exponent.own_bytes() + size_of::<Tower>() as u64);
        let sign = if is_negative { Sign::Minus } else { Sign::Plus };
        let above = lowering.draft.deferred_at(top);
        let tower = Tower::new(sign, measured_base, storeys, exponent, above);
        let step = lowering.defer(Arc::new(tower))?;
        if has_tall_argument {
            describe::powers(lowering, step, [base, top], storeys)?;
        }
        Ok(step)
    })
}
