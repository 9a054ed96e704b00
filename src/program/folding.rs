//! Constant folding: working out a program while it is being read or built, if that is quick.

use num_bigint::{BigInt, BigUint};

use super::compile::lower_lines;
use super::lines::Program;
use super::lowering::{Effort, Lowering};
use crate::circuit::{Circuit, Context, Need, Sizes, StepId, cost_of};
use crate::control::limits::EXPONENT_BITS;
use crate::control::{Control, Cost};
use crate::error::{Error, Result};

/// The time to copy and unroll a step.
const STEP_NANOS: f64 = 50.0;

/// A value that takes more steps than this is not folded, since it is rarely small enough. The query
/// computes it instead.
const MAX_VALUE_STEPS: u64 = 1 << 15;

/// Once the folded values have this many bits in all, a sum or a product over an index folds only
/// values of up to `SERIES_VALUE_BITS` bits. The total size of its constants would otherwise grow with
/// the square of the number of terms.
const SERIES_TOTAL_BITS: u64 = 1 << 24;
const SERIES_VALUE_BITS: u64 = 1024;

/// Folds programs within a budget of time. `value`, `residue` and `plain_circuit` return `None` if
/// their work does not fit in what is left of the budget.
pub(crate) struct Folder {
    /// The time that is left, by the cost estimates and not by a clock.
    nanos: f64,
    /// A value of more bits is not worked out.
    max_bits: u64,
    /// The bits of all the values so far.
    total_bits: u64,
}

impl Folder {
    pub(crate) fn new(nanos: f64) -> Self {
        Self { nanos, max_bits: EXPONENT_BITS, total_bits: 0 }
    }

    /// Adds `nanos` to the budget for one more term of a series, without letting the budget exceed
    /// `most`.
    pub(super) fn refill(&mut self, nanos: f64, most: f64) {
        self.nanos = most.min(self.nanos.max(0.0) + nanos);
        if self.total_bits > SERIES_TOTAL_BITS {
            self.max_bits = SERIES_VALUE_BITS;
        }
    }

    /// Deducts the time to copy `count` lines from the budget. Returns false if too little is left.
    pub(super) fn affords_lines(&mut self, count: u64) -> bool {
        let nanos = STEP_NANOS * count as f64;
        let fits = nanos <= self.nanos;
        if fits {
            self.nanos -= nanos;
        }
        fits
    }

    /// The value of a program, if it has at most `max_bits` bits.
    pub(super) fn value(&mut self, program: &Program) -> Result<Option<BigInt>> {
        let (max_bits, mut value) = (self.max_bits, None);
        self.fold(program, &mut |lowering, result| {
            if lowering.draft.steps.len() as u64 <= MAX_VALUE_STEPS {
                let number = lowering.measured(result)?;
                if !number.extent.reaches(max_bits) {
                    value = lowering.value(&number)?.filter(|value| value.bits() <= max_bits);
                }
            }
            Ok(())
        })?;
        self.total_bits += value.as_ref().map_or(0, BigInt::bits);
        Ok(value)
    }

    /// The least non-negative residue of a program's value.
    pub(crate) fn residue(
        &mut self,
        program: &Program,
        modulus: &BigUint,
    ) -> Result<Option<BigUint>> {
        let mut residue = None;
        self.fold(program, &mut |lowering, result| {
            let circuit = Circuit::new(&lowering.draft, result);
            let factored = lowering.context.factored(modulus);
            let need = Need::Residue { bits: modulus.bits() as f64, factored: Some(&factored) };
            lowering.affords(cost_of(&circuit, &Sizes::unbounded(&circuit), need))?;
            residue = Some(circuit.residue(modulus, &lowering.context.control.cancel)?);
            Ok(())
        })?;
        Ok(residue)
    }

    /// The circuit of a program, or `None` if it has a deferred constant, such as a tower or a large
    /// factorial.
    pub(crate) fn plain_circuit(&mut self, program: &Program) -> Result<Option<Circuit>> {
        let mut circuit = None;
        self.fold(program, &mut |lowering, result| {
            circuit = Some(Circuit::new(&lowering.draft, result));
            Ok(())
        })?;
        Ok(circuit.filter(|circuit| !circuit.has_deferred()))
    }

    /// Lowers the program within the budget, and calls `finish` with the step of its result. If either
    /// runs into a limit, the work is broken off with no error.
    fn fold(
        &mut self,
        program: &Program,
        finish: &mut dyn FnMut(&mut Lowering, StepId) -> Result<()>,
    ) -> Result<()> {
        let effort = Effort::Quick { nanos: self.nanos };
        let mut lowering = Lowering::new(&Control::default(), Context::DEFAULT_BASE, effort);
        let outcome = lower_lines(program, &mut lowering).and_then(|result| {
            lowering.affords(Cost::time(STEP_NANOS * lowering.draft.steps.len() as f64))?;
            finish(&mut lowering, result)
        });
        if let Effort::Quick { nanos } = lowering.effort {
            // Work that was broken off took time too.
            self.nanos = nanos.min(self.nanos - STEP_NANOS * lowering.draft.steps.len() as f64);
        }
        match outcome {
            Err(
                Error::LimitExceeded { .. } | Error::MemoryLimit { .. } | Error::Undecided { .. },
            ) => Ok(()),
            outcome => outcome,
        }
    }
}
