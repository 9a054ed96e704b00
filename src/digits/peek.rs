//! Cheap tries at a number that the balls cannot see, before passes of the sum are spent on it.

use num_bigint::{BigInt, BigUint, Sign};

use super::reading::nearest;
use super::solver::Solver;
use super::window::Span;
use crate::big;
use crate::circuit::Circuit;
use crate::control::tuning::{PEEK_NANOS, PEEK_SHARE};
use crate::control::{Cost, Method, limits};
use crate::error::{Error, Result};
use crate::primitive::digits_for;

pub(super) const FIRST_PEEK_BITS: u64 = 256;

/// Tries at the ends, each four times as deep as the last, while any is cheap beside a pass.
pub(super) struct Peeks {
    bits: u64,
    max_nanos: f64,
    /// What one try may take. The first is always made.
    budget_nanos: f64,
    was_afforded: bool,
}

impl Peeks {
    /// No try after the first may take more than `max_nanos`.
    pub(super) fn new(max_nanos: f64) -> Self {
        Self { bits: 0, max_nanos, budget_nanos: f64::INFINITY, was_afforded: true }
    }

    /// The depth of the next round of tries, if the last round had any.
    pub(super) fn next_bits(&mut self, solver: &Solver) -> Result<Option<u64>> {
        if self.bits == FIRST_PEEK_BITS {
            self.budget_nanos = solver.peek_budget()?.min(self.max_nanos);
        }
        self.bits = (4 * self.bits).max(FIRST_PEEK_BITS);
        Ok(std::mem::take(&mut self.was_afforded)
            .then_some(self.bits)
            .filter(|&bits| bits <= limits::SUM_BITS))
    }

    pub(super) fn affords(&mut self, solver: &Solver, cost: Cost) -> bool {
        let is_afforded =
            cost.nanos <= self.budget_nanos && solver.setting.control.fits(solver.held() + cost);
        self.was_afforded |= is_afforded;
        is_afforded
    }
}

impl Solver<'_> {
    /// The first of the program's lower sums that has this fingerprint, and so this value.
    pub(super) fn lower_sum_with(&mut self, fingerprint: &BigUint) -> Result<Option<Circuit>> {
        if self.insists_on_sum() {
            return Ok(None);
        }
        let building = self.circuit.lower_sum_cost();
        if !self.setting.control.fits(self.held() + building) {
            return Ok(None);
        }
        let prime = self.fingerprints()?.prime.clone();
        for sum in self.circuit.lower_sums(&self.size.steps) {
            if sum.residue(&prime, &self.setting.control.cancel)? == *fingerprint {
                return Ok(Some(sum));
            }
        }
        Ok(None)
    }

    fn insists_on_sum(&self) -> bool {
        matches!(self.setting.method, Some(Method::Sum | Method::Paper))
    }

    fn peek_budget(&self) -> Result<f64> {
        if self.insists_on_sum() {
            return Ok(0.0);
        }
        match self.lone_pass() {
            Ok((_, cost)) if self.setting.control.fits(cost) => Ok(PEEK_SHARE * cost.nanos),
            Err(Error::Cancelled) => Err(Error::Cancelled),
            _ => Ok(PEEK_NANOS),
        }
    }

    fn low_peek_span(&self, bits: u64) -> [Span; 1] {
        [Span { low: BigUint::ZERO, count: digits_for(bits as f64, self.setting.base.value) }]
    }

    pub(super) fn low_peek_cost(&self, bits: u64) -> Cost {
        self.low_end_cost(&self.low_peek_span(bits))
            .then(big::div_cost(bits as f64 / 2.0, bits as f64) + Cost::memory(bits as f64 / 2.0))
    }

    /// A number with the same lowest digits as n, and how many: about `bits` bits of them.
    pub(super) fn low_peek(&self, bits: u64) -> Result<(BigInt, u64)> {
        let span = self.low_peek_span(bits);
        Ok((self.read_low_end(&span, 0..1, Sign::Plus)?.swap_remove(0).nearest, span[0].count))
    }

    /// The residue modulo b^`digits` that is nearest to zero.
    pub(super) fn balanced(&self, number: &BigInt, digits: u64) -> BigInt {
        nearest(number.clone(), &big::pow(self.setting.base.value, digits)).1
    }
}
