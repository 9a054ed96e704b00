//! Arithmetic on real numbers as balls.

use std::borrow::Cow::Borrowed;

use num_bigint::BigInt;

use crate::control::CancelHandle;
use crate::error::Result;
use crate::ring::{Addend, Ball, Balls};

/// The extra bits of precision that a function works with. Bits that its squarings lose are added
/// separately.
pub(super) const GUARD_BITS: u64 = 64;

/// Ball arithmetic at one precision, which polls the cancel handle at each product.
#[derive(Clone, Copy)]
pub(crate) struct Reals<'a> {
    pub(crate) precision: u64,
    pub(crate) cancel: &'a CancelHandle,
}

impl Reals<'_> {
    pub(crate) fn ring(self) -> Balls {
        Balls { precision: self.precision }
    }

    pub(crate) fn with_precision(self, precision: u64) -> Self {
        Self { precision, ..self }
    }

    #[inline(never)]
    pub(crate) fn integer(self, value: impl Into<BigInt>) -> Ball {
        self.ring().integer(&value.into())
    }

    #[inline(never)]
    pub(crate) fn add(self, a: &Ball, sign: Addend, b: &Ball) -> Ball {
        self.ring().sum(Borrowed(a), sign, Borrowed(b))
    }

    pub(crate) fn mul(self, a: &Ball, b: &Ball) -> Result<Ball> {
        self.cancel.poll()?;
        Ok(self.ring().product(a, b))
    }

    pub(crate) fn times(self, a: &Ball, factor: impl Into<BigInt>) -> Result<Ball> {
        let factor = self.ring().integer(&factor.into());
        self.mul(a, &factor)
    }

    /// `a/b`, for a ball `b` of positive numbers.
    #[inline(never)]
    pub(crate) fn quotient(self, a: &Ball, b: &Ball) -> Result<Ball> {
        self.cancel.poll()?;
        self.ring().quotient_until(a, b, Some(self.cancel))
    }

    /// `a`·2^`shift`.
    pub(crate) fn shifted(self, a: &Ball, shift: impl Into<BigInt>) -> Ball {
        self.scaled(a, &shift.into())
    }

    /// The body of [`shifted`](Self::shifted). It is not generic, so it is compiled only once.
    fn scaled(self, a: &Ball, shift: &BigInt) -> Ball {
        self.ring().rounded(a.truncated(self.precision).into_owned().scaled(shift))
    }

    /// A ball that encloses every number within 2^`error_log2` of `a`.
    pub(crate) fn widened(self, a: &Ball, error_log2: BigInt) -> Ball {
        self.ring().sum(Borrowed(a), Addend::Plus, Borrowed(&Ball::bounded(error_log2, None)))
    }
}
