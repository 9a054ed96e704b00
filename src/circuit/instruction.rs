//! The order in which the evaluator makes values, where it keeps them, and when it frees them.
//!
//! None of this depends on the ring, so it is compiled once for all rings.

use super::graph::KEPT;
use super::slots::{Slot, SlotMap};
use super::step::{Step, StepId};
use crate::error::Result;

/// Where the value of an operand is.
#[derive(Clone, Copy)]
pub(super) struct OperandSlot {
    pub(super) slot: Slot,
    /// Whether no later step reads the value, which must then be taken out of its slot.
    pub(super) is_last_use: bool,
}

/// One step for the evaluator to compute, with the slots of its operands and its result. A slot is an
/// index into the evaluator's list of live values.
pub(super) struct Instruction {
    pub(super) id: StepId,
    pub(super) step: Step,
    /// A constant has no operand.
    pub(super) left: Option<OperandSlot>,
    /// An operand that is read twice, as in a square, is only the left one.
    pub(super) right: Option<OperandSlot>,
    /// The slot for the value. It may be that of an operand at its last use. New slots are numbered in
    /// order, so the list of values grows by at most one.
    pub(super) result: Slot,
}

/// Calls `execute` once for each step, and returns the slots of the outputs. A constant comes just
/// before its first use, unless it is an output. `last_use` has the last reader of each step.
pub(super) fn for_each_instruction(
    steps: &[Step],
    last_use: &[StepId],
    execute: &mut dyn FnMut(&Instruction) -> Result<()>,
) -> Result<SlotMap> {
    let mut slots = SlotMap::new();
    for (id, &step) in (0..).zip(steps) {
        let [left, right] = step.distinct_operands();
        if left.is_none() && last_use[id as usize] != KEPT {
            continue;
        }
        for operand in [left, right] {
            if let Some(id) = operand
                && let step @ Step::Constant(_) = steps[id as usize]
                && slots.find(id).is_none()
            {
                let result = slots.assign(id);
                execute(&Instruction { id, step, left: None, right: None, result })?;
            }
        }
        let mut locate = |operand: StepId| {
            let is_last_use = last_use[operand as usize] == id;
            let slot = if is_last_use { slots.release(operand) } else { slots.find(operand) };
            OperandSlot { slot: slot.expect("a value lives until its last use"), is_last_use }
        };
        let (left, right) = (left.map(&mut locate), right.map(&mut locate));
        execute(&Instruction { id, step, left, right, result: slots.assign(id) })?;
    }
    Ok(slots)
}
