//! Sharing work between the terms of a series: k! follows from (k - 1)!, and a^k from a^(k-1).

use crate::circuit::{Draft, StepId};

/// A run is a row of calls with rising indices, such as 5!, 6!, 7!. One of this length is taken for a
/// series. Shorter ones are lowered call by call, which keeps what each kind knows about its numbers.
const LEAST_RUN: u32 = 16;

/// The largest index in a run. Up to here any term can be built, if it fails to cancel.
const MAX_INDEX: u64 = 1 << 20;

/// The most runs that are tracked at one time.
const MAX_RUNS: usize = 8;

/// What a term of a sequence is, divided by the term before. Sequences with the same ratio share
/// their runs, so each must have 1 as its term 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TermRatio {
    /// The index of the term.
    Index,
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
    /// The place of the run that has `index`, or that is at most two terms short of it.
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

    /// Notes that `step` holds a term. It continues a run, or starts one in place of the oldest.
    pub(crate) fn record(&mut self, ratio: TermRatio, index: u64, step: StepId) {
        let place = self.find(ratio, index);
        let earlier = place.and_then(|place| self.0[place]);
        let length = earlier.map_or(1, |run| run.length + u32::from(run.index != index));
        self.0.copy_within(0..place.unwrap_or(MAX_RUNS - 1), 1);
        self.0[0] = Some(TermRun { ratio, index, step, length });
    }
}
