//! How large each value of a circuit is, and so what each step will cost.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Circuit, Step, StepId};
use crate::big;
use crate::control::{CancelHandle, Cost, cost, limits};
use crate::error::Result;
use crate::ring::{Ball, Balls, Modular};

/// The precision of the first ball: enough for any power that the sum can take.
pub(crate) const FIRST_PRECISION: u64 = 128;

/// Proved upper bounds on the bits of every value. A bound past 2^1024 is infinite.
#[derive(Clone, Debug)]
pub(crate) struct Sizes {
    bits: Vec<f64>,
    /// The largest of a value and all that it is made from.
    reach: Vec<f64>,
    longest_constant_bits: f64,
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
    /// For a quotient, the bits of the divisor.
    pub(crate) divisor_bits: f64,
    inputs: [Option<Input>; 2],
}

impl Operation {
    pub(crate) fn inputs(self) -> impl Iterator<Item = Input> {
        self.inputs.into_iter().flatten()
    }
}

impl Sizes {
    /// The size of the largest value.
    pub(crate) fn peak_bits(&self) -> f64 {
        self.reach.last().copied().unwrap_or_default()
    }

    pub(crate) fn longest_constant_bits(&self) -> f64 {
        self.longest_constant_bits
    }

    pub(super) fn bits(&self, id: StepId) -> f64 {
        self.bits[id as usize]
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
        let longest_constant_bits =
            self.constants.iter().map(BigInt::bits).max().unwrap_or_default() as f64;
        let mut sizes =
            Sizes { bits: vec![0.0; length], reach: vec![0.0; length], longest_constant_bits };
        let ball = self.evaluate(&mut Balls { precision }, |id, ball| {
            let bits = ball.ceiling_log2().to_f64().unwrap_or(f64::INFINITY).max(1.0);
            let operands = self.steps[id as usize].operands();
            sizes.reach[id as usize] =
                operands.map(|operand| sizes.reach(operand)).fold(bits, f64::max);
            sizes.bits[id as usize] = bits;
            on_step(id)
        })?;
        Ok((ball, sizes))
    }

    /// [`enclose`](Self::enclose) at a low precision, raised only while that is cheap and the
    /// ball is wide. The ball is a sound bound, and loose only if the program cancels.
    pub(crate) fn enclose_roughly(&self, cancel: &CancelHandle) -> Result<(Ball, Sizes)> {
        let (ball, sizes) = self.enclose(FIRST_PRECISION, |_| cancel.poll())?;
        match ball.accuracy() {
            Some(0..8) if sizes.peak_bits() <= limits::SUM_BITS as f64 * 256.0 => {
                self.enclose(16 * FIRST_PRECISION, |_| cancel.poll())
            }
            _ => Ok((ball, sizes)),
        }
    }

    /// The cost of an evaluation modulo a number of `bits` bits, without that number's memory.
    pub(crate) fn residue_cost(&self, sizes: &Sizes, bits: f64) -> Cost {
        let bits = bits + self.divisor_bits() as f64;
        let mul_cost = |a, b, is_square| Modular::mul_cost(a, b, is_square, bits);
        evaluation_cost(self.operations(sizes), bits, 0.125, mul_cost)
    }

    /// Every step in order, with its sizes.
    pub(crate) fn operations(&self, sizes: &Sizes) -> impl DoubleEndedIterator<Item = Operation> {
        self.steps.iter().enumerate().map(|(index, &step)| {
            let input = |id: StepId| Input {
                id,
                bits: sizes.bits(id),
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
            let divisor_bits = match step {
                Step::Div(_, by) => self.divisor(by).bits() as f64,
                _ => 0.0,
            };
            Operation {
                kind,
                bits: sizes.bits[index],
                reach: sizes.reach[index],
                divisor_bits,
                inputs,
            }
        })
    }
}

/// The cost of a division by more than a word. A ring of limbs does it on big integers.
fn long_division_cost(bits: f64, divisor_bits: f64, bytes_per_bit: f64) -> Cost {
    /// The dividend, its copy and the modulus's multiple; and as many of the divisor.
    const COPIES: f64 = 3.0;
    let division =
        big::div_cost(bits, divisor_bits) + Cost::memory(COPIES * (bits + divisor_bits) / 8.0);
    if bytes_per_bit <= 0.125 {
        return division;
    }
    let limbs = Cost::memory(2.0 * bits * bytes_per_bit);
    big::from_limbs_cost(bits).then(division).then(big::to_digits_cost(bits, 10) + limbs)
}

/// The cost of running `operations` in a ring whose values stop growing at `max_bits` bits.
/// `mul_cost` takes the sizes of two factors, and whether they are one.
pub(crate) fn evaluation_cost(
    operations: impl Iterator<Item = Operation>,
    max_bits: f64,
    bytes_per_bit: f64,
    mul_cost: impl Fn(f64, f64, bool) -> Cost,
) -> Cost {
    /// A live value's share of the evaluator's map, and its header.
    const ENTRY_BYTES: f64 = 200.0;
    const STEP_NANOS: f64 = 200.0;
    let held = |bits: f64| bits.min(max_bits);
    let bytes = |bits: f64| held(bits) * bytes_per_bit + ENTRY_BYTES;
    let (mut total, mut live, mut loaded) = (Cost::default(), 0.0, BTreeSet::new());
    // Long programs repeat themselves, so the last price of each kind is kept.
    let mut last_prices = [((0.0, 0.0, false), Cost::default()); 2];
    let mut price = |kind: usize, factors: (f64, f64, bool)| {
        if last_prices[kind].0 != factors {
            last_prices[kind] = (factors, mul_cost(factors.0, factors.1, factors.2));
        }
        last_prices[kind].1
    };
    for operation in operations {
        for input in operation.inputs().filter(|input| input.is_constant) {
            live += if loaded.insert(input.id) { bytes(input.bits) } else { 0.0 };
        }
        let mut sizes = operation.inputs().map(|input| held(input.bits));
        let (a, b) = (sizes.next().unwrap_or_default(), sizes.next());
        let step = match operation.kind {
            Kind::Constant => Cost::default(),
            Kind::Quotient if operation.divisor_bits > u64::BITS.into() => {
                long_division_cost(a, operation.divisor_bits, bytes_per_bit)
            }
            // A pass over a value takes about as long as a product by one word.
            Kind::Sum | Kind::Quotient => {
                let rounded = (cost::held(held(operation.bits)) | 1023) as f64;
                Cost { bytes: bytes(operation.bits), ..price(0, (rounded, 16.0, false)) }
            }
            Kind::Square | Kind::Product => price(1, (a, b.unwrap_or(a), b.is_none())),
        };
        total = total.then(step + Cost { nanos: STEP_NANOS, bytes: live });
        for input in operation.inputs().filter(|input| input.is_last_use) {
            live -= bytes(input.bits);
            loaded.remove(&input.id);
        }
        live += if operation.kind == Kind::Constant { 0.0 } else { bytes(operation.bits) };
    }
    total
}
