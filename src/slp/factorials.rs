//! The constructors of factorials, primorials, binomial coefficients and Catalan numbers.

use super::number::Slp;
#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;
use crate::kinds::binomial::{BINOMIAL, CATALAN};
use crate::kinds::factorial::{MULTIFACTORIAL, PRIMORIAL};

impl Slp {
    /// `n`!, the product of the numbers from 1 to `n`.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::factorial(10)?;
    /// assert_eq!(number.evaluate(64)?, 3_628_800.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if an argument is negative; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// The first and last digits take time polynomial in log `n` and in the number of digits asked for.
    /// Digits in the middle are read by the weighted sum of residues, from constants that have 2`n`
    /// bits in all.
    pub fn factorial(n: impl Into<Self>) -> Result<Self> {
        Self::multifactorial(n, 1)
    }

    /// `n` (`n` - `step`) (`n` - 2 `step`) …, down to the last positive factor. A step of 2 gives
    /// `n`!!.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::multifactorial(10, 3)?;
    /// assert_eq!(number.evaluate(64)?, 280.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if `n` is negative or the step is below 1; see [when arguments
    /// are checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// As for [`factorial`](Self::factorial).
    pub fn multifactorial(n: impl Into<Self>, step: impl Into<Self>) -> Result<Self> {
        Self::call(&MULTIFACTORIAL, vec![n.into(), step.into()])
    }

    /// `n`#, the product of the primes up to `n`.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::primorial(12)?;
    /// assert_eq!(number.evaluate(64)?, 2310.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if an argument is negative; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// The first and last digits take one sieve up to `n`, in small memory. Digits in the middle are
    /// read from constants that together have about as many bits as the number itself.
    pub fn primorial(n: impl Into<Self>) -> Result<Self> {
        Self::call(&PRIMORIAL, vec![n.into()])
    }

    /// The binomial coefficient `n` choose `k`, which is 0 for `k` > `n`.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::binomial(52, 5)?;
    /// assert_eq!(number.evaluate(64)?, 2_598_960.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if an argument is negative; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// The first and last digits cost the same as for [`factorial`](Self::factorial). Digits in the
    /// middle are read from constants that together have about as many bits as the number itself.
    pub fn binomial(n: impl Into<Self>, k: impl Into<Self>) -> Result<Self> {
        Self::call(&BINOMIAL, vec![n.into(), k.into()])
    }

    /// The Catalan numbers 1, 1, 2, 5, 14, …, from index 0.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::catalan(10)?;
    /// assert_eq!(number.evaluate(64)?, 16_796.into());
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
    /// As for [`binomial`](Self::binomial).
    pub fn catalan(index: impl Into<Self>) -> Result<Self> {
        Self::call(&CATALAN, vec![index.into()])
    }
}
