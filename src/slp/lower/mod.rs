//! From what the user wrote to the steps that are run.

mod fibonacci;
mod power;
mod recurrence;

use super::form::{Argument, Call, Form};
use super::program::{FIRST_FREE, Line, Program, admit_steps};
use crate::circuit::{Draft, ONE, Step, StepId, ZERO, given_step};
use crate::error::Result;

/// The steps of a program, ending at its result. `admit` sees their number grow.
pub(super) fn unroll(program: &Program, admit: impl Fn(u64) -> Result<()>) -> Result<Draft> {
    let (mut draft, mut ids) = (Draft::new(), vec![ZERO, ONE]);
    for line in program.lines.iter().skip(FIRST_FREE as usize) {
        ids.push(match line.clone().renumbered(|id| ids[id as usize]) {
            Line::Constant(value) => draft.constant(*value),
            Line::Add(a, sign, b) => draft.push(Step::Add(a, sign, b)),
            Line::Mul(a, b) => draft.mul(a, b),
            Line::Div(a, divisor) => draft.div(a, divisor.get()),
            Line::Call(call) => unroll_call(&mut draft, *call)?,
        });
        admit(draft.steps.len() as u64)?;
    }
    draft.steps.truncate(ids[program.last() as usize] as usize + 1);
    Ok(draft)
}

/// Checks the limit on steps. They are written out only if their bound is past it.
pub(super) fn admit(program: &Program) -> Result<()> {
    admit_steps(program.max_steps()).or_else(|_| unroll(program, admit_steps).map(drop))
}

fn unroll_call(draft: &mut Draft, Call { form, arguments, index }: Call) -> Result<StepId> {
    let step = |argument| match argument {
        Argument::Known(value) => given_step(&value).unwrap_or_else(|| draft.constant(value)),
        Argument::Line(id) => id,
    };
    let (steps, index): (Vec<_>, _) =
        (arguments.into_iter().map(step).collect(), index.magnitude());
    Ok(match form {
        Form::Power => power::power(draft, steps[0], index),
        Form::Fibonacci => fibonacci::fibonacci(draft, index),
        Form::Lucas => fibonacci::lucas(draft, index),
        Form::Recurrence => recurrence::term(draft, steps.split_at(steps.len() / 2), index)?,
    })
}
