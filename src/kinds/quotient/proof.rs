//! The proof that the divisions written in a program leave no remainder.

use num_bigint::BigUint;

use super::forms::QUOTIENT;
use crate::circuit::{StepId, ZERO};
use crate::error::Result;
use crate::program::{Argument, Folder, Line, Program, Unrolled};
use crate::ring::Addend;

/// The time that the proof may take while a program is built. A proof that needs longer is left to the
/// query.
pub(crate) const PROOF_NANOS: f64 = 2e9;

/// Checks the program against the limit on steps, and proves every division exact, whether the result
/// needs it or not. If the proof would take too long, each `Line::Div` is replaced by a call of
/// `QUOTIENT`, whose exactness the query checks.
pub(crate) fn prove_divisions(program: &mut Program) -> Result<()> {
    Unrolled::admit(program)?;
    if prove_first(program, usize::MAX)? {
        return Ok(());
    }
    for line in &mut program.lines {
        if let Line::Div(dividend, divisor) = *line {
            let arguments = vec![Argument::Line(dividend), Argument::known(divisor.get())];
            *line = Line::call(&QUOTIENT, arguments)?;
        }
    }
    Ok(())
}

/// The index of the first inexact division among all the divisions of a program, for an error message.
/// `divisor` is the divisor that the failed proof reported.
///
/// The divisions by that divisor are searched by bisection, so if there is only one, the proof is not
/// run again. If there is none, the fault is inside a call, and all the divisions are searched.
pub(crate) fn first_inexact_division(program: &Program, divisor: u64) -> Option<usize> {
    let occurs = divisions(program).any(|division| division.divisor == divisor);
    let mut suspects = Vec::new();
    for (index, division) in divisions(program).enumerate() {
        if division.divisor == divisor || !occurs {
            suspects.push(index);
        }
    }
    // If all the earlier suspects are exact, it must be the last.
    let (_, earlier) = suspects.split_last()?;
    Some(suspects[earlier.partition_point(|&index| prove_first(program, index + 1).is_ok())])
}

/// A `Line::Div` of a program.
struct DivisionLine {
    id: StepId,
    divisor: u64,
}

fn divisions(program: &Program) -> impl Iterator<Item = DivisionLine> {
    (0..).zip(&program.lines).filter_map(|(id, line)| match line {
        Line::Div(_, divisor) => Some(DivisionLine { id, divisor: divisor.get() }),
        _ => None,
    })
}

/// Proves the first `count` divisions exact, or returns the error of an inexact division. Returns false
/// if the proof would take too long.
fn prove_first(program: &Program, count: usize) -> Result<bool> {
    if divisions(program).next().is_none() {
        return Ok(true);
    }
    // Evaluating a program checks only the divisions that its result depends on. So a copy of the
    // program is extended to return the sum of the quotients.
    let (mut extended, mut sum) = (program.clone(), ZERO);
    for division in divisions(program).take(count) {
        sum = extended.push(Line::Add(sum, Addend::Plus, division.id));
    }
    Ok(Folder::new(PROOF_NANOS).residue(&extended, &BigUint::from(1_u8))?.is_some())
}
