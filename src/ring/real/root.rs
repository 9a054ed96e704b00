//! Roots and powers of balls. The *index* of a root is the n of an nth root. Roots come from Newton's
//! method for x^(-1/n), whose only division is by n.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::arithmetic::{GUARD_BITS, Reals};
use super::exp::exp_cost;
use super::ln::ln_cost;
use crate::control::{Cost, ProductKind};
use crate::error::{Error, Result};
use crate::ring::Addend::{Minus, Plus};
use crate::ring::{Ball, Balls, FixedBall, LowerBound};

/// The precision up to which a root comes from its logarithm.
const LOGARITHM_BITS: u64 = 256;

/// The bits of an exponent up to which a power is multiplied out.
const MULTIPLIED_BITS: u64 = 128;

/// The precision from which one step of Newton's method reaches `precision`.
fn newton_start_precision(precision: u64, index: u32) -> u64 {
    precision / 2 + 2 * u64::from(index.ilog2()) + 16
}

impl Reals<'_> {
    /// `x`^`exponent`, with 0^0 = 1. It is exact if `x` is exact and the result fits the precision.
    pub(crate) fn power(self, x: &Ball, exponent: &BigUint) -> Result<Ball> {
        if exponent.is_zero() {
            return Ok(self.integer(1));
        }
        let work = self.with_precision(self.precision + exponent.bits() + 8);
        if exponent.bits() <= MULTIPLIED_BITS {
            let x = x.truncated(work.precision);
            let mut power = x.clone();
            for bit in (0..exponent.bits() - 1).rev() {
                power = Cow::Owned(work.mul(&power, &power)?);
                if exponent.bit(bit) {
                    power = Cow::Owned(work.mul(&power, &x)?);
                }
            }
            return Ok(self.ring().rounded(power.into_owned()));
        }
        let (is_odd, exponent) = (exponent.bit(0), BigInt::from(exponent.clone()));
        let sign = match x.sign() {
            Some(Sign::NoSign) => return Ok(self.integer(0)),
            Some(Sign::Minus) => -1,
            Some(Sign::Plus) => 1,
            None => {
                return Ok(self.ring().rounded(Ball::bounded(x.ceiling_log2() * exponent, None)));
            }
        };
        let magnitude = if x.accuracy().is_none() && x.significant_bits() == 1 {
            self.shifted(&self.integer(1), (x.ceiling_log2() - 1_u64) * exponent)
        } else {
            let work = work.with_precision(work.precision + x.ceiling_log2().bits());
            self.exp(&work.times(&work.ln(&work.times(x, sign)?)?, exponent)?)?
        };
        self.times(&magnitude, if is_odd { sign } else { 1 })
    }

    /// The real root of `x` with this `index`. An even root ignores any negative part of the ball. The
    /// result is exact if `x` is exact and the root fits the precision.
    pub(crate) fn root(self, x: &Ball, index: u32) -> Result<Ball> {
        match x.sign() {
            _ if index == 0 => return Err(Error::check("a root has the index 0")),
            _ if index == 1 || x.is_zero() => return Ok(self.shifted(x, 0)),
            Some(Sign::Minus) if index.is_multiple_of(2) => {
                return Err(Error::check("an even root has a negative argument"));
            }
            Some(Sign::Minus) => {
                let magnitude = self.with_precision(u64::MAX).times(x, -1)?;
                return self.times(&self.root(&magnitude, index)?, -1);
            }
            _ => {}
        }
        let divisor = BigInt::from(index);
        let Some(error) = x.relative_error() else {
            let least = x
                .lower_bound()
                .map(|least| LowerBound { sign: least.sign, log2: least.log2.div_floor(&divisor) });
            return Ok(Ball::bounded(Integer::div_ceil(&x.ceiling_log2(), &divisor), least));
        };
        let x_mid = x.midpoint();
        let twos = x_mid.unit_log2().div_floor(&divisor);
        let whole = x_mid.scaled(&-(&twos * index));
        let Some(accuracy) = x.accuracy() else {
            return Ok(self.ring().rounded(self.root_of_integer(&whole, index)?.scaled(&twos)));
        };
        let work = self.with_precision(self.precision.min(accuracy + GUARD_BITS));
        let root = work.root_of_exact(&whole, index)?;
        let error =
            work.quotient(&work.mul(&root.truncated(GUARD_BITS), &error)?, &Ball::exact(divisor))?;
        Ok(self.ring().rounded(self.add(&root, Plus, &error).scaled(&twos)))
    }

    /// The root of a positive integer that 2^`index` does not divide. A root that is an integer and
    /// fits the precision is returned exactly.
    fn root_of_integer(self, x: &Ball, index: u32) -> Result<Ball> {
        /// Bits after the point that are read, to see whether the root may be an integer.
        const PLACES: u64 = 16;
        let root_bits = x.significant_bits().div_ceil(index.into());
        if !x.unit_log2().is_zero() || root_bits > self.precision {
            return self.root_of_exact(x, index);
        }
        // If an integer root would be much shorter than the precision, look for it first at only its
        // own length.
        let is_short = root_bits < self.precision / 4;
        let first = self.with_precision(if is_short { root_bits } else { self.precision });
        let root = first.root_of_exact(x, index)?;
        let FixedBall { mid, radius } = root.in_units(&-BigInt::from(PLACES));
        let nearest = (&mid + (1_u64 << (PLACES - 1))) >> PLACES;
        if *(mid - (&nearest << PLACES)).magnitude() <= radius {
            let (exact, nearest) =
                (self.with_precision(x.significant_bits()), Ball::exact(nearest));
            if exact.add(&exact.power(&nearest, &index.into())?, Minus, x).is_zero() {
                return Ok(nearest);
            }
        }
        if is_short { self.root_of_exact(x, index) } else { Ok(root) }
    }

    /// The root of an exact positive `x`, with some bits beyond the precision. The last step of
    /// Newton's method is taken on the root itself, so the inverse root needs half the precision.
    fn root_of_exact(self, x: &Ball, index: u32) -> Result<Ball> {
        let work = self.with_precision(self.precision + GUARD_BITS / 2);
        let short = self.with_precision(newton_start_precision(work.precision, index));
        // The slope of the root at x is `slope`/index.
        let slope = short.power(&short.inverse_root(x, index)?, &(index - 1).into())?;
        let rough = short.mul(&x.truncated(short.precision), &slope)?;
        let error = rough.relative_error().ok_or_else(diverges)?;
        let rough = rough.midpoint();
        let gap = work.add(x, Minus, &work.power(&rough, &index.into())?);
        // By the mean value theorem, the true step has the slope at a point between the rough root
        // and the root. That differs by a factor within 1 ± 2·index·error.
        let error = short.times(&error, 2 * u64::from(index))?;
        if !error.is_zero() && error.ceiling_log2().sign() != Sign::Minus {
            return Err(diverges());
        }
        let slope = short.add(&slope, Plus, &short.mul(&slope.truncated(GUARD_BITS), &error)?);
        let step = short.quotient(&short.mul(&{ gap }, &{ slope })?, &Ball::exact(index.into()))?;
        Ok(work.add(&rough, Plus, &step))
    }

    /// `x`^(-1/`index`), for an exact positive `x` with an exponent of at most a word or so.
    fn inverse_root(self, x: &Ball, index: u32) -> Result<Ball> {
        let divisor = Ball::exact(index.into());
        if self.precision <= LOGARITHM_BITS {
            let work = self.with_precision(self.precision + x.ceiling_log2().bits());
            let ln = work.times(&work.ln(&x.truncated(work.precision))?, -1)?;
            return self.exp(&work.quotient(&ln, &divisor)?);
        }
        let short = self.with_precision(newton_start_precision(self.precision, index));
        let rough = short.inverse_root(x, index)?.midpoint();
        let power = self.mul(&x.truncated(self.precision), &self.power(&rough, &index.into())?)?;
        let u = self.add(&Ball::exact(BigInt::one()), Minus, &{ power });
        if u.is_zero() {
            return Ok(rough);
        }
        let u_log2 = u.ceiling_log2();
        if u_log2.sign() != Sign::Minus {
            return Err(diverges());
        }
        // The inverse root is rough·(1 - u)^(-1/index). No term of that series after the first has
        // a coefficient above 1/2, so those after the second add up to at most u².
        let step = short.quotient(&short.mul(&rough, &u)?, &divisor)?;
        let step = short.widened(&step, rough.ceiling_log2() + &u_log2 + &u_log2);
        Ok(self.add(&rough, Plus, &step))
    }
}

fn diverges() -> Error {
    Error::check("Newton's method for a root does not converge")
}

/// The cost of [`Reals::power`], for a base whose exponent is short.
pub(crate) fn power_cost(precision: f64, exponent_bits: f64) -> Cost {
    let bits = precision + exponent_bits + GUARD_BITS as f64;
    let work = match exponent_bits <= MULTIPLIED_BITS as f64 {
        true => Balls::mul_cost(bits, bits, ProductKind::General).repeated(exponent_bits),
        false => ln_cost(bits).then(exp_cost(bits)),
    };
    work + Cost::bits(4.0 * bits)
}

/// The cost of [`Reals::root`], for an argument whose midpoint is within the precision.
pub(crate) fn root_cost(precision: f64, index: u32) -> Cost {
    let bits = precision + 4.0 * GUARD_BITS as f64;
    let halves = Balls::mul_cost(bits / 2.0, bits / 2.0, ProductKind::General);
    let work = match index {
        ..=2 => halves.repeated(5.0),
        _ => halves.repeated(5.0).then(power_cost(bits, index.ilog2().into()).repeated(2.0)),
    };
    work.then(ln_cost(LOGARITHM_BITS as f64).repeated(4.0)) + Cost::bits(7.0 * bits)
}
