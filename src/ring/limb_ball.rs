//! Balls whose midpoints are limbs of a radix, so that their leading digits need no conversion.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Addend, Operand, Radix, Ring};
use crate::control::memory;
use crate::error::Result;
use crate::fft::Limb;
use crate::primitive::{cast, word};

/// A radius is below the radix to this power. Lower limbs would be noise, and are dropped.
pub(crate) const RADIUS_LIMBS: usize = 4;

/// Covers the rounding of the few operations on doubles that make a radius.
const ROUNDING: f64 = 1.0 + 1e-12;

/// Room above a midpoint, so that a sum or a small product can stay in place.
const SPARE_LIMBS: usize = 4;

/// A number within (`mid` ± `radius`)·radix^`exponent`. If the radius is 0, so is the exponent.
#[derive(Clone, Default)]
pub(crate) struct LimbBall {
    pub(crate) mid: Vec<Limb>,
    pub(crate) radius: f64,
    pub(crate) exponent: BigInt,
}

/// An upper bound: the first number times the radix to the second.
type Bound = (f64, i64);

/// Ball arithmetic with midpoints of at most `precision` limbs.
pub(crate) struct LimbBalls {
    pub(crate) exact: Radix,
    pub(crate) precision: usize,
}

impl LimbBalls {
    fn radix(&self) -> f64 {
        self.exact.radix.into()
    }

    /// The limbs below any place add up to less than one unit of it.
    fn magnitude(&self, limbs: &[Limb]) -> Bound {
        const READ_LIMBS: usize = 3;
        let (rest, top) = limbs.split_at(limbs.len().saturating_sub(READ_LIMBS));
        let value =
            top.iter().rev().fold(0.0, |above, &limb| above * self.radix() + f64::from(limb));
        (value.abs() + f64::from(u8::from(!rest.is_empty())), cast::saturate(rest.len()))
    }

    /// The ball around `mid` whose radius is the sum of `errors`, without its surplus limbs.
    fn rounded(&self, mut mid: Vec<Limb>, errors: &[Bound], exponent: BigInt) -> Result<LimbBall> {
        /// Far enough below a unit to be covered by the one that is added.
        const LEAST_POWER: i64 = -20;
        let errors = errors.iter().filter(|(value, _)| *value > 0.0);
        let height = |&(value, power): &Bound| {
            power + cast::saturate::<i64>((word::log2(value) / word::log2(self.radix())).ceil())
        };
        let noise = errors
            .clone()
            .map(height)
            .max()
            .map_or(0, |height| height + 1 - cast::saturate::<i64>(RADIUS_LIMBS));
        let dropped = cast::index(noise).max(mid.len().saturating_sub(self.precision));
        let scaled = |&(value, power): &Bound| {
            let power = (power - cast::saturate::<i64>(dropped)).max(LEAST_POWER);
            value * self.radix().powi(cast::saturate(power))
        };
        let radius = errors.map(scaled).sum::<f64>() * ROUNDING + f64::from(u8::from(dropped > 0));
        if dropped <= SPARE_LIMBS {
            mid.drain(..dropped.min(mid.len()));
        } else {
            mid = padded(mid.get(dropped..).unwrap_or_default(), 0, 0)?;
        }
        Ok(match radius == 0.0 && mid.is_empty() {
            true => LimbBall::default(),
            false => LimbBall { mid, radius, exponent: exponent + dropped },
        })
    }

    /// The midpoint in units of radix^`exponent`, with room for a sum, and its errors.
    fn in_units(
        &self,
        ball: Operand<Self>,
        exponent: &BigInt,
        room: usize,
    ) -> Result<(Vec<Limb>, [Bound; 2])> {
        let shift = &ball.exponent - exponent;
        let distance = shift.magnitude().to_usize().unwrap_or(usize::MAX);
        if shift.is_negative() {
            let distance = distance.min(ball.mid.len() + RADIUS_LIMBS);
            let mid = padded(ball.mid.get(distance..).unwrap_or_default(), 0, room)?;
            return Ok((mid, [(ball.radius, -cast::saturate::<i64>(distance)), (1.0, 0)]));
        }
        let zeros = if ball.mid.is_empty() { 0 } else { distance };
        Ok((padded(&ball.mid, zeros, room)?, [(ball.radius, cast::saturate(distance)), (0.0, 0)]))
    }

    fn product(&mut self, a: Operand<Self>, b: Option<Operand<Self>>) -> Result<LimbBall> {
        let other = b.as_deref().unwrap_or(&a);
        let (of_a, of_b) = (self.magnitude(&a.mid), self.magnitude(&other.mid));
        let errors = [
            (of_a.0 * other.radius, of_a.1),
            (of_b.0 * a.radius, of_b.1),
            (a.radius * other.radius, 0),
        ];
        let exponent = &a.exponent + &other.exponent;
        let mid = match b {
            Some(b) => self.exact.mul(midpoint(a), midpoint(b))?,
            None => self.exact.square(midpoint(a))?,
        };
        self.rounded(mid, &errors, exponent)
    }
}

fn midpoint(ball: Operand<LimbBalls>) -> Operand<Radix> {
    match ball {
        Cow::Owned(ball) => Cow::Owned(ball.mid),
        Cow::Borrowed(ball) => Cow::Borrowed(&ball.mid),
    }
}

/// The limbs on top of some zeros, with room for at least `room`.
fn padded(limbs: &[Limb], zeros: usize, room: usize) -> Result<Vec<Limb>> {
    let mut padded = memory::with_capacity((zeros + limbs.len()).max(room) + SPARE_LIMBS)?;
    padded.resize(zeros, 0);
    padded.extend_from_slice(limbs);
    Ok(padded)
}

impl Ring for LimbBalls {
    type Constant = BigInt;
    type Value = LimbBall;

    fn constant(&mut self, constant: &BigInt) -> Result<LimbBall> {
        let mid = self.exact.constant(constant)?;
        self.rounded(mid, &[], BigInt::ZERO)
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<LimbBall> {
        self.exact.release();
        let top = |ball: &LimbBall| {
            &ball.exponent
                + ball.mid.len().max(if ball.radius.is_zero() { 0 } else { RADIUS_LIMBS })
        };
        let top = top(&a).max(top(&b));
        let exponent = (&top - self.precision).max((&a.exponent).min(&b.exponent).clone());
        let room = (top - &exponent).to_usize().unwrap_or_default();
        let (a, a_errors) = self.in_units(a, &exponent, room)?;
        let (b, b_errors) = self.in_units(b, &exponent, 0)?;
        let mid = self.exact.add(Cow::Owned(a), sign, Cow::Owned(b))?;
        self.rounded(mid, [a_errors, b_errors].as_flattened(), exponent)
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<LimbBall> {
        self.product(a, Some(b))
    }

    fn square(&mut self, a: Operand<Self>) -> Result<LimbBall> {
        self.product(a, None)
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<LimbBall> {
        if a.radius.is_zero() {
            let mid = self.exact.div(midpoint(a), divisor)?;
            return self.rounded(mid, &[], BigInt::ZERO);
        }
        let places = self.precision as u64 + self.exact.limb_count(divisor.bits() as f64);
        let reciprocal = self.exact.power_over(places, divisor)?.0;
        let reciprocal = self.rounded(reciprocal, &[(1.0, 0)], -BigInt::from(places))?;
        self.product(a, Some(Cow::Owned(reciprocal)))
    }
}
