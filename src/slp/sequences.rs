//! The constructors of Fibonacci numbers, Lucas sequences and other linear recurrences.

use num_bigint::BigInt;

use super::number::Slp;
#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;
use crate::kinds::sequence::{
    FIBONACCI, LUCAS, LUCAS_U, LUCAS_V, PELL, PERRIN, RECURRENCE, TRIBONACCI, check_order,
};

impl Slp {
    /// The Fibonacci number F(`index`), where F(0) = 0 and F(1) = 1.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::fibonacci(30)?.evaluate(64)?, 832_040.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the index is negative, and
    /// [`Error::LimitExceeded`] if it has more than 131,072 bits.
    ///
    /// # Complexity
    ///
    /// Seven steps for each bit of the index, two of them squares.
    pub fn fibonacci(index: impl Into<BigInt>) -> Result<Self> {
        Self::call(&FIBONACCI, vec![index.into().into()])
    }

    /// The Lucas number L(`index`), where L(0) = 2 and L(1) = 1.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::lucas(10)?.evaluate(64)?, 123.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`fibonacci`](Self::fibonacci).
    ///
    /// # Complexity
    ///
    /// At most five steps for each bit of the index, two of them squares.
    pub fn lucas(index: impl Into<BigInt>) -> Result<Self> {
        Self::call(&LUCAS, vec![index.into().into()])
    }

    /// Term `index` of the sequence that starts with `initial` at index 0, and goes on by
    /// a(n) = c\[0\] a(n-1) + c\[1\] a(n-2) + ..., where c is `coefficients`.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// // The Pell numbers: 0, 1, 2, 5, 12, 29, 70, ...
    /// let pell = Slp::linear_recurrence(&[2, 1], &[0, 1], 6)?;
    /// assert_eq!(pell.evaluate(64)?, 70.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the lists are empty or differ in length, or the index is
    /// negative. [`Error::LimitExceeded`] for more than 128 coefficients, an index of more than
    /// 131,072 bits, or too many steps.
    ///
    /// # Complexity
    ///
    /// O(d² log `index`) steps and O(d) live values, for d coefficients.
    pub fn linear_recurrence(
        coefficients: &[impl Clone + Into<BigInt>],
        initial: &[impl Clone + Into<BigInt>],
        index: impl Into<BigInt>,
    ) -> Result<Self> {
        check_order(coefficients.len(), initial.len())?;
        let coefficients = coefficients.iter().map(|value| value.clone().into());
        let values = coefficients.chain(initial.iter().map(|value| value.clone().into()));
        Self::call(&RECURRENCE, values.chain([index.into()]).map(Self::from).collect())
    }

    /// The Lucas sequence U(`index`), where U(0) = 0, U(1) = 1 and U(n) = `p` U(n-1) - `q` U(n-2).
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::lucas_u(3, 2, 10)?;
    /// assert_eq!(number.evaluate(64)?, 1023.into());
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
    pub fn lucas_u(p: impl Into<Self>, q: impl Into<Self>, index: impl Into<Self>) -> Result<Self> {
        Self::call(&LUCAS_U, vec![p.into(), q.into(), index.into()])
    }

    /// The Lucas sequence V(`index`), where V(0) = 2, V(1) = `p` and V(n) = `p` V(n-1) - `q`
    /// V(n-2).
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::lucas_v(3, 2, 10)?;
    /// assert_eq!(number.evaluate(64)?, 1025.into());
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
    pub fn lucas_v(p: impl Into<Self>, q: impl Into<Self>, index: impl Into<Self>) -> Result<Self> {
        Self::call(&LUCAS_V, vec![p.into(), q.into(), index.into()])
    }

    /// The Pell numbers 0, 1, 2, 5, 12, …, from index 0 (OEIS A000129).
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::pell(6)?;
    /// assert_eq!(number.evaluate(64)?, 70.into());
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
    pub fn pell(index: impl Into<Self>) -> Result<Self> {
        Self::lucas_u(PELL[0], PELL[1], index)
    }

    /// The Perrin numbers 3, 0, 2, 3, 2, …, from index 0 (OEIS A001608).
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::perrin(10)?;
    /// assert_eq!(number.evaluate(64)?, 17.into());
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
    pub fn perrin(index: impl Into<Self>) -> Result<Self> {
        Self::call(&RECURRENCE, [&PERRIN.map(Self::from)[..], &[index.into()]].concat())
    }

    /// The tribonacci numbers 0, 0, 1, 1, 2, 4, …, from index 0 (OEIS A000073).
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::tribonacci(10)?;
    /// assert_eq!(number.evaluate(64)?, 81.into());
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
    pub fn tribonacci(index: impl Into<Self>) -> Result<Self> {
        Self::call(&RECURRENCE, [&TRIBONACCI.map(Self::from)[..], &[index.into()]].concat())
    }
}
