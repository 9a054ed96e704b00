//! A factorial or a related number as the terms of its progression, for terms that are too far apart or
//! too long to sieve. It is one of the two sources of factors in `factors.rs`.
//!
//! The denominator k! of a binomial coefficient is divided out of the terms. For each power q of a
//! prime p, k! has one factor p for each of its ⌊k/q⌋ multiples of q. So the first ⌊k/q⌋ multiples of q
//! among the terms are each divided by p. Any *window*, a range of consecutive terms, can be computed
//! without the others.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::formula::ProductFormula;
use super::progression::{Progression, remainder};
use super::sieve::{self, MAX_SIEVED};
use crate::big::log2;
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::primitive::cast;

/// The terms are made a window at a time. A window takes at least this much memory.
const WINDOW_BYTES: u64 = 256 << 10;

/// The most windows that the first k terms are split into. Each window goes through all the primes of
/// k!, so there must be few.
const MAX_WINDOWS: u64 = 128;

/// The `count` terms of `top`, listed on demand with `bottom`! divided out.
#[derive(Debug)]
pub(super) struct ProgressionTerms {
    top: Progression,
    count: u64,
    /// The product of `top` is divided by the factorial of this. It is at most `count`, and above 1
    /// only for a step of 1.
    bottom: u64,
    /// A bound on the logarithm of any term.
    term_log2: f64,
}

impl ProgressionTerms {
    /// `None` for a primorial, or if there are too many terms.
    pub(super) fn of(formula: &ProductFormula) -> Option<Self> {
        let (top, bottom) = match formula {
            // The product of the single term 0.
            ProductFormula::Zero => (Progression::new(BigUint::ZERO, One::one(), One::one()), 1),
            ProductFormula::Quotient { top, bottom } => (top.clone(), bottom.to_u64()?),
            ProductFormula::Primorial(_) => return None,
        };
        let count = top.count.to_u64().filter(|count| (bottom..=MAX_SIEVED).contains(count))?;
        Some(Self { term_log2: log2(&top.last()) * (1.0 + 1e-9), top, count, bottom })
    }

    /// The indices of all the terms.
    pub(super) fn span(&self) -> Range<u64> {
        0..self.count
    }

    pub(super) fn term_bits(&self) -> u64 {
        cast::floor(self.term_log2) + 1
    }

    /// Whether nothing is divided out of the terms.
    pub(super) fn are_undivided(&self) -> bool {
        self.bottom == 1
    }

    /// A bound on the base-2 logarithm of the product of the terms in `range`.
    pub(super) fn log2_bound(&self, range: &Range<u64>) -> f64 {
        (range.end - range.start) as f64 * self.term_log2
    }

    /// Calls `visit` on each index in `range`, with its term after the factorial is divided out.
    pub(super) fn for_each(
        &self,
        range: Range<u64>,
        cancel: &CancelHandle,
        mut visit: impl FnMut(u64, BigUint) -> Result<()>,
    ) -> Result<()> {
        let mut start = range.start;
        while start < range.end {
            cancel.poll()?;
            let window = start..range.end.min(start + self.window_length());
            let terms = self.window(&window, cancel)?;
            for (index, term) in (start..window.end).zip(terms) {
                visit(index, term)?;
            }
            start = window.end;
        }
        Ok(())
    }

    /// The cost of [`for_each`](Self::for_each).
    pub(super) fn cost(&self, range: &Range<u64>) -> Cost {
        let (length, words) = (range.end - range.start, self.term_bits() as f64 / 64.0);
        let windows = length.div_ceil(self.window_length()) as f64;
        let divisions = if self.bottom > 1 { 4.0 } else { 0.0 };
        let terms = Cost {
            nanos: length as f64 * (40.0 + 2.0 * words + divisions * (15.0 + 5.0 * words)),
            bytes: (length.min(self.window_length()) + 8) as f64 * self.term_bytes() as f64,
        };
        terms + sieve::cost(&(0..self.bottom + 1), 20.0 + 10.0 * words).repeated(windows)
    }

    fn term_bytes(&self) -> u64 {
        size_of::<BigUint>() as u64 + self.term_bits() / 8 + 32
    }

    fn window_length(&self) -> u64 {
        (WINDOW_BYTES / self.term_bytes()).max(self.bottom.div_ceil(MAX_WINDOWS))
    }

    /// The terms with these indices, after the factorial is divided out.
    fn window(&self, window: &Range<u64>, cancel: &CancelHandle) -> Result<Vec<BigUint>> {
        let first = self.top.term(&window.start.into());
        let mut terms = Vec::with_capacity(cast::index(window.end - window.start));
        let mut term = first.clone();
        for _ in window.clone() {
            terms.push(term.clone());
            term += &self.top.step;
        }
        sieve::for_each_prime(0..self.bottom + 1, cancel, |prime| {
            let powers = std::iter::successors(Some(prime), |power| power.checked_mul(prime));
            for power in powers.take_while(|&power| power <= self.bottom) {
                let end = window.end.min(self.bottom - self.bottom % power);
                let mut index = window.start + (power - remainder(&first, power)) % power;
                while index < end {
                    terms[cast::index(index - window.start)] /= prime;
                    index += power;
                }
            }
            Ok(())
        })?;
        Ok(terms)
    }
}
