//! The paper's Main Theorem (Algorithm 1): the fractional part of b^μ·n/a^t, from T residues of the
//! integer n. Here a and b are bases, and μ and t are exponents.
//!
//! Each residue is modulo a number of about S digits in base a, and S·T is a little above the
//! length of n. The residues are computed one at a time on each thread, so a larger T and a
//! smaller S trade time for memory. Every result passes a check that catches a wrong residue.
//!
//! ```
//! use digitscope::main_theorem::{MainTheorem, Parameters};
//! use digitscope::slp::Slp;
//!
//! // {10^7 · 3^5000 / 7^2000}, to within 10^-8
//! let theorem = MainTheorem::new(Slp::parse("3^5000")?, 7, 2000).base(10).shift(7).level(8);
//! let gamma = theorem.run()?;
//! assert_eq!(gamma.to_string(), "0.146259402");
//!
//! let lean = Parameters::Given { block_digits: 100, node_count: 30 };
//! assert_eq!(theorem.parameters(lean).run()?, gamma);
//! # Ok::<(), digitscope::Error>(())
//! ```

mod approximation;
mod bound;
mod builder;
mod denominators;
mod sum;
mod term;
mod term_set;
#[cfg(test)]
mod tests;
mod workers;

pub use approximation::ApproximationMod1;
pub(crate) use bound::{ErrorTerms, Request, Sizing, too_large};
pub(crate) use builder::{LengthEstimate, check_level};
pub use builder::{MainTheorem, Parameters};
pub(crate) use sum::PassSum;
pub(crate) use term_set::TermSet;
pub(crate) use workers::compute;
