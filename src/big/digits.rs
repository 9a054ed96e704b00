//! A run of digits, stored compactly.

use std::fmt;
use std::io::Write;
use std::iter::FusedIterator;
use std::ops::Range;
use std::slice::ChunksExact;

use num_bigint::BigUint;

use super::to_digits;
use crate::control::{CancelHandle, Cost, memory};
use crate::error::Result;
use crate::primitive::cast;

/// Up to this base a digit prints as one of `0-9a-z`.
pub(crate) const MAX_LETTER_BASE: u64 = 36;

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
///
/// A reference iterates over the digits. They convert to the number that they spell: by `From` to
/// a [`BigUint`], and by `TryFrom` to an unsigned integer.
///
/// ```
/// use digitscope::{BigUint, DigitQuery};
///
/// let power = || DigitQuery::parse("2^1000");
/// let first_ten = u64::try_from(&power()?.first(10).run()?.windows()[0])?;
/// let last_fifty = BigUint::from(&power()?.last(50).run()?.windows()[0]);
/// let digit_sum: u64 = power()?.all().run()?.windows()[0].iter().sum();
///
/// assert_eq!((first_ten, digit_sum), (1_071_508_607, 1366));
/// assert_eq!(last_fifty, BigUint::from(2_u8).pow(1000) % BigUint::from(10_u8).pow(50));
/// # Ok::<(), digitscope::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Digits {
    base: u64,
    /// The digits in reading order, each in as few little-endian bytes as the base allows.
    bytes: Vec<u8>,
}

/// The iterator of [`Digits::iter`].
#[derive(Clone, Debug)]
#[must_use = "an iterator does nothing until it is read"]
pub struct DigitValues<'a>(ChunksExact<'a, u8>);

/// Borrowed [`Digits`].
#[derive(Clone, Copy)]
pub(crate) struct DigitSlice<'a> {
    pub(crate) base: u64,
    pub(crate) bytes: &'a [u8],
}

/// [`Digits`] that are borrowed to be written.
pub(crate) struct DigitSliceMut<'a> {
    /// The bytes of each digit.
    width: usize,
    bytes: &'a mut [u8],
}

/// The bytes that store one digit.
pub(crate) fn digit_bytes(base: u64) -> usize {
    (base - 1).ilog2() as usize / 8 + 1
}

/// The digit that is stored in these bytes.
#[inline]
fn digit_in(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |digit, &byte| digit << 8 | u64::from(byte))
}

impl Digits {
    /// The `count` digits of a value below base^count, with leading zeros.
    pub(crate) fn new(
        value: BigUint,
        base: u64,
        count: u64,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        let mut digits = Self::zeros(base, count)?;
        let used = count.min(value.bits() / u64::from(base.ilog2()) + 1);
        let mut place = cast::index(count);
        let mut all = DigitSliceMut { width: digit_bytes(base), bytes: &mut digits.bytes };
        to_digits(value, base, cast::index(used), cancel, &mut |digit| {
            place -= 1;
            all.set(place, digit);
        })?;
        Ok(digits)
    }

    pub(crate) fn zeros(base: u64, count: u64) -> Result<Self> {
        Ok(Self { base, bytes: memory::filled(0, cast::index(Self::size(base, count)))? })
    }

    /// The memory that `count` digits take.
    pub(crate) fn storage(base: u64, count: u64) -> Cost {
        Cost::memory(Self::size(base, count) as f64 + 2.0 * size_of::<u128>() as f64)
    }

    /// The bytes that store `count` digits.
    fn size(base: u64, count: u64) -> u64 {
        count.saturating_mul(digit_bytes(base) as u64)
    }

    /// The first `count` digits, in parts of `part_digits`.
    pub(crate) fn parts_mut(
        &mut self,
        count: usize,
        part_digits: usize,
    ) -> impl Iterator<Item = DigitSliceMut<'_>> {
        let width = digit_bytes(self.base);
        let parts = self.bytes[..count * width].chunks_mut(part_digits * width);
        parts.map(move |bytes| DigitSliceMut { width, bytes })
    }

    /// Overwrites the digits from `place` on.
    pub(crate) fn copy_in(&mut self, place: usize, digits: DigitSlice) {
        self.bytes[place * digit_bytes(self.base)..][..digits.bytes.len()]
            .copy_from_slice(digits.bytes);
    }

    pub(crate) fn as_slice(&self) -> DigitSlice<'_> {
        DigitSlice { base: self.base, bytes: &self.bytes }
    }

    /// The base.
    pub fn base(&self) -> u64 {
        self.base
    }

    /// How many digits there are, with the leading zeros.
    pub fn len(&self) -> usize {
        self.as_slice().len()
    }

    /// Whether there are no digits.
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The digits as numbers, in reading order: the most significant first.
    pub fn iter(&self) -> DigitValues<'_> {
        self.as_slice().values()
    }

    /// The same as [`iter`](Self::iter).
    pub fn values(&self) -> impl ExactSizeIterator<Item = u64> + DoubleEndedIterator + Clone + '_ {
        self.iter()
    }
}

impl Iterator for DigitValues<'_> {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        self.0.next().map(digit_in)
    }

    fn nth(&mut self, skipped: usize) -> Option<u64> {
        self.0.nth(skipped).map(digit_in)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl DoubleEndedIterator for DigitValues<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<u64> {
        self.0.next_back().map(digit_in)
    }
}

impl ExactSizeIterator for DigitValues<'_> {}

impl FusedIterator for DigitValues<'_> {}

impl DigitSliceMut<'_> {
    pub(crate) fn len(&self) -> usize {
        self.bytes.len() / self.width
    }

    /// Sets the digit that has `place` digits to its left.
    pub(crate) fn set(&mut self, place: usize, digit: u64) {
        let width = self.width;
        self.bytes[place * width..][..width].copy_from_slice(&digit.to_le_bytes()[..width]);
    }

    /// The digits of a base up to 256, one to a byte.
    pub(crate) fn as_bytes_mut(&mut self) -> Option<&mut [u8]> {
        (self.width == 1).then_some(self.bytes)
    }
}

impl<'a> DigitSlice<'a> {
    pub(crate) fn len(self) -> usize {
        self.bytes.len() / digit_bytes(self.base)
    }

    /// The digits at these places, counted from the left.
    pub(crate) fn part(self, places: Range<usize>) -> Self {
        let width = digit_bytes(self.base);
        Self { bytes: &self.bytes[places.start * width..places.end * width], ..self }
    }

    /// The digits of a base up to 256, one to a byte.
    pub(crate) fn as_bytes(self) -> Option<&'a [u8]> {
        (digit_bytes(self.base) == 1).then_some(self.bytes)
    }

    pub(crate) fn values(self) -> DigitValues<'a> {
        DigitValues(self.bytes.chunks_exact(digit_bytes(self.base)))
    }

    /// Passes the printed digits to `write` as ASCII, a few pages at a time.
    pub(crate) fn print<E>(self, mut write: impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        /// The most bytes that one digit prints as: a `u64` in decimal, and a space.
        const LONGEST_DIGIT: usize = 21;
        let mut text = [0; 1 << 15];
        if self.base <= MAX_LETTER_BASE {
            for digits in self.bytes.chunks(text.len()) {
                for (letter, &digit) in text.iter_mut().zip(digits) {
                    *letter = digit + if digit < 10 { b'0' } else { b'a' - 10 };
                }
                write(&text[..digits.len()])?;
            }
            return Ok(());
        }
        let mut used = 0;
        for (place, digit) in self.values().enumerate() {
            if used + LONGEST_DIGIT > text.len() {
                write(&text[..std::mem::take(&mut used)])?;
            }
            let mut room = &mut text[used..][..LONGEST_DIGIT];
            // There is room for any digit.
            let _ = write!(room, "{}{digit}", if place == 0 { "" } else { " " });
            used += LONGEST_DIGIT - room.len();
        }
        write(&text[..used])
    }
}

impl fmt::Display for DigitSlice<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let print = |out: &mut dyn fmt::Write| {
            self.print(|text| out.write_str(str::from_utf8(text).map_err(|_| fmt::Error)?))
        };
        if f.width().is_none() && f.precision().is_none() {
            return print(f);
        }
        let mut text = String::new();
        print(&mut text).and_then(|()| f.pad(&text))
    }
}

impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(f)
    }
}

impl fmt::Debug for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Digits({self} in base {})", self.base)
    }
}
