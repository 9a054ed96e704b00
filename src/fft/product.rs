//! Exact products of plain integers: zero-padded, dithered, and checked modulo a prime.

use super::roundoff::{self, Limbs};
use super::{Convolution, Cyclic, Dither, Limb, Modulus, UnsafeRoundoff, Wrapped, lengths};
use crate::control::Cost;

/// Room above a product, so that no carry wraps round.
const SPARE_LIMBS: usize = 3;

const ATTEMPTS: u64 = 3;

const CHECK_PRIME: i128 = (1 << 62) - 57;

/// The transform length for factors that have `limbs` limbs together.
pub(crate) fn product_length(limbs: usize) -> usize {
    lengths().find(|&length| length >= limbs + SPARE_LIMBS).unwrap_or(usize::MAX >> 4)
}

/// The largest radix that [`product`] takes at a transform length.
pub(crate) fn product_max_radix(length: usize) -> u32 {
    // Zero padding is worth a factor of 2 in round-off.
    roundoff::max_radix(length / 4, 1, Limbs::Dithered)
}

/// The cost of [`product`], without the memory of its arguments.
pub(crate) fn product_cost(limbs: usize, is_square: bool) -> Cost {
    let length = product_length(limbs);
    let (buffer, transforms) = (Wrapped::bytes(length), if is_square { 1.0 } else { 1.6 });
    let tables = Cyclic::bytes(length) + Convolution::bytes(length);
    let result = (limbs * size_of::<Limb>()) as u64;
    // Beside the transforms there are the tables, the loading, the check and fresh pages.
    Cost {
        nanos: 8000.0 + transforms * (Convolution::square_nanos(length) + 7.0 * length as f64),
        bytes: (buffer + result.max(tables + if is_square { 0 } else { buffer })) as f64,
    }
}

/// The balanced limbs of `a·b`, or of `a²` if `b` is `None`, perhaps with zeros on top. The limbs
/// given are at most the radix in magnitude.
pub(crate) fn product(
    a: &[Limb],
    b: Option<&[Limb]>,
    radix: u32,
) -> Result<Vec<Limb>, UnsafeRoundoff> {
    let limbs = a.len() + b.unwrap_or(a).len();
    let modulus = Modulus { radix, limbs: product_length(limbs), u: 1, v: 1 };
    let attempt = |seed: u64| {
        let cyclic = Cyclic::new(modulus.limbs);
        let mut convolution = Convolution::new(&cyclic, modulus, Dither::full(seed));
        let mut load = |limbs: &[Limb]| {
            let mut number = Wrapped::zero(modulus);
            number.set(limbs);
            convolution.carry(&mut number, 1).map(|()| number)
        };
        let mut result = load(a)?;
        match b.map(load).transpose()? {
            Some(mut b) => convolution.multiply(&mut result, &mut b)?,
            None => convolution.square(&mut result)?,
        }
        Ok::<_, UnsafeRoundoff>(result)
    };
    let residue_of_a = residue(a, radix);
    let expected = residue_of_a * b.map_or(residue_of_a, |b| residue(b, radix)) % CHECK_PRIME;
    (0..ATTEMPTS)
        .filter_map(|seed| Some(attempt(seed).ok()?.limbs(0..limbs + SPARE_LIMBS)))
        .find(|result| residue(result, radix) == expected)
        .ok_or(UnsafeRoundoff)
}

fn residue(limbs: &[Limb], radix: u32) -> i128 {
    const STRIDE: usize = 64;
    let mut weight = 1;
    let weights = [(); STRIDE].map(|()| {
        let next = weight * i128::from(radix) % CHECK_PRIME;
        std::mem::replace(&mut weight, next) as i64
    });
    limbs.chunks(STRIDE).rev().fold(0, |above, limbs| {
        let terms = limbs.iter().zip(&weights).map(|(&limb, &w)| i128::from(limb) * i128::from(w));
        (above * weight + terms.sum::<i128>()).rem_euclid(CHECK_PRIME)
    })
}
