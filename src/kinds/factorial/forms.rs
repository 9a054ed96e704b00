//! The functions by which an expression calls a factorial or a primorial, and how each call is lowered
//! to steps of a circuit.

use super::family::Factorial;
use super::long;
use crate::program::{Argument, Form, Function, Kind, Natural, Role, TermRatio};

pub(crate) static KIND: Kind = Kind {
    forms: &[&MULTIFACTORIAL, &PRIMORIAL],
    functions: &[
        &WITH_STEP,
        &Function::new(&["factorial"], "factorial(10) or 10!", &[1], |writer, n| {
            writer.call(&MULTIFACTORIAL, with_step(n, Argument::known(1)))
        }),
        &Function::new(&["factorial2"], "factorial2(10) or 10!!", &[1], |writer, n| {
            writer.call(&MULTIFACTORIAL, with_step(n, Argument::known(2)))
        }),
    ],
};

/// Appends `step` to the arguments.
fn with_step(mut arguments: Vec<Argument>, step: Argument) -> Vec<Argument> {
    arguments.reserve_exact(1);
    arguments.push(step);
    arguments
}

/// `n!`, `n!!` and `n!3` are calls of this.
pub(crate) static WITH_STEP: Function =
    Function::new(&["multifactorial"], "multifactorial(n, step)", &[2], |writer, arguments| {
        writer.call(&MULTIFACTORIAL, arguments)
    });

/// `n#` is a call of this. It has no name, because tools disagree on what `primorial(n)` means.
pub(crate) static PRIMES_UP_TO: Function =
    Function::new(&[], "10#", &[1], |writer, n| writer.call(&PRIMORIAL, n));

/// The program line for n·(n - step)·(n - 2·step)···. If the step is at least n, the only factor is n.
pub(crate) static MULTIFACTORIAL: Form =
    Form::new("multifactorial", &[Role::ARGUMENT, Role::Positive("step")], |lowering, operands| {
        match (operands.natural(lowering, 0)?, operands.natural(lowering, 1)?) {
            (Natural::Short(n), Natural::Short(step)) => {
                let ratio = (step == 1_u8.into()).then_some(TermRatio::Index);
                lowering.term(ratio, operands.steps[0], &|lowering| {
                    Factorial::Multiple { n: n.clone(), step: step.clone() }.lower(lowering)
                })
            }
            (Natural::Short(n), _) => Ok(lowering.draft.constant(n.max(1_u8.into()))),
            (n, step) if n == step || step.interval().exceeds(&n.interval()) => {
                Ok(operands.steps[0])
            }
            (n, step) => long::multifactorial(lowering, n, step),
        }
    });

/// The program line for the product of the primes up to n.
pub(crate) static PRIMORIAL: Form =
    Form::new("primorial", &[Role::ARGUMENT], |lowering, operands| {
        match operands.natural(lowering, 0)? {
            Natural::Short(n) => Factorial::Primorial { n }.lower(lowering),
            n => long::primorial(lowering, n),
        }
    });
