//! Questions about a number that need not be an integer, as questions about integers.
//!
//! Places m to n after the point of x are the last digits of floor(|x|·b^n), and the first digits
//! of x are those of such an integer too. So the query is split into parts that the solver can
//! answer. `parts` runs them.

use std::sync::Mutex;

use num_bigint::{BigInt, BigUint, Sign};

use super::builder::DigitQuery;
use super::fraction::FractionStream;
use crate::control::{Control, Cost, threads};
use crate::error::{Error, Result};
use crate::kinds::real::RealSurvey;
use crate::ring::{Size, too_vast};
use crate::slp::{RealProgram, Slp, Surveyed};
use crate::solve::{AnswerLine, Fact, Mode, Questions, Window};

/// The parts of a query, in the order of its lines.
pub(super) struct SplitQuery {
    pub(super) sign: Sign,
    pub(super) parts: Vec<QueryPart>,
    /// The work that it took to find them.
    pub(super) cost: Cost,
    pub(super) control: Control,
}

pub(super) enum QueryPart {
    /// A query about an integer, with no place after the point.
    Query(Box<DigitQuery>),
    /// A long window of a fraction.
    Stream(Box<FractionStream>),
    /// The size, which is known already.
    Size(Size),
}

impl DigitQuery {
    /// The parts of a query that has questions, or `None` if the solver can take it whole.
    pub(super) fn split(&self, mode: Mode) -> Result<Option<SplitQuery>> {
        let has_places =
            self.questions.windows.iter().any(|own| matches!(own, Window::AfterPoint { .. }));
        let needs_integer = self.questions.need_integer();
        // A job that could be about an integer has saved its terms as one.
        let is_integer_job = mode == Mode::Job && self.refusal().is_none();
        if !has_places && (self.real.is_none() || needs_integer || is_integer_job) {
            return Ok(None);
        }
        self.checked_questions(mode)?;
        self.control.validate()?;
        let _threads = threads::allowing(self.control.threads);
        let is_first = |window: &Window| matches!(window, Window::First(_));
        let asks_top =
            self.questions.asks(Fact::Size) || self.questions.windows.iter().any(is_first);
        let wants_ball = asks_top && self.real.is_some() && !needs_integer;
        let real =
            self.real.clone().unwrap_or_else(|| RealProgram::of_integer(self.number.clone()));
        let Surveyed { survey, cost } = match real.survey(&self.control, self.base, wants_ball) {
            Err(error @ Error::LimitExceeded { .. }) if !has_places => {
                return self.split_vast(&real, error);
            }
            outcome => outcome?,
        };
        // Neighbouring questions about the number as an integer share one part.
        let (mut parts, mut shared) = (Vec::new(), Questions::default());
        for line in self.questions.lines() {
            match self.part_for(line, mode, &real, &survey)? {
                Some(part) => {
                    parts.extend(self.integer_part(std::mem::take(&mut shared))?);
                    parts.push(part);
                }
                None => self.copy_question(line, &mut shared),
            }
        }
        parts.extend(
            self.integer_part(Questions { wants_length: self.questions.wants_length, ..shared })?,
        );
        Ok(Some(SplitQuery { sign: survey.sign, parts, cost, control: self.control.clone() }))
    }

    /// Why the number is no integer, if that is known without running.
    pub(super) fn refusal(&self) -> Option<&Error> {
        self.real.as_ref()?.refusal.as_ref()
    }

    /// A part of its own for one line, or `None` if the number must answer it as an integer.
    fn part_for(
        &self,
        line: AnswerLine,
        mode: Mode,
        real: &RealProgram,
        survey: &RealSurvey,
    ) -> Result<Option<QueryPart>> {
        let window = match line {
            AnswerLine::Window(index) => self.questions.windows[index],
            AnswerLine::Fact(fact) => {
                let ball = survey.ball.as_ref().filter(|_| fact == Fact::Size);
                let size = |ball| Size::of_ball(ball).ok_or(Error::check("a ball gave no size"));
                return ball.map(|ball| size(ball).map(QueryPart::Size)).transpose();
            }
        };
        let query = match window {
            Window::AfterPoint { position, count } => {
                let settings = self.about(0.into(), Vec::new());
                if survey.is_fraction
                    && !mode.keeps()
                    && let Some(stream) = FractionStream::new(real, settings, position, count)
                {
                    return Ok(Some(QueryPart::Stream(Box::new(stream))));
                }
                self.places(real, survey, position, count)?
            }
            Window::First(count) if survey.ball.is_some() => {
                self.significant(real, survey, count)?
            }
            _ => return Ok(None),
        };
        Ok(Some(QueryPart::Query(Box::new(query))))
    }

    /// The query for `count` places after the point, from `position` on.
    fn places(
        &self,
        real: &RealProgram,
        survey: &RealSurvey,
        position: u64,
        count: u64,
    ) -> Result<Self> {
        let last = BigUint::from(position - 1) + count;
        let (number, position) = match survey.last_place {
            Some(end) if end < position => (0.into(), count),
            // The number is an integer with the point moved, and needs no division.
            Some(end) if last < end.into() => {
                (real.down_to(self.base, end.into())?, end - position + 1)
            }
            _ if survey.is_fraction => (real.down_to(self.base, last)?, count),
            _ => (real.down_to(self.base, last)?.last_digits(self.base, count)?, count),
        };
        Ok(self.about(number, vec![Window::At { position, count }]))
    }

    /// The query for the first `count` digits from the first that is not 0.
    fn significant(&self, real: &RealProgram, survey: &RealSurvey, count: u64) -> Result<Self> {
        let first = |number| Ok(self.about(number, vec![Window::First(count)]));
        let Some(bound) = survey.ball.as_ref().and_then(|ball| ball.lower_bound()) else {
            return first(0.into());
        };
        // The number has at least this many digits before the point, or at most as many zeros after.
        let digit_bits = self.base.ilog2() + u32::from(bound.log2 >= BigInt::ZERO);
        let whole_digits: BigInt = &bound.log2 / digit_bits - 1;
        let places = (BigInt::from(count) - whole_digits).to_biguint().unwrap_or_default();
        // An integer that is too short gives all its digits, and no zeros from after the point.
        if places != BigUint::ZERO && real.refusal.is_none() && survey.may_be_integer() {
            match self.about(self.number.clone(), vec![Window::Last(1)]).run() {
                Ok(_) => return first(self.number.clone()),
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(_) => {}
            }
        }
        let number = real.down_to(self.base, places)?;
        match u64::try_from(bound.log2.magnitude()) {
            // The window is most of the integer, so that is built, once and with all its digits.
            Ok(excess) if excess <= count && !survey.is_fraction => {
                let length = count.saturating_add(excess).saturating_add(8);
                first(number.last_digits(self.base, length)?)
            }
            _ => first(number),
        }
    }

    /// The parts for a number that no ball holds. If it is huge, it has the size of its floor.
    fn split_vast(&self, real: &RealProgram, error: Error) -> Result<Option<SplitQuery>> {
        let floor = self.about(real.floor()?, Vec::new()).size();
        let answer = floor.answer(Mode::Kept, &Mutex::default());
        let has_integer_size = || {
            let plan = self.about(self.number.clone(), Vec::new()).size().plan();
            !matches!(plan, Err(Error::InvalidArgument { .. } | Error::LimitExceeded { .. }))
        };
        match answer.ok().and_then(|answer| answer.solution.findings.size) {
            Some(size) if size.tens() > 0 && self.questions.ask_only_size() => {
                let parts = self.questions.facts.iter().map(|_| QueryPart::Size(size.clone()));
                Ok(Some(SplitQuery {
                    sign: size.sign(),
                    parts: parts.collect(),
                    cost: Cost::default(),
                    control: self.control.clone(),
                }))
            }
            _ if real.refusal.is_none() && has_integer_size() => Ok(None),
            _ if error == too_vast() => {
                let cause = "it, or a value on the way to it, is so far from 1 that its leading \
                             digits cannot be computed";
                let advice = "ask for the size of the towers in it, or of its logarithm";
                Err(Error::out_of_reach("the number", cause, advice))
            }
            _ => Err(error),
        }
    }

    /// The part that asks `questions` of the number as an integer, if there are any.
    fn integer_part(&self, questions: Questions) -> Result<Option<QueryPart>> {
        if questions.is_empty() {
            return Ok(None);
        }
        self.refusal().cloned().map_or(Ok(()), Err)?;
        let mut query = self.about(self.number.clone(), Vec::new());
        query.questions = questions;
        Ok(Some(QueryPart::Query(Box::new(query))))
    }

    fn copy_question(&self, line: AnswerLine, target: &mut Questions) {
        let fact = match line {
            AnswerLine::Window(index) => return target.windows.push(self.questions.windows[index]),
            AnswerLine::Fact(Fact::Match(index)) => {
                target.patterns.push(self.questions.patterns[index].clone());
                Fact::Match(target.patterns.len() - 1)
            }
            AnswerLine::Fact(fact) => fact,
        };
        target.facts.push((target.windows.len(), fact));
    }

    /// A query with these settings, for some windows of an integer.
    fn about(&self, number: Slp, windows: Vec<Window>) -> Self {
        let mut query = Self::new(number).base(self.base);
        (query.name, query.method, query.control) =
            (self.name.clone(), self.method, self.control.clone());
        query.questions = Questions::of(windows, false);
        query
    }
}
