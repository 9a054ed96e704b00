//! Reads any digits of a number that is small enough to be computed in full.

use num_bigint::BigUint;

use super::Offer;
use super::reading::{Reading, Span, extraction_cost};
use crate::circuit::Need;
use crate::control::{Cost, Method};
use crate::error::Result;
use crate::number::Number;

pub(super) fn offer<'a>(n: &'a Number, spans: &'a [Span]) -> Result<Option<Offer<'a>>> {
    let (peak_bits, building) = (n.step_sizes().peak_bits(), n.cost(Need::Whole));
    if building.bytes.is_infinite() {
        return Ok(None);
    }
    let digits = extraction_cost(n.bounds.bits(), &BigUint::ZERO, spans, n.setting.base);
    // A value that outgrows its vector by one word is given twice the room, while a copy has no spare
    // capacity.
    let copying = Cost::bits(2.0 * peak_bits + n.bounds.bits());
    let cost = (building + Cost::bits(peak_bits / 2.0)).then(copying).then(digits);
    let read = || Ok(vec![Reading::exact(spans.len(), BigUint::ZERO, n.value()?.clone())]);
    Ok(Offer::serial(n, Method::Exact, cost, read))
}
