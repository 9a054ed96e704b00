//! The sizes and costs of a term's small numbers, which limit how many terms are sensible.

use super::layout::{Family, Layout};
use super::pass::{CHECK_PRIME_BITS, Pass};
use crate::big;
use crate::control::Cost;
use crate::primitive::{cast, word};
use crate::ring::Modular;

/// Bits by which a term is more exact than its last digit before it is rounded. So the rounded
/// term is the same whichever ring, dither or processor the residue came from.
pub(crate) const ROUNDING_GUARD_BITS: f64 = 96.0;

/// The sizes of a term's small numbers, in bits.
#[derive(Clone, Copy)]
pub(crate) struct SmallSizes {
    /// F·p.
    pub(crate) modulus: f64,
    /// The common multiple, times p.
    pub(crate) common: f64,
    /// A coefficient.
    pub(crate) coefficient: f64,
    /// What a read has beyond its precision.
    pub(crate) extra: f64,
}

impl SmallSizes {
    /// Estimates that are a little high, without listing the nodes.
    pub(crate) fn estimate(layout: &Layout) -> Self {
        let (count, height) = (layout.node_count as f64, f64::from(layout.height()));
        // Bits for each node, fitted from T = 5 to 20,000. Passing nodes over brings in more primes.
        let (log, skipped) = (word::log2(height), layout.rarity() - 1.0);
        let (own, common) = match layout.family {
            Family::Consecutive => (log - 1.0, log - 0.3 + 1.5 * skipped),
            Family::Rational => (2.0 * log - 2.6, 3.6 * log - 6.1 + 6.5 * skipped),
        };
        let with_prime = |per_node: f64| count * per_node.max(1.0) + CHECK_PRIME_BITS as f64;
        Self {
            modulus: with_prime(own),
            common: with_prime(common) + 64.0,
            coefficient: count * word::log2(height + 1.0),
            extra: 3.0 * count + ROUNDING_GUARD_BITS,
        }
    }
}

/// The nodes, denominators and powers that all terms share, and the sums.
pub(super) fn tables_cost(pass: &Pass, sizes: SmallSizes) -> Cost {
    /// A node, its part g_j, and its share of the table of small factors.
    const NODE_BYTES: f64 = 52.0;
    /// Numbers modulo the common multiple, beside one for each output.
    const SHARED_NUMBERS: usize = 9;
    let count = pass.layout.node_count as f64;
    let numbers = (pass.probes.len() + SHARED_NUMBERS) as f64 * (sizes.common / 8.0 + 200.0);
    let bytes = 4e3 + NODE_BYTES * count + 2.0 * pass.sums_bytes() + numbers;
    Cost { nanos: 1.2e6 + 12.0 * count * count, bytes }
}

/// The batch size that fits in `budget` bytes, and a node's share of Algorithm 2.
pub(super) fn coefficient_cost(pass: &Pass, sizes: SmallSizes, budget: f64) -> (u64, Cost) {
    let (count, blocks) = (pass.layout.node_count as f64, pass.blocks().len() as f64);
    let node_bytes = blocks * (sizes.coefficient / 4.0 + 80.0);
    let batch = (budget.max(16e3) / node_bytes).clamp(1.0, count).floor();
    let tree = count * count.min(64.0) * 1.5
        + 9.0 * count * word::log2(count) * word::log2(count / 32.0).max(0.0);
    let per_prime = (tree + 3e3) / batch.min(count / 8.0).max(1.0)
        + 1.5 * count
        + blocks * (60.0 + sizes.coefficient / 40.0);
    let nanos = per_prime * (sizes.coefficient / 62.0 + 2.0);
    (cast::floor(batch), Cost { nanos, bytes: batch * node_bytes + 48.0 * count })
}

/// The join of the two residues, and the last products and divisions of every output.
pub(super) fn small_numbers(sizes: SmallSizes, widths: &[f64]) -> Cost {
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
