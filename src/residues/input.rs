//! The input of the sum: the number n, and what the planner needs to know about it.

use super::layout::{Family, Layout, MAX_DIVISOR_BITS};
use crate::circuit::{Circuit, Sizes};
use crate::control::Cost;
use crate::fft::LimbStatistics;

/// The number n, and the radix in which its digits are wanted.
#[derive(Clone, Copy)]
pub(crate) struct SumInput<'a> {
    pub(crate) circuit: &'a Circuit,
    pub(crate) sizes: &'a Sizes,
    /// The radix of the digits, the paper's a.
    pub(crate) radix: u64,
    /// Whether the limbs can be taken as random, which decides how large they may safely be.
    pub(crate) limbs: LimbStatistics,
    /// The memory that the caller holds while the sum runs.
    pub(crate) held: Cost,
}

impl SumInput<'_> {
    /// Whether the divisors of the circuit's exact divisions are short enough for the residues to be
    /// computed in FFT limbs.
    #[inline(never)]
    pub(super) fn divides_in_limbs(self) -> bool {
        self.circuit.divisor_bits() <= MAX_DIVISOR_BITS
    }

    /// The layout with these parameters. If the divisors are short enough for FFT limbs, it skips the
    /// nodes whose modulus shares a factor with them.
    #[inline(never)]
    pub(crate) fn layout(self, family: Family, block_digits: u64, node_count: u64) -> Layout {
        let coprime_to =
            if self.divides_in_limbs() { self.circuit.divisor_product() } else { 1u8.into() };
        Layout { radix: self.radix, block_digits, node_count, family, coprime_to }
    }
}
