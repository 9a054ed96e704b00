//! The functions and forms of the sequences, and the checks on their arguments.

use num_bigint::BigInt;

use super::long_term::LongTerm;
use super::lucas::LucasSequence;
use super::{fibonacci, growth, recurrence};
use crate::circuit::{ONE, StepId};
use crate::control::limits::{EXPONENT_BITS, RECURRENCE_ORDER};
use crate::error::{Error, Result};
use crate::program::{
    Argument, Form, Function, IndexPlace, Kind, Lowering, Natural, Operands, Role, Unrolling,
    Writer, short_index, too_long_index,
};

/// The coefficients and first terms of Perrin's sequence (OEIS A001608) and of the tribonacci
/// numbers (A000073).
pub(crate) const PERRIN: [i8; 6] = [0, 1, 1, 3, 0, 2];
pub(crate) const TRIBONACCI: [i8; 6] = [1, 1, 1, 0, 0, 1];

/// P and Q of the Pell numbers (A000129), as a Lucas sequence U.
pub(crate) const PELL: [i8; 2] = [2, -1];

const LUCAS_USAGE: &str = "U(n), V(n), U(P, Q, n) or V(P, Q, n)";

pub(crate) static KIND: Kind = Kind {
    forms: &[&FIBONACCI, &LUCAS, &RECURRENCE, &LUCAS_U, &LUCAS_V],
    functions: &[
        &Function::sequence(&["fib", "fibo", "fibonacci"], "fib(10)", |writer, index| {
            writer.call(&FIBONACCI, index)
        }),
        &Function::sequence(&["luc", "lucas", "lucasl"], "lucas(10)", |writer, index| {
            writer.call(&LUCAS, index)
        }),
        &Function::sequence(&["pell"], "pell(10)", |writer, index| {
            writer.call_after(&LUCAS_U, &PELL, index)
        }),
        &Function::sequence(&["perrin"], "perrin(10)", |writer, index| {
            writer.call_after(&RECURRENCE, &PERRIN, index)
        }),
        &Function::sequence(&["tribonacci"], "tribonacci(10)", |writer, index| {
            writer.call_after(&RECURRENCE, &TRIBONACCI, index)
        }),
        &lucas_function(&["u", "lucasu"], LUCAS_USAGE, |writer, arguments| {
            LucasSequence::write(writer, &LUCAS_U, arguments)
        }),
        &lucas_function(&["v", "lucasv"], LUCAS_USAGE, |writer, arguments| {
            LucasSequence::write(writer, &LUCAS_V, arguments)
        }),
        &Function {
            check_lists: Some(check_order),
            ..Function::new(&["recurrence"], "recurrence([1,1], [0,1], n)", &[3], |writer, all| {
                writer.call(&RECURRENCE, all)
            })
        },
    ],
};

pub(crate) static FIBONACCI: Form = Form {
    check: Some(check_lone_index),
    unrolling: Some(Unrolling {
        max_steps: max_fibonacci_steps,
        write: |draft, index| Ok(short_index(index).map(|n| fibonacci::fibonacci(draft, n))),
    }),
    ..Form::new("fib", &[Role::INDEX], |lowering, operands| {
        LucasSequence::U.lower_fibonacci(lowering, operands)
    })
};

pub(crate) static LUCAS: Form = Form {
    check: Some(check_lone_index),
    unrolling: Some(Unrolling {
        max_steps: max_fibonacci_steps,
        write: |draft, index| Ok(short_index(index).map(|n| fibonacci::lucas(draft, n))),
    }),
    ..Form::new("lucas", &[Role::INDEX], |lowering, operands| {
        LucasSequence::V.lower_fibonacci(lowering, operands)
    })
};

/// A term of a linear recurrence of order d. The arguments are the d coefficients, the first d terms,
/// and the index.
pub(crate) static RECURRENCE: Form = Form {
    check: Some(|arguments| {
        let order = arguments.len() / 2;
        check_order(order, arguments.len().saturating_sub(order + 1))?;
        check_index(arguments)
    }),
    unrolling: Some(Unrolling {
        max_steps: |arguments| {
            let steps_per_bit = (arguments.len() as u64 + 1).pow(2);
            short_index(arguments).map_or(1, |index| steps_per_bit * (index.bits() + 1))
        },
        write: |draft, arguments| {
            let Some(index) = short_index(arguments) else { return Ok(None) };
            let mut lists = Vec::with_capacity(arguments.len() - 1);
            for item in &arguments[..arguments.len() - 1] {
                lists.push(item.step(draft));
            }
            recurrence::term(draft, &lists, index).map(Some)
        },
    }),
    ..Form::new("recurrence", &[Role::INDEX], |lowering, operands| {
        let last = operands.steps.len() - 1;
        let lists = &operands.steps[..last];
        match growth::index(lowering, operands, last)? {
            Natural::Short(index) => recurrence::term(&mut lowering.draft, lists, &index),
            Natural::Long(index) => growth::term(lowering, lists, index),
        }
    })
};

pub(crate) static LUCAS_U: Form =
    Form::new("U", &[Role::Any, Role::Any, Role::INDEX], |lowering, operands| {
        LucasSequence::U.lower(lowering, operands)
    });

pub(crate) static LUCAS_V: Form =
    Form::new("V", &[Role::Any, Role::Any, Role::INDEX], |lowering, operands| {
        LucasSequence::V.lower(lowering, operands)
    });

/// A function of P, Q and an index, or of the index alone.
pub(crate) const fn lucas_function(
    names: &'static [&'static str],
    usage: &'static str,
    write: fn(&mut Writer, Vec<Argument>) -> Result<StepId>,
) -> Function {
    Function { index: IndexPlace::Only, ..Function::new(names, usage, &[1, 3], write) }
}

impl LucasSequence {
    /// Writes a call of a [`lucas_function`]. If P and Q are left out, they are 1 and -1.
    pub(crate) fn write(
        writer: &mut Writer,
        form: &'static Form,
        arguments: Vec<Argument>,
    ) -> Result<StepId> {
        writer.call_after(form, if arguments.len() == 1 { &[1, -1] } else { &[] }, arguments)
    }

    /// Lowers a call with the arguments P, Q and the index.
    fn lower(self, lowering: &mut Lowering, operands: &Operands) -> Result<StepId> {
        let index = growth::index(lowering, operands, 2)?;
        self.lower_term(lowering, operands.steps[0], operands.steps[1], index)
    }

    /// Lowers a Fibonacci number (for U) or a Lucas number (for V), where P is 1 and Q is -1.
    fn lower_fibonacci(self, lowering: &mut Lowering, operands: &Operands) -> Result<StepId> {
        let (index, q) = (growth::index(lowering, operands, 0)?, lowering.draft.constant(-1));
        self.lower_term(lowering, ONE, q, index)
    }

    /// Lowers term `index` as steps or as a `LongTerm`. With a `Natural::Long` index, only the size of
    /// the term is known.
    fn lower_term(
        self,
        lowering: &mut Lowering,
        p: StepId,
        q: StepId,
        index: Natural,
    ) -> Result<StepId> {
        match index {
            Natural::Short(index) => match LongTerm::lower(lowering, self, p, q, &index)? {
                Some(deferred) => Ok(deferred),
                None => self.term(&mut lowering.draft, p, q, &index),
            },
            Natural::Long(index) => {
                let lists = self.lists(&mut lowering.draft, p, q);
                growth::term(lowering, &lists, index)
            }
        }
    }
}

/// An upper bound on the steps of a Fibonacci or Lucas number. A doubling of the index takes at most 7.
fn max_fibonacci_steps(arguments: &[Argument]) -> u64 {
    short_index(arguments).map_or(1, |index| 7 * (index.bits() + 1))
}

fn check_lone_index(arguments: &[Argument]) -> Result<()> {
    match arguments.len() {
        1 => check_index(arguments),
        count => Err(Error::invalid("number of arguments", format!("it takes 1, and has {count}"))),
    }
}

/// Checks that the index, if it is a constant, is short enough for the term to be printed as steps.
fn check_index(arguments: &[Argument]) -> Result<()> {
    match arguments.last().and_then(Argument::value).map(BigInt::bits) {
        Some(bits) if bits > EXPONENT_BITS => Err(too_long_index(&format!("{bits} bits"))),
        _ => Ok(()),
    }
}

/// Checks the lengths of a recurrence's two lists.
pub(crate) fn check_order(order: usize, initial_terms: usize) -> Result<()> {
    if order == 0 {
        return Err(Error::invalid("coefficients", "there are none; give at least one"));
    }
    if order > RECURRENCE_ORDER {
        let advice = "use fewer coefficients";
        return Err(Error::limit("the order of the recurrence", order, RECURRENCE_ORDER, advice));
    }
    if initial_terms != order {
        let message =
            format!("{initial_terms} given, but {order} needed: one for each coefficient");
        return Err(Error::invalid("initial terms", message));
    }
    Ok(())
}
