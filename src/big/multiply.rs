//! Products and powers of big integers: by FFT for long factors, and by num-bigint for short ones.

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::bit_limbs::{self, MAX_LIMB_BITS};
use crate::control::threads::{self, Threads};
use crate::control::tuning::FFT_PRODUCT_BITS;
use crate::control::{CancelHandle, Cost, ProductKind, cost};
use crate::fft::{self, Limb, Multiplier, Products};
use crate::primitive::word;

/// `a·b`. Passing one reference twice squares, which is faster.
pub(crate) fn mul(a: &BigUint, b: &BigUint) -> BigUint {
    if a.bits().min(b.bits()) < FFT_PRODUCT_BITS {
        return a * b;
    }
    let limb_bits = limb_bits(a.bits() + b.bits());
    let thread_count = threads_for(fft::product_length(limb_count(a.bits() + b.bits(), limb_bits)));
    let threads = Threads::new(thread_count);
    let product = {
        let cut = |factor| bit_limbs::cut(factor, limb_bits, &threads);
        let b = (!std::ptr::eq(a, b)).then(|| cut(b));
        let products = Products { threads: thread_count, ..Products::new(1 << limb_bits) };
        Multiplier::new(products).product(&cut(a), b.as_deref(), &CancelHandle::new())
    };
    // If the FFT fails, num-bigint still gives the product, only more slowly.
    product
        .map_or_else(|_| a * b, |limbs| bit_limbs::join(limbs, limb_bits, &threads).into_parts().1)
}

/// The threads that are allowed, and worth starting, for a transform of so many limbs.
#[inline(never)]
pub(super) fn threads_for(length: u64) -> usize {
    threads::allowed(Products { threads: usize::MAX, ..Products::new(1) }.threads_for(length))
}

/// The most threads that the products in some work can use. The longest product is estimated from the
/// memory in `cost`.
#[inline(never)]
pub(crate) fn threads_within(cost: Cost) -> usize {
    /// The memory of a squaring for each limb of its transform: the factor, a buffer and the result.
    const BYTES_PER_LIMB: f64 = 14.0;
    threads_for(cost::capped_size(cost.bytes / BYTES_PER_LIMB))
}

pub(crate) fn mul_signed(a: &BigInt, b: &BigInt) -> BigInt {
    BigInt::from_biguint(a.sign() * b.sign(), mul(a.magnitude(), b.magnitude()))
}

pub(crate) fn pow(base: u64, exponent: u64) -> BigUint {
    let twos = base.trailing_zeros();
    let odd_part = word::power(BigUint::one(), exponent, |x| mul(x, x), |x| x * (base >> twos));
    odd_part << (u64::from(twos) * exponent)
}

/// The cost of a product, with the memory of its result but not of its factors.
#[inline(never)]
pub(crate) fn mul_cost(a_bits: f64, b_bits: f64, kind: ProductKind) -> Cost {
    if a_bits.min(b_bits) < FFT_PRODUCT_BITS as f64 {
        return toom_cost(a_bits, b_bits);
    }
    // A caller's sizes may leave out a few guard bits, which could double the transform's length.
    let bits = cost::capped_size(a_bits + b_bits) + 512;
    let limb_bits = limb_bits(bits);
    let limbs = limb_count(bits, limb_bits);
    let short = limb_count(cost::capped_size(a_bits.min(b_bits)), limb_bits).min(limbs / 2);
    let is_square = kind == ProductKind::Square;
    let short = if is_square { limbs / 2 } else { short };
    let arguments = (limbs * size_of::<Limb>() as u64) as f64 / if is_square { 2.0 } else { 1.0 };
    // num-bigint's operators leave spare capacity in the factors, and a copy or two beside them.
    let spare = 0.085 * bits as f64;
    Products::new(1 << limb_bits).cost(limbs - short, short, kind)
        + Cost { nanos: 1.5 * limbs as f64, bytes: arguments + spare }
}

/// num-bigint multiplies by the schoolbook method while the shorter factor has up to this many
/// words, then by Karatsuba's, then by Toom-3. These are the thresholds of a 32-bit target, which
/// are the lowest.
const SCHOOLBOOK_WORDS: f64 = 15.0;
const KARATSUBA_WORDS: f64 = 125.0;

/// The cost of a product by num-bigint's own methods.
#[inline(never)]
pub(super) fn toom_cost(a_bits: f64, b_bits: f64) -> Cost {
    let (short, long) = (a_bits.min(b_bits) / 64.0, a_bits.max(b_bits) / 64.0);
    let nanos = 40.0 + 0.9 * long * short.min(6.0 * short.sqrt()).max(1.0);
    // Beside the product there are copies of the part of the longer factor that is worked on.
    let copies = match short {
        ..=SCHOOLBOOK_WORDS => 0.0,
        ..=KARATSUBA_WORDS => 4.0,
        _ => 7.0,
    };
    Cost { nanos, bytes: 8.0 * (long + short + 2.0 + copies * long.min(2.0 * short)) }
}

/// The cost of [`pow`], by the size of its result.
pub(crate) fn pow_cost(base: u64, bits: f64) -> Cost {
    let odd_bits =
        bits * word::log2((base >> base.trailing_zeros()) as f64) / word::log2(base as f64);
    let last_square = mul_cost(odd_bits / 2.0, odd_bits / 2.0, ProductKind::Square).repeated(2.0);
    (last_square + Cost::memory(odd_bits / 16.0)).then(Cost::bits(bits + odd_bits))
}

/// The limbs of two factors with `bits` bits together.
fn limb_count(bits: u64, limb_bits: u32) -> u64 {
    bits / u64::from(limb_bits) + 2
}

/// The widest limb whose round-off is safe in a product of `bits` bits. Narrower limbs make the
/// transform longer.
fn limb_bits(bits: u64) -> u32 {
    let is_safe = |&limb_bits: &u32| {
        1 << limb_bits <= fft::product_max_radix(fft::product_length(limb_count(bits, limb_bits)))
    };
    (9..=MAX_LIMB_BITS).rev().find(is_safe).unwrap_or(8)
}
