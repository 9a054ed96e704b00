//! Chooses how the terms of one pass of the sum are computed, and estimates what that costs.
//!
//! The choices are the form of the residues (FFT limbs or plain integers), which values the nodes
//! share, the number of threads, and how many nodes are handled together. A *batch* of nodes shares the
//! work on their coefficients, and a *group* shares the work on their residues (see `group.rs`).

use super::fft_shape::FftShape;
use super::input::SumInput;
use super::limbs_cost::{PricedSharing, ResidueCosts, sharings};
use super::pass::Pass;
use super::plain::PlainResidues;
use super::preference::Preference;
use super::read_cost::ReadCosts;
use super::sharing::Sharing;
use super::small_cost::{SmallSizes, coefficient_batches, finishing_cost, tables_cost};
use crate::control::threads::{self, THREAD_BYTES};
use crate::control::tuning::{NANOS_PER_THREAD, SCORED_THREADS};
use crate::control::{Control, Cost, Method, Plan, ProductKind, SumShape};
use crate::fft::FoldShape;
use crate::primitive::{cast, word};
use crate::ring::Modular;

/// If a read asks for more digits than this many blocks of S digits have, the residues are plain
/// integers and not FFT limbs.
const MAX_READ_BLOCKS: f64 = 8.0;

/// The memory of one read, apart from its digits.
const READ_BYTES: f64 = 100.0;

/// The strategies for computing the terms of one pass, with their costs.
pub(crate) struct Engine {
    /// Never empty.
    strategies: Vec<TermStrategy>,
    shape: SumShape,
    preference: Preference,
}

/// One way to compute the terms. Strategies differ only in cost, never in their results.
#[derive(Clone, Copy)]
struct TermStrategy {
    /// `None` if the residues are plain integers.
    sharing: Option<Sharing>,
    /// The fold that reduces long stretches of limbs, if one is used.
    fold: Option<FoldShape>,
    /// The most nodes whose coefficients are computed together.
    batch: u64,
    /// The work before the threads start, with the memory that they go on to share.
    shared: Cost,
    /// The peak memory of that work.
    setup_bytes: f64,
    /// The time of one term, and the memory of one thread.
    term: Cost,
    /// The most nodes whose residues are computed together, if there are such groups.
    group: Option<u64>,
    /// The time that a group spends once for all its nodes, and the group's memory for each node. If
    /// `group` is set, that time is left out of `term`. `None` if this strategy cannot use groups.
    grouping: Option<Cost>,
}

/// How some terms will be computed on this machine.
pub(crate) struct TermSchedule {
    /// `None` if the residues are plain integers.
    pub(super) sharing: Option<Sharing>,
    /// The fold that reduces long stretches of limbs, if one is used.
    pub(super) fold: Option<FoldShape>,
    pub(crate) threads: usize,
    /// The most nodes whose coefficients are computed together, in one run of the paper's Algorithm 2.
    pub(crate) batch: u64,
    /// The most nodes whose residues are computed together, if there are such groups.
    pub(crate) group: Option<u64>,
    pub(crate) cost: Cost,
}

impl Engine {
    /// Lists the strategies for `pass`, and estimates their costs. Plain integers are listed only if
    /// FFT limbs cannot be used.
    pub(crate) fn new(input: SumInput, pass: &Pass) -> Self {
        let (layout, widths) = (&pass.layout, pass.widths());
        let (sizes, block_bits) = (SmallSizes::estimate(layout), layout.block_bits());
        let (mut widest, mut read_bytes) = (0.0, 0.0);
        for &width in &widths {
            widest = width.max(widest);
            read_bytes += Cost::bits(width + sizes.extra + sizes.modulus).bytes + READ_BYTES;
        }

        let batches = coefficient_batches(pass, sizes);
        let power =
            Modular::mul_cost(sizes.common, sizes.common, ProductKind::Square, sizes.common)
                .repeated(word::log2(block_bits) * widths.len() as f64);
        let tables = input.held + tables_cost(pass, sizes);
        let small_residue = input.circuit.residue_cost(input.sizes, sizes.common);
        let reads = Cost::memory(read_bytes);
        let outputs =
            finishing_cost(sizes, &widths) + Cost::memory(pass.sums_bytes() - widest / 8.0);
        let mut strategies = Vec::new();
        let mut offer = |sharing, fold, residues: ResidueCosts| {
            for batch in &batches {
                strategies.push(TermStrategy {
                    sharing,
                    fold,
                    batch: batch.nodes,
                    shared: tables
                        + residues.shared
                        + Cost::time(small_residue.nanos + power.nanos),
                    setup_bytes: tables.bytes + residues.setup_bytes.max(small_residue.bytes),
                    term: batch.work.then(residues.term).then(outputs)
                        + reads
                        + Cost::memory(batch.bytes + residues.kept_bytes),
                    group: None,
                    grouping: residues.grouping,
                });
            }
        };

        let shape = FftShape::split(layout, input.limbs)
            .filter(|_| widest + sizes.extra < MAX_READ_BLOCKS * block_bits);
        let mut has_limbs = false;
        if let Some(shape) = shape {
            let readings = ReadCosts::options(shape, pass, sizes);
            for &PricedSharing { sharing, costs: residues } in
                &sharings(input, shape, layout.node_count)
            {
                has_limbs = true;
                for reading in &readings {
                    let shared = residues.shared + reading.tables;
                    let term = residues.term + reading.term;
                    offer(Some(sharing), reading.fold, ResidueCosts { shared, term, ..residues });
                }
            }
        }
        if !has_limbs {
            let term = PlainResidues::cost(input, pass);
            offer(None, None, ResidueCosts { term, ..Default::default() });
        }
        let shape = SumShape {
            radix: layout.radix,
            block_digits: layout.block_digits,
            node_count: layout.node_count,
        };
        Self { strategies, shape, preference: Preference::new(input) }
    }

    /// The best strategy for the whole pass. The choice is the same on every machine.
    fn whole_strategy(&self, control: &Control) -> TermStrategy {
        self.best_strategy(control, self.shape.node_count, &|_| true)
    }

    /// The best of the allowed strategies for `terms` terms.
    fn best_strategy(
        &self,
        control: &Control,
        terms: u64,
        is_allowed: &dyn Fn(&TermStrategy) -> bool,
    ) -> TermStrategy {
        let options = self
            .strategies
            .iter()
            .flat_map(|strategy| strategy.with_groups(self.shape.node_count))
            .filter(is_allowed);
        let best = self
            .preference
            .choose(options, control, |strategy| strategy.scored_cost(control, terms));
        best.unwrap_or(self.strategies[0])
    }

    /// The schedule for computing `terms` of the pass's terms. Only strategies that need no more memory
    /// than the one for the whole pass are considered.
    pub(crate) fn schedule(&self, control: &Control, terms: u64) -> TermSchedule {
        let whole = self.whole_strategy(control);
        let strategy = self.best_strategy(control, terms, &|part| {
            part.shared.bytes <= whole.shared.bytes && part.term.bytes <= whole.term.bytes
        });
        let threads =
            strategy.useful_threads(control, terms, || threads::available(control.threads));
        let cost = strategy.cost(threads, terms);
        TermSchedule {
            sharing: strategy.sharing,
            fold: strategy.fold,
            threads,
            batch: strategy.batch,
            group: strategy.group,
            cost,
        }
    }

    /// The cost by which layouts are compared. It assumes a fixed number of threads, so that every
    /// machine chooses the same layout.
    pub(crate) fn scored_cost(&self, control: &Control) -> Cost {
        self.whole_strategy(control).scored_cost(control, self.shape.node_count)
    }

    /// What the pass will do on this machine.
    pub(crate) fn plan(&self, control: &Control, method: Method) -> Plan {
        let TermSchedule { threads, cost, .. } = self.schedule(control, self.shape.node_count);
        Plan { method, sum: Some(self.shape), threads, cost }
    }

    /// Whether the residues are in limbs, so that one more probe costs little.
    pub(crate) fn has_limbs(&self) -> bool {
        self.strategies[0].sharing.is_some()
    }
}

impl TermStrategy {
    /// The variants of this strategy for a pass of `terms` terms. The first is the strategy itself. If
    /// it recomputes the factors of deferred constants and does not store them, variants with groups of
    /// rising sizes follow.
    fn with_groups(self, terms: u64) -> impl Iterator<Item = Self> {
        /// Each size is larger than the last by about one part in this many.
        const GROWTH: u64 = 8;
        let share = terms.div_ceil(SCORED_THREADS as u64);
        let larger =
            move |&size: &u64| (size < share).then(|| share.min(size + size.div_ceil(GROWTH)));
        let sizes = std::iter::successors(Some(1), larger).skip(1);
        std::iter::once(self).chain(sizes.map_while(move |size| {
            let grouping = self.grouping?;
            // Take the smallest size that needs no more groups than `size` does.
            let least = share.div_ceil(share.div_ceil(size));
            // Count the whole group's memory on top of one node's: the group stays allocated while one
            // of its nodes is retried alone.
            let change = Cost { nanos: -grouping.nanos, bytes: least as f64 * grouping.bytes };
            Some(Self { term: self.term + change, group: Some(least), ..self })
        }))
    }

    /// The wall time of `terms` terms on `threads` threads, and the memory of all those threads.
    fn cost(&self, threads: usize, terms: u64) -> Cost {
        let share = terms.div_ceil(threads as u64);
        let groups = self.group.map_or(0, |size| share.div_ceil(size));
        let terms = Cost {
            nanos: self.term.nanos * share as f64
                + self.grouping.unwrap_or_default().nanos * groups as f64,
            bytes: (self.term.bytes + THREAD_BYTES) * threads as f64 - THREAD_BYTES,
        };
        (self.shared + terms).then(Cost::memory(self.setup_bytes))
    }

    /// The cost of `terms` terms on up to `SCORED_THREADS` threads, whatever this machine has.
    fn scored_cost(&self, control: &Control, terms: u64) -> Cost {
        self.cost(self.useful_threads(control, terms, || SCORED_THREADS), terms)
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
}
