//! Forms: the operations of a program that stand for more than one step.

use std::fmt;

use num_bigint::BigUint;

use super::argument::{Argument, Natural, Role};
use super::lowering::Lowering;
use crate::circuit::{Draft, StepId};
use crate::control::limits::EXPONENT_BITS;
use crate::error::{Error, Result};

/// An operation that a line can call, such as a power. Each is a `static` of its kind's module.
pub(crate) struct Form {
    /// Its name in program text. That is a stored format, so it never changes.
    pub(crate) name: &'static str,
    /// The role of each argument. If there are more arguments than roles, the roles belong to the
    /// last arguments, and the earlier ones may have any value.
    pub(crate) roles: &'static [Role],
    /// Writes the call into the circuit, when a query runs.
    pub(crate) lower: fn(&mut Lowering, &Operands) -> Result<StepId>,
    /// Checks the arguments as a whole. By default there must be one for each role.
    pub(crate) check: Option<ArgumentCheck>,
    /// `Some` if printing a program writes out some calls of this form as plain steps.
    pub(crate) unrolling: Option<Unrolling>,
    /// Whether the value may be other than an integer. A circuit holds only integers, so such a call is
    /// lowered to a placeholder step, which may be used only as an argument with the role `Real`.
    pub(crate) is_real: bool,
}

type ArgumentCheck = fn(&[Argument]) -> Result<()>;

/// How a call is printed as plain steps.
pub(crate) struct Unrolling {
    /// An upper bound on the number of steps that `write` adds for these arguments.
    pub(crate) max_steps: fn(&[Argument]) -> u64,
    /// Writes the steps, or gives `None` if the call is to be printed as it is.
    pub(crate) write: fn(&mut Draft, &[Argument]) -> Result<Option<StepId>>,
}

impl Form {
    pub(crate) const fn new(
        name: &'static str,
        roles: &'static [Role],
        lower: fn(&mut Lowering, &Operands) -> Result<StepId>,
    ) -> Self {
        Self { name, roles, lower, check: None, unrolling: None, is_real: false }
    }

    /// A form whose value need not be an integer.
    pub(crate) const fn real(
        name: &'static str,
        roles: &'static [Role],
        lower: fn(&mut Lowering, &Operands) -> Result<StepId>,
    ) -> Self {
        Self { is_real: true, ..Self::new(name, roles, lower) }
    }

    /// The role of the argument at `place`, of `count` in all.
    #[inline(never)]
    pub(crate) fn role(&self, place: usize, count: usize) -> Role {
        (place + self.roles.len()).checked_sub(count).map_or(Role::Any, |index| self.roles[index])
    }

    /// Checks how many arguments there are, and the values of those that are known.
    pub(crate) fn check_arguments(&self, arguments: &[Argument]) -> Result<()> {
        let count = arguments.len();
        if self.check.is_none() && count != self.roles.len() {
            let message = format!("{} takes {}, and has {count}", self.name, self.roles.len());
            return Err(Error::invalid("number of arguments", message));
        }
        for (place, argument) in arguments.iter().enumerate().rev() {
            if let Some(value) = argument.value() {
                self.role(place, count).check(value)?;
            }
        }
        self.check.map_or(Ok(()), |check| check(arguments))
    }
}

impl fmt::Debug for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// The arguments of a call that is being lowered, as steps of the circuit that is being written.
pub(crate) struct Operands {
    pub(crate) form: &'static Form,
    pub(crate) steps: Vec<StepId>,
    /// Whether the call's value serves only as the exponent of other calls.
    pub(crate) is_exponent: bool,
}

impl Operands {
    /// Works out the argument at `place`, and checks it against its role.
    #[inline(never)]
    pub(crate) fn natural(&self, lowering: &mut Lowering, place: usize) -> Result<Natural> {
        lowering.natural(self.steps[place], self.form.role(place, self.steps.len()))
    }

    /// Like `natural`, but fails if the argument has more than `EXPONENT_BITS` bits.
    pub(crate) fn short(&self, lowering: &mut Lowering, place: usize) -> Result<BigUint> {
        self.natural(lowering, place)?.short()
    }
}

/// The magnitude of the last argument, if it is known and has at most `EXPONENT_BITS` bits. For a power
/// or a sequence, that argument is the exponent or the index.
#[inline(never)]
pub(crate) fn short_index(arguments: &[Argument]) -> Option<&BigUint> {
    Some(arguments.last()?.value()?.magnitude()).filter(|index| index.bits() <= EXPONENT_BITS)
}
