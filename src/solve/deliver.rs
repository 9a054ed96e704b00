//! Answering the questions in their order: each window from its reading or from a stream, and the
//! facts from one scan.

use std::fmt::Display;
use std::ops::ControlFlow;

use num_bigint::Sign;

use super::routes::{Mode, Route, Routes, Whole};
use super::runs::Runs;
use super::scan::Scan;
use super::solution::{Findings, Solution};
use super::stream::Stream;
use super::window::{Fact, Line, Window};
use crate::big::{DigitSlice, Digits};
use crate::control::tuning::PEEK_NANOS;
use crate::error::{Error, Result};
use crate::methods::{Flow, Span};
use crate::number::Number;

/// The digits of the first look for a pattern, and how many times as many each later look takes.
const FIRST_LOOK_DIGITS: u64 = 1024;
const LOOK_GROWTH: u64 = 8;

/// The share of a full scan that one such look may cost.
const LOOK_SHARE: f64 = 0.05;

/// A part of the answer, on its way out.
pub(crate) enum Output<'a> {
    Digits { sign: Sign, window: usize, is_first: bool, digits: DigitSlice<'a> },
    WindowEnd,
    Fact(&'a dyn Display),
}

pub(crate) type Sink<'a> = &'a mut dyn FnMut(Output) -> Result<()>;

/// A query while its answer goes out.
pub(super) struct Delivery<'a> {
    pub(super) n: &'a Number<'a>,
    pub(super) runs: Runs,
    pub(super) whole: Option<Whole>,
    pub(super) scan: Scan,
    /// What is known so far, and the windows if they are kept.
    pub(super) solution: Solution,
}

impl Delivery<'_> {
    pub(super) fn run(mut self, routes: &Routes, route: Route, sink: Sink) -> Flow<Solution> {
        let (n, sign, Routes { questions, spans, mode, .. }) = (self.n, self.solution.sign, routes);
        let Route { placement, schedule, mut streams, .. } = route;
        let mut read = placement.read(n, schedule, (&mut self.runs, sign))?.into_iter().peekable();
        n.keep(routes.beside_streams);
        let mut lines: Vec<Line> = questions.lines().collect();
        if *mode != Mode::Lines {
            // The scan then rides on any window that has all the digits.
            lines.sort_by_key(|line| matches!(line, Line::Fact(_)));
        }
        for line in lines {
            let window = match line {
                Line::Window(window) => window,
                Line::Fact(fact) => {
                    sink(Output::Fact(
                        &self.findings_for(fact, questions.must_scan())?.shown(fact),
                    ))?;
                    continue;
                }
            };
            let (span, mut done) = (&spans[window], 0);
            let own = read.next_if(|(own, _)| *own == window).map(|(_, digits)| digits);
            let room = (mode.keeps() && own.is_none())
                .then(|| Digits::zeros(n.setting.base.value, span.count));
            let mut kept = room.transpose()?;
            let mut pass_on = |digits: DigitSlice| {
                kept.iter_mut().for_each(|kept| kept.copy_in(done, digits));
                let is_first = done == 0;
                done = done.saturating_add(digits.len());
                sink(Output::Digits { sign, window, is_first, digits })
            };
            let is_all = questions.windows[window] == Window::All;
            match &own {
                Some(digits) => pass_on(digits.as_slice())?,
                None => self.stream(streams[window].take(), span, is_all, &mut pass_on)?,
            }
            sink(Output::WindowEnd)?;
            self.solution.windows.extend(own.or(kept).filter(|_| mode.keeps()));
        }
        Ok(self.solution)
    }

    /// Passes on the digits of `span`, from its `own` stream or else from that of the whole number.
    fn stream(
        &mut self,
        mut own: Option<Stream>,
        span: &Span,
        is_all: bool,
        pass_on: &mut dyn FnMut(DigitSlice) -> Result<()>,
    ) -> Flow<()> {
        let mut whole = self.whole.as_mut().and_then(|whole| whole.stream.as_mut().ok());
        if let Some(whole) = whole.take_if(|_| own.is_some()) {
            whole.release();
        }
        let stream =
            own.as_mut().or(whole).ok_or(Error::check("a window was given no way to be read"))?;
        let is_scanned = is_all && !self.scan.is_finished;
        stream.sweep(self.n, (&mut self.runs, self.solution.sign), span, &mut |digits| {
            if is_scanned {
                let _ = self.scan.feed(digits);
            }
            pass_on(digits).map(ControlFlow::Continue)
        })?;
        self.scan.is_finished |= is_scanned;
        Ok(())
    }

    /// Scans the digits if the fact needs that, and it is not done yet.
    fn findings_for(&mut self, fact: Fact, must_scan: bool) -> Flow<&Findings> {
        if let Some(whole) = self.whole.as_mut().filter(|_| fact != Fact::TrailingZeros) {
            let (n, scan, sign, all) =
                (self.n, &mut self.scan, self.solution.sign, whole.first(u64::MAX));
            // If only patterns are wanted, ever more of the first digits are tried while that is cheap.
            let budget =
                whole.stream.as_ref().map_or(PEEK_NANOS, |all| LOOK_SHARE * all.scored.nanos);
            let is_cheap =
                |look: &Stream| look.scored.nanos <= budget && n.setting.control.fits(look.scored);
            let mut count = FIRST_LOOK_DIGITS;
            while !must_scan
                && !scan.is_finished
                && count < all.count
                && let Some(mut look) = Stream::new(n, &whole.first(count)).ok().filter(is_cheap)
            {
                look.sweep(n, (&mut self.runs, sign), &whole.first(count), &mut |digits| {
                    Ok(scan.feed(digits))
                })?;
                scan.rewind();
                count = count.saturating_mul(LOOK_GROWTH);
            }
            if !scan.is_finished {
                let stream = whole.stream.as_mut().map_err(|error| error.clone())?;
                stream
                    .sweep(n, (&mut self.runs, sign), &all, &mut |digits| Ok(scan.feed(digits)))?;
            }
            scan.finish(&mut self.solution.findings);
        }
        Ok(&self.solution.findings)
    }
}
