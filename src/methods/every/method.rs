//! The entry point of `Method::Every`: its offer, and its second try if the FFT's round-off was unsafe.

use super::rebuild::rebuild;
use super::shape::RebuildShape;
use crate::control::{Method, Plan, SumShape, limits};
use crate::error::Result;
use crate::fft::{LimbStatistics, ROUNDOFF_ERROR};
use crate::methods::{Offer, PackedDigits, Span};
use crate::number::Number;
use crate::residues::SumInput;

/// A number with fewer bits takes less time to build than this method takes to plan.
const LEAST_BITS: f64 = 2e5;

/// Offers to rebuild the blocks of n that cover `span`. Declines if n is too long, or if it is short
/// and the caller has not asked for this method.
pub(crate) fn offer<'a>(n: &'a Number, span: &'a Span) -> Result<Option<Offer<'a, PackedDigits>>> {
    let is_wanted =
        n.step_sizes().peak_bits() >= LEAST_BITS || n.setting.method == Some(Method::Every);
    if !is_wanted || n.bounds.bits() > limits::SUM_BITS as f64 {
        return Ok(None);
    }
    let input = n.sum_input()?;
    Ok(RebuildShape::best(n, input, span).map(|shape| Offer {
        plan: plan(&shape),
        ranking_cost: shape.cost,
        read: Box::new(move || Ok(read(n, input, span, &shape)?)),
    }))
}

fn plan(shape: &RebuildShape) -> Plan {
    let (radix, block_digits) = (shape.layout.radix, shape.layout.block_digits);
    let sum = Some(SumShape { radix, block_digits, node_count: shape.node_count });
    Plan { method: Method::Every, sum, threads: shape.threads, cost: shape.cost }
}

fn read(n: &Number, input: SumInput, span: &Span, shape: &RebuildShape) -> Result<PackedDigits> {
    match rebuild(n, input, shape) {
        // The limbs were assumed to be random, but have a pattern that makes the FFT round badly.
        // Start again with smaller ones, which are safe for any pattern.
        Err(error) if error == ROUNDOFF_ERROR && input.limbs == LimbStatistics::Random => {
            let input = SumInput { limbs: LimbStatistics::Dithered, ..input };
            let shape = RebuildShape::best(n, input, span).ok_or(ROUNDOFF_ERROR)?;
            n.setting.control.reserve(shape.cost, input.held)?;
            rebuild(n, input, &shape)
        }
        outcome => outcome,
    }
}
