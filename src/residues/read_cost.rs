//! The time and memory that it takes to read a pass's probes from a residue in limbs. The estimates
//! follow `upper_parts.rs`, which cuts the residue into *stretches* of limbs and reduces each by a
//! short modulus. It uses an FFT *fold* for the long stretches.

use super::fft_shape::FftShape;
use super::pass::Pass;
use super::small_cost::SmallSizes;
use super::upper_parts::{fold_width, is_folded, stretches};
use crate::big;
use crate::control::{Cost, ProductKind};
use crate::fft::{FoldShape, SEGMENTS};
use crate::ring::Radix;

/// The cost of a pass's reads, for one choice of fold.
pub(super) struct ReadCosts {
    /// The fold, if any stretch is long enough for one.
    pub(super) fold: Option<FoldShape>,
    /// The tables that all terms share.
    pub(super) tables: Cost,
    /// The reads of one residue.
    pub(super) term: Cost,
}

impl ReadCosts {
    /// The costs with the fold that has the shortest transform, and with the fastest fold.
    pub(super) fn options(shape: FftShape, pass: &Pass, sizes: SmallSizes) -> [Self; 2] {
        let (width, cells) = (fold_width(sizes.common, shape), shape.cells());
        let with = |fold| Self::new(shape, pass, sizes, fold);
        [with(FoldShape::lean(width, cells)), with(FoldShape::new(width, cells))]
    }

    fn new(shape: FftShape, pass: &Pass, sizes: SmallSizes, fold: Option<FoldShape>) -> Self {
        /// The time for a digit of the fold's reciprocal, and more for each bit of its modulus.
        const RECIPROCAL_NANOS: f64 = 60.0;
        const RECIPROCAL_NANOS_PER_BIT: f64 = 0.01;
        /// How many numbers as long as the small modulus are alive: the moduli, and a remainder for
        /// each segment, counted twice because its capacity can be twice its length.
        const HELD_NUMBERS: f64 = 2.0 * SEGMENTS as f64 + 4.0;
        let (cells, limb_bits) = (shape.cells(), shape.limb_bits());
        let stretches = stretches(shape, pass.probes.len(), &|probe| pass.shift(probe));
        let lengths = || stretches.iter().map(|stretch| stretch.end - stretch.start);
        let fold = fold.filter(|&fold| lengths().any(|length| is_folded(length, fold)));

        let from_limbs = |bits: f64| {
            big::from_limbs_cost(bits) + Cost::memory(bits * Radix::bytes_per_bit(shape.limb_radix))
        };
        let horner = |bits: f64| {
            let product =
                big::mul_cost(sizes.modulus, bits.min(sizes.modulus), ProductKind::General);
            from_limbs(bits).then(product).then(big::reduction_cost(bits, sizes.modulus))
        };
        let mut term = Cost::default();
        for length in lengths() {
            term = term.then(match fold {
                Some(fold) if is_folded(length, fold) => {
                    let scaling = big::mul_cost(sizes.common, sizes.common, ProductKind::General);
                    // The fold's buffers are freed before its digits are turned into numbers.
                    let digits = Cost::memory((SEGMENTS * fold.width() * size_of::<i64>()) as f64);
                    let numbers = scaling.then(horner(sizes.common)).repeated(SEGMENTS as f64)
                        + Cost::bits(SEGMENTS as f64 * sizes.common);
                    fold.cost(length).then(digits + numbers)
                        + Cost::bits(HELD_NUMBERS * sizes.modulus)
                }
                _ => horner(length as f64 * limb_bits).repeated(SEGMENTS as f64),
            });
        }
        for width in &pass.widths() {
            term = term.then(from_limbs(width + sizes.extra));
        }
        let table = fold.map_or(Cost::default(), |fold| Cost {
            nanos: cells as f64 * (RECIPROCAL_NANOS + RECIPROCAL_NANOS_PER_BIT * sizes.common),
            bytes: fold.table_bytes() as f64,
        });
        let weights = Cost::bits(2.0 * stretches.len() as f64 * sizes.common);
        Self { fold, tables: table + weights, term }
    }
}
