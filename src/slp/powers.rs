//! The constructors of powers, shifts and towers.

use num_bigint::BigInt;
use num_traits::Zero;

use super::number::Slp;
#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;
use crate::kinds::power::POWER;
use crate::kinds::tower::{ACKERMANN, ARROWS, GRAHAM};
use crate::program::{Argument, Call, Line};

impl Slp {
    /// This number to a power, which may be any primitive or big integer. 0^0 is 1.
    ///
    /// ```
    /// use digitscope::{BigUint, slp::Slp};
    ///
    /// assert_eq!(Slp::from(-3).pow(5)?.evaluate(64)?, (-243).into());
    ///
    /// let googolplex = Slp::from(10).pow(BigUint::from(10_u8).pow(100))?;
    /// assert!(googolplex.step_count() < 500);
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the exponent is negative.
    ///
    /// # Complexity
    ///
    /// At most two steps for each bit of the exponent. With more than 131,072 bits, it is as for
    /// [`raised_to`](Self::raised_to).
    pub fn pow(&self, exponent: impl Into<BigInt>) -> Result<Self> {
        let exponent = exponent.into();
        if exponent.is_zero() {
            return Ok(1.into());
        }
        let power = Line::call(&POWER, vec![Argument::Line(0), Argument::Known(exponent)])?;
        Ok(Self::line(power, &[self]))
    }

    /// This number to a power that is a program itself. The first digits can be read if the exponent
    /// fits in memory, and the last digits with any exponent.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::from(9).raised_to(Slp::parse("9^9^9")?)?;
    /// assert_eq!(number.evaluate_mod(&100_000_u32.into())?, 65_289_u32.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the exponent is negative; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// As for [`pow`](Self::pow) if the exponent has at most 131,072 bits, and otherwise as for
    /// [`arrows`](Self::arrows).
    pub fn raised_to(&self, exponent: impl Into<Self>) -> Result<Self> {
        Self::call(&POWER, vec![self.clone(), exponent.into()])
    }

    /// This number times 2^`bits`.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::from(3).shifted_left(4)?;
    /// assert_eq!(number.evaluate(64)?, 48.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if `bits` is negative; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// As for [`raised_to`](Self::raised_to).
    pub fn shifted_left(&self, bits: impl Into<Self>) -> Result<Self> {
        Ok(self * Self::from(2).raised_to(bits)?)
    }

    /// This number over 2^`bits`, rounded down.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::from(-49).shifted_right(4)?;
    /// assert_eq!(number.evaluate(64)?, (-4).into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if `bits` is negative; see [when arguments are
    /// checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// As for [`div_floor`](Self::div_floor).
    pub fn shifted_right(&self, bits: impl Into<Self>) -> Result<Self> {
        self.div_floor(Self::from(2).raised_to(bits)?)
    }

    /// This number ↑…↑ `height` in Knuth's notation, with `count` arrows. One arrow is a power, and two
    /// are a tower of `height` copies of this number.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::from(1777).arrows(2, 1855)?;
    /// assert_eq!(number.evaluate_mod(&100_000_000_u32.into())?, 95_962_097_u32.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if `count` is below 1, or the height is negative; see [when
    /// arguments are checked](Self#arguments).
    ///
    /// # Complexity
    ///
    /// The last k digits take O(√k) products of k digits for each level of the tower that affects them.
    /// At most k + 66 levels do.
    pub fn arrows(&self, count: impl Into<Self>, height: impl Into<Self>) -> Result<Self> {
        Self::call(&ARROWS, vec![self.clone(), count.into(), height.into()])
    }

    /// The Ackermann-Péter function A(`m`, `n`).
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::ackermann(4, 1)?;
    /// assert_eq!(number.evaluate(64)?, 65_533.into());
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
    /// As for [`arrows`](Self::arrows).
    pub fn ackermann(m: impl Into<Self>, n: impl Into<Self>) -> Result<Self> {
        Self::call(&ACKERMANN, vec![m.into(), n.into()])
    }

    /// Graham's number, of which only the last digits can be read.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let number = Slp::graham();
    /// assert_eq!(number.evaluate_mod(&1_000_000_u32.into())?, 195_387_u32.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Complexity
    ///
    /// The last k digits take O(√k) products of k digits.
    pub fn graham() -> Self {
        Self::line(Line::Call(Box::new(Call { form: &GRAHAM, arguments: Vec::new() })), &[])
    }
}
