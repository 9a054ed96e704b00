//! The operations that an expression for a real number is made of.

use num_bigint::BigUint;

use crate::ring::Addend;

/// The index of a node in its list.
pub(super) type NodeId = u32;

/// How a real number comes from earlier ones.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum RealNode {
    /// An integer. In a `RealDraft` the field is a step of the circuit's draft, and in an `Expression`
    /// it is an index into `leaves`.
    Integer(u32),
    Add(NodeId, Addend, NodeId),
    Mul(NodeId, NodeId),
    Div(NodeId, NodeId),
    Power(NodeId, BigUint),
    /// The n-th root of a node, with n as the second field.
    Root(NodeId, u32),
    Exp(NodeId),
    Ln(NodeId),
    Pi,
}

/// References to the operands of a node. They are mutable if the reference to the node is.
macro_rules! operands {
    ($node:expr) => {
        match $node {
            Self::Integer(_) | Self::Pi => [None, None],
            Self::Add(a, _, b) | Self::Mul(a, b) | Self::Div(a, b) => [Some(a), Some(b)],
            Self::Power(a, _) | Self::Root(a, _) | Self::Exp(a) | Self::Ln(a) => [Some(a), None],
        }
    };
}

impl RealNode {
    pub(super) fn operands(&self) -> [Option<NodeId>; 2] {
        let [a, b] = operands!(self);
        [a.copied(), b.copied()]
    }

    pub(super) fn operands_mut(&mut self) -> [Option<&mut NodeId>; 2] {
        operands!(self)
    }
}
