//! Straight-line programs: short recipes for huge integers.
//!
//! The paper calls them *computations*: s1 = 0, s2 = 1, and each later step is the sum, the
//! difference or the product of two earlier ones. The last step is the number. An [`Slp`] may
//! also hold constants of any size, and exact divisions by small integers.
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
mod division;
mod fibonacci;
mod graph;
mod notation;
mod operators;
mod power;
mod program;
mod recurrence;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

pub use builder::{Builder, Value};

use crate::circuit::Circuit;
use crate::control::{CancelHandle, Cost};
use crate::error::{Error, Result};

/// An integer, held as the steps that compute it.
///
/// Make one from text ([`parse`](Self::parse), [`from_text`](Self::from_text)), from an integer
/// (`From`), from a sequence ([`fibonacci`](Self::fibonacci), [`lucas`](Self::lucas),
/// [`linear_recurrence`](Self::linear_recurrence)) or with a [`Builder`]. Then combine them with
/// `+`, `-`, `*`, [`pow`](Self::pow) and [`exact_div`](Self::exact_div). `Display` prints the
/// steps, in the form that `from_text` reads.
///
/// Cloning and the operators take constant time, and a value used twice is computed once. The
/// operators never fail: a program that they grow past 4,194,304 steps or 256 divisions is refused
/// when it is evaluated.
///
/// ```
/// use digitscope::slp::Slp;
///
/// // The Lucas-Lehmer sequence doubles in length at each turn.
/// let mut term = Slp::from(4);
/// for _ in 0..125 {
///     term = &term * &term - 2;
/// }
/// let mersenne = u128::MAX >> 1;
/// assert_eq!(term.evaluate_mod(&mersenne.into())?, 0_u8.into());
/// # Ok::<(), digitscope::Error>(())
/// ```
#[derive(Clone)]
pub struct Slp(Arc<graph::Node>);

impl Slp {
    /// The number of steps, s1 and s2 included: the paper's L.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::from_text("s3 = s2 + s2\ns4 = s3 * s3")?.step_count(), 4);
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Complexity
    ///
    /// Near-linear in the number of steps.
    pub fn step_count(&self) -> usize {
        self.program().steps().len()
    }

    /// The least non-negative residue of the number.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let last_three = Slp::parse("9^9^9")?.evaluate_mod(&1000_u32.into())?;
    /// assert_eq!(last_three, 289_u32.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if `modulus` is 0, and [`Error::LimitExceeded`] if the program
    /// has too many steps or divisions.
    ///
    /// # Complexity
    ///
    /// One operation a step, modulo `modulus` times the program's divisors. A value is freed at
    /// its last use.
    pub fn evaluate_mod(&self, modulus: &BigUint) -> Result<BigUint> {
        if modulus.is_zero() {
            return Err(Error::invalid("modulus", "it is 0, and must be at least 1"));
        }
        self.circuit()?.residue(modulus, &CancelHandle::new())
    }

    /// The whole number, if no value on the way to it has more than `max_bits` bits. A limit
    /// above 2^32 counts as 2^32.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::parse("1 - 2^10")?.evaluate(64)?, (-1023).into());
    /// assert!(Slp::parse("9^9^9")?.evaluate(64).is_err());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::LimitExceeded`] at the first larger value, or if the program has too many steps or
    /// divisions.
    ///
    /// # Complexity
    ///
    /// One operation a step, on integers of at most `max_bits` bits. A value is freed at its last
    /// use.
    pub fn evaluate(&self, max_bits: u64) -> Result<BigInt> {
        self.circuit()?.exact(max_bits)
    }

    /// The program in the form that is run, if it is within the limits.
    pub(crate) fn circuit(&self) -> Result<Circuit> {
        self.program().circuit()
    }

    /// The [`circuit`](Self::circuit), and what it cost to make.
    pub(crate) fn compile(&self) -> Result<(Circuit, Cost)> {
        let program = self.program();
        let (steps, constants) = (program.steps().len(), program.constants());
        let mut cost = Circuit::compile_cost(steps, constants);
        if let Cow::Owned(_) = program {
            cost = self.listing_cost(&program, cost);
        }
        Ok((program.circuit()?, cost))
    }
}

impl fmt::Debug for Slp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Slp").field("steps", &self.step_count()).finish_non_exhaustive()
    }
}
