//! The sign and size of any value: a ball, or bounds on the magnitude if the value is too large for a
//! ball.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint, Sign};

use super::decimal::Size;
use super::interval::Interval;
use crate::error::Result;
use crate::ring::{Addend, Ball, Balls, Operand, Ring};

/// What is proved about the sign and size of an integer.
#[derive(Clone, Debug)]
pub(crate) enum Extent {
    Ball(Ball),
    /// The value, or one on the way to it, is too large for a ball.
    Vast(Magnitude),
}

/// Proved bounds on an integer n.
#[derive(Clone, Debug)]
pub(crate) struct Magnitude {
    /// The sign, if n is known not to be 0.
    sign: Option<Sign>,
    /// Bounds on |n|.
    interval: Interval,
}

impl Extent {
    /// The sign, if it is proved.
    #[inline(never)]
    pub(crate) fn sign(&self) -> Option<Sign> {
        match self {
            Self::Ball(ball) => ball.integer_sign(),
            Self::Vast(magnitude) => magnitude.sign,
        }
    }

    pub(crate) fn ball(&self) -> Option<&Ball> {
        if let Self::Ball(ball) = self { Some(ball) } else { None }
    }

    /// An upper bound on the bits. Past 2^1024 it is infinite.
    pub(crate) fn bits(&self) -> f64 {
        self.ball().map_or(f64::INFINITY, Ball::bits)
    }

    /// Whether the magnitude is proved to be 2^`log2` or more.
    pub(crate) fn reaches(&self, log2: u64) -> bool {
        match self {
            Self::Ball(ball) => ball.lower_bound().is_some_and(|bound| bound.log2 >= log2.into()),
            Self::Vast(magnitude) => magnitude.interval.reaches(log2),
        }
    }

    /// Whether the magnitude is proved to be above that of `other`.
    pub(crate) fn exceeds(&self, other: &Self) -> bool {
        if let Some((a, b)) = self.ball().zip(other.ball()) {
            // Most balls can be compared by their powers of two, without the logarithms that an
            // interval needs.
            let is_above = |a: &Ball, b: &Ball| {
                a.lower_bound().is_some_and(|bound| bound.log2 >= b.ceiling_log2())
            };
            if is_above(a, b) || is_above(b, a) {
                return is_above(a, b);
            }
        }
        self.interval().exceeds(&other.interval())
    }

    /// The size of the integer, or `None` if the extent is too wide for ten digits.
    pub(crate) fn size(&self) -> Result<Option<Size>> {
        Ok(match (self, self.sign()) {
            (_, None) => None,
            (_, Some(Sign::NoSign)) => Some(Size::ZERO),
            (Self::Ball(ball), _) => Size::of_ball(ball),
            (Self::Vast(magnitude), Some(sign)) => Size::of_interval(sign, &magnitude.interval),
        })
    }

    /// An integer whose magnitude is in `interval`. It has the sign `sign` unless it is 0.
    #[inline(never)]
    pub(crate) fn within(sign: Option<Sign>, interval: Interval) -> Self {
        Self::Vast(Magnitude { sign: sign.filter(|_| !interval.low.is_zero()), interval })
    }

    /// The extent of `base`^…^`base`^`top`, with `height` bases of at least 2 in magnitude. A
    /// `height` of `u64::MAX` means at least that many.
    pub(crate) fn of_tower(sign: Sign, base: &Self, height: u64, top: &Self) -> Self {
        Self::within(Some(sign), base.interval().tower(height, &top.interval()))
    }

    /// Bounds on the magnitude.
    pub(crate) fn interval(&self) -> Interval {
        match self {
            Self::Ball(ball) => Interval::of_ball(ball),
            Self::Vast(magnitude) => magnitude.interval.clone(),
        }
    }

    /// The sum or difference, worked out from the signs and the bounds on the magnitudes.
    fn sum(&self, addend: Addend, other: &Self) -> Self {
        let (a, b) = (self.interval(), other.interval());
        let signed = |sign: Sign| if addend == Addend::Minus { -sign } else { sign };
        let (a_sign, b_sign) = (self.sign(), other.sign().map(signed));
        if a_sign.is_some() && a_sign == b_sign {
            return Self::within(a_sign, a.plus(&b));
        }
        let (sign, large, small) = if b.exceeds(&a) { (b_sign, b, a) } else { (a_sign, a, b) };
        let least = large.minus(&small);
        let most = match a_sign.and(b_sign) {
            Some(_) => least.larger(&small.minus(&large)),
            None => large.plus(&small),
        };
        Self::within(sign, least.up_to(&most))
    }
}

/// The ring of extents. It uses ball arithmetic until the exponent of a ball gets too long, and then
/// interval arithmetic on the magnitudes.
pub(crate) struct Extents(pub(crate) Balls);

impl Ring for Extents {
    type Constant = BigInt;
    type Value = Extent;

    fn constant(&mut self, constant: &BigInt) -> Result<Extent> {
        Ok(Extent::Ball(self.0.integer(constant)))
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<Extent> {
        Ok(match (&*a, &*b) {
            (Extent::Ball(a), Extent::Ball(b)) => {
                Extent::Ball(self.0.sum(Cow::Borrowed(a), sign, Cow::Borrowed(b)))
            }
            (a, b) => a.sum(sign, b),
        })
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<Extent> {
        if let Some((a, b)) = a.ball().zip(b.ball())
            && let product = self.0.product(a, b)
            && product.has_short_exponent()
        {
            return Ok(Extent::Ball(product));
        }
        if a.sign() == Some(Sign::NoSign) || b.sign() == Some(Sign::NoSign) {
            return Ok(Extent::Ball(Ball::default()));
        }
        let sign = a.sign().zip(b.sign()).map(|(a, b)| a * b);
        Ok(Extent::within(sign, a.interval().times(&b.interval())))
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<Extent> {
        Ok(match &*a {
            Extent::Ball(ball) => Extent::Ball(self.0.div(Cow::Borrowed(ball), divisor)?),
            Extent::Vast(Magnitude { sign, interval }) => {
                Extent::within(*sign, interval.over(&Interval::integer(divisor.clone())))
            }
        })
    }
}
