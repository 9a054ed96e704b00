//! Placing the windows, and deciding which are read together and which are streamed.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::mode::Mode;
use super::placement::Placement;
use super::questions::Questions;
use super::scan::Scan;
use super::schedule::MethodSchedule;
use super::stream::{Stream, too_long};
use super::window::Window;
use crate::big::Digits;
use crate::control::tuning::METHOD_TRADEOFF;
use crate::control::{Cost, Method, Plan, limits};
use crate::error::{Error, Result};
use crate::methods::Span;
use crate::number::Number;

/// A window of fewer digits is not worth a stream of its own.
const WIDE_DIGITS: u64 = 4096;

/// If more windows than this are wide, they are read together where that is possible.
const MAX_STREAMS: usize = 64;

/// What the positions of the windows depend on, beside the length of n.
#[derive(Default)]
pub(super) struct WindowOffsets {
    /// How many of the lowest digits of n to skip. The number that is asked about is n without those
    /// digits.
    pub(super) shift: u64,
    /// How many zeros the number ends in, if a question depends on that.
    pub(super) zeros: BigUint,
}

impl WindowOffsets {
    /// The length of the number that is asked about, or a bound if no question depends on it.
    pub(super) fn length(&self, n: &Number) -> BigUint {
        &n.bounds.max_length - self.shift
    }
}

/// The spans of the windows, and the choices of which to read together. The rest are streamed.
pub(super) struct DeliveryOptions<'a> {
    pub(super) questions: &'a Questions,
    pub(super) spans: Vec<Span>,
    pub(super) mode: Mode,
    /// The candidates, each a set of windows to read together. `best` picks among them.
    pub(super) placements: Vec<Placement>,
    /// The memory that stays in use while a stream runs.
    pub(super) held_during_streams: Cost,
    pub(super) whole: Option<AllDigits>,
}

/// The stream of all the digits, for a question that may need them.
pub(super) struct AllDigits {
    /// The lowest digits of n that are left out: [`WindowOffsets::shift`].
    low: u64,
    length: BigUint,
    /// An error if the digits cannot all be read. A pattern may then still be found among the leading
    /// digits.
    pub(super) stream: Result<Stream>,
}

/// One placement of the windows, with its methods, its streams and its cost.
pub(super) struct DeliveryPlan<'a> {
    pub(super) placement: &'a Placement,
    pub(super) schedule: MethodSchedule<'a>,
    /// For each window, its stream if it needs a separate one.
    pub(super) streams: Vec<Option<Stream>>,
    pub(super) plan: Plan,
    pub(super) ranking_cost: Cost,
}

impl<'a> DeliveryOptions<'a> {
    /// Finds the span of each window, and lists the placements that are worth comparing.
    pub(super) fn new(
        n: &Number,
        questions: &'a Questions,
        offsets: &WindowOffsets,
        mode: Mode,
    ) -> Result<Self> {
        let (base, length) = (n.setting.base.value, offsets.length(n));
        let shifted = |span: Span| Span { low: span.low + offsets.shift, ..span };
        let mut spans = Vec::with_capacity(questions.windows.len());
        for window in &questions.windows {
            spans.push(shifted(window.span(&length, &offsets.zeros)?));
        }
        let is_narrow = |window: usize| spans[window].count < WIDE_DIGITS;
        let mut held_during_streams = Scan::cost(questions, base, 0);
        let (mut total, mut wide_count) = (0, 0);
        for (window, span) in spans.iter().enumerate() {
            if mode.keeps() || is_narrow(window) {
                held_during_streams = held_during_streams + Digits::storage(base, span.count);
            }
            total += u128::from(span.count);
            wide_count += usize::from(!is_narrow(window));
        }
        let whole =
            n.account.holding(held_during_streams, || AllDigits::new(n, questions, offsets))?;
        if mode.keeps() {
            Questions::admit_kept(total)?;
        }

        let placed = |is_included: &dyn Fn(usize) -> bool| Placement::new(n, &spans, is_included);
        let placements = if mode == Mode::Job {
            vec![placed(&|_| true)]
        } else if n.setting.method == Some(Method::Every)
            || is_all_in_memory(questions, whole.as_ref())
        {
            vec![placed(&|_| false)]
        } else if whole.is_some() || total > limits::DIGITS.into() {
            vec![placed(&is_narrow)]
        } else if (1..=MAX_STREAMS).contains(&wide_count) {
            vec![placed(&|_| true), placed(&is_narrow)]
        } else {
            vec![placed(&|_| true)]
        };
        Ok(Self { questions, spans, mode, placements, held_during_streams, whole })
    }

    /// The best plan within the memory limit, or else the one that needs least memory.
    pub(super) fn best(&'a self, n: &'a Number) -> Result<DeliveryPlan<'a>> {
        let (mut options, mut refusal) =
            (Vec::new(), Error::check("the windows have no placement"));
        for placement in &self.placements {
            match self.planned(n, placement) {
                Ok(delivery) => options.push(delivery),
                Err(error) => refusal = error,
            }
        }
        n.setting
            .control
            .choose(options, METHOD_TRADEOFF, |option| option.ranking_cost)
            .ok_or(refusal)
    }

    /// The plan for one placement: methods for its windows, streams for the other windows, and the scan.
    fn planned(&self, n: &'a Number, placement: &'a Placement) -> Result<DeliveryPlan<'a>> {
        let whole = self.whole.as_ref();
        let mut streams = Vec::with_capacity(self.spans.len());
        for (window, span) in self.spans.iter().enumerate() {
            let is_all = self.questions.windows[window] == Window::All;
            if is_all || placement.includes(window) || is_all_in_memory(self.questions, whole) {
                streams.push(None);
            } else {
                streams.push(Some(
                    n.account.holding(self.held_during_streams, || Stream::new(n, span))?,
                ));
            }
        }
        let schedule = placement.schedule(n)?;
        let whole =
            whole.and_then(|whole| Some((whole.stream.as_ref().ok()?, whole.length.to_u64()?)));
        let scanning = whole.map_or(0.0, |(_, digits)| {
            Scan::cost(self.questions, n.setting.base.value, digits).nanos
        });
        let (mut plan, mut ranking_cost) =
            (schedule.plan.clone(), schedule.ranking_cost + Cost::time(scanning));
        for stream in streams.iter().flatten().chain(whole.map(|(stream, _)| stream)) {
            plan = stream.plan.clone().then(plan);
            ranking_cost = ranking_cost.then(stream.ranking_cost);
        }
        plan.cost.nanos += scanning;
        Ok(DeliveryPlan { placement, schedule, streams, plan, ranking_cost })
    }
}

impl AllDigits {
    /// Returns `None` if no question can need every digit. If only patterns are sought, a failure to
    /// plan the stream is stored and not returned.
    fn new(n: &Number, questions: &Questions, offsets: &WindowOffsets) -> Result<Option<Self>> {
        if !questions.may_scan() {
            return Ok(None);
        }
        let (low, length) = (offsets.shift, offsets.length(n));
        let count = length.to_u64().ok_or_else(|| too_long(length.clone(), n.setting.base.bits()));
        match count.and_then(|count| Stream::new(n, &Span { low: low.into(), count })) {
            Err(error) if questions.must_scan() || error == Error::Cancelled => Err(error),
            stream => Ok(Some(Self { low, length, stream })),
        }
    }

    /// The span of the first `count` digits, or of all the digits if there are fewer.
    pub(super) fn first(&self, count: u64) -> Span {
        let count = self.length.to_u64().unwrap_or(u64::MAX).min(count);
        Span { low: &self.length + self.low - count, count }
    }
}

/// Whether the whole number will be in memory anyway, so that any window costs nothing more.
fn is_all_in_memory(questions: &Questions, whole: Option<&AllDigits>) -> bool {
    questions.must_scan()
        && whole.is_some_and(|whole| whole.stream.as_ref().is_ok_and(Stream::is_one_piece))
}
