//! Fibonacci and Lucas numbers, by doubling the index.
//!
//! A doubling costs two squares and keeps two values alive. Each linear step (a sum, or a product with a
//! small constant) is the last use of one of its operands, so a ring can do it in place.

use num_bigint::BigUint;

use crate::circuit::{Draft, ONE, Step, StepId, ZERO};
use crate::ring::Addend;

/// The sign (-1)^k, as the choice between adding and subtracting.
fn alternating(k_is_odd: bool) -> Addend {
    if k_is_odd { Addend::Minus } else { Addend::Plus }
}

/// Writes the steps for F(`n`).
pub(super) fn fibonacci(draft: &mut Draft, n: &BigUint) -> StepId {
    if n.bits() == 0 {
        return ZERO;
    }
    let k = (n + 1_u8) >> 1_u8;
    let FibonacciPair { previous, current } = fibonacci_pair(draft, &k);
    if n.bit(0) {
        // F(2k-1) = F(k) (2 F(k) - F(k-1)) + (-1)^k
        let difference = draft.sub(current, previous);
        let factor = draft.add(difference, current);
        let product = draft.mul(current, factor);
        draft.push(Step::Add(product, alternating(k.bit(0)), ONE))
    } else {
        // F(2k) = F(k) (2 F(k-1) + F(k))
        let two = draft.constant(2);
        let doubled = draft.mul(previous, two);
        let factor = draft.add(doubled, current);
        draft.mul(current, factor)
    }
}

/// The steps for F(k - 1) and F(k).
struct FibonacciPair {
    previous: StepId,
    current: StepId,
}

/// The pair that ends with F(`index`), for an index of at least 1.
fn fibonacci_pair(draft: &mut Draft, index: &BigUint) -> FibonacciPair {
    let (two, five) = (draft.constant(2), draft.constant(5));
    let (mut previous, mut current, mut k_is_odd) = (ZERO, ONE, true);
    for bit in (0..index.bits() - 1).rev().map(|place| index.bit(place)) {
        // F(2k-1) = F(k-1)^2 + F(k)^2 and F(2k+1) = 5 F(k)^2 - F(2k-1) + 2 (-1)^k
        let previous_squared = draft.mul(previous, previous);
        let current_squared = draft.mul(current, current);
        let below = draft.add(previous_squared, current_squared);
        let scaled = draft.mul(current_squared, five);
        let difference = draft.sub(scaled, below);
        let above = draft.push(Step::Add(difference, alternating(k_is_odd), two));
        let middle = draft.sub(above, below);
        (previous, current) = if bit { (middle, above) } else { (below, middle) };
        k_is_odd = bit;
    }
    FibonacciPair { previous, current }
}

/// Writes the steps for L(`index`): first L at the odd part of the index, then one doubling for each
/// factor 2.
pub(super) fn lucas(draft: &mut Draft, index: &BigUint) -> StepId {
    let two = draft.constant(2);
    let Some(doublings) = index.trailing_zeros() else { return two };
    // L(2k) = L(k)^2 - 2 (-1)^k
    let double = |draft: &mut Draft, term: StepId, k_is_odd: bool| {
        let square = draft.mul(term, term);
        draft.push(Step::Add(square, alternating(!k_is_odd), two))
    };

    // L(k) and L(k+1), as k grows to half the odd part of the index.
    let half = index >> (doublings + 1);
    let (mut current, mut next, mut k_is_odd) = (two, ONE, false);
    for bit in (0..half.bits()).rev().map(|place| half.bit(place)) {
        let below = double(draft, current, k_is_odd);
        let above = double(draft, next, !k_is_odd);
        let middle = draft.sub(above, below);
        (current, next) = if bit { (middle, above) } else { (below, middle) };
        k_is_odd = bit;
    }

    // L(2k+1) = L(k) L(k+1) - (-1)^k
    let product = draft.mul(current, next);
    let odd_term = draft.push(Step::Add(product, alternating(!k_is_odd), ONE));
    (0..doublings).fold(odd_term, |term, done| double(draft, term, done == 0))
}
