//! A circuit that is still being written.

use std::any::Any;
use std::collections::BinaryHeap;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use super::constant::{Constant, Deferred};
use super::step::{Step, StepId};
use crate::primitive::cast;
use crate::ring::Addend;

/// The step whose value is 0, with which every program starts. The paper calls it s1.
pub(crate) const ZERO: StepId = 0;

/// The step whose value is 1, the paper's s2.
pub(crate) const ONE: StepId = 1;

/// [`ZERO`] or [`ONE`], if `value` is 0 or 1.
#[inline(never)]
pub(crate) fn zero_or_one_step(value: &BigInt) -> Option<StepId> {
    StepId::try_from(value).ok().filter(|&id| id <= ONE)
}

/// Steps as they were written, repeated and unused ones too.
#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) steps: Vec<Step>,
    pub(crate) constants: Vec<Constant>,
    pub(crate) divisors: Vec<BigUint>,
    /// The memory of the digits of the constants and divisors.
    heap_bytes: u64,
}

impl Draft {
    /// A draft that starts with the steps [`ZERO`] and [`ONE`].
    pub(crate) fn new() -> Self {
        let mut draft = Self::default();
        draft.constant(0);
        draft.constant(1);
        draft
    }

    pub(crate) fn last(&self) -> StepId {
        cast::saturate(self.steps.len() - 1)
    }

    pub(crate) fn bytes(&self) -> u64 {
        let lists = self.steps.capacity() * size_of::<Step>()
            + self.constants.capacity() * size_of::<Constant>()
            + self.divisors.capacity() * size_of::<BigUint>();
        lists as u64 + self.heap_bytes
    }

    #[inline(never)]
    pub(crate) fn integer_at(&self, id: StepId) -> Option<&BigInt> {
        self.constant_at(id)?.integer()
    }

    /// The deferred constant that step `id` loads, if it loads one of the type `T`.
    pub(crate) fn deferred_at<T: Deferred>(&self, id: StepId) -> Option<Arc<T>> {
        let number: Arc<dyn Any + Send + Sync> = self.constant_at(id)?.deferred()?.clone();
        number.downcast().ok()
    }

    #[inline(never)]
    fn constant_at(&self, id: StepId) -> Option<&Constant> {
        let Step::Constant(index) = self.steps[id as usize] else { return None };
        Some(&self.constants[index as usize])
    }

    #[inline(never)]
    pub(crate) fn push(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        self.last()
    }

    #[inline(never)]
    pub(crate) fn constant(&mut self, value: impl Into<BigInt>) -> StepId {
        self.push_constant(Constant::Integer(value.into()))
    }

    pub(crate) fn deferred(&mut self, number: Arc<dyn Deferred>) -> StepId {
        self.push_constant(Constant::Deferred(number))
    }

    pub(crate) fn push_constant(&mut self, constant: Constant) -> StepId {
        self.heap_bytes += constant.copied_bytes();
        self.constants.push(constant);
        self.push(Step::Constant(cast::saturate(self.constants.len() - 1)))
    }

    #[inline(never)]
    pub(crate) fn add(&mut self, a: StepId, b: StepId) -> StepId {
        self.push(Step::Add(a, Addend::Plus, b))
    }

    #[inline(never)]
    pub(crate) fn sub(&mut self, a: StepId, b: StepId) -> StepId {
        self.push(Step::Add(a, Addend::Minus, b))
    }

    /// A step for the negative of `a`. If `a` is an integer constant, so is the new step.
    pub(crate) fn negated(&mut self, a: StepId) -> StepId {
        match self.integer_at(a) {
            Some(value) => self.constant(-value),
            None => self.sub(ZERO, a),
        }
    }

    #[inline(never)]
    pub(crate) fn mul(&mut self, a: StepId, b: StepId) -> StepId {
        self.push(Step::Mul(a, b))
    }

    /// Like [`mul`](Self::mul), but adds no step if a factor is [`ZERO`] or [`ONE`].
    #[inline(never)]
    pub(crate) fn product(&mut self, a: StepId, b: StepId) -> StepId {
        match (a, b) {
            (ZERO, _) | (_, ZERO) => ZERO,
            (ONE, other) | (other, ONE) => other,
            _ => self.mul(a, b),
        }
    }

    /// A power, by squaring and multiplying from the leading bit down. One factor of each product
    /// that is not a square is then the base, which is usually short.
    pub(crate) fn power(&mut self, base: StepId, exponent: &BigUint) -> StepId {
        let mut power = if exponent.bits() == 0 { ONE } else { base };
        for place in (0..exponent.bits().saturating_sub(1)).rev() {
            power = self.mul(power, power);
            if exponent.bit(place) {
                power = self.mul(power, base);
            }
        }
        power
    }

    /// A division by a positive number that is known to divide `a`.
    pub(crate) fn div(&mut self, a: StepId, divisor: impl Into<BigUint>) -> StepId {
        let divisor = divisor.into();
        self.heap_bytes += divisor.bits() / 8;
        self.divisors.push(divisor);
        self.push(Step::Div(a, cast::saturate(self.divisors.len() - 1)))
    }

    /// Copies a step from another program, which has these `constants` and `divisors`. Its operands
    /// must already be renumbered for this draft.
    pub(super) fn copy(
        &mut self,
        step: Step,
        constants: &[Constant],
        divisors: &[BigUint],
    ) -> StepId {
        match step {
            Step::Constant(index) => self.push_constant(constants[index as usize].clone()),
            Step::Div(a, index) => self.div(a, divisors[index as usize].clone()),
            step => self.push(step),
        }
    }

    /// A draft of only the steps that `result` needs. The time does not depend on how many others
    /// there are.
    pub(crate) fn part(&self, result: StepId) -> Self {
        let (mut waiting, mut needed) = (BinaryHeap::new(), Vec::new());
        waiting.push(result);
        while let Some(id) = waiting.pop() {
            if needed.last() == Some(&id) {
                continue;
            }
            for operand in self.steps[id as usize].operands() {
                waiting.push(operand);
            }
            needed.push(id);
        }
        needed.reverse();
        let new_id = |id| cast::saturate(needed.partition_point(|&earlier| earlier < id));
        let mut part = Self::default();
        for &id in &needed {
            part.copy(self.steps[id as usize].renumbered(new_id), &self.constants, &self.divisors);
        }
        part
    }
}
