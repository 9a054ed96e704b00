//! Translating a binary operator: into arithmetic on numerators and denominators, or into a call if an
//! operand is a real number.

use super::fraction::Fraction;
use crate::error::Result;
use crate::kinds::binomial::BINOMIAL;
use crate::kinds::quotient::MODULO;
use crate::kinds::real;
use crate::notation::{Binary, Place, Rounding};
use crate::program::{Argument, Form, Fragment, Line, Writer};
use crate::ring::Addend;

impl<'a> Fraction<'a> {
    /// Applies the operator at `place` to this value and `right`, which is the last sub-expression.
    pub(super) fn binary(
        mut self,
        writer: &mut Writer,
        operation: Binary,
        place: Place<'a>,
        right: Self,
    ) -> Result<Self> {
        self.lines.is_slow |= right.lines.is_slow;
        if (self.is_real(writer) || right.is_real(writer))
            && let Some(value) = self.real_binary(writer, operation, right)?
        {
            return Ok(value);
        }
        let has_denominator = self.denominator.or(right.denominator).is_some();
        match operation {
            Binary::Add => {
                self.on_numerators(writer, right, |a, b| Ok(Line::Add(a, Addend::Plus, b)))
            }
            Binary::Subtract => {
                self.on_numerators(writer, right, |a, b| Ok(Line::Add(a, Addend::Minus, b)))
            }
            Binary::Multiply => {
                let numerator = writer.push(Line::Mul(self.lines.result, right.lines.result))?;
                self.with_numerator(numerator).over_both(writer, right)
            }
            Binary::Divide => self.divided(writer, place, right),
            Binary::FloorDivide => {
                self.divided(writer, place, right)?.rounded(writer, Rounding::Floor).map(Self::from)
            }
            Binary::Modulo if has_denominator => self.on_numerators(writer, right, |a, b| {
                Line::call(&MODULO, vec![Argument::Line(a), Argument::Line(b)])
            }),
            Binary::Modulo => self.call(writer, &MODULO, right),
            Binary::Choose => self.call(writer, &BINOMIAL, right),
            Binary::ShiftLeft | Binary::ShiftRight => self.shifted(writer, operation, right),
            Binary::Power => self.raised(writer, place, right),
        }
    }

    /// Writes an operation in which at least one operand is a real number. Returns `None` if the
    /// operation is defined only for integers.
    fn real_binary(
        self,
        writer: &mut Writer,
        operation: Binary,
        right: Self,
    ) -> Result<Option<Self>> {
        let form = match operation {
            Binary::Add => &real::PLUS,
            Binary::Subtract => &real::MINUS,
            Binary::Multiply => &real::TIMES,
            Binary::Divide | Binary::FloorDivide | Binary::Modulo => &real::DIVIDE,
            Binary::Power => &real::RAISE,
            _ => return Ok(None),
        };
        let mut value = self.real_call(writer, form, right)?;
        if let Binary::FloorDivide | Binary::Modulo = operation {
            value = value.rounded(writer, Rounding::Floor)?.into();
        }
        if operation == Binary::Modulo {
            let multiple = value.real_call(writer, &real::TIMES, right)?;
            value = self.real_call(writer, &real::MINUS, multiple)?;
        }
        Ok(Some(value))
    }

    /// Writes a call of `form` on this value and `right`, which must both be integers.
    fn call(mut self, writer: &mut Writer, form: &'static Form, right: Self) -> Result<Self> {
        let right = self.take_argument(writer, right)?;
        let whole = self.integer(writer)?;
        let result = writer.call(form, vec![Argument::Line(whole.result), right])?;
        Ok(Fragment { result, ..whole }.into())
    }
}
