//! Shared by the kinds whose deferred constants contain other numbers: towers, long quotients and floors
//! of real numbers.

/// The name for the nesting of such constants, in the error for a nesting that is over its limit.
pub(super) const NESTING_NAME: &str = "the nesting of towers and long divisions";
