//! Recording how a tall tower was written, which is its [`Shape`]. That is done during the lowering,
//! while the steps of its arguments are at hand.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::constant::{Tower, size_and_shape, sizes_and_shapes};
use super::order::MAX_DEPTH;
use super::shape::{Formula, Hyperoperation, LongPart, Shape, TowerArgument};
use crate::circuit::{Deferred, Draft, Measured, Step, StepId};
use crate::control::limits::EXPONENT_BITS;
use crate::error::Result;
use crate::primitive::cast;
use crate::program::{Key, Lowering, Natural, Role};
use crate::ring::Addend;

/// The most deferred constants in an argument, and the most 64-bit addends that are moved into its
/// offset.
const MAX_PARTS: usize = 16;

/// A bound on the memory of an extent.
const EXTENT_BYTES: u64 = 1024;

/// The steps of `base` ↑…↑ `right`, with `count` arrows.
#[derive(Clone, Copy)]
pub(super) struct ArrowSteps {
    pub(super) base: StepId,
    pub(super) count: StepId,
    pub(super) right: StepId,
}

/// A number as the step `rest` plus a short `offset`.
struct OffsetStep {
    rest: StepId,
    offset: BigInt,
}

/// Records the shape of the tall tower at `step`, which was written with arrows.
pub(super) fn arrows(lowering: &mut Lowering, step: StepId, arguments: ArrowSteps) -> Result<()> {
    let mut natural = |step| match lowering.natural(step, Role::ARGUMENT)? {
        Natural::Short(value) => Ok(Some(short(lowering, value.into()))),
        Natural::Long(_) => argument_at(lowering, step),
    };
    if let (Some(base), Some(arrows), Some(operand)) =
        (natural(arguments.base)?, natural(arguments.count)?, natural(arguments.right)?)
    {
        let hyper = Hyperoperation { base, arrows, operand };
        let height = hyper.height();
        set_shape(lowering, step, Shape::new(Formula::Arrows(hyper), height));
    }
    Ok(())
}

/// Records that the tower at `step` is Graham's number.
pub(super) fn graham(lowering: &Lowering, step: StepId) {
    set_shape(lowering, step, Shape::new(Formula::Graham, u64::MAX));
}

/// Records the shape of the tower at `step`, which is `height` bases under `top`, if that tower is tall.
pub(super) fn powers(
    lowering: &mut Lowering,
    step: StepId,
    [base, top]: [StepId; 2],
    height: u64,
) -> Result<()> {
    let Some(tower) = lowering.draft.deferred_at::<Tower>(step) else { return Ok(()) };
    if let (Some(base), Some(top)) = (argument_at(lowering, base)?, argument_at(lowering, top)?)
        && let Some(shape) =
            Shape::of_powers(Formula::Powers { base, height, top }, &tower.extent())
    {
        set_shape(lowering, step, shape);
    }
    Ok(())
}

/// Whether a tower with a shape is one of the number's constants.
pub(super) fn has_shape(number: &Measured) -> bool {
    constants(number).iter().any(|&constant| size_and_shape(constant).shape.is_some())
}

/// The deferred constants in the number's circuit.
fn constants(number: &Measured) -> Vec<&dyn Deferred> {
    let mut constants = Vec::new();
    for step in 0..cast::saturate::<StepId>(number.circuit.step_count()) {
        if let Some(constant) = number.circuit.deferred_at(step) {
            constants.push(&**constant);
        }
    }
    constants
}

/// Stores `shape` in the tower at `step`, unless the tower has a shape already or this one is nested too
/// deeply.
fn set_shape(lowering: &Lowering, step: StepId, shape: Shape) {
    if let Some(tower) = lowering.draft.deferred_at::<Tower>(step)
        && shape.depth <= MAX_DEPTH
        && tower.shape.set(Arc::new(shape)).is_ok()
    {
        lowering.keep(size_of::<Shape>() as u64 + EXTENT_BYTES);
    }
}

/// An argument with a known value, whose memory is counted.
fn short(lowering: &Lowering, value: BigInt) -> TowerArgument {
    lowering.keep(value.bits() / 8);
    TowerArgument::short(value)
}

/// The value of a step as an argument of a formula. `None` if it is neither a short constant nor known
/// to be long, or if it has over `MAX_PARTS` deferred constants.
fn argument_at(lowering: &mut Lowering, step: StepId) -> Result<Option<TowerArgument>> {
    if let Some(value) = lowering.draft.integer_at(step).filter(|own| own.bits() <= EXPONENT_BITS) {
        return Ok(Some(short(lowering, value.clone())));
    }
    let OffsetStep { rest: step, offset } = split_offset(&lowering.draft, step);
    let number = lowering.measured(step)?;
    let constants = constants(&number);
    let count = constants.len();
    if !number.extent.reaches(LongPart::MIN_BITS) || count > MAX_PARTS {
        return Ok(None);
    }
    lowering.keep(number.own_bytes() + (count as u64 + 1) * EXTENT_BYTES);
    let parts = sizes_and_shapes(&constants);
    let whole = parts.first().filter(|_| number.circuit.step_count() == 1);
    let (shape, extent) = (whole.and_then(|part| part.shape.clone()), number.extent.clone());
    let key = Key { name: "argument", arguments: vec![Natural::Long(number)] };
    let step = lowering.once(key, |_| Ok(step))?;
    Ok(Some(TowerArgument {
        long_part: Some(Arc::new(LongPart { step, extent, parts, shape })),
        offset,
    }))
}

/// The same number, with its 64-bit constant addends combined into one final addition, so that two
/// spellings of one argument have one circuit.
pub(super) fn with_offset_last(draft: &mut Draft, step: StepId) -> StepId {
    let OffsetStep { rest, offset } = split_offset(draft, step);
    if offset == BigInt::ZERO {
        return rest;
    }
    let offset = draft.constant(offset);
    draft.add(rest, offset)
}

/// Splits off the constants of one machine word that are added to a step or taken from it.
fn split_offset(draft: &Draft, mut rest: StepId) -> OffsetStep {
    let word = |step| draft.integer_at(step)?.to_i64().map(i128::from);
    let mut offset = 0;
    for _ in 0..MAX_PARTS {
        let Step::Add(a, sign, b) = draft.steps[rest as usize] else { break };
        (rest, offset) = match (word(a), word(b)) {
            (_, Some(word)) => (a, offset + word * i128::from(sign.factor())),
            (Some(word), None) if sign == Addend::Plus => (b, offset + word),
            _ => break,
        };
    }
    OffsetStep { rest, offset: offset.into() }
}

/// The step for b, if the tower at `step` has the shape a ↑…↑ b.
pub(super) fn operand_of(draft: &mut Draft, step: StepId) -> Option<StepId> {
    let shape = draft.deferred_at::<Tower>(step)?.shape.get()?.clone();
    let Formula::Arrows(Hyperoperation { operand, .. }) = &shape.formula else { return None };
    let offset = draft.constant(operand.offset.clone());
    Some(match &operand.long_part {
        Some(long_part) if operand.offset == BigInt::ZERO => long_part.step,
        Some(long_part) => draft.add(long_part.step, offset),
        None => offset,
    })
}
