//! The summary, which is the answer to a query with no question: the first digits, the last digits and
//! the length. A part that is out of reach (that fails with `LimitExceeded`) is left out, and the size
//! stands in for a missing length.

use std::sync::Mutex;

use super::answer::{Answer, SummaryPart};
use super::builder::DigitQuery;
use super::real::SurveyedReal;
use crate::control::Plan;
use crate::error::{Error, Result};
use crate::partial_sum::Ledger;
use crate::solve::{Fact, Mode, Questions, Window};

/// The number of digits that a summary shows at each end.
const END_DIGITS: u64 = 20;

/// The questions that give these parts of a summary.
pub(super) fn questions(parts: &[SummaryPart]) -> Questions {
    let mut questions = Questions { is_summary: true, ..Questions::default() };
    for part in parts {
        match part {
            SummaryPart::First => questions.windows.push(Window::First(END_DIGITS)),
            SummaryPart::Last => questions.windows.push(Window::Last(END_DIGITS)),
            SummaryPart::Length => questions.wants_length = true,
            SummaryPart::Size => questions.add_fact(Fact::Size),
        }
    }
    questions
}

impl DigitQuery {
    /// Computes the summary. A number that is not proved to be an integer has only first digits and a
    /// size.
    pub(super) fn summary(&self, mode: Mode, ledger: &Mutex<Ledger>) -> Result<Answer> {
        self.as_integer_or_real(&|| self.integer_summary(mode, ledger), &|real| {
            let answer = |query: &Self, part| {
                let split = query.split_surveyed(Mode::Kept, real)?;
                let answer = query.run_split(split, Mode::Kept, &Mutex::default())?;
                Ok(Answer { summary: vec![part], lines: Vec::new(), ..answer })
            };
            self.join_parts_in_reach(&SummaryPart::OF_REAL, &answer, Answer::followed_by)
        })
    }

    /// The plan of [`summary`](Self::summary).
    pub(super) fn summary_plan(&self, mode: Mode, ledger: &Mutex<Ledger>) -> Result<Plan> {
        self.as_integer_or_real(&|| self.integer_summary_plan(mode, ledger), &|real| {
            let plan = |query: &Self, _| {
                let split = query.split_surveyed(Mode::Kept, real)?;
                query.plan_split(split, Mode::Kept, &Mutex::default())
            };
            self.join_parts_in_reach(&SummaryPart::OF_REAL, &plan, Plan::then)
        })
    }

    /// The outcome of `as_integer` if the number is an integer. If it is not proved to be one, the
    /// outcome of `as_real`, which is given the one survey that all parts of the summary share.
    fn as_integer_or_real<T>(
        &self,
        as_integer: &dyn Fn() -> Result<T>,
        as_real: &dyn Fn(&Result<SurveyedReal>) -> Result<T>,
    ) -> Result<T> {
        if self.real.is_none() {
            return as_integer();
        }
        self.check(Mode::Kept)?;
        // The survey (a first evaluation) may show at once that the number is not an integer, which
        // spares a long proof.
        let real = self.survey();
        if self.refusal().is_some() || real.as_ref().is_ok_and(|real| !real.survey.may_be_integer())
        {
            return as_real(&real);
        }
        match as_integer() {
            Err(
                Error::InvalidArgument { .. }
                | Error::InexactDivision { .. }
                | Error::LimitExceeded { .. },
            ) => as_real(&real),
            outcome => outcome,
        }
    }

    /// The summary of an integer: all parts in one query if possible, or else each part that is in
    /// reach.
    fn integer_summary(&self, mode: Mode, ledger: &Mutex<Ledger>) -> Result<Answer> {
        let answer = |query: &Self, ledger: &_, parts: &[SummaryPart]| {
            let answer = query.answer(mode, ledger)?;
            Ok(Answer { summary: parts.to_vec(), lines: Vec::new(), ..answer })
        };
        match answer(self, ledger, &SummaryPart::WHOLE) {
            // A part alone may be lowered to another circuit than the whole summary, so it gets an empty
            // ledger and shares no terms of the sum.
            Err(Error::LimitExceeded { .. }) => self.join_parts_in_reach(
                &SummaryPart::ALL,
                &|query, part| answer(query, &Mutex::default(), &[part]),
                Answer::followed_by,
            ),
            outcome => outcome,
        }
    }

    /// The plan of `integer_summary`. If every part takes too long, this is the plan that a job would
    /// follow for the whole summary.
    fn integer_summary_plan(&self, mode: Mode, ledger: &Mutex<Ledger>) -> Result<Plan> {
        let in_time = |plan: Plan| self.control.admit_time(plan.cost).map(|()| plan);
        let whole = self.plan_in(mode, ledger);
        match whole.clone().and_then(in_time) {
            Err(Error::LimitExceeded { .. }) => {
                let plan = |query: &Self, _| in_time(query.plan_in(mode, &Mutex::default())?);
                self.join_parts_in_reach(&SummaryPart::ALL, &plan, Plan::then)
                    .or_else(|error| whole.or(Err(error)))
            }
            outcome => outcome,
        }
    }

    /// Does `task` with a query for each part alone, and joins the results of those that are not
    /// refused as out of reach.
    fn join_parts_in_reach<T>(
        &self,
        parts: &[SummaryPart],
        task: &dyn Fn(&Self, SummaryPart) -> Result<T>,
        join: fn(T, T) -> T,
    ) -> Result<T> {
        let (mut joined, mut refusal) = (None, None);
        for &part in parts {
            let mut query = self.clone();
            query.questions = questions(&[part]);
            match task(&query, part) {
                Ok(result) => {
                    joined = Some(match joined {
                        Some(earlier) => join(earlier, result),
                        None => result,
                    });
                    // The size only stands in for the length.
                    if part == SummaryPart::Length {
                        break;
                    }
                }
                // If all parts fail, report the error of the last digits: the other errors advise asking
                // for the last digits.
                Err(error @ Error::LimitExceeded { .. }) if part == SummaryPart::Last => {
                    refusal = Some(error);
                }
                Err(error @ Error::LimitExceeded { .. }) => refusal = refusal.or(Some(error)),
                Err(error) => return Err(error),
            }
        }
        joined.ok_or_else(|| refusal.unwrap_or(Error::check("a summary has no parts")))
    }
}
