//! Division in the ring of limbs.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::limbs::{Radix, SPARE_LIMBS};
use crate::big::{self, Divisor};
use crate::control::{Cost, ProductKind, memory};
use crate::error::{Error, Result};
use crate::fft::Limb;
use crate::primitive::{cast, word};
use crate::ring::{Operand, Ring, exact};

/// A power of up to this many times the length of its divisor is divided as a big integer.
const DIRECT_DIVISORS: u64 = 3;

/// A power of the radix, divided by an integer.
pub(crate) struct DividedPower {
    pub(crate) quotient: Vec<Limb>,
    pub(crate) remainder: BigUint,
}

impl Radix {
    /// The quotient and the remainder of radix^`limbs` by `divisor`.
    ///
    /// Each step doubles the length of the quotient. For the radix B and the divisor D, if B^n = R·D +
    /// x, then B^2n/D is R·B^n, plus x·R, plus x²/D.
    pub(crate) fn power_over(&mut self, limbs: u64, divisor: &BigUint) -> Result<DividedPower> {
        let radix = self.radix;
        if limbs <= DIRECT_DIVISORS * self.limb_count(divisor.bits() as f64) {
            let (quotient, remainder) = big::div_rem(big::pow(radix.into(), limbs), divisor);
            return Ok(DividedPower { quotient: self.constant(&quotient.into())?, remainder });
        }
        let DividedPower { quotient: half, remainder } = self.power_over(limbs / 2, divisor)?;
        // If `limbs` is odd, the square of the half power lacks one factor of the radix.
        let odd = if limbs % 2 == 1 { radix } else { 1 };
        let (addend, rest) = big::div_rem(big::mul(&remainder, &remainder) * odd, divisor);
        let (addend, factor) =
            (self.constant(&addend.into())?, self.constant(&(remainder * odd).into())?);
        let low = self.mul(Cow::Borrowed(&half), Cow::Owned(factor))?;
        self.release();
        let zeros = cast::index(limbs.div_ceil(2));
        let mut high =
            memory::with_capacity((zeros + half.len()).max(low.len()) + 2 * SPARE_LIMBS)?;
        high.resize(zeros, 0);
        high.extend_from_slice(&half);
        drop(half);
        let sum = self.combined(Cow::Owned(high), [1, 1], &low)?;
        let quotient = self.combined(Cow::Owned(sum), [1, 1], &addend)?;
        Ok(DividedPower { quotient, remainder: rest })
    }

    /// The cost of [`power_over`](Self::power_over) for a power of `bits` bits, with its result.
    pub(crate) fn power_over_cost(&self, bits: f64, divisor_bits: f64) -> Cost {
        /// How many numbers of the divisor's length are in memory: the remainder, its square and the
        /// addend, and the last two again in limbs.
        const SHORT_NUMBERS: f64 = 10.0;
        let (per_bit, limb_bits) =
            (Radix::bytes_per_bit(self.radix), word::log2(self.radix.into()));
        let short_bits = divisor_bits + 2.0 * limb_bits;
        let first_bits = bits.min(DIRECT_DIVISORS as f64 * short_bits);
        let first = big::pow_cost(self.radix.into(), first_bits)
            .then(big::div_cost(first_bits, divisor_bits))
            .then(self.constant_cost(first_bits));
        let short = big::div_cost(short_bits, short_bits)
            .then(self.constant_cost(short_bits).repeated(2.0));
        let short = first.then(short.repeated(word::log2(bits / first_bits)))
            + Cost::bits(SHORT_NUMBERS * short_bits);
        // The last product has half the limbs, and all the earlier products together have as many. A
        // sum may be copied.
        let product = self.mul_cost(bits / 2.0, short_bits, ProductKind::General).repeated(2.0);
        let sum = Cost { nanos: 4.0 * bits / limb_bits, bytes: 2.0 * bits * per_bit };
        product.then(sum) + Cost::memory(bits * per_bit / 2.0) + short
    }
}

/// The exact quotient by one word, by long division from the top limb down.
pub(super) fn by_word(ring: &mut Radix, a: Operand<Radix>, divisor: u64) -> Result<Vec<Limb>> {
    let (radix, wide_divisor) = (i128::from(ring.radix), i128::from(divisor));
    let mut limbs = a.into_owned();
    let remainder = limbs
        .iter()
        .rev()
        .fold(0, |above, &limb| (above * radix + i128::from(limb)) % wide_divisor);
    // A value that was cut to its lowest limbs may not be divisible. Add the multiple of
    // radix^max_limbs that makes it so.
    let mut above = 0;
    if remainder != 0 {
        let modulus = word::pow_mod(ring.radix.into(), ring.max_limbs as u64, divisor);
        let multiple = word::solve(modulus.into(), -remainder, divisor);
        let multiple = multiple.filter(|_| ring.max_limbs < usize::MAX);
        above = multiple.ok_or(Error::check("an exact division left a remainder"))?.into();
        limbs.reserve_exact(ring.max_limbs - limbs.len());
        limbs.resize(ring.max_limbs, 0);
    }
    for limb in limbs.iter_mut().rev() {
        let value = above * radix + i128::from(*limb);
        *limb = cast::saturate(value / wide_divisor);
        above = value % wide_divisor;
    }
    ring.carried(limbs.iter().map(|&limb| limb.into()))
}

/// The exact quotient by a divisor of several words, by way of a big integer.
pub(super) fn by_long(ring: &mut Radix, a: Operand<Radix>, divisor: BigUint) -> Result<Vec<Limb>> {
    let mut value = big::from_limbs(&a, ring.radix);
    drop(a);
    if ring.max_limbs < usize::MAX {
        value += BigInt::from(divisible_offset(ring, &value, &divisor));
    }
    ring.constant(&exact::quotient(value, &divisor)?)
}

/// The multiple of radix^`max_limbs` to add to a cut value, so that `divisor` divides it. Only the
/// part of the divisor that is coprime to the radix matters, since the other part divides the value
/// already.
#[inline(never)]
fn divisible_offset(ring: &Radix, value: &BigInt, divisor: &BigUint) -> BigUint {
    let rest = coprime_part(divisor.clone(), ring.radix.into());
    let missing = big::mod_floor(-value, &rest);
    if missing.is_zero() {
        return missing;
    }
    let inverse = big::inverse(BigUint::from(ring.radix) % &rest, &rest).unwrap_or_default();
    let (rest, limbs) = (Divisor::new(rest), ring.max_limbs as u64);
    let times = |x: &BigUint, y: &BigUint| rest.div_rem(big::mul(x, y)).1;
    let inverse = word::power(BigUint::one(), limbs, |x| times(x, x), |x| times(&x, &inverse));
    big::mul(&times(&missing, &inverse), &big::pow(ring.radix.into(), limbs))
}

/// `number` with every prime factor of `word` divided out.
fn coprime_part(mut number: BigUint, word: u64) -> BigUint {
    loop {
        let common = (&number % word).to_u64().unwrap_or_default().gcd(&word);
        if common == 1 {
            return number;
        }
        let mut power = BigUint::from(common);
        while let (quotient, remainder) = big::div_rem(number.clone(), &power)
            && remainder.is_zero()
        {
            (number, power) = (quotient, big::mul(&power, &power));
        }
    }
}
