//! Powers, towers and shifts in an expression.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};

use super::fraction::Fraction;
use crate::circuit::{ONE, StepId, ZERO};
use crate::error::Result;
use crate::kinds::quotient::FLOOR;
use crate::kinds::tower::ARROWS;
use crate::kinds::{power, real};
use crate::notation::{Binary, Place};
use crate::program::{Argument, Fragment, Line, Program, Role, Writer};
use crate::ring::Addend;

impl<'a> Fraction<'a> {
    /// This value to the power `right`. The result is a real number if the exponent is quickly found
    /// not to be an integer, or if it is written as negative and cannot be computed now.
    pub(super) fn raised(
        mut self,
        writer: &mut Writer,
        place: Place<'a>,
        right: Self,
    ) -> Result<Self> {
        let is_negated = starts_with_minus(&writer.program, right.lines.result);
        if right.has_remainder(writer)? || (is_negated && writer.value(right.lines)?.is_none()) {
            return self.real_call(writer, &real::RAISE, right);
        }
        let mut exponent = self.take_argument(writer, right)?;
        let is_inverse = exponent.value().is_some_and(Signed::is_negative);
        if let Argument::Known(value) = &mut exponent {
            *value = value.abs();
        }
        if let Some(denominator) = &mut self.denominator {
            denominator.line = power::write(writer, denominator.line, exponent.clone())?;
        }
        let power = self.with_numerator(power::write(writer, self.lines.result, exponent)?);
        if is_inverse {
            return Self::from(Fragment { result: ONE, ..power.lines })
                .divided(writer, place, power);
        }
        Ok(power)
    }

    /// Whether this is a fraction that is quickly seen not to be an integer.
    fn has_remainder(self, writer: &mut Writer) -> Result<bool> {
        let Some(denominator) = self.denominator else { return Ok(false) };
        let divisor = writer.value(Fragment { result: denominator.line, ..self.lines })?;
        let Some(divisor) = divisor.filter(|divisor| !divisor.is_zero()) else { return Ok(false) };
        Ok(writer.remainder(self.lines, divisor.magnitude())?.is_some_and(|rest| !rest.is_zero()))
    }

    /// The tower `self` ↑…↑ `right`, with `count` arrows.
    pub(super) fn arrows(
        mut self,
        writer: &mut Writer,
        count: &BigUint,
        right: Self,
    ) -> Result<Self> {
        self.lines.is_slow |= right.lines.is_slow;
        let right = self.take_argument(writer, right)?;
        let whole = self.integer(writer)?;
        let base = match right.value() {
            Some(right) if right.is_zero() => return Ok(Fragment { result: ONE, ..whole }.into()),
            Some(right) if right.is_one() => return Ok(whole.into()),
            Some(_) => writer.argument(whole)?,
            None => Argument::Line(whole.result),
        };
        let known = base.value().zip(right.value().filter(|right| right.is_positive()));
        // In a tower the base is also an exponent, so it must not be negative.
        known.map_or(Ok(()), |(base, _)| Role::Exponent.check(base))?;
        let result = match known {
            // With a base of 0 the result is 0 for an odd `right` and 1 for an even one. With a base of
            // 1 it is always 1.
            Some((base, right)) if *base == BigInt::ZERO && right.bit(0) => ZERO,
            Some((base, _)) if base.bits() <= 1 => ONE,
            _ => writer.call(&ARROWS, vec![base, Argument::known(count.clone()), right])?,
        };
        Ok(Fragment { result, ..whole }.into())
    }

    /// This integer times 2^`right`, or for a right shift divided by it and rounded down.
    pub(super) fn shifted(
        mut self,
        writer: &mut Writer,
        direction: Binary,
        right: Self,
    ) -> Result<Self> {
        let count = self.take_argument(writer, right)?;
        count.value().map_or(Ok(()), |count| Role::Natural("shift").check(count))?;
        let (whole, power) = (self.integer(writer)?, power::write_of_constant(writer, 2, count)?);
        let result = match direction {
            Binary::ShiftLeft => writer.push(Line::Mul(whole.result, power))?,
            _ => writer.call(&FLOOR, vec![Argument::Line(whole.result), Argument::Line(power)])?,
        };
        Ok(Fragment { result, ..whole }.into())
    }
}

/// Whether a line is a negation or a negative constant, or a product or a quotient whose first operand
/// is. This stands in for the sign of an exponent that is too large to compute now.
fn starts_with_minus(program: &Program, mut id: StepId) -> bool {
    loop {
        match program.lines[id as usize] {
            Line::Add(ZERO, Addend::Minus, _) => return true,
            Line::Mul(first, _) | Line::Div(first, _) => id = first,
            _ => return program.constant_at(id).is_some_and(Signed::is_negative),
        }
    }
}
