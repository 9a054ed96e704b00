//! Products and powers.

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use crate::fft::{self, Limb};
use crate::tuning::FFT_PRODUCT_BITS;
use crate::word;

/// `a·b`. Passing one reference twice squares, which is faster.
pub(crate) fn mul(a: &BigUint, b: &BigUint) -> BigUint {
    if a.bits().min(b.bits()) < FFT_PRODUCT_BITS {
        return a * b;
    }
    let limb_bits = limb_bits(a.bits() + b.bits());
    let product = {
        let b = (!std::ptr::eq(a, b)).then(|| to_limbs(b, limb_bits));
        fft::product(&to_limbs(a, limb_bits), b.as_deref(), 1 << limb_bits)
    };
    product.map_or_else(|_| a * b, |limbs| from_limbs(limbs, limb_bits))
}

pub(crate) fn mul_signed(a: &BigInt, b: &BigInt) -> BigInt {
    BigInt::from_biguint(a.sign() * b.sign(), mul(a.magnitude(), b.magnitude()))
}

pub(crate) fn pow(base: u64, exponent: u64) -> BigUint {
    let twos = base.trailing_zeros();
    let odd_part = word::power(BigUint::one(), exponent, |x| mul(x, x), |x| x * (base >> twos));
    odd_part << (u64::from(twos) * exponent)
}

/// The peak memory of a product of `bits` bits, beyond its factors.
pub(crate) fn mul_bytes(bits: u64, is_square: bool) -> u64 {
    if bits < 2 * FFT_PRODUCT_BITS {
        return bits / 2;
    }
    let limbs = limb_count(bits, limb_bits(bits));
    let arguments = limbs * size_of::<Limb>() / if is_square { 2 } else { 1 };
    arguments as u64 + fft::product_bytes(limbs, is_square)
}

/// The estimated time of a product of two numbers of `bits` bits each.
pub(crate) fn mul_nanos(bits: u64) -> f64 {
    let words = bits as f64 / 64.0;
    if bits < FFT_PRODUCT_BITS {
        return 40.0 + 0.9 * words * words.min(6.0 * words.sqrt());
    }
    9.0 * fft::product_length(limb_count(2 * bits, limb_bits(2 * bits))) as f64
}

/// The limbs of two factors with `bits` bits together.
fn limb_count(bits: u64, limb_bits: u32) -> usize {
    (bits / u64::from(limb_bits)) as usize + 2
}

/// The widest limb that is safe at the transform length it leads to.
fn limb_bits(bits: u64) -> u32 {
    let is_safe = |&limb_bits: &u32| {
        1 << limb_bits <= fft::product_max_radix(fft::product_length(limb_count(bits, limb_bits)))
    };
    (9..=22).rev().find(is_safe).unwrap_or(8)
}

fn to_limbs(number: &BigUint, limb_bits: u32) -> Vec<Limb> {
    let (mut words, mut held, mut held_bits) = (number.iter_u32_digits(), 0u64, 0);
    let limbs = (0..number.bits().div_ceil(limb_bits.into()) as usize).map(|_| {
        if held_bits < limb_bits {
            held |= u64::from(words.next().unwrap_or(0)) << held_bits;
            held_bits += u32::BITS;
        }
        let limb = (held & ((1 << limb_bits) - 1)) as Limb;
        (held, held_bits) = (held >> limb_bits, held_bits - limb_bits);
        limb
    });
    limbs.collect()
}

/// The non-negative number with these balanced limbs.
fn from_limbs(limbs: Vec<Limb>, limb_bits: u32) -> BigUint {
    let mut words = Vec::with_capacity(limbs.len() * limb_bits as usize / 32 + 2);
    let (mut held, mut held_bits) = (0i64, 0);
    for limb in limbs {
        held += i64::from(limb) << held_bits;
        held_bits += limb_bits;
        if held_bits >= u32::BITS {
            words.push(held as u32);
            (held, held_bits) = (held >> u32::BITS, held_bits - u32::BITS);
        }
    }
    words.push(held as u32);
    BigUint::new(words)
}
