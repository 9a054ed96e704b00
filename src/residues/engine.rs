//! How the terms of a given pass are best computed, and what that costs.

use super::fft_cost::ResidueCosts;
use super::fft_shape::FftShape;
use super::pass::Pass;
use super::plain::PlainResidues;
use super::small_cost::{SmallSizes, coefficient_cost, small_numbers, tables_cost};
use super::subject::Subject;
use crate::control::tuning::{NANOS_PER_THREAD, SCORED_THREADS};
use crate::control::{Control, Cost, Method, Plan, SumShape, threads};
use crate::fft::Modulus;
use crate::primitive::{cast, word};
use crate::ring::Modular;

/// The heap that rayon takes for a thread that it starts.
const THREAD_BYTES: f64 = 12e3;

pub(crate) struct Engine {
    /// `None` if the residues are plain integers.
    pub(super) fft: Option<FftShape>,
    /// The most nodes that share a run of Algorithm 2.
    pub(crate) batch: u64,
    shape: SumShape,
    /// The work before the threads start, with the memory that they go on to share.
    shared: Cost,
    /// The peak memory of that work.
    setup_bytes: f64,
    /// One term, with the memory of one thread.
    term: Cost,
}

impl Engine {
    pub(crate) fn new(subject: Subject, pass: &Pass) -> Self {
        let (layout, widths) = (&pass.layout, pass.widths());
        let (sizes, sums_bytes) = (SmallSizes::estimate(layout), pass.sums_bytes());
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
                term: PlainResidues::cost(subject, pass),
                ..ResidueCosts::default()
            });

        let (batch, coefficients) = coefficient_cost(pass, sizes, layout.block_bits() / 64.0);
        let power = Modular::mul_cost(sizes.common, sizes.common, true, sizes.common)
            .repeated(word::log2(layout.block_bits()));
        let tables = tables_cost(pass, sizes);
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
        let shape = SumShape {
            radix: layout.radix,
            block_digits: layout.block_digits,
            node_count: layout.node_count,
        };
        Self { fft, batch, shape, shared, setup_bytes, term }
    }

    /// The wall time of the whole pass, and the memory of all threads.
    pub(crate) fn cost(&self, threads: usize) -> Cost {
        let rounds = self.shape.node_count.div_ceil(threads as u64) as f64;
        let terms = Cost {
            nanos: self.term.nanos * rounds,
            bytes: (self.term.bytes + THREAD_BYTES) * threads as f64 - THREAD_BYTES,
        };
        (self.shared + terms).then(Cost::memory(self.setup_bytes))
    }

    /// The most threads, up to `limit`, that fit in memory and have enough to do in `terms` terms.
    fn useful_threads(
        &self,
        control: &Control,
        terms: u64,
        limit: impl FnOnce() -> usize,
    ) -> usize {
        let busy = (terms as f64).min(terms as f64 * self.term.nanos / NANOS_PER_THREAD);
        let fitting = (control.memory_limit as f64 - self.shared.bytes + THREAD_BYTES)
            / (self.term.bytes + THREAD_BYTES);
        match cast::index(busy.min(fitting)) {
            0 | 1 => 1,
            useful => useful.min(limit()),
        }
    }

    /// The threads that will compute `terms` terms on this machine.
    pub(crate) fn threads(&self, control: &Control, terms: u64) -> usize {
        self.useful_threads(control, terms, || threads::available(control.threads))
    }

    /// The cost on a fixed number of threads, which is the same on every machine.
    pub(crate) fn scored_cost(&self, control: &Control) -> Cost {
        self.cost(self.useful_threads(control, self.shape.node_count, || SCORED_THREADS))
    }

    /// What the pass will do on this machine.
    pub(crate) fn plan(&self, control: &Control, method: Method) -> Plan {
        let threads = self.threads(control, self.shape.node_count);
        Plan { method, sum: Some(self.shape), threads, cost: self.cost(threads) }
    }

    /// Whether the residues are in limbs, so that one more probe costs little.
    pub(crate) fn has_limbs(&self) -> bool {
        self.fft.is_some()
    }
}
