//! The compiled form of a program, and what can be read off it without running it.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::constant::{Constant, Deferred, Nesting};
use super::step::{Step, StepId};
use crate::big;

/// A straight-line program with no repeated and no unused step, and constants of type `C`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Circuit<C = Constant> {
    pub(super) steps: Vec<Step>,
    /// The value of each `Step::Constant`, in reverse order of the steps.
    pub(super) constants: Vec<C>,
    /// The divisors that `Step::Div` refers to. Circuits that are cut from one circuit share this
    /// table, so some entries may be unused.
    pub(super) divisors: Arc<[BigUint]>,
    /// For each step, the last step that reads it; `KEPT` for an output.
    pub(super) last_use: Vec<StepId>,
    pub(super) outputs: Vec<StepId>,
}

/// The entry of `last_use` for an output. It means that the value is never freed.
pub(super) const KEPT: StepId = StepId::MAX;

impl Circuit {
    pub(crate) fn constant(value: BigInt) -> Self {
        Self {
            steps: vec![Step::Constant(0)],
            constants: vec![Constant::Integer(value)],
            divisors: Arc::default(),
            last_use: vec![KEPT],
            outputs: vec![0],
        }
    }

    /// The circuit as a sequence of words to hash, which is the same on any machine. It leaves out the
    /// values of deferred constants, and represents a divisor only by the sum of its words.
    pub(crate) fn words(&self) -> impl Iterator<Item = u64> {
        let steps = self.steps.iter().flat_map(|step| match *step {
            Step::Constant(index) => [0, index.into(), 0],
            Step::Add(a, sign, b) => [1 + sign as u64, a.into(), b.into()],
            Step::Mul(a, b) => [3, a.into(), b.into()],
            Step::Div(a, index) => {
                [4, a.into(), self.divisor(index).iter_u64_digits().fold(0, u64::wrapping_add)]
            }
        });
        steps.chain(self.constants.iter().filter_map(Constant::integer).flat_map(|constant| {
            [constant.sign() as u64, constant.bits()].into_iter().chain(constant.iter_u64_digits())
        }))
    }

    /// The memory that the circuit holds.
    pub(crate) fn bytes(&self) -> u64 {
        let steps = self.steps.len() * (size_of::<Step>() + size_of::<StepId>());
        let divisors =
            self.divisors.iter().map(|divisor| size_of::<BigUint>() as u64 + divisor.bits() / 8);
        (steps + self.constants.capacity() * size_of::<Constant>()) as u64
            + self.constants.iter().map(Constant::copied_bytes).sum::<u64>()
            + self.deferred_bytes()
            + divisors.sum::<u64>()
    }

    /// The deferred constants, from the last step to the first.
    pub(super) fn deferred_constants(&self) -> impl DoubleEndedIterator<Item = &dyn Deferred> {
        self.constants.iter().filter_map(|constant| Some(&**constant.deferred()?))
    }

    /// The memory that the deferred constants hold.
    pub(crate) fn deferred_bytes(&self) -> u64 {
        self.deferred_constants().map(Deferred::bytes).sum()
    }

    pub(crate) fn has_deferred(&self) -> bool {
        self.deferred_constants().next().is_some()
    }

    /// The deferred constant that step `id` loads, if it loads one.
    #[inline(never)]
    pub(crate) fn deferred_at(&self, id: StepId) -> Option<&Arc<dyn Deferred>> {
        let Step::Constant(index) = self.steps[id as usize] else { return None };
        self.constants[index as usize].deferred()
    }

    /// How many deferred constants the circuit has, counting those inside others, and how deep.
    pub(crate) fn nesting(&self) -> Nesting {
        let mut total = Nesting::default();
        for number in self.deferred_constants() {
            let Nesting { depth, count } = number.nesting();
            total = total.beside(Nesting { depth: depth + 1, count: count + 1 });
        }
        total
    }

    pub(crate) fn longest_integer_bits(&self) -> u64 {
        let mut longest = 0;
        for constant in &self.constants {
            longest = longest.max(constant.integer().map_or(0, BigInt::bits));
        }
        longest
    }
}

impl<C> Circuit<C> {
    pub(crate) fn step_count(&self) -> usize {
        self.steps.len()
    }

    pub(super) fn divisor(&self, index: u32) -> &BigUint {
        &self.divisors[index as usize]
    }

    /// The divisor of each division, in order.
    pub(crate) fn step_divisors(&self) -> impl Iterator<Item = &BigUint> {
        self.steps.iter().filter_map(|step| match *step {
            Step::Div(_, index) => Some(self.divisor(index)),
            _ => None,
        })
    }

    pub(crate) fn divisor_product(&self) -> BigUint {
        self.step_divisors().fold(BigUint::one(), |product, divisor| big::mul(&product, divisor))
    }

    /// The total bits of the divisors. A run modulo m works modulo m times all the divisors, so this
    /// bounds how much longer that modulus gets.
    #[inline(never)]
    pub(crate) fn divisor_bits(&self) -> u64 {
        self.step_divisors().map(BigUint::bits).sum()
    }
}
