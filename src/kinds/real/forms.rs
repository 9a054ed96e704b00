//! The operations on real numbers, as program text names them.

use num_bigint::Sign;
use num_traits::ToPrimitive;

use super::node::RealNode;
use super::ratio::{constant, opposite};
use super::value::{Real, RealLowering};
use crate::circuit::StepId;
use crate::error::{Error, Result};
use crate::program::{Form, Lowering, Operands, Role};
use crate::ring::{Addend, Balls};

const ONE_REAL: &[Role] = &[Role::Real];
const TWO_REALS: &[Role] = &[Role::Real, Role::Real];

pub(crate) static PLUS: Form = Form::real("plus", TWO_REALS, |lowering, operands| {
    to_real(lowering, operands, |reals, x| Ok(reals.add(&x[0], Addend::Plus, &x[1])))
});

pub(crate) static MINUS: Form = Form::real("minus", TWO_REALS, |lowering, operands| {
    to_real(lowering, operands, |reals, x| Ok(reals.add(&x[0], Addend::Minus, &x[1])))
});

pub(crate) static TIMES: Form = Form::real("times", TWO_REALS, |lowering, operands| {
    to_real(lowering, operands, |reals, x| Ok(reals.mul(&x[0], &x[1])))
});

pub(crate) static DIVIDE: Form = Form::real("divide", TWO_REALS, |lowering, operands| {
    to_real(lowering, operands, |reals, x| reals.div(&x[0], &x[1]))
});

pub(crate) static RAISE: Form = Form::real("raise", TWO_REALS, |lowering, operands| {
    to_real(lowering, operands, |reals, x| reals.raise(&x[0], &x[1]))
});

pub(super) static EXP: Form = Form::real("exp", ONE_REAL, |lowering, operands| {
    to_real(lowering, operands, |reals, x| reals.exp(&x[0]))
});

pub(super) static LN: Form = Form::real("ln", ONE_REAL, |lowering, operands| {
    to_real(lowering, operands, |reals, x| reals.ln(&x[0]))
});

/// The logarithm of its first argument, to the base of its second.
pub(super) static LOG: Form = Form::real("log", TWO_REALS, |lowering, operands| {
    to_real(lowering, operands, |reals, x| reals.log(&x[0], &x[1]))
});

pub(super) static PI: Form = Form::real("pi", &[], |lowering, operands| {
    to_real(lowering, operands, |reals, _| Ok(Real::Other(reals.push(RealNode::Pi))))
});

pub(crate) static ROUND_DOWN: Form = Form::new("roundDown", ONE_REAL, |lowering, operands| {
    to_step(lowering, operands, &|reals, x| reals.floor(&x[0], None))
});

pub(crate) static ROUND_UP: Form = Form::new("roundUp", ONE_REAL, |lowering, operands| {
    to_step(lowering, operands, &|reals, x| {
        let negated = reals.negated(&x[0]);
        let floor = reals.floor(&negated, None)?;
        Ok(opposite(&mut reals.lowering.draft, floor))
    })
});

/// Converts a real number to an integer. It is an error if the number is not proved to be one.
pub(crate) static INTEGER: Form = Form::new("integer", ONE_REAL, |lowering, operands| {
    to_step(lowering, operands, &|reals, x| reals.integer(&x[0]))
});

/// -1, 0 or 1.
pub(crate) static SIGN: Form = Form::new("sign", ONE_REAL, |lowering, operands| {
    to_step(lowering, operands, &|reals, x| {
        let sign = reals.sign(&x[0])?;
        Ok(constant(
            &mut reals.lowering.draft,
            i8::from(sign == Sign::Plus) - i8::from(sign == Sign::Minus),
        ))
    })
});

/// floor(|x|·base^count): the digits of x, down to `count` places after the point.
pub(crate) static PLACES: Form = Form::new(
    "places",
    &[Role::Real, Role::Positive("base"), Role::ARGUMENT],
    |lowering, operands| {
        let base = operands.short(lowering, 1)?.to_u64();
        let base = base.ok_or_else(|| Error::invalid("base", "it must be below 2^64"))?;
        let count = operands.short(lowering, 2)?;
        let cancel = &lowering.context.control.cancel;
        let scale = Balls { precision: count.bits() + 128 }.pow(base, &count, cancel)?;
        let power = crate::kinds::tower::power(lowering, operands.steps[1], operands.steps[2])?;
        to_step(lowering, operands, &|reals, x| {
            let magnitude = reals.abs(&x[0])?;
            let scaled = reals.mul(&magnitude, &Real::integer(power));
            reals.floor(&scaled, Some(scale.clone()))
        })
    },
);

/// Lowers an operation whose result is a real number.
fn to_real(
    lowering: &mut Lowering,
    operands: &Operands,
    operation: fn(&mut RealLowering, &[Real]) -> Result<Real>,
) -> Result<StepId> {
    to_step(lowering, operands, &|reals, x| operation(reals, x).map(|value| reals.remember(value)))
}

type RealOperation<'a> = &'a dyn Fn(&mut RealLowering, &[Real]) -> Result<StepId>;

/// Looks up the operands as real numbers, and runs `operation` on them to get the step of the result.
fn to_step(
    lowering: &mut Lowering,
    operands: &Operands,
    operation: RealOperation,
) -> Result<StepId> {
    RealLowering::run(lowering, |reals| {
        let mut values = Vec::with_capacity(operands.steps.len());
        for &step in &operands.steps {
            values.push(reals.value_of(step));
        }
        operation(reals, &values)
    })
}
