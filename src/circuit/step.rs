//! One step of a straight-line program.

use crate::ring::Addend;

/// The index of a step in its list, from 0.
pub(crate) type StepId = u32;

/// How a value comes from earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// The constant at this index of the program's table.
    Constant(u32),
    Add(StepId, Addend, StepId),
    Mul(StepId, StepId),
    /// A division, with no remainder, by the divisor at this index of the program's table.
    Div(StepId, u32),
}

/// Iterates over those of the two operands that are `Some`. If `left` is `None`, `right` must be too.
/// This compiles to far less code than `flatten`.
pub(super) fn present<T>([mut left, mut right]: [Option<T>; 2]) -> impl Iterator<Item = T> {
    std::iter::from_fn(move || std::mem::replace(&mut left, right.take()))
}

impl Step {
    /// The earlier steps that this one reads.
    pub(crate) fn operands(self) -> impl Iterator<Item = StepId> {
        present(match self {
            Self::Constant(_) => [None, None],
            Self::Add(a, _, b) | Self::Mul(a, b) => [Some(a), Some(b)],
            Self::Div(a, _) => [Some(a), None],
        })
    }

    /// The left and the right operand. An operand that is read twice, as in a square, is returned only
    /// as the left.
    pub(super) fn distinct_operands(self) -> [Option<StepId>; 2] {
        match self {
            Self::Constant(_) => [None, None],
            Self::Add(a, _, b) | Self::Mul(a, b) => [Some(a), (a != b).then_some(b)],
            Self::Div(a, _) => [Some(a), None],
        }
    }

    /// The same operation on renumbered operands.
    pub(crate) fn renumbered(self, id: impl Fn(StepId) -> StepId) -> Self {
        match self {
            Self::Constant(_) => self,
            Self::Add(a, sign, b) => Self::Add(id(a), sign, id(b)),
            Self::Mul(a, b) => Self::Mul(id(a), id(b)),
            Self::Div(a, divisor) => Self::Div(id(a), divisor),
        }
    }

    /// The step with its operands in a fixed order, so that a + b equals b + a, and a·b equals b·a.
    pub(crate) fn ordered(self) -> Self {
        match self {
            Self::Add(a, Addend::Plus, b) if a < b => Self::Add(b, Addend::Plus, a),
            Self::Mul(a, b) if a < b => Self::Mul(b, a),
            _ => self,
        }
    }
}
