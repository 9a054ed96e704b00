//! Measuring a number n that has powers with long exponents. Its first ball (midpoint and radius) needs
//! logarithms with as many bits as those exponents. The length of n, and each position near its leading
//! digit, have that many bits too.

use super::questions::Questions;
use crate::big;
use crate::circuit::FIRST_PRECISION;
use crate::control::{Cost, ProductKind, limits};
use crate::error::{Error, Result};
use crate::number::Number;
use crate::ring::{Balls, too_vast};

/// A summary leaves out the first digits of such a number if they would take longer than this.
const SUMMARY_NANOS: f64 = 1.5e9;

/// How many values as long as those exponents a query holds: the bounds, the positions, the kept
/// logarithms, and the exponents of the balls that it divides.
const COPIES: f64 = 24.0;

/// Whether n can be enclosed in a ball, although the first measurement found it too large for that. It
/// can if n has powers with long exponents, and each of its intermediate values has a ball.
pub(super) fn has_ball(n: &Number) -> bool {
    n.circuit().long_power_sizes().next().is_some()
        && n.ball_cost(FIRST_PRECISION as f64).nanos.is_finite()
}

/// Bounds n by a ball. Fails unless [`has_ball`] is true. If the ball would take over `max_nanos`, as in
/// a plan, its cost is recorded but it is not computed.
pub(super) fn enclose(n: &mut Number, questions: &Questions, max_nanos: f64) -> Result<()> {
    let (control, circuit, size_bits) = (n.setting.control, n.circuit(), n.size_bits());
    let (steps, powers) = (circuit.step_count() as u64, circuit.long_power_sizes().count() as f64);
    // A step loses at most one bit of precision, unless it cancels.
    let precision = FIRST_PRECISION + steps;
    // Each power keeps a ball, and each step writes a few exponents.
    let exponents =
        Cost { nanos: steps as f64 * size_bits / 16.0, bytes: powers * size_bits / 2.0 };
    let first_ball = n.ball_cost(precision as f64) + exponents;
    if !has_ball(n) {
        return Err(n.out_of_reach().unwrap_or_else(too_vast));
    }
    // The length takes a division, and the two powers of the base take a product each.
    let held = Cost::bits(COPIES * size_bits) + Cost::memory(exponents.bytes);
    let products = Balls::mul_cost(size_bits, size_bits, ProductKind::General).repeated(2.0);
    let placing = big::div_cost(size_bits, size_bits).then(products);
    let logarithm = n.logarithms().log2_cost(n.setting.base.value, size_bits);
    // The logarithm of the base is computed along with that of a power, unless all are powers of two. So
    // only its time beyond that of the first ball is counted.
    let logarithm = Cost { nanos: (logarithm.nanos - first_ball.nanos).max(0.0), ..logarithm };
    let work = first_ball.then(logarithm + Cost::bits(8.0 * size_bits)).then(placing + held);
    let is_long = size_bits > limits::SIZE_BITS as f64;
    if questions.is_summary && is_long && (work.nanos > SUMMARY_NANOS || !n.has_room_for(work)) {
        let advice = "ask for its first digits or its length";
        return Err(Error::out_of_reach("a quick summary", "an exponent is too long", advice));
    }
    if work.nanos > max_nanos {
        n.account.spend(work);
        n.circuit().assume_balls_made();
        n.bounds.assume_ball();
    } else {
        control.reserve(n.account.held() + work, n.account.held())?;
        n.account.spend(Cost { nanos: exponents.nanos, ..work });
        n.enclose(precision)?;
    }
    n.account.keep(held);
    Ok(())
}
