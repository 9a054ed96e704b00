//! Programs in the form that is run, and the one evaluator that runs them in any ring.

mod addends;
mod draft;
mod evaluate;
mod sizes;
mod step;

use std::collections::HashMap;
use std::num::NonZeroU64;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive};

pub(crate) use draft::{Draft, ONE, ZERO, given_step};
pub(crate) use sizes::{FIRST_PRECISION, Input, Kind, Sizes, evaluation_cost};
pub(crate) use step::{Step, StepId};

use crate::big;
use crate::control::Cost;
use crate::error::Result;
use crate::ring::Addend;

/// A straight-line program with no repeated and no unused step, and constants of type `C`.
#[derive(Clone, Debug)]
pub(crate) struct Circuit<C = BigInt> {
    steps: Vec<Step>,
    constants: Vec<C>,
    /// The parts of one circuit share this table, so some entries may be unused.
    divisors: Arc<[BigUint]>,
    /// For each step, the last step that reads it; `KEPT` for an output.
    last_use: Vec<StepId>,
    outputs: Vec<StepId>,
}

/// Steps, with the table of their divisors.
type Steps<'a> = (&'a [Step], &'a Arc<[BigUint]>);

const KEPT: StepId = StepId::MAX;

/// The heap behind some constants.
pub(crate) fn digit_bytes(constants: &[BigInt]) -> usize {
    constants.iter().map(|constant| constant.bits() as usize / 8).sum()
}

impl Circuit {
    /// Compiles the part of a program that step `result` needs.
    pub(crate) fn new(draft: &Draft, result: StepId) -> Self {
        let Draft { steps, constants, divisors } = draft;
        let zero = BigInt::ZERO;
        let constant = |index: u32| constants.get(index as usize).unwrap_or(&zero);
        let steps = &steps[..=result as usize];
        let mut first_constant = HashMap::with_capacity(constants.len());
        let mut first_step = HashMap::with_capacity(steps.len());
        let mut first_divisor = HashMap::new();
        let mut unique = Vec::with_capacity(steps.len());
        let mut new_id = Vec::with_capacity(steps.len());
        for step in steps {
            let step = match step.renumbered(&new_id).ordered() {
                Step::Add(a, Addend::Minus, b) if a == b => Step::Constant(u32::MAX),
                Step::Div(a, index) => {
                    Step::Div(a, *first_divisor.entry(&divisors[index as usize]).or_insert(index))
                }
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
        drop((first_constant, first_step));
        Self::with_own_constants(
            (&unique, &divisors[..].into()),
            &[new_id[result as usize]],
            constant,
        )
    }

    /// The cost of [`new`](Self::new) for so many steps and constants.
    pub(crate) fn compile_cost(steps: usize, constants: &[BigInt]) -> Cost {
        let table = |entries: usize, entry_bytes: usize| {
            (entries * 8 / 7).next_power_of_two() * (entry_bytes + 1)
        };
        let list = steps * (size_of::<Step>() + size_of::<StepId>());
        let tables = table(steps, size_of::<(Step, StepId)>())
            + table(constants.len(), size_of::<(&BigInt, StepId)>());
        let extraction =
            list + 5 * steps + 4 * size_of::<BigInt>() * constants.len() + digit_bytes(constants);
        Cost { nanos: 100.0 * steps as f64, bytes: (list + tables.max(extraction)) as f64 }
    }

    pub(crate) fn constant(value: BigInt) -> Self {
        Self {
            steps: vec![Step::Constant(0)],
            constants: vec![value],
            divisors: Arc::default(),
            last_use: vec![KEPT],
            outputs: vec![0],
        }
    }

    fn with_own_constants<'a>(
        steps: Steps,
        outputs: &[StepId],
        constant: impl Fn(u32) -> &'a BigInt,
    ) -> Self {
        Self::extract(steps, outputs, |_, step| match step {
            Step::Constant(index) => Some(constant(index).clone()),
            _ => None,
        })
    }

    /// The circuit that is left when the steps that `is_early` names, and all constants, are
    /// worked out beforehand. `evaluate` turns the circuit of those into its outputs.
    pub(crate) fn after<C>(
        &self,
        is_early: impl Fn(StepId) -> bool,
        evaluate: impl FnOnce(Self) -> Result<Vec<C>>,
    ) -> Result<Circuit<C>> {
        let Circuit { steps, constants: handed_over, divisors, last_use, outputs } =
            Circuit::extract((&self.steps, &self.divisors), &self.outputs, |id, step| {
                (is_early(id) || matches!(step, Step::Constant(_))).then_some(id)
            });
        let early = Self::with_own_constants((&self.steps, &divisors), &handed_over, |index| {
            &self.constants[index as usize]
        });
        Ok(Circuit { steps, constants: evaluate(early)?, divisors, last_use, outputs })
    }

    /// Words that tell this circuit from any other.
    pub(crate) fn words(&self) -> impl Iterator<Item = u64> {
        let steps = self.steps.iter().flat_map(|step| match *step {
            Step::Constant(index) => [0, index.into(), 0],
            Step::Add(a, sign, b) => [1 + sign as u64, a.into(), b.into()],
            Step::Mul(a, b) => [3, a.into(), b.into()],
            Step::Div(a, index) => {
                [4, a.into(), self.divisor(index).iter_u64_digits().fold(0, u64::wrapping_add)]
            }
        });
        steps.chain(self.constants.iter().flat_map(|constant| {
            [constant.sign() as u64, constant.bits()].into_iter().chain(constant.iter_u64_digits())
        }))
    }

    /// The memory that the circuit holds.
    pub(crate) fn bytes(&self) -> u64 {
        let steps = self.steps.len() * (size_of::<Step>() + size_of::<StepId>());
        let divisors =
            self.divisors.iter().map(|divisor| size_of::<BigUint>() as u64 + divisor.bits() / 8);
        (steps + self.constants.capacity() * size_of::<BigInt>() + digit_bytes(&self.constants))
            as u64
            + divisors.sum::<u64>()
    }
}

impl<C> Circuit<C> {
    /// The steps that `outputs` need, down to those that `leaf` turns into constants.
    fn extract(
        (steps, divisors): Steps,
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
        Self { steps: kept, constants, divisors: Arc::clone(divisors), last_use, outputs }
    }

    pub(crate) fn step_count(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn product_count(&self) -> usize {
        self.steps.iter().filter(|step| matches!(step, Step::Mul(..))).count()
    }

    fn divisor(&self, index: u32) -> &BigUint {
        &self.divisors[index as usize]
    }

    /// The divisor of each division, in order.
    pub(crate) fn whole_divisors(&self) -> impl Iterator<Item = &BigUint> {
        self.steps.iter().filter_map(|step| match *step {
            Step::Div(_, index) => Some(self.divisor(index)),
            _ => None,
        })
    }

    /// The divisors, with the greatest word for any longer one.
    pub(crate) fn divisors(&self) -> impl Iterator<Item = NonZeroU64> {
        self.whole_divisors()
            .filter_map(|divisor| NonZeroU64::new(divisor.to_u64().unwrap_or(u64::MAX)))
    }

    pub(crate) fn divisor_product(&self) -> BigUint {
        self.whole_divisors().fold(BigUint::one(), |product, divisor| big::mul(&product, divisor))
    }

    /// A bound on the bits that the divisors add to a modulus.
    pub(crate) fn divisor_bits(&self) -> u64 {
        self.whole_divisors().map(BigUint::bits).sum()
    }
}
