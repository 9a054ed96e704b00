//! Turning the operations of an expression into steps.
//!
//! The steps of a sub-expression are always the last ones written. When it turns out to be an
//! exponent, an index or a divisor, they are taken off the program again and evaluated in full.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::number::Number;
use super::place::{Place, blame_division};
use super::token::{Operator, Sequence};
use crate::circuit::{Circuit, StepId};
use crate::control::limits::{EXPONENT_BITS, EXPONENT_WORK_WORDS};
use crate::error::{Error, Result};
use crate::ring::Exact;
use crate::slp::Slp;
use crate::slp::division::nonzero_divisor;
use crate::slp::power::Exponent;
use crate::slp::program::{Mark, ONE, Program, ZERO, admit_divisions};

/// A sub-expression whose steps have been written.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    /// Where its steps start.
    start: Mark,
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
        let (start, divisions_before) = (self.program.mark(), self.division_signs.len());
        let mut result = self.program.shared_constant(number.mantissa.into())?;
        if let Some(zeros) = number.zeros {
            let power = self.power_of(10, &zeros)?;
            result = if result == ONE { power } else { self.program.mul(power, result)? };
        }
        Ok(Operand { start, divisions_before, result })
    }

    pub(super) fn negate(&mut self, operand: Operand) -> Result<Operand> {
        let result = match self.take_constant(operand) {
            Some(value) => self.program.constant(-value)?,
            None => self.program.sub(ZERO, operand.result)?,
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
            Operator::Plus => self.program.add(left.result, right.result),
            Operator::Minus => self.program.sub(left.result, right.result),
            Operator::Times => self.program.mul(left.result, right.result),
            Operator::Divide => self.divide(left.result, place, right),
            Operator::Power => {
                let exponent = self.take_exponent("exponent", right)?;
                self.program.pow(left.result, &exponent)
            }
            Operator::Tower => self.tower(left, right),
        }?;
        Ok(Operand { result, ..left })
    }

    pub(super) fn term(&mut self, sequence: Sequence, operand: Operand) -> Result<Operand> {
        let index = self.take_exponent("index", operand)?;
        let result = match sequence {
            Sequence::Fibonacci => self.program.fibonacci(&index),
            Sequence::Lucas => self.program.lucas(&index),
            Sequence::Mersenne => {
                let power = self.power_of(2, &index)?;
                self.program.sub(power, ONE)
            }
            Sequence::Fermat => {
                let result = self.power_of(2, &index)?;
                let exponent = self.take_exponent("exponent", Operand { result, ..operand })?;
                let power = self.power_of(2, &exponent)?;
                self.program.add(power, ONE)
            }
        }?;
        Ok(Operand { result, ..operand })
    }

    pub(super) fn finish(self, whole: Operand) -> Result<Slp> {
        let Self { program, division_signs, .. } = self;
        program.check_divisions().map_err(|e| blame_division(e, &program, &division_signs))?;
        Ok(Slp::from_program(program, whole.result))
    }

    fn power_of(&mut self, base: impl Into<BigInt>, exponent: &Exponent) -> Result<StepId> {
        let base = self.program.constant(base)?;
        self.program.pow(base, exponent)
    }

    fn divide(&mut self, dividend: StepId, sign: Place<'a>, divisor: Operand) -> Result<StepId> {
        let too_large = |asked: String| Error::limit("a divisor", asked, "64 bits");
        let divisor = self.take_value(divisor, too_large)?;
        let size = divisor.magnitude().to_u64();
        let size = size.ok_or_else(|| too_large(format!("{} bits", divisor.bits())))?;
        let quotient = self.program.div(dividend, nonzero_divisor(size)?)?;
        self.division_signs.push(sign);
        admit_divisions(self.division_signs.len())?;
        if divisor.is_negative() { self.program.sub(ZERO, quotient) } else { Ok(quotient) }
    }

    /// `base^base^...^base`. Above base 1, the limit on exponents ends the loop within six turns.
    fn tower(&mut self, base: Operand, height: Operand) -> Result<StepId> {
        let height = self.take_exponent("tower height", height)?;
        let height = height.value();
        if height.bits() <= 1 {
            return Ok(if height.is_zero() { ONE } else { base.result });
        }
        let value = self.take_value(base, Exponent::too_large)?;
        if value.is_zero() || value.is_one() {
            return Ok(if value.is_zero() && height.bit(0) { ZERO } else { ONE });
        }
        let mut result = self.program.constant(value.clone())?;
        for _ in 1..height.to_u64().unwrap_or(u64::MAX) {
            let exponent = self.take_exponent("exponent", Operand { result, ..base })?;
            result = self.power_of(value.clone(), &exponent)?;
        }
        Ok(result)
    }

    fn take_exponent(&mut self, name: &'static str, operand: Operand) -> Result<Exponent> {
        Exponent::new(name, self.take_value(operand, Exponent::too_large)?)
    }

    /// Removes the last sub-expression if it is a short constant, and returns its value.
    fn take_constant(&mut self, operand: Operand) -> Option<BigInt> {
        let value = self.program.constant_at(operand.result)?;
        let is_plain = value.bits() <= 128
            && self.program.steps_since(operand.start) <= 1
            && self.division_signs.len() == operand.divisions_before;
        is_plain.then(|| value.clone()).inspect(|_| self.program.rewind(operand.start))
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
        self.spend(self.program.steps_since(operand.start) as u64)?;
        let (program, result) = self.program.split_off(operand.start, operand.result);
        let signs = self.division_signs.split_off(operand.divisions_before);
        let circuit = Circuit::new(program.steps(), program.constants(), result);
        let mut ring = Exact { max_bits: EXPONENT_BITS };
        let value = circuit.evaluate(&mut ring, |_, value| self.spend(value.bits() / 64));
        value.map_err(|error| match error {
            Error::LimitExceeded { asked, .. } if self.words_spent <= EXPONENT_WORK_WORDS => {
                too_large(asked)
            }
            error => blame_division(error, &program, &signs),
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
