//! The `Factorial` type, with one method for each thing that can be asked of such a number. The
//! algorithms are in the other files of this directory.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::factors::FactorLevels;
use super::formula::ProductFormula;
use super::low_end::ResiduePlan;
use super::monitor::Monitor;
use super::piece::LevelPiece;
use super::progression::Progression;
use super::{high_end, low_end, piece};
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::ring::{Ball, Factored};

/// A factorial or a related product, described by its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Factorial {
    /// n·(n - step)·(n - 2·step)···, down to the last positive factor. The step is at least 1.
    Multiple { n: BigUint, step: BigUint },
    /// The product of the primes up to n.
    Primorial { n: BigUint },
    /// n choose k, which is 0 for k > n.
    Binomial { n: BigUint, k: BigUint },
    /// (2n choose n)/(n + 1).
    Catalan { n: BigUint },
}

impl Factorial {
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Self::Binomial { n, k } if k > n)
    }

    /// Proved bounds on the bit length. They need no sieve and no long arithmetic.
    pub(crate) fn bit_bounds(&self) -> RangeInclusive<BigUint> {
        self.formula().bit_bounds()
    }

    /// The whole number.
    pub(crate) fn value<'a>(&self, monitor: impl Into<Monitor<'a>>) -> Result<BigUint> {
        FactorLevels::of(&self.formula())?.value(monitor.into())
    }

    pub(crate) fn value_cost(&self) -> Cost {
        FactorLevels::cost(&self.formula(), &FactorLevels::value_cost)
    }

    /// A ball around the number, accurate to all but a few of `precision` bits. It is exact if the
    /// number fits in that many bits.
    pub(crate) fn ball<'a>(&self, precision: u64, monitor: impl Into<Monitor<'a>>) -> Result<Ball> {
        high_end::ball(&self.formula(), precision, monitor.into())
    }

    pub(crate) fn ball_cost(&self, precision: u64) -> Cost {
        high_end::cost(&self.formula(), precision)
    }

    /// How often `prime` divides the number. It is 0 for the number 0.
    pub(crate) fn exponent(&self, prime: u64) -> BigUint {
        self.formula().exponent(prime)
    }

    /// How often `base`, which is at least 2, divides the number. It is 0 for the number 0.
    pub(crate) fn trailing_zeros(&self, base: u64) -> BigUint {
        let mut least = None;
        for power in &Factored::power(base, 1).powers {
            let zeros = self.exponent(power.prime) / power.exponent;
            if least.as_ref().is_none_or(|least| zeros < *least) {
                least = Some(zeros);
            }
        }
        least.unwrap_or_default()
    }

    /// The number without its trailing zeros in `base`, modulo `base`^`count`.
    pub(crate) fn last_nonzero<'a>(
        &self,
        base: u64,
        count: u64,
        monitor: impl Into<Monitor<'a>>,
    ) -> Result<BigUint> {
        self.last_nonzero_plan(base, count).residue(monitor.into())
    }

    pub(crate) fn last_nonzero_cost(&self, base: u64, count: u64) -> Cost {
        self.last_nonzero_plan(base, count).cost()
    }

    /// The least non-negative residue.
    pub(crate) fn residue<'a>(
        &self,
        modulus: &Factored,
        monitor: impl Into<Monitor<'a>>,
    ) -> Result<BigUint> {
        ResiduePlan::new(self.formula(), modulus, &|_| BigUint::ZERO).residue(monitor.into())
    }

    pub(crate) fn residue_cost(&self, modulus: &Factored) -> Cost {
        ResiduePlan::new(self.formula(), modulus, &|_| BigUint::ZERO).cost()
    }

    /// The cost of [`residue`](Self::residue) when it multiplies out all the factors. That is the worst
    /// case for a modulus of `bits` bits with no small prime.
    pub(crate) fn direct_residue_cost(&self, bits: f64) -> Cost {
        low_end::direct_residue_cost(&self.formula(), bits) + Cost::memory(2.0 * bits + 4096.0)
    }

    /// The number as the product of P_k^(2^k), where P_k is the product of the pieces at index k.
    /// No piece has more than `piece_bits` bits, unless it is a single factor. This is quick:
    /// a long product is cut by bounds, with no sieve.
    pub(crate) fn pieces(
        &self,
        piece_bits: u64,
        cancel: &CancelHandle,
    ) -> Result<Vec<Vec<LevelPiece>>> {
        piece::cut(FactorLevels::of(&self.formula())?, piece_bits, cancel)
    }

    pub(crate) fn pieces_cost(&self, piece_bits: u64) -> Cost {
        FactorLevels::cost(&self.formula(), &|factors| piece::cut_cost(factors, piece_bits))
    }

    /// A bound on the total bits of all the P_k of `pieces`, found without a sieve. It may be up to
    /// twice the true total.
    pub(crate) fn piece_total_bits(&self) -> f64 {
        FactorLevels::of(&self.formula()).map_or(f64::INFINITY, |factors| factors.total_bits())
    }

    /// The plan for the residue modulo `base`^`count`, with the trailing zeros divided out of the
    /// number.
    fn last_nonzero_plan(&self, base: u64, count: u64) -> ResiduePlan {
        let (zeros, digit) = (self.trailing_zeros(base), Factored::power(base, 1));
        let removed = |prime| &zeros * digit.exponent(prime);
        ResiduePlan::new(self.formula(), &Factored::power(base, count), &removed)
    }

    /// The number in the form that the algorithms work on.
    pub(super) fn formula(&self) -> ProductFormula {
        let run = |first, count| Progression::new(first, BigUint::one(), count);
        match self {
            Self::Primorial { n } => ProductFormula::Primorial(n.clone()),
            Self::Binomial { n, k } if k > n => ProductFormula::Zero,
            Self::Multiple { n, step } if !n.is_zero() => {
                let (steps, rest) = (n - 1u8).div_rem(step);
                Progression::new(rest + 1u8, step.clone(), steps + 1u8).into()
            }
            Self::Binomial { n, k } if !k.is_zero() && k < n => {
                let k = (n - k).min(k.clone());
                ProductFormula::Quotient { top: run(n - &k + 1u8, k.clone()), bottom: k }
            }
            Self::Catalan { n } if n.bits() > 1 => {
                ProductFormula::Quotient { top: run(n + 2u8, n - 1u8), bottom: n.clone() }
            }
            _ => Progression::up_to(&BigUint::one()).into(),
        }
    }
}
