//! Prepares a circuit for the sum, once for all passes.

use super::input::{SumInput, limb_statistics};
use crate::circuit::{Circuit, Constant, Draft, FIRST_PRECISION, ONE, Sizes, Step, StepId};
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::fft::LimbStatistics;

/// What the sum needs beyond the circuit and its sizes.
pub(crate) struct Summand {
    /// The circuit with its deferred constants split into factors, if it has such constants.
    factored: Option<SizedCircuit>,
    limbs: LimbStatistics,
}

struct SizedCircuit {
    circuit: Circuit,
    sizes: Sizes,
}

impl SizedCircuit {
    fn new(circuit: Circuit, cancel: &CancelHandle) -> Result<Self> {
        Ok(Self { sizes: circuit.survey(FIRST_PRECISION, cancel)?.sizes, circuit })
    }
}

impl Summand {
    pub(crate) fn new(
        circuit: &Circuit,
        sizes: &Sizes,
        radix: u64,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        /// Longer divisors would make the scan for patterns slow.
        const MAX_SCANNED_DIVISOR_BITS: u64 = 1 << 17;
        if !circuit.has_deferred() && circuit.divisor_bits() <= MAX_SCANNED_DIVISOR_BITS {
            return Ok(Self {
                factored: None,
                limbs: limb_statistics(circuit, sizes, radix, cancel)?,
            });
        }
        // Patterns come from the ordinary steps, so the scan takes each deferred constant as 1. That
        // would make divisions inexact, so it leaves them out.
        let ordinary = circuit.rewritten(&mut |_, id, step| {
            Ok(match step {
                Step::Div(dividend, _) => Some(dividend),
                _ => circuit.deferred_at(id).map(|_| ONE),
            })
        })?;
        let ordinary = SizedCircuit::new(ordinary, cancel)?;
        let limbs = limb_statistics(&ordinary.circuit, &ordinary.sizes, radix, cancel)?;
        drop(ordinary);
        let factored =
            circuit.has_deferred().then(|| SizedCircuit::new(in_pieces(circuit)?, cancel));
        Ok(Self { factored: factored.transpose()?, limbs })
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.factored
            .as_ref()
            .map_or(0, |factored| factored.circuit.bytes() + factored.sizes.bytes())
    }

    /// The input of a sum. The first three arguments must be those that [`new`](Self::new) got.
    pub(crate) fn input<'a>(
        &'a self,
        circuit: &'a Circuit,
        sizes: &'a Sizes,
        radix: u64,
        held: Cost,
    ) -> SumInput<'a> {
        let (circuit, sizes) = match &self.factored {
            Some(factored) => (&factored.circuit, &factored.sizes),
            None => (circuit, sizes),
        };
        SumInput { circuit, sizes, radix, limbs: self.limbs, held }
    }
}

/// The same number, with a short program in the place of each deferred constant that has factors.
fn in_pieces(circuit: &Circuit) -> Result<Circuit> {
    circuit.rewritten(&mut |draft, id, _| {
        let Some(number) = circuit.deferred_at(id) else { return Ok(None) };
        let Some(levels) = number.factors()? else { return Ok(None) };
        // Level k has the exponent 2^k, so square and multiply from the top level down.
        let mut result = ONE;
        for level in levels.iter().rev() {
            let square = draft.product(result, result);
            let level_product = product_tree(draft, level);
            result = draft.product(square, level_product);
        }
        Ok(Some(result))
    })
}

fn product_tree(draft: &mut Draft, factors: &[Constant]) -> StepId {
    match factors {
        [] => ONE,
        [factor] => draft.push_constant(factor.clone()),
        _ => {
            let (low, high) = factors.split_at(factors.len() / 2);
            let (low, high) = (product_tree(draft, low), product_tree(draft, high));
            draft.product(low, high)
        }
    }
}
