//! The constructors of absolute values, greatest common divisors and least common multiples.

use super::number::Slp;
use crate::error::Result;
use crate::kinds::divisors::{ABS, GCD, LCM};
use crate::program::{Argument, Call, Line};

impl Slp {
    /// This number without its sign.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::parse("1 - 2^10")?.abs().evaluate(64)?, 1023.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Complexity
    ///
    /// When a query runs, it finds the sign. That is quick unless the number's terms cancel.
    #[must_use]
    pub fn abs(&self) -> Self {
        let call = Call { form: &ABS, arguments: vec![Argument::Line(0)] };
        Self::line(Line::Call(Box::new(call)), &[self])
    }

    /// The greatest common divisor, which is never negative. That of 0 and 0 is 0.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::parse("9^^9")?.gcd(-360)?.evaluate(64)?, 9.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// This call accepts any two integers. A query on the result fails with
    /// [`LimitExceeded`](crate::Error::LimitExceeded) if both have over 4,194,304 bits.
    ///
    /// # Complexity
    ///
    /// When a query runs, the shorter number is computed in full, and the program of the longer is run
    /// modulo it. Euclid's algorithm then takes time quadratic in the length of the shorter.
    pub fn gcd(&self, other: impl Into<Self>) -> Result<Self> {
        Self::call(&GCD, vec![self.clone(), other.into()])
    }

    /// The least common multiple, which is never negative. It is 0 if either number is.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::from(-4).lcm(6)?.evaluate(64)?, 12.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`gcd`](Self::gcd).
    ///
    /// # Complexity
    ///
    /// As for [`gcd`](Self::gcd).
    pub fn lcm(&self, other: impl Into<Self>) -> Result<Self> {
        Self::call(&LCM, vec![self.clone(), other.into()])
    }
}
