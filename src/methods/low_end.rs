//! Digits near the low end: evaluate the program modulo a power of the base.

use num_bigint::{BigInt, BigUint, Sign};

use super::limbs::LimbFormat;
use super::reading::{Reading, Span, extraction_cost};
use super::{Accuracy, Offer, PackedDigits};
use crate::big;
use crate::control::{Cost, Method, limits, memory};
use crate::error::Result;
use crate::fft::Limb;
use crate::number::Number;
use crate::primitive::cast;
use crate::ring::{Modular, Radix};

/// Offers to read `spans`: in limbs and on several threads if possible, and otherwise in big integers.
pub(super) fn offer<'a>(n: &'a Number, spans: &'a [Span]) -> Result<Option<Offer<'a>>> {
    Ok(match limbs(n, top_of(spans)) {
        Some(limbs) => {
            let cost = |limbs| windows_cost(n, spans, limbs);
            limbs.offer(n, Method::LowEnd, cost, move |limbs| windows(n, spans, limbs))
        }
        None => serial_offer(n, spans),
    })
}

/// Offers to read `spans` on one thread. This also works while the sign of n is unknown, for a span
/// that starts at the last digit: the reading is then still congruent to n.
pub(super) fn serial_offer<'a>(n: &'a Number, spans: &'a [Span]) -> Option<Offer<'a>> {
    Offer::serial(n, Method::LowEnd, cost(n, spans), || read(n, spans))
}

/// Offers to read one wide span as packed digits. Declines if the sign of n is unknown, or if n cannot
/// be computed in limbs.
pub(super) fn packed_offer<'a>(
    n: &'a Number,
    span: &'a Span,
) -> Result<Option<Offer<'a, PackedDigits>>> {
    let base = n.setting.base;
    Ok(limbs(n, span.top()).filter(|_| n.bounds.sign.is_some()).and_then(|limbs| {
        let cost =
            |limbs: LimbFormat| plain_limbs_cost(n, limbs).then(limbs.packing_cost(base, span));
        limbs.offer(n, Method::LowEnd, cost, move |limbs| {
            let first =
                cast::index((span.top() - span.count) * base.exponent / u64::from(limbs.digits));
            limbs.pack(base, span, &plain_limbs(n, limbs)?[first..], Accuracy::Exact)
        })
    }))
}

/// The limb format that holds the lowest `top` digits, and the further digits that exact divisions use
/// up. `None` if n cannot be computed in limbs.
fn limbs(n: &Number, top: u64) -> Option<LimbFormat> {
    let base = n.setting.base;
    if top as f64 * base.bits() > limits::SUM_BITS as f64 || !n.has_limb_form() {
        return None;
    }
    LimbFormat::new(base, top * base.exponent + n.circuit().divisor_bits() + 1, 0)
}

/// The position of the highest digit in any of `spans`.
fn top_of(spans: &[Span]) -> u64 {
    let mut top = 0;
    for span in spans {
        top = top.max(span.top());
    }
    top
}

/// The cost of [`read`].
#[inline(never)]
fn cost(n: &Number, spans: &[Span]) -> Cost {
    /// The modulus in two forms, and its reciprocal.
    const MODULUS_COPIES: f64 = 3.0;
    let (base, sizes) = (n.setting.base, n.step_sizes());
    let bits = top_of(spans) as f64 * base.bits();
    if bits > limits::SUM_BITS as f64 {
        return Cost::INFINITE;
    }
    if let Some(limbs) = limbs(n, top_of(spans)) {
        return windows_cost(n, spans, limbs);
    }
    let reciprocal =
        if sizes.peak_bits() > bits { big::div_cost(bits, bits) } else { Cost::default() };
    let evaluation =
        big::pow_cost(base.value, bits).then(reciprocal).then(n.low_residue_cost(top_of(spans)));
    (evaluation + Cost::bits(MODULUS_COPIES * bits)).then(extraction_cost(
        bits,
        &BigUint::ZERO,
        spans,
        base,
    ))
}

/// Evaluates n up to the top of `spans` on one thread, in limbs if possible.
fn read(n: &Number, spans: &[Span]) -> Result<Vec<Reading>> {
    let (base, top) = (n.setting.base, top_of(spans));
    if let Some(limbs) = limbs(n, top) {
        return windows(n, spans, limbs);
    }
    let mut ring = Modular::new(&big::pow(base.value, top), &n.circuit().divisor_product());
    Ok(vec![Reading::exact(spans.len(), BigUint::ZERO, n.evaluate(&mut ring, Method::LowEnd)?)])
}

/// The ring that keeps only the lowest `limbs.count` limbs of each value.
fn ring(n: &Number, limbs: LimbFormat) -> Radix {
    limbs.configure(Radix::cut(limbs.radix, cast::index(limbs.count)), n)
}

/// The lowest limbs of |n|, from 0 up to the radix.
fn plain_limbs(n: &Number, limbs: LimbFormat) -> Result<Vec<Limb>> {
    let value = n.evaluate(&mut ring(n, limbs), Method::LowEnd)?;
    let mut plain = memory::filled(0, cast::index(limbs.count))?;
    plain[..value.len()].copy_from_slice(&value);
    limbs.make_plain(&mut plain, n.bounds.sign);
    Ok(plain)
}

fn plain_limbs_cost(n: &Number, limbs: LimbFormat) -> Cost {
    let copy = limbs.memory() + limbs.memory() + Cost::time(limbs.count as f64);
    limbs.evaluation_cost(n, &ring(n, limbs)).then(copy)
}

/// One reading for each span, from a single evaluation in limbs.
fn windows(n: &Number, spans: &[Span], limbs: LimbFormat) -> Result<Vec<Reading>> {
    let (base, limb_digits) = (n.setting.base, u64::from(limbs.digits));
    let plain = plain_limbs(n, limbs)?;
    let mut readings = Vec::with_capacity(spans.len());
    for span in spans {
        let (low, top) = ((span.top() - span.count) * base.exponent, span.top() * base.exponent);
        let wanted = &plain[cast::index(low / limb_digits)..cast::index(top.div_ceil(limb_digits))];
        let value: BigInt =
            big::from_limbs(wanted, limbs.radix) / base.root.pow(cast::saturate(low % limb_digits));
        let is_negative = n.bounds.sign == Some(Sign::Minus);
        readings.push(Reading::exact(
            1,
            span.low.clone(),
            if is_negative { -value } else { value },
        ));
    }
    Ok(readings)
}

fn windows_cost(n: &Number, spans: &[Span], limbs: LimbFormat) -> Cost {
    let digit_bits = n.setting.base.bits();
    let mut windows = Cost::default();
    for span in spans {
        windows = windows.then(big::from_limbs_cost(span.count as f64 * digit_bits));
    }
    plain_limbs_cost(n, limbs).then(windows + limbs.memory())
}
