//! Sharing work between the terms of a series: k! follows from (k - 1)!, and a^k from a^(k-1).

use crate::circuit::{Draft, StepId};

/// A run is a row of calls with rising indices, such as 5!, 6!, 7!. One of this length is taken for a
/// series. Shorter ones are lowered call by call, which keeps what each kind knows about its numbers.
const LEAST_RUN: u32 = 16;

/// The largest index in a run. Up to here any term can be built, if it fails to cancel.
const MAX_INDEX: u64 = 1 << 20;

/// The most runs that are tracked at one time.
const MAX_RUNS: usize = 8;

/// A sequence in which each term is a short multiple of the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RunKind {
    Factorials,
    PowersOf(i64),
}

/// The last term of a run, and the number of terms so far.
#[derive(Clone, Copy)]
struct TermRun {
    sequence: RunKind,
    index: u64,
    step: StepId,
    length: u32,
}

/// The last term of each recent run, the latest first.
#[derive(Default)]
pub(crate) struct TermRuns([Option<TermRun>; MAX_RUNS]);

impl TermRuns {
    /// The place of the run that has `index`, or that is at most two terms short of it.
    fn find(&self, sequence: RunKind, index: u64) -> Option<usize> {
        let leads_there =
            |run: TermRun| run.sequence == sequence && index.wrapping_sub(run.index) <= 2;
        self.0.iter().position(|run| run.is_some_and(leads_there))
    }

    /// Writes a term as a multiple of an earlier one, if it continues a long run.
    pub(crate) fn write(&self, draft: &mut Draft, sequence: RunKind, index: u64) -> Option<StepId> {
        let run = self.0[self.find(sequence, index)?]?;
        (run.length >= LEAST_RUN && index <= MAX_INDEX).then_some(())?;
        let mut step = run.step;
        for next in run.index + 1..=index {
            let factor = match sequence {
                RunKind::Factorials => draft.constant(next),
                RunKind::PowersOf(base) => draft.constant(base),
            };
            step = draft.mul(step, factor);
        }
        Some(step)
    }

    /// Notes that `step` holds a term. It continues a run, or starts one in place of the oldest.
    pub(crate) fn record(&mut self, sequence: RunKind, index: u64, step: StepId) {
        let place = self.find(sequence, index);
        let earlier = place.and_then(|place| self.0[place]);
        let length = earlier.map_or(1, |run| run.length + u32::from(run.index != index));
        self.0.copy_within(0..place.unwrap_or(MAX_RUNS - 1), 1);
        self.0[0] = Some(TermRun { sequence, index, step, length });
    }
}
