//! Collecting like terms, as in 2·T - T.
//!
//! When ordinary integers cancel, a more precise ball or a residue modulo a random prime shows what is
//! left. For a deferred constant, such as a tower T, those may be slow or impossible. So a circuit with
//! deferred constants is expanded into a polynomial. Its variables are those constants, and any step
//! that is too long to expand.

use num_traits::ToPrimitive;

use super::draft::{Draft, ONE};
use super::polynomial::StepPolynomial;
use super::sizes::FIRST_PRECISION;
use super::step::{Step, StepId};
use super::{Circuit, Constant, StepSet};
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::ring::Addend;

/// The time to expand a step.
const STEP_NANOS: f64 = 300.0;

/// The scratch memory of one step, as a multiple of that of its operands and its result.
const SCRATCH_COPIES: usize = 4;

/// A circuit that is being copied into a draft, with the polynomial of each live step.
struct Expander {
    draft: Draft,
    /// The steps of the draft that depend on a deferred constant.
    deferred: StepSet,
    /// Whether terms cancelled in some sum, which was then rewritten without them.
    has_cancelled_terms: bool,
    /// Whether some sum of two non-constant polynomials had a subtraction or a negative term, so that
    /// terms may cancel.
    has_opposite_terms: bool,
    /// The most memory that the polynomials have taken.
    peak_bytes: usize,
}

/// A step of the draft, and the polynomial that it is equal to.
#[derive(Clone)]
struct Expanded {
    step: StepId,
    polynomial: StepPolynomial,
}

/// A circuit whose like terms have been collected, and the cost of that work.
pub(crate) struct CollectedCircuit {
    pub(crate) circuit: Circuit,
    pub(crate) cost: Cost,
}

impl Circuit {
    /// The same number without the terms that cancel, and the cost of finding them. If the sign is
    /// still unknown, but collecting all like terms would show it, they are collected.
    pub(crate) fn with_like_terms_collected(
        self,
        cancel: &CancelHandle,
    ) -> Result<CollectedCircuit> {
        if !self.has_deferred() || !self.has_minus() {
            return Ok(CollectedCircuit { circuit: self, cost: Cost::default() });
        }
        let mut expander = Expander {
            draft: Draft::new(),
            deferred: StepSet::default(),
            has_cancelled_terms: false,
            has_opposite_terms: false,
            peak_bytes: 0,
        };
        let result = expander.run(&self, cancel)?;
        let mut cost = Cost {
            nanos: STEP_NANOS * self.steps.len() as f64,
            bytes: (expander.peak_bytes as u64 + self.bytes() + 2 * expander.draft.bytes()) as f64,
        };
        if !expander.has_opposite_terms {
            return Ok(CollectedCircuit { circuit: self, cost });
        }
        cost = cost + self.lower_sum_cost();
        let circuit = match expander.has_cancelled_terms {
            true => Self::new(&expander.draft, result.step),
            false => self,
        };
        if circuit.survey(FIRST_PRECISION, cancel)?.result.sign().is_some() {
            return Ok(CollectedCircuit { circuit, cost });
        }
        let collected = expander.write(&result.polynomial);
        let collected = Self::new(&expander.draft, collected);
        let has_sign = collected.survey(FIRST_PRECISION, cancel)?.result.sign().is_some();
        Ok(CollectedCircuit { circuit: if has_sign { collected } else { circuit }, cost })
    }

    /// Whether the circuit subtracts, or has a negative integer.
    fn has_minus(&self) -> bool {
        let mut integers = self.constants.iter().filter_map(Constant::integer);
        self.steps.iter().any(|step| matches!(step, Step::Add(_, Addend::Minus, _)))
            || integers.any(num_traits::Signed::is_negative)
    }
}

impl Expander {
    /// Expands every step of the circuit, and returns its result.
    fn run(&mut self, circuit: &Circuit, cancel: &CancelHandle) -> Result<Expanded> {
        let freed = Expanded { step: 0, polynomial: StepPolynomial::constant(0) };
        let mut values = Vec::with_capacity(circuit.steps.len());
        let mut live_bytes = values.capacity() * (size_of::<Expanded>() + 2 * size_of::<StepId>());
        self.peak_bytes = live_bytes;
        for (id, &step) in (0..).zip(&circuit.steps) {
            cancel.poll()?;
            let value = self.expand(circuit, step, &values);
            let mut step_bytes = value.polynomial.bytes();
            live_bytes += step_bytes;
            values.push(value);
            for operand in step.operands().map(|operand| operand as usize) {
                let bytes = values[operand].polynomial.bytes();
                step_bytes += bytes;
                self.peak_bytes = self.peak_bytes.max(live_bytes + SCRATCH_COPIES * step_bytes);
                if circuit.last_use[operand] == id {
                    values[operand] = freed.clone();
                    live_bytes -= bytes;
                }
            }
        }
        Ok(values.swap_remove(circuit.outputs[0] as usize))
    }

    /// Copies one step into the draft. `values` holds the earlier steps.
    fn expand(&mut self, circuit: &Circuit, step: Step, values: &[Expanded]) -> Expanded {
        let copied = step.renumbered(|id| values[id as usize].step);
        let mut new_step = self.draft.copy(copied, &circuit.constants, &circuit.divisors);
        let mut is_deferred = copied.operands().any(|operand| self.deferred.contains(operand));
        let polynomial_of = |id: StepId| &values[id as usize].polynomial;
        let polynomial = match step {
            Step::Constant(index) => {
                let integer = circuit.constants[index as usize].integer();
                is_deferred = integer.is_none();
                integer.and_then(ToPrimitive::to_i128).map(StepPolynomial::constant)
            }
            Step::Add(a, sign, b) => {
                polynomial_of(a).plus(sign.factor().into(), polynomial_of(b)).inspect(|sum| {
                    let is_difference = sign == Addend::Minus
                        || polynomial_of(a).has_negative_term()
                        || polynomial_of(b).has_negative_term();
                    self.has_opposite_terms |= is_difference
                        && !polynomial_of(a).is_constant()
                        && !polynomial_of(b).is_constant();
                    if sum.lacks_a_term_of(polynomial_of(a)) {
                        new_step = self.write(sum);
                        self.has_cancelled_terms = true;
                    }
                })
            }
            // A product of long integers is left as it is: expanded, it would take more products.
            Step::Mul(a, b)
                if is_deferred
                    || polynomial_of(a).is_constant()
                    || polynomial_of(b).is_constant() =>
            {
                polynomial_of(a).times(polynomial_of(b))
            }
            Step::Mul(..) => None,
            Step::Div(a, index) => {
                circuit.divisor(index).to_i128().and_then(|by| polynomial_of(a).over(by))
            }
        };
        if is_deferred && new_step > ONE {
            self.deferred.insert(new_step);
        }
        let polynomial = polynomial.unwrap_or_else(|| StepPolynomial::variable(new_step));
        Expanded { step: new_step, polynomial }
    }

    /// Writes `polynomial` into the draft, factoring out the steps that depend on deferred constants
    /// first.
    fn write(&mut self, polynomial: &StepPolynomial) -> StepId {
        polynomial.write(&mut self.draft, &|step| self.deferred.contains(step))
    }
}
