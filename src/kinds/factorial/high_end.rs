//! The leading digits of a factorial or a related number: a ball around it, by the cheapest mix of
//! rounded products and Stirling's series.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::factors::FactorLevels;
use super::formula::ProductFormula;
use super::monitor::Monitor;
use super::progression::Progression;
use super::sieve::MAX_SIEVED;
use super::stirling::{StirlingSeries, starts_at_one};
use crate::big;
use crate::control::{Cost, ProductKind, limits};
use crate::error::Result;
use crate::ring::real::Reals;
use crate::ring::{Ball, Balls};

/// Extra bits that absorb the rounding errors of a product. An error grows with the exponent of its
/// factor, and the exponents add up to less than 2^64.
const GUARD_BITS: u64 = 72;

/// How to compute the ball: by multiplying out, by the series, or from two other balls.
enum BallRecipe {
    Product(ProductFormula),
    Series(StirlingSeries),
    Times(Box<[BallRecipe; 2]>),
    Over(Box<[BallRecipe; 2]>),
}

/// A ball with all but a few of `precision` bits known.
pub(super) fn ball(formula: &ProductFormula, precision: u64, monitor: Monitor) -> Result<Ball> {
    let reals = Reals { precision: precision.saturating_add(GUARD_BITS), cancel: monitor.cancel };
    let ball = BallRecipe::best(formula, precision).ball(reals, monitor)?;
    reals.with_precision(precision).times(&ball, 1)
}

pub(super) fn cost(formula: &ProductFormula, precision: u64) -> Cost {
    BallRecipe::best(formula, precision).cost(precision)
}

impl BallRecipe {
    /// The fastest recipe for a ball of `precision` bits around the value of `formula`.
    fn best(formula: &ProductFormula, precision: u64) -> Self {
        let product = Self::Product(formula.clone());
        let ProductFormula::Quotient { top, bottom } = formula else { return product };
        // A number that fits the precision must come out exact, which only a product does.
        if *formula.bit_bounds().start() <= precision.into() || precision > limits::SUM_BITS {
            return product;
        }
        let mut recipe = Self::for_progression(top, precision);
        if !bottom.is_one() {
            let bottom = Self::for_progression(&Progression::up_to(bottom), precision);
            recipe = Self::Over(Box::new([recipe, bottom]));
        }
        product.or_cheaper(recipe, precision)
    }

    /// The fastest recipe for the product of `progression`. The series needs fewer terms when it starts
    /// at a larger factor, so this also tries multiplying out the first factors and using the series
    /// for the rest.
    fn for_progression(progression: &Progression, precision: u64) -> Self {
        let series = |progression| StirlingSeries::new(progression, precision).map(Self::Series);
        let count = progression.count.to_u64().unwrap_or(u64::MAX).min(MAX_SIEVED);
        let mut best = Self::Product(progression.clone().into());
        if let Some(whole) = series(progression.clone()) {
            best = best.or_cheaper(whole, precision);
        }
        if starts_at_one(progression) {
            return best;
        }
        let mut head_length = 16;
        while head_length < count && head_length / precision.max(1) <= precision {
            let (head, tail) = progression.split_at(head_length);
            if let Some(tail) = series(tail) {
                let parts = Box::new([Self::Product(head.into()), tail]);
                best = best.or_cheaper(Self::Times(parts), precision);
            }
            head_length *= 4;
        }
        best
    }

    fn or_cheaper(self, other: Self, precision: u64) -> Self {
        if other.cost(precision).nanos < self.cost(precision).nanos { other } else { self }
    }

    fn cost(&self, precision: u64) -> Cost {
        let bits = precision as f64 + GUARD_BITS as f64;
        let joined = |[a, b]: &[Self; 2], join: Cost| {
            a.cost(precision).then(b.cost(precision)).then(join) + Cost::memory(bits / 2.0)
        };
        match self {
            Self::Product(formula) => {
                FactorLevels::cost(formula, &|factors| factors.fold_cost(bits, &Balls::mul_cost))
            }
            Self::Series(series) => series.cost(),
            Self::Times(parts) => joined(parts, Balls::mul_cost(bits, bits, ProductKind::General)),
            Self::Over(parts) => joined(parts, big::div_cost(bits, bits) + Cost::memory(bits)),
        }
    }

    fn ball(&self, reals: Reals, monitor: Monitor) -> Result<Ball> {
        match self {
            Self::Product(formula) => FactorLevels::of(formula)?.fold(
                reals.integer(1),
                reals.precision,
                monitor,
                &|ball| reals.mul(ball, ball),
                &|ball, chunk: BigUint| reals.times(ball, chunk),
            ),
            Self::Series(series) => series.ball(reals.cancel),
            Self::Times(parts) => {
                reals.mul(&parts[0].ball(reals, monitor)?, &parts[1].ball(reals, monitor)?)
            }
            Self::Over(parts) => {
                reals.quotient(&parts[0].ball(reals, monitor)?, &parts[1].ball(reals, monitor)?)
            }
        }
    }
}
