//! The leading digits of the query's number n: a ball (midpoint and radius) around n, divided by a ball
//! around a power of the base b.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, ToPrimitive, Zero};

use super::rounding::{Rounded, nearest};
use super::state::{Number, Setting};
use crate::big;
use crate::control::{Cost, Method, ProductKind, limits};
use crate::error::Result;
use crate::primitive::{cast, word};
use crate::ring::{Ball, Balls, FixedBall};

/// Precision to spare, which keeps the radius far below the guard bits.
const SPARE_BITS: u64 = 32;

/// The precision that n/b^`low` needs: its bits down to `guard_bits` after the point, with some to
/// spare.
pub(crate) fn quotient_bits(n: &Number, low: &BigUint, guard_bits: u64) -> f64 {
    let depth = (&n.bounds.max_length - low.min(&n.bounds.max_length)).to_f64();
    depth.unwrap_or(f64::INFINITY) * n.setting.base.bits() + (guard_bits + SPARE_BITS) as f64
}

/// The cost of [`divide_down`].
pub(crate) fn division_cost(n: &Number, low: &BigUint, guard_bits: u64) -> Cost {
    let bits = quotient_bits(n, low, guard_bits);
    if bits > limits::SUM_BITS as f64 {
        return Cost::INFINITE;
    }
    let power_bits = whole_bits(n, low).min(bits + low.bits() as f64);
    let power = logarithm_cost(n, low, bits).unwrap_or_else(|| squaring_cost(n, low, bits));
    let division = big::div_cost(bits, power_bits) + Cost::bits(bits + 2.0 * power_bits);
    n.ball_cost(bits + n.bounds.lost_bits).then(power.then(division) + Cost::bits(bits))
}

/// The bit length of the odd part of b^`low`.
#[inline(never)]
fn whole_bits(n: &Number, low: &BigUint) -> f64 {
    low.to_f64().unwrap_or_default().min(f64::MAX) * n.setting.base.odd_bits()
}

/// The cost of `bits` bits of b^`low`, with a squaring for each bit of `low`.
fn squaring_cost(n: &Number, low: &BigUint, bits: f64) -> Cost {
    let factor_bits = (whole_bits(n, low) / 2.0).min(bits + low.bits() as f64);
    // Some squarings are at full precision, and the ones before them add up to about two.
    let short_ones = word::log2(bits / n.setting.base.odd_bits().max(1.0));
    let squarings = (low.bits() as f64 - short_ones).max(1.0) + 1.0;
    Balls::mul_cost(factor_bits, factor_bits, ProductKind::Square).repeated(squarings)
        + Cost::bits(factor_bits)
}

/// The cost of `bits` bits of b^`low` by logarithms, if that is quicker than by squarings.
fn logarithm_cost(n: &Number, low: &BigUint, bits: f64) -> Option<Cost> {
    let base = Ball::exact(n.setting.base.value.into());
    (low.bits() > u64::BITS.into())
        .then(|| n.logarithms().power_cost(Some(&base), low.bits() as f64, bits))
        .filter(|cost| cost.nanos < squaring_cost(n, low, bits).nanos)
}

/// A quotient of n, rounded.
pub(crate) struct NearestQuotient {
    pub(crate) nearest: BigInt,
    /// The sign of the true quotient minus `nearest`, if the guard bits show it.
    pub(crate) below: Option<Sign>,
}

/// n/b^`low`, worked out to `guard_bits` bits after the point and rounded.
pub(crate) fn divide_down(n: &Number, low: &BigUint, guard_bits: u64) -> Result<NearestQuotient> {
    let Setting { base, control, .. } = n.setting;
    let (bits, mut lost_bits) = (quotient_bits(n, low, guard_bits), n.bounds.lost_bits);
    loop {
        let ball =
            n.evaluate(&mut Balls { precision: cast::floor(bits + lost_bits) }, Method::HighEnd)?;
        let precision = cast::floor(bits);
        let power = match logarithm_cost(n, low, bits) {
            Some(_) => {
                n.logarithms().power(&Ball::exact(base.value.into()), low, precision, control)?
            }
            None => {
                Balls { precision: precision + low.bits() }.pow(base.value, low, &control.cancel)?
            }
        };
        let ring = Balls { precision: precision + low.bits().min(u64::BITS.into()) };
        let quotient = ring.quotient(&ball, &power)?;
        drop((ball, power));
        if quotient.ceiling_log2() <= BigInt::from(cast::floor(bits)) {
            let FixedBall { mid, radius } = quotient.in_units(&-BigInt::from(guard_bits));
            if radius.bits() <= SPARE_BITS {
                let Rounded { nearest, offset } = nearest(mid, &(BigUint::one() << guard_bits));
                let is_visible = radius.is_zero() || *offset.magnitude() > radius;
                return Ok(NearestQuotient { nearest, below: is_visible.then_some(offset.sign()) });
            }
        }
        // The ball was too wide, so try again with more precision. `lost_bits` can be too low, because a
        // value that was exact in the earlier measurement hides how much precision the program loses.
        lost_bits = 2.0 * lost_bits + 64.0;
        control.reserve(n.account.held() + n.ball_cost(bits + lost_bits), n.account.held())?;
    }
}
