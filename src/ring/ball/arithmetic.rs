//! Arithmetic on binary balls. Each result is rounded to a precision, and its radius grows to cover the
//! rounding error.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::fixed::FixedBall;
use super::value::{Ball, LowerBound, RADIUS_BITS};
use crate::big;
use crate::control::{CancelHandle, Cost, ProductKind};
use crate::error::Result;
use crate::ring::{Addend, Operand, Ring, exact};

/// Ball arithmetic with midpoints of at most `precision` bits.
pub(crate) struct Balls {
    pub(crate) precision: u64,
}

impl Balls {
    /// The cost of a product of midpoints of these lengths.
    #[inline(never)]
    pub(crate) fn mul_cost(a_bits: f64, b_bits: f64, kind: ProductKind) -> Cost {
        // The radius and the rounding take a few copies of the product's length.
        let rounding =
            Cost { nanos: 300.0 + (a_bits + b_bits) / 16.0, bytes: (a_bits + b_bits) * 5.0 / 16.0 };
        big::mul_cost(a_bits, b_bits, kind).then(rounding)
    }

    /// `base`^`exponent`, for a positive `base`. Its factors of 2 only move the exponent.
    pub(crate) fn pow(
        &mut self,
        base: u64,
        exponent: &BigUint,
        cancel: &CancelHandle,
    ) -> Result<Ball> {
        let twos = base.trailing_zeros();
        let odd_part = self.integer(&(base >> twos).into());
        let mut power = self.integer(&1.into());
        let odd_exponent_bits = if base.is_power_of_two() { 0 } else { exponent.bits() };
        for bit in (0..odd_exponent_bits).rev() {
            cancel.poll()?;
            power = self.product(&power, &power);
            if exponent.bit(bit) {
                power = self.product(&power, &odd_part);
            }
        }
        power.exponent += BigInt::from(exponent * twos);
        Ok(self.rounded(power))
    }

    pub(in crate::ring) fn integer(&self, value: &BigInt) -> Ball {
        self.around(value.clone(), BigUint::ZERO, BigInt::ZERO)
    }

    /// The numbers within (`mid` ± `radius`)·2^`exponent`.
    #[inline(never)]
    pub(crate) fn around(&self, mid: BigInt, radius: BigUint, exponent: BigInt) -> Ball {
        self.rounded(Ball { mid, radius, exponent, lower_bound: None })
    }

    /// `a/b`, for a positive `b` whose radius is less than its midpoint.
    pub(crate) fn quotient(&self, a: &Ball, b: &Ball) -> Result<Ball> {
        self.quotient_until(a, b, None)
    }

    /// Like `quotient`, but `cancel` can stop the long division, which is then an error.
    pub(in crate::ring) fn quotient_until(
        &self,
        a: &Ball,
        b: &Ball,
        cancel: Option<&CancelHandle>,
    ) -> Result<Ball> {
        if a.is_zero() {
            return Ok(Ball::default());
        }
        // Quotient bits beyond the accuracy of the less accurate operand would be noise.
        let known = a.accuracy().unwrap_or(u64::MAX).min(b.accuracy().unwrap_or(u64::MAX));
        let precision = self.precision.min(known.saturating_add(2 * RADIUS_BITS));
        let b = b.truncated(precision + 2 * RADIUS_BITS);
        if b.radius.is_zero() && b.significant_bits() == 1 {
            return Ok(self.rounded(a.clone().scaled(&-(&b.exponent + (b.mid.bits() - 1)))));
        }
        let a = a.truncated(precision + b.mid.bits() + RADIUS_BITS);
        let shift = (precision + b.mid.bits()).saturating_sub(a.mid.bits().max(a.radius.bits()));
        let (quotient, remainder) =
            big::div_rem_until(a.mid.magnitude() << shift, b.mid.magnitude(), cancel);
        cancel.map_or(Ok(()), CancelHandle::poll)?;
        let mut radius = BigUint::from(!remainder.is_zero());
        drop(remainder);
        if !a.radius.is_zero() || !b.radius.is_zero() {
            let spread = (&a.radius << shift) + (&quotient + 1u8) * &b.radius;
            radius += b.ratio_to_least_magnitude(&spread).rounded_up();
        }
        let lower_bound = a
            .lower_bound
            .as_ref()
            .map(|a| LowerBound { sign: a.sign, log2: &a.log2 - b.ceiling_log2() });
        let mid = BigInt::from_biguint(a.mid.sign(), quotient);
        let exponent = &a.exponent - &b.exponent - shift;
        Ok(self.rounded(Ball { mid, radius, exponent, lower_bound }))
    }

    /// Shortens the midpoint to the precision, widens the radius to match, and updates the lower
    /// bound.
    pub(crate) fn rounded(&self, mut ball: Ball) -> Ball {
        if ball.is_zero() {
            return Ball::default();
        }
        let excess = ball.mid.bits().saturating_sub(self.precision);
        let excess = excess.max(ball.radius.bits().saturating_sub(RADIUS_BITS));
        if excess > 0 {
            FixedBall { mid: ball.mid, radius: ball.radius } =
                FixedBall::shortened(&ball.mid, &ball.radius, excess);
            ball.exponent += excess;
        }
        if ball.radius.is_zero() || ball.mid.bits() > ball.radius.bits() + 1 {
            let log2 = &ball.exponent + (ball.mid.bits() - 1 - u64::from(!ball.radius.is_zero()));
            ball.lower_bound = Some(LowerBound { sign: ball.mid.sign(), log2 });
        }
        ball
    }

    pub(in crate::ring) fn sum(&self, a: Cow<Ball>, sign: Addend, b: Cow<Ball>) -> Ball {
        // A zero ball has an arbitrary exponent. Aligning to it could round a tiny addend away.
        if a.is_zero() {
            return self.rounded(if sign == Addend::Minus { b.negated() } else { b.into_owned() });
        } else if b.is_zero() {
            return self.rounded(a.into_owned());
        }
        self.rounded(self.nonzero_sum(&a, sign, &b))
    }

    /// The sum of two balls that are not 0, before it is rounded.
    #[inline(never)]
    fn nonzero_sum(&self, a: &Ball, sign: Addend, b: &Ball) -> Ball {
        let (a_ceiling, b_ceiling) = (a.ceiling_log2(), b.ceiling_log2());
        let least_useful = (&a_ceiling).max(&b_ceiling) - self.precision.saturating_add(2);
        let exponent = (&least_useful).max((&a.exponent).min(&b.exponent)).clone();
        let (a_units, b_units) = (a.in_units(&exponent), b.in_units(&exponent));

        let added_sign = |b: &LowerBound| if sign == Addend::Minus { -b.sign } else { b.sign };
        let halved = |sign, log2: &BigInt| Some(LowerBound { sign, log2: log2 - 1_u64 });
        let lower_bound = match (&a.lower_bound, &b.lower_bound) {
            (Some(a), Some(b)) if a.sign == added_sign(b) => {
                Some(LowerBound { sign: a.sign, log2: (&a.log2).max(&b.log2).clone() })
            }
            // If one addend is over twice the other in magnitude, the sum has the larger addend's sign,
            // and at least half its magnitude.
            (Some(a), _) if a.log2 > b_ceiling => halved(a.sign, &a.log2),
            (_, Some(b)) if b.log2 > a_ceiling => halved(added_sign(b), &b.log2),
            _ => None,
        };
        let mid = exact::sum(a_units.mid, sign, &b_units.mid);
        Ball { mid, radius: a_units.radius + b_units.radius, exponent, lower_bound }
    }

    pub(in crate::ring) fn product(&self, a: &Ball, b: &Ball) -> Ball {
        let mid = big::mul_signed(&a.mid, &b.mid);
        let radius = a.mid.magnitude() * &b.radius + (b.mid.magnitude() + &b.radius) * &a.radius;
        let bounds = a.lower_bound.as_ref().zip(b.lower_bound.as_ref());
        let lower_bound =
            bounds.map(|(a, b)| LowerBound { sign: a.sign * b.sign, log2: &a.log2 + &b.log2 });
        self.rounded(Ball { mid, radius, exponent: &a.exponent + &b.exponent, lower_bound })
    }
}

impl Ring for Balls {
    type Constant = BigInt;
    type Value = Ball;

    fn constant(&mut self, constant: &BigInt) -> Result<Ball> {
        Ok(self.integer(constant))
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<Ball> {
        Ok(self.sum(a, sign, b))
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<Ball> {
        Ok(self.product(&a, &b))
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<Ball> {
        if a.radius.is_zero()
            && let Ok(mid) = exact::quotient(a.mid.clone(), divisor)
        {
            return Ok(self.rounded(Ball { mid, ..a.into_owned() }));
        }
        let divisor = self.around(divisor.clone().into(), BigUint::ZERO, BigInt::ZERO);
        self.quotient(&a, &divisor)
    }
}
