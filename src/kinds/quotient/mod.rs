//! Quotients and remainders, for divisors of any size.

mod cancel;
mod constant;
mod divide;
mod exactness;
mod forms;
mod placeholder;
mod proof;
mod remainder;
mod shift;

pub(super) use cancel::{RaisedFactor, factors_of};
pub(super) use divide::{STEP_DIVISOR_BITS, quotient};
pub(super) use forms::KIND;
pub(crate) use forms::{CEILING, FLOOR, MOD, MODULO, QUOTIENT, nonzero_divisor, write_exact};
pub(super) use placeholder::Placeholder;
pub(crate) use proof::{PROOF_NANOS, first_inexact_division, prove_divisions};
pub(super) use remainder::Remainder;
pub(crate) use remainder::modulo;
pub(crate) use shift::as_shift;
