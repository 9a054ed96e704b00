//! The values that the index takes in a series, which is a sum or a product over an index.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::error::{Error, Result};

pub(super) struct IndexRange {
    first: BigInt,
    step: BigInt,
    /// The number of terms, or `u64::MAX` if it is at least that.
    pub(super) count: u64,
}

impl IndexRange {
    /// The range for `bounds`, which is `[last]`, `[first, last]` or `[first, last, step]`. The first
    /// value and the step are 1 by default.
    pub(super) fn new(mut bounds: Vec<BigInt>) -> Result<Self> {
        let step = if bounds.len() == 3 { bounds.remove(2) } else { 1.into() };
        if step.is_zero() {
            return Err(Error::invalid("step", "it is 0"));
        }
        let last = bounds.pop().unwrap_or_default();
        let first = bounds.pop().unwrap_or_else(|| 1.into());
        let count: BigInt = (last - &first).div_floor(&step) + 1;
        let count = if count.is_negative() { 0 } else { count.to_u64().unwrap_or(u64::MAX) };
        Ok(Self { first, step, count })
    }

    /// The value of the index in term number `rank`, counted from 0.
    pub(super) fn at(&self, rank: u64) -> BigInt {
        &self.first + &self.step * rank
    }
}
