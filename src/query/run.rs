//! Planning and running a query.

use std::sync::Mutex;

use super::answer::Answer;
use super::builder::DigitQuery;
use crate::control::Plan;
use crate::digits::{Questions, Setting, Solver, Window};
use crate::error::{Error, Result};
use crate::main_theorem::{ApproximationMod1, check_level};
use crate::partial_sum::{Ledger, Shard};
use crate::primitive::Base;

/// Digits at each end in a summary.
const SUMMARY_DIGITS: u64 = 20;

impl DigitQuery {
    /// The method, sizes and estimated cost, without running. [`Plan`] has an example.
    ///
    /// # Errors
    ///
    /// Those of [`run`](Self::run) that can be foreseen.
    pub fn plan(&self) -> Result<Plan> {
        self.solve(&Mutex::default(), None, |solver, questions| solver.plan(questions))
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
            return Err(Error::invalid(
                "approximation",
                "it needs exactly one window, given by `at`",
            ));
        };
        let numerator =
            self.solve(&Mutex::default(), None, |solver, _| solver.approximation(position, level))?;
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
            return Err(Error::invalid(
                "count",
                "it has no `at` or `from_left` window to apply to",
            ));
        }
        if !self.is_summary() {
            return Ok((base, self.questions.clone()));
        }
        Ok((
            base,
            Questions {
                windows: vec![Window::First(SUMMARY_DIGITS), Window::Last(SUMMARY_DIGITS)],
                wants_length: true,
            },
        ))
    }

    pub(super) fn answer(&self, ledger: &Mutex<Ledger>) -> Result<Answer> {
        let (sign, windows, length) =
            self.solve(ledger, None, |solver, questions| solver.answer(questions))?;
        Ok(Answer { sign, windows, length, is_summary: self.is_summary() })
    }

    pub(super) fn solve<T>(
        &self,
        ledger: &Mutex<Ledger>,
        shard: Option<Shard>,
        task: impl FnOnce(&mut Solver, &Questions) -> Result<T>,
    ) -> Result<T> {
        let (base, questions) = self.validated()?;
        let setting = Setting { base, control: &self.control, method: self.method, ledger, shard };
        task(&mut Solver::new(&self.number, setting)?, &questions)
    }
}
