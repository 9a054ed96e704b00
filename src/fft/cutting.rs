//! How a product of plain integers is cut into transforms, and what it costs.
//!
//! One zero-padded transform is usually best. Factors are cut into pieces if one is much longer
//! than the other, or if that transform would take too much memory or be unsafe for the radix.

use std::ops::RangeInclusive;

use super::cell::Limb;
use super::convolution::Convolution;
use super::cyclic::Cyclic;
use super::modulus::length_from;
use super::roundoff::{self, LimbStatistics};
use super::wrapped::Wrapped;
use crate::control::threads::THREAD_BYTES;
use crate::control::tuning::LIMBS_PER_THREAD;
use crate::control::{Cost, ProductKind};
use crate::primitive::cast;

/// Room above a product, so that no carry wraps round.
pub(super) const SPARE_LIMBS: u64 = 3;

/// The most pieces of the shorter factor. With more, one carry would not bring the sum of their
/// products back into range.
const MAX_PIECES: u64 = 10;

/// The most threads that share one transform.
const MAX_THREADS: u64 = 16;

/// The transform length for factors that have `limbs` limbs together.
#[inline(never)]
pub(crate) fn product_length(limbs: u64) -> u64 {
    length_from(limbs.saturating_add(SPARE_LIMBS))
}

/// The largest radix that is safe at a transform length.
pub(crate) fn product_max_radix(length: u64) -> u32 {
    // Zero padding halves the round-off, which is about what a quarter of the length would do.
    roundoff::max_radix(length / 4, 1, LimbStatistics::Dithered)
}

/// The next transform length below `length`, if there is one that is at least `shortest`.
fn shorter(length: u64, shortest: u64) -> Option<u64> {
    let near = length_from(length / 8 * 5);
    let next = if near < length { near } else { length_from(length / 2) };
    (shortest..length).contains(&next).then_some(next)
}

/// The settings of products of plain integers: their radix, threads and memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Products {
    pub(crate) radix: u32,
    pub(crate) threads: usize,
    /// The buffers stay within this, unless that would take too many pieces.
    pub(crate) buffer_bytes: u64,
}

/// The lengths of two factors in limbs, the longer first.
#[derive(Clone, Copy)]
pub(super) struct FactorSizes {
    pub(super) limbs: [u64; 2],
    pub(super) kind: ProductKind,
}

impl FactorSizes {
    /// How many transform buffers the product needs.
    pub(super) fn buffers(self) -> u64 {
        match self.kind {
            ProductKind::Square => 1,
            ProductKind::General => 2,
        }
    }

    fn total(self) -> u64 {
        self.limbs[0] + self.limbs[1]
    }
}

/// One way to cut a product.
#[derive(Clone, Copy)]
pub(super) struct Cutting {
    /// The transform length, in limbs.
    pub(super) length: u64,
    /// The limbs in a piece of each factor.
    pub(super) piece_limbs: [u64; 2],
    /// The time on one thread.
    nanos: f64,
}

impl Cutting {
    /// Cuts the factors so that the product of any two pieces fits a transform of `length` limbs.
    fn new(factors: FactorSizes, length: u64) -> Self {
        /// For each limb of a transform, the time to load it and to take the result out.
        const LINEAR_NANOS: f64 = 2.4;
        const FIXED_NANOS: f64 = 2500.0;
        /// The time of a product, in squarings.
        const PRODUCT: f64 = 1.55;
        let room = length - SPARE_LIMBS;
        let (long, short) = (factors.limbs[0].max(1), factors.limbs[1].max(1));
        let short_count = (2 * short).div_ceil(room & !1);
        let short_piece = short.div_ceil(short_count);
        let long_count = match factors.kind {
            ProductKind::Square => short_count,
            ProductKind::General => long.div_ceil(room - short_piece),
        };
        let squarings = match factors.kind {
            ProductKind::Square => (short_count * (short_count + 1) / 2) as f64,
            ProductKind::General => PRODUCT * (short_count * long_count) as f64,
        };
        let squaring =
            Convolution::square_nanos(length) + LINEAR_NANOS * length as f64 + FIXED_NANOS;
        let piece_limbs = [long.div_ceil(long_count), short_piece];
        Self { length, piece_limbs, nanos: squarings * squaring }
    }
}

impl Products {
    /// The settings for one thread, with no limit on the buffers.
    pub(crate) fn new(radix: u32) -> Self {
        Self { radix, threads: 1, buffer_bytes: u64::MAX }
    }

    /// The threads that are worth starting for a pass over so many limbs.
    pub(crate) fn threads_for(self, limbs: u64) -> usize {
        self.threads.min(cast::index((limbs / LIMBS_PER_THREAD).min(MAX_THREADS))).max(1)
    }

    /// The shortest and the longest transform to choose from. Neither shrinks as the factors grow.
    fn length_range(self, factors: FactorSizes) -> RangeInclusive<u64> {
        let whole = product_length(factors.total());
        let shortest = product_length(2 * factors.limbs[1].div_ceil(MAX_PIECES) + 1).min(whole);
        let is_allowed = |length: u64| {
            factors.buffers() * Wrapped::bytes(length) <= self.buffer_bytes
                && self.radix <= product_max_radix(length)
        };
        let mut longest = whole;
        while longest > shortest && !is_allowed(longest) {
            longest = shorter(longest, shortest).unwrap_or(shortest);
        }
        shortest..=longest
    }

    /// The cutting that is fastest on one thread. The choice does not depend on the number of threads.
    pub(super) fn cutting(self, factors: FactorSizes) -> Cutting {
        let (shortest, longest) = self.length_range(factors).into_inner();
        // Cutting the shorter factor more than once is never the faster way.
        let shortest = shortest.max(product_length(factors.limbs[1]).min(longest / 2));
        let (mut best, mut length) = (Cutting::new(factors, longest), longest);
        while let Some(next) = shorter(length, shortest) {
            let cutting = Cutting::new(factors, next);
            if cutting.nanos < best.nanos {
                best = cutting;
            }
            length = next;
        }
        best
    }

    /// The wall time of a product of factors of at most `a` and `b` limbs, and its memory on any
    /// number of threads, without that of the factors. Infinite if the radix is too large for them.
    pub(crate) fn cost(self, a: u64, b: u64, kind: ProductKind) -> Cost {
        /// For each limb of the result, the time for fresh pages, and for the check.
        const RESULT_NANOS: f64 = 1.6;
        const TABLE_NANOS: f64 = 12e3;
        const HEADER_BYTES: u64 = 256;
        let factors = FactorSizes { limbs: [a.max(b), a.min(b)], kind };
        let (cutting, longest) = (self.cutting(factors), *self.length_range(factors).end());
        if self.radix > product_max_radix(longest) {
            return Cost::INFINITE;
        }
        let result = (factors.total() + SPARE_LIMBS) as f64;
        let shared_nanos = cutting.nanos / self.threads_for(cutting.length) as f64;
        let buffers = factors.buffers() * (Wrapped::bytes(longest) + HEADER_BYTES);
        let workspace = buffers + Cyclic::bytes(longest) + Convolution::bytes(longest);
        let helper = Convolution::thread_bytes(longest) as f64 + THREAD_BYTES;
        let helpers =
            (Self { threads: usize::MAX, ..self }.threads_for(longest) - 1) as f64 * helper;
        Cost {
            nanos: TABLE_NANOS + shared_nanos + RESULT_NANOS * result,
            bytes: workspace as f64 + helpers + result * size_of::<Limb>() as f64,
        }
    }
}
