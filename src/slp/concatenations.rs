//! The constructors of numbers that are consecutive integers written in a row.

use super::number::Slp;
#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;
use crate::kinds::concatenation::{DOWNWARDS, UPWARDS};

impl Slp {
    /// `Sm(n)`: the numbers from 1 up to `n`, written in a row in decimal.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::concatenation(11)?.evaluate(128)?, 1_234_567_891_011_u64.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if `n` is less than 1; see [when arguments are
    /// checked](Self#arguments). A query refuses an `n` of over 50 digits.
    ///
    /// # Complexity
    ///
    /// O(log² `n`) steps.
    pub fn concatenation(n: impl Into<Self>) -> Result<Self> {
        Self::call(&UPWARDS, vec![n.into()])
    }

    /// `Smr(n)`: the numbers from `n` down to 1, written in a row in decimal.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::reverse_concatenation(11)?.evaluate(128)?, 1_110_987_654_321_u64.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if `n` is less than 1; see [when arguments are
    /// checked](Self#arguments). A query refuses an `n` of over 50 digits.
    ///
    /// # Complexity
    ///
    /// O(log² `n`) steps.
    pub fn reverse_concatenation(n: impl Into<Self>) -> Result<Self> {
        Self::call(&DOWNWARDS, vec![n.into()])
    }
}
