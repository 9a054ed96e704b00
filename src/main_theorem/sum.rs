//! Step 9 of Algorithm 1: the total of the terms, and the check on it.

use std::ops::Range;

use num_bigint::BigUint;

use super::term_set::TermSet;
use crate::big;
use crate::control::limits;
use crate::error::{Error, Result};
use crate::residues::Pass;

/// The totals of some terms of a pass. The terms are added exactly, so the totals do not depend on
/// their order, or on how they were divided among threads and shards.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PassSum {
    pub(crate) pass: Pass,
    /// The terms that have been added, counted from 0.
    pub(crate) terms: TermSet,
    /// A sum for each probe, and last for the check, in units of the last digit of its precision.
    pub(crate) sums: Vec<BigUint>,
}

impl PassSum {
    /// A result is within this many units of the truth: half a unit for each of at most 2^18
    /// terms, and one for the sum's own error.
    pub(crate) const MAX_ERROR: u64 = limits::NODES;

    pub(crate) fn empty(pass: Pass) -> Self {
        Self { sums: vec![BigUint::ZERO; pass.output_count()], pass, terms: TermSet::default() }
    }

    pub(crate) fn all_terms(&self) -> Range<u64> {
        0..self.pass.layout.node_count
    }

    /// Adds the sums of `terms`, none of which has been added before.
    pub(crate) fn add(&mut self, terms: &TermSet, sums: &[BigUint]) {
        for range in terms.ranges() {
            self.terms.insert(range);
        }
        for (sum, addend) in self.sums.iter_mut().zip(sums) {
            *sum += addend;
        }
    }

    /// Checks the finished sum. The check's total adds the same residues as a probe's, without the
    /// coefficients. It comes to n/W, where W is the product of the moduli, and that is less than one
    /// unit of the total's last digit. A wrong residue, a missing or doubled term or a wrong size bound
    /// makes the total random modulo `prime`.
    pub(crate) fn check(&self, prime: &BigUint) -> Result<()> {
        let modulus = prime * big::pow(self.pass.layout.radix, self.pass.check_precision);
        let tolerance = self.pass.layout.node_count / 2 + 2;
        let shifted = big::div_rem(&self.sums[self.pass.probes.len()] + tolerance, &modulus).1;
        (shifted <= (2 * tolerance).into()).then_some(()).ok_or(Error::check(
            "the terms of the sum do not agree, so the size estimate or a residue is wrong",
        ))
    }
}
