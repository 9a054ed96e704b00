//! Linear recurrences: the Fibonacci and Lucas numbers, Lucas sequences, and any other.
//!
//! Each term becomes a few steps for each bit of its index. If the index is too long for that, only
//! the size of the term is known.

mod fibonacci;
mod forms;
mod growth;
mod long_term;
mod lucas;
mod recurrence;

pub(crate) use forms::{
    FIBONACCI, LUCAS, LUCAS_U, LUCAS_V, PELL, PERRIN, RECURRENCE, TRIBONACCI, check_order,
};
pub(super) use forms::{KIND, lucas_function};
pub(super) use lucas::LucasSequence;
