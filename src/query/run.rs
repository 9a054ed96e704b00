//! Planning and running a query.

use std::sync::Mutex;

use super::answer::Answer;
use super::builder::DigitQuery;
use crate::control::Plan;
use crate::error::{Error, Result};
use crate::main_theorem::{ApproximationMod1, check_level};
use crate::number::Setting;
use crate::partial_sum::{Ledger, Shard};
use crate::primitive::Base;
use crate::slp::Slp;
use crate::solve::{self, Questions, Window};

/// Digits at each end in a summary.
const SUMMARY_DIGITS: u64 = 20;

impl DigitQuery {
    /// The method, sizes and estimated cost, without running. [`Plan`] has an example.
    ///
    /// # Errors
    ///
    /// Those of [`run`](Self::run) that can be foreseen.
    pub fn plan(&self) -> Result<Plan> {
        self.with_setting(&Mutex::default(), None, solve::plan)
    }

    /// The exact answer.
    ///
    /// # Errors
    ///
    /// - [`Error::InvalidArgument`] for a base below 2, a position, count or thread count of 0, or
    ///   a window that runs off the right end.
    /// - [`Error::LimitExceeded`] for more than 10^8 digits, or for digits far from both ends of a
    ///   number of over 2^46 bits.
    /// - [`Error::MemoryLimit`], [`Error::Cancelled`] and [`Error::CheckFailed`] as they describe.
    ///
    /// # Complexity
    ///
    /// For each product in the program, a window m digits from an end takes O(m log m) time and
    /// O(m) memory. In the middle of d digits it takes O(d log d) time for each of the last log T
    /// squarings, and O(d/T) memory for each thread, where T is a few hundred at d = 10^9.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// let answer = DigitQuery::parse("10^(10^7) - 1")?.middle(4).run()?;
    /// assert_eq!(answer.digits(), [9, 9, 9, 9]);
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn run(&self) -> Result<Answer> {
        self.answer(&Mutex::default())
    }

    /// The paper's level-y approximation to the fractional part of |n|/b^m, where m is the
    /// position of the one [`at`](Self::at) window. It never needs a second pass for a long run.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), and [`Error::InvalidArgument`] for level 0 or other windows.
    ///
    /// ```
    /// let gamma = digitscope::DigitQuery::parse("3^(10^6)")?.at(240_000).approximate(6)?;
    /// assert_eq!(gamma.to_string(), "0.0011773");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn approximate(&self, level: u64) -> Result<ApproximationMod1> {
        check_level(level)?;
        let [Window::At { position, .. }] = self.questions.windows[..] else {
            let message = "it needs exactly one window, given by `at`";
            return Err(Error::invalid("approximation", message));
        };
        let numerator = self.with_setting(&Mutex::default(), None, |program, _, setting| {
            solve::approximate(program, position, level, setting)
        })?;
        ApproximationMod1::new(numerator, self.base, level, &self.control.cancel)
    }

    fn is_summary(&self) -> bool {
        self.questions.windows.is_empty() && !self.questions.wants_length
    }

    pub(super) fn validated(&self) -> Result<(Base, Questions)> {
        let base = Base::new(self.base)?;
        self.questions.validate()?;
        let takes_count =
            |window: &Window| matches!(window, Window::At { .. } | Window::FromLeft { .. });
        if self.early_count.is_some() && !self.questions.windows.iter().any(takes_count) {
            let message = "it has no `at` or `from_left` window to apply to";
            return Err(Error::invalid("count", message));
        }
        let ends = vec![Window::First(SUMMARY_DIGITS), Window::Last(SUMMARY_DIGITS)];
        let summary = Questions { windows: ends, wants_length: true };
        Ok((base, if self.is_summary() { summary } else { self.questions.clone() }))
    }

    pub(super) fn answer(&self, ledger: &Mutex<Ledger>) -> Result<Answer> {
        let solution = self.with_setting(ledger, None, solve::solve)?;
        let solution = solution.ok_or(Error::check("a whole run stopped like a shard"))?;
        Ok(Answer { solution, is_summary: self.is_summary() })
    }

    pub(super) fn with_setting<T>(
        &self,
        ledger: &Mutex<Ledger>,
        shard: Option<Shard>,
        task: impl FnOnce(&Slp, &Questions, Setting) -> Result<T>,
    ) -> Result<T> {
        let (base, questions) = self.validated()?;
        let setting = Setting { base, control: &self.control, method: self.method, ledger, shard };
        task(&self.number, &questions, setting)
    }
}
