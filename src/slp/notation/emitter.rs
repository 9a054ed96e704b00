//! Writing the lines of an expression, and looking at those that are quick to work out.
//!
//! The lines of a sub-expression are always the last ones written. When it turns out to be an
//! argument that is short, they are taken off the program again, and only its value is kept.

use std::num::NonZeroU64;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use crate::circuit::{StepId, ZERO};
use crate::error::Result;
use crate::ring::Addend;
use crate::slp::form::{Argument, Call, Form};
use crate::slp::lower::{self, Glance};
use crate::slp::program::{Line, Program, admit_steps};

/// The time that a whole expression may spend on its arguments and divisions.
const GLANCE_NANOS: f64 = 5e8;

/// The longest constant whose sign is changed in place.
const NEGATED_BITS: u64 = 128;

/// An integer sub-expression whose lines have been written.
#[derive(Clone, Copy)]
pub(super) struct Written {
    /// Where its lines start.
    pub(super) start: StepId,
    pub(super) result: StepId,
    /// Whether a part of it was too much for a glance.
    pub(super) is_heavy: bool,
}

pub(super) struct Emitter {
    program: Program,
    glance: Glance,
}

impl Emitter {
    pub(super) fn new() -> Self {
        Self { program: Program::default(), glance: Glance { nanos: GLANCE_NANOS } }
    }

    /// A sub-expression that starts here, and is 0 so far.
    pub(super) fn begin(&self) -> Written {
        Written { start: self.program.last() + 1, result: ZERO, is_heavy: false }
    }

    pub(super) fn finish(mut self, whole: Written) -> Result<Program> {
        self.program.end_at(whole.result);
        lower::admit(&self.program).map(|()| self.program)
    }

    pub(super) fn push(&mut self, line: Line) -> Result<StepId> {
        admit_steps(self.program.lines.len() as u64 + 1).map(|()| self.program.push(line))
    }

    pub(super) fn call(&mut self, form: Form, arguments: Vec<Argument>) -> Result<StepId> {
        self.push(Line::call(Call::new(form, arguments)?))
    }

    pub(super) fn line_of(&mut self, argument: Argument) -> StepId {
        match argument {
            Argument::Known(value) => self.program.shared_constant(value),
            Argument::Line(id) => id,
        }
    }

    pub(super) fn power(&mut self, base: StepId, exponent: Argument) -> Result<StepId> {
        match exponent {
            Argument::Known(exponent) => self.program.power(base, exponent),
            line => self.call(Form::Power, vec![Argument::Line(base), line]),
        }
    }

    pub(super) fn power_of(&mut self, base: u8, exponent: Argument) -> Result<StepId> {
        let base = self.push(Line::constant(base))?;
        self.power(base, exponent)
    }

    /// The opposite of the last sub-expression.
    pub(super) fn negated(&mut self, last: Written) -> Result<StepId> {
        let short = self.lone_constant(last).filter(|value| value.bits() <= NEGATED_BITS);
        let Some(opposite) = short.map(|value| -value) else {
            return self.push(Line::Add(ZERO, Addend::Minus, last.result));
        };
        self.program.end_at(last.start - 1);
        self.push(Line::constant(opposite))
    }

    /// `dividend`/`divisor`, for a division that is known to be exact.
    pub(super) fn exact_quotient(&mut self, dividend: StepId, divisor: BigInt) -> Result<StepId> {
        let Some(word) = divisor.magnitude().to_u64().and_then(NonZeroU64::new) else {
            return self
                .call(Form::Quotient, vec![Argument::Line(dividend), Argument::Known(divisor)]);
        };
        let quotient = self.push(Line::Div(dividend, word))?;
        if divisor.is_negative() {
            self.push(Line::Add(ZERO, Addend::Minus, quotient))
        } else {
            Ok(quotient)
        }
    }

    /// The last sub-expression as an argument. If its value is quick to get, its lines are removed.
    pub(super) fn argument(&mut self, last: Written) -> Result<Argument> {
        let Some(value) = self.value(last)? else { return Ok(Argument::Line(last.result)) };
        self.program.end_at(last.start - 1);
        Ok(Argument::Known(value))
    }

    /// The value of a sub-expression, if it is short and quick to get.
    pub(super) fn value(&mut self, part: Written) -> Result<Option<BigInt>> {
        if let Some(value) = self.program.constant_at(part.result) {
            return Ok(Some(value.clone()));
        }
        self.copy(part).map_or(Ok(None), |program| self.glance.value(&program))
    }

    /// The remainder of a sub-expression, if it is quick to get.
    pub(super) fn remainder(
        &mut self,
        part: Written,
        divisor: &BigUint,
    ) -> Result<Option<BigUint>> {
        self.copy(part).map_or(Ok(None), |program| self.glance.residue(&program, divisor))
    }

    pub(super) fn is_constant(&self, id: StepId) -> bool {
        self.program.constant_at(id).is_some()
    }

    fn lone_constant(&self, last: Written) -> Option<&BigInt> {
        self.program.constant_at(last.result).filter(|_| self.program.last() <= last.start)
    }

    /// A sub-expression as a program of its own, if there is time to look at it.
    fn copy(&mut self, part: Written) -> Option<Program> {
        let lines = (self.program.last() + 1).saturating_sub(part.start);
        (!part.is_heavy && self.glance.affords_lines(lines.into())).then(|| {
            let mut program = Program::default();
            let result = program.append(&self.program, part.start, part.result);
            program.end_at(result);
            program
        })
    }
}
