//! Powers, by squaring and multiplying.

use std::fmt::Display;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{Signed, ToPrimitive};

use super::Slp;
use super::program::{ONE, Program, ZERO};
use crate::circuit::StepId;
use crate::control::limits::EXPONENT_BITS;
use crate::error::{Error, Result};

/// An exponent or a sequence index: not negative, and within the limit.
pub(super) struct Exponent(BigUint);

impl Exponent {
    /// Checks the argument called `name`.
    pub(super) fn new(name: &'static str, value: impl Into<BigInt>) -> Result<Self> {
        let value = value.into();
        if value.bits() > EXPONENT_BITS {
            return Err(Self::too_large(format_args!("{} bits", value.bits())));
        }
        if value.is_negative() {
            let shown = value.to_i128().map_or_else(|| "it".into(), |value| value.to_string());
            return Err(Error::invalid(name, format_args!("{shown} is negative; use 0 or more")));
        }
        Ok(Self(value.into_parts().1))
    }

    pub(super) fn too_large(asked: impl Display) -> Error {
        Error::limit("an exponent or index", asked, format_args!("{EXPONENT_BITS} bits"))
    }

    pub(super) fn value(&self) -> &BigUint {
        &self.0
    }

    /// The power of `base`, or `None` for the exponent 0. Going from the leading bit down keeps
    /// one factor of each general product equal to the base, which is usually small.
    fn raise<T: Clone>(
        &self,
        base: &T,
        mut mul: impl FnMut(&T, &T) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut power = base.clone();
        for bit in bits_below_leading(&self.0) {
            power = mul(&power, &power)?;
            if bit {
                power = mul(&power, base)?;
            }
        }
        Ok((self.0.bits() > 0).then_some(power))
    }
}

/// The bits after the leading 1, most significant first.
pub(super) fn bits_below_leading(n: &BigUint) -> impl Iterator<Item = bool> {
    (0..n.bits().saturating_sub(1)).rev().map(|place| n.bit(place))
}

impl Program {
    pub(super) fn pow(&mut self, base: StepId, exponent: &Exponent) -> Result<StepId> {
        let unit_or_zero = self.constant_at(base).filter(|base| base.bits() <= 1);
        match unit_or_zero.map(BigInt::sign) {
            Some(Sign::NoSign) if exponent.0.bits() > 0 => Ok(ZERO),
            Some(Sign::Minus) if exponent.0.bit(0) => Ok(base),
            Some(_) => Ok(ONE),
            None => Ok(exponent.raise(&base, |&a, &b| self.mul(a, b))?.unwrap_or(ONE)),
        }
    }
}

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
    /// [`Error::InvalidArgument`] if the exponent is negative, and [`Error::LimitExceeded`] if it
    /// has more than 131,072 bits.
    ///
    /// # Complexity
    ///
    /// At most two steps for each bit of the exponent.
    pub fn pow(&self, exponent: impl Into<BigInt>) -> Result<Self> {
        let power = Exponent::new("exponent", exponent)?.raise(self, |a, b| Ok(a * b))?;
        Ok(power.unwrap_or_else(|| 1.into()))
    }
}
