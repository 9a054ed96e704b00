//! The answer to a query with no question: as much of the two ends and the length as is in reach.
//! Where the length is not, the size takes its place.

use std::sync::Mutex;

use super::answer::{Answer, SummaryPart};
use super::builder::DigitQuery;
use crate::control::Plan;
use crate::error::{Error, Result};
use crate::partial_sum::Ledger;
use crate::solve::{Fact, Mode, Questions, Window};

/// Digits at each end.
const END_DIGITS: u64 = 20;

/// The questions that give these parts of a summary.
pub(super) fn questions(parts: &[SummaryPart]) -> Questions {
    let windows = parts.iter().filter_map(|part| match part {
        SummaryPart::First => Some(Window::First(END_DIGITS)),
        SummaryPart::Last => Some(Window::Last(END_DIGITS)),
        SummaryPart::Length | SummaryPart::Size => None,
    });
    let mut questions = Questions::of(windows.collect(), parts.contains(&SummaryPart::Length));
    if parts.contains(&SummaryPart::Size) {
        questions.facts.push((questions.windows.len(), Fact::Size));
    }
    Questions { is_summary: true, ..questions }
}

impl DigitQuery {
    pub(super) fn summary(&self, mode: Mode, ledger: &Mutex<Ledger>) -> Result<Answer> {
        let of_real = |query: &Self, part| {
            let answer = query.run_in(Mode::Kept, &Mutex::default())?;
            Ok(Answer { summary: vec![part], lines: Vec::new(), ..answer })
        };
        self.as_integer_or_real(&|| self.integer_summary(mode, ledger), &|| {
            self.join_parts_in_reach(&SummaryPart::OF_REAL, of_real, Answer::followed_by)
        })
    }

    /// The plan of [`summary`](Self::summary).
    pub(super) fn summary_plan(&self, mode: Mode, ledger: &Mutex<Ledger>) -> Result<Plan> {
        let of_real = |query: &Self, _| query.plan_in(Mode::Kept, &Mutex::default());
        self.as_integer_or_real(&|| self.integer_summary_plan(mode, ledger), &|| {
            self.join_parts_in_reach(&SummaryPart::OF_REAL, of_real, Plan::then)
        })
    }

    /// The first outcome if the number is an integer, and the second if it is not proved to be one.
    fn as_integer_or_real<T>(
        &self,
        integer: &dyn Fn() -> Result<T>,
        real: &dyn Fn() -> Result<T>,
    ) -> Result<T> {
        let Some(number) = &self.real else { return integer() };
        self.checked_questions(Mode::Kept)?;
        // A glance may spare a long proof.
        let glance = || number.survey(&self.control, self.base, true).map(|found| found.survey);
        if number.refusal.is_some() || glance().is_ok_and(|survey| !survey.may_be_integer()) {
            return real();
        }
        match integer() {
            Err(
                Error::InvalidArgument { .. }
                | Error::InexactDivision { .. }
                | Error::LimitExceeded { .. },
            ) => real(),
            outcome => outcome,
        }
    }

    fn integer_summary(&self, mode: Mode, ledger: &Mutex<Ledger>) -> Result<Answer> {
        let answer = |query: &Self, ledger: &_, parts: &[SummaryPart]| {
            let answer = query.answer(mode, ledger)?;
            Ok(Answer { summary: parts.to_vec(), lines: Vec::new(), ..answer })
        };
        match answer(self, ledger, &SummaryPart::WHOLE) {
            // A part may be read from another program than the whole, so it shares no terms.
            Err(Error::LimitExceeded { .. }) => self.join_parts_in_reach(
                &SummaryPart::ALL,
                |query, part| answer(query, &Mutex::default(), &[part]),
                Answer::followed_by,
            ),
            outcome => outcome,
        }
    }

    /// If every part takes too long, this is the plan that a job would follow for the whole summary.
    fn integer_summary_plan(&self, mode: Mode, ledger: &Mutex<Ledger>) -> Result<Plan> {
        let in_time = |plan: Plan| self.control.admit_time(plan.cost).map(|()| plan);
        let whole = self.plan_in(mode, ledger);
        match whole.clone().and_then(in_time) {
            Err(Error::LimitExceeded { .. }) => {
                let plan = |query: &Self, _| in_time(query.plan_in(mode, &Mutex::default())?);
                self.join_parts_in_reach(&SummaryPart::ALL, plan, Plan::then)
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
        task: impl Fn(&Self, SummaryPart) -> Result<T>,
        join: impl Fn(T, T) -> T,
    ) -> Result<T> {
        let (mut results, mut refusal) = (Vec::new(), None);
        for &part in parts {
            let mut query = self.clone();
            query.questions = questions(&[part]);
            match task(&query, part) {
                Ok(result) => {
                    results.push(result);
                    if part == SummaryPart::Length {
                        break;
                    }
                }
                // If all fail, report this one: the others advise asking for the last digits.
                Err(error @ Error::LimitExceeded { .. }) if part == SummaryPart::Last => {
                    refusal = Some(error);
                }
                Err(error @ Error::LimitExceeded { .. }) => refusal = refusal.or(Some(error)),
                Err(error) => return Err(error),
            }
        }
        let joined = results.into_iter().reduce(join);
        joined.ok_or_else(|| refusal.unwrap_or(Error::check("a summary has no parts")))
    }
}
