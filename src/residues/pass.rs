//! What one pass of the sum computes: n divided by some powers of the radix a, and one more sum that
//! checks the terms. All these outputs are taken modulo a random prime, the *check's prime*.

use super::layout::Layout;
use crate::primitive::word;

/// Bits in the check's prime.
pub(crate) const CHECK_PRIME_BITS: u64 = crate::big::MIN_FINGERPRINT_BITS;

/// The precision of the check, in bits, when the bound on n is proved. It can be low, because it is
/// the prime that catches a wrong term.
pub(crate) const CHECK_BITS: f64 = 64.0;

/// A request for n/a^`position` modulo the check's prime, to `precision` digits after the point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Probe {
    pub(crate) position: u64,
    pub(crate) precision: u64,
}

impl Probe {
    /// Whether this probe also answers `other`: it has the same position, and at least its precision.
    pub(crate) fn covers(self, other: Self) -> bool {
        self.position == other.position && self.precision >= other.precision
    }

    /// The paper's k, for blocks of S digits: the position is S·k - r, with k at least 1.
    pub(crate) fn block(self, block_digits: u64) -> u64 {
        self.position.div_ceil(block_digits).max(1)
    }

    /// The paper's r: the digits from the position up to the end of its [block](Self::block).
    pub(crate) fn shift(self, block_digits: u64) -> u64 {
        self.block(block_digits).wrapping_mul(block_digits).wrapping_sub(self.position)
    }
}

/// The moduli and the requests of a pass. Together with n and the prime, they determine every term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pass {
    pub(crate) layout: Layout,
    pub(crate) probes: Vec<Probe>,
    /// The digits after the point of the check's sum.
    pub(crate) check_precision: u64,
}

impl Pass {
    /// The distinct blocks k of the probes, ascending.
    pub(crate) fn blocks(&self) -> Vec<u64> {
        let mut blocks = Vec::with_capacity(self.probes.len());
        for probe in &self.probes {
            blocks.push(probe.block(self.layout.block_digits));
        }
        sort_distinct(&mut blocks);
        blocks.shrink_to_fit();
        blocks
    }

    /// The number of outputs: one for each probe, and last the check.
    pub(crate) fn output_count(&self) -> usize {
        self.probes.len() + 1
    }

    /// The shift r of an output. The check's is 0.
    pub(crate) fn shift(&self, output: usize) -> u64 {
        self.probes.get(output).map_or(0, |probe| probe.shift(self.layout.block_digits))
    }

    /// The digits after the point of an output.
    pub(crate) fn precision(&self, output: usize) -> u64 {
        self.probes.get(output).map_or(self.check_precision, |probe| probe.precision)
    }

    /// About the memory of the running totals, one for each output.
    pub(crate) fn sums_bytes(&self) -> f64 {
        let mut bytes = 0.0;
        for bits in &self.widths() {
            bytes += bits / 8.0 + 80.0;
        }
        bytes
    }

    /// The precision of each output, in bits.
    pub(super) fn widths(&self) -> Vec<f64> {
        let digit_bits = word::log2(self.layout.radix as f64);
        let mut widths = Vec::with_capacity(self.output_count());
        for output in 0..self.output_count() {
            widths.push(self.precision(output) as f64 * digit_bits);
        }
        widths
    }

    /// The distinct precisions of the outputs, ascending.
    pub(crate) fn precisions(&self) -> Vec<u64> {
        let mut precisions = Vec::with_capacity(self.output_count());
        for output in 0..self.output_count() {
            precisions.push(self.precision(output));
        }
        sort_distinct(&mut precisions);
        precisions
    }
}

/// Sorts the numbers, and removes those that repeat.
#[inline(never)]
pub(super) fn sort_distinct(numbers: &mut Vec<u64>) {
    numbers.sort_unstable();
    numbers.dedup();
}
