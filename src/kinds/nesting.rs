//! What the kinds whose deferred constants hold other numbers have in common.

/// What an error calls their nesting, if it passes a limit.
pub(super) const NESTING_NAME: &str = "the nesting of towers and long divisions";
