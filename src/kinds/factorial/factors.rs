//! A factorial or a related number as the product of P_k^(2^k), where P_k is the product of the factors
//! whose exponent has bit k set.
//!
//! k is the *level*. Together the P_k of n! have under 2n bits, so this is also the quickest way to
//! multiply the number out, whether in full, rounded or reduced.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::One;

use super::formula::{PRIMORIAL_BITS_PER_UNIT, ProductFormula};
use super::monitor::Monitor;
use super::primes::PrimeExponents;
use super::progression::remainder;
use super::sieve::{self, MAX_SIEVED};
use super::terms::ProgressionTerms;
use super::tree::{self, LEAF_BITS, ProductTree, StreamedFactor};
use crate::big;
use crate::control::{CancelHandle, Cost, ProductKind};
use crate::error::{Error, Result};
use crate::primitive::cast;
use crate::ring::divide_out;

/// About the time to multiply in one bit of a P_k. It is used only to choose a `FactorSource`.
const NANOS_PER_BIT: f64 = 2.0;

/// Lists the factors of each P_k on demand. It stores none of them.
#[derive(Debug)]
pub(super) struct FactorLevels {
    source: FactorSource,
    /// A bound on the bits of the number.
    max_bits: f64,
    /// Primes that are left out of the number.
    omitted: Vec<u64>,
}

/// Where the factors come from. They are listed by *position*: the prime itself, or the index of
/// the term.
#[derive(Debug)]
enum FactorSource {
    Primes(PrimeExponents),
    Terms(ProgressionTerms),
}

/// One operation on the running product of [`FactorLevels::fold`].
enum FoldStep {
    Square,
    Times(BigUint),
}

impl FactorLevels {
    /// The factors of `formula`, as primes or as terms, whichever is faster. It fails if there are too
    /// many either way.
    pub(super) fn of(formula: &ProductFormula) -> Result<Self> {
        let max_bits = formula.max_bits();
        let with_source = |source| Self { source, max_bits, omitted: Vec::new() };
        let by_primes = PrimeExponents::of(formula).map(FactorSource::Primes).map(with_source);
        let by_terms = ProgressionTerms::of(formula).map(FactorSource::Terms).map(with_source);
        let nanos =
            |choice: &Self| choice.all_levels_cost().nanos + NANOS_PER_BIT * choice.total_bits();
        match (by_primes, by_terms) {
            (Some(by_primes), Some(by_terms)) if nanos(&by_terms) < nanos(&by_primes) => {
                Ok(by_terms)
            }
            (Some(choice), _) | (None, Some(choice)) => Ok(choice),
            (None, None) => {
                let cause = format!("it has over 2^{} factors to multiply", MAX_SIEVED.ilog2());
                Err(Error::out_of_reach("a factorial", cause, "ask for its trailing zeros"))
            }
        }
    }

    /// The cost of some work on the factors of `formula`, if they can be listed.
    #[inline(never)]
    pub(super) fn cost(formula: &ProductFormula, work: &dyn Fn(&Self) -> Cost) -> Cost {
        Self::of(formula).map_or(Cost::INFINITE, |factors| work(&factors))
    }

    /// The factors of the number without `primes`. The number must not be 0.
    pub(super) fn without(self, primes: Vec<u64>) -> Self {
        Self { omitted: primes, ..self }
    }

    /// How many levels there are.
    #[inline(never)]
    pub(super) fn levels(&self) -> u32 {
        match &self.source {
            FactorSource::Primes(primes) => primes.levels(),
            FactorSource::Terms(_) => 1,
        }
    }

    /// A range of positions that contains all the factors of `level` and of the higher levels.
    pub(super) fn span(&self, level: u32) -> Range<u64> {
        match &self.source {
            FactorSource::Primes(primes) => primes.span(level),
            FactorSource::Terms(terms) => terms.span(),
        }
    }

    /// The *runs* of `level`: ranges of positions, in rising order, that together contain all its
    /// factors.
    pub(super) fn runs(&self, level: u32) -> Box<dyn Iterator<Item = Range<u64>> + '_> {
        match &self.source {
            FactorSource::Primes(primes) => Box::new(primes.runs(level)),
            FactorSource::Terms(terms) => Box::new(std::iter::once(terms.span())),
        }
    }

    /// A bound on the base-2 logarithm of the product of all the factors in `range`.
    #[inline(never)]
    pub(super) fn log2_bound(&self, range: &Range<u64>) -> f64 {
        match &self.source {
            FactorSource::Primes(_) => sieve::log2_bound(range),
            FactorSource::Terms(terms) => terms.log2_bound(range),
        }
    }

    /// Whether [`log2_bound`](Self::log2_bound) of a long run is close to the true size of the
    /// factors that the level has there.
    pub(super) fn has_tight_bounds(&self) -> bool {
        match &self.source {
            FactorSource::Primes(primes) => primes.has_tight_runs(),
            FactorSource::Terms(terms) => terms.are_undivided(),
        }
    }

    /// A bound on the bits of a single factor.
    pub(super) fn factor_bits(&self) -> f64 {
        match &self.source {
            FactorSource::Primes(_) => u64::BITS.into(),
            FactorSource::Terms(terms) => terms.term_bits().max(u64::BITS.into()) as f64,
        }
    }

    /// A bound on the bits of all the P_k together.
    #[inline(never)]
    pub(super) fn total_bits(&self) -> f64 {
        let levels = (0..self.levels()).map(|level| self.level_bits(level));
        levels.sum::<f64>().min(self.max_bits + f64::from(self.levels()))
    }

    /// A bound on the bits of P_`level`.
    #[inline(never)]
    fn level_bits(&self, level: u32) -> f64 {
        let by_primes = match &self.source {
            FactorSource::Primes(primes) => primes.span(level).end as f64 * PRIMORIAL_BITS_PER_UNIT,
            FactorSource::Terms(_) => f64::INFINITY,
        };
        by_primes.min(self.max_bits / (1u64 << level) as f64) + 1.0
    }

    /// Calls `visit` on the position, the value and the exponent of each factor in `range`.
    pub(super) fn for_each(
        &self,
        range: Range<u64>,
        cancel: &CancelHandle,
        mut visit: impl FnMut(u64, StreamedFactor, u64) -> Result<()>,
    ) -> Result<()> {
        match &self.source {
            FactorSource::Primes(primes) => sieve::for_each_prime(range, cancel, |prime| {
                let exponent =
                    if self.omitted.contains(&prime) { 0 } else { primes.exponent(prime) };
                visit(prime, StreamedFactor::Word(prime), exponent)
            }),
            FactorSource::Terms(terms) => terms.for_each(range, cancel, |index, mut term| {
                for &prime in &self.omitted {
                    while remainder(&term, prime) == 0 {
                        // A long term can hold too many to take out one by one.
                        if term.bits() > u128::BITS.into() {
                            divide_out(&mut term, &prime.into());
                        } else {
                            term /= prime;
                        }
                    }
                }
                visit(index, term.into(), 1)
            }),
        }
    }

    /// The cost of [`for_each`](Self::for_each).
    pub(super) fn range_cost(&self, range: &Range<u64>) -> Cost {
        match &self.source {
            FactorSource::Primes(primes) => primes.cost(range),
            FactorSource::Terms(terms) => terms.cost(range),
        }
    }

    /// The cost of listing the factors of every level, one level after another.
    fn all_levels_cost(&self) -> Cost {
        let levels = (0..self.levels()).map(|level| self.range_cost(&self.span(level)));
        levels.fold(Cost::default(), Cost::then)
    }

    /// Calls `visit` on the factors that P_`level` has in `range`. Consecutive short factors are first
    /// multiplied together, for as long as their product fits in a word.
    #[inline(never)]
    pub(super) fn for_each_packed(
        &self,
        level: u32,
        range: Range<u64>,
        cancel: &CancelHandle,
        visit: &mut dyn FnMut(StreamedFactor) -> Result<()>,
    ) -> Result<()> {
        let mut packed = 1u64;
        self.for_each(range, cancel, |_, factor, exponent| match factor {
            _ if exponent >> level & 1 == 0 => Ok(()),
            StreamedFactor::Word(word) => match packed.checked_mul(word) {
                Some(product) => {
                    packed = product;
                    Ok(())
                }
                None => visit(StreamedFactor::Word(std::mem::replace(&mut packed, word))),
            },
            long => visit(long),
        })?;
        visit(StreamedFactor::Word(packed))
    }

    /// Multiplies the number out with the caller's `square` and `times`, starting from `one`. The
    /// levels go from the highest down, with a squaring before each. Their factors are passed to
    /// `times` in chunks of about `width` bits.
    pub(super) fn fold<T>(
        &self,
        one: T,
        width: u64,
        monitor: Monitor,
        square: &dyn Fn(&T) -> Result<T>,
        times: &dyn Fn(&T, BigUint) -> Result<T>,
    ) -> Result<T> {
        let mut value = one;
        self.for_each_fold_step(width, monitor, &mut |step| {
            value = match step {
                FoldStep::Square => square(&value),
                FoldStep::Times(chunk) => times(&value, chunk),
            }?;
            Ok(())
        })?;
        Ok(value)
    }

    /// The body of [`fold`](Self::fold), compiled once for all types of value.
    fn for_each_fold_step(
        &self,
        width: u64,
        Monitor { cancel, progress }: Monitor,
        apply: &mut dyn FnMut(FoldStep) -> Result<()>,
    ) -> Result<()> {
        /// The positions between two reports. They take some hundredths of a second.
        const REPORT_INTERVAL: u64 = 1 << 24;
        let mut tree = ProductTree::new(cancel);
        let mut done = 0;
        let total = (0..self.levels()).map(|level| self.span(level).end).sum();
        for level in (0..self.levels()).rev() {
            cancel.poll()?;
            apply(FoldStep::Square)?;
            let span = self.span(level);
            for start in span.clone().step_by(cast::index(REPORT_INTERVAL)) {
                if total > REPORT_INTERVAL {
                    progress(done + start, total)?;
                }
                let range = start..span.end.min(start + REPORT_INTERVAL);
                self.for_each_packed(level, range, cancel, &mut |factor| {
                    tree.push(factor)?;
                    if tree.bits() >= width.max(1) {
                        apply(FoldStep::Times(tree.take()?))?;
                    }
                    Ok(())
                })?;
            }
            apply(FoldStep::Times(tree.take()?))?;
            done += span.end;
        }
        Ok(())
    }

    /// The cost of [`fold`](Self::fold). `product` prices one product, from the bits of its factors
    /// and whether it is a square.
    pub(super) fn fold_cost(
        &self,
        width: f64,
        product: &dyn Fn(f64, f64, ProductKind) -> Cost,
    ) -> Cost {
        let level_cost = |level: u32| {
            let value_bits = width.min(self.max_bits / (1u64 << level) as f64 + 1.0);
            let root = if value_bits < width {
                value_bits / 2.0
            } else {
                value_bits.min(self.max_bits / 2.0)
            };
            let chunks = self.chunks_cost(self.level_bits(level), value_bits, product);
            (product(root, root, ProductKind::Square) + Cost::memory(value_bits / 4.0))
                .then(chunks + self.range_cost(&self.span(level)))
        };
        (0..self.levels()).map(level_cost).fold(Cost::default(), Cost::then)
    }

    /// The cost of multiplying a value of `width` bits by factors of `bits` bits, chunk by chunk.
    #[inline(never)]
    pub(super) fn chunks_cost(
        &self,
        bits: f64,
        width: f64,
        product: &dyn Fn(f64, f64, ProductKind) -> Cost,
    ) -> Cost {
        let chunk = bits.min(width + LEAF_BITS as f64 + self.factor_bits());
        let each = tree::cost(chunk)
            .then(product(width, chunk, ProductKind::General) + Cost::memory(chunk / 4.0));
        each.repeated(bits / chunk) + Cost::memory(width / 4.0)
    }

    pub(super) fn value(&self, monitor: Monitor) -> Result<BigUint> {
        let times = |value: &BigUint, chunk| Ok(big::mul(value, &chunk));
        self.fold(BigUint::one(), u64::MAX, monitor, &|value| Ok(big::mul(value, value)), &times)
    }

    pub(super) fn value_cost(&self) -> Cost {
        // No product is longer than the number, however its bits are split between the factors.
        self.fold_cost(f64::INFINITY, &|a, b, kind| match kind {
            ProductKind::Square => big::mul_cost(a, b, kind),
            ProductKind::General => big::mul_cost(a / 2.0, a / 2.0, kind),
        })
    }
}
