//! Digits far from both ends: run the sum, and reuse any of its terms that are already finished.

use super::Offer;
use super::reading::{Reading, Span};
use crate::big;
use crate::control::limits;
use crate::error::Result;
use crate::number::probing::{Probing, VISIBLE_OFFSET, guard_digits};
use crate::number::{Number, nearest};

pub(super) fn offer<'a>(n: &'a Number, spans: &'a [Span]) -> Result<Option<Offer<'a>>> {
    let base = n.setting.base;
    if n.bounds.bits() > limits::SUM_BITS as f64 {
        return Ok(None);
    }
    let probing =
        Probing::new(n, spans.iter().map(|span| span.probe(base)).collect(), n.bounds.bits())?;
    let (plan, ranking_cost) = (probing.plan.clone(), probing.ranking_cost);
    let read = move || {
        let unit = big::pow(base.root, guard_digits(base));
        let readings = spans.iter().zip(probing.run(n)?).map(|(span, read)| {
            let (nearest, offset) = nearest(read.value, &unit);
            let below = (*offset.magnitude() > VISIBLE_OFFSET.into()).then_some(offset.sign());
            Reading { span_count: 1, low: span.low.clone(), nearest, below }
        });
        Ok(readings.collect())
    };
    Ok(Some(Offer { plan, ranking_cost, read: Box::new(read) }))
}
