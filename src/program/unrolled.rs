//! A program as it is printed and counted: with its powers and sequences written out as steps.

use super::lines::{Call, FIRST_FREE, Line, Program};
use crate::circuit::{Draft, ONE, Step, StepId, ZERO};
use crate::control::limits::admit_steps;
use crate::error::Result;

/// A call that is printed as a call, and not as steps.
pub(crate) struct KeptCall {
    /// The placeholder step that stands for the call in the draft.
    pub(crate) step: StepId,
    pub(crate) call: Call,
}

/// The steps of a program, and the calls that are not written out.
pub(crate) struct Unrolled {
    pub(crate) draft: Draft,
    /// The calls that are not written out, in the order of their placeholder steps.
    pub(crate) calls: Vec<KeptCall>,
}

impl Unrolled {
    /// Unrolls a program, without checking the limit on steps.
    pub(crate) fn of(program: &Program) -> Result<Self> {
        Self::checking(program, |_| Ok(()))
    }

    /// Checks that the unrolled program is within the limit on steps. The program is unrolled only if a
    /// quick upper bound exceeds the limit.
    pub(crate) fn admit(program: &Program) -> Result<()> {
        admit_steps(program.lines.iter().map(Line::max_steps).sum())
            .or_else(|_| Self::checking(program, admit_steps).map(drop))
    }

    /// Unrolls a program. After each line, `check` is given the number of steps so far, and may stop
    /// the work with an error.
    fn checking(program: &Program, check: fn(u64) -> Result<()>) -> Result<Self> {
        let mut unrolled = Self { draft: Draft::new(), calls: Vec::new() };
        let mut steps = vec![ZERO, ONE];
        for line in program.lines.iter().skip(FIRST_FREE as usize) {
            let line = line.renumbered(&|id| steps[id as usize]);
            let written = write_plain_line(&mut unrolled.draft, line);
            steps.push(written.or_else(|call| unrolled.write_call(call))?);
            check(unrolled.draft.steps.len() as u64)?;
        }
        unrolled.draft.steps.truncate(steps[program.last() as usize] as usize + 1);
        Ok(unrolled)
    }

    /// Writes a call as plain steps if its form can do that. Otherwise it keeps the call, and adds a
    /// placeholder step.
    fn write_call(&mut self, call: Call) -> Result<StepId> {
        if let Some(unrolling) = &call.form.unrolling
            && let Some(step) = (unrolling.write)(&mut self.draft, &call.arguments)?
        {
            return Ok(step);
        }
        let step = self.draft.push(Step::Constant(ZERO));
        self.calls.push(KeptCall { step, call });
        Ok(step)
    }
}

/// Adds a line to the draft and returns its step. The operands must already be renumbered to steps of
/// the draft. A call is not written, but returned as the `Err`.
pub(super) fn write_plain_line(draft: &mut Draft, line: Line) -> Result<StepId, Call> {
    match line {
        Line::Constant(value) => Ok(draft.constant(*value)),
        Line::Add(a, sign, b) => Ok(draft.push(Step::Add(a, sign, b))),
        Line::Mul(a, b) => Ok(draft.mul(a, b)),
        Line::Div(a, divisor) => Ok(draft.div(a, divisor.get())),
        Line::Call(call) => Err(*call),
    }
}
