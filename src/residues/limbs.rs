//! The residue of each node in FFT limbs.
//!
//! The program's short values are the same for every node, so they are computed once, exactly,
//! and *shared*. Each node reduces the shared values that it needs by its own modulus, and then runs the
//! rest of the program, which is called the *tail*.

use std::sync::Arc;

use num_bigint::BigUint;

use super::fft_shape::FftShape;
use super::group::{GroupResidues, NodeGroup, NodeWork, TailConstant};
use super::input::SumInput;
use super::packed_ring::PackedRing;
use super::sharing::{Sharing, Storage, is_long_piece};
use crate::circuit::{Circuit, Constant, Deferred, Load};
use crate::control::CancelHandle;
use crate::crt_coef::Node;
use crate::error::{Error, Result};
use crate::fft::{Cyclic, Dither, LimbStatistics, Modulus, PackedResidue, ROUNDOFF_ERROR, Wrapped};
use crate::ring::{LongDivisor, Ring, Wrapping, WrappingValue};

impl Load<TailConstant> for Wrapping<'_> {
    fn load(&mut self, constant: &TailConstant) -> Result<WrappingValue> {
        match constant {
            TailConstant::Ready(value) => self.constant(value),
            TailConstant::Recomputed(_) => Err(Error::check("a piece was neither kept nor made")),
        }
    }
}

/// The shared values and tables from which the residue of any node is computed.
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
            (sharing.storage == Storage::Recomputed && is_long_piece(&**number, sharing.bits))
                .then(|| TailConstant::Recomputed(number.clone()))
        };
        let compute = |shared: Circuit| shared_values(&shared, sharing, threads, cancel);
        let tail = input
            .circuit
            .with_precomputed(&is_shared, |shared| shared.output_values(recipe_for, compute))?;
        let long_divisors = long_divisors(&tail, sharing, threads, cancel)?;
        let statistics = input.limbs;
        let cyclic = Cyclic::new(shape.limbs)?;
        Ok(Self { shape, cyclic, sharing, statistics, long_divisors, tail })
    }

    /// The dither for each try at a residue, in order. Dither is noise in the FFT's carries, which
    /// changes the round-off but not the result.
    fn dithers(&self) -> &'static [Dither] {
        match self.statistics {
            LimbStatistics::Random => const { &[Dither::NONE, Dither::FAINT, Dither::full(0)] },
            LimbStatistics::Dithered => const { &[Dither::full(0), Dither::full(1)] },
        }
    }

    /// The ring of the integers modulo the modulus of `node`.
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
        let mut residues: GroupResidues = vec![None; nodes.len()];
        for &dither in self.dithers() {
            let (mut places, mut missing) = (Vec::new(), Vec::new());
            for (place, residue) in residues.iter().enumerate() {
                if residue.is_none() {
                    places.push(place);
                    missing.push(nodes[place]);
                }
            }
            if missing.is_empty() {
                break;
            }
            let mut found = self.try_group(&missing, dither, pool, cancel)?;
            for (index, residue) in found.iter_mut().enumerate() {
                residues[places[index]] = residue.take();
            }
        }
        Ok(residues)
    }

    /// One try at the residues of `nodes`. The entry of a node that meets unsafe round-off is `None`.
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

    /// Computes n modulo the node's modulus, passes it to `read`, and returns that result. If either
    /// meets unsafe round-off, both are tried again with another dither; the result is `None` if every
    /// try fails. `ready` is the residue, if a group has computed it already; the first try then uses
    /// it. `pool` holds the thread's spare buffers.
    pub(crate) fn with_residue<T>(
        &self,
        node: Node,
        ready: Option<PackedResidue>,
        pool: &mut Vec<Wrapped>,
        cancel: &CancelHandle,
        mut read: impl FnMut(&mut Wrapping, WrappingValue) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut result = None;
        self.try_each_dither(node, ready, pool, cancel, &mut |ring, value| {
            result = Some(read(ring, value)?);
            Ok(())
        })?;
        Ok(result)
    }

    /// The loop of [`with_residue`](Self::with_residue). It ends once `read` has succeeded.
    fn try_each_dither(
        &self,
        node: Node,
        mut ready: Option<PackedResidue>,
        pool: &mut Vec<Wrapped>,
        cancel: &CancelHandle,
        read: &mut dyn FnMut(&mut Wrapping, WrappingValue) -> Result<()>,
    ) -> Result<()> {
        let is_remade = self.sharing.storage == Storage::Recomputed;
        for &dither in self.dithers() {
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
                outcome => return outcome,
            }
        }
        Ok(())
    }
}

/// Computes the outputs of `shared` exactly, and stores them as `sharing` says.
fn shared_values(
    shared: &Circuit,
    sharing: Sharing,
    threads: usize,
    cancel: &CancelHandle,
) -> Result<Vec<TailConstant>> {
    let FftShape { limb_radix, limbs: length, .. } = sharing.shape;
    let (mut ring, mut constants) = (sharing.ring(threads, cancel), Vec::new());
    if sharing.storage == Storage::Packed {
        let values = shared.evaluate_all(&mut PackedRing(ring), &mut |_, _| cancel.poll())?;
        constants.reserve_exact(values.len());
        for limbs in values {
            constants.push(TailConstant::Ready(WrappingValue::packed(limbs, limb_radix, length)?));
        }
    } else {
        let values = shared.evaluate_all(&mut ring, &mut |_, _| cancel.poll())?;
        drop(ring);
        constants.reserve_exact(values.len());
        for limbs in values {
            let value = WrappingValue::constant(limbs, limb_radix, length)?;
            constants.push(TailConstant::Ready(value));
        }
    }
    Ok(constants)
}

/// Prepares each distinct divisor of `tail` that is too long to divide by in one pass, in ascending
/// order.
fn long_divisors(
    tail: &Circuit<TailConstant>,
    sharing: Sharing,
    threads: usize,
    cancel: &CancelHandle,
) -> Result<Vec<LongDivisor>> {
    let max_short = BigUint::from(Modulus::MAX_DIVISOR);
    let mut distinct: Vec<&BigUint> = Vec::new();
    for divisor in tail.step_divisors() {
        if *divisor > max_short
            && let Err(place) = distinct.binary_search(&divisor)
        {
            distinct.insert(place, divisor);
        }
    }
    let mut prepared = Vec::with_capacity(distinct.len());
    for &divisor in &distinct {
        let mut ring = sharing.ring(threads, cancel);
        prepared.push(LongDivisor::new(&mut ring, divisor, sharing.shape.limbs)?);
    }
    Ok(prepared)
}
