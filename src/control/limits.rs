//! The hard limits. Each constant is the most that is allowed of what its comment names.
//! `docs/notation.md` lists them for users.

use crate::error::{Error, Result};

/// A value of b bits is measured by a ball from the start if the number b has at most this many bits.
/// That is a little over [`EXPONENT_BITS`]. The ball of a larger power is made only if the query needs
/// it.
pub(crate) const SIZE_BITS: u64 = (1 << 17) + 64;

/// Bits in a number that goes through the sum, or in any value that is held in memory.
pub(crate) const SUM_BITS: u64 = 1 << 46;

/// Bits in a number that `Slp::evaluate` builds. Its last product takes about 4 GB.
pub(crate) const EXACT_BITS: u64 = 1 << 32;

/// Terms in one sum, the paper's T.
pub(crate) const NODES: u64 = 1 << 18;

/// Digits in all the windows of a query, or in an approximation.
pub(crate) const DIGITS: u64 = 100_000_000;

/// Windows in one query.
pub(crate) const WINDOWS: usize = 100_000;

/// Bits in the bit length of a number that is fingerprinted, that is, reduced modulo a random prime.
/// That is needed when terms cancel, or to find the end of a long run of equal digits. The prime's
/// length grows with the bit length's.
pub(crate) const FINGERPRINT_SIZE_BITS: u64 = 4096;

/// The memory limit of a query that sets none.
pub(crate) const DEFAULT_MEMORY_BYTES: u64 = 4 << 30;

/// Years that work may be expected to take. A job, which can be saved and resumed, may take longer,
/// unless it streams.
pub(crate) const YEARS: f64 = 1.0;

/// Steps in one program.
pub(crate) const PROGRAM_STEPS: usize = 1 << 22;

/// Bits in a sequence index, in an argument of a factorial, and in an exponent that becomes steps.
/// It admits 2^2^2^2^2^2. A power with a longer exponent is a tower.
pub(crate) const EXPONENT_BITS: u64 = 1 << 17;

/// Bits in a divisor that is a step of the circuit. With a longer divisor, the quotient becomes a
/// deferred constant.
pub(crate) const DIVISOR_BITS: u64 = 1 << 24;

/// Levels of towers and long quotients inside one another. Each takes room on the stack.
pub(crate) const DEFERRED_DEPTH: u64 = 100;

/// Such nested towers and quotients in all. Planning visits each once for every place that uses it, and
/// each visit counts.
pub(crate) const DEFERRED_COUNT: u64 = 1 << 16;

/// Bytes in an expression.
pub(crate) const EXPRESSION_BYTES: usize = 1 << 24;

/// Bytes in a program text. It admits `PROGRAM_STEPS` lines in UTF-16.
pub(crate) const PROGRAM_TEXT_BYTES: usize = 1 << 28;

/// Brackets and operators of an expression that are open at one time.
pub(crate) const NESTING: usize = 10_000;

/// Sums and products over an index inside one another. Each takes room on the stack.
pub(crate) const SERIES_DEPTH: usize = 32;

/// Coefficients of a linear recurrence. The number of steps grows with the square of this count.
pub(crate) const RECURRENCE_ORDER: usize = 128;

/// Checks the number of steps in a program.
pub(crate) fn admit_steps(count: u64) -> Result<()> {
    if count <= PROGRAM_STEPS as u64 {
        return Ok(());
    }
    let (asked, limit) = (format!("{count} steps or more"), format!("{PROGRAM_STEPS} steps"));
    Err(Error::limit("the program", asked, limit, "use fewer terms, or shorter exponents"))
}
