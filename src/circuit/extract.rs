//! Cutting a circuit into parts that are run at different times.

use std::sync::Arc;

use num_bigint::BigUint;

use super::constant::{Constant, Deferred};
use super::graph::{Circuit, KEPT};
use super::step::{Step, StepId};
use crate::error::Result;
use crate::primitive::cast;

impl Circuit {
    /// The circuit that is left when all constants, and the steps that `is_early` accepts, are
    /// computed beforehand. `evaluate` gets the circuit of those steps, and returns its outputs.
    /// They become the constants of the result.
    pub(crate) fn with_precomputed<C>(
        &self,
        is_early: &dyn Fn(StepId) -> bool,
        evaluate: impl FnOnce(Self) -> Result<Vec<C>>,
    ) -> Result<Circuit<C>> {
        let late = extract(&self.steps, self.divisors.clone(), &self.outputs, is_early);
        let values = evaluate(self.with_outputs(&late.constants))?;
        Ok(late.with_constants(values))
    }

    /// A value for each output. `substitute` may supply it for an output that is a deferred
    /// constant. `evaluate` gets the circuit of all the other outputs, and returns their values.
    pub(crate) fn output_values<T>(
        self,
        substitute: impl Fn(&Arc<dyn Deferred>) -> Option<T>,
        evaluate: impl FnOnce(Self) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let mut substitutes = Vec::with_capacity(self.outputs.len());
        let mut others = Vec::new();
        for &id in &self.outputs {
            let value = self.deferred_at(id).and_then(&substitute);
            if value.is_none() {
                others.push(id);
            }
            substitutes.push(value);
        }
        if others.len() == self.outputs.len() {
            drop((substitutes, others));
            return evaluate(self);
        }
        let mut evaluated = evaluate(self.with_outputs(&others))?.into_iter();
        Ok(substitutes.into_iter().filter_map(|value| value.or_else(|| evaluated.next())).collect())
    }

    /// The part of this circuit that computes `outputs`.
    fn with_outputs(&self, outputs: &[StepId]) -> Self {
        extract(&self.steps, self.divisors.clone(), outputs, &|_| false)
            .with_copied_constants(&self.steps, &|index| &self.constants[index as usize])
    }
}

/// The steps that `outputs` need. A constant, or a step that `is_leaf` accepts, is not looked into:
/// it becomes a constant of the result, whose value is its id in `steps`.
pub(super) fn extract(
    steps: &[Step],
    divisors: Arc<[BigUint]>,
    outputs: &[StepId],
    is_leaf: &dyn Fn(StepId) -> bool,
) -> Circuit<StepId> {
    let mut needed = vec![false; steps.len()];
    for &output in outputs {
        needed[output as usize] = true;
    }
    let (mut leaves, mut length) = (Vec::new(), 0);
    for index in (0..steps.len()).rev() {
        if !needed[index] {
            continue;
        }
        length += 1;
        let id = cast::saturate(index);
        if matches!(steps[index], Step::Constant(_)) || is_leaf(id) {
            leaves.push(id);
        } else {
            for operand in steps[index].operands() {
                needed[operand as usize] = true;
            }
        }
    }

    let mut kept = Vec::with_capacity(length);
    let mut last_use = vec![KEPT; length];
    let mut new_id = vec![0; steps.len()];
    // The leaves were listed from the last step back, so they are met here from the end of the list.
    let mut leaves_left = leaves.len();
    for (index, step) in steps.iter().enumerate() {
        if !needed[index] {
            continue;
        }
        new_id[index] = cast::saturate(kept.len());
        let step = if leaves_left > 0 && leaves[leaves_left - 1] as usize == index {
            leaves_left -= 1;
            Step::Constant(cast::saturate(leaves_left))
        } else {
            step.renumbered(|id| new_id[id as usize])
        };
        for operand in step.operands() {
            last_use[operand as usize] = new_id[index];
        }
        kept.push(step);
    }
    let mut outputs = outputs.to_vec();
    for output in &mut outputs {
        *output = new_id[*output as usize];
        last_use[*output as usize] = KEPT;
    }
    Circuit { steps: kept, constants: leaves, divisors, last_use, outputs }
}

impl Circuit<StepId> {
    /// The same steps, with `constants` in place of the ids that `extract` left.
    fn with_constants<C>(self, constants: Vec<C>) -> Circuit<C> {
        let Self { steps, divisors, last_use, outputs, .. } = self;
        Circuit { steps, constants, divisors, last_use, outputs }
    }

    /// Finishes an [`extract`] from `steps` whose leaves are all constants. `constant` looks one up
    /// by its index.
    pub(super) fn with_copied_constants<'a>(
        self,
        steps: &[Step],
        constant: &dyn Fn(u32) -> &'a Constant,
    ) -> Circuit {
        let mut constants = Vec::new();
        for &id in &self.constants {
            if let Step::Constant(index) = steps[id as usize] {
                constants.push(constant(index).clone());
            }
        }
        self.with_constants(constants)
    }
}
