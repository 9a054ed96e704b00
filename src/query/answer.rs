//! What a query returns.

use std::fmt;

use num_bigint::{BigUint, Sign};

use crate::big::Digits;
use crate::ring::Size;
use crate::solve::{AnswerLine, Questions, Solution};

/// The exact digits, length, size and sign that a [`DigitQuery`](crate::DigitQuery) asked for.
///
/// It prints a line for each question, in their order, and last the length if that was asked for. The
/// answer to a query with no question prints as a labelled summary.
///
/// ```
/// use digitscope::{DigitQuery, Sign};
///
/// let answer = DigitQuery::parse("1 - 2^100")?.first(3).last(4).length().run()?;
/// assert_eq!(answer.to_string(), "126\n5375\n31");
/// assert_eq!(answer.windows()[1].values().collect::<Vec<_>>(), [5, 3, 7, 5]);
/// assert_eq!(answer.length(), Some(&31u8.into()));
/// assert_eq!(answer.sign(), Sign::Minus);
/// # Ok::<(), digitscope::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Answer {
    pub(crate) solution: Solution,
    /// The windows and facts in the order in which they print. It is empty for a summary.
    pub(crate) lines: Vec<AnswerLine>,
    /// The parts that a summary has, in order. It is empty for any other answer.
    pub(crate) summary: Vec<SummaryPart>,
}

/// A line of a summary that is left out if it cannot be computed within the limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SummaryPart {
    First,
    Last,
    Length,
    /// It stands in for a length that is out of reach.
    Size,
}

impl SummaryPart {
    /// Every part, in order. Those that are windows come first.
    pub(crate) const ALL: [Self; 4] = [Self::First, Self::Last, Self::Length, Self::Size];

    /// The parts of a summary that leaves nothing out.
    pub(crate) const WHOLE: [Self; 3] = [Self::First, Self::Last, Self::Length];

    /// The parts for a number that is not an integer.
    pub(crate) const OF_REAL: [Self; 2] = [Self::First, Self::Size];
}

impl Answer {
    #[inline(never)]
    pub(super) fn new(solution: Solution, questions: &Questions) -> Self {
        Self { solution, lines: questions.lines(), summary: Vec::new() }
    }

    /// The sign of the number. Digits are those of its magnitude.
    pub fn sign(&self) -> Sign {
        self.solution.sign
    }

    /// The windows, in the order they were asked for. A summary has the first and last 20 digits,
    /// if they are in reach. There are none here if they were streamed.
    pub fn windows(&self) -> &[Digits] {
        &self.solution.windows
    }

    /// The [`windows`](Self::windows), to keep without a copy.
    pub fn into_windows(self) -> Vec<Digits> {
        self.solution.windows
    }

    /// The first digits in a summary, if they are in reach and were not streamed.
    pub fn summary_first(&self) -> Option<&Digits> {
        self.summary_window(SummaryPart::First)
    }

    /// The last digits in a summary, if they are in reach and were not streamed.
    ///
    /// ```
    /// let summary = digitscope::DigitQuery::parse("graham")?.run()?;
    /// assert_eq!(summary.summary_last().unwrap().to_string(), "04575627262464195387");
    /// assert_eq!((summary.summary_first(), summary.length()), (None, None));
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn summary_last(&self) -> Option<&Digits> {
        self.summary_window(SummaryPart::Last)
    }

    fn summary_window(&self, part: SummaryPart) -> Option<&Digits> {
        self.windows().get(self.summary.iter().position(|&included| included == part)?)
    }

    /// This summary with the parts of `other` appended.
    pub(super) fn followed_by(mut self, mut other: Self) -> Self {
        self.summary.append(&mut other.summary);
        self.solution.append(other.solution);
        self
    }

    /// The digits as numbers, in reading order, window after window.
    pub fn digits(&self) -> Vec<u64> {
        let mut digits = Vec::new();
        for window in self.windows() {
            digits.extend(window.values());
        }
        digits
    }

    /// The sum of the digits, if [`DigitQuery::digit_sum`](crate::DigitQuery::digit_sum) asked for it.
    pub fn digit_sum(&self) -> Option<u128> {
        self.solution.findings.digit_sum
    }

    /// How often each digit occurs, from 0 up, if
    /// [`DigitQuery::digit_counts`](crate::DigitQuery::digit_counts) asked.
    pub fn digit_counts(&self) -> Option<&[u64]> {
        self.solution.findings.counts.as_deref()
    }

    /// For each [`DigitQuery::find`](crate::DigitQuery::find), where its pattern first starts,
    /// counting the leading digit as 1, or `None` if it does not occur.
    pub fn matches(&self) -> &[Option<u64>] {
        &self.solution.findings.matches
    }

    /// How many zeros the number ends in, if
    /// [`DigitQuery::trailing_zeros`](crate::DigitQuery::trailing_zeros) asked.
    pub fn trailing_zeros(&self) -> Option<&BigUint> {
        self.solution.findings.trailing_zeros.as_ref()
    }

    /// The size, if [`DigitQuery::size`](crate::DigitQuery::size) asked for it, or if a summary has
    /// it in place of the length.
    pub fn size(&self) -> Option<&Size> {
        self.solution.findings.size.as_ref()
    }

    /// The number of digits, if it was asked for, or is in reach of a summary. Zero has one digit.
    pub fn length(&self) -> Option<&BigUint> {
        self.solution.length.as_ref()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Solution { sign, windows, findings, length } = &self.solution;
        if !self.summary.is_empty() {
            let sign = match sign {
                Sign::Minus => "negative",
                Sign::NoSign => "zero",
                Sign::Plus => "positive",
            };
            write!(f, "sign: {sign}")?;
            let mut print = |label: &str, value: &dyn fmt::Display| write!(f, "\n{label}: {value}");
            if let Some(first) = self.summary_first() {
                print("first", first)?;
            }
            if let Some(last) = self.summary_last() {
                print("last", last)?;
            }
            if let Some(size) = self.size() {
                print("size", size)?;
            }
            return length.as_ref().map_or(Ok(()), |length| print("length", length));
        }
        let mut separator = "";
        let mut print = |line: &dyn fmt::Display| {
            f.write_str(std::mem::replace(&mut separator, "\n")).and_then(|()| line.fmt(f))
        };
        for &line in &self.lines {
            match line {
                AnswerLine::Window(window) => {
                    windows.get(window).map_or(Ok(()), |digits| print(digits))
                }
                AnswerLine::Fact(fact) => print(&findings.shown(fact)),
            }?;
        }
        length.as_ref().map_or(Ok(()), |length| print(length))
    }
}
