//! The caller's settings for a computation, and the checks of planned work against them.

use std::fmt;

use super::cancel::CancelHandle;
use super::cost::{Cost, Tradeoff};
use super::method::Method;
use super::progress::{Callback, Progress};
use super::{limits, memory, time};
use crate::error::{Error, Result};
use crate::primitive::{Random, cast};

/// The threads, memory and time that a computation may use, and how it reports and stops.
#[derive(Clone)]
pub(crate) struct Control {
    pub(crate) threads: Option<usize>,
    pub(crate) memory_limit: u64,
    pub(crate) cancel: CancelHandle,
    pub(crate) on_progress: Option<Callback>,
    /// Randomness from the caller, for a system that has none.
    pub(crate) seed: [u8; 32],
    /// Lifts the limit on time. It is set for a job, which can be saved and split, and for a query that
    /// is only planned and not run.
    pub(crate) may_take_years: bool,
}

impl Control {
    /// Fails if the thread count is 0, or if the work is already cancelled.
    #[inline(never)]
    pub(crate) fn validate(&self) -> Result<()> {
        match self.threads {
            Some(0) => Err(Error::invalid("thread count", "it is 0, and must be at least 1")),
            _ => self.cancel.poll(),
        }
    }

    /// The source of the query's random choices.
    pub(crate) fn random(&self) -> Random {
        Random::fresh(self.seed)
    }

    /// Reports progress, and stops if the work is cancelled.
    #[inline(never)]
    pub(crate) fn report(&self, method: Method, done: u64, total: u64) -> Result<()> {
        if let Some(callback) = &self.on_progress {
            callback(Progress::new(method, done, total));
        }
        self.cancel.poll()
    }

    /// Whether the cost is within the memory limit.
    pub(crate) fn fits(&self, cost: Cost) -> bool {
        cost.bytes <= self.memory_limit as f64
    }

    /// Refuses a cost that is over the memory limit.
    #[inline(never)]
    pub(crate) fn admit(&self, cost: Cost) -> Result<()> {
        if self.fits(cost) {
            return Ok(());
        }
        Err(Error::MemoryLimit { limit: self.memory_limit, needed: cast::floor(cost.bytes.ceil()) })
    }

    /// Refuses a cost that is over the limit on time.
    pub(crate) fn admit_time(&self, cost: Cost) -> Result<()> {
        let advice = "ask for digits nearer an end or of a smaller number, allow more memory, \
                      or run it as a job with a checkpoint or shards";
        if self.may_take_years { Ok(()) } else { time::check(cost, advice) }
    }

    /// Checks work that is about to start against both limits. Then makes sure that the system
    /// can allocate its memory, of which `held` is allocated already.
    #[inline(never)]
    pub(crate) fn reserve(&self, cost: Cost, held: Cost) -> Result<()> {
        self.admit(cost)?;
        self.admit_time(cost)?;
        memory::check_allocatable(cost.bytes - held.bytes)
    }

    /// The best option that fits in the memory limit, or else the one that takes the least memory.
    #[inline(never)]
    pub(crate) fn choose<T>(
        &self,
        options: impl IntoIterator<Item = T>,
        tradeoff: Tradeoff,
        cost: impl Fn(&T) -> Cost,
    ) -> Option<T> {
        self.choose_by(options, |cost| tradeoff.score(cost), cost)
    }

    /// Like [`choose`](Self::choose), by any `score`. A lower score is better.
    #[inline(never)]
    pub(crate) fn choose_by<T>(
        &self,
        options: impl IntoIterator<Item = T>,
        score: impl Fn(Cost) -> f64,
        cost: impl Fn(&T) -> Cost,
    ) -> Option<T> {
        let (mut best, mut best_rank) = (None, None);
        for option in options {
            if self.improves(&mut best_rank, cost(&option), &score) {
                best = Some(option);
            }
        }
        best
    }

    /// Whether `cost` ranks before the `best` so far. If so, its rank becomes the best.
    #[inline(never)]
    fn improves(&self, best: &mut Option<Rank>, cost: Cost, score: &dyn Fn(Cost) -> f64) -> bool {
        let rank = if self.fits(cost) {
            Rank::Fits { score: score(cost) }
        } else {
            Rank::TooLarge { bytes: cost.bytes }
        };
        let is_better = best.as_ref().is_none_or(|best| rank < *best);
        if is_better {
            *best = Some(rank);
        }
        is_better
    }
}

/// The order in which options are preferred, the least first.
#[derive(PartialEq, PartialOrd)]
enum Rank {
    Fits { score: f64 },
    TooLarge { bytes: f64 },
}

impl Default for Control {
    fn default() -> Self {
        let memory_limit = limits::DEFAULT_MEMORY_BYTES.min(memory::ADDRESSABLE_BYTES);
        Self {
            threads: None,
            memory_limit,
            cancel: CancelHandle::new(),
            on_progress: None,
            seed: [0; 32],
            may_take_years: false,
        }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { threads, memory_limit, .. } = self;
        write!(f, "Control {{ threads: {threads:?}, memory_limit: {memory_limit}, .. }}")
    }
}
