//! The progress bar: on standard error, only on a terminal, and only for work of over a second.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use digitscope::{DigitQuery, Method, Progress};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::failure::Failure;
use crate::ticker;

const DELAY: Duration = Duration::from_secs(1);
const TEMPLATE: &str = "{elapsed_precise} [{wide_bar}] {msg}";

/// The progress bar, or `None` if standard error is not a terminal.
pub(crate) struct Bar(Option<Arc<Mutex<State>>>);

#[derive(Default)]
struct State {
    /// The stage that the query last reported.
    stage: Option<Stage>,
    drawn: Option<ProgressBar>,
    /// Whether the answer has begun to appear on the terminal, where the bar would garble it.
    has_yielded: bool,
}

impl Bar {
    pub(crate) fn new() -> Self {
        Self(io::stderr().is_terminal().then(Arc::default))
    }

    /// Has the query report to this bar.
    pub(crate) fn attach(&self, query: DigitQuery) -> DigitQuery {
        let Some(shared) = self.0.clone() else { return query };
        query.on_progress(move |progress| {
            if let Ok(mut state) = shared.lock() {
                state.stage = Some(Stage::after(state.stage, progress));
            }
        })
    }

    /// Draws the bar while `work` runs, and then erases it.
    pub(crate) fn show_during<T>(&self, work: impl FnOnce() -> T) -> Result<T, Failure> {
        let Some(shared) = &self.0 else { return Ok(work()) };
        let start = Instant::now();
        let outcome = ticker::during(work, || {
            let Some(mut state) = shared.lock().ok().filter(|state| !state.has_yielded) else {
                return;
            };
            if start.elapsed() >= DELAY {
                let (stage, bar) =
                    (state.stage, state.drawn.get_or_insert_with(|| empty_bar(start)));
                stage.map_or_else(|| bar.tick(), |stage| stage.draw(bar));
            }
        });
        self.erase();
        outcome
    }

    /// Wraps `out`. If it is stdout on a terminal, the first write erases the bar for good.
    pub(crate) fn yielding_to(&self, out: impl Write, is_stdout: bool) -> impl Write {
        Yielding { out, bar: (is_stdout && io::stdout().is_terminal()).then_some(self) }
    }

    fn erase(&self) {
        if let Some(mut state) = self.0.as_ref().and_then(|shared| shared.lock().ok()) {
            state.has_yielded = true;
            state.drawn.take().inspect(ProgressBar::finish_and_clear);
        }
    }
}

struct Yielding<'a, W> {
    out: W,
    bar: Option<&'a Bar>,
}

impl<W: Write> Write for Yielding<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bar.take().inspect(|bar| bar.erase());
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn empty_bar(start: Instant) -> ProgressBar {
    let style = ProgressStyle::with_template(TEMPLATE).unwrap_or(ProgressStyle::default_bar());
    ProgressBar::new(1).with_style(style.progress_chars("=> ")).with_elapsed(start.elapsed())
}

/// The first and the latest report of one stage of a query.
#[derive(Clone, Copy)]
struct Stage {
    first: (Progress, Instant),
    latest: (Progress, Instant),
}

impl Stage {
    fn after(previous: Option<Self>, now: Progress) -> Self {
        let continues = |Self { latest: (before, _), .. }: &Self| {
            (before.method(), before.total()) == (now.method(), now.total())
                && before.done() < now.done()
        };
        let latest = (now, Instant::now());
        Self { first: previous.filter(continues).map_or(latest, |stage| stage.first), latest }
    }

    /// At the pace since the first report, which leaves out the terms of an earlier run.
    fn time_left(&self) -> Option<Duration> {
        let ((first, start), (latest, end)) = (self.first, self.latest);
        let ratio = latest.total().saturating_sub(latest.done()) as f64
            / (latest.done() - first.done()) as f64;
        Duration::try_from_secs_f64((end - start).as_secs_f64() * ratio).ok()
    }

    fn draw(&self, bar: &ProgressBar) {
        let progress = self.latest.0;
        let (method, done, total) = (progress.method(), progress.done(), progress.total());
        bar.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
        // Terms cost the same. The steps of a program do not, so their pace foretells nothing.
        bar.set_message(match (method, self.time_left()) {
            (Method::Sum | Method::Paper | Method::Every, Some(left)) => {
                format!("{done}/{total} terms, {} left", HumanDuration(left))
            }
            (Method::Sum | Method::Paper | Method::Every, None) => format!("{done}/{total} terms"),
            _ => format!("{done}/{total} steps, {method}"),
        });
    }
}
