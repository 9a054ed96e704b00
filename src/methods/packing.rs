//! Digits packed into words, and unpacked again. The words count in digits of the base's *root*, the
//! least number of which the base is a power.

use fearless_simd::{Level, dispatch};

use crate::control::Cost;
use crate::primitive::{Base, cast};

/// A word's radix is at most this, so that a product of two words has room to be summed.
const MAX_WORD_RADIX: u64 = 1 << 54;

/// The most entries in the table of digit groups, which has to stay in the first-level cache.
const MAX_GROUPS: usize = 1024;

/// The digits of one entry of that table, one to a byte.
pub(super) type Group = [u8; 8];

/// How digits of the base's root are packed into words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packing {
    pub(crate) base: Base,
    /// The limbs in a word.
    pub(crate) word_limbs: usize,
    /// The digits of the root in a word.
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
    #[inline(never)]
    pub(super) fn whole_digits(self) -> Option<u64> {
        let digits = u64::from(self.word_digits);
        (digits.is_multiple_of(self.base.exponent) && self.base.value <= 256)
            .then(|| digits / self.base.exponent)
    }

    /// The memory of `limbs` packed limbs, and the time to unpack `digits` digits from them.
    #[inline(never)]
    pub(crate) fn cost(self, limbs: f64, digits: u64) -> Cost {
        let words = (limbs / self.word_limbs as f64).ceil();
        let bytes = words * size_of::<i64>() as f64 + MAX_GROUPS as f64 * size_of::<Group>() as f64;
        Cost {
            nanos: digits as f64 * if self.whole_digits().is_some() { 0.2 } else { 20.0 },
            bytes,
        }
    }
}

/// Unpacks words of whole digits. A word divided by its radix is a fraction, and each product by a power
/// of the base moves one group of its digits before the point.
pub(super) struct Unpacker {
    base: u64,
    /// The digits of every number of `group_digits` digits, indexed by that number.
    groups: Vec<Group>,
    group_digits: usize,
    word_digits: usize,
    /// 2^(64 + `shift`) over the word's radix, rounded up.
    reciprocal: u64,
    shift: u32,
}

impl Unpacker {
    /// For a packing that has `word_digits` [whole digits](Packing::whole_digits).
    pub(super) fn new(packing: Packing, word_digits: u64) -> Self {
        let (base, radix) = (packing.base.value, packing.word_radix().unsigned_abs());
        let group_digits = cast::index((MAX_GROUPS as u64).ilog(base)).min(size_of::<Group>());
        let group_count = base.pow(cast::saturate(group_digits));
        let mut groups = Vec::with_capacity(cast::index(group_count));
        for mut value in 0..group_count {
            let mut group = Group::default();
            for digit in group[..group_digits].iter_mut().rev() {
                (value, *digit) = (value / base, cast::saturate(value % base));
            }
            groups.push(group);
        }
        let shift = (radix - 1).ilog2();
        let reciprocal = cast::low_word((1 << (64 + shift)) / u128::from(radix) + 1);
        Self {
            base,
            groups,
            group_digits,
            word_digits: cast::index(word_digits),
            reciprocal,
            shift,
        }
    }

    /// Writes the digits of `words`, the top word's first. It may overwrite up to one group's
    /// bytes after them.
    pub(super) fn unpack(&self, words: &[i64], bytes: &mut [u8]) {
        if self.base == 10 && self.word_digits >= size_of::<Group>() {
            return dispatch!(Level::new(), _simd => unpack_decimal(words, self.word_digits, bytes));
        }
        let (group_radix, mut start) = (self.groups.len() as u128, 0);
        for word in words.iter().rev() {
            // Rounded up, by less than one unit of the word's last digit.
            let scaled = u128::from(word.cast_unsigned()) * u128::from(self.reciprocal);
            let (mut fraction, mut place) =
                (cast::low_word(scaled >> (self.shift % 64)) + 1, start);
            start += self.word_digits;
            while place < start {
                let product = u128::from(fraction) * group_radix;
                let group = &self.groups[cast::index(cast::low_word(product >> 64))];
                bytes[place..place + size_of::<Group>()].copy_from_slice(group);
                fraction = cast::low_word(product);
                place += self.group_digits;
            }
        }
    }
}

/// [`Unpacker::unpack`] for words of 8 to 16 decimal digits. Each word is made 16 digits long, and
/// cut in halves four times. Every round is a plain loop with a constant divisor, which the compiler
/// turns into vector code.
#[expect(clippy::cast_possible_truncation, reason = "each half fits the narrower type")]
#[inline(always)]
fn unpack_decimal(words: &[i64], word_digits: usize, bytes: &mut [u8]) {
    const BATCH: usize = 32;
    let (scale, mut start) = (10u64.pow(16 - word_digits as u32), 0);
    let (mut eights, mut fours) = ([[0u32; 2]; BATCH], [[0u8; 4]; 2 * BATCH]);
    let (mut twos, mut ones) = ([[0u16; 2]; 4 * BATCH], [[0u8; 2]; 8 * BATCH]);
    for words in words.rchunks(BATCH) {
        for (halves, word) in eights.iter_mut().zip(words.iter().rev()) {
            let word = word.cast_unsigned() * scale;
            *halves = [(word / 100_000_000) as u32, (word % 100_000_000) as u32];
        }
        for (halves, eight) in fours.iter_mut().zip(eights.as_flattened()) {
            *halves = ((eight / 10_000) | (eight % 10_000) << 16).to_le_bytes();
        }
        for (halves, &four) in twos.iter_mut().zip(fours.as_flattened().as_chunks().0) {
            let four = u16::from_le_bytes(four);
            *halves = [four / 100, four % 100];
        }
        for (halves, two) in ones.iter_mut().zip(twos.as_flattened()) {
            *halves = ((two / 10) | (two % 10) << 8).to_le_bytes();
        }
        for digits in &ones.as_flattened().as_chunks::<16>().0[..words.len()] {
            bytes[start..start + digits.len()].copy_from_slice(digits);
            start += word_digits;
        }
    }
}
