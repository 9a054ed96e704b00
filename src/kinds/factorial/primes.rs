//! The prime factorisation of a factorial or a related number, for arguments small enough to sieve. It
//! is one of the two sources of factors in `factors.rs`. *Level* k means the primes whose exponent has
//! bit k set.

use std::ops::Range;

use num_bigint::BigUint;
use num_integer::{Integer, Roots};
use num_traits::ToPrimitive;

use super::formula::ProductFormula;
use super::sieve::{self, MAX_SIEVED};
use crate::control::Cost;
use crate::primitive::{cast, word};

/// The largest step of a progression that is factored into primes. With a larger step there are fewer
/// terms than primes to list.
const MAX_STEP: u64 = 64;

/// The exponent of each prime up to `last`.
#[derive(Debug)]
pub(super) struct PrimeExponents {
    last: u64,
    /// The formula that gives the exponents. It is `None` for a primorial, whose exponents are all 1.
    quotient: Option<ProgressionQuotient>,
}

/// A product of terms divided by `bottom`!. The terms are the numbers above `before`, up to the
/// last one, that are congruent to the last one modulo the step.
#[derive(Debug)]
struct ProgressionQuotient {
    before: u64,
    bottom: u64,
    /// At index q modulo the step, the numbers c for which c·q is congruent to the terms.
    cofactors: Vec<Option<Cofactors>>,
}

/// The numbers `least` + i·`period`.
#[derive(Clone, Copy, Debug)]
struct Cofactors {
    least: u64,
    period: u64,
}

/// A range of primes in which the exponent depends only on the prime modulo the step.
struct UniformRange {
    end: u64,
    /// A mask of every bit that may be set in the exponent of a prime in the range.
    exponent_bits: u64,
}

impl ProgressionQuotient {
    /// What the prime power `power` adds to its prime's exponent: the count of its multiples among the
    /// terms, minus the count of its multiples up to `bottom`. `class` is `power` modulo the step.
    fn exponent_from(&self, last: u64, power: u64, class: u64) -> u64 {
        let multiples = |limit: u64| match self.cofactors[cast::index(class)] {
            Some(Cofactors { period: 1, .. }) if limit >= power => limit / power,
            Some(Cofactors { least, period }) if limit >= power => {
                (limit / power + period - least) / period
            }
            _ => 0,
        };
        multiples(last) - multiples(self.before) - multiples(self.bottom)
    }
}

impl PrimeExponents {
    /// `None` if the terms are too large to sieve, or too far apart.
    pub(super) fn of(formula: &ProductFormula) -> Option<Self> {
        let sieved = |n: &BigUint| n.to_u64().filter(|&n| n <= MAX_SIEVED);
        let (top, bottom) = match formula {
            ProductFormula::Zero => return None,
            ProductFormula::Primorial(n) => return Some(Self { last: sieved(n)?, quotient: None }),
            ProductFormula::Quotient { top, bottom } => (top, sieved(bottom)?),
        };
        let last = sieved(&top.last())?;
        let step = top.step.to_u64().filter(|&step| step <= MAX_STEP)?;
        let before = sieved(&top.first)? - 1;
        let mut cofactors = Vec::with_capacity(cast::index(step));
        for class in 0..step {
            let period = step / step.gcd(&class);
            let least = word::solve(class.into(), last.into(), step);
            cofactors.push(
                least.map(|least| Cofactors {
                    least: if least == 0 { period } else { least },
                    period,
                }),
            );
        }
        Some(Self { last, quotient: Some(ProgressionQuotient { before, bottom, cofactors }) })
    }

    /// The number of levels: a bound on the bit length of any exponent.
    pub(super) fn levels(&self) -> u32 {
        match &self.quotient {
            None => 1,
            // By Kummer's theorem, no prime power in a binomial coefficient exceeds the last term.
            Some(quotient) if quotient.bottom > 1 => self.last.ilog2().max(1).ilog2() + 1,
            Some(_) => self.last.ilog2() + 1,
        }
    }

    /// A range with all the primes whose exponent is 2^`level` or more.
    pub(super) fn span(&self, level: u32) -> Range<u64> {
        let largest = match &self.quotient {
            Some(quotient) if quotient.bottom > 1 => self.last.nth_root(1 << level),
            // The exponent of p in n! is below n/(p - 1).
            _ => self.last.min((self.last >> level) + 1),
        };
        0..largest + 1
    }

    pub(super) fn exponent(&self, prime: u64) -> u64 {
        let Some(quotient) = &self.quotient else { return 1 };
        let step = quotient.cofactors.len() as u64;
        let (mut exponent, mut power) = (0, prime);
        while power <= self.last {
            let class = if step == 1 { 0 } else { power % step };
            exponent += quotient.exponent_from(self.last, power, class);
            power = power.saturating_mul(prime);
        }
        exponent
    }

    /// Whether the [`runs`](Self::runs) of a level contain few primes that are not in that level. That
    /// fails for a step above 2, where an exponent also depends on the prime modulo the step.
    pub(super) fn has_tight_runs(&self) -> bool {
        self.quotient.as_ref().is_none_or(|quotient| quotient.cofactors.len() <= 2)
    }

    /// Ranges, in rising order, that together contain all the primes whose exponent has bit `level`
    /// set.
    pub(super) fn runs(&self, level: u32) -> impl Iterator<Item = Range<u64>> {
        let (mut start, end) = (0, self.span(level).end);
        // Moves to the next range that may have the bit, or to the next that cannot.
        let mut advance = move |is_wanted: bool| {
            while start < end {
                let range = self.uniform_range(start);
                if (range.exponent_bits >> level & 1 == 1) == is_wanted {
                    break;
                }
                start = range.end.min(end);
            }
            start
        };
        std::iter::from_fn(move || {
            Some(advance(true)..advance(false)).filter(|run| !run.is_empty())
        })
    }

    /// The uniform range that begins at `start`.
    #[inline(never)]
    fn uniform_range(&self, start: u64) -> UniformRange {
        let Some(quotient) = &self.quotient else {
            return UniformRange { end: u64::MAX, exponent_bits: 1 };
        };
        // Above the square root of `last`, only a prime's first power counts. Below about
        // last^(2/3) the ranges would be too short to be of use, so any bit is taken to be
        // possible.
        let first_large = (self.last.cbrt() + 1).pow(2).max(MAX_STEP + 1);
        if start < first_large {
            return UniformRange { end: first_large, exponent_bits: u64::MAX };
        }
        let mut range = UniformRange { end: u64::MAX, exponent_bits: 0 };
        for limit in [self.last, quotient.before, quotient.bottom] {
            if let Some(last_with_same_quotient) = limit.checked_div(limit / start) {
                range.end = range.end.min(last_with_same_quotient + 1);
            }
        }
        let step = quotient.cofactors.len() as u64;
        for class in 0..step {
            if class.gcd(&step) == 1 {
                range.exponent_bits |= quotient.exponent_from(self.last, start, class);
            }
        }
        range
    }

    /// The cost of finding the primes of `range` and their exponents.
    pub(super) fn cost(&self, range: &Range<u64>) -> Cost {
        let table = MAX_STEP as f64 * size_of::<Option<Cofactors>>() as f64;
        sieve::cost(range, if self.quotient.is_some() { 12.0 } else { 5.0 }) + Cost::memory(table)
    }
}
