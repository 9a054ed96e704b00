//! The last stage of a query: handing out the answers in order. A window is either read beforehand or
//! streamed piece by piece. The facts about all the digits (sum, counts, matches) come from one scan.

use super::delivery_plan::{AllDigits, DeliveryOptions, DeliveryPlan};
use super::mode::Mode;
use super::outlet::{AnswerPart, Outlet, WindowPart};
use super::placement::WindowDigits;
use super::prefix::Prefixes;
use super::questions::{AnswerLine, Fact, Questions};
use super::scan::Scan;
use super::signs::Signs;
use super::solution::Solution;
use super::stream::Stream;
use super::window::Window;
use crate::big::Digits;
use crate::control::tuning::PEEK_NANOS;
use crate::error::{Error, Result};
use crate::methods::Span;
use crate::number::{Number, StageResult};

/// A pattern is first sought in this many leading digits, and then in a prefix that grows by this
/// factor each time.
const FIRST_PREFIX_DIGITS: u64 = 1024;
const PREFIX_GROWTH: u64 = 8;

/// The share of a full scan that the search of one prefix may cost.
const PREFIX_SHARE: f64 = 0.05;

/// The state of a query while its answer is handed out.
pub(super) struct Delivery<'a> {
    n: Number<'a>,
    signs: Signs,
    questions: &'a Questions,
    mode: Mode,
    /// The span of each window.
    spans: Vec<Span>,
    /// The windows that were read together and have not gone out yet. The next one is last.
    read: Vec<WindowDigits>,
    /// For each window, its stream if it needs a separate one.
    streams: Vec<Option<Stream>>,
    /// The stream of the whole number, if a question may need every digit.
    whole: Option<AllDigits>,
    scan: Scan,
    /// What is known so far, and the windows if they are kept.
    solution: Solution,
}

/// A window whose digits are being streamed.
struct StreamedWindow {
    index: usize,
    /// The digits that have not gone out yet.
    rest: Span,
    /// How many have gone out.
    done: usize,
    /// A copy of the digits that have gone out, if the solution keeps its windows.
    kept: Option<Digits>,
    /// Whether the digits are also fed to the scan.
    is_scanned: bool,
    /// The window's separate stream, or `None` if its digits come from the stream of the whole number.
    own_stream: Option<Stream>,
    /// The reader of leading digits that are handed out before the stream starts. It is `None` from then
    /// on.
    prefixes: Option<Prefixes>,
    /// The latest prefix, and then the room into which the stream unpacks its digits.
    buffer: Option<Digits>,
}

impl<'a> Delivery<'a> {
    /// Picks the best of the options, and reads the windows that it does not stream.
    pub(super) fn start(
        n: Number<'a>,
        mut signs: Signs,
        options: DeliveryOptions<'a>,
        solution: Solution,
    ) -> StageResult<Self> {
        let DeliveryPlan { placement, schedule, streams, ranking_cost, .. } = options.best(&n)?;
        n.setting.control.admit(ranking_cost)?;
        let scan = Scan::new(options.questions, n.setting.base.value)?;
        let mut read = placement.read(&n, schedule, &mut signs)?;
        read.reverse();
        n.account.keep(options.held_during_streams);
        let DeliveryOptions { questions, mode, spans, whole, .. } = options;
        Ok(Self { n, signs, questions, mode, spans, read, streams, whole, scan, solution })
    }

    /// Hands out every line of the answer.
    pub(super) async fn run(&mut self, outlet: &mut Outlet<'_>) -> StageResult<()> {
        for line in self.lines() {
            match line {
                AnswerLine::Window(index) => self.send_window(index, outlet).await?,
                AnswerLine::Fact(fact) => {
                    outlet.send(AnswerPart::Flush)?.await;
                    self.scan_for(fact)?;
                    for text in self.solution.findings.shown_in_parts(fact) {
                        outlet.send(AnswerPart::Text(&text))?.await;
                    }
                }
            }
            outlet.send(AnswerPart::Text(&'\n'))?.await;
        }
        if let Some(length) = &self.solution.length {
            outlet.send_line(length)?.await;
        }
        Ok(())
    }

    pub(super) fn into_solution(self) -> Solution {
        self.solution
    }

    /// The lines, in the order in which they go out.
    fn lines(&self) -> Vec<AnswerLine> {
        let Questions { windows, facts, .. } = self.questions;
        if self.mode == Mode::Lines {
            return self.questions.lines();
        }
        // Windows go first, so that an `All` window feeds the scan as it is streamed.
        let mut lines = Vec::with_capacity(windows.len() + facts.len());
        for window in 0..windows.len() {
            lines.push(AnswerLine::Window(window));
        }
        for asked in facts {
            lines.push(AnswerLine::Fact(asked.fact));
        }
        lines
    }

    /// Hands out the window with this index: at once if it has been read, or else from a stream.
    async fn send_window(&mut self, index: usize, outlet: &mut Outlet<'_>) -> StageResult<()> {
        if let Some(read) = self.read.pop_if(|read| read.window == index) {
            let (sign, digits) = (self.solution.sign, read.digits.as_slice());
            outlet.send_digits(WindowPart { sign, window: index, is_first: true, digits }).await?;
            if self.mode.keeps() {
                self.solution.windows.push(read.digits);
            }
            return Ok(());
        }
        let mut window = self.open(index)?;
        while window.rest.count > 0 {
            if !stream_for(&mut window.own_stream, &mut self.whole)?.holds_top_of(&window.rest) {
                outlet.send(AnswerPart::Flush)?.await;
            }
            let part = self.next_part(&mut window)?;
            outlet.send_digits(part).await?;
        }
        self.close(window);
        Ok(())
    }

    /// Prepares to stream a window.
    fn open(&mut self, index: usize) -> Result<StreamedWindow> {
        let (n, rest) = (&self.n, self.spans[index].clone());
        let room = || Digits::zeros(n.setting.base.value, rest.count);
        let kept = self.mode.keeps().then(room).transpose()?;
        let mut own_stream = self.streams[index].take();
        if own_stream.is_some()
            && let Some(AllDigits { stream: Ok(whole), .. }) = &mut self.whole
        {
            whole.release();
        }
        let stream = stream_for(&mut own_stream, &mut self.whole)?;
        let prefixes = Prefixes::ahead_of(n, stream, &rest).filter(|_| kept.is_none());
        let is_scanned = self.questions.windows[index] == Window::All && !self.scan.is_finished;
        Ok(StreamedWindow {
            index,
            rest,
            done: 0,
            kept,
            is_scanned,
            own_stream,
            prefixes,
            buffer: None,
        })
    }

    /// Takes the next digits of a window: a prefix while those are cheap, and then from its stream.
    fn next_part<'w>(&'w mut self, window: &'w mut StreamedWindow) -> StageResult<WindowPart<'w>> {
        let (n, signs) = (&self.n, &mut self.signs);
        let StreamedWindow { rest, prefixes, buffer, .. } = window;
        if let Some(ahead) = prefixes {
            // The last prefix is freed before the next is read.
            *buffer = None;
            *buffer = ahead.take(n, signs, rest)?;
            if buffer.is_none() {
                *prefixes = None;
            }
        }
        let stream = stream_for(&mut window.own_stream, &mut self.whole)?;
        let buffer = match buffer {
            Some(buffer) => buffer,
            None => buffer.insert(stream.new_chunk(n)?),
        };
        let digits = match prefixes {
            Some(_) => buffer.as_slice(),
            None => stream.take(n, signs, rest, buffer)?,
        };
        if window.is_scanned {
            self.scan.feed(digits);
        }
        if let Some(kept) = &mut window.kept {
            kept.copy_in(window.done, digits);
        }
        let is_first = window.done == 0;
        window.done = window.done.saturating_add(digits.len());
        Ok(WindowPart { sign: self.solution.sign, window: window.index, is_first, digits })
    }

    /// Ends a streamed window: notes if it completed the scan, and stores its digits if they are kept.
    fn close(&mut self, window: StreamedWindow) {
        self.scan.is_finished |= window.is_scanned;
        if let Some(kept) = window.kept {
            self.solution.windows.push(kept);
        }
    }

    /// Scans the digits into the findings, if `fact` needs that and it is not done yet.
    fn scan_for(&mut self, fact: Fact) -> StageResult<()> {
        let needs_scan = !matches!(fact, Fact::TrailingZeros | Fact::Size);
        let Some(whole) = self.whole.as_mut().filter(|_| needs_scan) else { return Ok(()) };
        let (n, signs, scan) = (&self.n, &mut self.signs, &mut self.scan);
        let all = whole.first(u64::MAX);
        // If only patterns are wanted, longer and longer prefixes are tried while that is cheap.
        let budget =
            whole.stream.as_ref().map_or(PEEK_NANOS, |all| PREFIX_SHARE * all.ranking_cost.nanos);
        let is_cheap = |prefix: &Stream| {
            prefix.ranking_cost.nanos <= budget && n.setting.control.fits(prefix.ranking_cost)
        };
        let mut count = FIRST_PREFIX_DIGITS;
        while !self.questions.must_scan()
            && !scan.is_finished
            && count < all.count
            && let Some(mut prefix) = Stream::new(n, &whole.first(count)).ok().filter(is_cheap)
        {
            prefix.sweep(n, signs, &whole.first(count), scan)?;
            scan.rewind();
            count = count.saturating_mul(PREFIX_GROWTH);
        }
        if !scan.is_finished {
            whole.stream.as_mut().map_err(|error| error.clone())?.sweep(n, signs, &all, scan)?;
        }
        scan.finish(&mut self.solution.findings);
        Ok(())
    }
}

/// A window's own stream if it has one, or else the stream of the whole number.
fn stream_for<'a>(
    own: &'a mut Option<Stream>,
    whole: &'a mut Option<AllDigits>,
) -> Result<&'a mut Stream> {
    match (own, whole) {
        (Some(stream), _) | (None, Some(AllDigits { stream: Ok(stream), .. })) => Ok(stream),
        _ => Err(Error::check("a window was given no way to be read")),
    }
}
