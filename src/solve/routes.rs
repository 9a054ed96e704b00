//! Placing the windows, and deciding which are read together and which are streamed.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::placement::Placement;
use super::scan::Scan;
use super::schedule::Schedule;
use super::stream::{Stream, too_long};
use super::window::{Questions, Window};
use crate::big::Digits;
use crate::control::tuning::METHOD_TRADEOFF;
use crate::control::{Cost, Method, Plan, limits};
use crate::error::{Error, Result};
use crate::methods::Span;
use crate::number::Number;

/// A window of fewer digits is not worth a stream of its own.
const WIDE_DIGITS: u64 = 4096;

/// More wide windows than this share a pass if they can.
const MAX_STREAMS: usize = 64;

/// Where the digits of the windows go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Into the solution.
    Kept,
    /// The same, but by passes of the sum that can be saved.
    Job,
    /// To the sink.
    Chunks,
    /// To the sink, with the facts in their places between them.
    Lines,
}

impl Mode {
    pub(crate) fn keeps(self) -> bool {
        matches!(self, Self::Kept | Self::Job)
    }
}

/// What places the windows in n, beside its length.
#[derive(Default)]
pub(super) struct Frame {
    /// The lowest digits of n, which are not a part of the number that is asked about.
    pub(super) shift: u64,
    /// The zeros that it ends in, if a question depends on them.
    pub(super) zeros: BigUint,
}

impl Frame {
    /// The length of the number that is asked about, or a bound if no question depends on it.
    pub(super) fn length(&self, n: &Number) -> BigUint {
        &n.size.max_length - self.shift
    }
}

/// The windows of a query, placed, and the ways to share them between one reading and streams.
pub(super) struct Routes<'a> {
    pub(super) questions: &'a Questions,
    pub(super) spans: Vec<Span>,
    pub(super) mode: Mode,
    pub(super) placements: Vec<Placement>,
    /// What is kept while a stream runs.
    pub(super) beside_streams: Cost,
}

/// All the digits, for a question that may need them.
pub(super) struct Whole {
    pub(super) low: u64,
    pub(super) length: BigUint,
    /// If there is none, a pattern may still be found near the top.
    pub(super) stream: Result<Stream>,
}

/// One of the ways, planned.
pub(super) struct Route<'a> {
    pub(super) placement: &'a Placement,
    pub(super) schedule: Schedule<'a>,
    /// For each window, a stream of its own if it needs one.
    pub(super) streams: Vec<Option<Stream>>,
    pub(super) plan: Plan,
    pub(super) scored: Cost,
}

impl<'a> Routes<'a> {
    pub(super) fn new(
        n: &Number,
        questions: &'a Questions,
        frame: &Frame,
        mode: Mode,
    ) -> Result<(Self, Option<Whole>)> {
        let (base, length) = (n.setting.base.value, frame.length(n));
        let shifted = |span: Span| Span { low: span.low + frame.shift, ..span };
        let spans =
            questions.windows.iter().map(|window| window.span(&length, &frame.zeros).map(shifted));
        let spans: Vec<Span> = spans.collect::<Result<_>>()?;
        let is_narrow = |window: usize| spans[window].count < WIDE_DIGITS;
        let kept = (0..spans.len()).filter(|&window| mode.keeps() || is_narrow(window));
        let kept = kept.map(|window| Digits::storage(base, spans[window].count));
        let beside_streams = kept.fold(Scan::cost(questions, base, 0), |total, own| total + own);
        let whole = n.holding(beside_streams, || Whole::new(n, questions, frame))?;
        let total = spans.iter().map(|span| u128::from(span.count)).sum();
        if mode.keeps() {
            Questions::admit_kept(total)?;
        }

        let placed = |is_included: &dyn Fn(usize) -> bool| Placement::new(n, &spans, is_included);
        let wide_count = (0..spans.len()).filter(|&window| !is_narrow(window)).count();
        let placements = if mode == Mode::Job {
            vec![placed(&|_| true)]
        } else if n.setting.method == Some(Method::Every) || is_at_hand(questions, whole.as_ref()) {
            vec![placed(&|_| false)]
        } else if whole.is_some() || total > limits::DIGITS.into() {
            vec![placed(&is_narrow)]
        } else if (1..=MAX_STREAMS).contains(&wide_count) {
            vec![placed(&|_| true), placed(&is_narrow)]
        } else {
            vec![placed(&|_| true)]
        };
        Ok((Self { questions, spans, mode, placements, beside_streams }, whole))
    }

    /// The best route within the memory limit, or else the leanest.
    pub(super) fn best(&'a self, n: &'a Number, whole: Option<&Whole>) -> Result<Route<'a>> {
        let (mut options, mut refusal) = (Vec::new(), Error::Cancelled);
        for placement in &self.placements {
            match self.planned(n, placement, whole) {
                Ok(route) => options.push(route),
                Err(error) => refusal = error,
            }
        }
        n.setting.control.choose(options, METHOD_TRADEOFF, |option| option.scored).ok_or(refusal)
    }

    fn planned(
        &self,
        n: &'a Number,
        placement: &'a Placement,
        whole: Option<&Whole>,
    ) -> Result<Route<'a>> {
        let streams = self.spans.iter().enumerate().map(|(window, span)| {
            let is_all = self.questions.windows[window] == Window::All;
            let is_served =
                is_all || placement.includes(window) || is_at_hand(self.questions, whole);
            (!is_served)
                .then(|| n.holding(self.beside_streams, || Stream::new(n, span)))
                .transpose()
        });
        let (streams, schedule): (Vec<_>, _) =
            (streams.collect::<Result<_>>()?, placement.schedule(n)?);
        let whole =
            whole.and_then(|whole| Some((whole.stream.as_ref().ok()?, whole.length.to_u64()?)));
        let scanning = whole.map_or(0.0, |(_, digits)| {
            Scan::cost(self.questions, n.setting.base.value, digits).nanos
        });
        let (mut plan, mut scored) =
            (schedule.plan.clone(), schedule.scored + Cost::time(scanning));
        for stream in streams.iter().flatten().chain(whole.map(|(stream, _)| stream)) {
            (plan, scored) = (stream.plan.clone().then(plan), scored.then(stream.scored));
        }
        plan.cost.nanos += scanning;
        Ok(Route { placement, schedule, streams, plan, scored })
    }
}

impl Whole {
    fn new(n: &Number, questions: &Questions, frame: &Frame) -> Result<Option<Self>> {
        if !questions.may_scan() {
            return Ok(None);
        }
        let (low, length) = (frame.shift, frame.length(n));
        let count = length.to_u64().ok_or_else(|| too_long(length.clone(), n.setting.base.bits()));
        match count.and_then(|count| Stream::new(n, &Span { low: low.into(), count })) {
            Err(error) if questions.must_scan() || error == Error::Cancelled => Err(error),
            stream => Ok(Some(Self { low, length, stream })),
        }
    }

    /// The first `count` digits, or all.
    pub(super) fn first(&self, count: u64) -> Span {
        let count = self.length.to_u64().unwrap_or(u64::MAX).min(count);
        Span { low: &self.length + self.low - count, count }
    }
}

/// Whether the whole number will be in memory anyway, so that any window costs nothing more.
fn is_at_hand(questions: &Questions, whole: Option<&Whole>) -> bool {
    questions.must_scan()
        && whole.is_some_and(|whole| whole.stream.as_ref().is_ok_and(Stream::is_one_piece))
}
