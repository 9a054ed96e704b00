//! Straight-line programs: short recipes for huge integers.
//!
//! The paper that this crate implements calls them *computations*: s1 = 0, s2 = 1, and each later step
//! is the sum, the difference or the product of two earlier ones. The last step is the number. An
//! [`Slp`] may also hold constants of any size, quotients, towers and factorials.
//!
//! ```
//! use digitscope::{BigUint, slp::Slp};
//!
//! let parsed = Slp::parse("28433 × 2^7830457 + 1")?;
//! let built = Slp::from(2).pow(7_830_457)? * 28433 + 1;
//! let printed = Slp::from_text(&built.to_string())?;
//!
//! let modulus = BigUint::from(10_000_000_000_u64);
//! for prime in [parsed, built, printed] {
//!     assert_eq!(prime.evaluate_mod(&modulus)?, BigUint::from(8_739_992_577_u64));
//! }
//! # Ok::<(), digitscope::Error>(())
//! ```
//!
//! [`Builder`] writes a program one step at a time.

mod builder;
mod compile;
mod concatenations;
mod cyclotomic;
mod divisors;
mod evaluate;
mod factorials;
mod graph;
mod number;
mod operators;
mod powers;
mod quotients;
mod real;
mod sequences;

pub use builder::{Builder, Value};
pub(crate) use compile::{ShiftedNumber, StepLimits};
pub use number::Slp;
pub(crate) use real::{ExpressionValue, RealProgram, Surveyed};
