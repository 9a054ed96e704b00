//! Sharing work between the terms of a sum or a product over an index k while it is lowered: k! is
//! computed from (k - 1)!, and a^k from a^(k-1).

use crate::circuit::{Draft, StepId};

/// The length from which a run is assumed to come from a series, so that each further term is computed
/// from an earlier one. A *run* is a sequence of calls with rising indices, such as 5!, 6!, 7!. In a
/// shorter run each call is lowered by its own form, which keeps what that form knows about the number.
const LEAST_RUN: u32 = 16;

/// The largest index at which a term is computed from an earlier one. Up to this index, any term is
/// small enough to be computed in full if it does not cancel against another.
const MAX_INDEX: u64 = 1 << 20;

/// The most runs that are tracked at one time.
const MAX_RUNS: usize = 8;

/// The quotient of a term of a sequence by the term before it. Runs are matched by this ratio alone, so
/// every sequence that uses one must have 1 as its term 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TermRatio {
    /// The ratio is the index k of the term, as for k!.
    Index,
    /// The ratio is a constant a, as for a^k.
    Constant(i64),
}

/// The last term of a run, and the number of terms so far.
#[derive(Clone, Copy)]
struct TermRun {
    ratio: TermRatio,
    index: u64,
    step: StepId,
    length: u32,
}

/// The last term of each recent run, the latest first.
#[derive(Default)]
pub(crate) struct TermRuns([Option<TermRun>; MAX_RUNS]);

impl TermRuns {
    /// The position of a run with this `ratio` whose last index is `index`, or is 1 or 2 below it.
    fn find(&self, ratio: TermRatio, index: u64) -> Option<usize> {
        let leads_there = |run: TermRun| run.ratio == ratio && index.wrapping_sub(run.index) <= 2;
        self.0.iter().position(|run| run.is_some_and(leads_there))
    }

    /// Writes a term as a multiple of an earlier one, if it continues a long run.
    pub(crate) fn write(&self, draft: &mut Draft, ratio: TermRatio, index: u64) -> Option<StepId> {
        let run = self.0[self.find(ratio, index)?]?;
        (run.length >= LEAST_RUN && index <= MAX_INDEX).then_some(())?;
        let mut step = run.step;
        for next in run.index + 1..=index {
            let factor = match ratio {
                TermRatio::Index => draft.constant(next),
                TermRatio::Constant(value) => draft.constant(value),
            };
            step = draft.mul(step, factor);
        }
        Some(step)
    }

    /// Records that `step` holds the term at `index`. The term extends a run, or starts a new run in
    /// place of the least recently used.
    pub(crate) fn record(&mut self, ratio: TermRatio, index: u64, step: StepId) {
        let place = self.find(ratio, index);
        let earlier = place.and_then(|place| self.0[place]);
        let length = earlier.map_or(1, |run| run.length + u32::from(run.index != index));
        self.0.copy_within(0..place.unwrap_or(MAX_RUNS - 1), 1);
        self.0[0] = Some(TermRun { ratio, index, step, length });
    }
}
