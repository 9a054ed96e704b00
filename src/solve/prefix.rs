//! Reading the leading digits of a slow stream separately, so that the caller gets them without waiting
//! for the stream's first piece.

use super::piece::single_placement;
use super::signs::Signs;
use super::stream::Stream;
use crate::big::Digits;
use crate::control::threads::locked;
use crate::control::tuning::PLANNING_NANOS_PER_STEP;
use crate::error::Error;
use crate::methods::Span;
use crate::number::{Number, StageResult};

/// The first prefix has this many digits, and each later prefix is longer by this factor. The third is
/// more than an OS pipe buffers, so a program that writes to a pipe learns by then if its reader has
/// gone.
const FIRST_DIGITS: u64 = 1280;
const GROWTH: u64 = 8;

/// The share of the stream's time that one prefix may take.
const TIME_SHARE: f64 = 0.015;

/// A stream that is quicker than this needs no prefix.
const QUICK_NANOS: f64 = 1e8;

/// Longer and longer prefixes of one span.
pub(super) struct Prefixes {
    /// How many digits have been read.
    done: u64,
    /// The time that one prefix may take.
    max_nanos: f64,
}

impl Prefixes {
    /// The prefixes of `span`, or `None` if the stream will start soon anyway or the caller insists on a
    /// method.
    pub(super) fn ahead_of(n: &Number, stream: &Stream, span: &Span) -> Option<Self> {
        let nanos = stream.ranking_cost.nanos;
        let planning = PLANNING_NANOS_PER_STEP * n.circuit().step_count() as f64;
        (nanos > QUICK_NANOS + planning && n.setting.method.is_none() && !stream.holds_top_of(span))
            .then_some(Self { done: 0, max_nanos: TIME_SHARE * nanos })
    }

    /// Reads the digits that the next prefix adds, and removes them from the top of `rest`. Returns
    /// `None` if that is not cheap, or if it would use up `rest`.
    pub(super) fn take(
        &mut self,
        n: &Number,
        signs: &mut Signs,
        rest: &mut Span,
    ) -> StageResult<Option<Digits>> {
        let count = self.done.saturating_mul(GROWTH - 1).max(FIRST_DIGITS);
        if count >= rest.count {
            return Ok(None);
        }
        let placement = single_placement(n, &Span { low: &rest.low + (rest.count - count), count });
        let schedule = match placement.schedule(n) {
            Ok(schedule) => schedule,
            Err(Error::Cancelled) => return Err(Error::Cancelled.into()),
            Err(_) => return Ok(None),
        };
        let cost = schedule.ranking_cost;
        if cost.nanos - n.account.spent().nanos > self.max_nanos || !n.setting.control.fits(cost) {
            return Ok(None);
        }
        let mut read = placement.read_quickly(n, schedule, signs, self.max_nanos)?;
        // A stream is never resumed, so its passes of the sum need not be kept.
        locked(n.setting.ledger).passes.clear();
        let Some(read) = read.pop() else { return Ok(None) };
        self.done += count;
        rest.count -= count;
        Ok(Some(read.digits))
    }
}
