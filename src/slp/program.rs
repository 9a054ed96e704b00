//! A program as a numbered list of steps.

use std::num::NonZeroU64;

use num_bigint::BigInt;

use crate::circuit::{Circuit, Step, StepId, digit_bytes};
use crate::control::limits::{DIVISIONS, PROGRAM_STEPS};
use crate::error::{Error, Result};
use crate::ring::Addend;

/// The paper's s1.
pub(super) const ZERO: StepId = 0;

/// The paper's s2.
pub(super) const ONE: StepId = 1;

/// The first step after the two that every program starts with.
pub(super) const FIRST_FREE: StepId = 2;

/// The step that every program has for `value`, if there is one.
pub(super) fn given_step(value: &BigInt) -> Option<StepId> {
    StepId::try_from(value).ok().filter(|&id| id < FIRST_FREE)
}

/// The steps as they were written, repeated and unused ones too. The last is the result.
#[derive(Clone, Debug)]
pub(super) struct Program {
    steps: Vec<Step>,
    constants: Vec<BigInt>,
}

/// A point between two steps of a growing program.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    steps: StepId,
    constants: u32,
}

impl Mark {
    const START: Self = Self { steps: FIRST_FREE, constants: FIRST_FREE };

    /// The new number of a step, when the steps after this mark move to after `to`.
    fn moved_id(self, id: StepId, to: Self) -> StepId {
        if id < FIRST_FREE { id } else { id - self.steps + to.steps }
    }

    fn moved_step(self, step: Step, to: Self) -> Step {
        let id = |id| self.moved_id(id, to);
        match step {
            Step::Constant(index) => Step::Constant(index - self.constants + to.constants),
            Step::Add(a, sign, b) => Step::Add(id(a), sign, id(b)),
            Step::Mul(a, b) => Step::Mul(id(a), id(b)),
            Step::Div(a, divisor) => Step::Div(id(a), divisor),
        }
    }
}

impl Default for Program {
    fn default() -> Self {
        Self {
            steps: vec![Step::Constant(ZERO), Step::Constant(ONE)],
            constants: vec![0.into(), 1.into()],
        }
    }
}

impl Program {
    pub(super) fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub(super) fn constants(&self) -> &[BigInt] {
        &self.constants
    }

    pub(super) fn bytes(&self) -> usize {
        self.steps.capacity() * size_of::<Step>()
            + self.constants.capacity() * size_of::<BigInt>()
            + digit_bytes(&self.constants)
    }

    pub(super) fn last(&self) -> StepId {
        self.mark().steps - 1
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { steps: self.steps.len() as StepId, constants: self.constants.len() as u32 }
    }

    pub(super) fn steps_since(&self, mark: Mark) -> usize {
        self.steps.len() - mark.steps as usize
    }

    /// The value of a step that is a constant.
    pub(super) fn constant_at(&self, id: StepId) -> Option<&BigInt> {
        match self.steps[id as usize] {
            Step::Constant(index) => Some(&self.constants[index as usize]),
            _ => None,
        }
    }

    /// The steps that divide, in order.
    pub(super) fn divisions(&self) -> impl Iterator<Item = StepId> {
        (0..).zip(&self.steps).filter(|(_, step)| matches!(step, Step::Div(..))).map(|(id, _)| id)
    }

    pub(super) fn circuit(&self) -> Result<Circuit> {
        self.admit(0)?;
        admit_divisions(self.divisions().count())?;
        Ok(Circuit::new(&self.steps, &self.constants, self.last()))
    }

    /// Checks that there is room for `more` steps.
    pub(super) fn admit(&self, more: usize) -> Result<()> {
        match self.steps.len() + more {
            ..=PROGRAM_STEPS => Ok(()),
            asked => Err(Error::limit(
                "the program",
                format_args!("{asked} steps or more"),
                format_args!("{PROGRAM_STEPS} steps"),
            )),
        }
    }

    pub(super) fn constant(&mut self, value: impl Into<BigInt>) -> Result<StepId> {
        self.admit(1).map(|()| self.constant_unlimited(value.into()))
    }

    /// A constant that takes no new step if it is 0 or 1.
    pub(super) fn shared_constant(&mut self, value: BigInt) -> Result<StepId> {
        given_step(&value).map_or_else(|| self.constant(value), Ok)
    }

    pub(super) fn add(&mut self, a: StepId, b: StepId) -> Result<StepId> {
        self.push(Step::Add(a, Addend::Plus, b))
    }

    pub(super) fn sub(&mut self, a: StepId, b: StepId) -> Result<StepId> {
        self.push(Step::Add(a, Addend::Minus, b))
    }

    pub(super) fn mul(&mut self, a: StepId, b: StepId) -> Result<StepId> {
        self.push(Step::Mul(a, b))
    }

    /// A division that has yet to be proved exact.
    pub(super) fn div(&mut self, a: StepId, divisor: NonZeroU64) -> Result<StepId> {
        self.push(Step::Div(a, divisor))
    }

    pub(super) fn push(&mut self, step: Step) -> Result<StepId> {
        self.admit(1).map(|()| self.push_unlimited(step))
    }

    pub(super) fn push_unlimited(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        self.last()
    }

    pub(super) fn constant_unlimited(&mut self, value: BigInt) -> StepId {
        self.constants.push(value);
        self.push_unlimited(Step::Constant(self.mark().constants - 1))
    }

    /// Copies in another program, and returns the step that holds its result.
    pub(super) fn append_unlimited(&mut self, other: &Self) -> StepId {
        let (from, to) = (Mark::START, self.mark());
        let steps = other.steps.iter().skip(from.steps as usize);
        self.steps.extend(steps.map(|&step| from.moved_step(step, to)));
        self.constants.extend(other.constants.iter().skip(from.constants as usize).cloned());
        from.moved_id(other.last(), to)
    }

    /// Moves the steps after `from`, which read nothing before it but 0 and 1, to a new program.
    /// Returns it with the new number of step `result`.
    pub(super) fn split_off(&mut self, from: Mark, result: StepId) -> (Self, StepId) {
        let (mut tail, to) = (Self::default(), Mark::START);
        let steps = self.steps.drain(from.steps as usize..);
        tail.steps.extend(steps.map(|step| from.moved_step(step, to)));
        tail.constants.extend(self.constants.drain(from.constants as usize..));
        (tail, from.moved_id(result, to))
    }

    /// Removes the steps after `from`.
    pub(super) fn rewind(&mut self, from: Mark) {
        self.steps.truncate(from.steps as usize);
        self.constants.truncate(from.constants as usize);
    }

    /// The finished program whose result is step `result`.
    pub(super) fn ending_at(mut self, result: StepId) -> Self {
        self.steps.truncate(result as usize + 1);
        self
    }
}

pub(super) fn admit_divisions(count: usize) -> Result<()> {
    if count <= DIVISIONS {
        return Ok(());
    }
    let (asked, limit) = (format!("{count} divisions"), format!("{DIVISIONS} divisions"));
    Err(Error::limit("the program", asked, limit))
}
