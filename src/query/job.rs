//! `Job`: a query together with the terms of the sum that it has finished.

use std::borrow::Cow;
use std::sync::Mutex;

use num_bigint::Sign;

use super::answer::Answer;
use super::builder::DigitQuery;
use super::turn::Turn;
use crate::circuit::Circuit;
use crate::control::Plan;
use crate::control::threads::locked;
use crate::error::{Error, Result};
use crate::partial_sum::{Identity, Ledger, PartialSum, Shard, Shards};
use crate::solve::{self, Mode, Problem};

/// A query that keeps its finished terms, so that it can be saved, resumed or split into shards.
///
/// Any thread can take a [`partial_sum`](Self::partial_sum) while it runs. Only terms of the sum
/// are kept: the other methods start again. A job takes on work of over a year, which a plain query
/// refuses.
///
/// Runs of one job take turns. Inside a rayon pool or a progress callback, waiting could deadlock. There
/// a second run works on its own copy of the finished terms, and the job keeps only the terms of the
/// first run.
///
/// ```
/// use digitscope::{CancelHandle, DigitQuery, Error};
///
/// let query = DigitQuery::parse("3^(10^7)")?.at(2_400_000).count(20);
/// let handle = CancelHandle::new();
/// let stopping = query.clone().cancel_with(&handle).on_progress(move |progress| {
///     if 2 * progress.done() >= progress.total() {
///         handle.cancel();
///     }
/// });
/// let job = stopping.job()?;
/// assert_eq!(job.run(), Err(Error::Cancelled));
///
/// let saved = job.partial_sum().to_string();
/// let answer = query.resume(saved.parse()?)?.run()?; // computes only the other half
/// assert_eq!(answer.to_string(), "27320328887266667987");
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct Job {
    query: DigitQuery,
    /// The number, base and questions that saved terms must match.
    identity: Identity,
    /// The finished terms.
    ledger: Mutex<Ledger>,
    /// Held by a run, so that two runs never add one term twice.
    turn: Turn,
    /// The sign to report if the query was split, as for a real number. `query` then asks only about the
    /// digits of the magnitude.
    sign: Option<Sign>,
}

impl DigitQuery {
    /// A [`Job`] for this query, with nothing done yet.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] and [`Error::LimitExceeded`], as for [`run`](Self::run). A
    /// question about all the digits is an invalid argument, since a stream keeps no terms.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// let job = DigitQuery::parse("3^(10^7)")?.middle(20).job()?;
    /// job.run()?;
    /// assert_eq!(Some(job.partial_sum().finished_terms()), job.plan()?.node_count());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn job(&self) -> Result<Job> {
        Job::new(self, None)
    }

    /// A [`Job`] that starts from saved terms. It keeps their block size S and number of terms T,
    /// whatever the planner would pick. [`PartialSum`] has an example.
    ///
    /// # Errors
    ///
    /// As for [`job`](Self::job), and [`Error::PartialSum`] if they are for another number, base
    /// or window.
    pub fn resume(&self, saved: PartialSum) -> Result<Job> {
        Job::new(self, Some(saved))
    }
}

impl Job {
    fn new(query: &DigitQuery, saved: Option<PartialSum>) -> Result<Self> {
        if let Some(split) = query.split(Mode::Job)? {
            let sign = Some(split.sign);
            return Ok(Self { sign, ..Self::new(&split.into_single()?, saved)? });
        }
        let questions = query.checked_questions(Mode::Job)?.to_string();
        let (circuit, cancel) = (query.number.plain_circuit()?, &query.control.cancel);
        // Saved terms identify their number by a residue. If residues of this number are slow or out of
        // reach, a hash of its text is used instead.
        let by_text = || Cow::Owned(Circuit::constant(query.number.text_hash().into()));
        let named = circuit.as_ref().map_or_else(by_text, Cow::Borrowed);
        let identity = Identity::new(&named, query.base, questions, cancel)?;
        if let Some(saved) = &saved {
            saved.check_identity(&identity)?;
            if let Some(circuit) = &circuit {
                saved.check_fingerprint(|prime| circuit.residue(prime, cancel))?;
            }
        }
        let ledger = Mutex::new(saved.map(|saved| saved.ledger).unwrap_or_default());
        let mut query = query.clone();
        query.control.may_take_years = true;
        Ok(Self { query, identity, ledger, turn: Turn::default(), sign: None })
    }

    /// Computes whatever is not finished, and answers the query.
    ///
    /// # Errors
    ///
    /// As for [`DigitQuery::run`]. The terms that were finished are kept.
    pub fn run(&self) -> Result<Answer> {
        self.with_ledger(|ledger| {
            locked(ledger).shards = None;
            let mut answer = self.query.run_in(Mode::Job, ledger)?;
            answer.solution.sign = self.sign.unwrap_or(answer.solution.sign);
            Ok(answer)
        })
    }

    /// Computes part `index` of `count` of the sum, with `index` from 1.
    ///
    /// Shards of one query follow one plan on any machine and with any thread count, if they have
    /// the same memory limit. If the query needs no sum, a shard's result is empty. If it needs
    /// several passes, the shards share the first, and the job that resumes from them does the
    /// rest. [`PartialSum`] has an example.
    ///
    /// # Errors
    ///
    /// As for [`DigitQuery::run`]; [`Error::InvalidArgument`] if there is no such shard; and
    /// [`Error::PartialSum`] if this job holds the work of another shard or of a whole run.
    pub fn run_shard(&self, index: u64, count: u64) -> Result<PartialSum> {
        let shard = Shard::new(index, count)?;
        self.with_ledger(|ledger| {
            {
                let mut ledger = locked(ledger);
                let this_shard = Some(Shards::from(shard));
                if *ledger != Ledger::default() && ledger.shards != this_shard {
                    let message = format!("it is not the work of shard {index}/{count}");
                    return Err(Error::partial_sum(message));
                }
                ledger.shards = this_shard;
            }
            let solve = |problem: Problem| solve::solve(problem).map(drop);
            match self.query.with_problem(Mode::Job, ledger, Some(shard), solve) {
                // A summary with parts left out keeps no terms, so the merge does all its work.
                Err(Error::LimitExceeded { .. }) if self.query.questions.is_empty() => {
                    self.plan().map(drop)
                }
                outcome => outcome,
            }?;
            Ok(self.partial_sum_of(ledger))
        })
    }

    /// As [`DigitQuery::plan`], but with the block size S and number of terms T of any sum that this job
    /// has begun.
    ///
    /// # Errors
    ///
    /// As for [`DigitQuery::plan`].
    pub fn plan(&self) -> Result<Plan> {
        if self.query.questions.is_empty() {
            return self.query.summary_plan(Mode::Job, &self.ledger);
        }
        self.query.plan_in(Mode::Job, &self.ledger)
    }

    /// The terms finished so far. This is quick, and can be called while the job runs.
    pub fn partial_sum(&self) -> PartialSum {
        self.partial_sum_of(&self.ledger)
    }

    /// Does a run's `work` on the job's ledger, or on a copy if it cannot wait for its turn.
    fn with_ledger<T>(&self, work: impl FnOnce(&Mutex<Ledger>) -> T) -> T {
        if let Some(_turn) = self.turn.take() {
            return work(&self.ledger);
        }
        let copy = Mutex::new(locked(&self.ledger).clone());
        work(&copy)
    }

    fn partial_sum_of(&self, ledger: &Mutex<Ledger>) -> PartialSum {
        let ledger = locked(ledger).clone();
        PartialSum { name: self.query.name.to_string(), identity: self.identity.clone(), ledger }
    }
}
