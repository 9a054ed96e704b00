//! The product of an arithmetic progression with all factors of a prime p divided out, modulo p^k.
//! `low_end.rs` uses it for the last digits of a factorial. The time is polynomial in p, k and the
//! number of digits in the count of terms. A *unit* is a number that p does not divide.
//!
//! A *block* is a polynomial B(y) whose coefficient of y^d is divisible by p^d, such as the product of
//! the units between p·y and p·y + p. In the product of p neighbours, B(p·y)···B(p·y + p - 1), that
//! coefficient is divisible by p^2d. In the product of p such products it is divisible by p^3d, and so
//! on. Call B level 0, and these products levels 1, 2 and so on. Modulo p^k, level j has under
//! k/(j + 1) + 1 coefficients, and level k - 1 is a constant. To compute B(0)···B(m - 1), write m in
//! base p: digit j is the number of values of level j to multiply in.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::progression::{Progression, remainder};
use crate::big;
use crate::big::log2;
use crate::control::Cost;
use crate::error::Result;
use crate::primitive::{cast, word};
use crate::ring::{Modular, PrimePower};

/// A polynomial, from its constant term up.
type BlockPolynomial = Vec<BigUint>;

/// The product of `progression` with all factors of the prime of `power` divided out. `ring` must be
/// modulo `power`.
pub(super) fn unit(
    progression: &Progression,
    power: PrimePower,
    ring: &Modular,
) -> Result<BigUint> {
    let (prime, progression) = (power.prime, progression.without_shared(power.prime).rest);
    let Progression { first, step, count } = &progression;
    if remainder(step, prime) == 0 {
        // No term is a multiple of p, and first + step·y is itself a block.
        let term = vec![ring.reduced(first.clone()), ring.reduced(step.clone())];
        return BlockLevels::new(term, count, power, ring)?.product(count);
    }
    // Modulo p^k the terms are the step times consecutive numbers, from first/step on.
    let (step, inverse_step) = (ring.reduced(step.clone()), ring.inverse(step.clone())?);
    let limit = if step.is_one() { progression.last() } else { count + ring.working_modulus() };
    let units = UnitProducts::new(&limit, power, ring)?;
    let (mut numerator, mut denominator, mut unit_count) =
        (BigUint::one(), BigUint::one(), BigUint::ZERO);
    for layer in progression.layers(prime) {
        let start = ring.product(&ring.reduced(layer.first), &inverse_step)?;
        let end = &start + layer.count;
        numerator = ring.product(&numerator, &units.product_below(&end)?)?;
        denominator = ring.product(&denominator, &units.product_below(&start)?)?;
        let units_below = |n: BigUint| &n - (&n + prime - 1u8) / prime;
        unit_count += units_below(end) - units_below(start);
    }
    let quotient = ring.product(&numerator, &ring.inverse(denominator)?)?;
    ring.product(&quotient, &ring.pow(&step, &unit_count)?)
}

/// The cost of [`unit()`].
pub(super) fn unit_cost(progression: &Progression, power: PrimePower) -> Cost {
    let (p, k, bits) = (power.prime as f64, power.exponent as f64, power.bits());
    let digits = |n: &BigUint| (log2(n) / word::log2(p)).floor() + 1.0;
    let (last, has_unit_step) = (progression.last(), progression.step.is_one());
    let levels = if has_unit_step { digits(&last).min(k) } else { k };
    let product = Modular::product_cost(bits, bits, bits);
    let addition = 15.0 + (bits + k) / 100.0;
    // The sums over the levels of 1/j, and of 1/j² for the shifts and the products.
    let coefficients = k * (1.0 + 0.7 * word::log2(levels)) + levels;
    let squares = if levels > 1.0 { p * k * k } else { 0.0 };
    let building = (p * k + 0.2 * squares) * product.nanos + 0.8 * squares * addition;

    // Each layer of the progression takes one product of blocks for each of its two ends.
    let ends = if progression.first.is_one() && has_unit_step { 1.0 } else { 2.0 };
    let runs = match remainder(&progression.step, power.prime) {
        0 => 1.0,
        _ => ends * (digits(&progression.count) + 1.0),
    };
    let length = last.bits() as f64;
    let place_bits = if has_unit_step { bits.min(length / 4.0) } else { bits };
    let values = coefficients * Modular::product_cost(bits, place_bits, bits).nanos;
    let run = (p - 1.0) / 2.0 * (values + levels * product.nanos) + length * (1.0 + levels / 16.0);
    // Level j has at most p^(j+1) coefficients, which makes the lowest levels shorter.
    let (mut stored, mut longest, mut degree, mut place) = (coefficients, 2.0, p, 1.0);
    while degree < k / place {
        stored -= k / place - degree;
        (longest, degree, place) = (degree, degree * p, place + 1.0);
    }
    let longest = f64::max(longest, k / place);
    // A shift adds up to k bits to a coefficient, and a number's capacity can be twice its length.
    let working_bytes = (4.0 * longest + 16.0) * (64.0 + (2.0 * bits + k) / 4.0);
    let stored_bytes = stored.max(longest) * (64.0 + bits / 4.0);
    Cost {
        nanos: building
            + runs * run
            + 2.0 * length * product.nanos
            + big::euclid_time(bits, bits).nanos,
        bytes: stored_bytes + working_bytes + product.bytes + 4.0 * length,
    }
}

/// Products of the numbers that p does not divide.
struct UnitProducts<'a>(BlockLevels<'a>);

impl<'a> UnitProducts<'a> {
    /// Prepares for the products of the units up to `limit`.
    fn new(limit: &BigUint, power: PrimePower, ring: &'a Modular) -> Result<Self> {
        let (prime, length) = (power.prime, cast::index(power.exponent));
        let mut block = vec![BigUint::one()];
        for offset in 1..prime {
            block = product(&block, &[offset.into(), prime.into()], length, ring)?;
        }
        BlockLevels::new(block, &((limit + 1u8) / prime), power, ring).map(Self)
    }

    /// The product of the positive units below `end`, which is at most one past the limit.
    fn product_below(&self, end: &BigUint) -> Result<BigUint> {
        let BlockLevels { ring, prime, .. } = self.0;
        // All the units modulo p^k multiply to 1 or -1, so the product repeats with the period 2·p^k.
        let end = end % (ring.working_modulus() << 1u8);
        let blocks = &end / prime;
        let start = &blocks * prime;
        let mut product = self.0.product(&blocks)?;
        for offset in 1..remainder(&end, prime) {
            product = ring.product(&product, &(&start + offset))?;
        }
        Ok(product)
    }
}

/// The polynomials that multiply many consecutive blocks at once.
struct BlockLevels<'a> {
    /// At index j, the product of the p^j blocks from p^j·y on.
    levels: Vec<BlockPolynomial>,
    prime: u64,
    ring: &'a Modular,
}

impl<'a> BlockLevels<'a> {
    /// The levels that products of up to `limit` blocks need.
    fn new(
        block: BlockPolynomial,
        limit: &BigUint,
        PrimePower { prime, exponent }: PrimePower,
        ring: &'a Modular,
    ) -> Result<Self> {
        let (mut levels, mut limit) = (vec![block], limit / prime);
        while !limit.is_zero() && (levels.len() as u64) < exponent {
            let length = cast::index(exponent).div_ceil(levels.len() + 1);
            let (mut neighbour, mut all) = (levels[levels.len() - 1].clone(), vec![BigUint::one()]);
            for _ in 0..prime {
                all = product(&all, &at_multiple(&neighbour, prime, length, ring)?, length, ring)?;
                neighbour = at_successor(neighbour, ring)?;
            }
            levels.push(all);
            limit /= prime;
        }
        Ok(Self { levels, prime, ring })
    }

    /// B(0)·B(1)···B(`count` - 1).
    fn product(&self, count: &BigUint) -> Result<BigUint> {
        let (ring, mut count, mut all) = (self.ring, count.clone(), BigUint::one());
        for level in &self.levels {
            let (higher, digit) = count.div_rem(&self.prime.into());
            let start = ring.reduced(count - &digit);
            for offset in 0..digit.to_u64().unwrap_or_default() {
                all = ring.product(&all, &value_at(level, &(&start + offset), ring))?;
            }
            count = higher;
        }
        // Any blocks that remain are those of the last level, which is then a constant.
        let constant = &self.levels[self.levels.len() - 1][0];
        ring.product(&all, &ring.pow(constant, &(count * self.prime))?)
    }
}

/// f(y), by Horner's rule.
fn value_at(f: &[BigUint], y: &BigUint, ring: &Modular) -> BigUint {
    f.iter()
        .rev()
        .fold(BigUint::ZERO, |sum, coefficient| ring.reduced(big::mul(&sum, y) + coefficient))
}

/// The first `length` coefficients of f·g.
fn product(f: &[BigUint], g: &[BigUint], length: usize, ring: &Modular) -> Result<BlockPolynomial> {
    let length = length.min(f.len() + g.len() - 1);
    let mut coefficients = Vec::with_capacity(length);
    for degree in 0..length {
        ring.poll()?;
        let mut sum = BigUint::ZERO;
        for i in (degree + 1).saturating_sub(g.len())..f.len().min(degree + 1) {
            sum += big::mul(&f[i], &g[degree - i]);
        }
        coefficients.push(ring.reduced(sum));
    }
    Ok(coefficients)
}

/// The first `length` coefficients of f(`prime`·y).
fn at_multiple(
    f: &[BigUint],
    prime: u64,
    length: usize,
    ring: &Modular,
) -> Result<BlockPolynomial> {
    let mut scaled = Vec::with_capacity(length.min(f.len()));
    let mut power = BigUint::one();
    for coefficient in f.iter().take(length) {
        scaled.push(ring.product(coefficient, &power)?);
        power *= prime;
    }
    Ok(scaled)
}

/// f(y + 1).
fn at_successor(mut f: BlockPolynomial, ring: &Modular) -> Result<BlockPolynomial> {
    for done in 0..f.len() {
        ring.poll()?;
        for i in (done + 1..f.len()).rev() {
            let (lower, upper) = f.split_at_mut(i);
            lower[i - 1] += &upper[0];
        }
    }
    for coefficient in &mut f {
        *coefficient = ring.reduced(std::mem::take(coefficient));
    }
    Ok(f)
}
