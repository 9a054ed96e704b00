//! How time is weighed against memory between two ways to run a sum.

use super::input::SumInput;
use crate::circuit::OperationKind;
use crate::control::tuning::{
    LAYOUT_TRADEOFF, MAX_BYTES_FOR_CONSTANTS, SPARE_BYTES, SPARE_BYTES_PER_CONSTANT_BIT,
    SPARE_BYTES_PER_ROOT_BIT, SPARE_SHARE,
};
use crate::control::{Control, Cost};

/// The score by which ways to run the sum of one number are compared.
#[derive(Clone, Copy)]
pub(super) struct Preference {
    /// Up to this much memory is negligible for a number of this size.
    spare_bytes: f64,
}

impl Preference {
    pub(super) fn new(input: SumInput) -> Self {
        let bits = input.sizes.peak_bits();
        let small = (SPARE_SHARE * Cost::bits(bits).bytes).min(SPARE_BYTES);
        let mut constant_bits = 0.0;
        for step in input.circuit.operations(input.sizes) {
            if step.kind == OperationKind::Constant {
                constant_bits += step.bits;
            }
        }
        let for_constants = SPARE_BYTES_PER_CONSTANT_BIT * constant_bits;
        Self {
            spare_bytes: small.max(SPARE_BYTES_PER_ROOT_BIT * bits.sqrt())
                + for_constants.min(MAX_BYTES_FOR_CONSTANTS),
        }
    }

    /// The score of a cost; lower is better. Below `spare_bytes`, doubling the memory is penalized a
    /// quarter as much as it is above.
    pub(super) fn score(self, cost: Cost) -> f64 {
        let share = (cost.bytes + LAYOUT_TRADEOFF.free_bytes) / self.spare_bytes;
        let bytes = self.spare_bytes * share.max(share.sqrt().sqrt());
        LAYOUT_TRADEOFF.score(Cost { bytes, ..cost })
    }

    /// The best option within the memory limit, or else the one that takes the least memory.
    pub(super) fn choose<T>(
        self,
        options: impl IntoIterator<Item = T>,
        control: &Control,
        cost: impl Fn(&T) -> Cost,
    ) -> Option<T> {
        control.choose_by(options, |cost| self.score(cost), cost)
    }
}
