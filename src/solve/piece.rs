//! One piece of a stream (the digits that are in memory at one time): the ways to read it, and its
//! digits.

use std::slice;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::estimate::Estimate;
use super::placement::Placement;
use super::schedule::{MethodSchedule, is_wide_in_series};
use super::signs::Signs;
use crate::big::{DigitSlice, Digits};
use crate::control::threads::{Threads, locked};
use crate::control::tuning::METHOD_TRADEOFF;
use crate::error::{Error, Result};
use crate::methods::{Offer, PACKED_METHODS, PackedDigits, Span};
use crate::number::{Number, StageResult};
use crate::primitive::cast;

/// Unpacking a chunk uses at most one thread for every this many parts of `PackedDigits::PART_DIGITS`
/// digits.
const PARTS_PER_THREAD: u64 = 4;

/// The digits of a piece: packed into words, or one by one.
pub(super) enum StreamPiece {
    /// Packed digits, with the threads that unpack them.
    Packed(PackedDigits, Threads),
    Plain(Digits),
}

/// A planned way to read one piece.
pub(super) enum PiecePlan<'a> {
    Packed(Offer<'a, PackedDigits>),
    Plain(MethodSchedule<'a>),
}

impl<'a> PiecePlan<'a> {
    /// The best way to read `span`: by a method that gives packed digits, or as an ordinary window.
    /// `placement` must be the placement of `span` alone.
    pub(super) fn best(n: &'a Number, span: &'a Span, placement: &'a Placement) -> Result<Self> {
        if n.setting.method.is_none()
            && is_wide_in_series(n, slice::from_ref(span))
            && let Ok(schedule) = placement.schedule(n)
            && n.setting.control.fits(schedule.ranking_cost)
        {
            return Ok(Self::Plain(schedule));
        }
        let mut plans = Vec::new();
        for entry in PACKED_METHODS {
            if n.setting.method.is_none_or(|method| method == entry.method)
                && let Some(offer) = (entry.offer)(n, span)?
            {
                plans.push(Self::Packed(offer));
            }
        }
        let mut refusal = Error::check("no method was tried for a piece of a stream");
        if plans.is_empty() || n.setting.method.is_none() {
            match placement.schedule(n) {
                Ok(schedule) => plans.push(Self::Plain(schedule)),
                Err(error) => refusal = error,
            }
        }
        n.setting
            .control
            .choose(plans, METHOD_TRADEOFF, |plan| plan.estimate().ranking_cost)
            .ok_or(refusal)
    }

    pub(super) fn estimate(&self) -> Estimate {
        match self {
            Self::Packed(offer) => {
                Estimate { plan: offer.plan.clone(), ranking_cost: offer.ranking_cost }
            }
            Self::Plain(schedule) => {
                Estimate { plan: schedule.plan.clone(), ranking_cost: schedule.ranking_cost }
            }
        }
    }

    /// Reads a piece that will be handed out in chunks of `chunk_digits`.
    #[inline(never)]
    pub(super) fn read(
        self,
        n: &Number,
        signs: &mut Signs,
        span: &Span,
        placement: &Placement,
        chunk_digits: u64,
    ) -> StageResult<StreamPiece> {
        let piece = match self {
            Self::Plain(schedule) => {
                StreamPiece::Plain(placement.read(n, schedule, signs)?.remove(0).digits)
            }
            Self::Packed(offer) => {
                n.setting.control.reserve(
                    offer.plan.cost.then(offer.ranking_cost.repeated(0.0)),
                    n.account.held(),
                )?;
                let parts = chunk_digits / PackedDigits::PART_DIGITS;
                let threads = offer.plan.threads.min(cast::index(parts / PARTS_PER_THREAD));
                let mut packed = (offer.read)()?;
                // If a long run below may make the digits one too high, the last digit is read exactly
                // and compared.
                if let Some(digit) = packed.doubtful_digit(span) {
                    let last = single_placement(n, &Span { low: span.low.clone(), count: 1 });
                    let read = || last.read(n, last.schedule(n)?, signs);
                    if n.account.holding(packed.memory(), read)?[0].digits.values().ne([digit]) {
                        packed.decrement();
                    }
                }
                StreamPiece::Packed(packed, Threads::new(threads))
            }
        };
        // A stream is never resumed, so its passes of the sum need not be kept.
        locked(n.setting.ledger).passes.clear();
        Ok(piece)
    }
}

impl StreamPiece {
    /// The digits of `part`, which lies within this piece's `span`. Packed digits are unpacked into
    /// `chunk`.
    pub(super) fn digits<'a>(
        &'a self,
        span: &Span,
        part: &Span,
        chunk: &'a mut Digits,
    ) -> DigitSlice<'a> {
        let count = cast::index(part.count);
        match self {
            Self::Packed(packed, threads) => {
                packed.unpack(part, chunk, threads);
                chunk.as_slice().part(0..count)
            }
            Self::Plain(digits) => {
                let end = cast::index(span.count - distance(&span.low, &part.low));
                digits.as_slice().part(end - count..end)
            }
        }
    }
}

/// A `Placement` that reads only `span`.
pub(super) fn single_placement(n: &Number, span: &Span) -> Placement {
    Placement::new(n, slice::from_ref(span), &|_| true)
}

/// `high` - `low`, clamped to the range of a `u64`.
pub(super) fn distance(low: &BigUint, high: &BigUint) -> u64 {
    (high - low.min(high)).to_u64().unwrap_or(u64::MAX)
}
