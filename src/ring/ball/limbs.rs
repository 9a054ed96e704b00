//! Balls whose midpoints are limbs of a radix, so that their leading digits need no conversion.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

use crate::control::memory;
use crate::error::Result;
use crate::fft::Limb;
use crate::primitive::{cast, word};
use crate::ring::{Addend, Operand, Radix, Ring};

/// A radius is below the radix to this power. Lower limbs would be noise, and are dropped.
pub(crate) const RADIUS_LIMBS: usize = 4;

/// A factor that enlarges a radius enough to cover the rounding of the few `f64` operations that
/// computed it.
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

/// The number `value`·radix^`power`, used as an upper bound on a magnitude or an error.
#[derive(Clone, Copy)]
struct ScaledBound {
    value: f64,
    power: i64,
}

impl ScaledBound {
    /// A bound in units of the lowest limb.
    fn units(value: f64) -> Self {
        Self { value, power: 0 }
    }

    fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, ..self }
    }
}

/// An addend whose midpoint has been shifted to the exponent of the sum.
struct AlignedAddend {
    mid: Vec<Limb>,
    /// The radius, and a bound on the limbs that the shift dropped.
    errors: [ScaledBound; 2],
}

/// Ball arithmetic with midpoints of at most `precision` limbs.
pub(crate) struct LimbBalls {
    /// The ring that does the exact arithmetic on midpoints.
    pub(crate) exact: Radix,
    pub(crate) precision: usize,
}

impl LimbBalls {
    fn radix(&self) -> f64 {
        self.exact.radix.into()
    }

    /// A bound on the magnitude, from the top limbs. The lower limbs add up to less than one unit
    /// of the last that is read.
    fn magnitude(&self, limbs: &[Limb]) -> ScaledBound {
        const READ_LIMBS: usize = 3;
        let (rest, top) = limbs.split_at(limbs.len().saturating_sub(READ_LIMBS));
        let value =
            top.iter().rev().fold(0.0, |above, &limb| above * self.radix() + f64::from(limb));
        let lower_limbs = if rest.is_empty() { 0.0 } else { 1.0 };
        ScaledBound { value: value.abs() + lower_limbs, power: cast::saturate(rest.len()) }
    }

    /// The ball around `mid` whose radius covers the sum of `errors`. Low limbs are dropped until the
    /// midpoint fits the precision and the radius fits `RADIUS_LIMBS`.
    fn rounded(
        &self,
        mut mid: Vec<Limb>,
        errors: &[ScaledBound],
        exponent: BigInt,
    ) -> Result<LimbBall> {
        /// A lower exponent of the radix is replaced by this one, so that the `f64` power does not
        /// underflow.
        const LEAST_POWER: i64 = -20;
        let mut dropped = mid.len().saturating_sub(self.precision);
        for &ScaledBound { value, power } in errors {
            if value > 0.0 {
                let limbs: i64 =
                    cast::saturate((word::log2(value) / word::log2(self.radix())).ceil());
                let noise = power + limbs + 1 - cast::saturate::<i64>(RADIUS_LIMBS);
                dropped = dropped.max(cast::index(noise));
            }
        }
        let mut radius = 0.0;
        for &ScaledBound { value, power } in errors {
            if value > 0.0 {
                let power = (power - cast::saturate::<i64>(dropped)).max(LEAST_POWER);
                radius += value * self.radix().powi(cast::saturate(power));
            }
        }
        let radius = radius * ROUNDING + f64::from(u8::from(dropped > 0));
        if dropped > SPARE_LIMBS {
            mid = padded(mid.get(dropped..).unwrap_or_default(), 0, 0)?;
        } else if dropped > 0 {
            let kept = mid.len().saturating_sub(dropped);
            let first = mid.len() - kept;
            mid.copy_within(first.., 0);
            mid.truncate(kept);
        }
        Ok(match radius == 0.0 && mid.is_empty() {
            true => LimbBall::default(),
            false => LimbBall { mid, radius, exponent: exponent + dropped },
        })
    }

    /// The ball in units of radix^`exponent`, in a buffer with room for `room` limbs.
    fn aligned(
        &self,
        ball: Operand<Self>,
        exponent: &BigInt,
        room: usize,
    ) -> Result<AlignedAddend> {
        let shift = &ball.exponent - exponent;
        let distance = shift.magnitude().to_usize().unwrap_or(usize::MAX);
        if shift.is_negative() {
            let distance = distance.min(ball.mid.len() + RADIUS_LIMBS);
            let mid = padded(ball.mid.get(distance..).unwrap_or_default(), 0, room)?;
            let radius =
                ScaledBound { value: ball.radius, power: -cast::saturate::<i64>(distance) };
            return Ok(AlignedAddend { mid, errors: [radius, ScaledBound::units(1.0)] });
        }
        let zeros = if ball.mid.is_empty() { 0 } else { distance };
        let radius = ScaledBound { value: ball.radius, power: cast::saturate(distance) };
        let mid = padded(&ball.mid, zeros, room)?;
        Ok(AlignedAddend { mid, errors: [radius, ScaledBound::units(0.0)] })
    }

    /// `a·b`, or `a²` if there is no `b`.
    fn product(&mut self, a: Operand<Self>, b: Option<Operand<Self>>) -> Result<LimbBall> {
        let other = b.as_deref().unwrap_or(&a);
        let (a_size, b_size) = (self.magnitude(&a.mid), self.magnitude(&other.mid));
        let errors = [
            a_size.times(other.radius),
            b_size.times(a.radius),
            ScaledBound::units(a.radius * other.radius),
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

/// A copy of `limbs` shifted up by `zeros` places, with capacity for at least `room` limbs.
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
        let a = self.aligned(a, &exponent, room)?;
        let b = self.aligned(b, &exponent, 0)?;
        let mid = self.exact.add(Cow::Owned(a.mid), sign, Cow::Owned(b.mid))?;
        self.rounded(mid, [a.errors, b.errors].as_flattened(), exponent)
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
        let reciprocal = self.exact.power_over(places, divisor)?.quotient;
        let reciprocal =
            self.rounded(reciprocal, &[ScaledBound::units(1.0)], -BigInt::from(places))?;
        self.product(a, Some(Cow::Owned(reciprocal)))
    }
}
