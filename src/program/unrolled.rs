//! A program as it is printed and counted: with its powers and sequences written out as steps.

use super::lines::{Call, FIRST_FREE, Line, Program};
use crate::circuit::{Draft, ONE, Step, StepId, ZERO};
use crate::control::limits::admit_steps;
use crate::error::Result;

/// A call that is printed as a call, and not as steps.
pub(crate) struct KeptCall {
    /// The dummy step that stands for it in the draft.
    pub(crate) step: StepId,
    pub(crate) call: Call,
}

/// The steps of a program, and the calls that are not written out.
pub(crate) struct Unrolled {
    pub(crate) draft: Draft,
    /// In the order of their steps.
    pub(crate) calls: Vec<KeptCall>,
}

impl Unrolled {
    /// The steps of a program, however many there are.
    pub(crate) fn of(program: &Program) -> Result<Self> {
        Self::checking(program, |_| Ok(()))
    }

    /// Checks the limit on steps. They are written out only if a quick bound is past it.
    pub(crate) fn admit(program: &Program) -> Result<()> {
        admit_steps(program.lines.iter().map(Line::max_steps).sum())
            .or_else(|_| Self::checking(program, admit_steps).map(drop))
    }

    /// Writes the steps out. After each line, `check` gets their number so far and may stop the work.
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

/// Writes a line whose operands are steps of the draft, or hands it back if it is a call.
pub(super) fn write_plain_line(draft: &mut Draft, line: Line) -> Result<StepId, Call> {
    match line {
        Line::Constant(value) => Ok(draft.constant(*value)),
        Line::Add(a, sign, b) => Ok(draft.push(Step::Add(a, sign, b))),
        Line::Mul(a, b) => Ok(draft.mul(a, b)),
        Line::Div(a, divisor) => Ok(draft.div(a, divisor.get())),
        Line::Call(call) => Err(*call),
    }
}
