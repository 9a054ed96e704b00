//! The cost of a program's *tail*. Short values of the program are computed once and *shared* by all
//! nodes. The tail is the remaining steps, which each node runs modulo its own modulus. The estimates
//! follow what [`Wrapping`](crate::ring::Wrapping) does.

use super::fft_shape::FftShape;
use super::input::SumInput;
use super::sharing::Storage;
use crate::circuit::{Input, Operation, OperationKind, StepSet};
use crate::control::Cost;
use crate::fft::Modulus;
use crate::primitive::word;
use crate::ring::{Radix, WrappingValue};

/// The time and memory of a tail, added up over its steps.
pub(super) struct Tail {
    pub(super) shape: FftShape,
    block_bits: f64,
    /// Values of up to this many bits are shared, and so are not in the tail.
    pub(super) shared_bits: f64,
    pub(super) storage: Storage,
    /// The time, in squarings.
    pub(super) squarings: f64,
    /// The number of steps.
    pub(super) steps: f64,
    /// The most buffers in use at once.
    pub(super) buffers: f64,
    /// The memory of the shared values that these steps read.
    pub(super) shared_bytes: f64,
    /// The part of `shared_bytes` that is taken by computed values, and not by the program's constants.
    pub(super) value_bytes: f64,
    /// The bits of each divisor that is too long for a direct division, so that the node multiplies by
    /// its inverse.
    pub(super) long_divisor_bits: Vec<f64>,
}

/// How many operands of a step are of each kind.
#[derive(Default)]
struct OperandCounts {
    /// Shared values that are loaded into a buffer.
    loaded: u32,
    /// Shared values that are small enough to need no buffer.
    small: u32,
    /// Residues that the step frees.
    freed: u32,
    /// Residues that outlive the step.
    kept: u32,
}

impl Tail {
    /// The time of one linear pass over the limbs, with its share of a carry. This and the next five
    /// constants are times, in units of one squaring of a residue.
    const PASS: f64 = 0.15;
    /// A product by a small factor, which is usually done during a carry.
    const SCALING: f64 = 0.05;
    /// A product of two different residues.
    const PRODUCT: f64 = 1.5;
    /// A division by a word, with its carry.
    const DIVISION: f64 = 0.25;
    /// Reading one block of a shared value. A block has as many limbs as a residue.
    const BLOCK: f64 = 0.08;
    /// Reading one block that is packed.
    const PACKED_BLOCK: f64 = 0.14;
    /// Reducing a shared value by a node's modulus takes one division by a word for every this many
    /// blocks, if the node's u and v are of the usual size.
    const BLOCKS_PER_DIVISION: f64 = 6.0;
    /// The header and the spare limbs of a shared value.
    const VALUE_BYTES: f64 = 240.0;
    /// The further bytes that a shared value takes if it is packed.
    const PACKING_BYTES: f64 = 100.0;

    /// Adds up the tail that is left if values of up to `shared_bits` bits are shared.
    pub(super) fn new(
        input: SumInput,
        shape: FftShape,
        shared_bits: f64,
        storage: Storage,
    ) -> Self {
        let mut tail = Self {
            shape,
            block_bits: shape.block_bits(),
            shared_bits,
            storage,
            squarings: 0.0,
            steps: 0.0,
            buffers: 1.0,
            shared_bytes: 0.0,
            value_bytes: 0.0,
            long_divisor_bits: Vec::new(),
        };
        let small_bits = word::log2(WrappingValue::max_small(shape.limb_radix) as f64);
        let per_bit = storage.bytes_per_bit(shape);
        let (mut live, mut seen) = (0, StepSet::default());
        // The size of the result, if it is itself a shared value.
        let mut result_bits = None;
        for operation in input.circuit.operations(input.sizes) {
            let is_shared =
                operation.kind == OperationKind::Constant || operation.peak_bits <= shared_bits;
            result_bits = is_shared.then_some(operation.bits);
            if is_shared {
                continue;
            }
            let mut counts = OperandCounts::default();
            for operand in operation.inputs() {
                if !tail.is_shared(&operand) {
                    counts.freed += u32::from(operand.is_last_use);
                    counts.kept += u32::from(!operand.is_last_use);
                    continue;
                }
                if seen.insert(operand.id) {
                    let bytes = operand.bits * per_bit + tail.header_bytes();
                    tail.shared_bytes += bytes;
                    tail.value_bytes += if operand.is_constant { 0.0 } else { bytes };
                }
                if operand.bits <= small_bits {
                    counts.small += 1;
                } else {
                    counts.loaded += 1;
                    tail.squarings += tail.load_time(operand.bits);
                }
            }
            tail.add_step(&operation, &counts, live);
            live = live + 1 - counts.freed;
        }
        if let Some(bits) = result_bits {
            tail.shared_bytes += bits * per_bit + tail.header_bytes();
            tail.squarings += tail.load_time(bits);
        }
        tail
    }

    fn is_shared(&self, operand: &Input) -> bool {
        operand.is_constant || operand.peak_bits <= self.shared_bits
    }

    /// The memory of a shared value beyond its limbs.
    fn header_bytes(&self) -> f64 {
        Self::VALUE_BYTES + if self.storage == Storage::Packed { Self::PACKING_BYTES } else { 0.0 }
    }

    /// The time to reduce a shared value of `bits` bits by a node's modulus.
    fn load_time(&self, bits: f64) -> f64 {
        let block = if self.storage == Storage::Packed { Self::PACKED_BLOCK } else { Self::BLOCK };
        let divisions = (bits / self.block_bits / Self::BLOCKS_PER_DIVISION).ceil();
        divisions * (Self::DIVISION + Self::BLOCK) + block * bits / self.block_bits
    }

    /// Counts the work of a step once its operands are loaded. `live` residues exist before it.
    fn add_step(&mut self, operation: &Operation, counts: &OperandCounts, live: u32) {
        let OperandCounts { loaded, small, freed, kept } = *counts;
        let (time, copies) = match operation.kind {
            OperationKind::Square => (1.0, kept),
            OperationKind::Product if small == 0 => (Self::PRODUCT, kept),
            OperationKind::Product if loaded + freed > 0 => (Self::SCALING, 0),
            OperationKind::Quotient
                if operation.divisor_bits > Modulus::MAX_DIVISOR.ilog2().into() =>
            {
                let bits = operation.divisor_bits;
                self.long_divisor_bits.push(bits);
                self.shared_bytes += self.block_bits * Radix::bytes_per_bit(self.shape.limb_radix)
                    + self.header_bytes()
                    + Cost::bits(2.0 * bits).bytes;
                let loading = self.load_time(self.block_bits) + 2.0 * self.load_time(bits);
                (2.0 * Self::PRODUCT + Self::PASS + loading, 2 - loaded)
            }
            OperationKind::Quotient => (Self::DIVISION, kept),
            _ => (Self::PASS, u32::from(loaded + freed == 0)),
        };
        self.squarings += time + f64::from(copies) * Self::PASS / 3.0;
        self.steps += 1.0;
        self.buffers = self.buffers.max((live + loaded + copies).into());
    }
}
