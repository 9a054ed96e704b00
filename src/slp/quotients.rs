//! The constructors of quotients and remainders.

use num_traits::Zero;

use super::number::Slp;
#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;
use crate::kinds::quotient::{CEILING, FLOOR, MODULO, PROOF_NANOS, QUOTIENT, nonzero_divisor};
use crate::program::{Folder, Line, Unrolled};
use crate::ring::inexact;

impl Slp {
    /// This number divided by one of its factors.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let nines = Slp::from(10).pow(6)? - 1;
    /// assert_eq!(nines.exact_div(9)?.evaluate(64)?, 111_111.into());
    /// assert!(nines.exact_div(2).is_err());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InexactDivision`] if there is a remainder, [`Error::InvalidArgument`] if `divisor`
    /// is 0, and [`Error::LimitExceeded`] if the program has too many steps. If a remainder
    /// would take seconds to find, it is left to the query.
    ///
    /// # Complexity
    ///
    /// One run of the program modulo the product of its divisors.
    pub fn exact_div(&self, divisor: u64) -> Result<Self> {
        let (word, program) = (nonzero_divisor(divisor)?, self.0.program());
        Unrolled::admit(&program)?;
        match Folder::new(PROOF_NANOS).residue(&program, &divisor.into())? {
            Some(rest) if rest.is_zero() => Ok(Self::line(Line::Div(0, word), &[self])),
            Some(rest) => Err(inexact(&divisor.into(), &rest)),
            None => self.divided_by(divisor),
        }
    }

    /// This number divided by a factor of any size. If there is a remainder, the query fails with
    /// [`Error::InexactDivision`], or with [`Error::InvalidArgument`] for a divisor of more than 64
    /// bits.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::fibonacci(200)?.divided_by(Slp::fibonacci(100)?)?;
    /// assert_eq!(number.evaluate_mod(&1000_u32.into())?, 127_u32.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the divisor is 0; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// When a query runs, one run of the program modulo the divisor. If the divisor has more than
    /// 65,536 bits, the quotient may be computed in full.
    pub fn divided_by(&self, divisor: impl Into<Self>) -> Result<Self> {
        Self::call(&QUOTIENT, vec![self.clone(), divisor.into()])
    }

    /// The quotient rounded down, as Python's `//` gives it.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::from(-7).div_floor(2)?;
    /// assert_eq!(number.evaluate(64)?, (-4).into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the divisor is 0; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// When a query runs, one run of the program modulo the divisor. If the divisor has more than
    /// 65,536 bits, the quotient may be computed in full.
    pub fn div_floor(&self, divisor: impl Into<Self>) -> Result<Self> {
        Self::call(&FLOOR, vec![self.clone(), divisor.into()])
    }

    /// The quotient rounded up.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::from(7).div_ceil(2)?;
    /// assert_eq!(number.evaluate(64)?, 4.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the divisor is 0; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// As for [`div_floor`](Self::div_floor).
    pub fn div_ceil(&self, divisor: impl Into<Self>) -> Result<Self> {
        Self::call(&CEILING, vec![self.clone(), divisor.into()])
    }

    /// The remainder with the sign of the divisor, as Python's `%` gives it.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::from(2).pow(1000)?.modulo(-7)?;
    /// assert_eq!(number.evaluate(64)?, (-5).into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the divisor is 0; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// When a query runs, the divisor is computed in full, and the program is run modulo it.
    pub fn modulo(&self, divisor: impl Into<Self>) -> Result<Self> {
        Self::call(&MODULO, vec![self.clone(), divisor.into()])
    }
}
