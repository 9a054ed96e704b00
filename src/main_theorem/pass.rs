//! One pass of the sum: what it is asked, what it has added up, and the check on the total.

use std::ops::Range;

use num_bigint::BigUint;

use super::layout::Layout;
use super::term_set::TermSet;
use crate::big;
use crate::control::limits;
use crate::error::{Error, Result};
use crate::primitive::word;

/// Bits in the check's prime.
pub(crate) const CHECK_PRIME_BITS: u64 = 128;

/// A request for n/a^`position` modulo the check's prime, to `precision` digits after the point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Probe {
    pub(crate) position: u64,
    pub(crate) precision: u64,
}

impl Probe {
    /// Whether this probe's result holds that of `other`.
    pub(crate) fn covers(self, other: Self) -> bool {
        self.position == other.position && self.precision >= other.precision
    }
}

/// With n and the prime, this fixes every term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pass {
    pub(crate) layout: Layout,
    pub(crate) probes: Vec<Probe>,
    /// The digits after the point of the check's sum.
    pub(crate) check_precision: u64,
}

impl Pass {
    /// Whether a pass that was read from a file is one that could have been planned.
    pub(crate) fn is_well_formed(&self) -> bool {
        let Layout { radix, node_count, coprime_to, .. } = &self.layout;
        *radix >= 2
            && (1..=limits::NODES).contains(node_count)
            && (1..=64 * limits::DIVISIONS as u64).contains(&coprime_to.bits())
            && self.layout.block_bits() <= limits::SUM_BITS as f64
            && self.precisions().all(|digits| digits <= 128 * limits::DIGITS)
            && !self.probes.is_empty()
            && self.probes.is_sorted()
            && self.layout.error_terms().is_some()
    }

    /// About the memory of this pass's sums.
    pub(crate) fn sums_bytes(&self) -> f64 {
        self.widths().iter().map(|bits| bits / 8.0 + 80.0).sum()
    }

    /// The [`precisions`](Self::precisions) in bits.
    pub(super) fn widths(&self) -> Vec<f64> {
        let digit_bits = word::log2(self.layout.radix as f64);
        self.precisions().map(|digits| digits as f64 * digit_bits).collect()
    }

    /// The precision of each probe, and last that of the check.
    pub(super) fn precisions(&self) -> impl Iterator<Item = u64> {
        self.probes.iter().map(|probe| probe.precision).chain([self.check_precision])
    }
}

/// Some terms of a pass, added exactly. Order, threads and shards make no difference.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PassSum {
    pub(crate) pass: Pass,
    /// The terms that are in, counted from 0.
    pub(crate) terms: TermSet,
    /// A sum for each probe, and last for the check, in units of the last digit of its precision.
    pub(crate) sums: Vec<BigUint>,
}

impl PassSum {
    /// A result is within this many units of the truth: half a unit for each of at most 2^18
    /// terms, and one for the sum's own error.
    pub(crate) const MAX_ERROR: u64 = limits::NODES;

    pub(crate) fn empty(pass: Pass) -> Self {
        Self { sums: vec![BigUint::ZERO; pass.probes.len() + 1], pass, terms: TermSet::default() }
    }

    pub(crate) fn all_terms(&self) -> Range<u64> {
        0..self.pass.layout.node_count
    }

    /// Adds the sums of `terms`, none of which is in yet.
    pub(crate) fn add(&mut self, terms: &TermSet, sums: &[BigUint]) {
        terms.ranges().for_each(|range| self.terms.insert(range));
        self.sums.iter_mut().zip(sums).for_each(|(sum, addend)| *sum += addend);
    }

    /// The check. The same residues, without the coefficients, sum to n/W, which is less than one
    /// unit. A wrong residue, a missing or doubled term or a wrong size bound makes that sum
    /// random modulo the prime.
    pub(crate) fn check(&self, prime: &BigUint) -> Result<()> {
        let modulus = prime * big::pow(self.pass.layout.radix, self.pass.check_precision);
        let tolerance = self.pass.layout.node_count / 2 + 2;
        let shifted = big::div_rem(&self.sums[self.pass.probes.len()] + tolerance, &modulus).1;
        (shifted <= (2 * tolerance).into()).then_some(()).ok_or(Error::check(
            "the terms of the sum do not agree, so the size estimate or a residue is wrong",
        ))
    }
}
