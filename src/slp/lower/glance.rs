//! Quick looks at a program while it is being read or built.

use num_bigint::{BigInt, BigUint};

use super::bench::{Bench, Effort};
use super::lower;
use crate::circuit::{Circuit, Need, Sizes, StepId, cost_of};
use crate::control::limits::EXPONENT_BITS;
use crate::control::{Control, Cost};
use crate::error::{Error, Result};
use crate::slp::program::Program;

/// The time to copy and unroll a step.
const STEP_NANOS: f64 = 50.0;

/// A value that takes more steps than this is rarely short, and is left to the query.
const MAX_VALUE_STEPS: u64 = 1 << 15;

/// A store of time. A look that does not fit what is left of it gives `None`.
pub(in crate::slp) struct Glance {
    pub(in crate::slp) nanos: f64,
}

impl Glance {
    /// Whether there is time to copy so many lines.
    pub(in crate::slp) fn affords_lines(&mut self, count: u64) -> bool {
        let nanos = STEP_NANOS * count as f64;
        (nanos <= self.nanos).then(|| self.nanos -= nanos).is_some()
    }

    /// The value of a program, if it is no longer than an exponent that is unrolled.
    pub(in crate::slp) fn value(&mut self, program: &Program) -> Result<Option<BigInt>> {
        self.look(program, |bench, result| {
            if bench.draft.steps.len() as u64 > MAX_VALUE_STEPS {
                return Ok(None);
            }
            let part = bench.part(result)?;
            let value =
                if part.extent.reaches(EXPONENT_BITS) { None } else { bench.value(&part)? };
            Ok(value.filter(|value| value.bits() <= EXPONENT_BITS))
        })
    }

    pub(in crate::slp) fn residue(
        &mut self,
        program: &Program,
        modulus: &BigUint,
    ) -> Result<Option<BigUint>> {
        self.look(program, |bench, result| {
            let (circuit, factored) =
                (Circuit::new(&bench.draft, result), bench.site.factored(modulus));
            let need = Need::Residue { bits: modulus.bits() as f64, factored: Some(&factored) };
            bench.affords(cost_of(&circuit, &Sizes::unbounded(&circuit), need))?;
            circuit.residue(modulus, &bench.site.control.cancel).map(Some)
        })
    }

    /// The circuit of a program, if it has only integers for constants.
    pub(in crate::slp) fn plain_circuit(&mut self, program: &Program) -> Result<Option<Circuit>> {
        self.look(program, |bench, result| {
            Ok(Some(Circuit::new(&bench.draft, result)).filter(|circuit| !circuit.has_deferred()))
        })
    }

    fn look<T>(
        &mut self,
        program: &Program,
        at: impl FnOnce(&mut Bench, StepId) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        /// Any base will do, since it only suggests primes.
        const BASE: u64 = 10;
        let mut bench = Bench::new(&Control::default(), BASE, Effort::Glance { nanos: self.nanos });
        let outcome = lower(program, &mut bench).and_then(|result| {
            bench.affords(Cost::time(STEP_NANOS * bench.draft.steps.len() as f64))?;
            at(&mut bench, result)
        });
        if let Effort::Glance { nanos } = bench.effort {
            // Work that was broken off took time too.
            self.nanos = nanos.min(self.nanos - STEP_NANOS * bench.draft.steps.len() as f64);
        }
        match outcome {
            Err(Error::Cancelled | Error::LimitExceeded { .. } | Error::MemoryLimit { .. }) => {
                Ok(None)
            }
            outcome => outcome,
        }
    }
}
