//! The residue of each node in FFT limbs.
//!
//! The program's short values are the same for every node, so they are computed once, exactly.
//! Each node reduces those that it needs, and runs the rest of the program, which is its tail.

use std::sync::Arc;

use num_bigint::BigUint;

use super::fft_shape::FftShape;
use super::group::{GroupResidues, NodeGroup, NodeWork, TailConstant};
use super::input::SumInput;
use super::packed_ring::PackedRing;
use crate::circuit::{Circuit, Constant, Deferred, Load};
use crate::control::CancelHandle;
use crate::crt_coef::Node;
use crate::error::{Error, Result};
use crate::fft::{
    Cyclic, Dither, LimbStatistics, Modulus, PackedLimbs, PackedResidue, ROUNDOFF_ERROR, Wrapped,
};
use crate::ring::{LongDivisor, Radix, Ring, Wrapping, WrappingValue};

/// The shape of a residue, and how much of the program is computed once for all nodes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sharing {
    pub(crate) shape: FftShape,
    /// Values up to this size are computed once for all nodes.
    pub(super) bits: f64,
    /// The memory for the buffers of their products.
    pub(super) buffer_bytes: u64,
    /// The residues that a node's tail holds at one time.
    pub(super) tail_buffers: u64,
    pub(super) storage: Storage,
}

/// How the shared values are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Storage {
    Plain,
    /// In about half the memory.
    Packed,
    /// Plain, except that the long pieces of deferred constants are not kept. Each [`NodeGroup`] of
    /// nodes makes them again.
    Remade,
}

impl Storage {
    /// The memory of a shared value, per bit.
    pub(super) fn bytes_per_bit(self, shape: FftShape) -> f64 {
        match self {
            Self::Packed => {
                f64::from(PackedLimbs::width(shape.limb_radix)) / 8.0 / shape.limb_bits()
            }
            Self::Plain | Self::Remade => Radix::bytes_per_bit(shape.limb_radix),
        }
    }
}

impl Load<TailConstant> for Wrapping<'_> {
    fn load(&mut self, constant: &TailConstant) -> Result<WrappingValue> {
        match constant {
            TailConstant::Ready(value) => self.constant(value),
            TailConstant::Remade(_) => Err(Error::check("a piece was neither kept nor made")),
        }
    }
}

/// Whether a deferred constant is a product of words, and has more than `shared_bits` bits.
pub(super) fn is_long_piece(number: &dyn Deferred, shared_bits: f64) -> bool {
    number.words_cost().is_some() && number.extent().bits() > shared_bits
}

impl Sharing {
    /// The buffers that one thread needs for any node.
    pub(crate) fn pool(self) -> Result<Vec<Wrapped>> {
        let modulus = Modulus { radix: self.shape.limb_radix, limbs: self.shape.limbs, u: 1, v: 1 };
        (0..self.tail_buffers).map(|_| Wrapped::zero(modulus)).collect()
    }

    /// The ring in which the shared values are computed.
    pub(super) fn ring(self, threads: usize, cancel: &CancelHandle) -> Radix {
        Radix::whole(self.shape.limb_radix).on(threads, cancel).within(self.buffer_bytes)
    }
}

/// What all nodes share, from which the residue of any one is computed.
pub(crate) struct LimbResidues {
    pub(super) shape: FftShape,
    pub(super) cyclic: Cyclic,
    sharing: Sharing,
    statistics: LimbStatistics,
    long_divisors: Vec<LongDivisor>,
    /// The steps that differ between nodes. Its constants are the values that are shared.
    tail: Circuit<TailConstant>,
}

impl LimbResidues {
    /// Computes the shared values, on up to `threads` threads.
    pub(crate) fn new(
        input: SumInput,
        sharing: Sharing,
        threads: usize,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        let shape = sharing.shape;
        let is_shared = |id| input.sizes.peak_bits_up_to(id) <= sharing.bits;
        let recipe_for = |number: &Arc<dyn Deferred>| {
            (sharing.storage == Storage::Remade && is_long_piece(&**number, sharing.bits))
                .then(|| TailConstant::Remade(number.clone()))
        };
        let compute = |shared: Circuit| {
            let FftShape { limb_radix, limbs: length, .. } = shape;
            let (mut ring, mut constants) = (sharing.ring(threads, cancel), Vec::new());
            if sharing.storage == Storage::Packed {
                let values =
                    shared.evaluate_all(&mut PackedRing(ring), &mut |_, _| cancel.poll())?;
                constants.reserve_exact(values.len());
                for limbs in values {
                    constants.push(TailConstant::Ready(WrappingValue::packed(
                        limbs, limb_radix, length,
                    )?));
                }
            } else {
                let values = shared.evaluate_all(&mut ring, &mut |_, _| cancel.poll())?;
                drop(ring);
                constants.reserve_exact(values.len());
                for limbs in values {
                    constants.push(TailConstant::Ready(WrappingValue::constant(
                        limbs, limb_radix, length,
                    )?));
                }
            }
            Ok(constants)
        };
        let tail = input
            .circuit
            .with_precomputed(&is_shared, |shared| shared.output_values(recipe_for, compute))?;
        let mut distinct: Vec<&BigUint> = Vec::new();
        for divisor in tail.whole_divisors() {
            if *divisor > Modulus::MAX_DIVISOR.into()
                && let Err(place) = distinct.binary_search(&divisor)
            {
                distinct.insert(place, divisor);
            }
        }
        let mut long_divisors = Vec::with_capacity(distinct.len());
        for divisor in distinct {
            long_divisors.push(LongDivisor::new(
                &mut sharing.ring(threads, cancel),
                divisor,
                shape.limbs,
            )?);
        }
        let statistics = input.limbs;
        let cyclic = Cyclic::new(shape.limbs)?;
        Ok(Self { shape, cyclic, sharing, statistics, long_divisors, tail })
    }

    /// The dither of each try at a residue.
    fn dithers(&self) -> [Option<Dither>; 3] {
        match self.statistics {
            LimbStatistics::Random => [Dither::NONE, Dither::FAINT, Dither::full(0)].map(Some),
            LimbStatistics::Dithered => [Some(Dither::full(0)), Some(Dither::full(1)), None],
        }
    }

    fn ring<'a>(&'a self, node: Node, dither: Dither, pool: &'a mut Vec<Wrapped>) -> Wrapping<'a> {
        let (u, v) = (node.u.into(), (-node.v).into());
        let modulus = Modulus { radix: self.shape.limb_radix, limbs: self.shape.limbs, u, v };
        Wrapping::new(&self.cyclic, modulus, dither, pool).with_divisors(&self.long_divisors)
    }

    /// The residues of several nodes, computed together. Those that meet unsafe round-off are tried
    /// again together, with another dither.
    pub(super) fn of_group(
        &self,
        nodes: &[Node],
        pool: &mut Vec<Wrapped>,
        cancel: &CancelHandle,
    ) -> Result<GroupResidues> {
        let mut residues = vec![None; nodes.len()];
        for dither in self.dithers().into_iter().flatten() {
            let missing: Vec<_> = (0..nodes.len()).filter(|&at| residues[at].is_none()).collect();
            let wanted: Vec<_> = missing.iter().map(|&at| nodes[at]).collect();
            if wanted.is_empty() {
                break;
            }
            for (at, residue) in
                missing.into_iter().zip(self.try_group(&wanted, dither, pool, cancel)?)
            {
                residues[at] = residue;
            }
        }
        Ok(residues)
    }

    fn try_group(
        &self,
        nodes: &[Node],
        dither: Dither,
        pool: &mut Vec<Wrapped>,
        cancel: &CancelHandle,
    ) -> Result<GroupResidues> {
        let in_ring = &mut |index: usize, work: NodeWork| {
            cancel.poll()?;
            work(&mut self.ring(nodes[index], dither, pool))
        };
        let remake = &|piece| {
            let limbs = self.sharing.ring(1, cancel).load(&Constant::Deferred(piece))?;
            WrappingValue::constant(limbs, self.shape.limb_radix, self.shape.limbs)
        };
        let mut group = NodeGroup { node_count: nodes.len(), in_ring, remake };
        let value = self.tail.evaluate(&mut group, &mut |_, _| Ok(()))?;
        group.residues(value)
    }

    /// Computes n modulo the node's modulus, and passes it to `read`. If either meets unsafe
    /// round-off, both are tried again with another dither; the result is `None` if every try
    /// fails. The first try takes the residue that is `ready`, if there is one. `pool` holds the
    /// thread's spare buffers.
    pub(crate) fn with_residue<T>(
        &self,
        node: Node,
        mut ready: Option<PackedResidue>,
        pool: &mut Vec<Wrapped>,
        cancel: &CancelHandle,
        mut read: impl FnMut(&mut Wrapping, WrappingValue) -> Result<T>,
    ) -> Result<Option<T>> {
        let is_remade = self.sharing.storage == Storage::Remade;
        for dither in self.dithers().into_iter().flatten() {
            if is_remade && ready.is_none() {
                ready = self.try_group(&[node], dither, pool, cancel)?.pop().flatten();
            }
            let mut ring = self.ring(node, dither, pool);
            let value = match is_remade {
                true => ring.unpacked(ready.take().as_ref()),
                false => self.tail.evaluate(&mut ring, &mut |_, _| cancel.poll()),
            };
            match value.and_then(|value| read(&mut ring, value)) {
                Err(error) if error == ROUNDOFF_ERROR => {}
                outcome => return outcome.map(Some),
            }
        }
        Ok(None)
    }
}
