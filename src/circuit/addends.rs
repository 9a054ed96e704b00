//! Splitting a circuit's result into its addends, and making circuits for sums of only some of them,
//! such as all but the largest.

use super::{Circuit, Draft, Sizes, Step, StepId};
use crate::control::Cost;
use crate::error::Result;
use crate::primitive::cast;

/// A sum of more addends than this is not taken apart.
const MAX_ADDENDS: usize = 16;

/// The value of a step, times a coefficient.
#[derive(Clone, Copy)]
struct Multiple {
    step: StepId,
    coefficient: i64,
}

impl Circuit {
    /// The result as a sum of multiples of steps that are not sums themselves. An addend that cancels
    /// is listed with the coefficient 0. `None` if there are more than `MAX_ADDENDS`, or if a
    /// coefficient overflows.
    fn addends(&self) -> Option<Vec<Multiple>> {
        let mut coefficients = vec![None; self.steps.len()];
        coefficients[self.outputs[0] as usize] = Some(1i64);
        let mut addends = Vec::new();
        for index in (0..self.steps.len()).rev() {
            let Some(coefficient) = coefficients[index] else { continue };
            if let Step::Add(a, sign, b) = self.steps[index] {
                for (operand, factor) in [(a, 1), (b, sign.factor())] {
                    let total = coefficients[operand as usize].get_or_insert(0);
                    *total = total.checked_add(coefficient.checked_mul(factor)?)?;
                }
            } else if addends.len() < MAX_ADDENDS {
                addends.push(Multiple { step: cast::saturate(index), coefficient });
            } else {
                return None;
            }
        }
        Some(addends)
    }

    /// The cost of making one of the [`lower_sums`](Self::lower_sums).
    pub(crate) fn lower_sum_cost(&self) -> Cost {
        Self::compile_cost(self.steps.len() + 3 * MAX_ADDENDS, &self.constants)
            + Cost::memory(3.0 * self.bytes() as f64)
    }

    /// Circuits for the smallest addend, the sum of the smallest two, and so on. The whole sum is
    /// not among them.
    pub(crate) fn lower_sums(&self, sizes: &Sizes) -> impl Iterator<Item = Self> {
        let addends = self.addends().unwrap_or_default();
        let mut by_size: Vec<Multiple> = Vec::new();
        for &addend in addends.iter().filter(|addend| addend.coefficient != 0) {
            let bits = sizes.bits(addend.step);
            by_size.insert(by_size.partition_point(|other| sizes.bits(other.step) <= bits), addend);
        }
        (1..addends.len().min(by_size.len() + 1)).map(move |count| self.sum_of(&by_size[..count]))
    }

    /// The sum of the addends that `is_dropped` does not accept, or `None` if there are too many
    /// addends to list.
    pub(crate) fn without_addends(
        &self,
        is_dropped: &dyn Fn(&Self) -> Result<bool>,
    ) -> Result<Option<Self>> {
        let Some(addends) = self.addends() else { return Ok(None) };
        let mut rest = Vec::new();
        for addend in addends {
            if addend.coefficient != 0 && !is_dropped(&self.sum_of(&[addend]))? {
                rest.push(addend);
            }
        }
        Ok(Some(self.sum_of(&rest)))
    }

    /// A circuit for the sum of these multiples of this circuit's steps.
    fn sum_of(&self, addends: &[Multiple]) -> Self {
        let mut draft = Draft::default();
        for &step in &self.steps {
            draft.copy(step, &self.constants, &self.divisors);
        }
        let mut sum = None;
        for addend in addends {
            let coefficient = draft.constant(addend.coefficient);
            let multiple = draft.mul(addend.step, coefficient);
            sum = Some(sum.map_or(multiple, |sum| draft.add(sum, multiple)));
        }
        let sum = sum.unwrap_or_else(|| draft.constant(0));
        Self::new(&draft, sum)
    }
}
