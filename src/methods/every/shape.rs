//! The sizes of a rebuild, and what each choice of them costs.
//!
//! A rebuild computes blocks of digits of n from one residue for each node. Each residue and each block
//! is stored as a *row* of words, and each word packs a few FFT limbs. A block is a sum of the residues
//! times short *multipliers*.

use std::ops::Range;

use num_traits::ToPrimitive;

use super::check::Reducer;
use super::combine::Matrix;
use super::nodes::candidates_per_coprime_node;
use crate::control::cost::Tradeoff;
use crate::control::threads::{self, THREAD_BYTES};
use crate::control::tuning::NANOS_PER_THREAD;
use crate::control::{Control, Cost};
use crate::fft;
use crate::methods::packing::Packing;
use crate::methods::reading::Span;
use crate::number::{GUARD_BITS, Number};
use crate::primitive::{Base, cast, word};
use crate::residues::{
    Family, FftShape, Layout, PricedSharing, ResidueCosts, Sharing, SumInput, sharings,
};
use crate::ring::Wrapping;

/// The most nodes. The time for each limb grows with the square of their count, so more are never worth
/// it.
const MAX_NODES: u64 = 1 << 13;

/// The fewest nodes. With fewer, the threads' buffers take more memory than the number.
const MIN_NODES: u64 = 9;

/// Residues of up to this many limbs are so small that [`MIN_NODES`] does not apply.
const SHORT_LIMBS: u64 = 1 << 14;

/// A word has at least this many bits, so that the top word of a residue is a good estimate of its
/// size.
const MIN_WORD_BITS: u32 = 28;

/// How many limb sizes are tried at each length. A smaller limb can pack or unpack better.
const LIMB_SIZES: usize = 3;

/// A shape that takes twice the memory must be 41% faster to be chosen.
const TRADEOFF: Tradeoff = Tradeoff { memory_weight: 0.5, free_bytes: 4e6 };

/// How a number is cut into blocks, and a block into limbs and words.
struct BlockFormat {
    layout: Layout,
    node_count: u64,
    fft: FftShape,
    packing: Packing,
}

impl BlockFormat {
    /// Blocks of `limbs` limbs of `limb_digits` digits, for a number of `digits` digits of the base's
    /// root. `None` if that is unsafe for the FFT, or gives too few or too many nodes, or short words.
    fn new(input: SumInput, base: Base, limbs: u64, limb_digits: u32, digits: u64) -> Option<Self> {
        let sensible = if limbs <= SHORT_LIMBS { 1 } else { MIN_NODES }..=MAX_NODES;
        let block_digits = limbs * u64::from(limb_digits);
        let node_count = digits.div_ceil(block_digits);
        if !sensible.contains(&node_count) {
            return None;
        }
        let candidates = cast::floor(node_count as f64 * candidates_per_coprime_node(node_count));
        let layout = input.layout(Family::Rational, block_digits, candidates);
        let fft = FftShape::split(&layout, input.limbs).filter(|fft| fft.limbs == limbs)?;
        let fits_cells = |packing: &Packing| {
            (limbs / fft::SEGMENTS as u64).is_multiple_of(packing.word_limbs as u64)
        };
        let packing = Packing::all(base, limb_digits).find(fits_cells)?;
        (packing.word_radix().ilog2() >= MIN_WORD_BITS).then_some(Self {
            layout,
            node_count,
            fft,
            packing,
        })
    }
}

/// Every size that a rebuild needs.
#[derive(Clone)]
pub(super) struct RebuildShape {
    /// The nodes of this layout are candidates, of which `node_count` coprime ones are taken.
    pub(super) layout: Layout,
    pub(super) node_count: u64,
    pub(super) sharing: Sharing,
    pub(super) packing: Packing,
    /// The blocks of n that are made, counted from the lowest.
    pub(super) blocks: Range<u64>,
    /// The number of rows that are allocated. Those that the blocks do not take hold a batch of
    /// residues.
    pub(super) rows: u64,
    pub(super) threads: usize,
    /// The cost of the rebuild, with the memory that the query holds beside it.
    pub(super) cost: Cost,
}

impl RebuildShape {
    /// The best shape for `span` within the memory limit, or else the one that needs least memory.
    pub(super) fn best(n: &Number, input: SumInput, span: &Span) -> Option<Self> {
        let (base, control) = (n.setting.base, n.setting.control);
        let length = n.bounds.max_length.to_u64()?;
        // Two digits more, so that n is below a quarter of the product of the moduli.
        let digits = length.checked_mul(base.exponent)? + 2;
        let wanted = (span.top() - span.count) * base.exponent..span.top() * base.exponent;
        // The transform lengths, up to the first that is over an eighth of the digits.
        let mut lengths = Vec::new();
        for limbs in fft::lengths() {
            lengths.push(limbs);
            if 8 * limbs > digits {
                break;
            }
        }
        let mut best: Option<Self> = None;
        for &limbs in lengths.iter().rev() {
            let candidate = Self::best_of_length(n, input, limbs, digits, &wanted);
            // Shorter blocks only get slower.
            if let (Some(best), Some(candidate)) = (&best, &candidate)
                && control.fits(best.cost)
                && candidate.cost.nanos > 3.0 * best.cost.nanos
            {
                break;
            }
            best = Self::better(best, candidate, control);
        }
        best
    }

    /// The better of two shapes, or the first if they are equally good.
    fn better(first: Option<Self>, second: Option<Self>, control: &Control) -> Option<Self> {
        control.choose(first.into_iter().chain(second), TRADEOFF, |shape| shape.cost)
    }

    /// The best shape whose residues have `limbs` limbs. The number has `digits` digits of the base's
    /// root, of which those at `wanted` are asked for.
    #[inline(never)]
    fn best_of_length(
        n: &Number,
        input: SumInput,
        limbs: u64,
        digits: u64,
        wanted: &Range<u64>,
    ) -> Option<Self> {
        let (base, control) = (n.setting.base, n.setting.control);
        let widest = u64::from(fft::max_radix(limbs, 1, input.limbs)).max(1).ilog(base.root);
        let (mut best, mut formats_tried) = (None, 0);
        for limb_digits in (1..widest + 1).rev() {
            let Some(format) = BlockFormat::new(input, base, limbs, limb_digits, digits) else {
                continue;
            };
            let BlockFormat { layout, node_count, fft, packing } = format;
            let blocks =
                wanted.start / layout.block_digits..wanted.end.div_ceil(layout.block_digits);
            for &PricedSharing { sharing, costs } in &sharings(input, fft, node_count) {
                let shape = Self {
                    layout: layout.clone(),
                    node_count,
                    sharing,
                    packing,
                    blocks: blocks.clone(),
                    rows: 0,
                    threads: 1,
                    cost: Cost::INFINITE,
                };
                let variant =
                    shape.best_variant(costs, input.held, wanted.end - wanted.start, control);
                best = Self::better(best, variant, control);
            }
            formats_tried += 1;
            if formats_tried == LIMB_SIZES {
                break;
            }
        }
        best
    }

    /// This shape with its best numbers of threads and rows. `held` is the query's own memory. `None`
    /// if the carry into the span would depend on half of a row or more.
    #[inline(never)]
    fn best_variant(
        &self,
        residues: ResidueCosts,
        held: Cost,
        wanted_digits: u64,
        control: &Control,
    ) -> Option<Self> {
        if 2 * self.top_words() >= self.row_words() {
            return None;
        }
        let busy = cast::index(residues.term.nanos * self.node_count as f64 / NANOS_PER_THREAD);
        let mut threads =
            threads::available(control.threads).min(busy).min(cast::index(self.node_count)).max(1);
        let mut best = None;
        while threads > 0 {
            // A batch has this many residues for each thread.
            for rounds in &[1, 2, 4, 8, MAX_NODES] {
                let rows = (self.block_count() + rounds * threads as u64).min(self.node_count);
                let mut shape = Self { rows, threads, ..self.clone() };
                shape.cost = held + shape.work_cost(residues, wanted_digits);
                best = Self::better(best, Some(shape), control);
            }
            threads /= 2;
        }
        best
    }

    pub(super) fn block_count(&self) -> u64 {
        self.blocks.end - self.blocks.start
    }

    /// Whether every block of n is made.
    pub(super) fn is_whole(&self) -> bool {
        self.block_count() == self.node_count
    }

    pub(super) fn row_words(&self) -> u64 {
        self.sharing.shape.limbs / self.packing.word_limbs as u64
    }

    /// The range of nodes whose residues are computed in each batch. The first batch can use every row;
    /// later ones only the rows that the blocks do not take.
    pub(super) fn batches(&self) -> impl Iterator<Item = Range<u64>> {
        let (total, later) = (self.node_count, self.rows - self.block_count());
        std::iter::successors(Some(0..self.rows), move |done| {
            (done.end < total).then(|| done.end..total.min(done.end + later))
        })
    }

    /// About the largest u or |v|.
    #[inline(never)]
    fn height(&self) -> f64 {
        f64::from(self.layout.height())
    }

    /// A bound on the bits of a multiplier, and of their sum over the nodes.
    #[inline(never)]
    fn multiplier_bits(&self) -> f64 {
        self.node_count as f64 * word::log2(1.3 * self.height() + 1.0)
            + word::log2(self.node_count as f64)
    }

    /// How many of the top words of each residue are needed to find the carry from the lower blocks
    /// into the span.
    #[inline(never)]
    pub(super) fn top_words(&self) -> u64 {
        let bits =
            if self.blocks.start == 0 { 0.0 } else { self.multiplier_bits() + GUARD_BITS as f64 };
        cast::floor(bits / f64::from(self.packing.word_radix().ilog2())) + 1
    }

    /// The cost of the rebuild and of unpacking `wanted_digits` digits, without the query's own memory.
    #[inline(never)]
    fn work_cost(&self, residues: ResidueCosts, wanted_digits: u64) -> Cost {
        /// The time to fill and pack a limb.
        const PACK_NANOS: f64 = 1.5;
        /// The memory for each node: its candidates, its small primes, its factors on one thread, and
        /// its part of Algorithm 2.
        const NODE_BYTES: f64 = 400.0;
        /// The header of a row or of a multiplier, and the small numbers that go with it.
        const ENTRY_BYTES: f64 = 150.0;
        let (nodes, blocks, rows) =
            (self.node_count as f64, self.block_count() as f64, self.rows as f64);
        let (limbs, words, threads) =
            (self.sharing.shape.limbs, self.row_words() as f64, self.threads as f64);
        let later = (rows - blocks).max(1.0);
        let later_batches = ((nodes - rows) / later).ceil();
        let rounds = (rows / threads).ceil() + later_batches * (later / threads).ceil();

        let height_bits = word::log2(self.height());
        let rescaling = Wrapping::rescale_nanos(
            limbs,
            nodes * (height_bits - 0.7),
            nodes * (2.0 * height_bits - 2.6).max(1.0),
        );
        let residue = residues.term.nanos
            + rescaling
            + PACK_NANOS * limbs as f64
            + if self.is_whole() { 0.0 } else { Reducer::cost(words).nanos };
        let pass = |batch: f64| {
            Matrix::cost(batch, blocks, self.multiplier_bits(), self.packing.word_radix())
        };
        let combining = (pass(rows).nanos + later_batches * pass(later).nanos) * words
            + blocks * Reducer::cost(words).nanos;
        let multiplier = Cost {
            nanos: 3.0 * self.multiplier_bits(),
            bytes: self.multiplier_bits() / 3.0 + ENTRY_BYTES,
        };
        let multipliers = Cost {
            nanos: nodes * blocks * multiplier.nanos
                + (later_batches + 1.0) * nodes * self.multiplier_bits() * 3.0,
            bytes: (rows + 4.0) * (blocks + 3.0) * multiplier.bytes + NODE_BYTES * nodes,
        };
        let busy =
            residues.kept_bytes + residues.term.bytes.max(pass(rows).bytes + rows * ENTRY_BYTES);
        let working = Cost {
            nanos: rounds * residue + combining / threads,
            bytes: threads * (busy + THREAD_BYTES),
        };
        let storage =
            self.packing.cost(rows * limbs as f64, wanted_digits / self.packing.base.exponent);
        let setup = Cost::memory(residues.setup_bytes + NODE_BYTES * nodes);
        (residues.shared + working + multipliers + storage + Reducer::cost(0.0)).then(setup)
    }
}
