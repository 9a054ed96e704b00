//! How large each value of a circuit is, and so what each step will cost.

use num_traits::ToPrimitive;

use super::{Circuit, Step, StepId};
use crate::error::Result;
use crate::ring::{Ball, Balls};

/// Proved upper bounds on the bits of every value. A bound past 2^1024 is infinite.
#[derive(Clone, Debug)]
pub(crate) struct Sizes {
    bits: Vec<f64>,
    /// The largest of a value and all that it is made from.
    reach: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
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
    pub(crate) reach: f64,
    pub(crate) is_constant: bool,
    pub(crate) is_last_use: bool,
}

/// A step, as a cost model sees it. An operand that is used twice is listed once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operation {
    pub(crate) kind: Kind,
    pub(crate) bits: f64,
    pub(crate) reach: f64,
    inputs: [Option<Input>; 2],
}

impl Operation {
    pub(crate) fn inputs(&self) -> impl Iterator<Item = Input> + Clone {
        self.inputs.into_iter().flatten()
    }
}

impl Sizes {
    /// The size of the largest value.
    pub(crate) fn peak_bits(&self) -> f64 {
        self.reach.last().copied().unwrap_or_default()
    }

    pub(crate) fn reach(&self, id: StepId) -> f64 {
        self.reach[id as usize]
    }

    pub(crate) fn bytes(&self) -> u64 {
        (2 * self.bits.len() * size_of::<f64>()) as u64
    }
}

impl Circuit {
    /// A ball around the value, and the sizes that the same run proves.
    pub(crate) fn enclose(
        &self,
        precision: u64,
        mut on_step: impl FnMut(StepId) -> Result<()>,
    ) -> Result<(Ball, Sizes)> {
        let length = self.steps.len();
        let mut sizes = Sizes { bits: vec![0.0; length], reach: vec![0.0; length] };
        let ball = self.evaluate(&mut Balls { precision }, |id, ball| {
            let bits = ball.ceiling_log2().to_f64().unwrap_or(f64::INFINITY).max(1.0);
            let operands = self.steps[id as usize].operands();
            sizes.reach[id as usize] = operands.map(|operand| sizes.reach(operand)).fold(bits, f64::max);
            sizes.bits[id as usize] = bits;
            on_step(id)
        })?;
        Ok((ball, sizes))
    }

    /// Every step in order, with its sizes.
    pub(crate) fn operations(&self, sizes: &Sizes) -> impl DoubleEndedIterator<Item = Operation> {
        self.steps.iter().enumerate().map(|(index, &step)| {
            let input = |id: StepId| Input {
                id,
                bits: sizes.bits[id as usize],
                reach: sizes.reach(id),
                is_constant: matches!(self.steps[id as usize], Step::Constant(_)),
                is_last_use: self.last_use[id as usize] as usize == index,
            };
            let mut operands = step.operands();
            let left = operands.next();
            let right = operands.next().filter(|&right| Some(right) != left);
            let kind = match step {
                Step::Constant(_) => Kind::Constant,
                Step::Add(..) => Kind::Sum,
                Step::Mul(..) if right.is_none() => Kind::Square,
                Step::Mul(..) => Kind::Product,
                Step::Div(..) => Kind::Quotient,
            };
            let inputs = [left.map(input), right.map(input)];
            Operation { kind, bits: sizes.bits[index], reach: sizes.reach[index], inputs }
        })
    }
}
