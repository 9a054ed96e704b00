//! A circuit that is still being written.

use num_bigint::{BigInt, BigUint};

use super::step::{Step, StepId};
use crate::ring::Addend;

/// The paper's s1.
pub(crate) const ZERO: StepId = 0;

/// The paper's s2.
pub(crate) const ONE: StepId = 1;

/// The step that every program has for `value`, if there is one.
pub(crate) fn given_step(value: &BigInt) -> Option<StepId> {
    StepId::try_from(value).ok().filter(|&id| id <= ONE)
}

/// Steps as they were written, repeated and unused ones too.
pub(crate) struct Draft {
    pub(crate) steps: Vec<Step>,
    pub(crate) constants: Vec<BigInt>,
    pub(crate) divisors: Vec<BigUint>,
}

impl Draft {
    pub(crate) fn new() -> Self {
        let steps = vec![Step::Constant(ZERO), Step::Constant(ONE)];
        Self { steps, constants: vec![0.into(), 1.into()], divisors: Vec::new() }
    }

    pub(crate) fn last(&self) -> StepId {
        self.steps.len() as StepId - 1
    }

    pub(crate) fn push(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        self.last()
    }

    pub(crate) fn constant(&mut self, value: impl Into<BigInt>) -> StepId {
        self.constants.push(value.into());
        self.push(Step::Constant(self.constants.len() as u32 - 1))
    }

    pub(crate) fn add(&mut self, a: StepId, b: StepId) -> StepId {
        self.push(Step::Add(a, Addend::Plus, b))
    }

    pub(crate) fn sub(&mut self, a: StepId, b: StepId) -> StepId {
        self.push(Step::Add(a, Addend::Minus, b))
    }

    pub(crate) fn mul(&mut self, a: StepId, b: StepId) -> StepId {
        self.push(Step::Mul(a, b))
    }

    /// A division by a positive number that is known to divide `a`.
    pub(crate) fn div(&mut self, a: StepId, divisor: impl Into<BigUint>) -> StepId {
        self.divisors.push(divisor.into());
        self.push(Step::Div(a, self.divisors.len() as u32 - 1))
    }
}
