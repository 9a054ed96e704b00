//! Powers, and the Mersenne and Fermat numbers.
//!
//! A power with a short exponent is lowered to the steps of square-and-multiply. A power with a long
//! exponent becomes a deferred constant: a tower with a single base.

use num_bigint::{BigInt, Sign};

use super::tower;
use crate::circuit::{Draft, ONE, StepId, ZERO};
use crate::error::Result;
use crate::program::{
    Argument, Form, Fragment, Function, Kind, Line, Lowering, Operands, Program, Role, TermRatio,
    Unrolling, Writer, short_index,
};
use crate::ring::Addend;

pub(super) static KIND: Kind =
    Kind { forms: &[&POWER], functions: &[&MERSENNE, &FERMAT, &GOOGOL, &GOOGOLPLEX] };

pub(crate) static POWER: Form = Form {
    unrolling: Some(Unrolling { max_steps, write: unroll }),
    ..Form::new("power", &[Role::Any, Role::Exponent], lower)
};

pub(crate) static MERSENNE: Function =
    Function::sequence(&["m", "mersenne"], "mersenne(127) or M127", |writer, mut arguments| {
        let power = write_index_power(writer, arguments.swap_remove(0))?;
        writer.push(Line::Add(power.result, Addend::Minus, ONE))
    });

static FERMAT: Function = Function::sequence(&["fermat"], "fermat(5)", |writer, mut arguments| {
    let exponent = write_index_power(writer, arguments.swap_remove(0))?;
    let exponent = writer.argument(exponent)?;
    let power = write_of_constant(writer, 2, exponent)?;
    writer.push(Line::Add(power, Addend::Plus, ONE))
});

static GOOGOL: Function = Function::new(&["googol"], "googol", &[0], |writer, _| {
    write_of_constant(writer, 10, Argument::known(100))
});

static GOOGOLPLEX: Function = Function::new(&["googolplex"], "googolplex", &[0], |writer, _| {
    write_of_constant(writer, 10, Argument::Known(BigInt::from(10).pow(100)))
});

/// Writes 2^`index`.
fn write_index_power(writer: &mut Writer, index: Argument) -> Result<Fragment> {
    index.value().map_or(Ok(()), |index| Role::INDEX.check(index))?;
    let fragment = Fragment { is_slow: index.value().is_none(), ..writer.begin() };
    Ok(Fragment { result: write_of_constant(writer, 2, index)?, ..fragment })
}

/// Writes a power of a small constant.
pub(crate) fn write_of_constant(
    writer: &mut Writer,
    base: u8,
    exponent: Argument,
) -> Result<StepId> {
    let base = writer.push(Line::constant(base))?;
    write(writer, base, exponent)
}

/// Writes a power into the program of an expression.
pub(crate) fn write(writer: &mut Writer, base: StepId, exponent: Argument) -> Result<StepId> {
    match exponent {
        Argument::Known(exponent) => push(&mut writer.program, base, exponent),
        line => writer.call(&POWER, vec![Argument::Line(base), line]),
    }
}

/// Adds a power to a program, and returns its line. No line is added if the result is plainly 0, 1 or
/// the base.
pub(crate) fn push(program: &mut Program, base: StepId, exponent: BigInt) -> Result<StepId> {
    let (bits, is_odd) = (exponent.bits(), exponent.bit(0));
    let line = Line::call(&POWER, vec![Argument::Line(base), Argument::Known(exponent)])?;
    Ok(match program.constant_at(base).filter(|base| base.bits() <= 1).map(BigInt::sign) {
        _ if bits == 0 => ONE,
        Some(Sign::NoSign) => ZERO,
        Some(Sign::Minus) if is_odd => base,
        Some(_) => ONE,
        None if bits == 1 => base,
        None => program.push(line),
    })
}

/// An upper bound on the steps that `unroll` writes: one square for each bit of the exponent after the
/// first, and one product for each of those bits that is set.
fn max_steps(arguments: &[Argument]) -> u64 {
    short_index(arguments)
        .map_or(1, |exponent| (exponent.bits() + exponent.count_ones()).saturating_sub(2))
}

/// Writes the power as square-and-multiply steps, for printing. `None` unless the exponent is known and
/// short.
fn unroll(draft: &mut Draft, arguments: &[Argument]) -> Result<Option<StepId>> {
    Ok(short_index(arguments).map(|exponent| {
        let base = arguments[0].step(draft);
        draft.power(base, exponent)
    }))
}

fn lower(lowering: &mut Lowering, operands: &Operands) -> Result<StepId> {
    let (base, exponent) = (operands.steps[0], operands.steps[1]);
    match operands.is_exponent {
        true => tower::power_in_exponent(lowering, base, exponent),
        false => {
            // With a small constant base, a power in a series can be made from the previous term's
            // power.
            let short = lowering.draft.integer_at(base).filter(|base| base.bits() > 1);
            let ratio = short.and_then(|base| base.try_into().ok()).map(TermRatio::Constant);
            lowering.term(ratio, exponent, &|lowering| tower::power(lowering, base, exponent))
        }
    }
}
