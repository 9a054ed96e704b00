//! Binomial coefficients and Catalan numbers.
//!
//! If n is short enough to be computed (at most `EXPONENT_BITS` bits), they are lowered by the
//! `factorial` module. For a longer n, C(n, k) is written out as n·(n - 1)···(n - k + 1)/k!. If that has
//! too many factors, only the size of C(n, k) is known.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::factorial::{Factorial, long};
use super::quotient::{Remainder, quotient};
use crate::circuit::{Draft, ONE, StepId, ZERO};
use crate::error::{Error, Result};
use crate::program::{Form, Function, Kind, Lowering, Natural, Operands, Role};

/// The most factors n, n - 1, … that are written as steps.
const MAX_FACTORS: u32 = 1 << 18;

pub(super) static KIND: Kind = Kind {
    forms: &[&BINOMIAL, &CATALAN],
    functions: &[
        &CHOOSE,
        &Function::sequence(&["catalan", "catalannumber"], "catalan(10)", |writer, index| {
            writer.call(&CATALAN, index)
        }),
    ],
};

pub(crate) static CHOOSE: Function = Function::new(
    &["c", "binom", "binomial", "choose", "comb", "ncr"],
    "binomial(n, k); a Catalan number is catalan(n)",
    &[2],
    |writer, arguments| writer.call(&BINOMIAL, arguments),
);

pub(crate) static BINOMIAL: Form = Form::new("binomial", &[Role::ARGUMENT, Role::ARGUMENT], lower);

pub(crate) static CATALAN: Form = Form::new("catalan", &[Role::INDEX], |lowering, operands| {
    match operands.natural(lowering, 0)? {
        Natural::Short(n) => Factorial::Catalan { n }.lower(lowering),
        n => long::catalan(lowering, n),
    }
});

/// Lowers C(n, k), which is 0 if k is above n.
fn lower(lowering: &mut Lowering, operands: &Operands) -> Result<StepId> {
    let (n, k) = (operands.steps[0], operands.steps[1]);
    match (operands.natural(lowering, 0)?, operands.natural(lowering, 1)?) {
        (Natural::Short(n), Natural::Short(k)) => Factorial::Binomial { n, k }.lower(lowering),
        (Natural::Short(_), Natural::Long(_)) => Ok(ZERO),
        (whole, Natural::Short(k)) => with_short_k(lowering, n, whole, k),
        (whole, part) => {
            // C(n, k) is C(n, n - k), and n - k may be short.
            let rest = lowering.draft.sub(n, k);
            match lowering.natural(rest, Role::ARGUMENT) {
                // n - k is negative.
                Err(Error::InvalidArgument { .. }) => Ok(ZERO),
                Ok(Natural::Short(rest)) => with_short_k(lowering, n, whole, rest),
                rest => long::binomial(lowering, whole, part, &rest?.interval()),
            }
        }
    }
}

/// Lowers C(n, k) for a long n and a short k. `n` is the step of n, and `whole` is n as measured. For a
/// k up to `MAX_FACTORS` it writes n·(n - 1)···(n - k + 1)/k!.
fn with_short_k(lowering: &mut Lowering, n: StepId, whole: Natural, k: BigUint) -> Result<StepId> {
    let Some(count) = k.to_u32().filter(|&count| count <= MAX_FACTORS) else {
        let part = Natural::Short(k);
        let rest = whole.interval().minus(&part.interval());
        return long::binomial(lowering, whole, part, &rest);
    };
    let numerator = falling(&mut lowering.draft, n, 0..count);
    let denominator = Factorial::Multiple { n: k, step: BigUint::one() }.lower(lowering)?;
    quotient(lowering, numerator, denominator, Remainder::Absent)
}

/// The product of n - i over the i in a range, as a balanced tree.
fn falling(draft: &mut Draft, n: StepId, range: Range<u32>) -> StepId {
    match range.len() {
        0 => ONE,
        1 => {
            let distance = draft.constant(range.start);
            draft.sub(n, distance)
        }
        _ => {
            let middle = range.start.midpoint(range.end);
            let high = falling(draft, n, range.start..middle);
            let low = falling(draft, n, middle..range.end);
            draft.mul(high, low)
        }
    }
}
