//! The hard limits. `docs/notation.md` lists them for users.

/// Bits in the bit length of any value: a little more than an exponent has.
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

/// Bits in the bit length of a number whose long runs are resolved. It sets the size of a prime.
pub(crate) const FINGERPRINT_SIZE_BITS: u64 = 4096;

/// The memory limit of a query that sets none.
pub(crate) const DEFAULT_MEMORY_BYTES: u64 = 4 << 30;

/// Steps in one program.
pub(crate) const PROGRAM_STEPS: usize = 1 << 22;

/// Bits in an exponent or a sequence index. It admits 2^2^2^2^2^2.
pub(crate) const EXPONENT_BITS: u64 = 1 << 17;

/// Divisions in one program. Each one widens the moduli that the program is evaluated by.
pub(crate) const DIVISIONS: usize = 256;

/// Products that lead up to a division, times the squared length in words of the product of all
/// divisors. This is the cost of proving the divisions exact.
pub(crate) const DIVISION_WORK: u64 = 1 << 26;

/// Bytes in an expression.
pub(crate) const EXPRESSION_BYTES: usize = 1 << 24;

/// Bytes in a program text. It admits `PROGRAM_STEPS` lines in UTF-16.
pub(crate) const PROGRAM_TEXT_BYTES: usize = 1 << 28;

/// Brackets and operators of an expression that are open at one time.
pub(crate) const NESTING: usize = 10_000;

/// Words in all the values computed on the way to an expression's exponents, indices and divisors.
pub(crate) const EXPONENT_WORK_WORDS: u64 = 1 << 20;

/// Coefficients of a linear recurrence. The steps grow with its square.
pub(crate) const RECURRENCE_ORDER: usize = 128;
