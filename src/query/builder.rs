//! The query type: its number, its base, and the methods that add questions.

use std::str::FromStr;
use std::sync::Arc;

use crate::control::{Control, Method};
use crate::error::{Error, Result};
use crate::notation;
use crate::slp::{ExpressionValue, RealProgram, Slp};
use crate::solve::{Fact, Questions, Window};

/// The most characters of an expression that are saved as the number's name in a partial sum.
const NAME_LENGTH: usize = 100;

/// A question about the digits of one number.
///
/// Each of [`at`](Self::at), [`from_left`](Self::from_left), [`first`](Self::first),
/// [`last`](Self::last), [`middle`](Self::middle), [`last_nonzero`](Self::last_nonzero) and
/// [`all`](Self::all) adds a window of digits. Other questions ask for the length, the size, the zeros,
/// or a fact about all the digits. Questions share their work. With no question, the answer is a
/// summary: the sign, the first and last 20 digits, and the length. A part that cannot be computed is
/// left out, and the size stands in for a missing length. Digits are those of the magnitude.
///
/// [`run`](Self::run) returns the whole answer, and [`write_to`](Self::write_to) and
/// [`for_each_chunk`](Self::for_each_chunk) stream it. [`reader`](Self::reader) and
/// [`iter_digits`](Self::iter_digits) let the caller pull that stream.
///
/// # Errors
///
/// No question fails when it is added. Arguments are checked when the query is planned or run.
///
/// ```
/// use digitscope::{DigitQuery, slp::Slp};
///
/// let digits = DigitQuery::parse("3^(10^6)")?.base(10).at(240_000).count(20).run()?;
/// assert_eq!(digits.to_string(), "00117725401122824514");
///
/// let mersenne = Slp::from(2).pow(136_279_841)? - 1;
/// assert_eq!(DigitQuery::new(mersenne).length().run()?.to_string(), "41024320");
/// # Ok::<(), digitscope::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "a query does nothing until it is run"]
pub struct DigitQuery {
    pub(super) number: Slp,
    /// The same number as a real-valued program, or `None` if it is plainly an integer.
    pub(super) real: Option<RealProgram>,
    /// The name of the number in a saved partial sum, for people to read.
    pub(super) name: Arc<str>,
    pub(super) base: u64,
    pub(super) questions: Questions,
    /// The index of the first window that was added after the last call of `count`.
    uncounted: usize,
    /// A count that was set before any window. It applies to the windows that are added later.
    pub(super) early_count: Option<u64>,
    pub(super) method: Option<Method>,
    pub(super) control: Control,
}

impl DigitQuery {
    /// A query about a program, or about anything that converts to one, in base 10.
    pub fn new(number: impl Into<Slp>) -> Self {
        Self {
            number: number.into(),
            real: None,
            name: "a program".into(),
            base: 10,
            questions: Questions::default(),
            uncounted: 0,
            early_count: None,
            method: None,
            control: Control::default(),
        }
    }

    /// A query about an expression, such as `3^(10^9)`, `fib(10^21)` or `(10^1031 - 1)/9`.
    ///
    /// The value may also be a fraction or a real number, such as `1.05^100` or `sqrt(2)`. Such a value
    /// has [`first`](Self::first) digits, places [`after_point`](Self::after_point), a
    /// [`size`](Self::size) and a summary. Any other question about it is an error.
    ///
    /// # Errors
    ///
    /// As for [`Slp::parse`], but the value need not be an integer.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// assert_eq!(DigitQuery::parse("2²⁰ − 1")?.first(9).run()?.to_string(), "1048575");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn parse(expression: &str) -> Result<Self> {
        let ExpressionValue { integer, real } = ExpressionValue::of(&notation::parse(expression)?)?;
        let mut name = String::new();
        for c in expression.trim().chars().take(NAME_LENGTH) {
            name.push(if c.is_whitespace() || c.is_control() { ' ' } else { c });
        }
        Ok(Self { name: name.trim_end().into(), real, ..Self::new(integer) })
    }

    /// Sets the base, from 2 to `u64::MAX`.
    pub fn base(self, base: u64) -> Self {
        Self { base, ..self }
    }

    /// Adds a window that starts at `position` and reads rightwards. Position 1 is the last digit,
    /// and above the top of the number every digit is 0.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// assert_eq!(DigitQuery::new(1024).at(6).count(4).run()?.to_string(), "0010");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn at(self, position: u64) -> Self {
        let count = self.early_count.unwrap_or(1);
        self.with_window(Window::At { position, count })
    }

    /// Adds a window that starts at `position`, where 1 is the leading digit.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// assert_eq!(DigitQuery::new(65536).from_left(2).count(3).run()?.to_string(), "553");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn from_left(self, position: u64) -> Self {
        let count = self.early_count.unwrap_or(1);
        self.with_window(Window::FromLeft { position, count })
    }

    /// Adds a window that starts at a place after the point, where 1 is the first. The digits are
    /// those of the magnitude, cut and never rounded.
    ///
    /// # Errors
    ///
    /// Running it gives [`Error::Undecided`] for a real number that is so near a value at which these
    /// digits change that its side of that value cannot be proved.
    ///
    /// # Complexity
    ///
    /// For a fraction with a short denominator, a modular power. A root or a constant such as π is
    /// built down to the last place that is asked for.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// assert_eq!(DigitQuery::parse("pi")?.after_point(762).count(6).run()?.to_string(), "999999");
    /// assert_eq!(DigitQuery::parse("1/7")?.after_point(10_u64.pow(18)).run()?.to_string(), "8");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn after_point(self, position: u64) -> Self {
        let count = self.early_count.unwrap_or(1);
        self.with_window(Window::AfterPoint { position, count })
    }

    /// Sets the number of digits in the `at`, `from_left` and `after_point` windows added since the last
    /// count. Before any window, it sets the count of those that follow. The default is 1.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// let answer = DigitQuery::new(987_654_321).at(9).at(6).count(3).at(2).count(2).run()?;
    /// assert_eq!(answer.to_string(), "987\n654\n21");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn count(mut self, count: u64) -> Self {
        let windows = &mut self.questions.windows;
        // A second count in a row replaces the first.
        let start = self.uncounted.min(windows.len().saturating_sub(1));
        let mut is_used = false;
        for window in &mut windows[start..] {
            if let Some(window_count) = window.count_mut() {
                *window_count = count;
                is_used = true;
            }
        }
        let early_count = if is_used { self.early_count } else { Some(count) };
        Self { uncounted: windows.len(), early_count, ..self }
    }

    /// Adds the leading `count` digits, or the whole number if it is an integer of at most `count`
    /// digits. They start at the first digit that is not 0, and run on past the point.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// let ten = u64::try_from(&DigitQuery::parse("9^9^9")?.first(10).run()?.windows()[0])?;
    /// assert_eq!(ten, 4_281_247_731);
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn first(self, count: u64) -> Self {
        self.with_window(Window::First(count))
    }

    /// Adds the last `count` digits, or the whole number if it has at most `count` digits.
    pub fn last(self, count: u64) -> Self {
        self.with_window(Window::Last(count))
    }

    /// Adds the middle `count` digits, or the whole number if it has at most `count` digits. In a number
    /// of d digits they start at position ⌊(d + `count` + 1)/2⌋.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// assert_eq!(DigitQuery::new(987_654_321).middle(3).run()?.to_string(), "654");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn middle(self, count: u64) -> Self {
        self.with_window(Window::Middle(count))
    }

    /// Adds a window of all the digits. [`write_to`](Self::write_to) and
    /// [`for_each_chunk`](Self::for_each_chunk) stream it, however long it is. The sign is left
    /// out: [`to_decimal`](crate::to_decimal) prints a big integer with it.
    ///
    /// # Complexity
    ///
    /// For d digits, O(d log d) time and little more memory than the number takes. Under a lower
    /// limit it takes about that time for each part of the number that fits.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// assert_eq!(DigitQuery::parse("2^70")?.all().run()?.to_string(), "1180591620717411303424");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn all(self) -> Self {
        self.with_window(Window::All)
    }

    /// Adds the `count` digits that stand before the trailing zeros, or all of those if there are
    /// fewer. For zero that is its one digit.
    ///
    /// # Complexity
    ///
    /// As for [`trailing_zeros`](Self::trailing_zeros).
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// assert_eq!(DigitQuery::parse("60^1000")?.last_nonzero(5).run()?.to_string(), "89376");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn last_nonzero(self, count: u64) -> Self {
        self.with_window(Window::LastNonzero(count))
    }

    /// Asks how many zeros the number ends in. Zero itself counts as ending in none.
    ///
    /// # Complexity
    ///
    /// One run of the program on short numbers for each prime of the base, whatever the size. If very
    /// many of the last digits of two addends cancel, it takes a few passes of the sum, each about as
    /// costly as reading a window in the middle.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// assert_eq!(DigitQuery::parse("2^1000 * 5^900")?.trailing_zeros().run()?.to_string(), "900");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn trailing_zeros(self) -> Self {
        self.with_fact(Fact::TrailingZeros)
    }

    /// Asks for the sum of all the digits.
    ///
    /// # Complexity
    ///
    /// As for [`all`](Self::all). Questions about all the digits share one pass.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// assert_eq!(DigitQuery::parse("2^1000")?.digit_sum().run()?.digit_sum(), Some(1366));
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn digit_sum(self) -> Self {
        self.with_fact(Fact::DigitSum)
    }

    /// Asks how often each digit occurs.
    ///
    /// # Errors
    ///
    /// Running it gives [`Error::LimitExceeded`] in a base above 2^20.
    ///
    /// # Complexity
    ///
    /// As for [`all`](Self::all), and a word of memory for each digit of the base.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// let answer = DigitQuery::new(100).base(3).digit_counts().run()?; // 10201
    /// assert_eq!(answer.digit_counts(), Some(&[2, 2, 1][..]));
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn digit_counts(self) -> Self {
        self.with_fact(Fact::Counts)
    }

    /// Asks where `pattern` first starts, counting the leading digit as 1. It is written as digits
    /// print: `0-9a-z` up to base 36, and above that in decimal with spaces between.
    ///
    /// # Errors
    ///
    /// Running it gives [`Error::InvalidArgument`] if `pattern` is not digits of the base, and
    /// [`Error::LimitExceeded`] if there is no match near the top of a number that is too long to scan.
    ///
    /// # Complexity
    ///
    /// At most as for [`all`](Self::all). A match near the top is found from the high end, also in
    /// a number that is too long to scan.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// let answer = DigitQuery::parse("9^9^9")?.find("7731").run()?; // 428124773175…
    /// assert_eq!(answer.matches(), [Some(7)]);
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn find(mut self, pattern: &str) -> Self {
        self.questions.add_pattern(pattern);
        self
    }

    /// Asks for the [`Size`](crate::Size): ten leading digits and an exponent, with `10^` in front as
    /// many times as it takes. It is decimal, whatever the base.
    ///
    /// # Errors
    ///
    /// Running it gives [`Error::LimitExceeded`] for a difference of towers that cannot be told apart.
    ///
    /// # Complexity
    ///
    /// One run of the program on short numbers, whatever the size. If the number cancels or needs a
    /// sieve, as for its [`first`](Self::first) digits.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// assert_eq!(DigitQuery::parse("9^9^9")?.size().run()?.to_string(), "4.281247731e369693099");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn size(self) -> Self {
        self.with_fact(Fact::Size)
    }

    /// Asks for the exact number of digits.
    pub fn length(mut self) -> Self {
        self.questions.wants_length = true;
        self
    }

    /// A query that asks `questions` about the integer `number`, with this query's name, base and
    /// settings.
    #[inline(never)]
    pub(super) fn about(&self, number: Slp, questions: Questions) -> Self {
        Self {
            number,
            real: None,
            name: self.name.clone(),
            base: self.base,
            questions,
            uncounted: 0,
            early_count: None,
            method: self.method,
            control: self.control.clone(),
        }
    }

    /// The error for a question that needs an integer, if it is known without running that the number is
    /// not an integer.
    pub(super) fn refusal(&self) -> Option<&Error> {
        self.real.as_ref()?.refusal.as_ref()
    }

    fn with_window(mut self, window: Window) -> Self {
        self.questions.windows.push(window);
        self
    }

    fn with_fact(mut self, fact: Fact) -> Self {
        self.questions.add_fact(fact);
        self
    }
}

impl From<Slp> for DigitQuery {
    fn from(number: Slp) -> Self {
        Self::new(number)
    }
}

impl FromStr for DigitQuery {
    type Err = Error;

    fn from_str(expression: &str) -> Result<Self> {
        Self::parse(expression)
    }
}
