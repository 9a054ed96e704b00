//! Patterned numbers: a few short multiples of powers of one *root*, over a short divisor. An
//! example is (10^n - 1)/9, whose root is 10.

mod arithmetic;
mod value;

pub(crate) use arithmetic::{Sparses, no_pattern};
pub(crate) use value::Sparse;
