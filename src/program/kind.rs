//! How a kind of number, such as the factorials, declares the functions that expressions can call and
//! the forms that program text can call. The kinds themselves are in the module `kinds`.

use super::argument::Argument;
use super::form::Form;
use super::writer::Writer;
use crate::circuit::StepId;
use crate::error::Result;

/// A family of numbers, such as the towers or the factorials.
pub(crate) struct Kind {
    /// What program text can call.
    pub(crate) forms: &'static [&'static Form],
    /// What an expression can call.
    pub(crate) functions: &'static [&'static Function],
}

/// A function that an expression can call, such as `fib` or `binomial`.
pub(crate) struct Function {
    /// Its spellings, in lower case.
    pub(crate) names: &'static [&'static str],
    /// How it is called, for an error message.
    pub(crate) usage: &'static str,
    /// The numbers of arguments that it can have. A list counts as one.
    pub(crate) counts: &'static [usize],
    pub(crate) index: IndexPlace,
    /// Whether its arguments may be other than integers.
    pub(crate) takes_reals: bool,
    /// `Some` if the first two arguments are lists. The function is given their lengths, and checks
    /// them.
    pub(crate) check_lists: Option<fn(usize, usize) -> Result<()>>,
    /// Writes the lines of a call. The items of a list arrive as separate arguments.
    pub(crate) write: fn(&mut Writer, Vec<Argument>) -> Result<StepId>,
}

/// Which argument may be attached to a function's name, with no brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IndexPlace {
    None,
    /// The only argument, as in `M127`.
    Only,
    /// The first argument, as in `Φ₃(x)`.
    First,
}

impl Function {
    /// A function with no lists, and no index attached to its name.
    pub(crate) const fn new(
        names: &'static [&'static str],
        usage: &'static str,
        counts: &'static [usize],
        write: fn(&mut Writer, Vec<Argument>) -> Result<StepId>,
    ) -> Self {
        Self {
            names,
            usage,
            counts,
            index: IndexPlace::None,
            takes_reals: false,
            check_lists: None,
            write,
        }
    }

    /// A function of one index, which may be attached to its name.
    pub(crate) const fn sequence(
        names: &'static [&'static str],
        usage: &'static str,
        write: fn(&mut Writer, Vec<Argument>) -> Result<StepId>,
    ) -> Self {
        Self { index: IndexPlace::Only, ..Self::new(names, usage, &[1], write) }
    }

    /// A function of one real number.
    pub(crate) const fn of_reals(
        names: &'static [&'static str],
        usage: &'static str,
        write: fn(&mut Writer, Vec<Argument>) -> Result<StepId>,
    ) -> Self {
        Self { takes_reals: true, ..Self::new(names, usage, &[1], write) }
    }

    /// Whether a comma in its brackets starts the next argument, and so cannot group digits.
    pub(crate) fn takes_several(&self) -> bool {
        self.counts.iter().any(|&count| count > 1)
    }
}
