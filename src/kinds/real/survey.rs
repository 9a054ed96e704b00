//! What a query must know about a real number before it can ask for its digits.

use num_bigint::Sign;
use num_traits::{One, ToPrimitive};

use super::base_exponents::BaseExponents;
use super::ratio::Ratio;
use super::rounding::Integrality;
use super::value::{Real, RealLowering};
use crate::circuit::{Draft, ONE};
use crate::error::Result;
use crate::kinds::quotient::{RaisedFactor, factors_of};
use crate::program::{Lowering, Program, lower_lines};
use crate::ring::Ball;

/// The sign of a real number, whether it is a fraction, and where its digits end.
pub(crate) struct RealSurvey {
    pub(crate) sign: Sign,
    pub(crate) is_fraction: bool,
    /// A place after the point beyond which every digit is 0, if the denominator shows that there is
    /// such a place.
    pub(crate) last_place: Option<u64>,
    /// The leading bits, if they were asked for.
    pub(crate) ball: Option<Ball>,
}

impl RealSurvey {
    /// Surveys the value of a program, for digits in the lowering's base.
    pub(crate) fn new(
        program: &Program,
        lowering: &mut Lowering,
        wants_ball: bool,
    ) -> Result<Self> {
        let step = lower_lines(program, lowering)?;
        RealLowering::run(lowering, |reals| {
            let value = reals.value_of(step);
            let value = reals.narrowed(value)?;
            let ball = wants_ball.then(|| reals.leading_bits(value.clone())).transpose()?;
            let sign = match &ball {
                Some(ball) => ball.lower_bound().map_or(Sign::NoSign, |bound| bound.sign),
                None => reals.sign(&value)?,
            };
            let ratio = if let Real::Rational(ratio) = value { Some(ratio) } else { None };
            let (draft, base) = (&reals.lowering.draft, reals.lowering.context.base);
            let last_place = ratio.and_then(|ratio| last_place(draft, ratio, base));
            Ok(Self { sign, is_fraction: ratio.is_some(), last_place, ball })
        })
    }

    /// Whether the number may be an integer. It is false only if `ball` proves otherwise.
    pub(crate) fn may_be_integer(&self) -> bool {
        !matches!(self.ball.as_ref().map(Integrality::of), Some(Integrality::NotInteger))
    }
}

/// The least k for which the denominator divides `base`^k. `None` unless the denominator is written
/// as a product of constants that have only the base's primes.
fn last_place(draft: &Draft, ratio: Ratio, base: u64) -> Option<u64> {
    let mut exponents = BaseExponents::new(base);
    for RaisedFactor { base: factor, exponent } in factors_of(draft, ratio.denominator, ONE)? {
        let factor = draft.integer_at(factor)?.magnitude().clone();
        if !exponents.take_from(factor, &exponent).is_one() {
            return None;
        }
    }
    exponents.least_power_of_base().to_u64()
}
