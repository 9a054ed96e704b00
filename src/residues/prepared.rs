//! Prepares a circuit for the sum, once for all passes: scans it for digit patterns, and splits its
//! deferred constants into factors.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::input::SumInput;
use crate::circuit::{
    Circuit, Constant, Draft, FIRST_PRECISION, ONE, OperationKind, Sizes, Step, StepId,
};
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::fft::LimbStatistics;
use crate::ring::Modular;

/// What the sum needs beyond the circuit and its sizes.
pub(crate) struct PreparedCircuit {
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

impl PreparedCircuit {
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

    /// The memory of the factored circuit and its sizes, or 0 if there is none.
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

/// Whether the digits in `radix` are likely to form patterns, which raise the FFT's round-off. They
/// do where a program has a long constant or a high power of the radix, so this looks for both. A
/// pattern that is missed only costs retries.
pub(crate) fn limb_statistics(
    circuit: &Circuit,
    sizes: &Sizes,
    radix: u64,
    cancel: &CancelHandle,
) -> Result<LimbStatistics> {
    const LONG_CONSTANT_BITS: f64 = 4096.0;
    /// A long constant is ignored if it is added into a sum of over this many times its length.
    const NEGLIGIBLE_RATIO: f64 = 64.0;
    let mut has_patterns = false;
    for step in circuit.operations(sizes) {
        for operand in step.inputs() {
            let is_negligible =
                step.kind == OperationKind::Sum && step.bits > NEGLIGIBLE_RATIO * operand.bits;
            has_patterns |=
                operand.is_constant && operand.bits > LONG_CONSTANT_BITS && !is_negligible;
        }
    }
    // A long value that is a multiple of this power of the radix ends in a run of zeros.
    let power = BigUint::from(radix).pow(u64::MAX.ilog(radix));
    let mut ring = Modular::new(&power, &circuit.divisor_product());
    let power = BigInt::from(power);
    circuit.evaluate(&mut ring, &mut |id, value| {
        has_patterns |= sizes.peak_bits_up_to(id) > 64.0 && value.is_multiple_of(&power);
        cancel.poll()
    })?;
    Ok(if has_patterns { LimbStatistics::Dithered } else { LimbStatistics::Random })
}

/// A circuit for the same number, in which each deferred constant that can be split into factors is
/// replaced by the steps that multiply those factors.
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

/// Adds to `draft` a balanced tree of products of `factors`, and returns its root.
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
