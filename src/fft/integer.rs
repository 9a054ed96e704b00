//! Linear combinations and checksums of plain integers, which are slices of limbs. Within a pass no
//! limb waits for the one before it, so the loops vectorize.

use fearless_simd::{Level, dispatch};

use super::cell::Limb;
use super::limbs::to_limb;
use crate::control::threads::Threads;
use crate::primitive::cast;

/// The most that the magnitudes of the factors of [`combine`] may add up to.
pub(crate) fn max_factor(radix: u32) -> u64 {
    u64::from(radix / 4)
}

/// Makes `limbs` into `factors[0]·limbs + factors[1]·other`, and returns the limb above them. Each
/// sum carries once, into the next, which leaves limbs of at most 3/4 of the radix.
pub(crate) fn combine(limbs: &mut [Limb], factors: [i64; 2], other: &[Limb], radix: u32) -> Limb {
    const BATCH: usize = 512;
    let (own_factor, other_factor, radix) =
        (factors[0] as f64, factors[1] as f64, f64::from(radix));
    let (mut sums, mut carries) = ([0.0; BATCH], [0; BATCH + 1]);
    dispatch!(Level::new(), _simd => for (index, limbs) in limbs.chunks_mut(BATCH).enumerate() {
        for (sum, &limb) in sums.iter_mut().zip(&*limbs) {
            *sum = own_factor * f64::from(limb);
        }
        for (sum, &limb) in sums.iter_mut().zip(other.get(index * BATCH..).unwrap_or_default()) {
            *sum += other_factor * f64::from(limb);
        }
        for ((limb, &sum), carry) in limbs.iter_mut().zip(&sums).zip(&mut carries[1..]) {
            *carry = to_limb(sum * (1.0 / radix));
            *limb = to_limb(sum - f64::from(*carry) * radix);
        }
        for (limb, carry) in limbs.iter_mut().zip(&carries) { *limb += carry; }
        carries[0] = carries[limbs.len()];
    });
    carries[0]
}

/// The checksum's prime is 2^`PRIME_BITS` - `PRIME_GAP`.
const PRIME_BITS: u32 = 62;
const PRIME_GAP: i128 = 57;
const PRIME: i128 = (1 << PRIME_BITS) - PRIME_GAP;

/// The limbs in one dot product with the weights. With limbs below 2^24, it fits 63 bits.
const STRIDE: usize = 256;

/// A weight is kept in two halves of this many bits.
const HALF_BITS: u32 = PRIME_BITS / 2;

/// Reduces integers in limbs modulo a fixed prime, to check their products.
pub(super) struct Checksum {
    /// The low and the high halves of the first powers of the radix.
    weights: [[i32; STRIDE]; 2],
    /// The radix to the power `STRIDE`, modulo the prime.
    stride_weight: i128,
}

/// The checksum of one thread's part of the limbs.
#[derive(Clone, Copy)]
struct PartSum {
    residue: i128,
    /// The radix to the power of the part's length, which is rounded up to whole strides.
    weight: i128,
}

impl Checksum {
    pub(super) fn new(radix: u32) -> Self {
        let (mut weights, mut weight) = ([[0; STRIDE]; 2], 1);
        let [lows, highs] = &mut weights;
        for (low, high) in lows.iter_mut().zip(highs) {
            *low = cast::saturate(weight & ((1 << HALF_BITS) - 1));
            *high = cast::saturate(weight >> HALF_BITS);
            weight = reduced(weight * i128::from(radix));
        }
        Self { weights, stride_weight: weight }
    }

    /// Whether `product` has the residue of `a·b`, or of `a²`.
    pub(super) fn agrees(
        &self,
        product: &[Limb],
        a: &[Limb],
        b: Option<&[Limb]>,
        threads: &Threads,
    ) -> bool {
        let of_a = self.of(a, threads);
        self.of(product, threads) == reduced(of_a * b.map_or(of_a, |b| self.of(b, threads)))
    }

    fn of(&self, limbs: &[Limb], threads: &Threads) -> i128 {
        let shares =
            limbs.chunks(limbs.len().div_ceil(threads.size()).max(1).next_multiple_of(STRIDE));
        let mut parts = vec![PartSum { residue: 0, weight: 1 }; shares.len()];
        threads.for_each(shares.zip(&mut parts), |(limbs, part)| *part = self.part(limbs));
        parts.iter().rev().fold(0, |above, part| reduced(above * part.weight + part.residue))
    }

    fn part(&self, limbs: &[Limb]) -> PartSum {
        let (mut residue, mut weight) = (0, 1);
        dispatch!(Level::new(), _simd => for limbs in limbs.chunks(STRIDE).rev() {
            let (mut low, mut high) = (0, 0);
            for ((&limb, &w0), &w1) in limbs.iter().zip(&self.weights[0]).zip(&self.weights[1]) {
                low += i64::from(limb) * i64::from(w0);
                high += i64::from(limb) * i64::from(w1);
            }
            let own = i128::from(low) + (i128::from(high) << HALF_BITS);
            residue = reduced(residue * self.stride_weight + own);
            weight = reduced(weight * self.stride_weight);
        });
        PartSum { residue, weight }
    }
}

/// The least non-negative residue of a value below 2^126 in magnitude.
#[inline(always)]
fn reduced(value: i128) -> i128 {
    let fold = |value: i128| (value >> PRIME_BITS) * PRIME_GAP + (value & ((1 << PRIME_BITS) - 1));
    match fold(fold(value)) {
        value @ ..0 => value + PRIME,
        value @ PRIME.. => value - PRIME,
        value => value,
    }
}
