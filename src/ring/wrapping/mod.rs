//! The integers modulo u·X + v, by FFT. The paper's weighted sum of residues spends its time in this
//! ring.
//!
//! X is B^L, for L limbs in the radix B, and u and v are small. Limbs are *balanced* when they have
//! been carried into the range from -B/2 to B/2.

mod inverse;
mod operations;
mod rescale;
mod sums;
mod value;
mod workspace;

pub(crate) use inverse::LongDivisor;
pub(crate) use value::WrappingValue;
pub(crate) use workspace::Wrapping;
