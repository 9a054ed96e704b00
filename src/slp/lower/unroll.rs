//! The lines that become steps with no arithmetic: all but the calls that wait for a value.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::{fibonacci, power, recurrence};
use crate::circuit::{Draft, ONE, Step, StepId, ZERO, given_step};
use crate::control::limits::EXPONENT_BITS;
use crate::error::Result;
use crate::slp::form::{Argument, Call, Form};
use crate::slp::program::{FIRST_FREE, Line, Program, admit_steps};

/// A program as it is printed: steps, and calls in the places of some.
pub(in crate::slp) struct Listing {
    pub(in crate::slp) draft: Draft,
    pub(in crate::slp) calls: BTreeMap<StepId, Call>,
}

impl Listing {
    /// `admit` sees the number of steps grow.
    pub(in crate::slp) fn new(
        program: &Program,
        admit: impl Fn(u64) -> Result<()>,
    ) -> Result<Self> {
        let (mut draft, mut calls, mut ids) = (Draft::new(), BTreeMap::new(), vec![ZERO, ONE]);
        for written in program.lines.iter().skip(FIRST_FREE as usize) {
            let step = line(&mut draft, written.clone().renumbered(|id| ids[id as usize]))?;
            ids.push(step.unwrap_or_else(|call| {
                let place = draft.push(Step::Constant(ZERO));
                calls.insert(place, call);
                place
            }));
            admit(draft.steps.len() as u64)?;
        }
        draft.steps.truncate(ids[program.last() as usize] as usize + 1);
        Ok(Self { draft, calls })
    }
}

/// Checks the limit on steps. They are written out only if their bound is past it.
pub(in crate::slp) fn admit(program: &Program) -> Result<()> {
    admit_steps(program.max_steps()).or_else(|_| Listing::new(program, admit_steps).map(drop))
}

/// Writes a line whose operands are steps of the draft, or hands back a call that must wait.
pub(super) fn line(draft: &mut Draft, line: Line) -> Result<Result<StepId, Call>> {
    let mut call = match line {
        Line::Constant(value) => return Ok(Ok(draft.constant(*value))),
        Line::Add(a, sign, b) => return Ok(Ok(draft.push(Step::Add(a, sign, b)))),
        Line::Mul(a, b) => return Ok(Ok(draft.mul(a, b))),
        Line::Div(a, divisor) => return Ok(Ok(draft.div(a, divisor.get()))),
        Line::Call(call) => *call,
    };
    let index = match (call.form, call.last_value()) {
        (Form::Power | Form::Fibonacci | Form::Lucas | Form::Recurrence, Some(index)) => {
            Some(index.magnitude().clone()).filter(|index| index.bits() <= EXPONENT_BITS)
        }
        (Form::Arrows, Some(height)) => match [0, 1].map(|place| call.arguments[place].value()) {
            [Some(base), Some(arrows)] if *arrows == 2.into() && base.is_positive() => {
                power::top_of_tower(base.magnitude(), height.magnitude())
            }
            _ => None,
        },
        _ => None,
    };
    let Some(index) = index else { return Ok(Err(call)) };
    call.arguments.truncate(if call.form == Form::Arrows { 1 } else { call.arguments.len() - 1 });
    let steps: Vec<_> = call.arguments.into_iter().map(|own| argument(draft, own)).collect();
    term(draft, call.form, &steps, &index).map(Ok)
}

pub(super) fn argument(draft: &mut Draft, argument: Argument) -> StepId {
    match argument {
        Argument::Known(value) => given_step(&value).unwrap_or_else(|| draft.constant(value)),
        Argument::Line(id) => id,
    }
}

/// A term of a sequence, or a power, given the steps of the arguments before the index.
pub(super) fn term(
    draft: &mut Draft,
    form: Form,
    steps: &[StepId],
    index: &BigUint,
) -> Result<StepId> {
    let is_fibonacci = |draft: &Draft| {
        [0, 1].map(|place| draft.integer_at(steps[place]))
            == [Some(&1.into()), Some(&BigInt::from(-1))]
    };
    match form {
        Form::Fibonacci => Ok(fibonacci::fibonacci(draft, index)),
        Form::Lucas => Ok(fibonacci::lucas(draft, index)),
        Form::Recurrence => recurrence::term(draft, steps.split_at(steps.len() / 2), index),
        Form::LucasU if is_fibonacci(draft) => Ok(fibonacci::fibonacci(draft, index)),
        Form::LucasV if is_fibonacci(draft) => Ok(fibonacci::lucas(draft, index)),
        Form::LucasU | Form::LucasV => {
            let coefficients = [steps[0], draft.negated(steps[1])];
            let initial =
                if form == Form::LucasU { [ZERO, ONE] } else { [draft.constant(2), steps[0]] };
            recurrence::term(draft, (&coefficients, &initial), index)
        }
        _ => Ok(power::power(draft, steps[0], index)),
    }
}
