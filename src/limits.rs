//! The hard limits. `docs/notation.md` lists them for users.

/// Steps in one program.
pub(crate) const PROGRAM_STEPS: usize = 1 << 22;

/// Bits in an exponent or a sequence index. It admits 2^2^2^2^2^2.
pub(crate) const EXPONENT_BITS: u64 = 1 << 17;

/// Divisions in one program. Each one widens the moduli that the program is evaluated by.
pub(crate) const DIVISIONS: usize = 256;
