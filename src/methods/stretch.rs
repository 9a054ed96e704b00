//! A long run of digits, packed into words, from which any part is unpacked on demand.

use std::cell::OnceCell;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::reading::Span;
use crate::big::Digits;
use crate::control::{Cost, memory};
use crate::error::Result;
use crate::fft::Limb;
use crate::primitive::{Base, cast};

/// A word's radix is at most this, so that a product of two words has room to be summed.
const MAX_WORD_RADIX: u64 = 1 << 54;

/// The most entries in the table of digit groups, which has to stay in the first-level cache.
const MAX_GROUPS: u64 = 1024;

/// The digits of one entry of that table, one to a byte.
type Group = [u8; 8];

/// How digits of the base's root are packed into words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packing {
    pub(crate) base: Base,
    pub(crate) word_limbs: usize,
    pub(crate) word_digits: u32,
}

impl Packing {
    /// The ways to pack limbs of `limb_digits` digits, the tightest first.
    pub(crate) fn all(base: Base, limb_digits: u32) -> impl Iterator<Item = Self> {
        let most = MAX_WORD_RADIX.ilog(base.root) / limb_digits;
        (1..=most).rev().map(move |limbs| Self {
            base,
            word_limbs: limbs as usize,
            word_digits: limbs * limb_digits,
        })
    }

    pub(crate) fn word_radix(self) -> i64 {
        self.base.root.pow(self.word_digits).cast_signed()
    }

    /// The digits of the base in a word, if it has a whole number of them and each fits a byte.
    fn whole_digits(self) -> Option<u64> {
        let digits = u64::from(self.word_digits);
        (digits.is_multiple_of(self.base.exponent) && self.base.value <= 256)
            .then(|| digits / self.base.exponent)
    }

    /// The memory of a stretch of `limbs` limbs, and the time to unpack `digits` digits from it.
    pub(crate) fn cost(self, limbs: f64, digits: u64) -> Cost {
        let words = (limbs / self.word_limbs as f64).ceil();
        let bytes = words * size_of::<i64>() as f64 + MAX_GROUPS as f64 * size_of::<Group>() as f64;
        Cost {
            nanos: digits as f64 * if self.whole_digits().is_some() { 0.3 } else { 20.0 },
            bytes,
        }
    }
}

/// Digits of |n|. Those above the words are zero, or are not asked for.
pub(crate) struct Stretch {
    packing: Packing,
    /// Rows of one length, the lowest first, of words from 0 up to their radix.
    rows: Vec<Vec<i64>>,
    /// The digits of the root that lie below the words.
    low: BigUint,
    /// Whether the words may be one too many, because a long run lies under them.
    is_open: bool,
    groups: OnceCell<Vec<Group>>,
}

impl Stretch {
    pub(crate) fn new(packing: Packing, rows: Vec<Vec<i64>>, low: BigUint, is_open: bool) -> Self {
        Self { packing, rows, low, is_open, groups: OnceCell::new() }
    }

    /// From limbs that are not negative, the lowest first.
    pub(crate) fn from_limbs(
        packing: Packing,
        limbs: &[Limb],
        low: BigUint,
        is_open: bool,
    ) -> Result<Self> {
        let radix =
            packing.base.root.pow(packing.word_digits / cast::saturate::<u32>(packing.word_limbs));
        let horner = |above: i64, &limb: &Limb| above * radix.cast_signed() + i64::from(limb);
        let mut words = memory::with_capacity(limbs.len().div_ceil(packing.word_limbs))?;
        words.extend(
            limbs.chunks(packing.word_limbs).map(|limbs| limbs.iter().rev().fold(0, horner)),
        );
        Ok(Self::new(packing, vec![words], low, is_open))
    }

    pub(crate) fn memory(&self) -> Cost {
        let words: usize = self.rows.iter().map(Vec::capacity).sum();
        self.packing.cost(words as f64 * self.packing.word_limbs as f64, 0)
    }

    /// The lowest digit of `span` as it stands, if a borrow from below could still reach it.
    pub(crate) fn doubtful_digit(&self, span: &Span) -> Option<u64> {
        let (offset, word_digits) = (self.offset(span), u64::from(self.packing.word_digits));
        let part = self.packing.base.root.pow(cast::saturate(offset % word_digits));
        let mut below = self.rows.iter().flatten().take(cast::index(offset / word_digits));
        (self.is_open
            && self.word(offset / word_digits).is_multiple_of(part)
            && below.all(|&word| word == 0))
        .then(|| self.digit(offset))
    }

    /// Takes one from the words.
    pub(crate) fn borrow(&mut self) {
        for word in self.rows.iter_mut().flatten() {
            *word -= 1;
            if *word >= 0 {
                break;
            }
            *word += self.packing.word_radix();
        }
    }

    /// Writes the digits of `span` to the start of `digits`.
    pub(crate) fn unpack(&self, span: &Span, digits: &mut Digits) {
        let (offset, exponent) = (self.offset(span), self.packing.base.exponent);
        let (mut unpacked, count) = (0..0, cast::index(span.count));
        if let (Some(per_word), Some(bytes)) = (self.packing.whole_digits(), digits.as_bytes_mut())
            && offset.is_multiple_of(exponent)
            && span.count > MAX_GROUPS
        {
            // A word's last group spills into the next word's place, so the lowest few are left.
            let (low, top) = (offset / exponent, offset / exponent + span.count);
            let words = (low + size_of::<Group>() as u64).div_ceil(per_word)..top / per_word;
            unpacked =
                cast::index(top - words.end * per_word)..cast::index(top - words.start * per_word);
            self.unpack_words(
                words.rev(),
                cast::index(per_word),
                &mut bytes[unpacked.start..count],
            );
        }
        for place in (0..unpacked.start).chain(unpacked.end..count) {
            digits.set(place, self.digit(offset + (count - 1 - place) as u64 * exponent));
        }
    }

    /// A word over its radix is a fraction, and each product by a power of the base moves one
    /// group of its digits before the point.
    fn unpack_words(&self, indices: impl Iterator<Item = u64>, per_word: usize, bytes: &mut [u8]) {
        let (base, radix) = (self.packing.base.value, self.packing.word_radix().unsigned_abs());
        let group_digits = MAX_GROUPS.ilog(base).min(cast::saturate(size_of::<Group>()));
        let (group_radix, shift) = (base.pow(group_digits), (radix - 1).ilog2());
        let groups = self.groups.get_or_init(|| {
            let digit = |group: u64, place| {
                cast::saturate(group * base.pow(place) / base.pow(group_digits - 1) % base)
            };
            let digits = |group| {
                std::array::from_fn(|place| {
                    digit(group, cast::saturate::<u32>(place).min(group_digits - 1))
                })
            };
            (0..group_radix).map(digits).collect()
        });
        // Rounded up, here and below, by less than one unit of the word's last digit.
        let reciprocal = u128::from(cast::low_word((1 << (64 + shift)) / u128::from(radix) + 1));
        let (mut row, mut start) = (&[][..], 0);
        for (place, index) in (0..).step_by(per_word).zip(indices) {
            if index.wrapping_sub(start) >= row.len() as u64 {
                (row, start) = self.row_of(index);
            }
            let word = row.get(cast::index(index - start)).map_or(0, |word| word.cast_unsigned());
            let mut fraction = cast::low_word((u128::from(word) * reciprocal) >> (shift % 64)) + 1;
            for group in (place..place + per_word).step_by(group_digits as usize) {
                let product = u128::from(fraction) * u128::from(group_radix);
                bytes[group..][..size_of::<Group>()]
                    .copy_from_slice(&groups[cast::index(cast::low_word(product >> 64))]);
                fraction = cast::low_word(product);
            }
        }
    }

    /// The digits of the root between the lowest word and `span`.
    fn offset(&self, span: &Span) -> u64 {
        (&span.low * self.packing.base.exponent - &self.low).to_u64().unwrap_or(u64::MAX)
    }

    /// The row of a word, and the index of that row's first word.
    fn row_of(&self, index: u64) -> (&[i64], u64) {
        let length = self.rows[0].len().max(1) as u64;
        (
            self.rows.get(cast::index(index / length)).map_or(&[], Vec::as_slice),
            index / length * length,
        )
    }

    fn word(&self, index: u64) -> u64 {
        let (row, start) = self.row_of(index);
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
