//! The size of a term a(n) of a linear recurrence, when the index n is too long to be worked out.
//!
//! Where a root ρ of the characteristic polynomial is proved to be dominant, the term is ρ^n
//! times a factor that is bounded on both sides. That is so in two cases:
//!
//! - No coefficient is negative, and a run of terms as long as the order has one sign. Two multiples
//!   of ρ^n enclose that run, and so by induction every later term.
//! - The order is 2, and the roots are real, ρ and a smaller σ. Term n is A·ρ^n + B·σ^n, where A has
//!   the sign of a(1) - σ·a(0).

use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, Zero};

use crate::circuit::{Measured, StepId};
use crate::control::limits::EXPONENT_BITS;
use crate::error::{Error, Result};
use crate::kinds::sized::SizeOnly;
use crate::program::{Goal, Key, Lowering, Natural, Operands};
use crate::ring::{Extent, Interval};

/// The limit on the order times the bits of any one coefficient or first term.
const MAX_LIST_BITS: f64 = 16_384.0;

/// A generous bound on |log2| of the factor a(n)/ρ^n, for lists within [`MAX_LIST_BITS`].
const FACTOR_BITS: u64 = 1 << 40;

/// Bits of the root after the point.
const ROOT_BITS: u64 = 128;

/// Evaluates the index, which is the operand at `place`. If only a size is wanted, an index of over
/// `max_step_bits` bits is returned as `Natural::Long` even though its value is known.
pub(super) fn index(lowering: &mut Lowering, operands: &Operands, place: usize) -> Result<Natural> {
    match operands.natural(lowering, place)? {
        Natural::Short(index)
            if lowering.goal != Goal::Digits && index.bits() > lowering.max_step_bits =>
        {
            let step = lowering.draft.constant(index);
            lowering.measured(step).map(Natural::Long)
        }
        index => Ok(index),
    }
}

/// Adds the term as a number of which only the size is known. `lists` holds the coefficients,
/// and then the first terms.
pub(super) fn term(
    lowering: &mut Lowering,
    lists: &[StepId],
    index: Arc<Measured>,
) -> Result<StepId> {
    let (order, mut values, mut arguments) = (lists.len() / 2, Vec::new(), Vec::new());
    for &step in lists {
        let item = lowering.measured(step)?;
        if item.bits() * order as f64 > MAX_LIST_BITS {
            return Err(refusal("its coefficients or first terms are long too"));
        }
        let value = lowering.value_or_guess(&item)?;
        arguments.push(Natural::Short(u8::from(value.is_negative()).into()));
        arguments.push(Natural::Short(value.magnitude().clone()));
        values.push(value);
    }
    // The sequence (-1)^n·a(n) has the opposite roots. Its coefficients are negated at the even
    // places, and its terms at the odd ones.
    let alternates = values[0].is_negative();
    if alternates {
        for place in 0..order {
            let item = &mut values[if place.is_multiple_of(2) { place } else { order + place }];
            *item = -std::mem::take(item);
        }
    }
    // Each final coefficient that is 0 lowers the order, and makes one first term irrelevant.
    let mut true_order = order;
    while true_order > 1 && values[true_order - 1].is_zero() {
        true_order -= 1;
    }
    let (terms, coefficients) = (values.split_off(2 * order - true_order), &values[..true_order]);
    let (sign, root) = final_sign(coefficients, terms)
        .zip(root(coefficients))
        .ok_or_else(|| refusal("no real root above 1 is proved to dominate its growth"))?;
    let flips = alternates && lowering.is_odd(&index)?;
    let log2 = index.extent.interval().times(&root.log2()).widened(&Interval::integer(FACTOR_BITS));
    let extent = Extent::within(Some(if flips { -sign } else { sign }), log2.exp2());
    arguments.push(Natural::Long(index));
    SizeOnly::new("a term of a sequence with so long an index", extent)
        .lower(lowering, Key { name: "recurrence", arguments })
}

fn refusal(reason: &str) -> Error {
    let cause = format!("its index has over {EXPONENT_BITS} bits, and {reason}");
    Error::out_of_reach("the term of the sequence", cause, "use a shorter index")
}

/// The sign that all terms have from some index on. `None` unless one of the two cases in the module's
/// header is shown to apply.
fn final_sign(coefficients: &[BigInt], mut terms: Vec<BigInt>) -> Option<Sign> {
    if let ([p, minus_q], [first, second]) = (coefficients, &terms[..]) {
        // 2·(a(1) - σ·a(0)) is x + a(0)·√D, where D is the discriminant. That has the same sign as
        // x·|x| + a(0)·|a(0)|·D, which needs no root.
        let (discriminant, x): (BigInt, BigInt) = (p * p + minus_q * 4, second * 2 - p * first);
        let sign = (&x * x.abs() + first * first.abs() * &discriminant).sign();
        let is_dominant = p.is_positive() && discriminant.is_positive() && sign != Sign::NoSign;
        return is_dominant.then_some(sign);
    } else if coefficients.iter().any(BigInt::is_negative) {
        return None;
    }
    // Step through a limited number of terms, looking for a run as long as the order with one sign.
    for _ in 0..4 * coefficients.len() + 64 {
        let sign = terms[0].sign();
        if sign != Sign::NoSign && terms.iter().all(|term| term.sign() == sign) {
            return Some(sign);
        }
        let mut next = BigInt::ZERO;
        for (place, coefficient) in coefficients.iter().enumerate() {
            next += coefficient * &terms[terms.len() - 1 - place];
        }
        terms.push(next);
        terms.remove(0);
    }
    None
}

/// An interval around the largest root of the characteristic polynomial, found by bisection. `None`
/// unless the root is above 1. In both cases of the module's header, it is the only root above half the
/// first coefficient.
#[inline(never)]
fn root(coefficients: &[BigInt]) -> Option<Interval> {
    let is_below_root = |x: &BigInt| {
        let mut value = BigInt::one();
        let mut shift = 0;
        for coefficient in coefficients {
            shift += ROOT_BITS;
            value = value * x - (coefficient << shift);
        }
        !value.is_positive()
    };
    let one = BigInt::one() << ROOT_BITS;
    let mut low = &coefficients[0] << (ROOT_BITS - 1);
    let mut bits = 0;
    for coefficient in coefficients {
        bits = bits.max(coefficient.bits());
    }
    for bit in (0..bits + ROOT_BITS + 1).rev() {
        let next = &low + (BigInt::one() << bit);
        if is_below_root(&next) {
            low = next;
        }
    }
    let ends = Interval::integer(low.clone()).up_to(&Interval::integer(&low + 1));
    (low > one).then(|| ends.over(&Interval::integer(one)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn late_terms_have_the_sign_and_the_growth() {
        const INDEX: u32 = 3000;
        let (mut rng, mut proved) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..150 {
            let order = rng.usize(1..5);
            let mut list = |least| (0..order).map(|_| rng.i8(least..6).into()).collect();
            let (coefficients, mut terms): (Vec<BigInt>, Vec<_>) = (list(-1), list(-3));
            let growth = final_sign(&coefficients, terms.clone()).zip(root(&coefficients));
            let Some((sign, root)) = growth else { continue };
            for _ in 0..INDEX {
                terms.push(coefficients.iter().zip(terms.iter().rev()).map(|(c, a)| c * a).sum());
                terms.remove(0);
            }
            let log2 = root.log2().times(&Interval::integer(INDEX)).widened(&Interval::integer(12));
            let exact = Interval::integer(terms[0].abs()).log2();
            assert_eq!(terms[0].sign(), sign, "{coefficients:?}");
            assert!(!log2.exceeds(&exact) && !exact.exceeds(&log2), "{coefficients:?}");
            proved += 1;
        }
        assert!(proved > 50, "{proved}");
    }
}
