//! Digits near the low end: evaluate the program modulo a power of the base.

use num_bigint::{BigInt, BigUint, Sign};

use super::Offer;
use super::reading::{Reading, Span, extraction_cost};
use crate::big;
use crate::circuit::evaluation_cost;
use crate::control::{Cost, Method, limits};
use crate::error::Result;
use crate::fft::{self, Limb};
use crate::number::Number;
use crate::primitive::cast;
use crate::ring::{Modular, Radix};

/// The product of two numbers of more limbs than this would not fit the address space.
const ADDRESSABLE_LIMBS: usize = usize::MAX >> 5;

pub(super) fn offer<'a>(n: &'a Number, spans: &'a [Span]) -> Result<Option<Offer<'a>>> {
    Ok(Offer::serial(n, Method::LowEnd, cost(n, spans), || read(n, spans)))
}

/// The ring of limbs for the lowest `top` digits, and the digits of the root in each limb. `None`
/// if the root is too large for a limb, or the limbs too many.
fn limb_ring(n: &Number, top: u64) -> Option<(Radix, u64)> {
    let base = n.setting.base;
    let digits = top * base.exponent + n.circuit.divisor_product().bits();
    (1..=u64::from(Limb::MAX.unsigned_abs()).ilog(base.root)).rev().find_map(|limb_digits| {
        let radix = cast::saturate(base.root.pow(limb_digits));
        let max_limbs = usize::try_from(digits.div_ceil(limb_digits.into())).ok();
        let max_limbs = max_limbs.filter(|&limbs| limbs <= ADDRESSABLE_LIMBS)?;
        let safe =
            fft::MIN_RADIX..=fft::product_max_radix(fft::product_length(2 * max_limbs as u64));
        safe.contains(&radix).then_some((Radix::cut(radix, max_limbs), limb_digits.into()))
    })
}

fn top_of(spans: &[Span]) -> u64 {
    spans.iter().map(Span::top).max().unwrap_or_default()
}

pub(crate) fn cost(n: &Number, spans: &[Span]) -> Cost {
    /// The modulus in two forms, and its reciprocal.
    const MODULUS_COPIES: f64 = 3.0;
    let (base, sizes) = (n.setting.base, &n.size.steps);
    let bits = top_of(spans) as f64 * base.bits();
    if bits > limits::SUM_BITS as f64 {
        return Cost::INFINITE;
    }
    let Some((ring, _)) = limb_ring(n, top_of(spans)) else {
        let reciprocal =
            if sizes.peak_bits() > bits { big::div_cost(bits, bits) } else { Cost::default() };
        let evaluation = big::pow_cost(base.value, bits)
            .then(reciprocal)
            .then(n.circuit.residue_cost(sizes, bits));
        return (evaluation + Cost::bits(MODULUS_COPIES * bits)).then(extraction_cost(
            bits,
            &BigUint::ZERO,
            spans,
            base,
        ));
    };
    let Radix { radix, max_limbs, .. } = ring;
    let (per_bit, limb_bytes) =
        (Radix::bytes_per_bit(radix), (max_limbs * size_of::<Limb>()) as f64);
    let mul_cost = |a, b, is_square| ring.mul_cost(a, b, is_square);
    let evaluation =
        evaluation_cost(n.circuit.operations(sizes), limb_bytes / per_bit, per_bit, mul_cost);
    let windows = spans.iter().map(|span| big::from_limbs_cost(span.count as f64 * base.bits()));
    let windows = windows.fold(Cost::time(max_limbs as f64), Cost::then) + Cost::memory(limb_bytes);
    ring.constant_cost(sizes.longest_constant_bits()).then(evaluation).then(windows)
}

/// While the sign of n is open, a reading from the last digit up is still right.
pub(crate) fn read(n: &Number, spans: &[Span]) -> Result<Vec<Reading>> {
    let (base, top) = (n.setting.base, top_of(spans));
    let Some((mut ring, limb_digits)) = limb_ring(n, top) else {
        let mut ring = Modular::new(&big::pow(base.value, top), &n.circuit.divisor_product());
        return Ok(vec![Reading::exact(
            spans.len(),
            BigUint::ZERO,
            n.evaluate(&mut ring, Method::LowEnd)?,
        )]);
    };
    let mut limbs = n.evaluate(&mut ring, Method::LowEnd)?;
    let Radix { radix, max_limbs, .. } = ring;
    drop(ring);
    limbs.reserve_exact(max_limbs - limbs.len());
    limbs.resize(max_limbs, 0);
    // From balanced limbs of n to plain limbs of |n|.
    let (factor, mut borrow) = (if n.size.sign == Some(Sign::Minus) { -1 } else { 1 }, 0);
    for limb in &mut limbs {
        let value = factor * *limb - borrow;
        borrow = Limb::from(value < 0);
        *limb = value + borrow * cast::saturate::<Limb>(radix);
    }
    let readings = spans.iter().map(|span| {
        let (low, top) = ((span.top() - span.count) * base.exponent, span.top() * base.exponent);
        let own = &limbs[cast::index(low / limb_digits)..cast::index(top.div_ceil(limb_digits))];
        let value: BigInt =
            big::from_limbs(own, radix) / base.root.pow(cast::saturate::<u32>(low % limb_digits));
        Reading::exact(1, span.low.clone(), value * factor)
    });
    Ok(readings.collect())
}
