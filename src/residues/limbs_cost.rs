//! The time and memory of residues in limbs, for each choice of how much the nodes share.
//!
//! Sharing values twice as long saves every node a squaring, and has it read twice as many limbs.

use std::collections::BTreeSet;

use super::fft_shape::FftShape;
use super::limbs::Sharing;
use super::subject::Subject;
use crate::circuit::{Input, Kind, evaluation_cost, limb_constants_cost};
use crate::control::tuning::{LEAST_SHARED_BLOCKS, SCORED_THREADS};
use crate::control::{CancelHandle, Cost};
use crate::fft::{Convolution, Cyclic, Modulus, Wrapped};
use crate::primitive::{cast, word};
use crate::ring::{LongDivisor, Radix, WrappingValue};

/// What the residues of all nodes cost.
#[derive(Clone, Copy, Default)]
pub(crate) struct ResidueCosts {
    /// The work before the threads start, with the memory that they go on to share.
    pub(crate) shared: Cost,
    /// The peak memory of that work.
    pub(crate) setup_bytes: f64,
    /// The memory that each thread keeps from one node to the next.
    pub(crate) kept_bytes: f64,
    /// One residue.
    pub(crate) term: Cost,
}

/// The ways to compute the residues of `node_count` nodes. Each takes less time and more memory
/// than the one before. There are none if the program cannot be run in these limbs.
pub(crate) fn sharings(
    subject: Subject,
    shape: FftShape,
    node_count: u64,
) -> Vec<(Sharing, ResidueCosts)> {
    /// A longer sharing is not offered unless it saves this share of the time, and these nanoseconds.
    const LEAST_GAIN: (f64, f64) = (0.02, 3e5);
    /// Values this short are always shared.
    const SHORT_BITS: f64 = 256.0;
    if !subject.divides_in_limbs() {
        return Vec::new();
    }
    // A long program can have more short values than are worth keeping.
    let (mut bits, most_bytes) =
        (LEAST_SHARED_BLOCKS * shape.block_bits(), 2 * Wrapped::bytes(shape.limbs));
    let mut tail = Tail::new(subject, shape, bits);
    let is_crowded = tail.value_bytes > most_bytes as f64;
    while tail.value_bytes > most_bytes as f64 && bits > SHORT_BITS {
        bits /= 4.0;
        tail = Tail::new(subject, shape, bits);
    }
    let (mut list, mut nanos) = (Vec::new(), f64::MAX);
    loop {
        let (sharing, costs) = priced(subject, shape, bits, &tail);
        let own = costs.shared.nanos + costs.term.nanos * node_count as f64 / SCORED_THREADS as f64;
        if own > nanos * (1.0 - LEAST_GAIN.0) - LEAST_GAIN.1 {
            return list;
        }
        list.push((sharing, costs));
        if is_crowded && subject.circuit.step_count() > LONG_PROGRAM_STEPS
            || own < 10.0 * LEAST_GAIN.1
        {
            return list;
        }
        // Fewer values may be alive at a later point of the program.
        (bits, nanos) = ((2.0 * bits).max(LEAST_SHARED_BLOCKS * shape.block_bits()), own);
        tail = Tail::new(subject, shape, bits);
    }
}

/// A program of more steps takes too long to price many times.
const LONG_PROGRAM_STEPS: usize = 20_000;

fn priced(subject: Subject, shape: FftShape, bits: f64, tail: &Tail) -> (Sharing, ResidueCosts) {
    /// The program in its two parts, and the lists that cut it.
    const CIRCUIT_COPIES: f64 = 3.0;
    /// The time to set up a node's weights.
    const NODE_NANOS: f64 = 15e3;
    let (circuit_bytes, buffer) =
        (subject.circuit.bytes() as f64, Wrapped::bytes(shape.limbs) as f64);
    // With no more than this, the shared values take about as much memory to make as to use.
    let kept_bytes = tail.buffers * buffer;
    let sharing =
        Sharing { shape, bits, buffer_bytes: cast::floor(kept_bytes.max(tail.shared_bytes / 3.0)) };
    let ring = sharing.ring(SCORED_THREADS, &CancelHandle::new());
    let operations =
        subject.circuit.operations(subject.sizes).filter(|operation| operation.reach <= bits);
    let mul_cost = |a, b, is_square| ring.mul_cost(a, b, is_square);
    let values =
        evaluation_cost(operations, f64::MAX, Radix::bytes_per_bit(shape.limb_radix), mul_cost);
    let constants = limb_constants_cost(subject.circuit, subject.sizes, &ring);
    let long_divisors = |cost: &dyn Fn(f64) -> Cost| {
        tail.long_divisor_bits.iter().map(|&bits| cost(bits)).fold(Cost::default(), Cost::then)
    };
    let quotients = long_divisors(&|bits| ring.power_over_cost(shape.block_bits(), bits));
    let inverses = long_divisors(&|bits| LongDivisor::inverse_cost(bits, shape.limb_radix));
    let setup = values.then(constants.then(quotients) + Cost::memory(tail.shared_bytes));
    let costs = ResidueCosts {
        shared: Cost {
            nanos: setup.nanos,
            bytes: tail.shared_bytes + Cyclic::bytes(shape.limbs) as f64 + circuit_bytes,
        },
        setup_bytes: setup.bytes + CIRCUIT_COPIES * circuit_bytes,
        kept_bytes,
        term: inverses
            + Cost {
                nanos: NODE_NANOS + tail.squarings * Convolution::square_nanos(shape.limbs),
                bytes: Convolution::bytes(shape.limbs) as f64,
            },
    };
    (sharing, costs)
}

/// A tally of the steps that each node repeats, as the ring [`Wrapping`] carries them out.
#[derive(Default)]
struct Tail {
    /// The time, in squarings.
    squarings: f64,
    /// The most buffers in use at once.
    buffers: f64,
    /// The memory of the shared values that these steps read.
    shared_bytes: f64,
    /// The part of that memory which is not constants.
    value_bytes: f64,
    /// The bits of each divisor that is applied by its inverse.
    long_divisor_bits: Vec<f64>,
}

impl Tail {
    /// Times in squarings: for a pass with its share of a carry, and for a small factor, which
    /// usually rides on a carry.
    const PASS: f64 = 0.15;
    const SCALING: f64 = 0.05;
    const PRODUCT: f64 = 1.5;
    /// To divide by a word and carry, and to read one block of a shared value.
    const DIVISION: f64 = 0.25;
    const BLOCK: f64 = 0.08;
    /// The blocks that are read between two divisions, at a usual height of the nodes.
    const BLOCKS_PER_DIVISION: f64 = 6.0;
    /// The header and the spare limbs of a shared value.
    const VALUE_BYTES: f64 = 240.0;

    fn new(subject: Subject, shape: FftShape, shared_bits: f64) -> Self {
        let small_bits = word::log2(WrappingValue::max_small(shape.limb_radix) as f64);
        let (block_bits, per_bit) = (shape.block_bits(), Radix::bytes_per_bit(shape.limb_radix));
        let load = |bits: f64| {
            let divisions = (bits / block_bits / Self::BLOCKS_PER_DIVISION).ceil();
            divisions * (Self::DIVISION + Self::BLOCK) + Self::BLOCK * bits / block_bits
        };
        let is_shared = |input: &Input| input.is_constant || input.reach <= shared_bits;
        let is_small = |input: &Input| is_shared(input) && input.bits <= small_bits;
        let shared_bytes = |bits: f64| bits * per_bit + Self::VALUE_BYTES;
        let (mut tail, mut live, mut seen) =
            (Self { buffers: 1.0, ..Self::default() }, 0, BTreeSet::new());
        let mut result_bits = None;
        for operation in subject.circuit.operations(subject.sizes) {
            let is_early = operation.kind == Kind::Constant || operation.reach <= shared_bits;
            result_bits = is_early.then_some(operation.bits);
            if is_early {
                continue;
            }
            let (mut loads, mut dying, mut kept) = (0, 0, 0);
            for input in operation.inputs() {
                if !is_shared(&input) {
                    *if input.is_last_use { &mut dying } else { &mut kept } += 1;
                    continue;
                }
                let bytes = if seen.insert(input.id) { shared_bytes(input.bits) } else { 0.0 };
                tail.shared_bytes += bytes;
                tail.value_bytes += if input.is_constant { 0.0 } else { bytes };
                if !is_small(&input) {
                    loads += 1;
                    tail.squarings += load(input.bits);
                }
            }
            let has_small = operation.inputs().any(|input| is_small(&input));
            let (time, copies) = match operation.kind {
                Kind::Square => (1.0, kept),
                Kind::Product if !has_small => (Self::PRODUCT, kept),
                Kind::Product if loads + dying > 0 => (Self::SCALING, 0),
                Kind::Quotient if operation.divisor_bits > Modulus::MAX_DIVISOR.ilog2().into() => {
                    let bits = operation.divisor_bits;
                    tail.long_divisor_bits.push(bits);
                    tail.shared_bytes += shared_bytes(block_bits) + Cost::bits(2.0 * bits).bytes;
                    let loading = load(block_bits) + 2.0 * load(bits);
                    (2.0 * Self::PRODUCT + Self::PASS + loading, 2 - loads)
                }
                Kind::Quotient => (Self::DIVISION, kept),
                _ => (Self::PASS, u32::from(loads + dying == 0)),
            };
            tail.squarings += time + f64::from(copies) * Self::PASS / 3.0;
            tail.buffers = tail.buffers.max((live + loads + copies).into());
            live = live + 1 - dying;
        }
        if let Some(bits) = result_bits {
            tail.shared_bytes += shared_bytes(bits);
            tail.squarings += load(bits);
        }
        tail
    }
}
