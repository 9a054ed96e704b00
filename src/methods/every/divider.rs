//! Fast division of a double word by the radix of the words. `combine.rs` uses it to carry its sums.

use crate::primitive::cast;

/// Divides by multiplying with a reciprocal, which is faster than the processor's division.
pub(super) struct Divider {
    radix: i64,
    shift: u32,
    /// 2^(62 + `shift`)/`radix`, rounded down.
    reciprocal: i64,
    /// A value whose high word reaches this takes the slow division.
    high_limit: i64,
}

impl Divider {
    pub(super) fn new(radix: i64) -> Self {
        let shift = radix.ilog2();
        Self {
            radix,
            shift,
            reciprocal: cast::saturate((1i128 << (62 + shift)) / i128::from(radix)),
            high_limit: 1 << (shift - 3),
        }
    }

    /// The quotient rounded down, and the remainder.
    #[expect(
        clippy::cast_possible_truncation,
        reason = "the top is checked to fit, and the remainder is small"
    )]
    #[inline(always)]
    pub(super) fn div_mod(&self, value: i128) -> (i128, i64) {
        let (high, low) = ((value >> 64) as i64, value as u64);
        // `top` is the value divided by 2^`shift`. The fast path needs it to be within 2^61 of zero.
        let top = high << (64 - self.shift) | (low >> self.shift).cast_signed();
        if !(-self.high_limit..self.high_limit).contains(&high) {
            return (
                value.div_euclid(self.radix.into()),
                value.rem_euclid(self.radix.into()) as i64,
            );
        }
        // This is from 0.5 to 3.5 below the true quotient.
        let mut quotient = ((i128::from(top) * i128::from(self.reciprocal)) >> 62) as i64 - 1;
        let mut remainder = (value as i64).wrapping_sub(quotient.wrapping_mul(self.radix));
        for times in [2, 1] {
            let is_over = -i64::from(remainder >= times * self.radix);
            (quotient, remainder) =
                (quotient + (is_over & times), remainder - (is_over & (times * self.radix)));
        }
        (quotient.into(), remainder)
    }
}

#[cfg(test)]
mod tests {
    use num_integer::Integer;

    use super::*;

    #[test]
    fn the_divider_agrees_with_division() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let radix =
                rng.choice([rng.clone().i64(64..=1 << 54), 1 << 54, 10_i64.pow(15), 65]).unwrap();
            let multiple =
                (rng.i128(..) >> rng.u32(4..128)) / i128::from(radix) * i128::from(radix);
            let value = multiple + i128::from(rng.choice([-1, 0, 1, radix / 2]).unwrap());
            let (quotient, remainder) = Divider::new(radix).div_mod(value);
            assert_eq!((quotient, remainder.into()), value.div_mod_floor(&radix.into()));
        }
    }
}
