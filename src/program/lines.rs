//! The type `Program`: a number as the user wrote it, as a numbered list of lines. A query lowers it to
//! a circuit before running it.

use std::num::NonZeroU64;

use num_bigint::BigInt;

use super::argument::{Argument, Role};
use super::form::Form;
use crate::circuit::{StepId, zero_or_one_step};
use crate::error::Result;
use crate::primitive::cast;
use crate::ring::Addend;

/// The first line after the two that every program starts with, which are 0 and 1.
pub(crate) const FIRST_FREE: StepId = 2;

/// A call of a form, such as a power or a factorial, with its arguments.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub(crate) form: &'static Form,
    pub(crate) arguments: Vec<Argument>,
}

/// One line of a program: a constant, or an operation on the values of earlier lines.
#[derive(Clone, Debug)]
pub(crate) enum Line {
    Constant(Box<BigInt>),
    Add(StepId, Addend, StepId),
    Mul(StepId, StepId),
    /// A division that is proved exact before the program is finished.
    Div(StepId, NonZeroU64),
    Call(Box<Call>),
}

impl Line {
    #[inline(never)]
    pub(crate) fn constant(value: impl Into<BigInt>) -> Self {
        Self::Constant(Box::new(value.into()))
    }

    /// A call. The arguments that are known are checked.
    pub(crate) fn call(form: &'static Form, arguments: Vec<Argument>) -> Result<Self> {
        form.check_arguments(&arguments)?;
        Ok(Self::Call(Box::new(Call { form, arguments })))
    }

    /// The arguments, if this line calls `form`.
    pub(crate) fn arguments_of(&self, form: &Form) -> Option<&[Argument]> {
        match self {
            Self::Call(call) if std::ptr::eq(call.form, form) => Some(&call.arguments),
            _ => None,
        }
    }

    /// An upper bound on the number of steps that this line is printed as. A call such as a power may
    /// be printed as many steps.
    pub(crate) fn max_steps(&self) -> u64 {
        let Self::Call(call) = self else { return 1 };
        call.form.unrolling.as_ref().map_or(1, |unrolling| (unrolling.max_steps)(&call.arguments))
    }

    /// Calls `visit` on each earlier line that this one reads, with its role.
    fn for_each_operand(&self, visit: &mut dyn FnMut(StepId, Role)) {
        match self {
            Self::Constant(_) => {}
            Self::Add(a, _, b) | Self::Mul(a, b) => {
                visit(*a, Role::Any);
                visit(*b, Role::Any);
            }
            Self::Div(a, _) => visit(*a, Role::Any),
            Self::Call(call) => {
                for (place, argument) in call.arguments.iter().enumerate() {
                    if let Argument::Line(id) = argument {
                        visit(*id, call.form.role(place, call.arguments.len()));
                    }
                }
            }
        }
    }

    /// The same operation on renumbered operands.
    pub(crate) fn renumbered(&self, new_id: &dyn Fn(StepId) -> StepId) -> Self {
        let mut line = self.clone();
        match &mut line {
            Self::Constant(_) => {}
            Self::Add(a, _, b) | Self::Mul(a, b) => (*a, *b) = (new_id(*a), new_id(*b)),
            Self::Div(a, _) => *a = new_id(*a),
            Self::Call(call) => {
                for argument in &mut call.arguments {
                    if let Argument::Line(id) = argument {
                        *id = new_id(*id);
                    }
                }
            }
        }
        line
    }
}

/// How the result of a program depends on a line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    None,
    /// The line is used only as the exponent of calls.
    Exponent,
    /// The line is the result, or has some use other than as an exponent.
    Value,
}

/// The lines as they were written, repeated and unused ones too. The last is the result.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) lines: Vec<Line>,
}

impl Default for Program {
    fn default() -> Self {
        Self { lines: vec![Line::constant(0), Line::constant(1)] }
    }
}

impl Program {
    pub(crate) fn last(&self) -> StepId {
        cast::saturate(self.lines.len() - 1)
    }

    /// An estimate of the memory that the lines take, in bytes.
    pub(super) fn bytes(&self) -> u64 {
        let number = |value: &BigInt| size_of::<Argument>() as u64 + value.bits() / 8;
        let mut bytes = (self.lines.capacity() * size_of::<Line>()) as u64;
        for line in &self.lines {
            match line {
                Line::Constant(value) => bytes += number(value),
                Line::Call(call) => {
                    bytes += size_of::<Call>() as u64;
                    for argument in &call.arguments {
                        bytes += number(argument.value().unwrap_or(&BigInt::ZERO));
                    }
                }
                _ => {}
            }
        }
        bytes
    }

    /// For each line, how the result depends on it.
    pub(super) fn uses(&self) -> Vec<Use> {
        let mut uses = vec![Use::None; self.lines.len()];
        uses[self.last() as usize] = Use::Value;
        for (id, line) in self.lines.iter().enumerate().rev() {
            if uses[id] != Use::None {
                line.for_each_operand(&mut |operand, role| {
                    let used_as = if role == Role::Exponent { Use::Exponent } else { Use::Value };
                    uses[operand as usize] = used_as.max(uses[operand as usize]);
                });
            }
        }
        uses
    }

    /// Whether a line is a real number: one that is not known to be an integer.
    pub(crate) fn is_real(&self, id: StepId) -> bool {
        matches!(&self.lines[id as usize], Line::Call(call) if call.form.is_real)
    }

    /// Whether `line` has a real number for an operand that must be an integer.
    pub(crate) fn reads_real_as_integer(&self, line: &Line) -> bool {
        let mut is_misused = false;
        line.for_each_operand(&mut |id, role| is_misused |= role != Role::Real && self.is_real(id));
        is_misused
    }

    /// The value of a line that is a constant.
    pub(crate) fn constant_at(&self, id: StepId) -> Option<&BigInt> {
        if let Line::Constant(value) = &self.lines[id as usize] { Some(value) } else { None }
    }

    #[inline(never)]
    pub(crate) fn push(&mut self, line: Line) -> StepId {
        self.lines.push(line);
        self.last()
    }

    /// Returns a line that holds `value`. For 0 and 1 that is one of the first two lines, and any other
    /// value is appended.
    pub(crate) fn shared_constant(&mut self, value: BigInt) -> StepId {
        zero_or_one_step(&value).unwrap_or_else(|| self.push(Line::constant(value)))
    }

    /// Appends the lines of `other` from `start` on. They must read no line before `start`, except
    /// those for 0 and 1. Returns the number that line `result` of `other` has in this program.
    pub(crate) fn append(&mut self, other: &Self, start: StepId, result: StepId) -> StepId {
        let new_start = self.last() + 1;
        let moved = |id| if id < FIRST_FREE { id } else { id - start + new_start };
        let lines = other.lines.get(start as usize..).unwrap_or_default();
        self.lines.reserve(lines.len());
        for line in lines {
            self.lines.push(line.renumbered(&moved));
        }
        moved(result)
    }

    /// Removes the lines after `last`.
    pub(crate) fn end_at(&mut self, last: StepId) {
        self.lines.truncate(last as usize + 1);
    }
}
