//! What a query has found.

use std::fmt::{self, Display};
use std::ops::Range;

use num_bigint::{BigUint, Sign};

use super::questions::Fact;
use crate::big::Digits;
use crate::ring::Size;

/// The answers to a query's questions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Solution {
    pub(crate) sign: Sign,
    /// Empty if the windows were streamed.
    pub(crate) windows: Vec<Digits>,
    pub(crate) findings: Findings,
    pub(crate) length: Option<BigUint>,
}

/// The facts that were asked for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Findings {
    pub(crate) digit_sum: Option<u128>,
    pub(crate) counts: Option<Vec<u64>>,
    pub(crate) matches: Vec<Option<u64>>,
    pub(crate) trailing_zeros: Option<BigUint>,
    pub(crate) size: Option<Size>,
}

impl Solution {
    /// A solution with no answer in it yet.
    pub(crate) fn new(sign: Sign) -> Self {
        Self { sign, windows: Vec::new(), findings: Findings::default(), length: None }
    }

    /// The solution of a query that asks only for the size.
    pub(super) fn of_size(size: Size) -> Self {
        let mut solution = Self::new(size.sign());
        solution.findings.size = Some(size);
        solution
    }

    /// Adds the answers to some later questions.
    pub(crate) fn append(&mut self, mut later: Self) {
        let (own, Findings { digit_sum, counts, mut matches, trailing_zeros, size }) =
            (&mut self.findings, later.findings);
        own.digit_sum = own.digit_sum.or(digit_sum);
        own.counts = own.counts.take().or(counts);
        own.matches.append(&mut matches);
        own.trailing_zeros = own.trailing_zeros.take().or(trailing_zeros);
        own.size = own.size.take().or(size);
        self.windows.append(&mut later.windows);
        self.length = self.length.take().or(later.length);
    }
}

impl Findings {
    /// A fact as its line prints.
    pub(crate) fn shown(&self, fact: Fact) -> impl Display {
        ShownFact { findings: self, fact, digits: 0..usize::MAX }
    }

    /// The text of `shown` in short parts, since there can be a million digit counts.
    pub(super) fn shown_in_parts(&self, fact: Fact) -> impl Iterator<Item = impl Display> {
        const PART_COUNTS: usize = 512;
        let counts = self.counts.as_ref().filter(|_| fact == Fact::Counts).map_or(1, Vec::len);
        let starts = (0..counts).step_by(PART_COUNTS);
        starts.map(move |start| ShownFact {
            findings: self,
            fact,
            digits: start..start + PART_COUNTS,
        })
    }
}

/// The text of a fact, or a part of it.
struct ShownFact<'a> {
    findings: &'a Findings,
    fact: Fact,
    /// For the counts, the digits whose counts are shown.
    digits: Range<usize>,
}

impl Display for ShownFact<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { findings, fact, ref digits } = *self;
        let mut or_none = |value: Option<&dyn Display>| value.unwrap_or(&"none").fmt(f);
        match fact {
            Fact::DigitSum => or_none(findings.digit_sum.as_ref().map(|sum| sum as _)),
            Fact::Match(pattern) => {
                or_none(findings.matches[pattern].as_ref().map(|place| place as _))
            }
            Fact::TrailingZeros => {
                or_none(findings.trailing_zeros.as_ref().map(|zeros| zeros as _))
            }
            Fact::Size => or_none(findings.size.as_ref().map(|size| size as _)),
            Fact::Counts => {
                let counts = findings.counts.as_deref().unwrap_or_default();
                let mut separator = if digits.start == 0 { "" } else { " " };
                for count in &counts[digits.start..digits.end.min(counts.len())] {
                    write!(f, "{}{count}", std::mem::replace(&mut separator, " "))?;
                }
                Ok(())
            }
        }
    }
}
