//! Answering the `size` question. The size comes from the number's extent (the bounds on its value from
//! one evaluation), or where that is too wide, from its first digits and its length.

use std::borrow::Cow::Owned;
use std::sync::Mutex;

use num_bigint::{BigInt, BigUint};

use super::questions::Questions;
use super::solution::Solution;
use super::window::Window;
use crate::circuit::Measured;
use crate::control::tuning::PEEK_NANOS;
use crate::control::{CancelHandle, Control, Plan};
use crate::error::{Error, Result};
use crate::number::Setting;
use crate::primitive::Base;
use crate::program::{Effort, Goal, Lowered};
use crate::ring::{Addend, Ball, Balls, Extent, Ring, Size};
use crate::slp::Slp;

const DECIMAL: u64 = 10;

/// How many leading digits a size is computed from. A size prints ten.
const LEADING_DIGITS: u64 = 18;

/// The highest precision, in bits, that an extent is measured with.
const MAX_PRECISION: u64 = 1 << 13;

/// What the extent of a number shows of its size.
pub(super) struct Survey {
    /// `None` if the extent is too wide.
    pub(super) size: Option<Size>,
    /// Whether the number has a known sign but no ball. Its first digits cannot then be read, so only
    /// its extent can show its size.
    pub(super) has_sign_but_no_ball: bool,
    pub(super) plan: Plan,
}

/// Looks for the size in the extents of up to three circuits: the quickest to make, the usual one, and
/// one whose lowering runs any prime sieve that its balls need.
pub(super) fn survey(program: &Slp, control: &Control, effort: Effort) -> Result<Survey> {
    control.validate()?;
    let attempt = |goal, effort| measure(program.compile_for(goal, control, effort)?, control);
    // An error here is ignored: if it is a fault of the number, the usual circuit gives it too.
    if let Ok(quick) = attempt(Goal::QuickSize, Effort::Quick { nanos: PEEK_NANOS })
        && quick.size.is_some()
    {
        return Ok(quick);
    }
    let usual = attempt(Goal::Digits, effort)?;
    if usual.size.is_some() || !usual.has_sign_but_no_ball {
        return Ok(usual);
    }
    let sieved = attempt(Goal::SievedSize, effort)?;
    Ok(Survey { plan: usual.plan.then(sieved.plan), ..sieved })
}

/// Measures the circuit's extent. While that is too wide to show the size, it measures again at four
/// times the precision, as long as that is quick.
fn measure(lowered: Lowered, control: &Control) -> Result<Survey> {
    let Lowered { circuit, context, mut cost, .. } = lowered;
    let (held, mut number) = (cost, Measured::new(circuit, context)?);
    cost = cost + number.survey_cost(number.precision);
    control.admit(cost)?;
    loop {
        let (size, precision) = (number.extent.size()?, 4 * number.precision);
        let longer = number.survey_cost(precision);
        let is_quick = precision <= MAX_PRECISION && longer.nanos <= PEEK_NANOS;
        if size.is_none() && is_quick && control.fits(held + longer) {
            number.measure(precision)?;
            cost.nanos += longer.nanos;
            cost.bytes = cost.bytes.max((held + longer).bytes);
        } else {
            let has_sign_but_no_ball =
                number.extent.ball().is_none() && number.extent.sign().is_some();
            return Ok(Survey { size, has_sign_but_no_ball, plan: Plan { cost, ..Plan::NOTHING } });
        }
    }
}

/// Gives `task` the questions and the setting of a query for the first decimal digits and the length.
pub(super) fn with_leading_query<T>(
    asked: &Questions,
    control: &Control,
    task: impl FnOnce(&Questions, Setting) -> Result<T>,
) -> Result<T> {
    let (base, ledger) = (Base::new(DECIMAL)?, &Mutex::default());
    let mut questions = Questions::of(vec![Window::First(LEADING_DIGITS)]);
    (questions.wants_length, questions.is_summary) = (true, asked.is_summary);
    task(&questions, Setting { base, control, method: None, ledger, shard: None })
}

/// The size, from the first digits and the length that the query of [`with_leading_query`] found.
pub(super) fn of_leading(solution: Option<Solution>, cancel: &CancelHandle) -> Result<Size> {
    let fault = || Error::check("the first digits and the length gave no size");
    let Some(Solution { sign, windows, length: Some(length), .. }) = solution else {
        return Err(fault());
    };
    let digits = windows.first().ok_or_else(fault)?.values();
    let places = length - digits.len();
    let leading = digits.fold(0, |value, digit| value * DECIMAL + digit);
    let mut ball = Ball::exact(BigInt::from_biguint(sign, leading.into()));
    if places != BigUint::ZERO {
        let mut ring = Balls { precision: places.bits() + 128 };
        let later_digits = Ball::bounded(BigInt::ZERO, None);
        let power = ring.pow(DECIMAL, &places, cancel)?;
        ball = ring.add(Owned(ball), Addend::Plus, Owned(later_digits))?;
        ball = ring.mul(Owned(ball), Owned(power))?;
    }
    Extent::Ball(ball).size()?.ok_or_else(fault)
}
