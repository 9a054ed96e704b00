//! The evaluator: the only code that runs a program.
//!
//! A constant is loaded at its first use and every value is freed at its last, so memory follows
//! the live values. The generic code here is compiled once for each ring, so all the bookkeeping
//! that does not depend on the ring is in `instruction.rs`.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};

use super::instruction::{Instruction, OperandSlot, for_each_instruction};
use super::slots::{Slot, SlotMap};
use super::{Circuit, FIRST_PRECISION, Load, Step, StepId};
use crate::big;
use crate::control::{CancelHandle, limits};
use crate::error::Result;
use crate::ring::{Balls, Exact, Extents, Modular, too_vast};

/// A callback that gets each step's value as it is computed. An error stops the run.
type StepObserver<'a, V> = &'a mut dyn FnMut(StepId, &V) -> Result<()>;

/// The value in each slot. They are boxed, so that the list's spare capacity stays small whatever
/// the size of a value.
struct LiveValues<V>(Vec<Option<Box<V>>>);

impl<V: Clone> LiveValues<V> {
    fn insert(&mut self, slot: Slot, value: V) {
        if slot as usize == self.0.len() {
            self.0.push(None);
        }
        self.0[slot as usize] = Some(Box::new(value));
    }

    fn take(&mut self, slot: Slot) -> Option<V> {
        Some(*self.0[slot as usize].take()?)
    }

    /// Takes out the value of an operand that no later step reads.
    fn take_if_last_use(&mut self, operand: OperandSlot) -> Option<V> {
        if operand.is_last_use { self.take(operand.slot) } else { None }
    }

    /// The value of an operand. It is owned if it was `taken` out, so that the ring can reuse its
    /// memory, and otherwise borrowed from its slot.
    fn operand(&self, operand: OperandSlot, taken: Option<V>) -> Cow<'_, V> {
        match (taken, &self.0[operand.slot as usize]) {
            (Some(value), _) => Cow::Owned(value),
            (None, kept) => Cow::Borrowed(kept.as_deref().expect("an operand's slot is filled")),
        }
    }
}

impl<C> Circuit<C> {
    /// The value of a circuit with one output.
    #[inline(never)]
    pub(crate) fn evaluate<R: Load<C>>(
        &self,
        ring: &mut R,
        observe: StepObserver<R::Value>,
    ) -> Result<R::Value> {
        let mut live = LiveValues(Vec::new());
        let slot = self.run(ring, &mut live, observe)?.find(self.outputs[0]);
        Ok(slot.and_then(|slot| live.take(slot)).expect("an output is never freed"))
    }

    /// The value of each output.
    pub(crate) fn evaluate_all<R: Load<C>>(
        &self,
        ring: &mut R,
        observe: StepObserver<R::Value>,
    ) -> Result<Vec<R::Value>> {
        let mut live = LiveValues(Vec::new());
        let slots = self.run(ring, &mut live, observe)?;
        let mut values = Vec::with_capacity(self.outputs.len());
        for &output in &self.outputs {
            if let Some(value) = slots.find(output).and_then(|slot| live.take(slot)) {
                values.push(value);
            }
        }
        Ok(values)
    }

    /// Runs every step. It leaves the outputs in `live`, and returns their slots.
    fn run<R: Load<C>>(
        &self,
        ring: &mut R,
        live: &mut LiveValues<R::Value>,
        observe: StepObserver<R::Value>,
    ) -> Result<SlotMap> {
        for_each_instruction(&self.steps, &self.last_use, &mut |instruction| {
            let value = self.execute(ring, live, instruction)?;
            observe(instruction.id, &value)?;
            live.insert(instruction.result, value);
            Ok(())
        })
    }

    /// Makes the value of one step.
    fn execute<R: Load<C>>(
        &self,
        ring: &mut R,
        live: &mut LiveValues<R::Value>,
        &Instruction { step, left, right, .. }: &Instruction,
    ) -> Result<R::Value> {
        if let Step::Constant(index) = step {
            return ring.load(&self.constants[index as usize]);
        }
        let left = left.expect("only a constant has no operand");
        let taken_left = live.take_if_last_use(left);
        let Some(right) = right else {
            let a = live.operand(left, taken_left);
            return match step {
                Step::Add(_, sign, _) => ring.add(Cow::Borrowed(&a), sign, Cow::Borrowed(&a)),
                Step::Div(_, index) => ring.div(a, self.divisor(index)),
                _ => ring.square(a),
            };
        };
        let taken_right = live.take_if_last_use(right);
        let (a, b) = (live.operand(left, taken_left), live.operand(right, taken_right));
        match step {
            Step::Add(_, sign, _) => ring.add(a, sign, b),
            _ => ring.mul(a, b),
        }
    }
}

impl Circuit {
    /// The least non-negative residue, for a modulus of at least 1.
    pub(crate) fn residue(&self, modulus: &BigUint, cancel: &CancelHandle) -> Result<BigUint> {
        let mut ring = Modular::new(modulus, &self.divisor_product());
        let value = self.evaluate(&mut ring, &mut |_, _| cancel.poll())?;
        Ok(big::mod_floor(value, modulus))
    }

    /// The whole number, if no value on the way has more than `max_bits` bits.
    /// A value that is surely larger is refused before any is built.
    pub(crate) fn exact(&self, max_bits: u64) -> Result<BigInt> {
        let mut ring = Exact { max_bits: max_bits.min(limits::EXACT_BITS) };
        self.evaluate(&mut Extents(Balls { precision: FIRST_PRECISION }), &mut |_, extent| {
            let bits = extent
                .ball()
                .ok_or_else(too_vast)?
                .lower_bound()
                .and_then(|floor| floor.log2.to_biguint());
            ring.admit(bits.map_or(0, |bits| (bits + 1u8).try_into().unwrap_or(u64::MAX)))
        })?;
        self.evaluate(&mut ring, &mut |_, _| Ok(()))
    }
}
