//! The arguments of a call, and the values that each may have.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

use crate::circuit::{Draft, Measured, StepId, zero_or_one_step};
use crate::control::limits::EXPONENT_BITS;
use crate::error::{Error, Result};
use crate::ring::Interval;

/// An argument as it is written in a line.
#[derive(Clone, Debug)]
pub(crate) enum Argument {
    Known(BigInt),
    /// The value of an earlier line.
    Line(StepId),
}

impl Argument {
    #[inline(never)]
    pub(crate) fn known(value: impl Into<BigInt>) -> Self {
        Self::Known(value.into())
    }

    pub(crate) fn value(&self) -> Option<&BigInt> {
        if let Self::Known(value) = self { Some(value) } else { None }
    }

    /// The step of `draft`, the circuit being written, that holds this argument. A known value is added
    /// as a constant. An `Argument::Line` must already have been renumbered to a step of `draft`.
    pub(crate) fn step(&self, draft: &mut Draft) -> StepId {
        match self {
            Self::Known(value) => {
                zero_or_one_step(value).unwrap_or_else(|| draft.constant(value.clone()))
            }
            Self::Line(id) => *id,
        }
    }
}

/// The values that an argument may have, with the name that an error calls it by.
///
/// A known value is checked when its line is written. Any other is checked only when the form's
/// `lower` works it out, as `Operands::natural` does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Any,
    /// 0 or more.
    Natural(&'static str),
    /// 1 or more.
    Positive(&'static str),
    /// 0 or more. If the exponent is very large, only its residues are needed, and not its whole value.
    Exponent,
    /// Anything but 0.
    Divisor,
    /// Any number. Every other role needs an integer.
    Real,
}

impl Role {
    pub(crate) const INDEX: Self = Self::Natural("index");
    pub(crate) const POSITIVE_INDEX: Self = Self::Positive("index");
    pub(crate) const ARGUMENT: Self = Self::Natural("argument");

    /// Checks that an argument with this role may have `value`.
    pub(crate) fn check(self, value: &BigInt) -> Result<()> {
        let shown = || value.to_i128().map_or_else(|| "it".into(), |value| value.to_string());
        match self {
            Self::Divisor if value.is_zero() => Err(Error::invalid("divisor", "it is 0")),
            Self::Any | Self::Divisor | Self::Real => Ok(()),
            _ if value.is_negative() => Err(self.negative(&shown())),
            Self::Positive(name) if value.is_zero() => {
                Err(Error::invalid(name, "it is 0; use 1 or more"))
            }
            _ => Ok(()),
        }
    }

    /// The error for a negative value, which is shown as `value`.
    pub(crate) fn negative(self, value: &str) -> Error {
        let (name, least) = match self {
            Self::Natural(name) => (name, 0),
            Self::Positive(name) => (name, 1),
            Self::Exponent => ("exponent", 0),
            Self::Any | Self::Divisor | Self::Real => ("argument", 0),
        };
        Error::invalid(name, format_args!("{value} is negative; use {least} or more"))
    }
}

/// An argument that has been worked out, and is not negative.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Natural {
    /// The value, which has at most `EXPONENT_BITS` bits.
    Short(BigUint),
    /// A number with more bits. It is not computed, but held as its circuit with bounds on its value.
    Long(Arc<Measured>),
}

impl Natural {
    /// The value, or an error if it is long.
    pub(crate) fn short(self) -> Result<BigUint> {
        match self {
            Self::Short(value) => Ok(value),
            Self::Long(_) => Err(too_long_index(&format!("over {EXPONENT_BITS} bits"))),
        }
    }

    /// Bounds on the value.
    pub(crate) fn interval(&self) -> Interval {
        match self {
            Self::Short(value) => Interval::integer(value.clone()),
            Self::Long(number) => number.extent.interval(),
        }
    }

    /// The value, or `u64::MAX` if it is at least that.
    pub(crate) fn saturated(&self) -> u64 {
        if let Self::Short(value) = self { value.to_u64().unwrap_or(u64::MAX) } else { u64::MAX }
    }
}

/// The error for an argument that has more than `EXPONENT_BITS` bits where that is not allowed. `asked`
/// describes its length.
pub(crate) fn too_long_index(asked: &str) -> Error {
    let limit = format_args!("{EXPONENT_BITS} bits");
    Error::limit("an index or argument", asked, limit, "use a shorter one")
}
