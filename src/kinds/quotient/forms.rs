//! The four forms of division in a program: the exact quotient, the floor, the ceiling and the
//! remainder.

use std::num::NonZeroU64;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::divide::quotient;
use super::remainder::{Remainder, modulo};
use crate::circuit::{StepId, ZERO};
use crate::error::{Error, Result};
use crate::program::{Argument, Form, Function, Kind, Line, Role, Writer};
use crate::ring::Addend;

pub(crate) static KIND: Kind =
    Kind { forms: &[&QUOTIENT, &FLOOR, &CEILING, &MODULO], functions: &[&MOD] };

pub(crate) static MOD: Function =
    Function::new(&["mod"], "mod(a, b), or a mod b", &[2], |writer, arguments| {
        writer.call(&MODULO, arguments)
    });

const ROLES: &[Role] = &[Role::Any, Role::Divisor];

/// A division that must leave no remainder.
pub(crate) static QUOTIENT: Form = Form::new("quotient", ROLES, |lowering, operands| {
    quotient(lowering, operands.steps[0], operands.steps[1], Remainder::Refused)
});

pub(crate) static FLOOR: Form = Form::new("floor", ROLES, |lowering, operands| {
    quotient(lowering, operands.steps[0], operands.steps[1], Remainder::Dropped)
});

pub(crate) static CEILING: Form = Form::new("ceil", ROLES, |lowering, operands| {
    let opposite = lowering.draft.sub(ZERO, operands.steps[0]);
    let floor = quotient(lowering, opposite, operands.steps[1], Remainder::Dropped)?;
    Ok(lowering.draft.sub(ZERO, floor))
});

pub(crate) static MODULO: Form = Form::new("mod", ROLES, |lowering, operands| {
    modulo(lowering, operands.steps[0], operands.steps[1])
});

pub(crate) fn nonzero_divisor(divisor: u64) -> Result<NonZeroU64> {
    NonZeroU64::new(divisor).ok_or_else(|| Error::invalid("divisor", "it is 0"))
}

/// Writes a division that is known to be exact.
pub(crate) fn write_exact(
    writer: &mut Writer,
    dividend: StepId,
    divisor: BigInt,
) -> Result<StepId> {
    let Some(word) = divisor.magnitude().to_u64().and_then(NonZeroU64::new) else {
        return writer.call(&QUOTIENT, vec![Argument::Line(dividend), Argument::Known(divisor)]);
    };
    let quotient = writer.push(Line::Div(dividend, word))?;
    if divisor.is_negative() {
        writer.push(Line::Add(ZERO, Addend::Minus, quotient))
    } else {
        Ok(quotient)
    }
}
