//! Finished terms as a value that can be saved, loaded and merged.

use num_bigint::BigUint;

use super::ledger::{Ledger, Shard, Shards};
use crate::circuit::Circuit;
use crate::control::CancelHandle;
use crate::error::{Error, Result};
use crate::main_theorem::PassSum;

/// A partial sum identifies its number by the residue modulo this safe prime, so the identity does not
/// depend on how the number is written or on the release. Modulo this prime, powers of a small number
/// repeat only after 2^126 steps or more.
const NAMING_PRIME: u128 = 0xc90f_daa2_2168_c234_c4c6_628b_80dc_1daf;

/// Which query a partial sum is for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Identity {
    /// The number modulo [`NAMING_PRIME`].
    pub(super) number: BigUint,
    pub(super) base: u64,
    /// The questions, as words.
    pub(super) questions: String,
}

impl Identity {
    pub(crate) fn new(
        circuit: &Circuit,
        base: u64,
        questions: String,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        Ok(Self { number: circuit.residue(&NAMING_PRIME.into(), cancel)?, base, questions })
    }
}

/// The finished terms of a query: a checkpoint, or the result of one or more shards.
///
/// It prints as a few lines of versioned text with a checksum, and [`parse`](str::parse) or
/// [`from_bytes`](Self::from_bytes) reads that back. Every later release reads it too. The format
/// is in `docs/long-runs.md`.
///
/// ```
/// use digitscope::{DigitQuery, PartialSum};
///
/// let query = DigitQuery::parse("3^(10^7)")?.at(2_400_000).count(20);
/// let first = query.job()?.run_shard(1, 2)?.to_string(); // on one machine
/// let second = query.job()?.run_shard(2, 2)?.to_string(); // on another
///
/// let mut sum: PartialSum = first.parse()?;
/// assert_eq!(sum.missing_shards(), [2]);
/// sum.merge(&second.parse()?)?;
/// assert_eq!(query.resume(sum)?.run()?.to_string(), "27320328887266667987");
/// # Ok::<(), digitscope::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartialSum {
    /// The number as it was typed, for people to read.
    pub(crate) name: String,
    pub(crate) identity: Identity,
    pub(crate) ledger: Ledger,
}

impl PartialSum {
    /// Adds other shards of the same query. Merging the same shards again changes nothing.
    ///
    /// # Errors
    ///
    /// [`Error::PartialSum`] if the two are of different queries or plans, if either is not a
    /// shard, or if they overlap in part. `self` is then unchanged.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        other.check_identity(&self.identity)?;
        if self.ledger == other.ledger {
            return Ok(());
        }
        let (merged, new) = (&mut self.ledger, &other.ledger);
        let refuse = |cause: &str| Err(Error::partial_sum(cause));
        let (Some(shards), Some(new_shards)) = (&mut merged.shards, &new.shards) else {
            return refuse("the checkpoint of a whole run overlaps every other part");
        };
        let (count, new_count) = (shards.count, new_shards.count);
        if count != new_count {
            return refuse(&format!("it is from a split into {new_count} shards, not {count}"));
        }
        let common = merged.passes.len().min(new.passes.len());
        let (mut plans_differ, mut overlaps) =
            (false, !shards.included.is_disjoint(&new_shards.included));
        for index in 0..common {
            let (own, added) = (&merged.passes[index], &new.passes[index]);
            plans_differ |= own.pass != added.pass || merged.prime != new.prime;
            overlaps |= !own.terms.is_disjoint(&added.terms);
        }
        if plans_differ {
            let same = "the same expression, memory limit, method and release";
            return refuse(&format!("it follows another plan; every shard needs {same}"));
        }
        if let (Some(own), Some(added)) = (&merged.fingerprint, &new.fingerprint)
            && own != added
        {
            return Err(other.of_another_number());
        }
        if overlaps {
            return refuse("it overlaps a shard that is already merged");
        }
        for range in new_shards.included.ranges() {
            shards.included.insert(range);
        }
        for (index, added) in new.passes.iter().enumerate() {
            if index < common {
                merged.passes[index].add(&added.terms, &added.sums);
            } else {
                merged.passes.push(added.clone());
            }
        }
        merged.prime = merged.prime.take().or_else(|| new.prime.clone());
        merged.fingerprint = merged.fingerprint.take().or_else(|| new.fingerprint.clone());
        Ok(())
    }

    /// The number of shards that the query was split into, or `None` for a run of the whole.
    pub fn shard_count(&self) -> Option<u64> {
        self.ledger.shards.as_ref().map(|shards| shards.count)
    }

    /// The shards that this holds, finished or not, numbered from 1.
    pub fn shards(&self) -> Vec<u64> {
        let Some(shards) = &self.ledger.shards else { return Vec::new() };
        let mut numbers = Vec::new();
        for range in shards.included.ranges() {
            for index in range {
                numbers.push(index + 1);
            }
        }
        numbers
    }

    /// The shards that are absent or unfinished, numbered from 1. A resumed job would compute
    /// their terms itself.
    pub fn missing_shards(&self) -> Vec<u64> {
        let Some(Shards { included, count }) = &self.ledger.shards else { return Vec::new() };
        let mut numbers = Vec::new();
        for index in 0..*count {
            let shard = Shard { index: index + 1, count: *count };
            let is_unfinished = |sum: &PassSum| sum.terms.missing(shard.terms(sum)).count() > 0;
            if included.missing(index..index + 1).count() > 0
                || self.ledger.passes.iter().any(is_unfinished)
            {
                numbers.push(shard.index);
            }
        }
        numbers
    }

    /// How many terms are finished, in all passes together.
    pub fn finished_terms(&self) -> u64 {
        self.ledger.passes.iter().map(|sum| sum.terms.count()).sum()
    }

    /// Checks that these terms are for the `expected` number, base and questions. The error says which
    /// differs.
    pub(crate) fn check_identity(&self, expected: &Identity) -> Result<()> {
        let Identity { number, base, questions } = &self.identity;
        if *number != expected.number {
            Err(self.of_another_number())
        } else if *base != expected.base {
            Err(of_another_query(format!("base {base}, not {}", expected.base)))
        } else if *questions != expected.questions {
            Err(of_another_query(format!("other digits, {questions:.80}")))
        } else {
            Ok(())
        }
    }

    /// Checks that the terms belong to the number whose residues `residue` gives, modulo the random
    /// prime that was saved with them. The identity is not enough: [`NAMING_PRIME`] is public, so two
    /// numbers can be made to share it.
    pub(crate) fn check_fingerprint(
        &self,
        residue: impl FnOnce(&BigUint) -> Result<BigUint>,
    ) -> Result<()> {
        match (&self.ledger.prime, &self.ledger.fingerprint) {
            (Some(prime), Some(saved)) if *saved != residue(prime)? => {
                Err(self.of_another_number())
            }
            _ => Ok(()),
        }
    }

    fn of_another_number(&self) -> Error {
        of_another_query(format!("another number, {}", self.name))
    }
}

fn of_another_query(difference: String) -> Error {
    Error::partial_sum(format!("it belongs to another query: it is for {difference}"))
}
