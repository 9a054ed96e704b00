//! The number systems that a circuit is evaluated in, each behind the trait [`Ring`].
//!
//! - Whole integers: `exact` in binary, `radix` in limbs of a radix, and `sparse` as a few terms.
//! - Residues: `modular` for any modulus, `wrapping` for the moduli of the sum, and `adic` for the
//!   digits above the trailing zeros. `factored` takes a modulus apart, and `congruence` joins the
//!   residues modulo its parts.
//! - Bounds: `ball` for the leading digits, and `size` for numbers too large for a ball. `real` and
//!   `logarithms` compute functions of balls.

mod adic;
mod ball;
mod congruence;
mod exact;
mod factored;
mod logarithms;
mod modular;
mod operations;
mod radix;
pub(crate) mod real;
mod size;
mod sparse;
mod wrapping;

pub(crate) use adic::{Adic, Adics};
pub(crate) use ball::{
    Ball, Balls, FixedBall, IntegerBounds, KeptBall, LimbBall, LimbBalls, LowerBound, RADIUS_LIMBS,
    too_vast,
};
pub(crate) use congruence::{Congruence, inverse_modulo_power};
pub(crate) use exact::{Exact, inexact, too_long_to_build};
pub(crate) use factored::{Factored, PrimePower, divide_out};
pub(crate) use logarithms::Logarithms;
pub(crate) use modular::Modular;
pub(crate) use operations::{Addend, Operand, Ring};
pub(crate) use radix::Radix;
pub use size::Size;
pub(crate) use size::{Extent, Extents, Interval};
pub(crate) use sparse::{Sparse, Sparses, no_pattern};
pub(crate) use wrapping::{LongDivisor, Wrapping, WrappingValue};

#[cfg(test)]
mod tests;
