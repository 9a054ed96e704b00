//! Conversion between a number's words and the limbs of a transform whose radix is a power of 2.
//!
//! Both directions work on one batch of limbs at a time, through a byte buffer in which any limb is one
//! unaligned read or write. Threads take a batch each.

use num_bigint::{BigInt, BigUint, Sign};

use crate::control::threads::Threads;
use crate::fft::Limb;
use crate::primitive::cast;

/// The widest limb.
pub(super) const MAX_LIMB_BITS: u32 = 22;

/// The limbs in a batch. It is a multiple of 64, so that a batch is a whole number of words.
const BATCH_LIMBS: usize = 2048;

/// The bytes of a batch, with room to read or write a word at its end.
const BATCH_BYTES: usize = BATCH_LIMBS * MAX_LIMB_BITS as usize / 8 + 32;

/// The limbs of a number in the radix 2^`limb_bits`, least significant first. None is negative.
pub(super) fn cut(number: &BigUint, limb_bits: u32, threads: &Threads) -> Vec<Limb> {
    let mut limbs = vec![0; cast::index(number.bits().div_ceil(limb_bits.into()))];
    let (width, mask) = (limb_bits as usize, (1 << limb_bits) - 1);
    let batch_words = BATCH_LIMBS / 64 * width;
    threads.for_each(limbs.chunks_mut(BATCH_LIMBS).enumerate(), |(batch, limbs)| {
        let mut bytes = [0; BATCH_BYTES];
        let words = number.iter_u64_digits().skip(batch * batch_words);
        for (bytes, word) in bytes.as_chunks_mut().0[..batch_words].iter_mut().zip(words) {
            *bytes = word.to_le_bytes();
        }
        let bits_from = |limb: usize| {
            let word = bytes[limb * width / 8..].first_chunk().copied().unwrap_or_default();
            u64::from_le_bytes(word) >> (limb * width % 8)
        };
        let low_limb = |bits: u64| cast::saturate::<Limb>(bits & mask & 0xff_ffff);
        let count = limbs.len();
        let (pairs, odd) = limbs.as_chunks_mut::<2>();
        for (index, pair) in pairs.iter_mut().enumerate() {
            let bits = bits_from(2 * index);
            *pair = [low_limb(bits), low_limb(bits >> limb_bits)];
        }
        odd.fill(low_limb(bits_from(count - 1)));
    });
    limbs
}

/// The number with these limbs in the radix 2^`limb_bits`. The limbs are balanced: signed, and about
/// half the radix at most.
#[expect(
    clippy::cast_possible_truncation,
    reason = "the low 32 bits are a word, and the rest is carried"
)]
pub(super) fn join(limbs: Vec<Limb>, limb_bits: u32, threads: &Threads) -> BigInt {
    let words_of = |limbs: usize| (limbs.div_ceil(2) * limb_bits as usize).div_ceil(16);
    let (batches, batch_words) = (limbs.len().div_ceil(BATCH_LIMBS), words_of(BATCH_LIMBS));
    let length = limbs.len() / BATCH_LIMBS * batch_words + words_of(limbs.len() % BATCH_LIMBS);
    let (mut words, mut carries) = (vec![0; length], vec![0; batches]);
    let parts = limbs.chunks(BATCH_LIMBS).zip(words.chunks_mut(batch_words)).zip(&mut carries);
    threads.for_each(parts, |((limbs, words), carry)| *carry = join_batch(limbs, limb_bits, words));
    drop(limbs);
    let mut carry = 0;
    for (words, own_carry) in words.chunks_mut(batch_words).zip(carries) {
        for word in words {
            if carry == 0 {
                break;
            }
            carry += i64::from(*word);
            (*word, carry) = (carry as u32, carry >> u32::BITS);
        }
        carry += own_carry;
    }
    let low = BigInt::new(Sign::Plus, words);
    if carry == 0 { low } else { low + (BigInt::from(carry) << (32 * length as u64)) }
}

/// Fills `words` with the value of `limbs`, and returns the signed carry out of them.
fn join_batch(limbs: &[Limb], limb_bits: u32, words: &mut [u32]) -> i64 {
    let mut bytes = [0; BATCH_BYTES];
    let (mut pending, mut pending_bits, mut done) = (0i64, 0, 0);
    let (pairs, odd) = limbs.as_chunks::<2>();
    let mut push = |low: Limb, high: Limb| {
        pending += (i64::from(low) + (i64::from(high) << limb_bits)) << pending_bits;
        bytes[done..done + 8].copy_from_slice(&pending.to_le_bytes());
        pending_bits += 2 * limb_bits;
        pending >>= pending_bits & !7;
        (done, pending_bits) = (done + pending_bits as usize / 8, pending_bits % 8);
    };
    pairs.iter().for_each(|&[low, high]| push(low, high));
    odd.iter().for_each(|&low| push(low, 0));
    bytes[done..done + 8].copy_from_slice(&pending.to_le_bytes());
    for (word, bytes) in words.iter_mut().zip(bytes.as_chunks().0) {
        *word = u32::from_le_bytes(*bytes);
    }
    pending >> (8 * (4 * words.len() - done))
}
