//! Counting trailing zeros from the primes of the base.
//!
//! For each prime p, the program runs on values of the form p^e·u. The unit u is prime to p, and
//! only its lowest digits are kept, so this is quick at any size.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};

use super::bounds::Zeros;
use super::state::{Number, Setting};
use crate::big;
use crate::circuit::{Circuit, FIRST_PRECISION, StepId, evaluation_cost};
use crate::control::{Cost, Method, limits};
use crate::error::{Error, Result};
use crate::primitive::cast;
use crate::ring::{Adic, Adics, Factored, Modular, PrimePower};

/// The number of zeros that n ends in, or `None` if keeping `digits` digits (in the query's base) of
/// each unit is not enough to tell.
pub(crate) fn count_zeros(n: &Number, digits: u64) -> Result<Option<Zeros>> {
    // The least count over the primes, and whether it is exact or only a lower bound.
    let (mut least, mut is_exact) = (None, false);
    for &power in &Factored::power(n.setting.base.value, 1).powers {
        let adic = evaluate(n, power, digits)?;
        let count = adic.exponent / power.exponent;
        match least.as_ref().map_or(Ordering::Less, |least| count.cmp(least)) {
            Ordering::Less => (least, is_exact) = (Some(count), adic.is_exact),
            Ordering::Equal => is_exact |= adic.is_exact,
            Ordering::Greater => {}
        }
    }
    // A division can cost a unit as many digits as the divisor has factors.
    Ok(least
        .filter(|_| is_exact)
        .map(|count| Zeros { count, lost_digits: digits + n.circuit().divisor_bits() }))
}

/// The sign of n minus the multiple of b^`low` that n is very near, where b is the base. Returns `None`
/// unless each addend of n is a multiple of b^`low` or far smaller. It needs no fingerprint, so it works
/// for a number of any size.
pub(crate) fn sign_of_rest(n: &Number, low: &BigUint) -> Result<Option<Sign>> {
    /// The digits of the base that are kept of a unit.
    const DIGITS: u64 = 32;
    let Setting { base, control, .. } = n.setting;
    let work = cost(n, DIGITS) + n.circuit().lower_sum_cost();
    if !n.has_room_for(work) || control.admit_time(work).is_err() {
        return Ok(None);
    }
    let is_multiple = |addend: &Circuit| {
        for power in &Factored::power(base.value, 1).powers {
            let mut ring = Adics::new(power.prime, power.exponent * DIGITS, &control.cancel);
            let adic = addend.evaluate(&mut ring, &mut |_, _| control.cancel.poll())?;
            if adic.is_some_and(|adic| adic.exponent < low * power.exponent) {
                return Ok(false);
            }
        }
        Ok(true)
    };
    let Some(rest) = n.circuit().without_addends(&is_multiple)? else { return Ok(None) };
    let precision = FIRST_PRECISION + 2 * rest.step_count() as u64;
    let ball = rest.enclose(precision, &mut |_| control.cancel.poll())?.result;
    // As |n| < b^`max_length`, the rest is then under a quarter of b^`low`.
    let depth = (&n.bounds.max_length - low) * (base.value.ilog2() + 1) + 2u8;
    let is_small = ball.ceiling_log2() + BigInt::from(depth) <= n.bounds.floor_log2.clone().into();
    Ok(ball.integer_sign().filter(|_| is_small))
}

/// The cost of [`count_zeros`].
pub(crate) fn cost(n: &Number, digits: u64) -> Cost {
    /// How many long numbers are in memory while a value is split into p^e·u: the constant or sum, its
    /// copy, and the powers of the prime that are divided out of it.
    const SPLIT_COPIES: f64 = 6.0;
    let (circuit, sizes) = (n.circuit(), n.step_sizes());
    let for_prime = |power: &PrimePower| {
        let modulus = PrimePower { exponent: power.exponent.saturating_mul(digits), ..*power };
        let bits = modulus.bits();
        if bits > limits::SUM_BITS as f64 {
            return Cost::INFINITE;
        }
        // Every unit is taken to be of full length, as that of a negative number is.
        let operations = circuit.operations(sizes).map(|operation| operation.at_least(f64::MAX));
        let width = bits + sizes.peak_size_bits() as f64;
        let steps = evaluation_cost(operations, width, 0.125, |_, _, _| {
            Modular::product_cost(bits, bits, bits)
        });
        let longest = bits.max(circuit.longest_integer_bits().max(circuit.divisor_bits()) as f64);
        let mut constants = big::div_cost(longest, longest) + Cost::bits(SPLIT_COPIES * longest);
        for id in 0..cast::saturate::<StepId>(circuit.step_count()) {
            if let Some(number) = circuit.deferred_at(id) {
                constants = constants.then(number.adic_cost(modulus));
            }
        }
        steps + constants
    };
    let mut total = Cost::default();
    for power in &Factored::power(n.setting.base.value, 1).powers {
        total = total.then(for_prime(power));
    }
    total
}

/// Evaluates n as p^e·u for the prime p of `power`, with a unit u that is long enough for `digits`
/// digits of the base. Fails if n is zero.
pub(crate) fn evaluate(n: &Number, power: PrimePower, digits: u64) -> Result<Adic> {
    let mut ring = Adics::new(power.prime, power.exponent * digits, &n.setting.control.cancel);
    n.evaluate(&mut ring, Method::LowEnd)?.ok_or(Error::check("a number with a sign is zero"))
}
