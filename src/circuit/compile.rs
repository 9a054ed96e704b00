//! From a draft to a circuit: equal steps are merged, and unused ones are dropped.

use std::hash::{BuildHasher, RandomState};

use num_bigint::{BigInt, BigUint};

use super::constant::Constant;
use super::draft::Draft;
use super::extract::extract;
use super::graph::Circuit;
use super::step::{Step, StepId};
use crate::control::Cost;
use crate::error::Result;
use crate::primitive::cast;
use crate::ring::Addend;

/// An index past the end of any table of constants. It stands for the 0 that x - x leaves.
const ZERO_INDEX: u32 = u32::MAX;

/// The callback of [`Circuit::rewritten`].
type StepRewriter<'a> = &'a mut dyn FnMut(&mut Draft, StepId, Step) -> Result<Option<StepId>>;

impl Circuit {
    /// Compiles the part of a program that step `result` needs.
    pub(crate) fn new(draft: &Draft, result: StepId) -> Self {
        let Draft { steps, constants, divisors, .. } = draft;
        let zero = Constant::Integer(BigInt::ZERO);
        let constant = |index: u32| constants.get(index as usize).unwrap_or(&zero);
        let steps = &steps[..=result as usize];
        let hasher = RandomState::new();
        let mut seen_steps = IndexTable::new(steps.len());
        let mut seen_divisors = IndexTable::new(divisors.len());
        let mut unique: Vec<Step> = Vec::with_capacity(steps.len());
        let mut new_id = Vec::with_capacity(steps.len());
        for step in steps {
            let step = match step.renumbered(|id| new_id[id as usize]).ordered() {
                Step::Add(a, Addend::Minus, b) if a == b => Step::Constant(ZERO_INDEX),
                Step::Div(a, index) => {
                    let divisor = &divisors[index as usize];
                    let is_equal = |earlier: u32| divisors[earlier as usize] == *divisor;
                    Step::Div(
                        a,
                        seen_divisors.find_or_add(hasher.hash_one(divisor), &is_equal, index),
                    )
                }
                step => step,
            };
            let hash = match step {
                Step::Constant(index) => hasher.hash_one(constant(index)),
                _ => hasher.hash_one(step),
            };
            let is_equal = |earlier: StepId| match (unique[earlier as usize], step) {
                (Step::Constant(a), Step::Constant(b)) => constant(a) == constant(b),
                (a, b) => a == b,
            };
            let next = cast::saturate(unique.len());
            let id = seen_steps.find_or_add(hash, &is_equal, next);
            if id == next {
                unique.push(step);
            }
            new_id.push(id);
        }
        drop((seen_steps, seen_divisors));
        extract(&unique, divisors[..].into(), &[new_id[result as usize]], &|_| false)
            .with_copied_constants(&unique, &constant)
    }

    /// A bound on the cost of [`new`](Self::new) for a draft with this many steps.
    /// `kept` are the constants that reach the circuit.
    #[inline(never)]
    pub(crate) fn compile_cost(steps: usize, kept: &[Constant]) -> Cost {
        let list = steps * (size_of::<Step>() + size_of::<StepId>());
        // The hash table that finds repeated steps is not counted: it is freed before the extraction,
        // and is smaller.
        let extraction = list
            + 5 * steps
            + 4 * size_of::<Constant>() * kept.len()
            + cast::index(kept.iter().map(Constant::copied_bytes).sum::<u64>());
        Cost { nanos: 100.0 * steps as f64, bytes: (list + extraction) as f64 }
    }

    /// The cost that [`new`](Self::new) had in compiling `draft` to this circuit.
    pub(crate) fn cost_from(&self, draft: &Draft) -> Cost {
        let divisor_bits: u64 = draft.divisors.iter().map(BigUint::bits).sum();
        Self::compile_cost(draft.steps.len(), &self.constants) + Cost::bits(divisor_bits as f64)
    }

    /// A copy of the circuit with some steps replaced. `replace` gets each step's id in this
    /// circuit, and the step with its operands renumbered for the new draft. It returns the draft's
    /// step to use instead, or `None` to copy the step.
    pub(crate) fn rewritten(&self, replace: StepRewriter) -> Result<Self> {
        let (mut draft, mut ids) = (Draft::new(), Vec::with_capacity(self.steps.len()));
        for (id, step) in (0..).zip(&self.steps) {
            let step = step.renumbered(|operand| ids[operand as usize]);
            let new = replace(&mut draft, id, step)?;
            ids.push(new.unwrap_or_else(|| draft.copy(step, &self.constants, &self.divisors)));
        }
        Ok(Self::new(&draft, ids[self.outputs[0] as usize]))
    }
}

/// A hash table of indices into a list that the caller holds. It is never more than half full.
struct IndexTable(Vec<u32>);

impl IndexTable {
    const EMPTY: u32 = u32::MAX;

    fn new(max_entries: usize) -> Self {
        Self(vec![Self::EMPTY; 2 * max_entries])
    }

    /// The index of an equal item that was added before. If there is none, adds and returns `index`.
    fn find_or_add(&mut self, hash: u64, is_equal: &dyn Fn(u32) -> bool, index: u32) -> u32 {
        let mut slot = cast::index(hash % self.0.len() as u64);
        while self.0[slot] != Self::EMPTY {
            if is_equal(self.0[slot]) {
                return self.0[slot];
            }
            slot = (slot + 1) % self.0.len();
        }
        self.0[slot] = index;
        index
    }
}
