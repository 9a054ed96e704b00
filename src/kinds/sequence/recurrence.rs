//! Linear recurrences with constant coefficients.
//!
//! If x^n = r(0) + r(1) x + ... modulo the characteristic polynomial, then the term a(n) is r(0) a(0) +
//! r(1) a(1) + ... The power of x comes from squaring and shifting. A polynomial is the list of the
//! steps that hold its coefficients, the lowest degree first.

use num_bigint::BigUint;

use crate::circuit::{Draft, ONE, StepId, ZERO};
use crate::control::limits::admit_steps;
use crate::error::Result;

/// Writes the steps for term `index`. `lists` holds the coefficients, and then the first terms.
pub(super) fn term(draft: &mut Draft, lists: &[StepId], index: &BigUint) -> Result<StepId> {
    let (coefficients, initial) = lists.split_at(lists.len() / 2);
    let (mut power, start) = (vec![ONE], draft.steps.len());
    for place in (0..index.bits()).rev() {
        power = square_polynomial(draft, &power);
        if index.bit(place) {
            power.insert(0, ZERO);
        }
        reduce(draft, &mut power, coefficients);
        admit_steps((draft.steps.len() - start) as u64)?;
    }
    let mut sum = ZERO;
    for (&weight, &first_term) in power.iter().zip(initial) {
        sum = add_product(draft, sum, weight, first_term);
    }
    Ok(sum)
}

/// `sum + a * b`, with no step for a 0 or a 1.
fn add_product(draft: &mut Draft, sum: StepId, a: StepId, b: StepId) -> StepId {
    let product = draft.product(a, b);
    match (sum, product) {
        (ZERO, other) | (other, ZERO) => other,
        _ => draft.add(sum, product),
    }
}

fn square_polynomial(draft: &mut Draft, factor: &[StepId]) -> Vec<StepId> {
    let length = 2 * factor.len() - 1;
    let mut square = Vec::with_capacity(length);
    for degree in 0..length {
        let mut sum = ZERO;
        for low in (degree + 1).saturating_sub(factor.len())..degree.div_ceil(2) {
            sum = add_product(draft, sum, factor[low], factor[degree - low]);
        }
        let doubled = add_product(draft, sum, sum, ONE);
        let middle = if degree.is_multiple_of(2) { factor[degree / 2] } else { ZERO };
        square.push(add_product(draft, doubled, middle, middle));
    }
    square
}

/// Lowers the degree below the order, by x^d = c\[0\] x^(d-1) + c\[1\] x^(d-2) + ..., where c is
/// `coefficients` and d is the order.
fn reduce(draft: &mut Draft, polynomial: &mut Vec<StepId>, coefficients: &[StepId]) {
    while polynomial.len() > coefficients.len()
        && let Some(leading) = polynomial.pop()
    {
        for (lower, &coefficient) in polynomial.iter_mut().rev().zip(coefficients) {
            *lower = add_product(draft, *lower, leading, coefficient);
        }
    }
}
