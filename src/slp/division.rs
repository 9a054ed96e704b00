//! Exact division, and the proof that a program's divisions leave no remainder.

use std::num::NonZeroU64;

use num_bigint::BigUint;

use super::Slp;
use super::graph::Operation;
use super::program::{Program, ZERO, admit_divisions};
use crate::circuit::{Circuit, Step, StepId};
use crate::control::CancelHandle;
use crate::control::limits::DIVISION_WORK;
use crate::error::{Error, Result};
use crate::ring::Addend;

pub(super) fn nonzero_divisor(divisor: u64) -> Result<NonZeroU64> {
    NonZeroU64::new(divisor).ok_or_else(|| Error::invalid("divisor", "it is 0"))
}

impl Slp {
    /// This number divided by one of its factors.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let nines = Slp::from(10).pow(6)? - 1;
    /// assert_eq!(nines.exact_div(9)?.evaluate(64)?, 111_111.into());
    /// assert!(nines.exact_div(2).is_err());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InexactDivision`] if there is a remainder, [`Error::InvalidArgument`] if `divisor`
    /// is 0, and [`Error::LimitExceeded`] if the program has too many steps or divisions.
    ///
    /// # Complexity
    ///
    /// One run of the program modulo the product of its divisors.
    pub fn exact_div(&self, divisor: u64) -> Result<Self> {
        let quotient = Self::new(Operation::Div(self.clone(), nonzero_divisor(divisor)?));
        quotient.program().check_divisions()?;
        Ok(quotient)
    }
}

impl Program {
    /// Proves every division exact, whether the result needs it or not.
    pub(super) fn check_divisions(&self) -> Result<()> {
        self.admit(0)?;
        self.check(&self.divisions().collect::<Vec<_>>())
    }

    /// How many divisions come before the first inexact one, which is known to be by `divisor`.
    /// It takes no run of the program if that divisor occurs once, and at most eight otherwise.
    pub(super) fn exact_divisions(&self, divisor: u64) -> usize {
        let divisions: Vec<_> = self.divisions().collect();
        let is_suspect = |&rank: &usize| {
            let step = self.steps()[divisions[rank] as usize];
            matches!(step, Step::Div(_, by) if by.get() == divisor)
        };
        let suspects: Vec<_> = (0..divisions.len()).filter(is_suspect).collect();
        let Some((_, earlier)) = suspects.split_last() else { return 0 };
        suspects[earlier.partition_point(|&rank| self.check(&divisions[..=rank]).is_ok())]
    }

    /// Runs the steps that lead to `divisions`, by asking for the sum of the quotients.
    fn check(&self, divisions: &[StepId]) -> Result<()> {
        admit_divisions(divisions.len())?;
        let Some(&last) = divisions.last() else { return Ok(()) };
        let mut steps = Vec::with_capacity(last as usize + 1 + divisions.len());
        steps.extend_from_slice(&self.steps()[..=last as usize]);
        let sum = divisions.iter().fold(ZERO, |sum, &quotient| {
            steps.push(Step::Add(sum, Addend::Plus, quotient));
            steps.len() as StepId - 1
        });
        let circuit = Circuit::new(&steps, self.constants(), sum);
        admit_work(&circuit)?;
        circuit.residue(&BigUint::from(1_u8), &CancelHandle::new()).map(drop)
    }
}

fn admit_work(circuit: &Circuit) -> Result<()> {
    let products = circuit.product_count();
    let bits = circuit.divisor_product().bits();
    let allowed = DIVISION_WORK / bits.div_ceil(64).pow(2);
    if products as u64 <= allowed {
        return Ok(());
    }
    Err(Error::limit(
        "the part of the program that is divided",
        format_args!("{products} products"),
        format_args!("{allowed} products when the divisors have {bits} bits in all"),
    ))
}
