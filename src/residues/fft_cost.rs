//! The time and memory of the FFT's residues, and the choices that depend on them.

use std::collections::BTreeSet;

use super::fft_shape::FftShape;
use super::pass::Pass;
use super::small_cost::SmallSizes;
use super::subject::Subject;
use super::upper_parts::{fold_width, is_folded, stretches};
use crate::big;
use crate::circuit::{Input, Kind, evaluation_cost};
use crate::control::Cost;
use crate::control::tuning::SHARED_BLOCKS;
use crate::fft::{Convolution, Cyclic, FoldShape, SEGMENTS, Wrapped};
use crate::primitive::word;
use crate::ring::{Radix, Wrapping};

/// What the large residues add to the cost of a pass.
#[derive(Default)]
pub(super) struct ResidueCosts {
    /// The work before the threads start, with the memory that they go on to share.
    pub(super) shared: Cost,
    /// The peak memory of that work.
    pub(super) setup_bytes: f64,
    /// The memory that each thread keeps from one term to the next.
    pub(super) kept_bytes: f64,
    /// One residue and its reads.
    pub(super) term: Cost,
}

impl ResidueCosts {
    pub(super) fn by_fft(
        subject: Subject,
        pass: &Pass,
        split: (usize, u64, u32),
        sizes: SmallSizes,
    ) -> (FftShape, Self) {
        let (limbs, limb_digits, limb_radix) = split;
        let (cells, limb_bits) = (limbs / SEGMENTS, word::log2(limb_radix.into()));
        let shared_bits = SHARED_BLOCKS * pass.layout.block_bits();
        let mut shape = FftShape { limbs, limb_digits, limb_radix, shared_bits, fold: None };
        let buffer = Wrapped::bytes(limbs) as f64;
        // A long program can have more short values than are worth keeping.
        let mut tail = Tail::new(subject, shape);
        while tail.shared_bytes > 2.0 * buffer && shape.shared_bits > 256.0 {
            shape.shared_bits /= 4.0;
            tail = Tail::new(subject, shape);
        }
        let operations = subject.circuit.operations(subject.sizes);
        let shared = operations.filter(|operation| operation.reach <= shape.shared_bits);
        let mul_cost = |a, b, is_square| Radix::mul_cost(a, b, is_square, limb_radix);
        let prefix = evaluation_cost(shared, f64::MAX, Radix::bytes_per_bit(limb_radix), mul_cost);
        let constants = Radix::constant_cost(subject.sizes.longest_constant_bits(), limb_radix);
        let prefix = prefix.then(constants + Cost::memory(tail.shared_bytes));

        let stretches = stretches(pass.shifts().map(|shift| shape.cut(shift)), cells);
        let fold = FoldShape::new(fold_width(sizes.common, limb_radix, limbs), cells);
        shape.fold =
            fold.filter(|&fold| stretches.iter().any(|stretch| is_folded(stretch.len(), fold)));
        let horner = |bits: f64| {
            let product = big::mul_cost(sizes.modulus, bits.min(sizes.modulus), false);
            (big::from_limbs_cost(bits) + Cost::memory(4.0 * bits / limb_bits))
                .then(product)
                .then(big::reduction_cost(bits, sizes.modulus))
        };
        let upper_parts = stretches.iter().map(|stretch| {
            match shape.fold.filter(|&fold| is_folded(stretch.len(), fold)) {
                Some(fold) => {
                    let remainder =
                        big::mul_cost(sizes.common, sizes.common, false).then(horner(sizes.common));
                    fold.cost(stretch.len()) + remainder.repeated(SEGMENTS as f64)
                }
                None => horner(stretch.len() as f64 * limb_bits).repeated(SEGMENTS as f64),
            }
        });
        let fractions = pass.widths().into_iter().map(|width| width + sizes.extra);
        let fractions =
            fractions.map(|bits| big::from_limbs_cost(bits) + Cost::memory(4.0 * bits / limb_bits));
        let reading = upper_parts.chain(fractions).fold(Cost::default(), Cost::then);

        let table = shape.fold.map_or(Cost::default(), |fold| Cost {
            nanos: cells as f64 * (60.0 + sizes.common / 100.0),
            bytes: fold.table_bytes() as f64,
        });
        let weights = stretches.len() as f64 * sizes.common / 4.0;
        let kept = Cost::memory(
            tail.shared_bytes + (Cyclic::bytes(limbs) + subject.circuit.bytes()) as f64 + weights,
        );
        let ring = Cost {
            nanos: 15e3 + tail.squarings * Convolution::square_nanos(limbs),
            bytes: Convolution::bytes(limbs) as f64,
        };
        let setup_bytes = prefix.bytes + 3.0 * subject.circuit.bytes() as f64;
        let (shared, kept_bytes) = (kept + table + Cost::time(prefix.nanos), tail.buffers * buffer);
        (shape, Self { shared, setup_bytes, kept_bytes, term: ring + reading })
    }
}

/// A tally of the steps that each node repeats, as the ring [`Wrapping`] carries them out.
#[derive(Default)]
struct Tail {
    /// The time, in squarings.
    squarings: f64,
    /// The most buffers in use at once.
    buffers: f64,
    /// The memory of the shared values that these steps read.
    shared_bytes: f64,
}

impl Tail {
    /// Times in squarings: to load a shared value, and for a pass with its share of a carry.
    const LOAD: f64 = 0.5;
    const PASS: f64 = 0.15;

    fn new(subject: Subject, shape: FftShape) -> Self {
        let small_bits = word::log2(Wrapping::max_small(shape.limb_radix) as f64);
        let block_bits = shape.limbs as f64 * word::log2(shape.limb_radix.into());
        let load = |bits: f64| Self::LOAD + Self::PASS * (bits / block_bits - 1.0).max(0.0);
        let is_shared = |input: &Input| input.is_constant || input.reach <= shape.shared_bits;
        let is_small = |input: &Input| is_shared(input) && input.bits <= small_bits;
        let shared_bytes = |bits: f64| bits * Radix::bytes_per_bit(shape.limb_radix) + 100.0;
        let (mut tail, mut live, mut seen) =
            (Self { buffers: 1.0, ..Self::default() }, 0, BTreeSet::new());
        let mut result_bits = None;
        for operation in subject.circuit.operations(subject.sizes) {
            let is_early = operation.kind == Kind::Constant || operation.reach <= shape.shared_bits;
            result_bits = is_early.then_some(operation.bits);
            if is_early {
                continue;
            }
            let (mut loads, mut dying, mut kept) = (0, 0, 0);
            for input in operation.inputs() {
                if !is_shared(&input) {
                    *if input.is_last_use { &mut dying } else { &mut kept } += 1;
                    continue;
                }
                tail.shared_bytes +=
                    if seen.insert(input.id) { shared_bytes(input.bits) } else { 0.0 };
                if !is_small(&input) {
                    loads += 1;
                    tail.squarings += load(input.bits);
                }
            }
            let has_small = operation.inputs().any(|input| is_small(&input));
            let (time, copies) = match operation.kind {
                Kind::Square => (1.0, kept),
                Kind::Product if !has_small => (1.5, kept),
                Kind::Quotient => (Self::LOAD, kept),
                _ => (Self::PASS, u32::from(loads + dying == 0)),
            };
            tail.squarings += time + f64::from(copies) * Self::PASS / 3.0;
            tail.buffers = tail.buffers.max((live + loads + copies).into());
            live = live + 1 - dying;
        }
        if let Some(bits) = result_bits {
            tail.shared_bytes += shared_bytes(bits);
            tail.squarings += load(bits);
        }
        tail
    }
}
