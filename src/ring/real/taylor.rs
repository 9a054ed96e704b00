//! The Taylor series of the exponential, for arguments of at most 1/2 in magnitude.

use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_integer::Roots;
use num_traits::One;

use super::arithmetic::Reals;
use super::series::UndividedSum;
use crate::big;
use crate::control::CancelHandle;
use crate::error::Result;
use crate::primitive::cast;
use crate::ring::{Addend, Ball};

/// The least n that is sure to have x^n/n! ≤ 2^-`bits` for |x| ≤ 2^-`zeros`. With `zeros` ≥ 1, the
/// terms from the nth on add up to at most twice that.
pub(super) fn term_count(zeros: u64, bits: u64) -> u64 {
    let (mut count, mut left, mut log2) = (0, bits, 0);
    loop {
        // Each of the next 2^log2 factors of n! is at least 2^log2.
        let needed = left.div_ceil(zeros + log2);
        if needed <= 1 << log2 {
            return count + needed;
        }
        (count, left, log2) = (count + (1 << log2), left - ((zeros + log2) << log2), log2 + 1);
    }
}

/// The value `numerator`/2^`shift`.
pub(super) struct Dyadic {
    pub(super) numerator: BigInt,
    pub(super) shift: u64,
}

impl Dyadic {
    /// The number z of zero bits just after the point, so that the magnitude is below 2^-z.
    pub(super) fn zeros(&self) -> u64 {
        self.shift - self.numerator.bits()
    }

    /// The sum of x^n·start!/(start + n)! for n from 1 to the count of `terms`, by binary splitting.
    /// Here x is `self`, and start is `terms.start`. `squares[i]` is the numerator of x to the power
    /// 2^i.
    ///
    /// All terms have the same numerator, so its powers come from that table. A join then takes
    /// three products, where the general tree of `term_tree` takes four.
    fn split(
        &self,
        squares: &[BigInt],
        terms: Range<u64>,
        cancel: &CancelHandle,
    ) -> Result<TaylorRun> {
        let count = terms.end - terms.start;
        if count == 1 {
            return Ok(TaylorRun { sum: self.numerator.clone(), divisor: terms.end.into() });
        }
        let level = (count - 1).ilog2();
        let middle = terms.start + (1 << level);
        let TaylorRun { sum, divisor } = self.split(squares, terms.start..middle, cancel)?;
        let next = self.split(squares, middle..terms.end, cancel)?;
        cancel.poll()?;
        let next_sum = big::mul_signed(&squares[cast::index(level)], &{ next.sum });
        let sum = big::mul_signed(&{ sum }, &next.divisor) << (self.shift * (terms.end - middle));
        Ok(TaylorRun { sum: sum + next_sum, divisor: big::mul_signed(&divisor, &next.divisor) })
    }
}

/// The exact sum of n consecutive terms: `sum`/(`divisor`·2^(n·shift)), with the argument's shift.
struct TaylorRun {
    sum: BigInt,
    divisor: BigInt,
}

impl Reals<'_> {
    /// e^`x` as a dividend and a divisor, by binary splitting. The time is near linear if the numerator
    /// of `x` has about as many bits as `x` has zeros after the point.
    #[inline(never)]
    pub(super) fn exp_of_short(self, x: &Dyadic) -> Result<UndividedSum> {
        let count = term_count(x.zeros(), self.precision);
        let mut squares = vec![x.numerator.clone()];
        while 1 << squares.len() < count {
            self.cancel.poll()?;
            let last = &squares[squares.len() - 1];
            squares.push(big::mul_signed(last, last));
        }
        let TaylorRun { sum, divisor } = x.split(&squares, 0..count, self.cancel)?;
        drop(squares);
        let sum = self.shifted(&self.integer(sum), -BigInt::from(x.shift * count));
        let divisor = self.integer(divisor);
        let sum = self.add(&sum, Addend::Plus, &divisor);
        let dividend = self.widened(&sum, divisor.ceiling_log2() - self.precision);
        Ok(UndividedSum { dividend, divisor })
    }

    /// e^`x` to as many bits after the point as `x` has. Of n terms, only about 2·√n take a long
    /// product: the series is a polynomial in a power of `x`, and the lower powers are kept.
    pub(super) fn exp_of_small(self, x: Dyadic) -> Result<Ball> {
        /// The radius of the result, in units of its last bit. A power is off by at most 3 units, and a
        /// partial sum is below 3. So step n of the loop turns an error of e units into at most 3 +
        /// (e + 11)/n, and the tail adds 2.
        const ERROR_UNITS: u8 = 48;
        let (bits, zeros) = (x.shift, x.zeros());
        let count = term_count(zeros, bits);
        let width = count.sqrt();
        let mut powers = Vec::with_capacity(cast::index(width + 1));
        powers.push(BigInt::one() << bits);
        powers.push(x.numerator);
        for n in 2..=cast::index(width) {
            self.cancel.poll()?;
            let product = big::mul_signed(&powers[n / 2], &powers[n - n / 2]);
            // Shifting a reference allocates a new number, which has no spare capacity.
            powers.push(&product >> bits);
        }
        // After step n, `sum`/`divisor` is the sum of the terms from the nth on, divided by the nth
        // term and multiplied by x^(n mod width).
        let (mut sum, mut divisor) = (BigInt::ZERO, 1_u64);
        for n in (0..count).rev() {
            if divisor.checked_mul(n + 1).is_none() {
                sum /= std::mem::replace(&mut divisor, 1);
            }
            if (n + 1) % width == 0 {
                self.cancel.poll()?;
                sum = big::mul_signed(&sum, &powers[cast::index(width)]) >> bits;
            }
            divisor *= n + 1;
            sum += &powers[cast::index(n % width)] * divisor;
        }
        Ok(self.ring().around(sum / divisor, BigUint::from(ERROR_UNITS), -BigInt::from(bits)))
    }
}
