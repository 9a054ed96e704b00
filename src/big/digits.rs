//! A run of digits, stored compactly.

use std::fmt::{self, Write};

use num_bigint::BigUint;

use crate::big;
use crate::control::{CancelHandle, Cost, memory};
use crate::error::Result;
use crate::primitive::cast;

/// Consecutive digits in one base, with their leading zeros.
///
/// Up to base 36 they print as `0-9a-z`. Above that, each prints in decimal, with spaces between.
///
/// ```
/// use digitscope::DigitQuery;
///
/// let answer = DigitQuery::parse("3^100")?.base(60).last(3).run()?;
/// let digits = &answer.windows()[0];
/// assert_eq!(digits.values().collect::<Vec<_>>(), [7, 13, 21]);
/// assert_eq!(digits.to_string(), "7 13 21");
/// # Ok::<(), digitscope::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Digits {
    base: u64,
    /// The digits from the lowest up, each in as few little-endian bytes as the base allows.
    bytes: Vec<u8>,
}

fn digit_bytes(base: u64) -> usize {
    (base - 1).ilog2() as usize / 8 + 1
}

impl Digits {
    /// The `count` digits of a value below base^count.
    pub(crate) fn new(
        value: BigUint,
        base: u64,
        count: u64,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        let (width, count) = (digit_bytes(base), cast::index(count));
        let used = count.min(cast::index(value.bits() / u64::from(base.ilog2())) + 1);
        let mut bytes = memory::with_capacity(count.saturating_mul(width))?;
        big::to_digits(value, base, used, cancel, &mut |digit| {
            bytes.extend(&digit.to_le_bytes()[..width])
        })?;
        bytes.resize(count * width, 0);
        Ok(Self { base, bytes })
    }

    /// The memory that `count` digits hold.
    pub(crate) fn storage(base: u64, count: u64) -> Cost {
        Cost::memory((count * digit_bytes(base) as u64 + size_of::<Self>() as u64) as f64)
    }

    /// The base.
    pub fn base(&self) -> u64 {
        self.base
    }

    /// The digits as numbers, in reading order: the most significant first.
    pub fn values(&self) -> impl ExactSizeIterator<Item = u64> + DoubleEndedIterator + Clone + '_ {
        let digits = self.bytes.chunks_exact(digit_bytes(self.base)).rev();
        digits.map(|bytes| bytes.iter().rev().fold(0, |digit, &byte| digit << 8 | u64::from(byte)))
    }
}

impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for (index, digit) in self.values().enumerate() {
            match (self.base <= 36)
                .then(|| char::from_digit(cast::saturate::<u32>(digit), 36))
                .flatten()
            {
                Some(letter) => text.push(letter),
                None => write!(text, "{}{digit}", if index == 0 { "" } else { " " })?,
            }
            if text.len() >= 4096 && f.width().is_none() && f.precision().is_none() {
                f.write_str(&text)?;
                text.clear();
            }
        }
        f.pad(&text)
    }
}

impl fmt::Debug for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Digits({self} in base {})", self.base)
    }
}
