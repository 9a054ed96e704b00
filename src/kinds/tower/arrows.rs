//! Knuth's arrows, Ackermann's function and Graham's number, each as a tower of some height.

use num_bigint::BigUint;
use num_traits::{One, Signed, ToPrimitive};

use super::describe::{self, ArrowSteps};
use super::shape::{TALL, tower_height};
use super::storeys::{Height, power, raised};
use crate::circuit::{Draft, ONE, StepId, ZERO};
use crate::control::limits::EXPONENT_BITS;
use crate::error::Result;
use crate::program::{
    Argument, Form, Function, Kind, Lowering, Natural, Operands, Role, Unrolling, short_index,
};

pub(crate) static KIND: Kind = Kind {
    forms: &[&ARROWS, &ACKERMANN, &GRAHAM],
    functions: &[
        &Function::new(&["a", "ack", "ackermann"], "ackermann(m, n)", &[2], |writer, arguments| {
            writer.call(&ACKERMANN, arguments)
        }),
        &Function::new(&["graham", "grahams", "grahamsnumber"], "graham", &[0], |writer, none| {
            writer.call(&GRAHAM, none)
        }),
    ],
};

const ARROW_COUNT: Role = Role::Positive("arrow count");
const OPERAND: Role = Role::Natural("tower height");

pub(crate) static ARROWS: Form = Form {
    unrolling: Some(Unrolling {
        max_steps: |arguments| short_index(arguments).map_or(1, |_| 2 * EXPONENT_BITS),
        write: unroll,
    }),
    ..Form::new("arrows", &[Role::Any, ARROW_COUNT, OPERAND], |lowering, operands| {
        let (base, count, right) = (operands.steps[0], operands.steps[1], operands.steps[2]);
        arrows(lowering, ArrowSteps { base, count, right })
    })
};

pub(crate) static ACKERMANN: Form =
    Form::new("ackermann", &[Role::ARGUMENT, Role::ARGUMENT], ackermann);

/// Graham's number is a tower of threes, so tall that more height would change no digit in reach.
pub(crate) static GRAHAM: Form = Form::new("graham", &[], |lowering, _| {
    let three = lowering.draft.constant(3);
    let step = raised(lowering, three, Height::Graham, three)?;
    describe::graham(lowering, step);
    Ok(step)
});

/// Writes a ↑↑ b as the steps of a power, for printing. `None` unless a and b are constants and the
/// exponent of the lowest a is short.
fn unroll(draft: &mut Draft, arguments: &[Argument]) -> Result<Option<StepId>> {
    let exponent = match [arguments[0].value(), arguments[1].value(), arguments[2].value()] {
        [Some(base), Some(arrows), Some(height)] if *arrows == 2.into() && base.is_positive() => {
            lowest_exponent(base.magnitude(), height.magnitude())
        }
        _ => None,
    };
    Ok(exponent.map(|exponent| {
        let base = arguments[0].step(draft);
        draft.power(base, &exponent)
    }))
}

/// The exponent of the lowest base in a tower of `height` positive bases, if that is short.
fn lowest_exponent(base: &BigUint, height: &BigUint) -> Option<BigUint> {
    /// Above this height, even a tower of twos has an exponent of over `EXPONENT_BITS` bits.
    const MAX_HEIGHT: u8 = 6;
    let Some(height @ 1..=MAX_HEIGHT) = height.to_u8() else { return None };
    let mut exponent = BigUint::one();
    for _ in 1..height {
        let top = exponent.to_u32()?;
        if u64::from(top) * (base.bits() - 1) >= EXPONENT_BITS {
            return None;
        }
        exponent = base.pow(top);
    }
    (exponent.bits() <= EXPONENT_BITS).then_some(exponent)
}

/// Lowers `base` ↑…↑ `right`, with `count` arrows.
fn arrows(lowering: &mut Lowering, steps: ArrowSteps) -> Result<StepId> {
    let ArrowSteps { base, count, right } = steps;
    let (arrows, operand) =
        (lowering.natural(count, ARROW_COUNT)?, lowering.natural(right, OPERAND)?);
    match (arrows.saturated(), operand.saturated()) {
        (1, _) => return power(lowering, base, right),
        (_, 0) => return Ok(ONE),
        (_, 1) => return Ok(base),
        _ => {}
    }
    // The base also appears as an exponent in the tower, so it must not be negative.
    match lowering.natural(base, Role::Exponent)?.saturated() {
        0 => {
            let right = lowering.measured(right)?;
            Ok(if lowering.is_odd(&right)? { ZERO } else { ONE })
        }
        1 => Ok(ONE),
        base_value => match tower_height(base_value, arrows.saturated(), operand.saturated()) {
            u64::MAX => lower_normalised(lowering, steps),
            _ => as_written(lowering, steps),
        },
    }
}

/// Lowers a tower of `u64::MAX` storeys or more. Equal towers cancel only if they are written alike. So
/// where a ↑ⁿ (a ↑ⁿ⁺¹ b) is written, this lowers the equal number a ↑ⁿ⁺¹ (b + 1).
fn lower_normalised(lowering: &mut Lowering, steps: ArrowSteps) -> Result<StepId> {
    let ArrowSteps { base, count, right } = steps;
    let right = describe::with_offset_last(&mut lowering.draft, right);
    let operand = lowering.natural(right, OPERAND)?;
    if let Natural::Long(_) = operand {
        let more = lowering.draft.add(count, ONE);
        // These are the candidates for b. With a larger b the inner tower is tall, and so its shape
        // records b.
        let draft = &mut lowering.draft;
        let mut inner_operands = vec![draft.constant(2), draft.constant(3), draft.constant(4)];
        if let Some(recorded) = describe::operand_of(draft, right) {
            inner_operands.push(recorded);
        }
        for &inner_operand in &inner_operands {
            let inner =
                as_written(lowering, ArrowSteps { base, count: more, right: inner_operand })?;
            if lowering.natural(inner, OPERAND)? == operand {
                let next = lowering.draft.add(inner_operand, ONE);
                return as_written(lowering, ArrowSteps { base, count: more, right: next });
            }
        }
    }
    as_written(lowering, ArrowSteps { base, count, right })
}

/// Lowers `base` ↑…↑ `right`, where all three arguments are 2 or more. A tall tower with the least
/// possible operand is rewritten with one arrow less, so that equal towers are written alike: a ↑ⁿ⁺¹ 2
/// is a ↑ⁿ a, and 2 ↑ⁿ⁺¹ 3 is 2 ↑ⁿ 4.
fn as_written(lowering: &mut Lowering, steps: ArrowSteps) -> Result<StepId> {
    let ArrowSteps { base, count, right } = steps;
    let count = describe::with_offset_last(&mut lowering.draft, count);
    let right = describe::with_offset_last(&mut lowering.draft, right);
    let base_value = lowering.natural(base, Role::Exponent)?.saturated();
    let (arrows, operand) =
        (lowering.natural(count, ARROW_COUNT)?, lowering.natural(right, OPERAND)?);
    let height = tower_height(base_value, arrows.saturated(), operand.saturated());
    let least_operand = if base_value == 2 { 3 } else { 2 };
    if height >= TALL && arrows.saturated() > 2 && operand.saturated() == least_operand {
        let fewer = lowering.draft.sub(count, ONE);
        let right = if base_value == 2 { lowering.draft.constant(4) } else { base };
        return as_written(lowering, ArrowSteps { base, count: fewer, right });
    }
    let step = match height {
        u64::MAX => raised(lowering, base, Height::Arrows { arrows, operand }, base)?,
        height => raised(lowering, base, Height::Counted(height - 1), base)?,
    };
    if height >= TALL {
        describe::arrows(lowering, step, ArrowSteps { base, count, right })?;
    }
    Ok(step)
}

/// The function of Ackermann and Péter. From m = 3 on, A(m, n) + 3 is 2 ↑…↑ (n + 3), with m - 2
/// arrows.
fn ackermann(lowering: &mut Lowering, operands: &Operands) -> Result<StepId> {
    let row = operands.natural(lowering, 0)?.saturated();
    operands.natural(lowering, 1)?;
    let (draft, m, n) = (&mut lowering.draft, operands.steps[0], operands.steps[1]);
    let (two, three) = (draft.constant(2), draft.constant(3));
    let right = draft.add(n, three);
    let raised = match row {
        0 => return Ok(draft.add(n, ONE)),
        1 => draft.add(two, right),
        2 => draft.mul(two, right),
        _ => {
            let count = draft.sub(m, two);
            arrows(lowering, ArrowSteps { base: two, count, right })?
        }
    };
    Ok(lowering.draft.sub(raised, three))
}
