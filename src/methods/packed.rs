//! A long run of digits, packed into words, from which any part is unpacked on demand. The words count
//! in digits of the base's *root*, the least number of which the base is a power.

use std::sync::OnceLock;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::packing::{Group, Packing, Unpacker};
use super::reading::Span;
use crate::big::{DigitSliceMut, Digits};
use crate::control::threads::Threads;
use crate::control::{Cost, memory};
use crate::error::Result;
use crate::fft::Limb;
use crate::primitive::{Base, cast};

/// Fewer digits than this are unpacked one by one, without the table of an [`Unpacker`].
const TABLE_DIGITS: usize = 1024;

/// Whether the stored words, taken as one integer, are known exactly.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Accuracy {
    Exact,
    /// The integer may be one too high, because a long run of equal digits just below the words hides
    /// whether a borrow reaches them.
    MaybeOneHigh,
}

/// A row of words. Above the last row, it is empty.
struct WordRow<'a> {
    row: &'a [i64],
    /// The index of its first word among all the words.
    start: u64,
}

/// A run of digits of |n|. Digits above the stored words read as zero: either they are zero, or they
/// are never asked for.
pub(crate) struct PackedDigits {
    packing: Packing,
    /// The words, the lowest first, in rows of equal length. Each is at least 0 and below the word
    /// radix.
    rows: Vec<Vec<i64>>,
    /// How many digits of the base's root lie below the words.
    low: BigUint,
    accuracy: Accuracy,
    unpacker: OnceLock<Unpacker>,
}

impl PackedDigits {
    /// The digits that one thread unpacks at a time.
    pub(crate) const PART_DIGITS: u64 = 1 << 16;

    pub(crate) fn new(
        packing: Packing,
        rows: Vec<Vec<i64>>,
        low: BigUint,
        accuracy: Accuracy,
    ) -> Self {
        Self { packing, rows, low, accuracy, unpacker: OnceLock::new() }
    }

    /// Packs `limbs`, which are not negative and come lowest first.
    pub(crate) fn from_limbs(
        packing: Packing,
        limbs: &[Limb],
        low: BigUint,
        accuracy: Accuracy,
    ) -> Result<Self> {
        let radix =
            packing.base.root.pow(packing.word_digits / cast::saturate::<u32>(packing.word_limbs));
        let horner = |above: i64, &limb: &Limb| above * radix.cast_signed() + i64::from(limb);
        let mut words = memory::with_capacity(limbs.len().div_ceil(packing.word_limbs))?;
        words.extend(
            limbs.chunks(packing.word_limbs).map(|limbs| limbs.iter().rev().fold(0, horner)),
        );
        Ok(Self::new(packing, vec![words], low, accuracy))
    }

    pub(crate) fn memory(&self) -> Cost {
        let words: usize = self.rows.iter().map(Vec::capacity).sum();
        self.packing.cost(words as f64 * self.packing.word_limbs as f64, 0)
    }

    /// The stored value of the lowest digit of `span`, if that digit is in doubt: the words may be one
    /// too high, and subtracting one from them would change it.
    pub(crate) fn doubtful_digit(&self, span: &Span) -> Option<u64> {
        let (offset, word_digits) = (self.offset(span), u64::from(self.packing.word_digits));
        let part = self.packing.base.root.pow(cast::saturate(offset % word_digits));
        (self.accuracy == Accuracy::MaybeOneHigh
            && self.word(offset / word_digits).is_multiple_of(part)
            && self.is_zero_below(cast::index(offset / word_digits)))
        .then(|| self.digit(offset))
    }

    /// Whether the lowest `count` words are all zero.
    fn is_zero_below(&self, mut count: usize) -> bool {
        for row in &self.rows {
            let words = &row[..count.min(row.len())];
            if words.iter().any(|&word| word != 0) {
                return false;
            }
            count -= words.len();
        }
        true
    }

    /// Subtracts one from the number that the words form.
    pub(crate) fn decrement(&mut self) {
        for word in self.rows.iter_mut().flatten() {
            *word -= 1;
            if *word >= 0 {
                break;
            }
            *word += self.packing.word_radix();
        }
    }

    /// Writes the digits of `span` to the start of `digits`.
    pub(crate) fn unpack(&self, span: &Span, digits: &mut Digits, threads: &Threads) {
        let (offset, exponent) = (self.offset(span), self.packing.base.exponent);
        let parts = digits.parts_mut(cast::index(span.count), cast::index(Self::PART_DIGITS));
        threads.for_each((0..).zip(parts), |(index, part)| {
            let below = span.count - index * Self::PART_DIGITS - part.len() as u64;
            self.unpack_part(offset + below * exponent, part);
        });
    }

    /// Fills `digits` with those that have `offset` digits of the root below them.
    fn unpack_part(&self, offset: u64, mut digits: DigitSliceMut) {
        let (mut unpacked, count, exponent) = (0..0, digits.len(), self.packing.base.exponent);
        if let (Some(per_word), Some(bytes)) = (self.packing.whole_digits(), digits.as_bytes_mut())
            && offset.is_multiple_of(exponent)
            && count > TABLE_DIGITS
        {
            // The unpacker can write up to one `Group` past a word's last digit, so the lowest few
            // digits are left to the loop below.
            let (low, top) = (offset / exponent, offset / exponent + count as u64);
            let mut words = (low + size_of::<Group>() as u64).div_ceil(per_word)..top / per_word;
            let place_of = |word: u64| cast::index(top - word * per_word);
            unpacked = place_of(words.end)..place_of(words.start);
            let unpacker = self.unpacker.get_or_init(|| Unpacker::new(self.packing, per_word));
            while !words.is_empty() {
                let WordRow { row, start } = self.row_of(words.end - 1);
                let in_row = words.start.max(start)..words.end;
                let bytes = &mut bytes[place_of(in_row.end)..count];
                match row.get(cast::index(in_row.start - start)..cast::index(in_row.end - start)) {
                    Some(row) => unpacker.unpack(row, bytes),
                    // Above the last row.
                    None => bytes[..cast::index((in_row.end - in_row.start) * per_word)].fill(0),
                }
                words.end = in_row.start;
            }
        }
        for place in (0..unpacked.start).chain(unpacked.end..count) {
            digits.set(place, self.digit(offset + (count - 1 - place) as u64 * exponent));
        }
    }

    /// The digits of the root between the lowest word and `span`.
    fn offset(&self, span: &Span) -> u64 {
        (&span.low * self.packing.base.exponent - &self.low).to_u64().unwrap_or(u64::MAX)
    }

    /// The row that holds word `index`.
    fn row_of(&self, index: u64) -> WordRow<'_> {
        let length = self.rows[0].len().max(1) as u64;
        WordRow {
            row: self.rows.get(cast::index(index / length)).map_or(&[], Vec::as_slice),
            start: index / length * length,
        }
    }

    fn word(&self, index: u64) -> u64 {
        let WordRow { row, start } = self.row_of(index);
        row.get(cast::index(index - start)).map_or(0, |word| word.cast_unsigned())
    }

    /// The digit of the base that has `offset` digits of the root below it.
    fn digit(&self, offset: u64) -> u64 {
        let (Base { root, exponent, .. }, word_digits) =
            (self.packing.base, u64::from(self.packing.word_digits));
        let power = |digits: u64| root.pow(cast::saturate(digits));
        let (mut digit, mut done) = (0, 0);
        while done < exponent {
            let (index, skipped) = ((offset + done) / word_digits, (offset + done) % word_digits);
            let taken = (exponent - done).min(word_digits - skipped);
            digit += self.word(index) / power(skipped) % power(taken) * power(done);
            done += taken;
        }
        digit
    }
}
