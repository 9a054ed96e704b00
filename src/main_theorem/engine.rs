//! How the terms of a given pass are best computed, and what that costs.

use std::collections::BTreeSet;

use super::denominators::estimated_bits;
use super::layout::{Family, Layout};
use super::pass::Pass;
use super::subject::Subject;
use super::term::{ROUNDING_GUARD_BITS, block_and_shift, blocks};
use super::upper_parts::{fold_width, is_folded, stretches};
use crate::circuit::{Input, Kind, evaluation_cost};
use crate::control::Control;
use crate::cost::Cost;
use crate::fft::{
    self, Convolution, Cyclic, FoldShape, LimbStatistics, Modulus, SEGMENTS, Wrapped,
};
use crate::ring::{Modular, Radix, Wrapping};
use crate::tuning::NANOS_PER_THREAD;
use crate::{big, threads, word};

/// A residue as `limbs` limbs of `limb_digits` digits each.
#[derive(Clone, Copy, Debug)]
pub(super) struct FftShape {
    pub(super) limbs: usize,
    pub(super) limb_digits: u64,
    pub(super) limb_radix: u32,
    /// Values up to this size are computed once for all nodes.
    pub(super) shared_bits: f64,
    pub(super) fold: Option<FoldShape>,
}

impl FftShape {
    /// The first limb that lies wholly above the point, once that has moved `shift` digits down.
    pub(super) fn cut(self, shift: u64) -> usize {
        self.limbs - (shift / self.limb_digits) as usize
    }

    /// The fewest limbs that are safe for this layout, as (limbs, digits in each, their radix).
    pub(super) fn split(layout: &Layout, kind: LimbStatistics) -> Option<(usize, u64, u32)> {
        let height = layout.height();
        let lengths = (fft::MIN_LIMBS.ilog2()
            ..=layout.block_digits.trailing_zeros().min(usize::BITS - 5))
            .map(|log| 1usize << log);
        lengths.filter(|_| layout.family == Family::Rational).find_map(|limbs| {
            let digits = layout.block_digits / limbs as u64;
            let radix = u32::try_from(layout.radix.checked_pow(digits.try_into().ok()?)?).ok()?;
            (fft::MIN_RADIX..=fft::max_radix(limbs, height, kind))
                .contains(&radix)
                .then_some((limbs, digits, radix))
        })
    }
}

/// The sizes of a term's small numbers, in bits.
#[derive(Clone, Copy)]
struct SmallSizes {
    /// F·p.
    modulus: f64,
    /// The common modulus.
    common: f64,
    /// A coefficient.
    coefficient: f64,
    /// What a read has beyond its precision.
    extra: f64,
}

pub(super) struct Engine {
    /// `None` if the residues are plain integers.
    pub(super) fft: Option<FftShape>,
    /// The most nodes that share a run of Algorithm 2.
    pub(super) batch: u64,
    /// A residue by plain integers.
    pub(super) plain_term: Cost,
    node_count: u64,
    /// The work before the threads start, with the memory that they go on to share.
    shared: Cost,
    /// The peak memory of that work.
    setup_bytes: f64,
    /// One term, with the memory of one thread.
    term: Cost,
}

impl Engine {
    pub(super) fn new(subject: Subject, pass: &Pass) -> Self {
        let (layout, digit_bits) = (&pass.layout, word::log2(pass.layout.radix as f64));
        let (count, (f_bits, common_bits)) = (layout.node_count as f64, estimated_bits(layout));
        let sizes = SmallSizes {
            modulus: f_bits + 128.0,
            common: common_bits + 128.0,
            coefficient: count * word::log2(f64::from(layout.height()) + 1.0),
            extra: 3.0 * count + ROUNDING_GUARD_BITS,
        };
        let widths: Vec<f64> = pass.precisions().map(|digits| digits as f64 * digit_bits).collect();
        let sums_bytes: f64 = widths.iter().map(|bits| bits / 8.0 + 80.0).sum();
        let widest = widths.iter().copied().fold(0.0, f64::max);

        let operations = || subject.circuit.operations(subject.sizes);
        let modular = |bits| {
            evaluation_cost(operations(), bits, 0.125, |a, b, is_square| {
                Modular::mul_cost(a, b, is_square, bits)
            })
        };
        let plain_term = plain_term(layout, sizes, &widths, modular(layout.block_bits()));
        let is_divisible =
            subject.circuit.divisors().all(|divisor| divisor.get() <= Modulus::MAX_DIVISOR);
        let wraps_few_times = widest + sizes.extra < 8.0 * layout.block_bits();
        let split =
            FftShape::split(layout, subject.limbs).filter(|_| is_divisible && wraps_few_times);
        let (fft, FftCosts { shared, setup_bytes, term }) = match split {
            Some(split) => {
                let (shape, costs) = FftCosts::new(subject, pass, split, sizes, &widths);
                (Some(shape), costs)
            }
            None => {
                (None, FftCosts { shared: Cost::default(), setup_bytes: 0.0, term: plain_term })
            }
        };

        let (batch, coefficients) = coefficient_cost(pass, sizes, layout.block_bits() / 24.0);
        let power = Modular::mul_cost(sizes.common, sizes.common, true, sizes.common)
            .repeated(word::log2(layout.block_bits()));
        let tables = Cost {
            nanos: 4e5 + 12.0 * count * count,
            bytes: 20e3
                + 80.0 * count
                + 2.0 * sums_bytes
                + (widths.len() + 8) as f64 * (sizes.common / 8.0 + 200.0),
        };
        let shared = subject.held
            + shared
            + tables
            + Cost::time(modular(sizes.common).nanos + power.nanos * widths.len() as f64);
        let term = term + coefficients + small_numbers(sizes, &widths) + Cost::memory(sums_bytes);
        let setup_bytes =
            (subject.held + tables).bytes + setup_bytes.max(modular(sizes.common).bytes);
        Self { fft, batch, plain_term, node_count: layout.node_count, shared, setup_bytes, term }
    }

    /// The wall time of the whole pass, and the memory of all threads.
    pub(super) fn cost(&self, threads: usize) -> Cost {
        let rounds = self.node_count.div_ceil(threads as u64) as f64;
        let terms =
            Cost { nanos: self.term.nanos * rounds, bytes: self.term.bytes * threads as f64 };
        (self.shared + terms).then(Cost::memory(self.setup_bytes))
    }

    /// The most threads, up to `limit`, that fit in memory and have enough to do in `terms` terms.
    pub(super) fn useful_threads(
        &self,
        control: &Control,
        terms: u64,
        limit: impl FnOnce() -> usize,
    ) -> usize {
        let busy = (terms as f64).min(terms as f64 * self.term.nanos / NANOS_PER_THREAD);
        let fitting = (control.memory_limit as f64 - self.shared.bytes) / self.term.bytes;
        match busy.min(fitting) as usize {
            0 | 1 => 1,
            useful => useful.min(limit()),
        }
    }

    /// The threads that will compute `terms` terms on this machine.
    pub(super) fn threads(&self, control: &Control, terms: u64) -> usize {
        self.useful_threads(control, terms, || threads::available(control.threads))
    }
}

/// The batch size that fits in `budget` bytes, and a node's share of Algorithm 2.
fn coefficient_cost(pass: &Pass, sizes: SmallSizes, budget: f64) -> (u64, Cost) {
    let (count, blocks) = (pass.layout.node_count as f64, blocks(pass).len() as f64);
    let node_bytes = blocks * (sizes.coefficient / 4.0 + 100.0);
    let batch = (budget.max(16e3) / node_bytes).clamp(1.0, count).floor();
    let tree = count * count.min(64.0) * 1.5
        + 9.0 * count * word::log2(count) * word::log2(count / 32.0).max(0.0);
    let per_prime = (tree + 3e3) / batch.min(count / 8.0).max(1.0)
        + 1.5 * count
        + blocks * (60.0 + sizes.coefficient / 40.0);
    (
        batch as u64,
        Cost {
            nanos: per_prime * (sizes.coefficient / 62.0 + 2.0),
            bytes: batch * node_bytes + 48.0 * count,
        },
    )
}

/// The join of the two residues, and the last products and divisions of every output.
fn small_numbers(sizes: SmallSizes, widths: &[f64]) -> Cost {
    let words = sizes.modulus / 64.0;
    let join =
        Cost { nanos: 3e3 + words * (1500.0 + 10.0 * words), bytes: 2e3 + 3.0 * sizes.common };
    let outputs = widths.iter().map(|&width| {
        let (value, multiplier) =
            (width + sizes.modulus + sizes.extra, sizes.modulus + sizes.extra);
        let whole = Modular::mul_cost(sizes.modulus, sizes.common, false, sizes.modulus);
        let product = big::mul_cost(value, multiplier, false).repeated(2.0);
        whole.then(product).then(big::div_cost(value, multiplier).repeated(1.5))
            + Cost { nanos: 1e3, bytes: value / 2.0 }
    });
    let reads: f64 =
        widths.iter().map(|width| (width + sizes.extra + sizes.modulus) / 8.0 + 100.0).sum();
    outputs.fold(Cost::default(), Cost::then) + join + Cost::memory(reads)
}

/// A large residue and its reads by plain integers, given the cost of the evaluation.
fn plain_term(layout: &Layout, sizes: SmallSizes, widths: &[f64], evaluation: Cost) -> Cost {
    let bits = layout.block_bits();
    let reduce = |excess: f64| {
        Modular::mul_cost(bits, excess, false, bits) + Cost::memory((bits + excess) / 8.0)
    };
    let shift = big::pow_cost(layout.radix, bits)
        .then(reduce(bits))
        .then(big::reduction_cost(bits, sizes.modulus));
    let reads = widths.iter().map(|width| shift.repeated(0.7).then(reduce(width + sizes.extra)));
    reads.fold(evaluation.then(big::div_cost(bits, bits)), Cost::then)
        + Cost::memory(bits * 3.0 / 8.0)
}

/// The share of the FFT's residues in the fields of [`Engine`].
struct FftCosts {
    shared: Cost,
    setup_bytes: f64,
    term: Cost,
}

impl FftCosts {
    fn new(
        subject: Subject,
        pass: &Pass,
        split: (usize, u64, u32),
        sizes: SmallSizes,
        widths: &[f64],
    ) -> (FftShape, Self) {
        let (limbs, limb_digits, limb_radix) = split;
        let (cells, limb_bits) = (limbs / SEGMENTS, word::log2(limb_radix.into()));
        let mut shape = FftShape {
            limbs,
            limb_digits,
            limb_radix,
            shared_bits: pass.layout.block_bits(),
            fold: None,
        };
        let buffer = Wrapped::bytes(limbs) as f64;
        // A long program can have more short values than are worth keeping.
        let mut tail = Tail::new(subject, shape);
        while tail.shared_bytes > 2.0 * buffer && shape.shared_bits > 256.0 {
            shape.shared_bits /= 4.0;
            tail = Tail::new(subject, shape);
        }
        let shared = subject
            .circuit
            .operations(subject.sizes)
            .filter(|operation| operation.reach <= shape.shared_bits);
        let mul_cost = |a, b, is_square| Radix::mul_cost(a, b, is_square, limb_radix);
        let prefix = evaluation_cost(shared, f64::MAX, Radix::bytes_per_bit(limb_radix), mul_cost);
        let prefix = prefix.then(
            Radix::constant_cost(subject.sizes.longest_constant_bits(), limb_radix)
                + Cost::memory(tail.shared_bytes),
        );

        let shifts =
            pass.probes.iter().map(|&probe| block_and_shift(probe, pass.layout.block_digits).1);
        let stretches = stretches(shifts.map(|shift| shape.cut(shift)), cells);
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
        let fractions = widths.iter().map(|width| width + sizes.extra);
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
            bytes: tail.buffers * buffer + Convolution::bytes(limbs) as f64,
        };
        let setup_bytes = prefix.bytes + 3.0 * subject.circuit.bytes() as f64;
        (
            shape,
            Self {
                shared: kept + table + Cost::time(prefix.nanos),
                setup_bytes,
                term: ring + reading,
            },
        )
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
    const LOAD: f64 = 0.6;
    const PASS: f64 = 0.15;

    fn new(subject: Subject, shape: FftShape) -> Self {
        let small_bits = word::log2(Wrapping::max_small(shape.limb_radix) as f64);
        let block_bits = shape.limbs as f64 * word::log2(shape.limb_radix.into());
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
                    loads += 1 + u32::from(input.bits > block_bits);
                    tail.squarings += Self::LOAD * (input.bits / block_bits).ceil();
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
            tail.squarings += Self::LOAD * (bits / block_bits).ceil();
            tail.buffers += f64::from(bits > block_bits);
        }
        tail
    }
}
