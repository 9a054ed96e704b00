//! The ledger: the terms of the sum that a query has added up so far, and the shards that they belong
//! to.

use std::ops::Range;

use num_bigint::BigUint;

use crate::control::limits;
use crate::error::{Error, Result};
use crate::main_theorem::{PassSum, TermSet};
use crate::primitive::indices;
use crate::residues::{Pass, Probe};

/// One of `count` equal parts of a pass, numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Shard {
    pub(crate) fn new(index: u64, count: u64) -> Result<Self> {
        if count > limits::NODES {
            return Err(Error::limit("the number of shards", count, limits::NODES, "use fewer"));
        }
        if !(1..=count).contains(&index) {
            let message = format!("{index}/{count} is not I/N with I from 1 to N");
            return Err(Error::invalid("shard", message));
        }
        Ok(Self { index, count })
    }

    /// This shard's part of the terms of a pass.
    pub(crate) fn terms(self, sum: &PassSum) -> Range<u64> {
        let total = sum.all_terms().end;
        total * (self.index - 1) / self.count..total * self.index / self.count
    }
}

/// The shards whose work a ledger holds, out of `count`. `included` numbers them from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shards {
    pub(crate) included: TermSet,
    pub(crate) count: u64,
}

impl From<Shard> for Shards {
    fn from(shard: Shard) -> Self {
        Self { included: (shard.index - 1..shard.index).into(), count: shard.count }
    }
}

/// The index of a pass in a ledger, and that of a probe in the pass.
pub(crate) struct ProbePlace {
    pub(crate) pass: usize,
    pub(crate) probe: usize,
}

/// The passes of the sum that a query has begun, each with its finished terms.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ledger {
    /// `None` for a run of the whole query.
    pub(crate) shards: Option<Shards>,
    /// The random prime that checks every pass. It is set when the first pass begins.
    pub(crate) prime: Option<BigUint>,
    /// The query's number n modulo that prime. It is `None` for work that was first saved in file
    /// format 1.
    pub(crate) fingerprint: Option<BigUint>,
    pub(crate) passes: Vec<PassSum>,
}

impl Ledger {
    /// Adds a pass with no terms yet. The first pass also sets the ledger's prime, and `fingerprint`,
    /// which is n modulo that prime.
    pub(crate) fn begin(&mut self, pass: Pass, prime: &BigUint, fingerprint: &BigUint) {
        if self.prime.is_none() {
            (self.prime, self.fingerprint) = (Some(prime.clone()), Some(fingerprint.clone()));
        }
        self.passes.push(PassSum::empty(pass));
    }

    /// The indices of the passes that answer some of the probes, in order.
    pub(crate) fn passes_for(&self, probes: &[Probe]) -> Vec<usize> {
        let mut passes = Vec::new();
        for &probe in probes {
            if let Some(place) = self.find(probe)
                && let Err(gap) = passes.binary_search(&place.pass)
            {
                passes.insert(gap, place.pass);
            }
        }
        passes
    }

    /// The probes that no pass answers.
    pub(crate) fn unanswered(&self, probes: &[Probe]) -> Vec<Probe> {
        let mut unanswered = Vec::new();
        for &probe in probes {
            if self.find(probe).is_none() {
                unanswered.push(probe);
            }
        }
        unanswered
    }

    /// Finds a probe in one of the passes that has the position of `wanted` and at least its precision.
    #[inline(never)]
    pub(crate) fn find(&self, wanted: Probe) -> Option<ProbePlace> {
        for (pass, sum) in self.passes.iter().enumerate() {
            let probes = &sum.pass.probes;
            let probe = indices::partition(0..probes.len(), &|index| probes[index] < wanted);
            if probe < probes.len() && probes[probe].covers(wanted) {
                return Some(ProbePlace { pass, probe });
            }
        }
        None
    }
}
