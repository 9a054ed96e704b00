//! The loop that lowers a program: it turns each line into steps of a circuit.

use std::borrow::Cow;

use super::form::Operands;
use super::lines::{FIRST_FREE, Line, Program, Use};
use super::lowering::{Lowered, Lowering};
use super::unrolled::write_plain_line;
use crate::circuit::{ONE, StepId, ZERO};
use crate::control::limits::admit_steps;
use crate::error::{Error, Result};

/// The circuit of a program.
pub(crate) fn compile(program: Cow<Program>, mut lowering: Lowering) -> Result<Lowered> {
    if let Cow::Owned(program) = &program {
        lowering.line_bytes = program.bytes();
    }
    // `lower_lines` also stores a `StepId` and a `Use` for each line.
    lowering.line_bytes += (program.lines.len() * (size_of::<StepId>() + size_of::<Use>())) as u64;
    let result = match lower_lines(&program, &mut lowering) {
        // When only planning, the lowering may have guessed a value, and the guess may be what is
        // invalid. So planning goes on with 1 as the result. If the error is real, the query reports it
        // when it runs.
        Err(Error::InvalidArgument { .. }) if lowering.has_guessed => ONE,
        result => result?,
    };
    drop(program);
    lowering.finish(result)
}

/// Writes the lines that the result needs into the draft, and returns the result's step.
pub(crate) fn lower_lines(program: &Program, lowering: &mut Lowering) -> Result<StepId> {
    let mut steps = Vec::with_capacity(program.lines.len());
    steps.extend_from_slice(&[ZERO, ONE]);
    for (place, &used) in program.uses().iter().enumerate().skip(FIRST_FREE as usize) {
        if used == Use::None {
            steps.push(ZERO);
            continue;
        }
        let step = match program.lines[place].renumbered(&|id| steps[id as usize]) {
            // A product with 0 is 0, even if the other factor is too large to evaluate.
            Line::Mul(ZERO, _) | Line::Mul(_, ZERO) => ZERO,
            line => match write_plain_line(&mut lowering.draft, line) {
                Ok(step) => step,
                Err(call) => {
                    let mut steps = Vec::with_capacity(call.arguments.len());
                    for argument in call.arguments {
                        steps.push(argument.step(&mut lowering.draft));
                    }
                    let is_exponent = used == Use::Exponent;
                    (call.form.lower)(lowering, &Operands { form: call.form, steps, is_exponent })?
                }
            },
        };
        steps.push(step);
        lowering.argument_bytes = 0;
        admit_steps(lowering.draft.steps.len() as u64)?;
    }
    Ok(steps[program.last() as usize])
}
