//! The windows of a real number x, each as a query about an integer.
//!
//! In base b, places m to n after the point are the last digits of floor(|x|·b^n). The first digits of x
//! are the first digits of that integer, for a large enough n.

use num_bigint::{BigInt, BigUint};

use super::builder::DigitQuery;
use crate::control::{Cost, threads};
use crate::error::{Error, Result};
use crate::kinds::real::RealSurvey;
use crate::slp::{RealProgram, Slp, Surveyed};
use crate::solve::{Fact, Questions, Window};

/// A query's number as a real-valued program, with its survey: what a first evaluation shows, such as
/// the sign and whether it is a fraction.
pub(super) struct SurveyedReal {
    pub(super) program: RealProgram,
    pub(super) survey: RealSurvey,
    /// The work that the survey took.
    pub(super) cost: Cost,
}

impl DigitQuery {
    /// The number as a real-valued program, even if it is an integer.
    pub(super) fn real_program(&self) -> RealProgram {
        self.real.clone().unwrap_or_else(|| RealProgram::of_integer(self.number.clone()))
    }

    /// Evaluates the number once, to learn its sign and form. The survey includes a ball (an enclosure
    /// of the value) if the first digits, the size or a summary are asked of a number that need not be
    /// an integer.
    pub(super) fn survey(&self) -> Result<SurveyedReal> {
        self.control.validate()?;
        let _threads = threads::allowing(self.control.threads);
        let questions = &self.questions;
        let asks_top = questions.is_empty()
            || questions.asks(Fact::Size)
            || questions.windows.iter().any(|window| matches!(window, Window::First(_)));
        let wants_ball = asks_top && self.real.is_some() && !questions.need_integer();
        let program = self.real_program();
        let Surveyed { survey, cost } = program.survey(&self.control, self.base, wants_ball)?;
        Ok(SurveyedReal { program, survey, cost })
    }

    /// The query for `count` places after the point, from `position` on.
    pub(super) fn places(&self, real: &SurveyedReal, position: u64, count: u64) -> Result<Self> {
        let SurveyedReal { program, survey, .. } = real;
        let last = BigUint::from(position - 1) + count;
        let (number, position) = match survey.last_place {
            Some(end) if end < position => (0.into(), count),
            // The number is an integer with the point moved, and needs no division.
            Some(end) if last < end.into() => {
                (program.down_to(self.base, end.into())?, end - position + 1)
            }
            _ if survey.is_fraction => (program.down_to(self.base, last)?, count),
            _ => (program.down_to(self.base, last)?.last_digits(self.base, count)?, count),
        };
        Ok(self.window_of(number, Window::At { position, count }))
    }

    /// The query for the first `count` digits, starting at the first that is not 0.
    pub(super) fn significant(&self, real: &SurveyedReal, count: u64) -> Result<Self> {
        let SurveyedReal { program, survey, .. } = real;
        let first = |number| Ok(self.window_of(number, Window::First(count)));
        let Some(bound) = survey.ball.as_ref().and_then(|ball| ball.lower_bound()) else {
            return first(0.into());
        };
        // `whole_digits` is a lower bound on the digits before the point. If it is negative, its
        // magnitude is an upper bound on the zeros that follow the point.
        let digit_bits = self.base.ilog2() + u32::from(bound.log2 >= BigInt::ZERO);
        let whole_digits: BigInt = &bound.log2 / digit_bits - 1;
        let places = (BigInt::from(count) - whole_digits).to_biguint().unwrap_or_default();
        // An integer with fewer than `count` digits must not be padded with zeros from after the point.
        // Asking for the last digit tests whether the number is an integer.
        if places != BigUint::ZERO && program.refusal.is_none() && survey.may_be_integer() {
            match self.window_of(self.number.clone(), Window::Last(1)).run() {
                Ok(_) => return first(self.number.clone()),
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(_) => {}
            }
        }
        let number = program.down_to(self.base, places)?;
        match u64::try_from(bound.log2.magnitude()) {
            // The window covers most of the integer, so all of the integer is computed, once: `length`
            // is at least its number of digits.
            Ok(excess) if excess <= count && !survey.is_fraction => {
                let length = count.saturating_add(excess).saturating_add(8);
                first(number.last_digits(self.base, length)?)
            }
            _ => first(number),
        }
    }

    /// A query for one window of the integer `number`, with this query's settings.
    fn window_of(&self, number: Slp, window: Window) -> Self {
        self.about(number, Questions::of(vec![window]))
    }
}
