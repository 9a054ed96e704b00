//! How the terms of a given pass are best computed, and what that costs.

use super::denominators::SmallSizes;
use super::fft_cost::ResidueCosts;
use super::fft_shape::FftShape;
use super::pass::Pass;
use super::subject::Subject;
use super::term::{block_and_shift, blocks};
use crate::big;
use crate::control::tuning::NANOS_PER_THREAD;
use crate::control::{Control, Cost, threads};
use crate::fft::Modulus;
use crate::primitive::word;
use crate::ring::Modular;

/// The heap that rayon takes for a thread that it starts.
const THREAD_BYTES: f64 = 12e3;

pub(super) struct Engine {
    /// `None` if the residues are plain integers.
    pub(super) fft: Option<FftShape>,
    /// The most nodes that share a run of Algorithm 2.
    pub(super) batch: u64,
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
        let (layout, widths) = (&pass.layout, pass.widths());
        let (count, sizes) = (layout.node_count as f64, SmallSizes::estimate(layout));
        let sums_bytes = pass.sums_bytes();
        let widest = widths.iter().copied().fold(0.0, f64::max);

        let is_divisible =
            subject.circuit.divisors().all(|divisor| divisor.get() <= Modulus::MAX_DIVISOR);
        let wraps_few_times = widest + sizes.extra < 8.0 * layout.block_bits();
        let split =
            FftShape::split(layout, subject.limbs).filter(|_| is_divisible && wraps_few_times);
        let by_fft = split.map(|split| ResidueCosts::by_fft(subject, pass, split, sizes));
        let (fft, residues) = by_fft.unzip();
        let ResidueCosts { shared, setup_bytes, kept_bytes, term } =
            residues.unwrap_or_else(|| ResidueCosts {
                term: plain_term(subject, pass),
                ..ResidueCosts::default()
            });

        let (batch, coefficients) = coefficient_cost(pass, sizes, layout.block_bits() / 64.0);
        let power = Modular::mul_cost(sizes.common, sizes.common, true, sizes.common)
            .repeated(word::log2(layout.block_bits()));
        let tables = Cost {
            nanos: 1.2e6 + 12.0 * count * count,
            bytes: 4e3
                + 52.0 * count
                + 2.0 * sums_bytes
                + (widths.len() + 8) as f64 * (sizes.common / 8.0 + 200.0),
        };
        let small_residue = subject.circuit.residue_cost(subject.sizes, sizes.common);
        let shared = subject.held
            + shared
            + tables
            + Cost::time(small_residue.nanos + power.nanos * widths.len() as f64);
        let reads: f64 =
            widths.iter().map(|width| (width + sizes.extra + sizes.modulus) / 8.0 + 100.0).sum();
        let term =
            term.then(small_numbers(sizes, &widths) + Cost::memory(sums_bytes - widest / 8.0));
        let term = term + coefficients + Cost::memory(kept_bytes + reads);
        let setup_bytes = (subject.held + tables).bytes + setup_bytes.max(small_residue.bytes);
        Self { fft, batch, node_count: layout.node_count, shared, setup_bytes, term }
    }

    /// The wall time of the whole pass, and the memory of all threads.
    pub(super) fn cost(&self, threads: usize) -> Cost {
        let rounds = self.node_count.div_ceil(threads as u64) as f64;
        let terms = Cost {
            nanos: self.term.nanos * rounds,
            bytes: (self.term.bytes + THREAD_BYTES) * threads as f64 - THREAD_BYTES,
        };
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
        let fitting = (control.memory_limit as f64 - self.shared.bytes + THREAD_BYTES)
            / (self.term.bytes + THREAD_BYTES);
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
    let node_bytes = blocks * (sizes.coefficient / 4.0 + 80.0);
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
    outputs.fold(Cost::default(), Cost::then) + join
}

/// A large residue and its reads, by plain integers.
pub(super) fn plain_term(subject: Subject, pass: &Pass) -> Cost {
    let (layout, widths) = (&pass.layout, pass.widths());
    let (bits, sizes) = (layout.block_bits(), SmallSizes::estimate(layout));
    let evaluation = subject.circuit.residue_cost(subject.sizes, bits);
    let reduce = |excess: f64| {
        Modular::mul_cost(bits, excess, false, bits) + Cost::memory((bits + excess) / 8.0)
    };
    let shifts =
        pass.probes.iter().map(|&probe| block_and_shift(probe, layout.block_digits).1).chain([0]);
    let reads = shifts.zip(widths).map(|(shift, width)| {
        let shift = shift as f64 * word::log2(layout.radix as f64);
        let whole = big::pow_cost(layout.radix, shift)
            .then(reduce(shift))
            .then(big::reduction_cost(shift, sizes.modulus));
        whole.then(reduce(width + sizes.extra))
    });
    reads.fold(
        evaluation.then(big::div_cost(bits, bits)).then(big::reduction_cost(bits, sizes.modulus)),
        Cost::then,
    ) + Cost::memory(bits * 5.0 / 8.0 + 6e3)
}
