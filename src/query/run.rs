//! Planning and running a query.

use std::sync::Mutex;

use super::answer::{Answer, SummaryPart};
use super::builder::DigitQuery;
use super::split::SplitQuery;
use super::summary;
use crate::control::{Control, Plan, threads};
use crate::error::{Error, Result};
use crate::main_theorem::{ApproximationMod1, check_level};
use crate::number::Setting;
use crate::partial_sum::{Ledger, Shard};
use crate::primitive::Base;
use crate::solve::{self, Mode, Problem, Questions, Solution, Window};

impl DigitQuery {
    /// The method, sizes and estimated cost, without running. [`Plan`] has an example.
    ///
    /// It is the plan of [`run`](Self::run). For a query with [`all`](Self::all), or whose windows
    /// are too long to be held, it is that of [`write_to`](Self::write_to).
    ///
    /// # Errors
    ///
    /// Those of [`run`](Self::run) that can be foreseen. Work of over a year has a plan if a
    /// [`Job`](crate::Job) could run it.
    pub fn plan(&self) -> Result<Plan> {
        if self.questions.is_empty() {
            return self.summary_plan(Mode::Kept, &Mutex::default());
        }
        let plan = |mode| self.plan_in(mode, &Mutex::default());
        if self.questions.windows.contains(&Window::All) {
            return plan(Mode::Lines);
        }
        plan(Mode::Kept).or_else(|error| match error {
            Error::MemoryLimit { .. } | Error::LimitExceeded { .. } => plan(Mode::Lines),
            error => Err(error),
        })
    }

    /// The exact answer.
    ///
    /// # Errors
    ///
    /// - [`Error::InvalidArgument`] for a base below 2, a position, count or thread count of 0, or
    ///   a window that runs off the right end.
    /// - [`Error::LimitExceeded`] for more than 10^8 digits, or for digits that are out of reach: far
    ///   from both ends of a number of over 2^46 bits, or any but the last of a tower. So is
    ///   work that would take over a year, which only a [`Job`](crate::Job) starts. A summary
    ///   leaves out what is out of reach, and fails only if nothing is left.
    /// - [`Error::MemoryLimit`], [`Error::OutOfMemory`], [`Error::Cancelled`] and
    ///   [`Error::CheckFailed`] as they describe.
    /// - [`Error::InexactDivision`] and [`Error::InvalidArgument`] for a fault in the number that
    ///   took too much arithmetic to find when it was built.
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
        self.run_in(Mode::Kept, &Mutex::default())
    }

    /// The paper's level-y approximation to the fractional part of |n|/b^m, where n is the number, b is
    /// the base, y is `level`, and m is the position of the one [`at`](Self::at) window. It never needs
    /// a second pass for a long run of 0s or 9s.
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
        let numerator = self.with_problem(Mode::Kept, &Mutex::default(), None, |problem| {
            solve::approximate(problem.program, position, level, problem.setting)
        })?;
        ApproximationMod1::new(numerator, self.base, level, &self.control.cancel)
    }

    /// Checks the arguments of the query.
    pub(super) fn check(&self, mode: Mode) -> Result<()> {
        Base::new(self.base)?;
        if mode == Mode::Job && self.questions.may_scan() {
            let message = "a stream of all the digits has no checkpoints or shards; split it by ranges: \
                           ask for the length, then give each job a window from the left with a count";
            return Err(Error::invalid("job", message));
        }
        self.questions.validate(mode)?;
        let takes_count = |&(mut window): &Window| window.count_mut().is_some();
        if self.early_count.is_some() && !self.questions.windows.iter().any(takes_count) {
            let message = "it has no `at`, `from_left` or `after_point` window to apply to";
            return Err(Error::invalid("count", message));
        }
        Ok(())
    }

    /// Checks the query. Returns its questions, or those of a summary if it has none.
    pub(super) fn checked_questions(&self, mode: Mode) -> Result<Questions> {
        self.check(mode)?;
        if self.questions.is_empty() {
            return Ok(summary::questions(&SummaryPart::WHOLE));
        }
        Ok(self.questions.clone())
    }

    /// The answer with its windows, or the summary.
    pub(super) fn run_in(&self, mode: Mode, ledger: &Mutex<Ledger>) -> Result<Answer> {
        if self.questions.is_empty() {
            return self.summary(mode, ledger);
        }
        self.run_split(self.split(mode)?, mode, ledger)
    }

    /// The answer from running `split`, or straight from the solver if the query was not split.
    pub(super) fn run_split(
        &self,
        split: Option<SplitQuery>,
        mode: Mode,
        ledger: &Mutex<Ledger>,
    ) -> Result<Answer> {
        match split {
            Some(split) => Ok(Answer::new(split.run(mode)?, &self.questions)),
            None => self.answer(mode, ledger),
        }
    }

    /// The plan for all the questions, however long it would take.
    #[inline(never)]
    pub(super) fn plan_in(&self, mode: Mode, ledger: &Mutex<Ledger>) -> Result<Plan> {
        self.plan_split(self.split(mode)?, mode, ledger)
    }

    /// The plan of [`run_split`](Self::run_split).
    pub(super) fn plan_split(
        &self,
        split: Option<SplitQuery>,
        mode: Mode,
        ledger: &Mutex<Ledger>,
    ) -> Result<Plan> {
        if let Some(split) = split {
            return split.plan(mode);
        }
        let control = &Control { may_take_years: true, ..self.control.clone() };
        self.with_problem(mode, ledger, None, |problem| {
            solve::plan(Problem { setting: Setting { control, ..problem.setting }, ..problem })
        })
    }

    /// The answer from one call of the solver, for a query that needs no splitting.
    pub(super) fn answer(&self, mode: Mode, ledger: &Mutex<Ledger>) -> Result<Answer> {
        self.with_problem(mode, ledger, None, |problem| {
            Ok(Answer::new(of_whole_run(solve::solve(problem)?)?, problem.questions))
        })
    }

    /// Checks the query, and gives it to `task` in the form that the solver takes.
    #[inline(never)]
    pub(super) fn with_problem<T>(
        &self,
        mode: Mode,
        ledger: &Mutex<Ledger>,
        shard: Option<Shard>,
        task: impl FnOnce(Problem) -> Result<T>,
    ) -> Result<T> {
        let questions = self.checked_questions(mode)?;
        let _threads = threads::allowing(self.control.threads);
        task(self.problem(&questions, mode, ledger, shard)?)
    }

    /// The query in the form that the solver takes. Fails if the number is known not to be an integer.
    pub(super) fn problem<'a>(
        &'a self,
        questions: &'a Questions,
        mode: Mode,
        ledger: &'a Mutex<Ledger>,
        shard: Option<Shard>,
    ) -> Result<Problem<'a>> {
        self.refusal().cloned().map_or(Ok(()), Err)?;
        Ok(Problem {
            program: &self.number,
            questions,
            mode,
            setting: self.setting(ledger, shard)?,
        })
    }

    pub(super) fn setting<'a>(
        &'a self,
        ledger: &'a Mutex<Ledger>,
        shard: Option<Shard>,
    ) -> Result<Setting<'a>> {
        let base = Base::new(self.base)?;
        Ok(Setting { base, control: &self.control, method: self.method, ledger, shard })
    }
}

/// Unwraps the solution of a run that is not a shard. Only a shard may end without a solution.
pub(super) fn of_whole_run(solution: Option<Solution>) -> Result<Solution> {
    solution.ok_or(Error::check("a whole run stopped like a shard"))
}
