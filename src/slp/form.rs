//! The forms that stand for many steps, and their arguments.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::circuit::StepId;
use crate::control::limits::EXPONENT_BITS;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// Of a base.
    Power,
    Fibonacci,
    Lucas,
    /// Of the coefficients, then as many initial terms.
    Recurrence,
}

#[derive(Clone, Debug)]
pub(super) enum Argument {
    Known(BigInt),
    Line(StepId),
}

/// A form with its arguments. It becomes steps when a query runs.
#[derive(Clone, Debug)]
pub(super) struct Call {
    pub(super) form: Form,
    pub(super) arguments: Vec<Argument>,
    /// The exponent, or the place in the sequence.
    pub(super) index: BigInt,
}

impl Call {
    pub(super) fn new(form: Form, arguments: Vec<Argument>, index: BigInt) -> Result<Self> {
        check_index(if form == Form::Power { "exponent" } else { "index" }, &index)?;
        Ok(Self { form, arguments, index })
    }

    /// A bound on the steps that this stands for. It is exact for a power.
    pub(super) fn max_steps(&self) -> u64 {
        let (bits, count) = (self.index.bits(), self.arguments.len() as u64);
        match self.form {
            Form::Power => (bits + self.index.magnitude().count_ones()).saturating_sub(2),
            Form::Fibonacci | Form::Lucas => 7 * (bits + 1),
            Form::Recurrence => (count + 2).pow(2) * (bits + 1),
        }
    }
}

/// Checks that the argument called `name` is within the limit, and not negative.
pub(super) fn check_index(name: &'static str, value: &BigInt) -> Result<()> {
    if value.bits() > EXPONENT_BITS {
        return Err(index_too_large(format!("{} bits", value.bits())));
    }
    if value.is_negative() {
        let shown = value.to_i128().map_or_else(|| "it".into(), |value| value.to_string());
        return Err(Error::invalid(name, format_args!("{shown} is negative; use 0 or more")));
    }
    Ok(())
}

pub(super) fn index_too_large(asked: String) -> Error {
    Error::limit("an exponent or index", asked, format_args!("{EXPONENT_BITS} bits"))
}
