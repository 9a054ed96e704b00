//! Reads any digits of a patterned number (see `docs/numbers.md`), with one modular power for each term
//! of its pattern.

use num_bigint::Sign;

use super::Offer;
use super::reading::{Reading, Span, extraction_cost};
use crate::control::{Cost, Method, limits};
use crate::error::Result;
use crate::number::Number;

/// Offers to read `spans` from the pattern of n. Declines if n has none, or if a span is too wide.
pub(super) fn offer<'a>(n: &'a Number, spans: &'a [Span]) -> Result<Option<Offer<'a>>> {
    let Some(pattern) = &n.pattern else { return Ok(None) };
    let (base, control) = (n.setting.base, n.setting.control);
    let (mut work, mut readings) = (Cost::default(), Cost::default());
    for span in spans {
        let width = span.count as f64 * base.bits();
        if width > limits::SUM_BITS as f64 {
            return Ok(None);
        }
        // A term that starts in the span can reach above it.
        let bits = width + pattern.longest_bits() as f64;
        work = work
            .then(pattern.digits_cost(&(&span.low * base.exponent), span.count * base.exponent))
            .then(extraction_cost(bits, &span.low, std::slice::from_ref(span), base));
        readings = readings + Cost::bits(2.0 * bits + span.low.bits() as f64);
    }
    Ok(Offer::serial(n, Method::Sparse, work + readings, move || {
        let mut readings = Vec::with_capacity(spans.len());
        for span in spans {
            let (low, count) = (&span.low * base.exponent, span.count * base.exponent);
            let digits = pattern.digits(&low, count, &control.cancel)?;
            let nearest = if pattern.sign() == Sign::Minus { -digits } else { digits };
            readings.push(Reading::exact(1, span.low.clone(), nearest));
            control.report(Method::Sparse, readings.len() as u64, spans.len() as u64)?;
        }
        Ok(readings)
    }))
}
