//! Products of plain integers of L limbs modulo radix^L + 1. They take a transform of half the length
//! that the whole product would.

use super::carry::Dither;
use super::cell::Limb;
use super::convolution::Convolution;
use super::cyclic::Cyclic;
use super::modulus::Modulus;
use super::scaled::Scaled;
use super::wrapped::Wrapped;
use crate::control::Cost;
use crate::control::threads::Threads;
use crate::error::Result;
use crate::primitive::cast;

/// The balanced limbs of `a·b` modulo radix^`length` + 1, for factors of at most `length` limbs.
/// The caller must check them, and can try again with another `seed`.
pub(crate) fn wraparound_product(
    factors: [Vec<Limb>; 2],
    radix: u32,
    length: u64,
    seed: u64,
    threads: &Threads,
) -> Result<Vec<Limb>> {
    let (modulus, cyclic) = (Modulus { radix, limbs: length, u: 1, v: 1 }, Cyclic::new(length)?);
    let mut convolution =
        Convolution::new(&cyclic, modulus, Dither::full(seed)).on_threads(threads);
    let mut loaded = |limbs: Vec<Limb>| -> Result<Wrapped> {
        let mut buffer = Wrapped::zero(modulus)?;
        convolution.load(&mut buffer, &[Scaled::new(1, &limbs)])?;
        Ok(buffer)
    };
    let [a, b] = factors;
    let (mut a, mut b) = (loaded(a)?, loaded(b)?);
    convolution.last_product(&mut a, Some(&mut b))?;
    drop(b);
    let mut limbs = vec![0; cast::index(length)];
    a.add_limbs_to(&mut limbs, 0, 1, threads);
    Ok(limbs)
}

/// The cost of [`wraparound_product`] on one thread, with the memory of the second factor.
pub(crate) fn wraparound_cost(length: u64) -> Cost {
    /// For each limb, the time to load the factors into fresh pages and to take the result out.
    const LINEAR_NANOS: f64 = 4.0;
    const TABLE_NANOS: f64 = 12e3;
    let nanos = TABLE_NANOS + 1.55 * Convolution::square_nanos(length);
    let bytes = 2 * Wrapped::bytes(length) + Cyclic::bytes(length) + Convolution::bytes(length);
    Cost {
        nanos: nanos + LINEAR_NANOS * length as f64,
        bytes: (bytes + length * size_of::<Limb>() as u64) as f64,
    }
}
