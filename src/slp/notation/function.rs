//! The functions of an expression: their names, their arguments, and the lines that they stand for.

use super::emitter::{Emitter, Written};
use super::operand::Operand;
use crate::circuit::{ONE, StepId};
use crate::error::{Error, Result};
use crate::ring::Addend;
use crate::slp::form::{Argument, Form, PELL, PERRIN, Role, TRIBONACCI, check_order};
use crate::slp::program::Line;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Function {
    /// One whose arguments are those of a form.
    Form(Form),
    /// `Floor` or `Ceiling` of a fraction.
    Rounding(Form),
    Factorial {
        step: u64,
    },
    Mersenne,
    Fermat,
    Pell,
    Perrin,
    Tribonacci,
}

impl Function {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(Self::Form(match name {
            "fib" | "fibo" | "fibonacci" => Form::Fibonacci,
            "luc" | "lucas" | "lucasl" => Form::Lucas,
            "u" | "lucasu" => Form::LucasU,
            "v" | "lucasv" => Form::LucasV,
            "primu" => Form::PrimitiveU,
            "primv" => Form::PrimitiveV,
            "r" | "repunit" => Form::Repunit,
            "phi" | "cyclotomic" => Form::Cyclotomic,
            "recurrence" => Form::Recurrence,
            "mod" => Form::Modulo,
            "a" | "ack" | "ackermann" => Form::Ackermann,
            "multifactorial" => Form::Multifactorial,
            "c" | "binom" | "binomial" | "choose" | "comb" | "ncr" => Form::Binomial,
            "catalan" | "catalannumber" => Form::Catalan,
            "floor" => return Some(Self::Rounding(Form::Floor)),
            "ceil" | "ceiling" => return Some(Self::Rounding(Form::Ceiling)),
            "factorial" => return Some(Self::Factorial { step: 1 }),
            "m" | "mersenne" => return Some(Self::Mersenne),
            "fermat" => return Some(Self::Fermat),
            "pell" => return Some(Self::Pell),
            "perrin" => return Some(Self::Perrin),
            "tribonacci" => return Some(Self::Tribonacci),
            _ => return None,
        }))
    }

    /// Whether it is a sequence, whose index may be attached to its name, as in `M127`.
    pub(super) fn has_index(self) -> bool {
        !matches!(self, Self::Rounding(_) | Self::Factorial { .. })
            && (!self.takes_several()
                || self.has_parameters()
                || self == Self::Form(Form::Cyclotomic))
    }

    /// Whether a comma in its brackets starts the next argument.
    pub(super) fn takes_several(self) -> bool {
        matches!(self, Self::Form(form) if form.roles().len() > 1)
    }

    /// Whether it takes P and Q before the index, which are 1 and -1 if they are left out.
    fn has_parameters(self) -> bool {
        matches!(
            self,
            Self::Form(Form::LucasU | Form::LucasV | Form::PrimitiveU | Form::PrimitiveV)
        )
    }

    /// How it is called.
    pub(super) fn usage(self) -> &'static str {
        match self {
            Self::Form(Form::LucasU | Form::LucasV) => "U(n), V(n), U(P, Q, n) or V(P, Q, n)",
            Self::Form(Form::PrimitiveU) => "primU(n) or primU(P, Q, n)",
            Self::Form(Form::PrimitiveV) => "primV(n) or primV(P, Q, n)",
            Self::Form(Form::Cyclotomic) => "Phi(n, x), the cyclotomic polynomial",
            Self::Form(Form::Recurrence) => "recurrence([1,1], [0,1], n)",
            Self::Form(Form::Modulo) => "mod(a, b), or a mod b",
            Self::Form(Form::Ackermann) => "ackermann(m, n)",
            Self::Form(Form::Multifactorial) => "multifactorial(n, step)",
            Self::Form(Form::Binomial) => "binomial(n, k); a Catalan number is catalan(n)",
            Self::Rounding(_) => "floor(7/2) or ceil(7/2)",
            Self::Factorial { .. } => "factorial(10) or 10!",
            _ => "fib(10) or M127",
        }
    }
}

/// A call whose arguments are being read.
pub(super) struct OpenCall {
    pub(super) function: Function,
    written: Written,
    arguments: Vec<Argument>,
    /// For a recurrence, how many arguments there were at the end of each list.
    list_ends: Vec<usize>,
}

impl OpenCall {
    /// A call whose lines start with `written`.
    pub(super) fn new(function: Function, written: Written) -> Self {
        Self { function, written, arguments: Vec::new(), list_ends: Vec::new() }
    }

    pub(super) fn argument_count(&self) -> usize {
        self.arguments.len()
    }

    /// Whether a list in brackets must come next.
    pub(super) fn awaits_list(&self) -> bool {
        self.function == Function::Form(Form::Recurrence) && self.list_ends.len() < 2
    }

    /// Takes the last sub-expression as the next argument.
    pub(super) fn push(&mut self, lines: &mut Emitter, last: Operand) -> Result<()> {
        let argument = last.argument(lines)?;
        self.written.is_heavy |= argument.value().is_none();
        self.arguments.push(argument);
        Ok(())
    }

    pub(super) fn end_list(&mut self) {
        self.list_ends.push(self.arguments.len());
    }

    /// Writes the call, with the last sub-expression as its last argument.
    pub(super) fn close<'a>(
        mut self,
        lines: &mut Emitter,
        last: Operand<'a>,
    ) -> Result<Operand<'a>> {
        if let Function::Rounding(form) = self.function {
            return last.rounded(lines, form).map(Operand::from);
        }
        self.push(lines, last)?;
        let written = self.written;
        Ok(Written { result: self.write(lines)?, ..written }.into())
    }

    fn write(self, lines: &mut Emitter) -> Result<StepId> {
        let Self { function, mut arguments, list_ends, .. } = self;
        let after = |known: &[i8], arguments: Vec<Argument>| {
            known.iter().copied().map(Argument::known).chain(arguments).collect()
        };
        let expected = match (function, &list_ends[..]) {
            (_, &[order, both]) => check_order(order, both - order).map(|()| both + 1)?,
            (Function::Form(form), _) => form.roles().len(),
            _ => 1,
        };
        if function.has_parameters() && arguments.len() == 1 {
            arguments = after(&[1, -1], arguments);
        } else if arguments.len() != expected {
            let message = format!("{} given; write {}", arguments.len(), function.usage());
            return Err(Error::invalid("number of arguments", message));
        }
        match function {
            Function::Form(form) | Function::Rounding(form) => lines.call(form, arguments),
            Function::Factorial { step } => {
                arguments.push(Argument::known(step));
                lines.call(Form::Multifactorial, arguments)
            }
            Function::Pell => lines.call(Form::LucasU, after(&PELL, arguments)),
            Function::Perrin => lines.call(Form::Recurrence, after(&PERRIN, arguments)),
            Function::Tribonacci => lines.call(Form::Recurrence, after(&TRIBONACCI, arguments)),
            Function::Mersenne | Function::Fermat => {
                let index = arguments.swap_remove(0);
                index.value().map_or(Ok(()), |index| Role::Natural("index").check(index))?;
                let inner = Written { is_heavy: index.value().is_none(), ..lines.begin() };
                let result = lines.power_of(2, index)?;
                if function == Function::Mersenne {
                    return lines.push(Line::Add(result, Addend::Minus, ONE));
                }
                let exponent = lines.argument(Written { result, ..inner })?;
                let power = lines.power_of(2, exponent)?;
                lines.push(Line::Add(power, Addend::Plus, ONE))
            }
        }
    }
}
