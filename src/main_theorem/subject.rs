//! The number that a sum is about, with what planning needs to know of it.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use crate::circuit::{Circuit, Sizes};
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::fft::LimbStatistics;
use crate::ring::Modular;

#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(super) circuit: &'a Circuit,
    pub(super) sizes: &'a Sizes,
    pub(super) limbs: LimbStatistics,
    /// What the caller holds while the sum runs.
    pub(super) held: Cost,
}

impl<'a> Subject<'a> {
    /// Digits in `radix` form patterns where a program has a long constant, or a high power of
    /// the radix. This looks for both. A miss only costs retries.
    pub(crate) fn new(
        circuit: &'a Circuit,
        sizes: &'a Sizes,
        radix: u64,
        held: Cost,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        const LONG_CONSTANT_BITS: f64 = 4096.0;
        let mut has_patterns = sizes.longest_constant_bits() > LONG_CONSTANT_BITS;
        let power = BigUint::from(radix).pow(u64::MAX.ilog(radix));
        let (mut ring, power) =
            (Modular::new(&power, &circuit.divisor_product()), BigInt::from(power));
        circuit.evaluate(&mut ring, |id, value| {
            has_patterns |= sizes.reach(id) > 64.0 && value.is_multiple_of(&power);
            cancel.poll()
        })?;
        let limbs = if has_patterns { LimbStatistics::Dithered } else { LimbStatistics::Random };
        Ok(Self { circuit, sizes, limbs, held })
    }

    pub(crate) fn has_patterns(self) -> bool {
        self.limbs == LimbStatistics::Dithered
    }
}
