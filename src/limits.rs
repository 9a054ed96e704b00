//! The hard limits. `docs/notation.md` lists them for users.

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
