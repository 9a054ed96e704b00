//! A wide span near the high end: enclose n in a ball whose limbs hold whole digits of the base's
//! root, so that the digits need no conversion.

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

use super::limbs::LimbFormat;
use super::{Accuracy, Offer, PackedDigits, Span};
use crate::control::{Cost, Method, ProductKind, limits};
use crate::error::{Error, Result};
use crate::number::Number;
use crate::primitive::{cast, digits_for};
use crate::ring::{LimbBall, LimbBalls, RADIUS_LIMBS, Radix};

/// Extra limbs below the span. They show whether the ball's error could change the span's last digit.
const GUARD_LIMBS: usize = 6;

/// The limbs beyond those of the digits: the guard limbs, the radius, and what rounding to whole
/// limbs can lose.
const SPARE_LIMBS: u64 = (GUARD_LIMBS + RADIUS_LIMBS) as u64 + 6;

/// Offers to read `span` as packed digits. Declines if the sign of n is unknown, or if n cannot be
/// computed in limbs down to the span.
pub(super) fn offer<'a>(n: &'a Number, span: &'a Span) -> Result<Option<Offer<'a, PackedDigits>>> {
    let limbs = limbs(n, span, n.bounds.lost_bits).filter(|_| n.bounds.sign.is_some());
    Ok(limbs.and_then(|limbs| {
        let cost = |limbs| cost(n, span, limbs);
        limbs.offer(n, Method::HighEnd, cost, move |limbs| read(n, span, limbs))
    }))
}

/// The limb format that reaches from the top of n down to the span, with room for the `lost_bits` of
/// precision that the program's rounding loses.
fn limbs(n: &Number, span: &Span, lost_bits: f64) -> Option<LimbFormat> {
    let (base, length) = (n.setting.base, &n.bounds.max_length);
    let bits = (length - (&span.low).min(length)).to_f64()? * base.bits() + lost_bits;
    let digits = (bits <= limits::SUM_BITS as f64 && n.has_limb_form())
        .then(|| digits_for(bits, base.root))?;
    LimbFormat::new(base, digits, SPARE_LIMBS)
}

fn cost(n: &Number, span: &Span, limbs: LimbFormat) -> Cost {
    let ring = limbs.configure(Radix::whole(limbs.radix), n);
    let mut divisions = Cost::default();
    for divisor in n.circuit().step_divisors() {
        let divisor_bits = divisor.bits() as f64;
        let reciprocal = ring.power_over_cost(limbs.bits() + divisor_bits, divisor_bits);
        let product =
            ring.mul_cost(limbs.bits(), limbs.bits(), ProductKind::General) + limbs.memory();
        divisions = divisions.then(reciprocal.then(product));
    }
    // Each step may copy one value, to round or to align it.
    let evaluation = limbs.evaluation_cost(n, &ring) + divisions + limbs.memory();
    evaluation.then(limbs.packing_cost(n.setting.base, span))
}

/// Evaluates n as a ball, with more precision each time, until the ball is narrow enough for `span`.
fn read(n: &Number, span: &Span, planned: LimbFormat) -> Result<PackedDigits> {
    let (control, mut lost_bits) = (n.setting.control, n.bounds.lost_bits);
    loop {
        let limbs = limbs(n, span, lost_bits).ok_or(Error::check("a ball never narrowed"))?;
        let limbs =
            LimbFormat { threads: planned.threads, buffer_bytes: planned.buffer_bytes, ..limbs };
        control.admit(n.account.held() + cost(n, span, limbs))?;
        let exact = limbs.configure(Radix::whole(limbs.radix), n);
        let ball = n.evaluate(
            &mut LimbBalls { exact, precision: cast::index(limbs.count) },
            Method::HighEnd,
        )?;
        if let Some(packed) = pack_ball(n, span, limbs, ball)? {
            return Ok(packed);
        }
        // The estimate of the loss was too low. That can happen if a value was exact at the lower
        // precision where the loss was measured.
        lost_bits = 2.0 * lost_bits + 64.0;
    }
}

/// The digits from the span up, unless the ball is too wide to show them.
fn pack_ball(
    n: &Number,
    span: &Span,
    limbs: LimbFormat,
    ball: LimbBall,
) -> Result<Option<PackedDigits>> {
    let (base, LimbBall { mut mid, radius, exponent }) = (n.setting.base, ball);
    let below = cast::index(
        (BigInt::from(limbs.lowest_limb_of(base, span)) - exponent).to_f64().unwrap_or(0.0),
    );
    let is_exact = radius == 0.0;
    if !is_exact {
        if below < RADIUS_LIMBS + GUARD_LIMBS {
            return Ok(None);
        }
        // Move the midpoint away from zero by a bound on the radius. It then exceeds |n| in magnitude,
        // by less than two units of limb `RADIUS_LIMBS`.
        mid.resize(mid.len().max(RADIUS_LIMBS + 1), 0);
        mid[RADIUS_LIMBS] += if n.bounds.sign == Some(Sign::Minus) { -1 } else { 1 };
    }
    limbs.make_plain(&mut mid, n.bounds.sign);
    let (guard, wanted) = mid.split_at(below.min(mid.len()));
    let may_be_one_high = !is_exact && guard[RADIUS_LIMBS + 1..].iter().all(|&limb| limb == 0);
    let accuracy = if may_be_one_high && !wanted.is_empty() {
        Accuracy::MaybeOneHigh
    } else {
        Accuracy::Exact
    };
    limbs.pack(base, span, wanted, accuracy).map(Some)
}
