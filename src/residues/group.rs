//! The residues of a group of nodes, computed together one circuit step at a time.
//!
//! A deferred constant, such as a large factorial, is split into factors called *pieces*. A long piece
//! is computed once, multiplied into the residue of every node in the group, and then dropped.
//!
//! Between steps the residues are stored packed. A product by a constant is lazy: the constant is only
//! added to a list of factors, which are multiplied in one by one when the value is needed. So a tree
//! of products takes the memory of one residue for each node.

use std::borrow::Cow;
use std::sync::Arc;

use num_bigint::BigUint;

use super::input::SumInput;
use crate::circuit::{Deferred, Load, OperationKind, StepSet};
use crate::control::memory;
use crate::error::Result;
use crate::fft::{PackedResidue, ROUNDOFF_ERROR};
use crate::ring::{Addend, Operand, Ring, Wrapping, WrappingValue};

/// A constant of the program's tail, which is the part that each node runs for itself.
#[derive(Clone)]
pub(super) enum TailConstant {
    /// A value that is computed once and stored.
    Ready(WrappingValue),
    /// A piece that is not stored, but computed again whenever it is needed.
    Recomputed(Arc<dyn Deferred>),
}

/// A residue for each node of the group, or `None` for one that has met unsafe round-off.
pub(crate) type GroupResidues = Vec<Option<PackedResidue>>;

/// A value of a `NodeGroup`: for each node, its residue times all the `factors`. If `residues` is
/// empty, the value is the product of `factors` alone.
#[derive(Clone)]
pub(super) struct GroupValue {
    residues: GroupResidues,
    factors: Vec<TailConstant>,
}

/// Some work in the ring of one node.
pub(super) type NodeWork<'a> = &'a mut dyn FnMut(&mut Wrapping) -> Result<()>;

/// One step in the ring of one node. It gets the node's index in the group, and its value.
type NodeStep<'a> = &'a dyn Fn(&mut Wrapping, usize, WrappingValue) -> Result<WrappingValue>;

/// The ring whose values hold one residue for each node of a group.
pub(super) struct NodeGroup<'a> {
    pub(super) node_count: usize,
    /// Runs some work in the ring of the node with this index.
    pub(super) in_ring: &'a mut dyn FnMut(usize, NodeWork) -> Result<()>,
    /// Computes a piece that is not stored.
    pub(super) remake: &'a dyn Fn(Arc<dyn Deferred>) -> Result<WrappingValue>,
}

impl NodeGroup<'_> {
    /// The residue of `value` for each node, with all its listed factors multiplied in.
    pub(super) fn residues(&mut self, value: GroupValue) -> Result<GroupResidues> {
        let GroupValue { mut residues, factors } = value;
        for factor in factors {
            let factor = self.ready(factor)?;
            if residues.is_empty() {
                residues = self.loaded(&factor)?;
            } else {
                self.update(&mut residues, &|ring, _, own| {
                    ring.mul(Cow::Owned(own), Cow::Borrowed(&factor))
                })?;
            }
        }
        Ok(residues)
    }

    /// The value of a constant, which is computed now if it is not stored.
    fn ready(&self, constant: TailConstant) -> Result<WrappingValue> {
        match constant {
            TailConstant::Ready(value) => Ok(value),
            TailConstant::Recomputed(piece) => (self.remake)(piece),
        }
    }

    /// The residue of `constant` for each node.
    fn loaded(&mut self, constant: &WrappingValue) -> Result<GroupResidues> {
        let mut residues = memory::filled(None, self.node_count)?;
        for (node, slot) in residues.iter_mut().enumerate() {
            self.attempt(node, &mut |ring| ring.pack(Cow::Borrowed(constant), slot))?;
        }
        Ok(residues)
    }

    /// Replaces each residue by the result of `step`.
    fn update(&mut self, residues: &mut GroupResidues, step: NodeStep) -> Result<()> {
        for (node, slot) in residues.iter_mut().enumerate() {
            let Some(packed) = slot.take() else { continue };
            let mut packed = Some(packed);
            self.attempt(node, &mut |ring| {
                let own = ring.unpacked(packed.as_ref())?;
                let result = step(ring, node, own)?;
                ring.pack(Cow::Owned(result), &mut packed)?;
                *slot = packed.take();
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Runs `work` in the ring of one node. A round-off error is not returned, so that the other nodes
    /// can go on; the callers leave this node's residue as `None`.
    fn attempt(&mut self, node: usize, work: NodeWork) -> Result<()> {
        match (self.in_ring)(node, work) {
            Err(error) if error == ROUNDOFF_ERROR => Ok(()),
            outcome => outcome,
        }
    }

    /// Takes an operand by value. A borrowed operand is copied, and unless it is a single constant its
    /// factors are multiplied in, so that no list of factors grows longer than the program.
    fn owned(&mut self, value: Cow<GroupValue>) -> Result<GroupValue> {
        match value {
            Cow::Borrowed(value) if !value.is_constant() => {
                self.residues(value.clone()).map(GroupValue::of)
            }
            value => Ok(value.into_owned()),
        }
    }

    /// Applies `step` to each node's residue of `value`.
    fn unary(&mut self, value: Cow<GroupValue>, step: NodeStep) -> Result<GroupValue> {
        let mut residues = self.residues(value.into_owned())?;
        self.update(&mut residues, step)?;
        Ok(GroupValue::of(residues))
    }
}

impl GroupValue {
    fn of(residues: GroupResidues) -> Self {
        Self { residues, factors: Vec::new() }
    }

    fn is_constant(&self) -> bool {
        self.residues.is_empty() && self.factors.len() == 1
    }
}

impl Load<TailConstant> for NodeGroup<'_> {
    fn load(&mut self, constant: &TailConstant) -> Result<GroupValue> {
        self.constant(constant)
    }
}

impl Ring for NodeGroup<'_> {
    type Constant = TailConstant;
    type Value = GroupValue;

    fn constant(&mut self, constant: &TailConstant) -> Result<GroupValue> {
        Ok(GroupValue { residues: Vec::new(), factors: vec![constant.clone()] })
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<GroupValue> {
        let is_swapped = a.is_constant();
        let (target, other) = if is_swapped { (b, a) } else { (a, b) };
        let mut residues = self.residues(target.into_owned())?;
        let (constant, others) = match other.is_constant() {
            true => (Some(self.ready(other.factors[0].clone())?), Vec::new()),
            false => (None, self.residues(other.into_owned())?),
        };
        self.update(&mut residues, &|ring, node, own| {
            let other =
                constant.clone().map_or_else(|| ring.unpacked(others[node].as_ref()), Ok)?;
            let (a, b) = if is_swapped { (other, own) } else { (own, other) };
            ring.add(Cow::Owned(a), sign, Cow::Owned(b))
        })?;
        Ok(GroupValue::of(residues))
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<GroupValue> {
        let (mut a, mut b) = (self.owned(a)?, self.owned(b)?);
        a.factors.append(&mut b.factors);
        if a.residues.is_empty() {
            a.residues = b.residues;
        } else if !b.residues.is_empty() {
            self.update(&mut a.residues, &|ring, node, own| {
                let other = ring.unpacked(b.residues[node].as_ref())?;
                ring.mul(Cow::Owned(own), Cow::Owned(other))
            })?;
        }
        Ok(a)
    }

    fn square(&mut self, a: Operand<Self>) -> Result<GroupValue> {
        self.unary(a, &|ring, _, own| ring.square(Cow::Owned(own)))
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<GroupValue> {
        self.unary(a, &|ring, _, own| ring.div(Cow::Owned(own), divisor))
    }
}

/// The most residues that a [`NodeGroup`] stores at once for each node while it runs the circuit.
/// Values of up to `shared_bits` bits count as constants, which need no residue.
pub(super) fn held_residues(input: SumInput, shared_bits: f64) -> u32 {
    // The steps whose values have residues, and not only factors.
    let mut with_residues = StepSet::default();
    let (mut live, mut most) = (0, 1);
    for (id, operation) in (0..).zip(input.circuit.operations(input.sizes)) {
        if operation.kind == OperationKind::Constant || operation.peak_bits <= shared_bits {
            continue;
        }
        let is_product = operation.kind == OperationKind::Product;
        // `taken` counts the operands whose residues this step consumes, and `made` those for which it
        // must allocate new residues.
        let (mut operands, mut taken, mut made) = (0, 0, 0);
        for operand in operation.inputs() {
            operands += 1;
            if operand.is_constant || operand.peak_bits <= shared_bits {
                continue;
            }
            if operand.is_last_use && with_residues.contains(operand.id) {
                taken += 1;
            } else if !operand.is_last_use || !is_product {
                made += 1;
            }
        }
        // A value that is added to itself is copied twice.
        if operation.kind == OperationKind::Sum && operands == 1 {
            made = 2;
        }
        let has_residues = !is_product || taken + made > 0;
        most = most.max(live + made.max(u32::from(has_residues && taken == 0)));
        live = live + u32::from(has_residues) - taken;
        if has_residues {
            with_residues.insert(id);
        }
    }
    most
}
