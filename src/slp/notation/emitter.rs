//! Turning the operations of an expression into lines.
//!
//! The lines of a sub-expression are always the last ones written. When it turns out to be an
//! exponent, an index or a divisor, they are taken off the program again and evaluated in full.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::number::Number;
use super::place::{Place, blame_division};
use super::token::{Operator, Sequence};
use crate::circuit::{Circuit, ONE, StepId, ZERO};
use crate::control::limits::{EXPONENT_BITS, EXPONENT_WORK_WORDS};
use crate::error::{Error, Result};
use crate::ring::{Addend, Exact};
use crate::slp::division::{self, admit_divisions, nonzero_divisor};
use crate::slp::form::{Call, Form, check_index, index_too_large};
use crate::slp::lower;
use crate::slp::program::{Line, Program, admit_steps};

/// A sub-expression whose lines have been written.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    /// Where its lines start.
    start: StepId,
    /// How many divisions come before them.
    divisions_before: usize,
    result: StepId,
}

#[derive(Default)]
pub(super) struct Emitter<'a> {
    program: Program,
    /// The place of each division in the program.
    division_signs: Vec<Place<'a>>,
    /// The size of all values computed in full so far, each counted as at least one word.
    words_spent: u64,
}

impl<'a> Emitter<'a> {
    pub(super) fn number(&mut self, number: Number) -> Result<Operand> {
        let (start, divisions_before) = (self.program.last() + 1, self.division_signs.len());
        let mut result = self.program.shared_constant(number.mantissa.into());
        if let Some(zeros) = number.zeros {
            let power = self.power_of(10, zeros)?;
            result = if result == ONE { power } else { self.push(Line::Mul(power, result))? };
        }
        Ok(Operand { start, divisions_before, result })
    }

    pub(super) fn negate(&mut self, operand: Operand) -> Result<Operand> {
        let result = match self.take_constant(operand) {
            Some(value) => self.push(Line::constant(-value))?,
            None => self.push(Line::Add(ZERO, Addend::Minus, operand.result))?,
        };
        Ok(Operand { result, ..operand })
    }

    pub(super) fn binary(
        &mut self,
        left: Operand,
        (operator, place): (Operator, Place<'a>),
        right: Operand,
    ) -> Result<Operand> {
        let result = match operator {
            Operator::Plus => self.push(Line::Add(left.result, Addend::Plus, right.result)),
            Operator::Minus => self.push(Line::Add(left.result, Addend::Minus, right.result)),
            Operator::Times => self.push(Line::Mul(left.result, right.result)),
            Operator::Divide => self.divide(left.result, place, right),
            Operator::Power => {
                let exponent = self.take_exponent("exponent", right)?;
                self.program.power(left.result, exponent)
            }
            Operator::Tower => self.tower(left, right),
        }?;
        Ok(Operand { result, ..left })
    }

    pub(super) fn term(&mut self, sequence: Sequence, operand: Operand) -> Result<Operand> {
        let index = self.take_exponent("index", operand)?;
        let result = match sequence {
            Sequence::Fibonacci => self.call(Form::Fibonacci, index),
            Sequence::Lucas => self.call(Form::Lucas, index),
            Sequence::Mersenne => {
                let power = self.power_of(2, index)?;
                self.push(Line::Add(power, Addend::Minus, ONE))
            }
            Sequence::Fermat => {
                let result = self.power_of(2, index)?;
                let exponent = self.take_exponent("exponent", Operand { result, ..operand })?;
                let power = self.power_of(2, exponent)?;
                self.push(Line::Add(power, Addend::Plus, ONE))
            }
        }?;
        Ok(Operand { result, ..operand })
    }

    pub(super) fn finish(self, whole: Operand) -> Result<Program> {
        let Self { mut program, division_signs, .. } = self;
        division::check(&program).map_err(|e| blame_division(e, &program, &division_signs))?;
        program.end_at(whole.result);
        Ok(program)
    }

    fn push(&mut self, line: Line) -> Result<StepId> {
        admit_steps(self.program.lines.len() as u64 + 1).map(|()| self.program.push(line))
    }

    fn call(&mut self, form: Form, index: BigInt) -> Result<StepId> {
        self.push(Line::Call(Box::new(Call::new(form, Vec::new(), index)?)))
    }

    fn power_of(&mut self, base: impl Into<BigInt>, exponent: BigInt) -> Result<StepId> {
        let base = self.push(Line::constant(base))?;
        self.program.power(base, exponent)
    }

    fn divide(&mut self, dividend: StepId, sign: Place<'a>, divisor: Operand) -> Result<StepId> {
        let too_large = |asked: String| Error::limit("a divisor", asked, "64 bits");
        let divisor = self.take_value(divisor, too_large)?;
        let size = divisor.magnitude().to_u64();
        let size = size.ok_or_else(|| too_large(format!("{} bits", divisor.bits())))?;
        let quotient = self.push(Line::Div(dividend, nonzero_divisor(size)?))?;
        self.division_signs.push(sign);
        admit_divisions(self.division_signs.len())?;
        if divisor.is_negative() {
            self.push(Line::Add(ZERO, Addend::Minus, quotient))
        } else {
            Ok(quotient)
        }
    }

    /// `base^base^...^base`. Above base 1, the limit on exponents ends the loop within six turns.
    fn tower(&mut self, base: Operand, height: Operand) -> Result<StepId> {
        let height = self.take_exponent("tower height", height)?;
        if height.bits() <= 1 {
            return Ok(if height.is_zero() { ONE } else { base.result });
        }
        let value = self.take_value(base, index_too_large)?;
        if value.is_zero() || value.is_one() {
            return Ok(if value.is_zero() && height.bit(0) { ZERO } else { ONE });
        }
        let mut result = self.push(Line::constant(value.clone()))?;
        for _ in 1..height.to_u64().unwrap_or(u64::MAX) {
            let exponent = self.take_exponent("exponent", Operand { result, ..base })?;
            result = self.power_of(value.clone(), exponent)?;
        }
        Ok(result)
    }

    fn take_exponent(&mut self, name: &'static str, operand: Operand) -> Result<BigInt> {
        let value = self.take_value(operand, index_too_large)?;
        check_index(name, &value).map(|()| value)
    }

    /// Removes the last sub-expression if it is a short constant, and returns its value.
    fn take_constant(&mut self, operand: Operand) -> Option<BigInt> {
        let value = self.program.constant_at(operand.result)?;
        let is_plain = value.bits() <= 128
            && self.program.last() <= operand.start
            && self.division_signs.len() == operand.divisions_before;
        is_plain.then(|| value.clone()).inspect(|_| self.program.end_at(operand.start - 1))
    }

    /// Removes the last sub-expression, and returns its value.
    fn take_value(
        &mut self,
        operand: Operand,
        too_large: impl FnOnce(String) -> Error,
    ) -> Result<BigInt> {
        if let Some(value) = self.take_constant(operand) {
            return Ok(value);
        }
        let mut program = Program::default();
        let result = program.append(&self.program, operand.start, operand.result);
        self.program.end_at(operand.start - 1);
        self.spend(program.max_steps())?;
        let signs = self.division_signs.split_off(operand.divisions_before);
        division::check(&program).map_err(|e| blame_division(e, &program, &signs))?;
        program.end_at(result);
        let draft = lower::unroll(&program, admit_steps)?;
        let circuit = Circuit::new(&draft, draft.last());
        let mut ring = Exact { max_bits: EXPONENT_BITS };
        let value = circuit.evaluate(&mut ring, |_, value| self.spend(value.bits() / 64));
        value.map_err(|error| match error {
            Error::LimitExceeded { asked, .. } if self.words_spent <= EXPONENT_WORK_WORDS => {
                too_large(asked)
            }
            error => error,
        })
    }

    fn spend(&mut self, words: u64) -> Result<()> {
        self.words_spent += words;
        if self.words_spent <= EXPONENT_WORK_WORDS {
            return Ok(());
        }
        Err(Error::limit(
            "the arithmetic inside exponents, indices and divisors",
            format_args!("{} words of values or more", self.words_spent),
            format_args!("{EXPONENT_WORK_WORDS} words"),
        ))
    }
}
