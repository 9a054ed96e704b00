//! The exact number of digits, from a window that is sure to include the leading one.

use num_bigint::{BigUint, Sign};

use super::estimate::Estimate;
use super::schedule::MethodSchedule;
use super::signs::Signs;
use crate::control::Cost;
use crate::control::tuning::PEEK_NANOS;
use crate::error::Result;
use crate::methods::{Reading, Span, extract};
use crate::number::{Number, StageResult, Stop};

/// The exact number of digits of n, whose bounds must be tight.
pub(super) fn read_length(n: &Number, signs: &mut Signs) -> StageResult<BigUint> {
    let sign = signs.of_n;
    let span = leading_span(n);
    let mut readings = MethodSchedule::best(n, &span, Cost::default())?.read(n)?;
    let length_if = |below| length_of(n, &span[0], Reading { below, ..readings[0].clone() }, sign);
    // A long run of 0s or 9s under the span needs resolving only if it changes the length. That happens
    // if it starts right under the leading digit.
    if length_if(Some(Sign::Plus)) != length_if(Some(Sign::Minus)) {
        signs.resolve_runs(n, &mut readings, None)?;
    }
    Ok(length_of(n, &span[0], readings.remove(0), sign))
}

/// The plan for the length. If reading it is quick, that is done too, so that
/// the windows are planned where they will lie.
pub(super) fn forecast_length(n: &mut Number) -> Result<Estimate> {
    let (span, sign) = (leading_span(n), n.bounds.sign.unwrap_or(Sign::NoSign));
    let schedule = MethodSchedule::best(n, &span, Cost::default())?;
    let (plan, ranking_cost) = (schedule.plan.clone(), schedule.ranking_cost);
    let is_quick = plan.sum.is_none()
        && !n.bounds.is_assumed
        && ranking_cost.nanos < PEEK_NANOS
        && n.setting.control.fits(ranking_cost);
    let readings = if is_quick {
        Stop::outcome(schedule.read(n))?
    } else {
        drop(schedule);
        None
    };
    if let Some(mut readings) = readings {
        n.bounds.max_length = length_of(n, &span[0], readings.remove(0), sign);
    }
    Ok(Estimate { plan, ranking_cost })
}

/// A span that is sure to contain the leading digit.
fn leading_span(n: &Number) -> [Span; 1] {
    let count = n.bounds.length_spread(n.setting.base);
    [Span { low: &n.bounds.max_length - count, count }]
}

/// The length that a reading of the leading span shows. If a long run leaves two lengths possible, this
/// is the greater.
fn length_of(n: &Number, span: &Span, reading: Reading, sign: Sign) -> BigUint {
    let base = n.setting.base;
    let top = extract(&reading.into_quotient(sign), span, base);
    let is_zero = top == BigUint::ZERO && span.low != BigUint::ZERO;
    let (mut top_digits, mut power) = (u64::from(!is_zero), BigUint::from(base.value));
    while power <= top {
        power *= base.value;
        top_digits += 1;
    }
    &span.low + top_digits
}
