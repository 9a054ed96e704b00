//! Arithmetic on binary balls. Each result is rounded to a precision, and its radius covers that.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::fixed::FixedBall;
use super::value::{Ball, LowerBound, RADIUS_BITS, RatioBound};
use crate::big;
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::ring::{Addend, Operand, Ring, exact};

/// Ball arithmetic with midpoints of at most `precision` bits.
pub(crate) struct Balls {
    pub(crate) precision: u64,
}

impl Balls {
    /// The cost of a product of midpoints of these lengths.
    pub(crate) fn mul_cost(a_bits: f64, b_bits: f64, is_square: bool) -> Cost {
        // The radius and the rounding take a few copies of the product's length.
        let rounding =
            Cost { nanos: 300.0 + (a_bits + b_bits) / 16.0, bytes: (a_bits + b_bits) * 5.0 / 16.0 };
        big::mul_cost(a_bits, b_bits, is_square).then(rounding)
    }

    /// `base`^`exponent`, for a positive `base`. Its factors of 2 only move the exponent.
    pub(crate) fn pow(
        &mut self,
        base: u64,
        exponent: &BigUint,
        cancel: &CancelHandle,
    ) -> Result<Ball> {
        let twos = base.trailing_zeros();
        let odd_part = self.constant(&(base >> twos).into())?;
        let mut power = self.constant(&1.into())?;
        let odd_exponent_bits = if base.is_power_of_two() { 0 } else { exponent.bits() };
        for bit in (0..odd_exponent_bits).rev() {
            cancel.poll()?;
            power = self.square(Cow::Owned(power))?;
            if exponent.bit(bit) {
                power = self.mul(Cow::Owned(power), Cow::Borrowed(&odd_part))?;
            }
        }
        power.exponent += BigInt::from(exponent * twos);
        self.rounded(power)
    }

    /// The numbers within (`mid` ± `radius`)·2^`exponent`.
    pub(crate) fn around(&self, mid: BigInt, radius: BigUint, exponent: BigInt) -> Result<Ball> {
        self.rounded(Ball { mid, radius, exponent, lower_bound: None })
    }

    /// `a/b`, for a positive `b` whose radius is less than its midpoint.
    pub(crate) fn quotient(&self, a: &Ball, b: &Ball) -> Result<Ball> {
        self.quotient_until(a, b, None)
    }

    /// A quotient that can be cancelled on the way.
    pub(in crate::ring) fn quotient_until(
        &self,
        a: &Ball,
        b: &Ball,
        cancel: Option<&CancelHandle>,
    ) -> Result<Ball> {
        if a.is_zero() {
            return Ok(Ball::default());
        }
        // Bits beyond those that both operands know would be noise.
        let known = [a, b].iter().filter_map(|ball| ball.accuracy()).min().unwrap_or(u64::MAX);
        let precision = self.precision.min(known.saturating_add(2 * RADIUS_BITS));
        let b = b.within(precision + 2 * RADIUS_BITS);
        if b.radius.is_zero() && b.significant_bits() == 1 {
            return self.rounded(a.clone().scaled(&(1 - b.ceiling_log2())));
        }
        let a = a.within(precision + b.mid.bits() + RADIUS_BITS);
        let shift = (precision + b.mid.bits()).saturating_sub(a.mid.bits().max(a.radius.bits()));
        let (quotient, remainder) =
            big::div_rem_until(a.mid.magnitude() << shift, b.mid.magnitude(), cancel);
        cancel.map_or(Ok(()), CancelHandle::poll)?;
        let mut radius = BigUint::from(!remainder.is_zero());
        drop(remainder);
        if !a.radius.is_zero() || !b.radius.is_zero() {
            let spread = (&a.radius << shift) + (&quotient + 1u8) * &b.radius;
            let RatioBound { mantissa, exponent } =
                RatioBound::of(&spread, &(b.mid.magnitude() - &b.radius));
            radius +=
                if exponent < 0 { (mantissa >> -exponent) + 1u8 } else { mantissa << exponent };
        }
        let lower_bound = a
            .lower_bound
            .as_ref()
            .map(|a| LowerBound { sign: a.sign, log2: &a.log2 - b.ceiling_log2() });
        let mid = BigInt::from_biguint(a.mid.sign(), quotient);
        self.rounded(Ball { mid, radius, exponent: &a.exponent - &b.exponent - shift, lower_bound })
    }

    /// Shortens the midpoint to the precision, widens the radius to match, and updates the lower
    /// bound.
    pub(crate) fn rounded(&self, mut ball: Ball) -> Result<Ball> {
        if ball.is_zero() {
            return Ok(Ball::default());
        }
        let excess = ball.mid.bits().saturating_sub(self.precision);
        let excess = excess.max(ball.radius.bits().saturating_sub(RADIUS_BITS));
        if excess > 0 {
            FixedBall { mid: ball.mid, radius: ball.radius } =
                FixedBall::shortened(&ball.mid, &ball.radius, excess);
            ball.exponent += excess;
        }
        if ball.radius.is_zero() || ball.mid.bits() > ball.radius.bits() + 1 {
            let log2 = &ball.exponent + ball.mid.bits() - 1 - u8::from(!ball.radius.is_zero());
            ball.lower_bound = Some(LowerBound { sign: ball.mid.sign(), log2 });
        }
        Ok(ball)
    }
}

impl Ring for Balls {
    type Constant = BigInt;
    type Value = Ball;

    fn constant(&mut self, constant: &BigInt) -> Result<Ball> {
        self.rounded(Ball { mid: constant.clone(), ..Ball::default() })
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<Ball> {
        // The exponent of 0 means nothing, and must not round a tiny addend away.
        if a.is_zero() {
            return self.rounded(if sign == Addend::Minus { b.negated() } else { b.into_owned() });
        } else if b.is_zero() {
            return self.rounded(a.into_owned());
        }
        let ceilings = [a.ceiling_log2(), b.ceiling_log2()];
        let least_useful = (&ceilings[0]).max(&ceilings[1]) - self.precision - 2u8;
        let exponent = least_useful.max((&a.exponent).min(&b.exponent).clone());
        let (a_units, b_units) = (a.in_units(&exponent), b.in_units(&exponent));

        let other_bound = b.lower_bound.clone().map(|LowerBound { sign: b_sign, log2 }| {
            LowerBound { sign: if sign == Addend::Minus { -b_sign } else { b_sign }, log2 }
        });
        // An addend that is over twice the other gives the sum its sign, and at least half its
        // size.
        let dominant = |lower_bound: Option<LowerBound>, other_log2: &BigInt| {
            lower_bound
                .filter(|lower_bound| lower_bound.log2 > *other_log2)
                .map(|lower_bound| LowerBound { log2: lower_bound.log2 - 1, ..lower_bound })
        };
        let lower_bound = match (a.lower_bound.clone(), other_bound) {
            (Some(a), Some(b)) if a.sign == b.sign => {
                Some(LowerBound { log2: a.log2.max(b.log2), ..a })
            }
            (a, b) => dominant(a, &ceilings[1]).or_else(|| dominant(b, &ceilings[0])),
        };
        let mid = exact::sum(a_units.mid, sign, &b_units.mid);
        self.rounded(Ball { mid, radius: a_units.radius + b_units.radius, exponent, lower_bound })
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<Ball> {
        let mid = big::mul_signed(&a.mid, &b.mid);
        let radius = a.mid.magnitude() * &b.radius + (b.mid.magnitude() + &b.radius) * &a.radius;
        let bounds = a.lower_bound.as_ref().zip(b.lower_bound.as_ref());
        let lower_bound =
            bounds.map(|(a, b)| LowerBound { sign: a.sign * b.sign, log2: &a.log2 + &b.log2 });
        self.rounded(Ball { mid, radius, exponent: &a.exponent + &b.exponent, lower_bound })
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<Ball> {
        if a.radius.is_zero()
            && let Ok(mid) = exact::quotient(a.mid.clone(), divisor)
        {
            return self.rounded(Ball { mid, ..a.into_owned() });
        }
        let divisor = self.constant(&divisor.clone().into())?;
        self.quotient(&a, &divisor)
    }
}
