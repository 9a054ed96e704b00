//! The value of a sub-expression during translation. It is kept as a fraction, with one program line
//! for the numerator and one for the denominator. The division is done only where an integer is needed,
//! so `1/2 + 1/2` is valid.
//!
//! A *real* value, such as `sqrt(2)`, is a single line that is not known to be an integer. To *fold* a
//! value is to compute it now, during translation, which is done only if it is small and quick to
//! compute.

use num_traits::{Signed, Zero};

use crate::circuit::{ONE, StepId, ZERO};
use crate::error::Result;
use crate::kinds::quotient::{CEILING, FLOOR, QUOTIENT, write_exact};
use crate::kinds::{power, real};
use crate::notation::{Literal, Place, Rounding};
use crate::program::{Argument, Form, Fragment, Line, Role, Writer};
use crate::ring::{Addend, inexact};

/// The value of a sub-expression: an integer, a fraction of two integers, or a real number.
#[derive(Clone, Copy)]
pub(super) struct Fraction<'a> {
    /// All the lines of the sub-expression. `lines.result` is the numerator.
    pub(super) lines: Fragment,
    /// `None` for an integer, and for a real number in one line.
    pub(super) denominator: Option<Denominator<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Denominator<'a> {
    pub(super) line: StepId,
    /// The place of the first division that is not known to be exact. An error about a remainder points
    /// there.
    place: Place<'a>,
}

impl From<Fragment> for Fraction<'_> {
    fn from(lines: Fragment) -> Self {
        Self { lines, denominator: None }
    }
}

impl<'a> Fraction<'a> {
    pub(super) fn literal(
        writer: &mut Writer,
        literal: &Literal,
        place: Place<'a>,
    ) -> Result<Self> {
        let lines = writer.begin();
        let mut result = writer.line_of(Argument::known(literal.mantissa.clone()));
        if let Some(zeros) = &literal.zeros {
            let power = power::write_of_constant(writer, 10, Argument::Known(zeros.abs()))?;
            if zeros.is_negative() {
                let denominator = Some(Denominator { line: power, place });
                return Ok(Self { lines: Fragment { result, ..lines }, denominator });
            }
            result = writer.product(power, result)?;
        }
        Ok(Fragment { result, ..lines }.into())
    }

    pub(super) fn negated(self, writer: &mut Writer) -> Result<Self> {
        Ok(self.with_numerator(match self.denominator {
            None if self.is_real(writer) => {
                writer.call_after(&real::MINUS, &[0], vec![Argument::Line(self.lines.result)])?
            }
            None => writer.negated(self.lines)?,
            Some(_) => writer.push(Line::Add(ZERO, Addend::Minus, self.lines.result))?,
        }))
    }

    pub(super) fn is_real(self, writer: &Writer) -> bool {
        writer.program.is_real(self.lines.result)
    }

    /// Whether the value is an integer by the way it is written.
    pub(super) fn is_integer(self, writer: &Writer) -> bool {
        self.denominator.is_none() && !self.is_real(writer)
    }

    /// The value as a single line, which need not be an integer. A fraction becomes a division of real
    /// numbers.
    pub(super) fn as_single_line(self, writer: &mut Writer) -> Result<Fragment> {
        let Some(denominator) = self.denominator else { return Ok(self.lines) };
        let sides = vec![Argument::Line(self.lines.result), Argument::Line(denominator.line)];
        Ok(Fragment { result: writer.call(&real::DIVIDE, sides)?, ..self.lines })
    }

    /// A call of `form` on the numerator.
    fn with_call(self, writer: &mut Writer, form: &'static Form) -> Result<Fragment> {
        Ok(Fragment {
            result: writer.call(form, vec![Argument::Line(self.lines.result)])?,
            ..self.lines
        })
    }

    /// A call of a form that takes two real numbers: this value and `right`.
    pub(super) fn real_call(
        self,
        writer: &mut Writer,
        form: &'static Form,
        right: Self,
    ) -> Result<Self> {
        let (left, right) = (self.as_single_line(writer)?, right.as_single_line(writer)?);
        let result =
            writer.call(form, vec![Argument::Line(left.result), Argument::Line(right.result)])?;
        Ok(Fragment { result, ..left }.into())
    }

    /// Converts the value to an integer. If a division is quickly found to leave a remainder, the error
    /// points to it. Otherwise any check that is still needed is left to the query.
    pub(super) fn integer(self, writer: &mut Writer) -> Result<Fragment> {
        if self.is_real(writer) {
            return self.with_call(writer, &real::INTEGER);
        }
        self.divided_out(writer, &QUOTIENT)
    }

    pub(super) fn rounded(self, writer: &mut Writer, rounding: Rounding) -> Result<Fragment> {
        match (self.is_real(writer), rounding) {
            (false, Rounding::Floor) => self.divided_out(writer, &FLOOR),
            (false, Rounding::Ceiling) => self.divided_out(writer, &CEILING),
            (true, Rounding::Floor) => self.with_call(writer, &real::ROUND_DOWN),
            (true, Rounding::Ceiling) => self.with_call(writer, &real::ROUND_UP),
        }
    }

    /// The numerator divided by the denominator. `form` is `QUOTIENT`, `FLOOR` or `CEILING`.
    fn divided_out(self, writer: &mut Writer, form: &'static Form) -> Result<Fragment> {
        let Some(Denominator { line, place }) = self.denominator else { return Ok(self.lines) };
        let mut divide = || {
            let dividend = Argument::Line(self.lines.result);
            let Some(divisor) = writer.value(Fragment { result: line, ..self.lines })? else {
                return writer.call(form, vec![dividend, Argument::Line(line)]);
            };
            Role::Divisor.check(&divisor)?;
            match writer.remainder(self.lines, divisor.magnitude())? {
                Some(rest) if rest.is_zero() => write_exact(writer, self.lines.result, divisor),
                Some(rest) if std::ptr::eq(form, &QUOTIENT) => {
                    Err(inexact(divisor.magnitude(), &rest))
                }
                _ => writer.call(form, vec![dividend, Argument::Known(divisor)]),
            }
        };
        Ok(Fragment { result: divide().map_err(|error| place.locate(error))?, ..self.lines })
    }

    /// Turns `last`, the sub-expression that was written last, into an integer argument of an operation
    /// on this value. If `last` cannot be folded, this value is marked `is_slow`, so that no time is
    /// spent on trying to fold the result.
    #[inline(never)]
    pub(super) fn take_argument(&mut self, writer: &mut Writer, last: Self) -> Result<Argument> {
        let whole = last.integer(writer)?;
        let argument = writer.argument(whole)?;
        self.lines.is_slow |= argument.value().is_none();
        Ok(argument)
    }

    pub(super) fn with_numerator(self, result: StepId) -> Self {
        Self { lines: Fragment { result, ..self.lines }, ..self }
    }

    /// This integer divided by `line`, which was written after it and is known not to be 0.
    pub(super) fn over(self, line: StepId, place: Place<'a>) -> Self {
        Self { denominator: Some(Denominator { line, place }), ..self }
    }

    fn denominator_line(self) -> StepId {
        self.denominator.map_or(ONE, |denominator| denominator.line)
    }

    /// This value's numerator, over the product of its denominator and that of `other`.
    pub(super) fn over_both(self, writer: &mut Writer, other: Self) -> Result<Self> {
        let Some(first) = self.denominator.or(other.denominator) else { return Ok(self) };
        let line = writer.product(self.denominator_line(), other.denominator_line())?;
        Ok(Self { denominator: Some(Denominator { line, ..first }), ..self })
    }

    /// Brings this value and `right` to a common denominator, and applies `operation` to their
    /// numerators.
    #[inline(never)]
    pub(super) fn on_numerators(
        self,
        writer: &mut Writer,
        right: Self,
        operation: fn(StepId, StepId) -> Result<Line>,
    ) -> Result<Self> {
        let mut scaled = |value: Self, other: Self| match other.denominator {
            Some(denominator) => writer.product(value.lines.result, denominator.line),
            None => Ok(value.lines.result),
        };
        let (a, b) = (scaled(self, right)?, scaled(right, self)?);
        self.with_numerator(writer.push(operation(a, b)?)?).over_both(writer, right)
    }

    /// This value divided by `right`. The result is a fraction, unless both are integers and the
    /// division is quickly proved exact.
    pub(super) fn divided(
        mut self,
        writer: &mut Writer,
        place: Place<'a>,
        right: Self,
    ) -> Result<Self> {
        let divisor = match right.denominator {
            None => writer.argument(right.lines)?,
            Some(_) => writer
                .value(right.lines)?
                .map_or(Argument::Line(right.lines.result), Argument::Known),
        };
        if let Some(divisor) = divisor.value() {
            Role::Divisor.check(divisor)?;
            if self.denominator.or(right.denominator).is_none()
                && writer
                    .remainder(self.lines, divisor.magnitude())?
                    .is_some_and(|rest| rest.is_zero())
            {
                return Ok(self.with_numerator(write_exact(
                    writer,
                    self.lines.result,
                    divisor.clone(),
                )?));
            }
        }
        let (mut above, mut below) = (right.denominator_line(), writer.line_of(divisor));
        // Dividing by a/b is multiplying by b/a, but that would hide the division by zero if b is 0. So
        // unless b is a known constant, this multiplies by b²/(a·b), whose denominator is 0 whenever b
        // is.
        if writer.program.constant_at(above).is_none() {
            below = writer.product(below, above)?;
            above = writer.product(above, above)?;
        }
        let place = self.denominator.map_or(place, |first| first.place);
        let line = writer.product(self.denominator_line(), below)?;
        self.denominator = Some(Denominator { line, place });
        Ok(self.with_numerator(writer.product(self.lines.result, above)?))
    }
}
