//! [`Digits`] as numbers: one by one, or all as one integer.

use num_bigint::BigUint;

use super::digits::{DigitValues, Digits};
use super::radix::{from_digits, from_groups};
use crate::error::{Error, Result};

impl<'a> IntoIterator for &'a Digits {
    type Item = u64;
    type IntoIter = DigitValues<'a>;

    fn into_iter(self) -> DigitValues<'a> {
        self.iter()
    }
}

/// [`from_digits`] for a base above 256.
fn from_wide_digits(digits: &Digits) -> BigUint {
    let (count, base) = (digits.len(), digits.base());
    let value = from_groups(count, base, &|places| {
        let group = digits.as_slice().part(count - places.end..count - places.start);
        group.values().fold(0, |above, digit| above * base + digit).into()
    });
    value.into_parts().1
}

/// The number that the digits spell, in near-linear time.
impl From<&Digits> for BigUint {
    fn from(digits: &Digits) -> Self {
        match (digits.as_slice().as_bytes(), u32::try_from(digits.base())) {
            (Some(bytes), Ok(base)) => from_digits(bytes, base),
            _ => from_wide_digits(digits),
        }
    }
}

/// The number that the digits spell, in near-linear time.
impl From<Digits> for BigUint {
    fn from(digits: Digits) -> Self {
        Self::from(&digits)
    }
}

/// The number that the digits spell, if it is at most `max`.
fn value_up_to(digits: &Digits, max: u128) -> Result<u128> {
    let base = u128::from(digits.base());
    let append = |above: u128, digit: u64| above.checked_mul(base)?.checked_add(digit.into());
    digits.iter().try_fold(0, append).filter(|&value| value <= max).ok_or_else(|| {
        let length = digits.iter().skip_while(|&digit| digit == 0).count();
        let asked = format_args!("a number of {length} digits in base {base}");
        Error::limit("the value of the digits", asked, max, "convert them to a BigUint")
    })
}

macro_rules! unsigned {
    ($($integer:ty)*) => {$(
        /// The number that the digits spell, or [`Error::LimitExceeded`] if it does not fit.
        impl TryFrom<&Digits> for $integer {
            type Error = Error;

            #[allow(clippy::cast_possible_truncation, reason = "the value is at most MAX")]
            fn try_from(digits: &Digits) -> Result<Self> {
                value_up_to(digits, Self::MAX as u128).map(|value| value as Self)
            }
        }

        /// The number that the digits spell, or [`Error::LimitExceeded`] if it does not fit.
        impl TryFrom<Digits> for $integer {
            type Error = Error;

            fn try_from(digits: Digits) -> Result<Self> {
                Self::try_from(&digits)
            }
        }
    )*};
}

unsigned!(u8 u16 u32 u64 u128 usize);
