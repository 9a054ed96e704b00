//! Digits far from both ends: run the paper's weighted sum of residues, and reuse any of its terms that
//! are already finished.

use super::Offer;
use super::reading::{Reading, Span};
use crate::big;
use crate::control::limits;
use crate::error::Result;
use crate::number::probing::{Probing, VISIBLE_OFFSET, guard_digits};
use crate::number::{Number, Rounded, nearest};

/// Offers to read all `spans` with one probe of the sum each. Declines if n is too long for the sum.
pub(super) fn offer<'a>(n: &'a Number, spans: &'a [Span]) -> Result<Option<Offer<'a>>> {
    let base = n.setting.base;
    if n.bounds.bits() > limits::SUM_BITS as f64 {
        return Ok(None);
    }
    let mut probes = Vec::with_capacity(spans.len());
    for span in spans {
        probes.push(span.probe(base));
    }
    let probing = Probing::new(n, probes, n.bounds.bits())?;
    let (plan, ranking_cost) = (probing.plan.clone(), probing.ranking_cost);
    let read = move || {
        let unit = big::pow(base.root, guard_digits(base));
        let reads = probing.run(n)?;
        let mut readings = Vec::with_capacity(spans.len());
        for (span, read) in spans.iter().zip(reads) {
            let Rounded { nearest, offset } = nearest(read.value, &unit);
            // An offset that is within reach of the sum's error has no reliable sign.
            let below = (*offset.magnitude() > VISIBLE_OFFSET.into()).then_some(offset.sign());
            readings.push(Reading { span_count: 1, low: span.low.clone(), nearest, below });
        }
        Ok(readings)
    };
    Ok(Some(Offer { plan, ranking_cost, read: Box::new(read) }))
}
