//! Cyclotomic polynomials, repunits, and the primitive parts of Lucas sequences.
//!
//! A cyclotomic value or a primitive part is the product of t(n/d)^μ(d) over the divisors d of the
//! index n. Here t(k) is x^k - 1, or term k of the sequence. Möbius's function μ(d) is 1 or -1 if d
//! is the product of an even or an odd number of different primes, and otherwise 0.

use std::mem::take;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive};

use super::quotient::{Remainder, STEP_DIVISOR_BITS, quotient};
use super::sequence::{LucasSequence, lucas_function};
use super::tower;
use crate::circuit::{Draft, ONE, StepId, ZERO};
use crate::control::limits::admit_steps;
use crate::error::{Error, Result};
use crate::primitive::cast;
use crate::program::{Form, Function, IndexPlace, Kind, Lowering, Operands, Role};
use crate::ring::Factored;

/// The most different primes in an index. Each doubles the number of factors in the product.
const MAX_PRIMES: usize = 16;

/// Up to this degree, a polynomial is written out from its coefficients, if the Möbius product would
/// need a long divisor.
const MAX_DEGREE: u64 = 256;

pub(super) static KIND: Kind = Kind {
    forms: &[&CYCLOTOMIC, &REPUNIT, &PRIMITIVE_U, &PRIMITIVE_V],
    functions: &[
        &PHI,
        &Function::sequence(&["r", "repunit"], "repunit(19) or R19", |writer, index| {
            writer.call(&REPUNIT, index)
        }),
        &lucas_function(&["primu"], "primU(n) or primU(P, Q, n)", |writer, arguments| {
            LucasSequence::write(writer, &PRIMITIVE_U, arguments)
        }),
        &lucas_function(&["primv"], "primV(n) or primV(P, Q, n)", |writer, arguments| {
            LucasSequence::write(writer, &PRIMITIVE_V, arguments)
        }),
    ],
};

pub(crate) static PHI: Function = Function {
    index: IndexPlace::First,
    ..Function::new(
        &["phi", "cyclotomic"],
        "Phi(n, x), the cyclotomic polynomial",
        &[2],
        |writer, all| writer.call(&CYCLOTOMIC, all),
    )
};

pub(crate) static CYCLOTOMIC: Form =
    Form::new("Phi", &[Role::POSITIVE_INDEX, Role::Any], polynomial);

/// (10^n - 1)/9.
pub(crate) static REPUNIT: Form = Form::new("repunit", &[Role::INDEX], |lowering, operands| {
    operands.natural(lowering, 0)?;
    let ten = lowering.draft.constant(10);
    let power = tower::power(lowering, ten, operands.steps[0])?;
    let nines = lowering.draft.sub(power, ONE);
    Ok(lowering.draft.div(nines, 9_u8))
});

const PRIMITIVE_ROLES: &[Role] = &[Role::Any, Role::Any, Role::POSITIVE_INDEX];

pub(crate) static PRIMITIVE_U: Form = Form::new("primU", PRIMITIVE_ROLES, |lowering, operands| {
    primitive_part(lowering, LucasSequence::U, operands)
});

pub(crate) static PRIMITIVE_V: Form = Form::new("primV", PRIMITIVE_ROLES, |lowering, operands| {
    primitive_part(lowering, LucasSequence::V, operands)
});

/// Lowers Φ_n(x).
fn polynomial(lowering: &mut Lowering, operands: &Operands) -> Result<StepId> {
    let (index, mut x) = (&operands.short(lowering, 0)?, operands.steps[1]);
    let mut primes = primes_of(lowering, index)?;
    let measured_x = lowering.measured_or_built(&mut x, 1)?;
    if primes.is_empty() {
        return Ok(lowering.draft.sub(x, ONE));
    }
    // Φ_n(x) is Φ_r(y), where r is the product of the primes of n, and y is x^(n/r).
    let exponent = index / product_of(&primes);
    let tiny_x =
        lowering.draft.integer_at(x).and_then(BigInt::to_i8).filter(|x| matches!(x, -1..=1));
    let mut y = lowering.draft.power(x, &exponent);
    // For an odd r above 1, Φ_2r(y) is Φ_r(-y).
    let is_negated = primes.len() > 1 && primes[0] == 2;
    if is_negated {
        y = lowering.draft.negated(y);
        primes.remove(0);
    }
    // At 1 and -1 the product would divide 0 by 0, but the values there and at 0 are known.
    if let Some(x) = tiny_x {
        let y = if exponent.bit(0) { x } else { x.abs() } * if is_negated { -1 } else { 1 };
        return Ok(match (y, &primes[..]) {
            (1, &[prime]) => lowering.draft.constant(prime),
            (-1, [2]) => ZERO,
            _ => ONE,
        });
    }
    let degree = primes.iter().fold(1_u64, |degree, prime| degree.saturating_mul(prime - 1));
    let y_bits = measured_x.bits() * exponent.to_f64().unwrap_or(f64::INFINITY);
    if degree <= 2 || (degree <= MAX_DEGREE && degree as f64 * y_bits > STEP_DIVISOR_BITS) {
        let (draft, coefficients) = (&mut lowering.draft, coefficients(&primes, degree));
        // If y is a tower, the size bounds cannot tell which of two powers of y is larger, so the
        // sign of their difference is unknown. Horner's rule only ever adds a small constant.
        return Ok(if y_bits.is_finite() {
            by_halves(draft, &coefficients, y)
        } else {
            by_horner(draft, &coefficients, y)
        });
    }
    moebius_product(lowering, &product_of(&primes), &primes, &|draft, k| {
        let power = draft.power(y, k);
        Ok(draft.sub(power, ONE))
    })
}

/// primU(P, Q, n) or primV(P, Q, n).
fn primitive_part(
    lowering: &mut Lowering,
    sequence: LucasSequence,
    operands: &Operands,
) -> Result<StepId> {
    let (p, q, index) = (operands.steps[0], operands.steps[1], &operands.short(lowering, 2)?);
    let mut primes = primes_of(lowering, index)?;
    // primV(n) is primU(2n), and U(2k)/U(k) is V(k). So the product for V runs over odd d only.
    primes.retain(|&prime| sequence == LucasSequence::U || prime != 2);
    moebius_product(lowering, index, &primes, &|draft, k| sequence.term(draft, p, q, k))
}

/// The distinct prime factors of an index, the smallest first.
fn primes_of(lowering: &Lowering, index: &BigUint) -> Result<Vec<u64>> {
    let mut factored = Factored::new(index);
    while !factored.rest.is_one() && factored.split_rest(&lowering.context.control.cancel)? {}
    if !factored.rest.is_one() || factored.powers.len() > MAX_PRIMES {
        let cause = "its index has too many primes, or one that is too large to find";
        let advice = format!("use an index with at most {MAX_PRIMES} primes, each below 2^64");
        return Err(Error::out_of_reach("a cyclotomic value or primitive part", cause, &advice));
    }
    let mut primes = Vec::new();
    for power in &factored.powers {
        primes.insert(primes.partition_point(|&prime| prime < power.prime), power.prime);
    }
    Ok(primes)
}

fn product_of(primes: &[u64]) -> BigUint {
    let mut product = BigUint::one();
    for &prime in primes {
        product *= prime;
    }
    product
}

/// One factor t(n/d)^μ(d) of the product.
#[derive(Default)]
struct MoebiusFactor {
    /// n/d.
    index: BigUint,
    /// Whether μ(d) is -1.
    is_in_denominator: bool,
}

/// The factor for each d that is a product of some of `primes`, by increasing n/d.
fn moebius_factors(n: &BigUint, primes: &[u64]) -> Vec<MoebiusFactor> {
    let mut factors = vec![MoebiusFactor { index: n.clone(), is_in_denominator: false }];
    for &prime in primes {
        // Dividing by the prime keeps the order, so the new factors are merged with the old ones.
        let (mut merged, mut moved) = (Vec::with_capacity(2 * factors.len()), 0);
        for place in 0..factors.len() {
            let index = &factors[place].index / prime;
            while factors[moved].index < index {
                merged.push(take(&mut factors[moved]));
                moved += 1;
            }
            let is_in_denominator = !factors[place].is_in_denominator;
            merged.push(MoebiusFactor { index, is_in_denominator });
        }
        for factor in &mut factors[moved..] {
            merged.push(take(factor));
        }
        factors = merged;
    }
    factors
}

/// Writes the product of t(n/d)^μ(d) as one exact quotient. `term` writes t(k).
fn moebius_product(
    lowering: &mut Lowering,
    n: &BigUint,
    primes: &[u64],
    term: &dyn Fn(&mut Draft, &BigUint) -> Result<StepId>,
) -> Result<StepId> {
    let (mut numerator, mut denominator) = (ONE, ONE);
    for factor in moebius_factors(n, primes) {
        let term = term(&mut lowering.draft, &factor.index)?;
        let side = if factor.is_in_denominator { &mut denominator } else { &mut numerator };
        *side = lowering.draft.product(*side, term);
        admit_steps(lowering.draft.steps.len() as u64)?;
    }
    quotient(lowering, numerator, denominator, Remainder::Absent)
}

/// The coefficients of Φ_r for the product r of `primes`, the constant term first. They come from
/// multiplying or dividing a power series by each factor 1 - y^k.
fn coefficients(primes: &[u64], degree: u64) -> Vec<i64> {
    let mut series = vec![0; cast::index(degree) + 1];
    series[0] = 1;
    for factor in &moebius_factors(&product_of(primes), primes) {
        let k = factor.index.to_usize().unwrap_or(usize::MAX);
        if factor.is_in_denominator {
            for place in k..series.len() {
                series[place] += series[place - k];
            }
        } else {
            for place in (k..series.len()).rev() {
                series[place] -= series[place - k];
            }
        }
    }
    series
}

/// Writes a polynomial by Horner's rule.
fn by_horner(draft: &mut Draft, coefficients: &[i64], y: StepId) -> StepId {
    coefficients.iter().rev().fold(ZERO, |above, &coefficient| {
        let (shifted, coefficient) = (draft.product(above, y), draft.constant(coefficient));
        draft.add(shifted, coefficient)
    })
}

/// Writes a polynomial as high(y)·y^k + low(y), so that each product has factors of similar length.
fn by_halves(draft: &mut Draft, coefficients: &[i64], y: StepId) -> StepId {
    if let [constant] = coefficients {
        return draft.constant(*constant);
    }
    let (low, high) = coefficients.split_at(coefficients.len().next_power_of_two() / 2);
    let shift = draft.power(y, &low.len().into());
    let high = by_halves(draft, high, y);
    let (high, low) = (draft.mul(high, shift), by_halves(draft, low, y));
    draft.add(high, low)
}
