//! Splitting a query about a number that need not be an integer into parts that the solver, which
//! knows only integers, can answer. `real` makes the query for each window, and `parts` runs them.

use std::sync::Mutex;

use num_bigint::Sign;

use super::builder::DigitQuery;
use super::fraction::FractionStream;
use super::real::SurveyedReal;
use crate::control::{Control, Cost, threads};
use crate::error::{Error, Result};
use crate::ring::{Size, too_vast};
use crate::slp::Slp;
use crate::solve::{AnswerLine, Fact, Mode, Questions, Window};

/// The parts of a query, in the order of the lines of its answer.
pub(super) struct SplitQuery {
    pub(super) sign: Sign,
    pub(super) parts: Vec<QueryPart>,
    /// The cost of the survey (the first evaluation of the number) from which the parts were made.
    pub(super) cost: Cost,
    pub(super) control: Control,
}

/// One step in answering a split query.
pub(super) enum QueryPart {
    /// A query about an integer, with no place after the point.
    Query(Box<DigitQuery>),
    /// A long window of a fraction.
    Stream(Box<FractionStream>),
    /// The size, which is known already.
    Size(Size),
}

impl DigitQuery {
    /// The parts of the query, or `None` if it has no questions or the solver can take it whole.
    pub(super) fn split(&self, mode: Mode) -> Result<Option<SplitQuery>> {
        // If the number may be an integer, a job treats it as an integer, because its terms are saved
        // that way.
        let is_integer_job = mode == Mode::Job && self.refusal().is_none();
        let is_about_integer =
            self.real.is_none() || self.questions.need_integer() || is_integer_job;
        if self.questions.is_empty() || (is_about_integer && !self.has_places()) {
            return Ok(None);
        }
        self.check(mode)?;
        self.split_surveyed(mode, &self.survey())
    }

    /// As [`split`](Self::split), for a checked query about a real number that has been surveyed.
    pub(super) fn split_surveyed(
        &self,
        mode: Mode,
        real: &Result<SurveyedReal>,
    ) -> Result<Option<SplitQuery>> {
        let _threads = threads::allowing(self.control.threads);
        match real {
            Ok(real) => {
                let (sign, parts) = (real.survey.sign, self.parts(mode, real)?);
                Ok(Some(SplitQuery { sign, parts, cost: real.cost, control: self.control.clone() }))
            }
            Err(error @ Error::LimitExceeded { .. }) if !self.has_places() => {
                self.split_without_ball(error)
            }
            Err(error) => Err(error.clone()),
        }
    }

    /// Whether any window asks for places after the point.
    fn has_places(&self) -> bool {
        self.questions.windows.iter().any(|window| matches!(window, Window::AfterPoint { .. }))
    }

    /// The parts in order. Consecutive questions that treat the number as an integer share one part.
    #[inline(never)]
    fn parts(&self, mode: Mode, real: &SurveyedReal) -> Result<Vec<QueryPart>> {
        let (mut parts, mut shared) = (Vec::new(), Questions::default());
        for line in self.questions.lines() {
            match self.part_for(line, mode, real)? {
                Some(part) => {
                    self.add_integer_part(std::mem::take(&mut shared), &mut parts)?;
                    parts.push(part);
                }
                None => self.copy_question(line, &mut shared),
            }
        }
        shared.wants_length = self.questions.wants_length;
        self.add_integer_part(shared, &mut parts)?;
        Ok(parts)
    }

    /// The separate part that answers one line, or `None` if that question is to be asked of the number
    /// as an integer.
    #[inline(never)]
    fn part_for(
        &self,
        line: AnswerLine,
        mode: Mode,
        real: &SurveyedReal,
    ) -> Result<Option<QueryPart>> {
        let window = match (line, &real.survey.ball) {
            (AnswerLine::Window(index), _) => self.questions.windows[index],
            (AnswerLine::Fact(Fact::Size), Some(ball)) => {
                let size = Size::of_ball(ball).ok_or(Error::check("a ball gave no size"))?;
                return Ok(Some(QueryPart::Size(size)));
            }
            (AnswerLine::Fact(_), _) => return Ok(None),
        };
        let query = match window {
            Window::AfterPoint { position, count } => {
                if real.survey.is_fraction && !mode.keeps() {
                    let settings = self.about(0.into(), Questions::default());
                    if let Some(stream) =
                        FractionStream::new(&real.program, settings, position, count)
                    {
                        return Ok(Some(QueryPart::Stream(Box::new(stream))));
                    }
                }
                self.places(real, position, count)?
            }
            Window::First(count) if real.survey.ball.is_some() => self.significant(real, count)?,
            _ => return Ok(None),
        };
        Ok(Some(QueryPart::Query(Box::new(query))))
    }

    /// The parts for a number whose survey failed with `error`, as when it is too far from 1 to be
    /// enclosed in a ball. If it is huge and only its size is asked, the size of its floor is the
    /// answer. Otherwise this returns `None` if the solver can take the number as an integer, and an
    /// error if not.
    fn split_without_ball(&self, error: &Error) -> Result<Option<SplitQuery>> {
        let size_of = |number: Slp| self.about(number, Questions::default()).size();
        let floor = size_of(self.real_program().floor()?);
        let floor_size =
            || floor.answer(Mode::Kept, &Mutex::default()).ok()?.solution.findings.size;
        let has_integer_size = || {
            let plan = size_of(self.number.clone()).plan();
            !matches!(plan, Err(Error::InvalidArgument { .. } | Error::LimitExceeded { .. }))
        };
        match self.questions.ask_only_size().then(floor_size).flatten() {
            Some(size) if size.tens() > 0 => {
                let mut parts = Vec::with_capacity(self.questions.facts.len());
                for _ in &self.questions.facts {
                    parts.push(QueryPart::Size(size.clone()));
                }
                let (sign, control) = (size.sign(), self.control.clone());
                Ok(Some(SplitQuery { sign, parts, cost: Cost::default(), control }))
            }
            _ if self.refusal().is_none() && has_integer_size() => Ok(None),
            _ if *error == too_vast() => {
                let cause = "it, or a value on the way to it, is so far from 1 that its leading \
                             digits cannot be computed";
                let advice = "ask for the size of the towers in it, or of its logarithm";
                Err(Error::out_of_reach("the number", cause, advice))
            }
            _ => Err(error.clone()),
        }
    }

    /// Adds the part that asks `questions` of the number as an integer, if there are any.
    fn add_integer_part(&self, questions: Questions, parts: &mut Vec<QueryPart>) -> Result<()> {
        if !questions.is_empty() {
            self.refusal().cloned().map_or(Ok(()), Err)?;
            parts.push(QueryPart::Query(Box::new(self.about(self.number.clone(), questions))));
        }
        Ok(())
    }

    /// Adds the question behind one line of this query's answer to `target`.
    fn copy_question(&self, line: AnswerLine, target: &mut Questions) {
        match line {
            AnswerLine::Window(index) => target.windows.push(self.questions.windows[index]),
            AnswerLine::Fact(Fact::Match(index)) => {
                target.add_pattern(&self.questions.patterns[index])
            }
            AnswerLine::Fact(fact) => target.add_fact(fact),
        }
    }
}
