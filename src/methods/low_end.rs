//! Digits near the low end: evaluate the program modulo a power of the base.

use num_bigint::{BigInt, BigUint, Sign};

use super::limbs::Limbs;
use super::reading::{Reading, Span, extraction_cost};
use super::{Offer, Stretch};
use crate::big;
use crate::control::{Cost, Method, limits, memory};
use crate::error::Result;
use crate::fft::Limb;
use crate::number::Number;
use crate::primitive::cast;
use crate::ring::{Modular, Radix};

pub(super) fn offer<'a>(n: &'a Number, spans: &'a [Span]) -> Result<Option<Offer<'a>>> {
    Ok(match limbs(n, top_of(spans)) {
        Some(limbs) => {
            let cost = |limbs| windows_cost(n, spans, limbs);
            limbs.offer(n, Method::LowEnd, cost, move |limbs| windows(n, spans, limbs))
        }
        None => Offer::serial(n, Method::LowEnd, cost(n, spans), || read(n, spans)),
    })
}

pub(super) fn stretch_offer<'a>(
    n: &'a Number,
    span: &'a Span,
) -> Result<Option<Offer<'a, Stretch>>> {
    let base = n.setting.base;
    Ok(limbs(n, span.top()).filter(|_| n.size.sign.is_some()).and_then(|limbs| {
        let cost = |limbs: Limbs| plain_limbs_cost(n, limbs).then(limbs.stretch_cost(base, span));
        limbs.offer(n, Method::LowEnd, cost, move |limbs| {
            let first =
                cast::index((span.top() - span.count) * base.exponent / u64::from(limbs.digits));
            limbs.stretch(base, span, &plain_limbs(n, limbs)?[first..], false)
        })
    }))
}

/// The limbs for the lowest `top` digits, and for those that divisions spoil. A deferred constant
/// has only plain residues.
fn limbs(n: &Number, top: u64) -> Option<Limbs> {
    let base = Some(n.setting.base).filter(|base| {
        top as f64 * base.bits() <= limits::SUM_BITS as f64 && !n.circuit.has_deferred()
    })?;
    Limbs::new(base, top * base.exponent + n.circuit.divisor_bits() + 1, 0)
}

fn top_of(spans: &[Span]) -> u64 {
    spans.iter().map(Span::top).max().unwrap_or_default()
}

/// The cost of [`read`].
pub(crate) fn cost(n: &Number, spans: &[Span]) -> Cost {
    /// The modulus in two forms, and its reciprocal.
    const MODULUS_COPIES: f64 = 3.0;
    let (base, sizes) = (n.setting.base, &n.size.steps);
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

/// Reads on one thread. While the sign of n is open, a reading from the last digit up is still right.
pub(crate) fn read(n: &Number, spans: &[Span]) -> Result<Vec<Reading>> {
    let (base, top) = (n.setting.base, top_of(spans));
    if let Some(limbs) = limbs(n, top) {
        return windows(n, spans, limbs);
    }
    let mut ring = Modular::new(&big::pow(base.value, top), &n.circuit.divisor_product());
    Ok(vec![Reading::exact(spans.len(), BigUint::ZERO, n.evaluate(&mut ring, Method::LowEnd)?)])
}

fn ring(n: &Number, limbs: Limbs) -> Radix {
    limbs.equip(Radix::cut(limbs.radix, cast::index(limbs.count)), n)
}

/// The lowest limbs of |n|, from 0 up to the radix.
fn plain_limbs(n: &Number, limbs: Limbs) -> Result<Vec<Limb>> {
    let value = n.evaluate(&mut ring(n, limbs), Method::LowEnd)?;
    let mut plain = memory::filled(0, cast::index(limbs.count))?;
    plain[..value.len()].copy_from_slice(&value);
    limbs.make_plain(&mut plain, n.size.sign);
    Ok(plain)
}

fn plain_limbs_cost(n: &Number, limbs: Limbs) -> Cost {
    let copy = limbs.memory() + limbs.memory() + Cost::time(limbs.count as f64);
    limbs.evaluation_cost(n, &ring(n, limbs)).then(copy)
}

fn windows(n: &Number, spans: &[Span], limbs: Limbs) -> Result<Vec<Reading>> {
    let (base, limb_digits) = (n.setting.base, u64::from(limbs.digits));
    let plain = plain_limbs(n, limbs)?;
    let readings = spans.iter().map(|span| {
        let (low, top) = ((span.top() - span.count) * base.exponent, span.top() * base.exponent);
        let own = &plain[cast::index(low / limb_digits)..cast::index(top.div_ceil(limb_digits))];
        let value: BigInt =
            big::from_limbs(own, limbs.radix) / base.root.pow(cast::saturate(low % limb_digits));
        let is_negative = n.size.sign == Some(Sign::Minus);
        Reading::exact(1, span.low.clone(), if is_negative { -value } else { value })
    });
    Ok(readings.collect())
}

fn windows_cost(n: &Number, spans: &[Span], limbs: Limbs) -> Cost {
    let digit_bits = n.setting.base.bits();
    let windows = spans.iter().map(|span| big::from_limbs_cost(span.count as f64 * digit_bits));
    plain_limbs_cost(n, limbs).then(windows.fold(Cost::default(), Cost::then) + limbs.memory())
}
