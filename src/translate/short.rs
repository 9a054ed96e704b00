//! Arithmetic on *short* constants, those that fit an `i128`, in the terms of a sum or a product over
//! an index. The result replaces the lines of its operands and uses none of the writer's time budget
//! for constant folding. So `2k + 1` becomes a constant in every term, however many terms there are.

use num_integer::Integer;
use num_traits::ToPrimitive;

use super::fraction::Fraction;
use crate::error::Result;
use crate::notation::{Binary, Place};
use crate::program::{Argument, Fragment, Writer};

impl<'a> Fraction<'a> {
    pub(super) fn constant(writer: &mut Writer, value: Argument) -> Self {
        let lines = writer.begin();
        Fragment { result: writer.line_of(value), ..lines }.into()
    }

    /// The value, if it is an integer constant that fits 128 bits.
    fn short(self, writer: &Writer) -> Option<i128> {
        writer
            .program
            .constant_at(self.lines.result)
            .filter(|_| self.denominator.is_none())?
            .to_i128()
    }

    /// Like [`binary`](Self::binary), but if both operands and the result are short, the result is
    /// written as one constant.
    pub(super) fn folded_binary(
        self,
        writer: &mut Writer,
        operation: Binary,
        place: Place<'a>,
        right: Self,
    ) -> Result<Self> {
        if operation == Binary::Divide
            && self.short(writer).is_some()
            && right.is_integer(writer)
            && right.short(writer).is_none()
        {
            // A divisor such as k! is marked as slow so that it is not folded into a constant. The
            // lowering can then compute it from the divisor of the previous term.
            let divisor = Fragment { is_slow: true, ..right.lines };
            let lines = Fragment { is_slow: right.lines.is_slow, ..self.lines };
            return Self::from(lines).divided(writer, place, divisor.into());
        }
        let Some((a, b)) = self.short(writer).zip(right.short(writer)) else {
            return self.binary(writer, operation, place, right);
        };
        let value = match operation {
            Binary::Add => a.checked_add(b),
            Binary::Subtract => a.checked_sub(b),
            Binary::Multiply => a.checked_mul(b),
            Binary::Divide if b > 0 && a % b != 0 => {
                return Ok(self.over(right.lines.result, place));
            }
            Binary::Divide | Binary::FloorDivide if b > 0 => Some(Integer::div_floor(&a, &b)),
            Binary::Modulo if b > 0 => Some(a.mod_floor(&b)),
            Binary::Power => u32::try_from(b).ok().and_then(|b| a.checked_pow(b)),
            _ => None,
        };
        let Some(value) = value else { return self.binary(writer, operation, place, right) };
        writer.program.end_at(self.lines.start - 1);
        Ok(Self::constant(writer, Argument::known(value)))
    }
}
