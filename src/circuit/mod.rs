//! Programs in the form that is run, and the one evaluator that runs them in any ring.

mod evaluate;
mod step;

use std::collections::HashMap;
use std::num::NonZeroU64;

use num_bigint::{BigInt, BigUint};

pub(crate) use step::{Step, StepId};

use crate::ring::Addend;

/// A straight-line program with no repeated and no unused step, and constants of type `C`.
#[derive(Clone, Debug)]
pub(crate) struct Circuit<C = BigInt> {
    steps: Vec<Step>,
    constants: Vec<C>,
    /// For each step, the last step that reads it; `KEPT` for an output.
    last_use: Vec<StepId>,
    outputs: Vec<StepId>,
}

const KEPT: StepId = StepId::MAX;

impl Circuit {
    /// Compiles the part of a program that step `result` needs.
    pub(crate) fn new(steps: &[Step], constants: &[BigInt], result: StepId) -> Self {
        let zero = BigInt::ZERO;
        let constant = |index: u32| constants.get(index as usize).unwrap_or(&zero);
        let steps = &steps[..=result as usize];
        let (mut first_constant, mut first_step) = (HashMap::new(), HashMap::new());
        let mut unique = Vec::with_capacity(steps.len());
        let mut new_id = Vec::with_capacity(steps.len());
        for step in steps {
            let step = match step.renumbered(&new_id).ordered() {
                Step::Add(a, Addend::Minus, b) if a == b => Step::Constant(u32::MAX),
                step => step,
            };
            let next = unique.len() as StepId;
            let id = match step {
                Step::Constant(index) => *first_constant.entry(constant(index)).or_insert(next),
                _ => *first_step.entry(step).or_insert(next),
            };
            if id == next {
                unique.push(step);
            }
            new_id.push(id);
        }
        drop(first_step);
        Self::extract(&unique, &[new_id[result as usize]], |_, step| match step {
            Step::Constant(index) => Some(constant(index).clone()),
            _ => None,
        })
    }
}

impl<C> Circuit<C> {
    /// The steps that `outputs` need, down to those that `leaf` turns into constants.
    fn extract(
        steps: &[Step],
        outputs: &[StepId],
        mut leaf: impl FnMut(StepId, Step) -> Option<C>,
    ) -> Self {
        let mut needed = vec![false; steps.len()];
        outputs.iter().for_each(|&output| needed[output as usize] = true);
        let (mut constants, mut leaves) = (Vec::new(), Vec::new());
        for (id, &step) in steps.iter().enumerate().rev() {
            if !needed[id] {
                continue;
            }
            match leaf(id as StepId, step) {
                Some(constant) => {
                    constants.push(constant);
                    leaves.push(id);
                }
                None => step.operands().for_each(|operand| needed[operand as usize] = true),
            }
        }

        let length = needed.iter().filter(|&&needed| needed).count();
        let (mut kept, mut last_use) = (Vec::with_capacity(length), vec![KEPT; length]);
        let mut new_id = vec![0; steps.len()];
        for (id, step) in steps.iter().enumerate().filter(|&(id, _)| needed[id]) {
            new_id[id] = kept.len() as StepId;
            let step = match leaves.pop_if(|leaf| *leaf == id) {
                Some(_) => Step::Constant(leaves.len() as u32),
                None => step.renumbered(&new_id),
            };
            step.operands().for_each(|operand| last_use[operand as usize] = new_id[id]);
            kept.push(step);
        }
        let outputs: Vec<_> = outputs.iter().map(|&output| new_id[output as usize]).collect();
        outputs.iter().for_each(|&output| last_use[output as usize] = KEPT);
        Self { steps: kept, constants, last_use, outputs }
    }

    pub(crate) fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub(crate) fn constants(&self) -> &[C] {
        &self.constants
    }

    pub(crate) fn divisors(&self) -> impl Iterator<Item = NonZeroU64> {
        self.steps.iter().filter_map(|step| match *step {
            Step::Div(_, divisor) => Some(divisor),
            _ => None,
        })
    }

    pub(crate) fn divisor_product(&self) -> BigUint {
        self.divisors().map(NonZeroU64::get).product()
    }
}
