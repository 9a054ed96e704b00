//! The logarithm of a big integer, to the precision of an `f64`.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use crate::primitive::word;

/// The base-2 logarithm of a number of any length, or 0 for 0.
pub(crate) fn log2(number: &BigUint) -> f64 {
    if number.is_zero() {
        return 0.0;
    }
    let unused = number.bits().saturating_sub(u64::BITS.into());
    word::log2((number >> unused).to_f64().unwrap_or(1.0)) + unused as f64
}
