//! The steps of a circuit together with the sizes of their values, which is what cost models read.

use super::step::present;
use super::{Circuit, Sizes, Step, StepId};
use crate::primitive::cast;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperationKind {
    Constant,
    Sum,
    Square,
    Product,
    Quotient,
}

/// An operand, as a cost model sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Input {
    pub(crate) id: StepId,
    pub(crate) bits: f64,
    /// The most bits among this value and all that it depends on.
    pub(crate) peak_bits: f64,
    pub(crate) is_constant: bool,
    pub(crate) is_last_use: bool,
}

/// A step, as a cost model sees it. An operand that is used twice is listed once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operation {
    pub(crate) kind: OperationKind,
    pub(crate) bits: f64,
    /// The most bits among this value and all that it depends on.
    pub(crate) peak_bits: f64,
    /// For a quotient, the bits of the divisor.
    pub(crate) divisor_bits: f64,
    inputs: [Option<Input>; 2],
}

impl Operation {
    /// The same step, as if each of its values had `bits` bits or more.
    pub(crate) fn at_least(self, bits: f64) -> Self {
        let widened = |input: Input| Input { bits: input.bits.max(bits), ..input };
        let [left, right] = self.inputs;
        Self { bits: self.bits.max(bits), inputs: [left.map(widened), right.map(widened)], ..self }
    }

    pub(crate) fn inputs(self) -> impl Iterator<Item = Input> {
        present(self.inputs)
    }
}

impl Circuit {
    /// Every step in order, with its sizes.
    pub(crate) fn operations(&self, sizes: &Sizes) -> impl DoubleEndedIterator<Item = Operation> {
        self.steps.iter().enumerate().map(|(index, &step)| {
            let input = |id: StepId| Input {
                id,
                bits: sizes.bits(id),
                peak_bits: sizes.peak_bits_up_to(id),
                is_constant: matches!(self.steps[id as usize], Step::Constant(_)),
                is_last_use: self.last_use[id as usize] as usize == index,
            };
            let id = cast::saturate(index);
            let [left, right] = step.distinct_operands();
            let kind = match step {
                Step::Constant(_) => OperationKind::Constant,
                Step::Add(..) => OperationKind::Sum,
                Step::Mul(..) if right.is_none() => OperationKind::Square,
                Step::Mul(..) => OperationKind::Product,
                Step::Div(..) => OperationKind::Quotient,
            };
            let inputs = [left.map(input), right.map(input)];
            let divisor_bits = match step {
                Step::Div(_, by) => self.divisor(by).bits() as f64,
                _ => 0.0,
            };
            Operation {
                kind,
                bits: sizes.bits(id),
                peak_bits: sizes.peak_bits_up_to(id),
                divisor_bits,
                inputs,
            }
        })
    }
}
