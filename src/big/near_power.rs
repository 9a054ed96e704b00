//! Division in linear time by a number that differs from a power of 2 by at most one word.

use num_bigint::{BigInt, BigUint};

/// For a shorter divisor, long division is as fast.
const MIN_BITS: u64 = 1024;

/// The number 2^`exponent` + `gap`.
pub(super) struct NearPowerOfTwo {
    exponent: u64,
    gap: i128,
}

impl NearPowerOfTwo {
    /// `None` unless the bits of `number` above its lowest word are 100…0 or 111…1.
    pub(super) fn new(number: &BigUint) -> Option<Self> {
        let (bits, mut words) = (number.bits(), number.iter_u64_digits());
        let (low, second) = (words.next()?, words.next()?);
        if bits < MIN_BITS || (second != 0 && second != u64::MAX) {
            return None;
        }
        match number.count_ones() - u64::from(low.count_ones()) {
            1 => Some(Self { exponent: bits - 1, gap: low.into() }),
            ones if ones == bits - 64 => {
                Some(Self { exponent: bits, gap: i128::from(low) - (1 << 64) })
            }
            _ => None,
        }
    }

    /// A quotient that is off by at most 3, and the remainder that it leaves.
    pub(super) fn rough_div_rem(&self, dividend: BigUint) -> (BigUint, BigInt) {
        let (mut quotient, mut remainder) = (BigInt::ZERO, BigInt::from(dividend));
        while remainder.bits() > self.exponent + 1 {
            let part = &remainder >> self.exponent;
            remainder -= &part << self.exponent;
            remainder -= &part * self.gap;
            quotient += part;
        }
        (quotient.into_parts().1, remainder)
    }
}
