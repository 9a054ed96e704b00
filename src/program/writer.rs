//! Writing the program lines of an expression. A sub-expression that is quick to compute can
//! be *folded*: replaced by its value.
//!
//! When a sub-expression has just been translated, its lines are the last ones in the program. So if it
//! is an argument and can be folded, the program is cut back to where it started, and only its value is
//! kept.
//!
//! A checkpoint file may identify its number by a hash of the program's text. So the lines that are
//! written for an expression must stay the same from release to release.

use num_bigint::{BigInt, BigUint};

use super::argument::Argument;
use super::folding::Folder;
use super::form::Form;
use super::lines::{Line, Program};
use super::unrolled::Unrolled;
use crate::circuit::{ONE, StepId, ZERO};
use crate::control::limits::admit_steps;
use crate::error::Result;
use crate::ring::Addend;

/// The time that a whole expression may spend on folding its arguments and proving its divisions exact.
const FOLDING_NANOS: f64 = 5e8;

/// A minus sign before a constant of up to this many bits makes a negative constant, not a subtraction.
const NEGATED_BITS: u64 = 128;

/// The lines of one sub-expression.
#[derive(Clone, Copy)]
pub(crate) struct Fragment {
    /// The first line of the sub-expression.
    pub(crate) start: StepId,
    /// The line that holds its value.
    pub(crate) result: StepId,
    /// Whether a part of the sub-expression could not be folded. Folding the whole is then not
    /// attempted.
    pub(crate) is_slow: bool,
}

/// A program that is being written, with the time that is left for folding.
pub(crate) struct Writer {
    pub(crate) program: Program,
    folder: Folder,
}

impl Writer {
    pub(crate) fn new() -> Self {
        Self { program: Program::default(), folder: Folder::new(FOLDING_NANOS) }
    }

    /// Adds `nanos` to the time that is left for folding, which never exceeds `FOLDING_NANOS`.
    pub(crate) fn add_folding_time(&mut self, nanos: f64) {
        self.folder.refill(nanos, FOLDING_NANOS);
    }

    /// An empty fragment that starts at the next line. Its result is the line for 0 until the caller
    /// sets it.
    pub(crate) fn begin(&self) -> Fragment {
        Fragment { start: self.program.last() + 1, result: ZERO, is_slow: false }
    }

    /// The program that ends at line `result`, checked against the limit on steps.
    pub(crate) fn finish(mut self, result: StepId) -> Result<Program> {
        self.program.end_at(result);
        Unrolled::admit(&self.program).map(|()| self.program)
    }

    pub(crate) fn push(&mut self, line: Line) -> Result<StepId> {
        admit_steps(self.program.lines.len() as u64 + 1).map(|()| self.program.push(line))
    }

    #[inline(never)]
    pub(crate) fn call(&mut self, form: &'static Form, arguments: Vec<Argument>) -> Result<StepId> {
        self.push(Line::call(form, arguments)?)
    }

    /// Writes a call whose arguments are the constants `fixed`, followed by `arguments`.
    pub(crate) fn call_after(
        &mut self,
        form: &'static Form,
        fixed: &[i8],
        arguments: Vec<Argument>,
    ) -> Result<StepId> {
        let mut all = Vec::with_capacity(fixed.len() + arguments.len());
        for &value in fixed {
            all.push(Argument::known(value));
        }
        all.extend(arguments);
        self.call(form, all)
    }

    /// A product, which takes no line if a factor is the line for 1.
    pub(crate) fn product(&mut self, a: StepId, b: StepId) -> Result<StepId> {
        match (a, b) {
            (ONE, other) | (other, ONE) => Ok(other),
            _ => self.push(Line::Mul(a, b)),
        }
    }

    /// The line that holds an argument. A known value other than 0 and 1 is appended as a new line.
    pub(crate) fn line_of(&mut self, argument: Argument) -> StepId {
        match argument {
            Argument::Known(value) => self.program.shared_constant(value),
            Argument::Line(id) => id,
        }
    }

    /// The negative of the last sub-expression.
    pub(crate) fn negated(&mut self, last: Fragment) -> Result<StepId> {
        let is_one_line = self.program.last() <= last.start;
        let constant = self.program.constant_at(last.result);
        let short = constant.filter(|value| is_one_line && value.bits() <= NEGATED_BITS);
        let Some(opposite) = short.map(|value| -value) else {
            return self.push(Line::Add(ZERO, Addend::Minus, last.result));
        };
        self.program.end_at(last.start - 1);
        self.push(Line::constant(opposite))
    }

    /// The last sub-expression as an argument. If its value is quick to get, its lines are removed.
    #[inline(never)]
    pub(crate) fn argument(&mut self, last: Fragment) -> Result<Argument> {
        let Some(value) = self.value(last)? else { return Ok(Argument::Line(last.result)) };
        self.program.end_at(last.start - 1);
        Ok(Argument::Known(value))
    }

    /// The value of a sub-expression, if it is short and quick to get.
    pub(crate) fn value(&mut self, part: Fragment) -> Result<Option<BigInt>> {
        if let Some(value) = self.program.constant_at(part.result) {
            return Ok(Some(value.clone()));
        }
        self.copy(part).map_or(Ok(None), |program| self.folder.value(&program))
    }

    /// The least non-negative residue of a sub-expression modulo `divisor`, if it is quick to compute.
    pub(crate) fn remainder(
        &mut self,
        part: Fragment,
        divisor: &BigUint,
    ) -> Result<Option<BigUint>> {
        self.copy(part).map_or(Ok(None), |program| self.folder.residue(&program, divisor))
    }

    /// A sub-expression as a program of its own, if there is time to fold it.
    fn copy(&mut self, part: Fragment) -> Option<Program> {
        let lines = (self.program.last() + 1).saturating_sub(part.start);
        (!part.is_slow && self.folder.affords_lines(lines.into())).then(|| {
            let mut program = Program::default();
            let result = program.append(&self.program, part.start, part.result);
            program.end_at(result);
            program
        })
    }
}
