//! The digits just before the trailing zeros, however many zeros there are. For each prime p of the
//! base, n is evaluated as p^e·u, where the *unit* u is coprime to p. The Chinese remainder theorem
//! then joins the results.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::Offer;
use super::reading::{Reading, Span, extraction_cost};
use crate::big;
use crate::control::{Cost, Method, limits};
use crate::error::{Error, Result};
use crate::number::valuation::{cost, evaluate};
use crate::number::{Number, Zeros};
use crate::primitive::cast;
use crate::ring::{Adic, Congruence, Factored, Modular, PrimePower};

/// Offers to read `spans`. Declines if the trailing zeros have not been counted yet, or if the spans
/// reach too far above them.
pub(super) fn offer<'a>(n: &'a Number, spans: &'a [Span]) -> Result<Option<Offer<'a>>> {
    let Some(Zeros { count: zeros, lost_digits }) = &n.bounds.zeros else { return Ok(None) };
    let base = n.setting.base;
    // The spans, each moved up to start no lower than the last nonzero digit.
    let (mut top, mut raised) = (zeros.clone(), Vec::with_capacity(spans.len()));
    for span in spans {
        top = top.max(&span.low + span.count);
        raised.push(Span { low: (&span.low).max(zeros).clone(), count: span.count });
    }
    let Some(depth) = (top - zeros).to_u64().filter(|&depth| depth <= limits::SUM_BITS) else {
        return Ok(None);
    };
    let bits = depth as f64 * base.bits();
    // Each prime needs an inverse, and two modular powers whose exponents are about the count of zeros.
    let joining = Modular::product_cost(bits, bits, bits).repeated(4.0 * zeros.bits() as f64)
        + big::euclid_time(bits, bits);
    let extraction = extraction_cost(2.0 * bits, zeros, &raised, base);
    let cost =
        cost(n, depth + lost_digits).then(joining).then(extraction) + Cost::bits(10.0 * bits);
    Ok(Offer::serial(n, Method::LowEnd, cost, move || {
        let value = BigInt::from(before_zeros(n, depth)?);
        let mut readings = Vec::with_capacity(spans.len());
        for span in spans {
            readings.push(reading(span, &value, zeros, base.value));
        }
        Ok(readings)
    }))
}

/// The reading of `span` in a number that ends in the digits of `value` and then `zeros` zeros.
fn reading(span: &Span, value: &BigInt, zeros: &BigUint, base: u64) -> Reading {
    let zeros_in_span = (zeros - (&span.low).min(zeros)).to_u64();
    let (low, nearest) = match zeros_in_span.filter(|&count| count < span.count) {
        Some(0) => (zeros, value.clone()),
        Some(count) => (&span.low, big::mul_signed(value, &big::pow(base, count).into())),
        None => (&span.low, BigInt::ZERO),
    };
    Reading::exact(1, low.clone(), nearest)
}

/// n without its trailing zeros, modulo the base to the power `depth`.
fn before_zeros(n: &Number, depth: u64) -> Result<BigUint> {
    let (base, Zeros { count: zeros, lost_digits }) =
        (n.setting.base.value, n.bounds.zeros.clone().unwrap_or_default());
    let mut known = Congruence::trivial();
    for power in Factored::power(base, 1).powers {
        let (Adic { exponent, unit, digits, .. }, cancel) =
            (evaluate(n, power, depth + lost_digits)?, &n.setting.control.cancel);
        let (wanted, removed) = (power.exponent * depth, &zeros * power.exponent);
        if &exponent + digits < &removed + wanted || exponent < removed {
            return Err(Error::check("a unit is shorter than the count of zeros showed"));
        }
        let ring = Modular::cancellable(big::pow(power.prime, wanted), cancel);
        let others =
            ring.inverse((base / power.prime.pow(cast::saturate(power.exponent))).into())?;
        let factor = ring.product(
            &ring.pow(&power.prime.into(), &(exponent - removed))?,
            &ring.pow(&others, &zeros)?,
        )?;
        let residue = ring.product(&ring.reduced(unit), &factor)?;
        known.join(residue, PrimePower { exponent: wanted, ..power }, cancel)?;
    }
    Ok(known.residue)
}
