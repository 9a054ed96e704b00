//! Straight-line programs.

use num_bigint::BigInt;

use crate::circuit::{Circuit, Step, StepId};

/// A straight-line program.
#[derive(Clone, Debug)]
pub struct Slp {
    steps: Vec<Step>,
    constants: Vec<BigInt>,
    result: StepId,
}

impl Slp {
    pub(crate) fn circuit(&self) -> Circuit {
        Circuit::new(&self.steps, &self.constants, self.result)
    }
}
