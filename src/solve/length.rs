//! The exact number of digits, from a window that is sure to include the leading one.

use num_bigint::{BigUint, Sign};

use super::runs::Runs;
use super::schedule::Schedule;
use crate::control::tuning::PEEK_NANOS;
use crate::control::{Cost, Plan};
use crate::error::Result;
use crate::methods::{Flow, Reading, Span, Stop, extract};
use crate::number::Number;

pub(super) fn read_length(n: &Number, sign: Sign, runs: &mut Runs) -> Flow<BigUint> {
    let span = leading_span(n);
    let mut readings = Schedule::best(n, &span, Cost::default())?.read(n)?;
    let length_if = |below| length_of(n, &span[0], Reading { below, ..readings[0].clone() }, sign);
    // A run matters only if it starts right under the leading digit.
    if length_if(Some(Sign::Plus)) != length_if(Some(Sign::Minus)) {
        runs.settle(n, &mut readings)?;
    }
    Ok(length_of(n, &span[0], readings.remove(0), sign))
}

/// The plan for the length, and its scored cost. If reading it is quick, that is done too, so that
/// the windows are planned where they will lie.
pub(super) fn forecast_length(n: &mut Number) -> Result<(Plan, Cost)> {
    let (span, sign) = (leading_span(n), n.size.sign.unwrap_or(Sign::NoSign));
    let schedule = Schedule::best(n, &span, Cost::default())?;
    let (plan, scored) = (schedule.plan.clone(), schedule.scored);
    let is_quick =
        plan.sum.is_none() && scored.nanos < PEEK_NANOS && n.setting.control.fits(scored);
    match Some(schedule).filter(|_| is_quick).map(|schedule| schedule.read(n)) {
        Some(Ok(mut readings)) => {
            n.size.max_length = length_of(n, &span[0], readings.remove(0), sign)
        }
        Some(Err(Stop::Failed(error))) => return Err(error),
        _ => {}
    }
    Ok((plan, scored))
}

fn leading_span(n: &Number) -> [Span; 1] {
    let count = n.size.length_spread(n.setting.base);
    [Span { low: &n.size.max_length - count, count }]
}

/// If the reading is open, this is the greater of the two lengths that it allows.
fn length_of(n: &Number, span: &Span, reading: Reading, sign: Sign) -> BigUint {
    let base = n.setting.base;
    let top = extract(&reading.into_quotient(sign), span, base);
    let powers =
        std::iter::successors(Some(BigUint::from(base.value)), |power| Some(power * base.value));
    let is_zero = top == BigUint::ZERO && span.low != BigUint::ZERO;
    &span.low + powers.take_while(|power| *power <= top).count() + u8::from(!is_zero)
}
