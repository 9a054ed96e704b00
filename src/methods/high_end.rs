//! Digits near the high end: divide a ball around n by a ball around a power of the base.

use super::Offer;
use super::reading::{Reading, Span, extraction_cost};
use crate::control::{Method, limits};
use crate::error::Result;
use crate::number::leading::{NearestQuotient, divide_down, division_cost, quotient_bits};
use crate::number::{GUARD_BITS, Number};

/// Offers to read all `spans` from one quotient, which runs from the top of n down to the lowest span.
pub(super) fn offer<'a>(n: &'a Number, spans: &'a [Span]) -> Result<Option<Offer<'a>>> {
    let low = &spans[0].low;
    let bits = quotient_bits(n, low, 0).min(limits::SUM_BITS as f64);
    let cost =
        division_cost(n, low, GUARD_BITS).then(extraction_cost(bits, low, spans, n.setting.base));
    Ok(Offer::serial(n, Method::HighEnd, cost, || {
        let NearestQuotient { nearest, below } = divide_down(n, low, GUARD_BITS)?;
        Ok(vec![Reading { span_count: spans.len(), low: low.clone(), nearest, below }])
    }))
}
