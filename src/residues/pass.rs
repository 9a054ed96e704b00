//! What one pass of the sum computes: n divided by some powers of the radix a, and a check. All are
//! taken modulo a random prime.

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
    /// Whether this probe's result holds that of `other`.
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
        let mut blocks: Vec<u64> =
            self.probes.iter().map(|probe| probe.block(self.layout.block_digits)).collect();
        blocks.sort_unstable();
        blocks.dedup();
        blocks.shrink_to_fit();
        blocks
    }

    /// The shift r of each probe.
    pub(super) fn shifts(&self) -> impl Iterator<Item = u64> {
        self.probes.iter().map(|probe| probe.shift(self.layout.block_digits))
    }

    /// About the memory of this pass's sums.
    pub(crate) fn sums_bytes(&self) -> f64 {
        self.widths().iter().map(|bits| bits / 8.0 + 80.0).sum()
    }

    /// The [`precisions`](Self::precisions) in bits.
    pub(super) fn widths(&self) -> Vec<f64> {
        let digit_bits = word::log2(self.layout.radix as f64);
        self.precisions().map(|digits| digits as f64 * digit_bits).collect()
    }

    /// The precision of each probe, and last that of the check.
    pub(crate) fn precisions(&self) -> impl Iterator<Item = u64> {
        self.probes.iter().map(|probe| probe.precision).chain([self.check_precision])
    }
}
