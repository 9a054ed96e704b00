//! The time and memory of residues in limbs, for each choice of how much the nodes share.
//!
//! Values up to some size are computed once and *shared* by all nodes. The remaining steps are
//! the *tail*, which each node runs for itself. If the shared values are twice as long, every node does one
//! squaring less, but reads twice as many limbs.
//!
//! A *piece* is a factor of a deferred constant. It is *remade* if each group of nodes computes it
//! again, so that it need not be stored.

use super::fft_shape::FftShape;
use super::group::held_residues;
use super::input::SumInput;
use super::sharing::{Sharing, Storage, is_long_piece};
use super::tail::Tail;
use crate::circuit::{OperationKind, evaluation_cost, limb_constants_cost};
use crate::control::tuning::{LEAST_SHARED_BLOCKS, SCORED_THREADS};
use crate::control::{CancelHandle, Cost};
use crate::fft::{Convolution, Cyclic, PackedResidue, Wrapped};
use crate::primitive::cast;
use crate::ring::{LongDivisor, Radix};

/// The size limit for shared values is not lowered further once it is down to this many bits. Such
/// short values take too little memory to be worth computing again for each node.
const LEAST_SHARED_BITS: f64 = 256.0;

/// The time to set up a node's weights.
const NODE_NANOS: f64 = 15e3;

/// What the residues of all nodes cost.
#[derive(Clone, Copy, Default)]
pub(crate) struct ResidueCosts {
    /// The work before the threads start, with the memory that they go on to share.
    pub(crate) shared: Cost,
    /// The peak memory of that work.
    pub(crate) setup_bytes: f64,
    /// The memory that each thread keeps from one node to the next.
    pub(crate) kept_bytes: f64,
    /// The cost of one residue.
    pub(crate) term: Cost,
    /// If pieces are remade: the part of a residue's time that a group of nodes spends only once,
    /// and the memory that the group takes for each node.
    pub(super) grouping: Option<Cost>,
}

/// One way to compute the residues, with what it costs.
#[derive(Clone, Copy)]
pub(crate) struct PricedSharing {
    pub(crate) sharing: Sharing,
    pub(crate) costs: ResidueCosts,
}

/// The ways to compute the residues of `node_count` nodes. There are none if the program cannot be
/// run in these limbs.
pub(crate) fn sharings(input: SumInput, shape: FftShape, node_count: u64) -> Vec<PricedSharing> {
    let mut list = Vec::new();
    if !input.divides_in_limbs() {
        return list;
    }
    // Packing or remaking the pieces is worthwhile only if they take more memory than a few residues.
    let pieces = Pieces::above(input, LEAST_SHARED_BITS);
    if pieces.bits * Storage::Plain.bytes_per_bit(shape) > 2.0 * Wrapped::bytes(shape.limbs) as f64
    {
        add_remade(&mut list, input, shape, pieces.longest_bits);
        add_stored(&mut list, input, shape, node_count, Storage::Packed);
    }
    add_stored(&mut list, input, shape, node_count, Storage::Plain);
    list
}

/// Adds to `list` the ways that store all shared values, with rising size limits for those values. Each
/// takes less time than the one before, and usually more memory.
fn add_stored(
    list: &mut Vec<PricedSharing>,
    input: SumInput,
    shape: FftShape,
    node_count: u64,
    storage: Storage,
) {
    /// Sharing longer values is offered only if it saves this share of the time, plus a fixed time.
    const MIN_GAIN_SHARE: f64 = 0.02;
    const MIN_GAIN_NANOS: f64 = 2e5;
    /// For a program with more steps than this, fewer size limits are tried.
    const LONG_PROGRAM_STEPS: usize = 5000;
    let mut tail = lean_tail(input, shape, LEAST_SHARED_BLOCKS * shape.block_bits(), storage);
    // One doubling of the shared size can gain nothing although the next one does, so one miss is
    // allowed. That is not worth it for a long program, which is slow to price.
    let allowed_misses = if input.circuit.step_count() > LONG_PROGRAM_STEPS { 0 } else { 1 };
    // Also offer shared values of a quarter of the size. That costs each node two more squarings, but
    // the memory saved can let a longer block fit a tight limit.
    if allowed_misses > 0
        && !input.circuit.has_deferred()
        && tail.shared_bits > 4.0 * LEAST_SHARED_BITS
    {
        list.push(priced(input, &Tail::new(input, shape, tail.shared_bits / 4.0, storage)));
    }
    let (mut best_nanos, mut misses) = (f64::MAX, 0);
    loop {
        let option @ PricedSharing { costs, .. } = priced(input, &tail);
        let nanos =
            costs.shared.nanos + costs.term.nanos * node_count as f64 / SCORED_THREADS as f64;
        if nanos <= best_nanos * (1.0 - MIN_GAIN_SHARE) - MIN_GAIN_NANOS {
            list.push(option);
            best_nanos = nanos;
            misses = 0;
        } else {
            misses += 1;
        }
        if misses > allowed_misses || best_nanos < 2.0 * MIN_GAIN_NANOS {
            return;
        }
        let bits = (2.0 * tail.shared_bits).max(LEAST_SHARED_BLOCKS * shape.block_bits());
        tail = Tail::new(input, shape, bits, storage);
    }
}

/// The tail that is left by sharing values of up to `bits` bits. That limit is lowered while the shared
/// values, other than constants, take more memory than two residues.
fn lean_tail(input: SumInput, shape: FftShape, mut bits: f64, storage: Storage) -> Tail {
    let most_bytes = 2.0 * Wrapped::bytes(shape.limbs) as f64;
    loop {
        let tail = Tail::new(input, shape, bits, storage);
        if tail.value_bytes <= most_bytes || bits <= LEAST_SHARED_BITS {
            return tail;
        }
        bits /= 4.0;
    }
}

/// Totals over the pieces of a program's deferred constants that exceed some length.
#[derive(Default)]
struct Pieces {
    bits: f64,
    longest_bits: f64,
    /// The cost of listing the word-sized factors of all these pieces.
    listing: Cost,
}

impl Pieces {
    fn above(input: SumInput, shared_bits: f64) -> Self {
        let mut pieces = Self::default();
        for id in (0..).take(input.circuit.step_count()) {
            if let Some(piece) = input.circuit.deferred_at(id)
                && is_long_piece(piece.as_ref(), shared_bits)
            {
                let bits = piece.extent().bits();
                pieces.bits += bits;
                pieces.longest_bits = pieces.longest_bits.max(bits);
                pieces.listing = pieces.listing.then(piece.words_cost().unwrap_or_default());
            }
        }
        pieces
    }
}

/// Adds to `list` two ways that remake the long pieces: one with small FFT buffers for computing a
/// piece, and one with larger buffers. The costs are those of a group of one node.
fn add_remade(list: &mut Vec<PricedSharing>, input: SumInput, shape: FftShape, longest_bits: f64) {
    /// Values of up to this fraction of the longest piece's length are still stored.
    const KEPT_SHARE: f64 = 1.0 / 16.0;
    /// The time to unpack a residue and pack it again, in squarings.
    const REPACKING: f64 = 0.25;
    /// The memory for each step in a group's list of pending factors, allowing for spare capacity and
    /// copies.
    const FACTOR_BYTES: f64 = 300.0;
    /// The memory of one node's entries in a group's lists.
    const NODE_BYTES: f64 = 100.0;
    let mut tail = lean_tail(
        input,
        shape,
        (KEPT_SHARE * longest_bits).max(LEAST_SHARED_BITS),
        Storage::Recomputed,
    );
    let bits = tail.shared_bits;
    let (pieces, per_bit) = (Pieces::above(input, bits), Storage::Recomputed.bytes_per_bit(shape));
    tail.shared_bytes -= pieces.bits * per_bit;
    tail.squarings += REPACKING * tail.steps;
    // A step needs buffers for its two operands. A division by a long divisor needs two more, to build
    // the inverse.
    tail.buffers = if tail.long_divisor_bits.is_empty() { 2.0 } else { 4.0 };
    let PricedSharing { sharing, costs } = priced(input, &tail);
    let residue_bytes = PackedResidue::bytes(shape.limbs, shape.limb_radix) as f64;
    let node_bytes = f64::from(held_residues(input, bits)) * residue_bytes + NODE_BYTES;
    let steps =
        Cost { nanos: NODE_NANOS * tail.steps, bytes: FACTOR_BYTES * tail.steps + node_bytes };
    for &least_bytes in &[0.0, 4.0 * longest_bits * per_bit] {
        let buffer_bytes = sharing.buffer_bytes.max(cast::floor(least_bytes));
        let sharing = Sharing { buffer_bytes, ..sharing };
        let products = sharing.ring(1, &CancelHandle::new()).words_cost(longest_bits);
        let making = products.repeated(pieces.bits / longest_bits) + pieces.listing;
        let costs = ResidueCosts {
            term: costs.term + steps + making,
            setup_bytes: costs.setup_bytes + least_bytes,
            grouping: Some(Cost { nanos: making.nanos, bytes: node_bytes }),
            ..costs
        };
        list.push(PricedSharing { sharing, costs });
    }
}

/// The `Sharing` under which each node runs `tail`, with its costs.
fn priced(input: SumInput, tail: &Tail) -> PricedSharing {
    /// The memory of the setup, in copies of the circuit: its shared part, its tail, and the lists that
    /// are used to separate them.
    const CIRCUIT_COPIES: f64 = 3.0;
    let Tail { shape, shared_bits: bits, storage, .. } = *tail;
    let is_packed = storage == Storage::Packed;
    let circuit_bytes = input.circuit.bytes() as f64;
    let buffer = Wrapped::bytes(shape.limbs) as f64;
    // With product buffers of about this size, computing the shared values takes about as much
    // memory as using them.
    let kept_bytes = tail.buffers * buffer;
    let sharing = Sharing {
        shape,
        bits,
        buffer_bytes: cast::floor(if is_packed {
            kept_bytes
        } else {
            kept_bytes.max(tail.shared_bytes / 3.0)
        }),
        tail_buffers: cast::floor(tail.buffers),
        storage,
    };
    let ring = sharing.ring(SCORED_THREADS, &CancelHandle::new());
    let values = shared_values_cost(input, tail, &ring);
    let constants = limb_constants_cost(input.circuit, input.sizes, &ring);
    let (mut quotients, mut inverses) = (Cost::default(), Cost::default());
    for &divisor_bits in &tail.long_divisor_bits {
        quotients = quotients.then(ring.power_over_cost(shape.block_bits(), divisor_bits));
        inverses = inverses.then(LongDivisor::inverse_cost(divisor_bits, shape.limb_radix));
    }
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
                bytes: Convolution::bytes(shape.limbs) as f64
                    + unpacked_copy(tail, shape.block_bits()).bytes,
            },
        grouping: None,
    };
    PricedSharing { sharing, costs }
}

/// The cost of computing in `ring` the values that are not in `tail`.
fn shared_values_cost(input: SumInput, tail: &Tail, ring: &Radix) -> Cost {
    let Tail { shape, shared_bits: bits, storage, .. } = *tail;
    let operations =
        || input.circuit.operations(input.sizes).filter(|operation| operation.peak_bits <= bits);
    // Packed values are unpacked for each step, and once more to be cut into blocks.
    let unpacked = |bits: f64| unpacked_copy(tail, bits);
    let mul_cost = |a, b, kind| ring.mul_cost(a, b, kind) + unpacked(a + b);
    let mut values =
        evaluation_cost(operations(), f64::MAX, storage.bytes_per_bit(shape), mul_cost);
    if storage == Storage::Packed {
        /// The unpacked values alive during a sum: two operands, the result, and a copy of the result
        /// while it shrinks.
        const SUM_COPIES: f64 = 4.0;
        let (mut longest, mut longest_sum) = (0.0, 0.0);
        for operation in operations() {
            longest = operation.bits.max(longest);
            if matches!(operation.kind, OperationKind::Sum | OperationKind::Quotient) {
                longest_sum = operation.bits.max(longest_sum);
                for operand in operation.inputs() {
                    longest_sum = longest_sum.max(operand.bits);
                }
            }
        }
        let cutting =
            unpacked(longest + longest.min(shape.block_bits())) + Cost::memory(tail.shared_bytes);
        values = (values + unpacked(SUM_COPIES * longest_sum)).then(cutting);
    }
    values
}

/// The memory that a shared value of `bits` bits takes to unpack, which is none unless it is packed.
fn unpacked_copy(tail: &Tail, bits: f64) -> Cost {
    match tail.storage {
        Storage::Packed => Cost::memory(bits * Storage::Plain.bytes_per_bit(tail.shape)),
        Storage::Plain | Storage::Recomputed => Cost::default(),
    }
}
