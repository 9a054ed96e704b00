//! The proof that a program's divisions leave no remainder.

use std::num::NonZeroU64;

use num_bigint::BigUint;

use super::lower;
use super::program::{Line, Program, admit_steps};
use crate::circuit::{Circuit, Draft, Step, StepId, ZERO};
use crate::control::CancelHandle;
use crate::control::limits::{DIVISION_WORK, DIVISIONS};
use crate::error::{Error, Result};

pub(super) fn nonzero_divisor(divisor: u64) -> Result<NonZeroU64> {
    NonZeroU64::new(divisor).ok_or_else(|| Error::invalid("divisor", "it is 0"))
}

/// The divisor of each division, in order.
pub(super) fn divisors(program: &Program) -> impl Iterator<Item = u64> {
    let divisor = |line: &Line| if let Line::Div(_, by) = line { Some(by.get()) } else { None };
    program.lines.iter().filter_map(divisor)
}

/// Checks the limits, and proves every division exact, whether the result needs it or not.
pub(super) fn check(program: &Program) -> Result<()> {
    lower::admit(program)?;
    check_first(program, divisors(program).count())
}

/// How many divisions come before the first inexact one, which is known to be by `divisor`.
/// It takes no run of the program if that divisor occurs once, and at most eight otherwise.
pub(super) fn exact_count(program: &Program, divisor: u64) -> usize {
    let ranks = divisors(program).zip(0..).filter(|&(by, _)| by == divisor);
    let suspects: Vec<_> = ranks.map(|(_, rank)| rank).collect();
    let Some((_, earlier)) = suspects.split_last() else { return 0 };
    suspects[earlier.partition_point(|&rank| check_first(program, rank + 1).is_ok())]
}

/// Runs the steps that lead to the first `count` divisions, by asking for the sum of the quotients.
fn check_first(program: &Program, count: usize) -> Result<()> {
    admit_divisions(count)?;
    if count == 0 {
        return Ok(());
    }
    let mut draft: Draft = lower::unroll(program, admit_steps)?;
    let divisions = (0..).zip(&draft.steps).filter(|(_, step)| matches!(step, Step::Div(..)));
    let quotients: Vec<StepId> = divisions.map(|(id, _)| id).take(count).collect();
    let sum = quotients.into_iter().fold(ZERO, |sum, quotient| draft.add(sum, quotient));
    let circuit = Circuit::new(&draft, sum);
    admit_work(&circuit)?;
    circuit.residue(&BigUint::from(1_u8), &CancelHandle::new()).map(drop)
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

pub(super) fn admit_divisions(count: usize) -> Result<()> {
    if count <= DIVISIONS {
        return Ok(());
    }
    let (asked, limit) = (format!("{count} divisions"), format!("{DIVISIONS} divisions"));
    Err(Error::limit("the program", asked, limit))
}
