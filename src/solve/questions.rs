//! The questions of one query, and what their answers depend on.

use std::fmt;

use super::mode::Mode;
use super::window::Window;
use crate::control::{Cost, limits};
use crate::error::{Error, Result};

/// A question whose answer is not a run of digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fact {
    DigitSum,
    Counts,
    /// Where the pattern with this index first starts.
    Match(usize),
    TrailingZeros,
    Size,
}

/// A line of the answer: the window with this index, or a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AnswerLine {
    Window(usize),
    Fact(Fact),
}

/// A fact, with its place among the windows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AskedFact {
    pub(crate) fact: Fact,
    /// How many windows were asked for before it.
    windows_before: usize,
}

/// All that one query asks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Questions {
    pub(crate) windows: Vec<Window>,
    pub(crate) facts: Vec<AskedFact>,
    pub(crate) patterns: Vec<String>,
    pub(crate) wants_length: bool,
    /// Whether these are the questions of a summary, which may leave out an answer that is slow.
    pub(crate) is_summary: bool,
}

impl Questions {
    pub(crate) fn of(windows: Vec<Window>) -> Self {
        Self { windows, ..Self::default() }
    }

    pub(crate) fn add_fact(&mut self, fact: Fact) {
        self.facts.push(AskedFact { fact, windows_before: self.windows.len() });
    }

    /// Asks where `pattern` first starts.
    pub(crate) fn add_pattern(&mut self, pattern: &str) {
        self.add_fact(Fact::Match(self.patterns.len()));
        self.patterns.push(pattern.into());
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.windows.is_empty() && self.facts.is_empty() && !self.wants_length
    }

    pub(crate) fn asks(&self, fact: Fact) -> bool {
        self.facts.iter().any(|asked| asked.fact == fact)
    }

    /// Whether the size is all that is asked, so that no digit need be in reach.
    pub(crate) fn ask_only_size(&self) -> bool {
        let is_size = |asked: &AskedFact| asked.fact == Fact::Size;
        let are_facts_size = !self.facts.is_empty() && self.facts.iter().all(is_size);
        are_facts_size && self.windows.is_empty() && !self.wants_length
    }

    /// Whether some question can be answered only for an integer.
    pub(crate) fn need_integer(&self) -> bool {
        let suits_reals =
            |own: &Window| matches!(own, Window::First(_) | Window::AfterPoint { .. });
        self.wants_length
            || !self.windows.iter().all(suits_reals)
            || self.facts.iter().any(|asked| asked.fact != Fact::Size)
    }

    /// The windows and facts, in the order they were asked.
    pub(crate) fn lines(&self) -> Vec<AnswerLine> {
        let mut lines = Vec::with_capacity(self.windows.len() + self.facts.len());
        let mut facts = &self.facts[..];
        for window in 0..self.windows.len() {
            while let [asked, later @ ..] = facts
                && asked.windows_before <= window
            {
                lines.push(AnswerLine::Fact(asked.fact));
                facts = later;
            }
            lines.push(AnswerLine::Window(window));
        }
        for asked in facts {
            lines.push(AnswerLine::Fact(asked.fact));
        }
        lines
    }

    /// Whether an answer depends on every digit.
    #[inline(never)]
    pub(super) fn must_scan(&self) -> bool {
        self.windows.contains(&Window::All) || self.asks(Fact::DigitSum) || self.asks(Fact::Counts)
    }

    /// Whether an answer can depend on every digit. A pattern may be found before the last.
    pub(crate) fn may_scan(&self) -> bool {
        self.must_scan() || !self.patterns.is_empty()
    }

    /// Whether an answer depends on the number of trailing zeros.
    #[inline(never)]
    pub(super) fn need_zeros(&self) -> bool {
        self.asks(Fact::TrailingZeros) || self.max_last_nonzero() > 0
    }

    /// The largest count of any `LastNonzero` window, or 0 if there is none.
    #[inline(never)]
    pub(super) fn max_last_nonzero(&self) -> u64 {
        let mut most = 0;
        for window in &self.windows {
            if let Window::LastNonzero(count) = *window {
                most = count.max(most);
            }
        }
        most
    }

    /// Whether an answer depends on the length of a number with at least `min_length` digits.
    pub(super) fn need_length(&self, min_length: u64) -> bool {
        let needs_length = |window: &Window| match *window {
            Window::At { .. } => false,
            Window::Last(count) | Window::LastNonzero(count) => count > min_length,
            _ => true,
        };
        self.wants_length || self.may_scan() || self.windows.iter().any(needs_length)
    }

    /// The memory of the bookkeeping for the windows.
    pub(super) fn bookkeeping_memory(&self) -> Cost {
        /// The memory of one window's spans, probes and readings.
        const WINDOW_BYTES: f64 = 600.0;
        Cost::memory(WINDOW_BYTES * (self.windows.len() + self.facts.len()) as f64)
    }

    /// Checks the number of questions, the arguments of each window, and the digits that `mode` keeps.
    pub(crate) fn validate(&self, mode: Mode) -> Result<()> {
        let count = self.windows.len() + self.facts.len();
        if count > limits::WINDOWS {
            return Err(Error::limit(
                "the number of questions",
                count,
                limits::WINDOWS,
                "split them over several queries",
            ));
        }
        let mut kept = 0;
        for &window in &self.windows {
            if mode.keeps() && window != Window::All {
                kept += u128::from(window.count());
            }
        }
        Self::admit_kept(kept)?;
        for window in &self.windows {
            window.validate()?;
        }
        Ok(())
    }

    /// Checks that `digits` is within the limit for an answer that is held in memory.
    pub(super) fn admit_kept(digits: u128) -> Result<()> {
        if digits <= limits::DIGITS.into() {
            return Ok(());
        }
        let (asked, limit) = (format!("{digits} digits"), format!("{} digits", limits::DIGITS));
        let advice = "stream it, or split it into ranges";
        Err(Error::limit("an answer that is held in memory", asked, limit, advice))
    }
}

/// The words by which a saved partial sum names the questions.
impl fmt::Display for Questions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for window in &self.windows {
            f.write_str(std::mem::replace(&mut separator, " "))?;
            match window {
                Window::At { position, count } => write!(f, "at:{position}:{count}"),
                Window::FromLeft { position, count } => write!(f, "from-left:{position}:{count}"),
                Window::AfterPoint { position, count } => {
                    write!(f, "after-point:{position}:{count}")
                }
                Window::First(count) => write!(f, "first:{count}"),
                Window::Last(count) => write!(f, "last:{count}"),
                Window::Middle(count) => write!(f, "middle:{count}"),
                Window::LastNonzero(count) => write!(f, "last-nonzero:{count}"),
                Window::All => f.write_str("all"),
            }?;
        }
        for &(is_asked, word) in &[
            (self.asks(Fact::TrailingZeros), "trailing-zeros"),
            (self.asks(Fact::Size), "size"),
            (self.wants_length, "length"),
        ] {
            if is_asked {
                write!(f, "{}{word}", std::mem::replace(&mut separator, " "))?;
            }
        }
        Ok(())
    }
}
