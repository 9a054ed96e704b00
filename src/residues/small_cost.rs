//! The sizes and costs of a term's small numbers: everything but its large residue. They grow with
//! the number of terms T, and so limit it.

use super::layout::{Family, Layout};
use super::pass::{CHECK_PRIME_BITS, Pass};
use crate::big;
use crate::control::tuning::PRODUCT_TREE_LEAF;
use crate::control::{Cost, ProductKind};
use crate::primitive::{cast, word};
use crate::ring::Modular;

/// The extra bits to which a term is computed before it is rounded. They make the rounded term the
/// same whichever ring, dither or processor the residue came from.
pub(crate) const ROUNDING_GUARD_BITS: f64 = 96.0;

/// The sizes of a term's small numbers, in bits.
#[derive(Clone, Copy)]
pub(crate) struct SmallSizes {
    /// A term's denominator F, times the check's prime p.
    pub(crate) modulus: f64,
    /// The common multiple of all the denominators, times p.
    pub(crate) common: f64,
    /// A coefficient H from Algorithm 2.
    pub(crate) coefficient: f64,
    /// The extra bits that a read takes beyond the precision of its probe.
    pub(crate) extra: f64,
}

impl SmallSizes {
    /// Estimates that are a little high, without listing the nodes.
    pub(crate) fn estimate(layout: &Layout) -> Self {
        let (count, height) = (layout.node_count as f64, f64::from(layout.height()));
        // The formulas below give bits for each node, and were fitted from T = 5 to 20,000. Skipping
        // nodes brings more primes into the common multiple.
        let (log, skipped) = (word::log2(height), layout.candidates_per_node() - 1.0);
        let (denominator, common) = match layout.family {
            Family::Consecutive => (log - 1.0, log - 0.3 + 1.5 * skipped),
            Family::Rational => (2.0 * log - 2.6, 3.6 * log - 6.1 + 6.5 * skipped),
        };
        let with_prime = |per_node: f64| count * per_node.max(1.0) + CHECK_PRIME_BITS as f64;
        Self {
            modulus: with_prime(denominator),
            common: with_prime(common) + 64.0,
            coefficient: count * word::log2(height + 1.0),
            extra: 3.0 * count + ROUNDING_GUARD_BITS,
        }
    }
}

/// The cost of the nodes, denominators and powers that all terms share, and of the sums.
pub(super) fn tables_cost(pass: &Pass, sizes: SmallSizes) -> Cost {
    /// A node, the part of its modulus that is made of small primes, and its share of the table of
    /// factors.
    const NODE_BYTES: f64 = 52.0;
    /// How many numbers as long as the common multiple are stored, beyond one for each probe.
    const SHARED_NUMBERS: usize = 9;
    const HEADER_BYTES: f64 = 200.0;
    /// The cost of finding the check's prime, and of the tables of the smallest pass.
    const FIXED: Cost = Cost { nanos: 1.2e6, bytes: 4e3 };
    /// The time to factor the cross product of two nodes.
    const PAIR_NANOS: f64 = 12.0;
    let count = pass.layout.node_count as f64;
    let number = Cost::bits(sizes.common).bytes + HEADER_BYTES;
    let numbers = (pass.probes.len() + SHARED_NUMBERS) as f64 * number;
    let bytes = NODE_BYTES * count + 2.0 * pass.sums_bytes() + numbers;
    FIXED + Cost { nanos: PAIR_NANOS * count * count, bytes }
}

/// The size and cost of a batch: some nodes whose coefficients are computed in one run of Algorithm 2.
#[derive(Clone, Copy)]
pub(super) struct CoefficientBatch {
    pub(super) nodes: u64,
    /// The time for each node, with the memory that the run frees before the terms start.
    pub(super) work: Cost,
    /// The memory of the coefficients.
    pub(super) bytes: f64,
}

/// The batch sizes to choose from, the smallest first. Every run of Algorithm 2 multiplies out the
/// whole polynomial, so with thousands of nodes a small batch takes longer than its residues.
pub(super) fn coefficient_batches(pass: &Pass, sizes: SmallSizes) -> Vec<CoefficientBatch> {
    /// The memory of the smallest batch: this much for each bit of a block, and at least `LEAST_BYTES`.
    const BYTES_PER_BIT: f64 = 1.0 / 64.0;
    const LEAST_BYTES: f64 = 16e3;
    /// A batch is doubled as long as that saves each node this time for each bit of a block. For
    /// comparison, a residue takes about 2 ns for each bit.
    const MIN_GAIN_NANOS_PER_BIT: f64 = 0.05;
    const HEADER_BYTES: f64 = 120.0;
    /// The memory of the product tree's polynomials, for each node.
    const TREE_BYTES: f64 = 48.0;
    /// The time of a product modulo a prime, of a butterfly, and to find the prime.
    const PRODUCT_NANOS: f64 = 1.5;
    const BUTTERFLY_NANOS: f64 = 9.0;
    const PRIME_NANOS: f64 = 3e3;
    /// The time to add one prime's part to a coefficient, and more for each of its bits.
    const REMAINDER_NANOS: f64 = 60.0;
    const REMAINDER_NANOS_PER_BIT: f64 = 0.025;
    const PRIME_BITS: f64 = 62.0;
    /// Batches shrink as a pass ends, so there are about this many at least.
    const LEAST_BATCHES: f64 = 8.0;
    let (count, blocks) = (pass.layout.node_count as f64, pass.blocks().len() as f64);
    let node_bytes = blocks * (Cost::bits(sizes.coefficient).bytes + HEADER_BYTES);
    let leaf = (PRODUCT_TREE_LEAF + 1) as f64;
    let tree = count * count.min(leaf) * PRODUCT_NANOS
        + BUTTERFLY_NANOS * count * word::log2(count) * word::log2(2.0 * count / leaf).max(0.0);
    let within = |bytes: f64| {
        let nodes = (bytes / node_bytes).clamp(1.0, count).floor();
        let per_prime = (tree + PRIME_NANOS) / nodes.min(count / LEAST_BATCHES).max(1.0)
            + PRODUCT_NANOS * count
            + blocks * (REMAINDER_NANOS + REMAINDER_NANOS_PER_BIT * sizes.coefficient);
        let nanos = per_prime * (sizes.coefficient / PRIME_BITS + 2.0);
        let work = Cost { nanos, bytes: TREE_BYTES * count };
        CoefficientBatch { nodes: cast::floor(nodes), work, bytes: nodes * node_bytes }
    };
    let block_bits = pass.layout.block_bits();
    let (mut batches, mut batch) =
        (Vec::new(), within((BYTES_PER_BIT * block_bits).max(LEAST_BYTES)));
    loop {
        batches.push(batch);
        let doubled = within(2.0 * batch.bytes);
        let is_worthwhile =
            batch.work.nanos - doubled.work.nanos > MIN_GAIN_NANOS_PER_BIT * block_bits;
        if !is_worthwhile {
            return batches;
        }
        batch = doubled;
    }
}

/// The cost of joining a term's large and small residues by the Chinese remainder theorem, and of
/// the last products and divisions for each output. `widths` are the outputs' precisions in bits.
pub(super) fn finishing_cost(sizes: SmallSizes, widths: &[f64]) -> Cost {
    /// The fixed overhead of a join, and of an output.
    const JOIN: Cost = Cost { nanos: 3e3, bytes: 2e3 };
    const OUTPUT_NANOS: f64 = 1e3;
    /// How many numbers are alive during a join, none longer than the common modulus, and how many
    /// during an output.
    const JOIN_NUMBERS: f64 = 24.0;
    const OUTPUT_NUMBERS: f64 = 4.0;
    /// The time of a join, in modular inverses: one inverse, and a little more in products and
    /// remainders.
    const INVERSES: f64 = 1.4;
    let join = JOIN
        + Cost::time(INVERSES * big::inverse_cost(sizes.modulus).nanos)
        + Cost::bits(JOIN_NUMBERS * sizes.common);
    let mut outputs = Cost::default();
    for width in widths {
        let (value, multiplier) =
            (width + sizes.modulus + sizes.extra, sizes.modulus + sizes.extra);
        let whole =
            Modular::mul_cost(sizes.modulus, sizes.common, ProductKind::General, sizes.modulus);
        let product = big::mul_cost(value, multiplier, ProductKind::General).repeated(2.0);
        let output = whole.then(product).then(big::div_cost(value, multiplier).repeated(1.5))
            + Cost::time(OUTPUT_NANOS)
            + Cost::bits(OUTPUT_NUMBERS * value);
        outputs = outputs.then(output);
    }
    outputs + join
}
