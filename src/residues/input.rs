//! The number that a sum is about, with what planning needs to know of it.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::layout::{Family, Layout, MAX_DIVISOR_BITS};
use crate::circuit::{Circuit, OperationKind, Sizes};
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::fft::LimbStatistics;
use crate::ring::Modular;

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
    /// Whether the divisors are short enough for the residues to be computed in FFT limbs.
    pub(super) fn divides_in_limbs(self) -> bool {
        self.circuit.divisor_bits() <= MAX_DIVISOR_BITS
    }

    pub(crate) fn layout(self, family: Family, block_digits: u64, node_count: u64) -> Layout {
        let coprime_to =
            if self.divides_in_limbs() { self.circuit.divisor_product() } else { 1u8.into() };
        Layout { radix: self.radix, block_digits, node_count, family, coprime_to }
    }
}

/// Whether the digits in `radix` are likely to form patterns, which raise the FFT's round-off. They
/// do where a program has a long constant or a high power of the radix, so this looks for both. A
/// pattern that is missed only costs retries.
pub(crate) fn limb_statistics(
    circuit: &Circuit,
    sizes: &Sizes,
    radix: u64,
    cancel: &CancelHandle,
) -> Result<LimbStatistics> {
    const LONG_CONSTANT_BITS: f64 = 4096.0;
    /// A constant that is added to a value this many times as long is a negligible part of it.
    const NEGLIGIBLE_RATIO: f64 = 64.0;
    let mut has_patterns = circuit.operations(sizes).any(|step| {
        let is_negligible =
            |bits: f64| step.kind == OperationKind::Sum && step.bits > NEGLIGIBLE_RATIO * bits;
        let mut constants = step.inputs().filter(|operand| operand.is_constant);
        constants.any(|operand| operand.bits > LONG_CONSTANT_BITS && !is_negligible(operand.bits))
    });
    let power = BigUint::from(radix).pow(u64::MAX.ilog(radix));
    let mut ring = Modular::new(&power, &circuit.divisor_product());
    let power = BigInt::from(power);
    circuit.evaluate(&mut ring, &mut |id, value| {
        has_patterns |= sizes.peak_bits_up_to(id) > 64.0 && value.is_multiple_of(&power);
        cancel.poll()
    })?;
    Ok(if has_patterns { LimbStatistics::Dithered } else { LimbStatistics::Random })
}
