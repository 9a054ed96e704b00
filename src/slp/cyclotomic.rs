//! The constructors of cyclotomic values, primitive parts and repunits.

use super::number::Slp;
#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;
use crate::kinds::cyclotomic::{CYCLOTOMIC, PRIMITIVE_U, PRIMITIVE_V, REPUNIT};

impl Slp {
    /// The primitive part of [`lucas_u`](Self::lucas_u): the product of U(`index`/d)^μ(d) over the
    /// divisors d of the index.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::primitive_u(1, -1, 30)?;
    /// assert_eq!(number.evaluate(64)?, 31.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the index is below 1; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// One quotient of two products. Together they have 2^k factors, if the index has k distinct prime
    /// factors.
    pub fn primitive_u(
        p: impl Into<Self>,
        q: impl Into<Self>,
        index: impl Into<Self>,
    ) -> Result<Self> {
        Self::call(&PRIMITIVE_U, vec![p.into(), q.into(), index.into()])
    }

    /// The primitive part of [`lucas_v`](Self::lucas_v), which is that of U at twice the index.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::primitive_v(1, -1, 15)?;
    /// assert_eq!(number.evaluate(64)?, 31.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the index is below 1; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// One quotient of two products. Together they have 2^k factors, if the index has k distinct prime
    /// factors.
    pub fn primitive_v(
        p: impl Into<Self>,
        q: impl Into<Self>,
        index: impl Into<Self>,
    ) -> Result<Self> {
        Self::call(&PRIMITIVE_V, vec![p.into(), q.into(), index.into()])
    }

    /// The cyclotomic polynomial Φ_`index` at `x`.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::cyclotomic(12, 10)?;
    /// assert_eq!(number.evaluate(64)?, 9901.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the index is below 1; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// As for [`primitive_u`](Self::primitive_u), or for a small index two steps for each
    /// coefficient.
    pub fn cyclotomic(index: impl Into<Self>, x: impl Into<Self>) -> Result<Self> {
        Self::call(&CYCLOTOMIC, vec![index.into(), x.into()])
    }

    /// The number whose decimal digits are `index` ones.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::repunit(5)?;
    /// assert_eq!(number.evaluate(64)?, 11_111.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the index is negative; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// O(log `index`) steps.
    pub fn repunit(index: impl Into<Self>) -> Result<Self> {
        Self::call(&REPUNIT, vec![index.into()])
    }
}
