//! Exact arithmetic on the numbers (a + c·√d)/q of one quadratic field.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;

use super::ratio::{Ratio, constant, opposite, product, sum};
use crate::circuit::{Draft, ONE, StepId, ZERO};
use crate::error::Result;
use crate::kinds::sequence::LucasSequence;
use crate::ring::Addend;

/// (`rational` + `coefficient`·√`radicand`)/`denominator`. The radicand is not a square, and the
/// denominator is positive.
#[derive(Clone)]
pub(super) struct Surd {
    pub(super) radicand: BigUint,
    pub(super) rational: StepId,
    pub(super) coefficient: StepId,
    pub(super) denominator: StepId,
}

impl Surd {
    /// `factor`·√`radicand`.
    pub(super) fn root(factor: Ratio, radicand: BigUint) -> Self {
        Self {
            radicand,
            rational: ZERO,
            coefficient: factor.numerator,
            denominator: factor.denominator,
        }
    }

    /// The part without the root.
    pub(super) fn rational_part(&self) -> Ratio {
        Ratio { numerator: self.rational, denominator: self.denominator }
    }

    /// The same number written with the other's radicand, if both lie in one field.
    pub(super) fn in_field_of(&self, draft: &mut Draft, other: &Self) -> Option<Self> {
        if self.radicand == other.radicand {
            return Some(self.clone());
        }
        // If d·e is s², then √d is s·√e/e.
        let square = &self.radicand * &other.radicand;
        let root = Some(square.sqrt()).filter(|root| root * root == square)?;
        let (root, radicand) = (constant(draft, root), constant(draft, other.radicand.clone()));
        Some(Self {
            radicand: other.radicand.clone(),
            rational: product(draft, self.rational, radicand),
            coefficient: product(draft, self.coefficient, root),
            denominator: product(draft, self.denominator, radicand),
        })
    }

    pub(super) fn plus_ratio(&self, draft: &mut Draft, ratio: Ratio) -> Self {
        let other = Self {
            rational: ratio.numerator,
            coefficient: ZERO,
            denominator: ratio.denominator,
            ..self.clone()
        };
        self.plus(draft, Addend::Plus, &other)
    }

    pub(super) fn plus(&self, draft: &mut Draft, sign: Addend, other: &Self) -> Self {
        let is_alike = self.denominator == other.denominator;
        let (own_factor, other_factor) =
            if is_alike { (ONE, ONE) } else { (other.denominator, self.denominator) };
        let mut add = |own, other| {
            let (own, other) =
                (product(draft, own, own_factor), product(draft, other, other_factor));
            sum(draft, own, sign, other)
        };
        let (rational, coefficient) =
            (add(self.rational, other.rational), add(self.coefficient, other.coefficient));
        Self {
            rational,
            coefficient,
            denominator: product(draft, self.denominator, own_factor),
            ..self.clone()
        }
    }

    pub(super) fn times_ratio(&self, draft: &mut Draft, ratio: Ratio) -> Self {
        Self {
            radicand: self.radicand.clone(),
            rational: product(draft, self.rational, ratio.numerator),
            coefficient: product(draft, self.coefficient, ratio.numerator),
            denominator: product(draft, self.denominator, ratio.denominator),
        }
    }

    pub(super) fn times(&self, draft: &mut Draft, other: &Self) -> Self {
        let radicand = constant(draft, self.radicand.clone());
        let scaled = product(draft, other.coefficient, radicand);
        let mut cross = |a, b, c, d| {
            let (left, right) = (product(draft, a, b), product(draft, c, d));
            sum(draft, left, Addend::Plus, right)
        };
        let rational = cross(self.rational, other.rational, self.coefficient, scaled);
        let coefficient = cross(self.rational, other.coefficient, self.coefficient, other.rational);
        Self {
            rational,
            coefficient,
            denominator: product(draft, self.denominator, other.denominator),
            ..self.clone()
        }
    }

    /// The number with -√d in the place of √d.
    pub(super) fn conjugate(&self, draft: &mut Draft) -> Self {
        Self { coefficient: opposite(draft, self.coefficient), ..self.clone() }
    }

    /// The product of the number and its conjugate.
    pub(super) fn norm(&self, draft: &mut Draft) -> Ratio {
        let conjugate = self.conjugate(draft);
        self.times(draft, &conjugate).rational_part()
    }

    /// The surd to the power n = `exponent`. If x and x′ are the roots of z² - P·z + Q, then x^n is
    /// (V(n) + U(n)·(x - x′))/2, where U and V are the Lucas sequences of P and Q. So the powers of the
    /// golden ratio are written with Fibonacci numbers.
    pub(super) fn power(&self, draft: &mut Draft, exponent: &BigUint) -> Result<Self> {
        let Monic { trace, norm, coefficient, unit, scale } = self.monic(draft);
        let u = LucasSequence::U.term(draft, trace, norm, exponent)?;
        let v = LucasSequence::V.term(draft, trace, norm, exponent)?;
        let two = constant(draft, 2);
        let (twice_u, twice_unit) = (product(draft, u, two), product(draft, unit, two));
        let scale = if scale == ONE { ONE } else { draft.power(scale, exponent) };
        Ok(Self {
            radicand: self.radicand.clone(),
            rational: product(draft, v, unit),
            coefficient: product(draft, twice_u, coefficient),
            denominator: product(draft, twice_unit, scale),
        })
    }

    /// The surd as a multiple of an algebraic integer, whose powers come from Lucas sequences.
    #[inline(never)]
    fn monic(&self, draft: &mut Draft) -> Monic {
        let (Some(a), Some(c), Some(q)) = (
            draft.integer_at(self.rational),
            draft.integer_at(self.coefficient),
            draft.integer_at(self.denominator),
        ) else {
            let trace = sum(draft, self.rational, Addend::Plus, self.rational);
            let norm = Self { denominator: ONE, ..self.clone() }.norm(draft).numerator;
            return Monic {
                trace,
                norm,
                coefficient: self.coefficient,
                unit: ONE,
                scale: self.denominator,
            };
        };
        // Dividing a + c·√d by a factor of q leaves an algebraic integer, if that factor divides the
        // trace and its square divides the norm.
        let (trace, norm) = (a * 2_u8, a * a - c * c * BigInt::from(self.radicand.clone()));
        let common = a.gcd(c).gcd(q);
        let twice = &common * 2_u8;
        let stays = |unit: &BigInt| {
            q.is_multiple_of(unit)
                && trace.is_multiple_of(unit)
                && norm.is_multiple_of(&(unit * unit))
        };
        let (candidates, one) = ([trace.gcd(q), twice, common], BigInt::one());
        let unit = candidates.iter().find(|unit| stays(unit)).unwrap_or(&one);
        let scale = q / unit;
        Monic {
            trace: constant(draft, &trace / unit),
            norm: constant(draft, &norm / &(unit * unit)),
            scale: constant(draft, scale),
            unit: constant(draft, unit.clone()),
            coefficient: self.coefficient,
        }
    }
}

/// A surd as x/`scale`, where x is a root of z² - `trace`·z + `norm`, and the irrational part of x is
/// `coefficient`·√d/`unit`.
struct Monic {
    trace: StepId,
    norm: StepId,
    coefficient: StepId,
    unit: StepId,
    scale: StepId,
}
