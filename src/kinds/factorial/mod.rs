//! Factorials, multifactorials, primorials, binomials and Catalan numbers, of arguments of any size.
//!
//! | To get | Call | It works by |
//! |---|---|---|
//! | the size, at once | [`bit_bounds`](Factorial::bit_bounds) | integrals and Chebyshev's θ |
//! | the high end | [`ball`](Factorial::ball) | Stirling's series, or a rounded product |
//! | the zeros | [`trailing_zeros`](Factorial::trailing_zeros) | Legendre's formula |
//! | the low end | [`last_nonzero`](Factorial::last_nonzero), [`residue`](Factorial::residue) | block polynomials, or a reduced product |
//! | the middle | [`pieces`](Factorial::pieces) | primes, grouped by the bits of their exponents |
//! | all of it | [`value`](Factorial::value) | product trees |
//!
//! Each method that can be slow picks its cheapest algorithm. A matching `_cost` method estimates its
//! time and memory, and is infinite if no algorithm can do the work. The methods check no limit of time
//! or memory: the caller must check the cost against its limits first.

mod bernoulli;
mod blocks;
mod constant;
mod deferred_piece;
mod factors;
mod family;
mod forms;
mod formula;
mod high_end;
mod logarithms;
pub(super) mod long;
mod low_end;
mod monitor;
mod piece;
mod primes;
mod progression;
mod ranges;
mod sieve;
mod stirling;
mod terms;
#[cfg(test)]
mod tests;
mod tree;

pub(super) use family::Factorial;
pub(super) use forms::KIND;
pub(crate) use forms::{MULTIFACTORIAL, PRIMES_UP_TO, PRIMORIAL, WITH_STEP};
