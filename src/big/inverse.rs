//! Modular inverses by Lehmer's method, which takes a word's worth of Euclid's steps at once.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::primitive::cast;

/// The leading bits that the steps are worked out on. Their cofactors then fit a word.
const LEADING_BITS: u64 = 124;

/// The inverse of `value`, which is less than `modulus`, if they are coprime.
pub(crate) fn inverse(value: BigUint, modulus: &BigUint) -> Option<BigUint> {
    // Each remainder is its cofactor times `value`.
    let mut remainders = [BigInt::from(modulus.clone()), value.into()];
    let mut cofactors = [BigInt::ZERO, BigInt::one()];
    while !remainders[1].is_zero() {
        let shift = remainders[0].bits().saturating_sub(LEADING_BITS);
        let [x, y] = remainders.each_ref().map(|r| (r >> shift).to_i128().unwrap_or_default());
        if let Some(rows) = certain_steps(x, y) {
            for pair in [&mut remainders, &mut cofactors] {
                *pair = rows.map(|[a, b]| &pair[0] * a + &pair[1] * b);
            }
        } else {
            let quotient = &remainders[0] / &remainders[1];
            for pair in [&mut remainders, &mut cofactors] {
                pair[0] -= &quotient * &pair[1];
                pair.swap(0, 1);
            }
        }
    }
    remainders[0].is_one().then(|| cofactors[0].mod_floor(&modulus.clone().into()).into_parts().1)
}

/// The matrix of the steps that hold for any numbers with the leading bits `x` and `y`.
fn certain_steps(mut x: i128, mut y: i128) -> Option<[[i64; 2]; 2]> {
    let (mut upper, mut lower) = ([1i128, 0], [0i128, 1]);
    while y > 0 {
        let (quotient, remainder) = x.div_rem(&y);
        let next = [upper[0] - quotient * lower[0], upper[1] - quotient * lower[1]];
        // Jebelean's condition, with the larger cofactor standing for both.
        if remainder < next[1].abs() || y - remainder < (next[1] - lower[1]).abs() {
            break;
        }
        (x, y, upper, lower) = (y, remainder, lower, next);
    }
    (upper[1] != 0).then(|| [upper, lower].map(|row| row.map(cast::saturate)))
}
