//! Conversion between numbers and their digits, by divide and conquer.
//!
//! A long number is halved until its pieces are a few dozen words. Within a piece, the digits are
//! taken in groups that fill one word. Only the loop over a group's digits is generic.

use std::ops::Range;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::{Divisor, mul, mul_cost, mul_signed, pow, reduction_cost};
use crate::control::{CancelHandle, Cost, ProductKind, cost};
use crate::error::Result;
use crate::primitive::{cast, word};

/// Words in a piece that is converted a word at a time.
const PIECE_WORDS: usize = 64;

/// Returns the value of the group of digits in a range of places. Places are counted from the least
/// significant digit.
type GroupReader<'a> = &'a dyn Fn(Range<usize>) -> i128;

/// Receives a group of digits as one word, and the number of digits in the group.
type GroupSink<'a> = &'a mut dyn FnMut(u64, usize);

/// The number with these digits, most significant first.
pub(crate) fn from_digits(digits: &[u8], base: u32) -> BigUint {
    let count = digits.len();
    let group_value = |places: Range<usize>| {
        let group = &digits[count - places.end..count - places.start];
        group.iter().fold(0, |above, &digit| above * i128::from(base) + i128::from(digit))
    };
    from_groups(count, base.into(), &group_value).into_parts().1
}

/// The sum of `limbs[i]`·radix^i, for limbs of any sign below 2^60.
pub(crate) fn from_limbs<T: Copy + Into<i64>>(limbs: &[T], radix: u32) -> BigInt {
    from_groups(limbs.len(), radix.into(), &|places| {
        let group = limbs[places].iter().rev();
        group.fold(0, |above, &limb| above * i128::from(radix) + i128::from(limb.into()))
    })
}

/// The number whose `count` digits `group_value` reads, a word's worth at a time.
pub(super) fn from_groups(count: usize, radix: u64, group_value: GroupReader) -> BigInt {
    let per_word = u64::MAX.ilog(radix) as usize;
    let piece_limbs = piece_length(count, PIECE_WORDS * per_word);
    let mut pieces = Vec::with_capacity(count.div_ceil(piece_limbs));
    for piece in 0..count.div_ceil(piece_limbs) {
        let places = piece * piece_limbs..count.min((piece + 1) * piece_limbs);
        pieces.push(from_piece(places, radix, per_word, group_value));
    }
    joined(pieces, radix, piece_limbs)
}

/// The sum of `pieces[i]`·radix^(i·`piece_limbs`).
fn joined(mut pieces: Vec<BigInt>, radix: u64, piece_limbs: usize) -> BigInt {
    let mut weight = BigInt::ZERO;
    while pieces.len() > 1 {
        weight = if weight.is_zero() {
            pow(radix, piece_limbs as u64).into()
        } else {
            mul_signed(&weight, &weight)
        };
        // Each pair is joined into the place of an earlier piece, which is already used.
        let pairs = pieces.len().div_ceil(2);
        for pair in 0..pairs {
            let low = std::mem::take(&mut pieces[2 * pair]);
            let high = pieces.get_mut(2 * pair + 1).map(std::mem::take).unwrap_or_default();
            pieces[pair] = mul_signed(&high, &weight) + low;
        }
        pieces.truncate(pairs);
    }
    pieces.pop().unwrap_or_default()
}

/// The cost of [`from_limbs`] for a number of `bits` bits, without the memory of the limbs.
#[inline(never)]
pub(crate) fn from_limbs_cost(bits: f64) -> Cost {
    let piece_bits = bits.min(64.0 * PIECE_WORDS as f64);
    let pieces = Cost::time(150.0 + bits * (0.15 + piece_bits * 1.2e-4));
    let level = |half| mul_cost(half, half, ProductKind::General).repeated(bits / half / 2.0);
    then_levels(pieces, bits, piece_bits, &level) + Cost::memory(bits * 3.0 / 16.0)
}

/// The cost of [`to_digits`] for a number of `bits` bits, with the memory of the number.
pub(crate) fn to_digits_cost(bits: f64, base: u64) -> Cost {
    let digits = Cost { nanos: bits * (1.0 + 4.0 / word::log2(base as f64)), bytes: bits / 4.0 };
    if base.is_power_of_two() {
        // Each split has the number, both halves and a mask, beside the powers.
        return digits + Cost::bits(4.0 * bits);
    }
    let level = |half| reduction_cost(half, half).repeated(bits / half / 2.0 + 2.0);
    then_levels(Cost::default(), bits, 16.0 * PIECE_WORDS as f64, &level)
        + digits
        + Cost::bits(bits)
}

/// The length, at most `limit`, that cuts `total` into a power of two of nearly equal pieces.
fn piece_length(total: usize, limit: usize) -> usize {
    total.div_ceil(total.div_ceil(limit).next_power_of_two()).max(1)
}

/// The cost `total`, followed by the cost of each level of a tree that halves `bits` bits until they
/// are at most `piece_bits`. `level` returns the cost of one level, from the bits in each of its
/// halves.
#[inline(never)]
fn then_levels(mut total: Cost, bits: f64, piece_bits: f64, level: &dyn Fn(f64) -> Cost) -> Cost {
    let mut size = cost::capped_size(bits) as f64;
    while size > piece_bits.max(1.0) {
        size /= 2.0;
        total = total.then(level(size));
    }
    total
}

/// Converts a short run of limbs by Horner's rule, `per_word` limbs at a time. The sum may be
/// negative, so it is kept in two's complement: unsigned `words`, with a signed `top` above them.
#[expect(
    clippy::cast_possible_truncation,
    reason = "the low half is a word, and the high half is carried"
)]
fn from_piece(
    places: Range<usize>,
    radix: u64,
    per_word: usize,
    group_value: GroupReader,
) -> BigInt {
    let word_weight = radix.pow(per_word as u32);
    let (mut words, mut top) = (Vec::<u64>::with_capacity(PIECE_WORDS + 3), 0i128);
    for group in (0..places.len().div_ceil(per_word)).rev() {
        let start = places.start + group * per_word;
        let mut carry = group_value(start..places.end.min(start + per_word));
        let mut high = 0u64;
        for word in &mut words {
            let product = u128::from(*word) * u128::from(word_weight) + u128::from(high);
            (*word, high) = (product as u64, (product >> 64) as u64);
        }
        for word in &mut words {
            if carry == 0 {
                break;
            }
            carry += i128::from(*word);
            (*word, carry) = (carry as u64, carry >> 64);
        }
        top = top * i128::from(word_weight) + i128::from(high) + carry;
        while top != 0 && top != -1 {
            words.push(top as u64);
            top >>= 64;
        }
    }
    let mut halves = Vec::with_capacity(2 * words.len());
    for &word in &words {
        halves.extend_from_slice(&[word as u32, (word >> 32) as u32]);
    }
    BigInt::new(Sign::Plus, halves) + (BigInt::from(top) << (64 * words.len()))
}

/// Passes the `count` digits of a number below base^count to `emit`, least significant first.
pub(crate) fn to_digits(
    number: BigUint,
    base: u64,
    count: usize,
    cancel: &CancelHandle,
    emit: &mut impl FnMut(u64),
) -> Result<()> {
    to_groups(number, base, count, cancel, &mut digit_by_digit(base, emit))
}

/// [`to_digits`] for a number of a few dozen words.
pub(crate) fn short_to_digits(
    number: &BigUint,
    base: u64,
    count: usize,
    emit: &mut impl FnMut(u64),
) {
    piece_to_groups(number, base, count, &mut digit_by_digit(base, emit));
}

/// A [`GroupSink`] that passes each digit to `emit`.
fn digit_by_digit(base: u64, emit: &mut impl FnMut(u64)) -> impl FnMut(u64, usize) {
    move |mut word, digits| {
        for _ in 0..digits {
            emit(word % base);
            word /= base;
        }
    }
}

/// [`to_digits`], a group at a time.
fn to_groups(
    number: BigUint,
    base: u64,
    count: usize,
    cancel: &CancelHandle,
    emit: GroupSink,
) -> Result<()> {
    let piece_digits = piece_length(count, PIECE_WORDS / 4 * u64::MAX.ilog(base) as usize);
    // Weight i is the base to the power piece_digits·2^i.
    let mut weights: Vec<Divisor> = Vec::new();
    while piece_digits << weights.len() < count {
        cancel.poll()?;
        weights.push(Divisor::new(match weights.last() {
            Some(weight) => mul(weight.value(), weight.value()),
            None => pow(base, piece_digits as u64),
        }));
    }
    let mut pending = vec![(number, count)];
    while let Some((number, count)) = pending.pop() {
        if count <= piece_digits {
            piece_to_groups(&number, base, count, emit);
            continue;
        }
        cancel.poll()?;
        let level = ((count - 1) / piece_digits).ilog2();
        let (high, low) = weights[level as usize].div_rem(number);
        pending.push((high, count - (piece_digits << level)));
        pending.push((low, piece_digits << level));
    }
    Ok(())
}

/// [`to_groups`] for a number of a few dozen words, which is divided by one word again and again.
fn piece_to_groups(number: &BigUint, base: u64, count: usize, emit: GroupSink) {
    let per_word = u64::MAX.ilog(base);
    let (mut words, word_weight) = (number.to_u64_digits(), u128::from(base.pow(per_word)));
    for start in (0..count).step_by(per_word as usize) {
        let mut remainder = 0;
        for word in words.iter_mut().rev() {
            let both = u128::from(remainder) << 64 | u128::from(*word);
            let quotient = both / word_weight;
            (*word, remainder) =
                (cast::low_word(quotient), cast::low_word(both - quotient * word_weight));
        }
        words.pop_if(|top| *top == 0);
        emit(remainder, (count - start).min(per_word as usize));
    }
}
