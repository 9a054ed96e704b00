//! Answering the questions in their order: each window from its reading or from a stream, and the
//! facts from one scan.

use std::fmt::Display;
use std::ops::ControlFlow;

use num_bigint::{BigUint, Sign};
use num_traits::ToPrimitive;

use super::placement::Placement;
use super::runs::Runs;
use super::scan::Scan;
use super::schedule::Schedule;
use super::solution::{Findings, Solution};
use super::stream::{Stream, too_long};
use super::window::{Fact, Line, Questions, Window};
use crate::big::{DigitSlice, Digits};
use crate::control::tuning::{METHOD_TRADEOFF, PEEK_NANOS};
use crate::control::{Cost, Method, Plan, limits};
use crate::error::{Error, Result};
use crate::methods::{Flow, Span};
use crate::number::Number;

/// A window of fewer digits is not worth a stream of its own.
const WIDE_DIGITS: u64 = 4096;

/// More wide windows than this share a pass if they can.
const MAX_STREAMS: usize = 64;

/// The share of a full scan that a look for a pattern among the first digits may cost.
const EARLY_LOOK_SHARE: f64 = 0.05;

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

/// A part of the answer, on its way out.
pub(crate) enum Output<'a> {
    Digits { sign: Sign, window: usize, is_first: bool, digits: DigitSlice<'a> },
    WindowEnd,
    Fact(&'a dyn Display),
}

pub(crate) type Sink<'a> = &'a mut dyn FnMut(Output) -> Result<()>;

impl Mode {
    pub(crate) fn keeps(self) -> bool {
        matches!(self, Self::Kept | Self::Job)
    }
}

/// The windows of a query, placed, and the ways to share them between one reading and streams.
pub(super) struct Routes<'a> {
    questions: &'a Questions,
    spans: Vec<Span>,
    mode: Mode,
    pub(super) placements: Vec<Placement>,
    /// What is kept while a stream runs.
    beside_streams: Cost,
}

/// One of those ways, planned.
pub(super) struct Delivery<'a> {
    routes: &'a Routes<'a>,
    placement: &'a Placement,
    schedule: Schedule<'a>,
    /// For each window, a stream of its own if it needs one.
    streams: Vec<Option<Stream>>,
    pub(super) plan: Plan,
    pub(super) scored: Cost,
}

impl<'a> Routes<'a> {
    /// Also gives the stream of the whole number, or why there is none, if a question calls for it.
    pub(super) fn new(
        n: &Number,
        questions: &'a Questions,
        zeros: &BigUint,
        mode: Mode,
    ) -> Result<(Self, Option<Result<Stream>>)> {
        let (base, length) = (n.setting.base, &n.size.max_length);
        let spans = questions.windows.iter().map(|window| window.span(length, zeros));
        let spans: Vec<Span> = spans.collect::<Result<_>>()?;
        let is_narrow = |window: usize| spans[window].count < WIDE_DIGITS;
        let kept = (0..spans.len()).filter(|&window| mode.keeps() || is_narrow(window));
        let beside_streams = kept.fold(Scan::cost(questions, base.value, 0), |total, window| {
            total + Digits::storage(base.value, spans[window].count)
        });
        let whole = questions.may_scan().then(|| {
            let count = length.to_u64().ok_or_else(|| too_long(length.clone(), base.bits()))?;
            n.holding(beside_streams, || Stream::new(n, &Span { low: BigUint::ZERO, count }))
        });
        let must_scan = questions.must_scan();
        if let Some(Err(error)) =
            whole.as_ref().filter(|whole| must_scan || matches!(whole, Err(Error::Cancelled)))
        {
            return Err(error.clone());
        }
        let total = spans.iter().map(|span| u128::from(span.count)).sum();
        if mode.keeps() {
            Questions::admit_kept(total)?;
        }
        let placed = |is_included: &dyn Fn(usize) -> bool| Placement::new(n, &spans, is_included);
        let wide_count = (0..spans.len()).filter(|&window| !is_narrow(window)).count();
        let placements = match &whole {
            _ if mode == Mode::Job => vec![placed(&|_| true)],
            _ if n.setting.method == Some(Method::Every) => vec![placed(&|_| false)],
            Some(Ok(whole)) if must_scan && whole.is_one_piece() => vec![placed(&|_| false)],
            _ if whole.is_some() || total > limits::DIGITS.into() => vec![placed(&is_narrow)],
            _ if (1..=MAX_STREAMS).contains(&wide_count) => {
                vec![placed(&|_| true), placed(&is_narrow)]
            }
            _ => vec![placed(&|_| true)],
        };
        Ok((Self { questions, spans, mode, placements, beside_streams }, whole))
    }

    /// The best delivery within the memory limit, or else the leanest.
    pub(super) fn best(&'a self, n: &'a Number, whole: Option<&Stream>) -> Result<Delivery<'a>> {
        let (mut options, mut refusal) = (Vec::new(), Error::Cancelled);
        for placement in &self.placements {
            match self.planned(n, placement, whole) {
                Ok(delivery) => options.push(delivery),
                Err(error) => refusal = error,
            }
        }
        n.setting.control.choose(options, METHOD_TRADEOFF, |option| option.scored).ok_or(refusal)
    }

    fn planned(
        &'a self,
        n: &'a Number,
        placement: &'a Placement,
        whole: Option<&Stream>,
    ) -> Result<Delivery<'a>> {
        let is_whole_at_hand =
            self.questions.must_scan() && whole.is_some_and(Stream::is_one_piece);
        let streams = self.spans.iter().enumerate().map(|(window, span)| {
            let is_served = placement.includes(window)
                || is_whole_at_hand
                || self.questions.windows[window] == Window::All;
            (!is_served)
                .then(|| n.holding(self.beside_streams, || Stream::new(n, span)))
                .transpose()
        });
        let (streams, schedule): (Vec<_>, _) =
            (streams.collect::<Result<_>>()?, placement.schedule(n)?);
        let digits = whole.map_or(0, |_| n.size.max_length.to_u64().unwrap_or_default());
        let scanning = Cost::time(Scan::cost(self.questions, n.setting.base.value, digits).nanos);
        let (mut plan, mut scored) = (schedule.plan.clone(), schedule.scored + scanning);
        for stream in streams.iter().flatten().chain(whole) {
            (plan, scored) = (stream.plan.clone().then(plan), scored.then(stream.scored));
        }
        plan.cost = plan.cost + scanning;
        Ok(Delivery { routes: self, placement, schedule, streams, plan, scored })
    }
}

impl Delivery<'_> {
    /// Answers everything, and adds what is kept to `solution`, which has the rest.
    pub(super) fn run(
        self,
        n: &Number,
        whole: Option<Result<Stream>>,
        runs: &mut Runs,
        mut solution: Solution,
        sink: Sink,
    ) -> Flow<Solution> {
        let Self {
            routes: Routes { questions, spans, mode, beside_streams, .. },
            placement,
            schedule,
            mut streams,
            scored,
            ..
        } = self;
        let (base, sign) = (n.setting.base.value, solution.sign);
        n.setting.control.admit(scored)?;
        let mut read = placement.read(n, schedule, (runs, sign))?.into_iter().peekable();
        n.keep(*beside_streams);
        let mut reader = Reader { n, runs, sign, whole, scan: Scan::new(questions, base)? };
        let mut lines: Vec<Line> = questions.lines().collect();
        if *mode != Mode::Lines {
            // The scan then rides on any window that has all the digits.
            lines.sort_by_key(|line| matches!(line, Line::Fact(_)));
        }
        for line in lines {
            let window = match line {
                Line::Window(window) => window,
                Line::Fact(fact) => {
                    if fact != Fact::TrailingZeros {
                        reader.scan(questions.must_scan(), &mut solution.findings)?;
                    }
                    sink(Output::Fact(&solution.findings.shown(fact)))?;
                    continue;
                }
            };
            let (span, mut done) = (&spans[window], 0);
            let own = read.next_if(|(own, _)| *own == window).map(|(_, digits)| digits);
            let mut kept = (mode.keeps() && own.is_none())
                .then(|| Digits::zeros(base, span.count))
                .transpose()?;
            let mut pass_on = |digits: DigitSlice| {
                kept.iter_mut().for_each(|kept| kept.copy_in(done, digits));
                let is_first = done == 0;
                done = done.saturating_add(digits.len());
                sink(Output::Digits { sign, window, is_first, digits })
            };
            match &own {
                Some(digits) => pass_on(digits.as_slice())?,
                None => reader.stream(
                    streams[window].take(),
                    span,
                    questions.windows[window] == Window::All,
                    &mut pass_on,
                )?,
            }
            sink(Output::WindowEnd)?;
            solution.windows.extend(own.or(kept).filter(|_| mode.keeps()));
        }
        Ok(solution)
    }
}

/// The streams of a query while they run.
struct Reader<'a> {
    n: &'a Number<'a>,
    runs: &'a mut Runs,
    sign: Sign,
    whole: Option<Result<Stream>>,
    scan: Scan,
}

impl Reader<'_> {
    /// Passes on the digits of `span`, from its `own` stream or else from that of the whole number.
    fn stream(
        &mut self,
        own: Option<Stream>,
        span: &Span,
        is_all: bool,
        pass_on: &mut dyn FnMut(DigitSlice) -> Result<()>,
    ) -> Flow<()> {
        let is_scanned = is_all && !self.scan.is_finished;
        let mut consumer = |digits: DigitSlice| {
            if is_scanned {
                let _ = self.scan.feed(digits);
            }
            pass_on(digits).map(ControlFlow::Continue)
        };
        match (own, &mut self.whole) {
            (Some(mut own), whole) => {
                whole.iter_mut().flatten().for_each(Stream::release);
                own.sweep(self.n, (self.runs, self.sign), span, &mut consumer)?;
            }
            (None, Some(Ok(whole))) => {
                whole.sweep(self.n, (self.runs, self.sign), span, &mut consumer)?
            }
            (None, _) => return Err(Error::check("a window was given no way to be read").into()),
        }
        self.scan.is_finished |= is_scanned;
        Ok(())
    }

    /// Scans the digits, unless that is done. If only patterns are wanted, they are looked for among
    /// ever more of the first digits while that is cheap.
    fn scan(&mut self, must_scan: bool, findings: &mut Findings) -> Flow<()> {
        let (n, length) = (self.n, &self.n.size.max_length);
        let whole_nanos = self.whole.iter().flatten().map(|whole| whole.scored.nanos).next();
        let budget = whole_nanos.map_or(PEEK_NANOS, |nanos| EARLY_LOOK_SHARE * nanos);
        let counts = std::iter::successors(Some(WIDE_DIGITS / 4), |count| count.checked_mul(8));
        for count in counts.take_while(|&count| !must_scan && *length > count.into()) {
            let span = Span { low: length - count, count };
            let is_cheap = |first: &Stream| {
                first.scored.nanos <= budget && n.setting.control.fits(first.scored)
            };
            let Some(mut first) = (!self.scan.is_finished)
                .then(|| Stream::new(n, &span).ok())
                .flatten()
                .filter(is_cheap)
            else {
                break;
            };
            first.sweep(n, (self.runs, self.sign), &span, &mut |digits| {
                Ok(self.scan.feed(digits))
            })?;
            self.scan.rewind();
        }
        if let Some(whole) = self.whole.as_mut().filter(|_| !self.scan.is_finished) {
            let span = Span { low: BigUint::ZERO, count: length.to_u64().unwrap_or(u64::MAX) };
            let whole = whole.as_mut().map_err(|error| error.clone())?;
            whole.sweep(n, (self.runs, self.sign), &span, &mut |digits| {
                Ok(self.scan.feed(digits))
            })?;
        }
        self.scan.finish(findings);
        Ok(())
    }
}
