//! Printing a program as text, one step a line.
//!
//! A file of partial results (a checkpoint or a shard) may identify its number by a hash of this text.
//! So the text must stay the same in every release.

use std::fmt;

use num_bigint::BigInt;

use crate::circuit::{Step, StepId};
use crate::kinds::quotient::QUOTIENT;
use crate::program::{Argument, Call, FIRST_FREE, Program, Unrolled};
use crate::ring::Addend;

/// A constant of more bits is printed in hexadecimal, which takes only linear time.
const DECIMAL_BITS: u64 = 1 << 16;

/// Prints a step as `s1`, `s2` and so on. A `StepId` counts from 0, and the names from 1.
pub(super) struct StepName(pub(super) StepId);

impl fmt::Display for StepName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "s{}", u64::from(self.0) + 1)
    }
}

/// Prints a constant in decimal, or in hexadecimal if it is long.
struct PrintedConstant<'a>(&'a BigInt);

impl fmt::Display for PrintedConstant<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.bits() > DECIMAL_BITS {
            write!(f, "{:#x}", self.0)
        } else {
            write!(f, "{}", self.0)
        }
    }
}

/// Prints a program. Calls that can be written out as plain steps, such as powers, are printed as those
/// steps.
pub(crate) fn print(program: &Program, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Unrolled { draft, calls } = Unrolled::of(program).map_err(|_| fmt::Error)?;
    let mut calls = calls.iter().peekable();
    // The steps for 0 and 1 are left out, unless one of them is the result.
    let first = FIRST_FREE.min(draft.last());
    for (id, &step) in (0..).zip(&draft.steps).skip(first as usize) {
        write!(f, "{}{} = ", if id == first { "" } else { "\n" }, StepName(id))?;
        match (step, calls.next_if(|kept| kept.step == id)) {
            (_, Some(kept)) => print_call(&kept.call, f),
            (Step::Constant(_), _) => {
                write!(f, "{}", PrintedConstant(draft.integer_at(id).ok_or(fmt::Error)?))
            }
            (Step::Add(a, Addend::Plus, b), _) => write!(f, "{} + {}", StepName(a), StepName(b)),
            (Step::Add(a, Addend::Minus, b), _) => write!(f, "{} - {}", StepName(a), StepName(b)),
            (Step::Mul(a, b), _) => write!(f, "{} * {}", StepName(a), StepName(b)),
            (Step::Div(a, index), _) => {
                write!(f, "{} / {}", StepName(a), draft.divisors[index as usize])
            }
        }?;
    }
    Ok(())
}

/// Prints `name(a, b)`, or `a / b` for the exact quotient of a step.
fn print_call(Call { form, arguments }: &Call, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let is_division =
        std::ptr::eq(*form, &QUOTIENT) && matches!(arguments[..], [Argument::Line(_), _]);
    if !is_division {
        write!(f, "{}(", form.name)?;
    }
    for (place, argument) in arguments.iter().enumerate() {
        if place > 0 {
            f.write_str(if is_division { " / " } else { ", " })?;
        }
        match argument {
            Argument::Known(value) => write!(f, "{}", PrintedConstant(value))?,
            Argument::Line(id) => write!(f, "{}", StepName(*id))?,
        }
    }
    if is_division { Ok(()) } else { f.write_str(")") }
}
