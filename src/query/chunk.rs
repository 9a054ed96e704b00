//! The piece of a window that a streaming query hands to the caller.

use std::fmt;

use num_bigint::Sign;

use crate::big::MAX_LETTER_BASE;
use crate::solve::WindowPart;

/// Consecutive digits of one window, checked and final.
/// [`DigitQuery::for_each_chunk`](crate::DigitQuery::for_each_chunk) hands them out from the left,
/// and has an example.
///
/// The chunks of a window print, one after another, as its [`Digits`](crate::Digits) would.
#[derive(Clone, Copy)]
pub struct Chunk<'a>(pub(super) WindowPart<'a>);

impl<'a> Chunk<'a> {
    /// The sign of the number. Digits are those of its magnitude.
    pub fn sign(&self) -> Sign {
        self.0.sign
    }

    /// Which window this is a part of, counted from 0 in the order they were asked for. In a
    /// summary the first digits are window 0 and the last are window 1, even if one is left out.
    pub fn window(&self) -> usize {
        self.0.window
    }

    /// The digits as numbers, in reading order. There is at least one.
    pub fn values(
        &self,
    ) -> impl ExactSizeIterator<Item = u64> + DoubleEndedIterator + Clone + use<'a> {
        self.0.digits.values()
    }

    /// The text to print before this chunk: a space if it continues a window whose digits print as
    /// decimal numbers, and otherwise nothing.
    pub(super) fn separator(&self) -> &'static str {
        if self.0.is_first || self.0.digits.base <= MAX_LETTER_BASE { "" } else { " " }
    }
}

impl fmt::Display for Chunk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.separator(), self.0.digits)
    }
}

impl fmt::Debug for Chunk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Chunk({} of window {})", self.0.digits, self.0.window)
    }
}
