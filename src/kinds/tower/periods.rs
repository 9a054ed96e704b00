//! Powers with huge exponents, modulo a number whose primes are known.
//!
//! Modulo p^k such a power of a multiple of p is 0, and those of other numbers repeat with the
//! period (p - 1)·p^(k-1). Each prime is taken alone, and the Chinese remainder theorem joins them.

use num_bigint::{BigInt, BigUint};
use num_integer::Roots;
use num_traits::{One, Zero};

use crate::big;
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::ring::{Congruence, Factored, Modular, PrimePower, inverse_modulo_power};

/// The longest unfactored part of a modulus that gets a Fermat test. One test takes some hundredths
/// of a second.
const MAX_FERMAT_TEST_BITS: u64 = 4096;

/// A period of the powers of a base modulo `modulus`, or `None` if the modulus cannot be factored far
/// enough. Primes found on the way are recorded in `modulus`. `base` returns the base modulo any number.
pub(super) fn period(
    modulus: &mut Factored,
    base: &dyn Fn(&BigUint) -> Result<BigUint>,
    cancel: &CancelHandle,
) -> Result<Option<Factored>> {
    // The unfactored rest r need not be proved prime. It is enough that base^(r - 1) is 1 modulo r.
    while !modulus.rest.is_one() {
        if modulus.rest.bits() > MAX_FERMAT_TEST_BITS {
            return Ok(None);
        }
        let (ring, base) =
            (Modular::cancellable(modulus.rest.clone(), cancel), base(&modulus.rest)?);
        if base.is_zero() || ring.pow(&base, &(&modulus.rest - 1_u8))?.is_one() {
            break;
        }
        if !modulus.split_rest(cancel)? {
            return Ok(None);
        }
    }
    let mut period = Factored::new(&(&modulus.rest - 1_u8).max(BigUint::one()));
    for &PrimePower { prime, exponent } in &modulus.powers {
        period.include(PrimePower { prime, exponent: exponent - 1 });
        Factored::power(prime - 1, 1).powers.into_iter().for_each(|power| period.include(power));
    }
    Ok(Some(period))
}

/// A height from which on all towers with the same base are congruent modulo `modulus`. Going from a
/// modulus to its period lowers the exponent of each prime p by one and brings in p - 1. Once the
/// exponents are used up, the periods at least halve at each level.
pub(super) fn stable_height(modulus: &Factored) -> u64 {
    let mut most = 0;
    for power in &modulus.powers {
        most = most.max(power.exponent);
    }
    most + modulus.rest.bits() + u64::from(u64::BITS) + 2
}

/// The memory of a modulus, its period, the period of that, and so on for `levels` levels.
pub(super) fn chain_memory(modulus: &Factored, levels: f64) -> Cost {
    /// The successive periods of a 64-bit modulus have at most this many primes in all.
    const PRIMES_OF_PERIODS: usize = 32;
    let primes = 2 * modulus.powers.len() + PRIMES_OF_PERIODS;
    // Each level is listed with a reference to its base, in a list that is copied as it grows.
    let level = primes * size_of::<PrimePower>() + 3 * size_of::<(&(), Factored)>();
    Cost::memory(levels * level as f64) + Cost::bits(levels * modulus.rest.bits() as f64)
}

/// `base` to a huge power, modulo `modulus`. `exponent` is the true exponent modulo the [`period`].
pub(super) fn power(
    base: &BigUint,
    exponent: &BigUint,
    modulus: &Factored,
    cancel: &CancelHandle,
) -> Result<BigUint> {
    let rest = Modular::cancellable(modulus.rest.clone(), cancel);
    let start = match rest.reduced(base.clone()) {
        base if base.is_zero() => base,
        base => rest.pow(&base, &(exponent % (&modulus.rest - 1_u8)))?,
    };
    joined(start, modulus, base, cancel, &|power| unit_power(base, exponent, power, cancel))
}

/// The cost of [`power`] for a modulus of `bits` bits. A prime that `divides_base` takes no time.
pub(super) fn power_cost(
    bits: f64,
    modulus: &Factored,
    divides_base: &dyn Fn(u64) -> bool,
) -> Cost {
    /// How many long numbers are in memory at once: the values of a series or of a Newton step, and
    /// their moduli.
    const VALUES: f64 = 16.0;
    /// How many products are counted for joining the prime powers by the Chinese remainder theorem.
    const JOINING_PRODUCTS: f64 = 4.0;
    /// Joining takes the memory of a prime power with this share of the bits.
    const JOINING_SHARE: f64 = 0.6;
    let product = |bits: f64| Modular::product_cost(bits, bits, bits);
    let rest_bits = modulus.rest.bits() as f64;
    let mut widest = rest_bits.max(JOINING_SHARE * bits);
    let mut nanos = product(rest_bits).nanos * (3.0 * rest_bits.sqrt() + 100.0);
    for power in modulus.powers.iter().filter(|power| !divides_base(power.prime)) {
        nanos += product(power.bits()).nanos * (3.0 * power.bits().sqrt() + 100.0);
        widest = widest.max(power.bits());
    }
    let width = 1.25 * widest + 256.0;
    product(width).repeated(JOINING_PRODUCTS) + Cost::time(nanos) + Cost::bits(VALUES * width)
}

/// The residue of b^b^b^…, of at least the [`stable_height`], for a fully factored modulus. `base`
/// gives b modulo any number.
pub(super) fn endless_tower(
    base: &dyn Fn(&BigUint) -> Result<BigUint>,
    modulus: &Factored,
    cancel: &CancelHandle,
) -> Result<BigUint> {
    let residue = base(&modulus.value())?;
    joined(BigUint::ZERO, modulus, &residue, cancel, &|power| {
        let modulo_cycle = endless_tower(base, &Factored::power(power.prime - 1, 1), cancel)?;
        fixed_point(&residue, &modulo_cycle, power, cancel)
    })
}

/// The x that is congruent to `modulo_cycle` modulo p - 1, and has base^x = x modulo `power`, a power of
/// the prime p. Newton's method doubles the known base-p digits at each step.
fn fixed_point(
    base: &BigUint,
    modulo_cycle: &BigUint,
    power: PrimePower,
    cancel: &CancelHandle,
) -> Result<BigUint> {
    let (prime, cycle) = (power.prime, BigUint::from(power.prime - 1));
    if power.exponent == 1 {
        let modulo_prime = base.modpow(modulo_cycle, &prime.into());
        let missing = difference_modulo(modulo_cycle.clone(), &modulo_prime, &cycle);
        return Ok(modulo_prime + missing * prime);
    }
    let half = PrimePower { exponent: power.exponent.div_ceil(2), ..power };
    let (rough, half_modulus) = (fixed_point(base, modulo_cycle, half, cancel)?, half.value());
    // Adding `stride` to the exponent multiplies the power by 1 + ε, where ε² is 0 in the ring. So
    // base^x - x is linear in the number of strides, and one division finds its zero.
    let (ring, stride) = (Modular::cancellable(power.value(), cancel), &half_modulus * cycle);
    let at_rough = unit_power(base, &rough, power, cancel)?;
    let at_next_stride = ring.product(&at_rough, &unit_power(base, &stride, power, cancel)?)?;
    let scaled_difference = |a: BigUint, b: &BigUint| {
        big::div_rem(difference_modulo(a, b, ring.working_modulus()), &half_modulus).0
    };
    let (slope, gap) = (
        scaled_difference(&stride + &at_rough, &at_next_stride),
        scaled_difference(at_rough, &rough),
    );
    let strides = big::mul(&gap, &inverse_modulo_power(&slope, half, cancel)?);
    Ok(rough + big::mul(&big::div_rem(strides, &half_modulus).1, &stride))
}

/// The least natural number that is `a` - `b` modulo `modulus`.
fn difference_modulo(a: BigUint, b: &BigUint, modulus: &BigUint) -> BigUint {
    big::mod_floor(BigInt::from(a) - BigInt::from(b.clone()), modulus)
}

/// A huge power of `base` modulo `modulus`, put together by the Chinese remainder theorem. `modulo_rest`
/// is its residue modulo the unfactored rest of the modulus, and `residue_at` returns its residue modulo
/// a prime power. For a prime that divides `base`, the residue is 0.
fn joined(
    modulo_rest: BigUint,
    modulus: &Factored,
    base: &BigUint,
    cancel: &CancelHandle,
    residue_at: &dyn Fn(PrimePower) -> Result<BigUint>,
) -> Result<BigUint> {
    let mut known = Congruence { residue: modulo_rest, modulus: modulus.rest.clone() };
    for &power in &modulus.powers {
        let residue =
            if (base % power.prime).is_zero() { BigUint::ZERO } else { residue_at(power)? };
        known.join(residue, power, cancel)?;
    }
    Ok(known.residue)
}

/// `base`^`exponent` modulo `power`, which is p^k for a prime p that does not divide the base. It takes
/// about √k products, where repeated squaring would take about k.
///
/// The base to the power (p - 1)·p^s is 1 + z, where p^(s+1) divides z. So the binomial series of (1 +
/// z)^n ends after k/(s + 1) terms. In the code, s is `split` and n is `strides`.
fn unit_power(
    base: &BigUint,
    exponent: &BigUint,
    power: PrimePower,
    cancel: &CancelHandle,
) -> Result<BigUint> {
    let ring = Modular::cancellable(power.value(), cancel);
    let (prime, base) = (power.prime, ring.reduced(base.clone()));
    let split = (power.exponent / (3 * u64::from(prime.ilog2()))).sqrt();
    let stride = big::pow(prime, split) * (prime - 1);
    let (strides, rest) = big::div_rem(exponent.clone(), &stride);
    let z = ring.pow(&base, &stride)? + ring.working_modulus() - 1_u8;

    // Horner's rule, with the denominators gathered into one factorial.
    let terms = (power.exponent - 1) / (split + 1);
    let mut factorial = BigUint::one();
    for term in 1..terms + 1 {
        factorial *= term;
    }
    let wide = Modular::cancellable(factorial * ring.working_modulus(), cancel);
    let (first, minus_z) = (wide.product(&strides, &z)?, wide.working_modulus() - wide.reduced(z));
    let (mut sum, mut denominator) = (BigUint::one(), BigUint::one());
    for term in (1..=terms).rev() {
        denominator *= term;
        sum = wide.product(&sum, &wide.reduced(&minus_z * (term - 1) + &first))? + &denominator;
    }
    ring.product(&big::div_rem(sum, &denominator).0, &ring.pow(&base, &rest)?)
}
