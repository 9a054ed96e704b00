//! The small difference between a number and a product that is known to be close to it.
//!
//! The leading bits cancel, so it is enough to know the product modulo 2^N + 1, for an N a little
//! above the length of the difference. Remainders and the errors in Newton's method are of this kind.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::bit_limbs::{self, MAX_LIMB_BITS};
use super::multiply::{mul, threads_for, toom_cost};
use crate::control::threads::Threads;
use crate::control::tuning::WRAPAROUND_BITS;
use crate::control::{Cost, cost};
use crate::fft::{self, LimbStatistics};
use crate::primitive::{cast, word};

/// How many bits longer than the longer factor a difference may be, and still be found quickly.
const SPARE_BITS: u64 = 16;

/// How often the FFT is tried. Each attempt has another seed for its dither, which changes the
/// round-off.
const ATTEMPTS: u64 = 3;

/// Differences are checked modulo the prime 2^64 - `PRIME_GAP`.
const PRIME_GAP: u64 = 59;
const PRIME: u64 = PRIME_GAP.wrapping_neg();

/// `target - a·b`. It is fast if the result is not much longer than the longer factor.
pub(super) fn minus_product(target: BigUint, a: &BigUint, b: &BigUint) -> BigInt {
    let target = BigInt::from(target);
    let is_long = a.bits().min(b.bits()) >= WRAPAROUND_BITS;
    let quick = is_long.then(|| by_wraparound(&target, a, b)).flatten();
    quick.unwrap_or_else(|| target - BigInt::from(mul(a, b)))
}

/// `target - a·b`, from the product modulo 2^N + 1, and checked modulo `PRIME`. `None` if the result is
/// too long for N bits, or the FFT fails every time.
#[inline(never)]
pub(super) fn by_wraparound(target: &BigInt, a: &BigUint, b: &BigUint) -> Option<BigInt> {
    let Wraparound { length, limb_bits } = Wraparound::holding(a.bits().max(b.bits()));
    let (bits, threads) = (length * u64::from(limb_bits), Threads::new(threads_for(length)));
    let product_residue = word::mul_mod(residue(a), residue(b), PRIME);
    for seed in 0..ATTEMPTS {
        let cut = |factor| bit_limbs::cut(factor, limb_bits, &threads);
        let factors = [cut(a), cut(b)];
        let Ok(limbs) = fft::wraparound_product(factors, 1 << limb_bits, length, seed, &threads)
        else {
            continue;
        };
        let difference = centred(target - bit_limbs::join(limbs, limb_bits, &threads), bits);
        let gap =
            signed_residue(target) - signed_residue(&difference) - i128::from(product_residue);
        if gap % i128::from(PRIME) == 0 {
            return Some(difference);
        }
    }
    None
}

/// The cost of [`minus_product`], without the memory of the arguments.
pub(super) fn minus_product_cost(a_bits: f64, b_bits: f64) -> Cost {
    if a_bits.min(b_bits) < WRAPAROUND_BITS as f64 {
        return toom_cost(a_bits, b_bits);
    }
    // A caller's sizes may leave out a few guard bits.
    let bits = a_bits.max(b_bits) + 256.0;
    // The check and the conversions take time, and the factors may have spare capacity.
    fft::wraparound_cost(Wraparound::holding(cost::capped_size(bits)).length)
        + Cost { nanos: 0.2 * bits, bytes: 0.06 * bits }
}

/// The integers modulo 2^(`length`·`limb_bits`) + 1.
struct Wraparound {
    length: u64,
    limb_bits: u32,
}

impl Wraparound {
    /// The shortest modulus with room for the difference from a product of factors of `bits` bits.
    fn holding(bits: u64) -> Self {
        let mut length = fft::product_length(bits / u64::from(MAX_LIMB_BITS));
        loop {
            let radix = fft::max_radix(length, 1, LimbStatistics::Dithered);
            let limb_bits = radix.max(fft::MIN_RADIX).ilog2().min(MAX_LIMB_BITS);
            if length * u64::from(limb_bits) > bits + SPARE_BITS {
                return Self { length, limb_bits };
            }
            length = fft::product_length(length);
        }
    }
}

/// The residue nearest to 0 modulo 2^`bits` + 1, of a value of about twice as many bits at most.
fn centred(mut value: BigInt, bits: u64) -> BigInt {
    for _ in 0..3 {
        let wraps: BigInt = ((&value >> (bits - 1)) + 1) >> 1;
        if wraps.is_zero() {
            break;
        }
        value -= &wraps << bits;
        value -= wraps;
    }
    value
}

fn signed_residue(number: &BigInt) -> i128 {
    let of_magnitude = i128::from(residue(number.magnitude()));
    if number.sign() == Sign::Minus { -of_magnitude } else { of_magnitude }
}

/// The number modulo [`PRIME`].
#[inline(never)]
fn residue(number: &BigUint) -> u64 {
    let gap = u128::from(PRIME_GAP);
    // The sum stays below 2^72.
    let sum = number.iter_u64_digits().rev().fold(0u128, |above, word| {
        let high = cast::low_word(above >> 64) * (PRIME_GAP * PRIME_GAP);
        u128::from(cast::low_word(above)) * gap + (u128::from(high) + u128::from(word))
    });
    cast::low_word(sum % u128::from(PRIME))
}
