//! Measuring a patterned number: a sum of a few short multiples of powers of the base's root, over a
//! short divisor, such as (10^n - 1)/9. Those terms give the sign and the length exactly.

use num_bigint::{BigInt, BigUint, Sign};

use crate::circuit::Circuit;
use crate::control::threads::locked;
use crate::control::tuning::SHORT_BITS;
use crate::control::{Cost, Method};
use crate::error::{Error, Result};
use crate::number::{Number, Setting};
use crate::ring::Sparses;

/// The most time and memory that the search for a pattern may take.
const BUDGET: Cost = Cost { nanos: 5e8, bytes: 8e6 };

/// For a number that is short enough to build, the search gets less time: a fixed part, and a part
/// for each bit of the number.
const LEAST_NANOS: f64 = 2e5;
const NANOS_PER_BIT: f64 = 0.1;

/// Returns whether n is found to be patterned. If so, its pattern, sign and exact length are stored in
/// `n`.
pub(super) fn find(n: &mut Number) -> Result<bool> {
    let Setting { base, control, method, ledger, .. } = n.setting;
    let (is_forced, bits) = (method == Some(Method::Sparse), n.step_sizes().peak_bits());
    // A query that resumes a pass of the sum must make the choices that it made before.
    if !is_forced && (method.is_some() || bits <= SHORT_BITS || !locked(ledger).passes.is_empty()) {
        return Ok(false);
    }
    let worth = if is_forced { f64::INFINITY } else { LEAST_NANOS + NANOS_PER_BIT * bits };
    let room = control.memory_limit as f64 - n.account.held().bytes;
    let budget = Cost { nanos: BUDGET.nanos.min(worth), bytes: BUDGET.bytes.min(room) };
    let mut ring = Sparses::new(base.root, budget, &control.cancel);
    let outcome = n.circuit().evaluate(&mut ring, &mut |_, _| control.cancel.poll());
    let pattern = match outcome {
        Ok(pattern) => pattern,
        Err(error) if is_forced || error == Error::Cancelled => return Err(error),
        Err(_) => {
            n.account.spend(Cost::memory(ring.spent.bytes));
            return Ok(false);
        }
    };
    n.account.spend(ring.spent);
    if pattern.sign() == Sign::NoSign {
        n.replace(Circuit::constant(BigInt::ZERO))?;
    }
    if !n.bounds.is_tight() || n.bounds.is_beyond_balls {
        n.bounds.lost_bits = bits;
    }
    let length = pattern.length(&control.cancel)?;
    // Count the pattern, and the bounds and positions, each of which has as many bits as `length`.
    n.account.keep(Cost::memory(pattern.bytes() as f64) + Cost::bits(16.0 * length.bits() as f64));
    n.bounds.set_exactly(pattern.sign(), &length, base);
    n.pattern = Some(pattern);
    Ok(true)
}

/// The number of zeros that n ends in, if it is patterned and is not 0.
pub(super) fn trailing_zeros(n: &Number) -> Result<Option<BigUint>> {
    let Some(pattern) = n.pattern.as_ref().filter(|pattern| pattern.sign() != Sign::NoSign) else {
        return Ok(None);
    };
    Ok(Some(pattern.trailing_zeros(&n.setting.control.cancel)? / n.setting.base.exponent))
}
