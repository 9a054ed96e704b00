//! Exact division in the ring of limbs.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::Radix;
use crate::big::{self, Divisor};
use crate::error::{Error, Result};
use crate::fft::Limb;
use crate::primitive::{cast, word};
use crate::ring::{Operand, Ring, exact};

pub(super) fn by_word(ring: &mut Radix, a: Operand<Radix>, divisor: u64) -> Result<Vec<Limb>> {
    let (radix, whole) = (i128::from(ring.radix), i128::from(divisor));
    let mut limbs = a.into_owned();
    let remainder =
        limbs.iter().rev().fold(0, |above, &limb| (above * radix + i128::from(limb)) % whole);
    // A cut value is completed by the multiple of the modulus that makes it divisible.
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
        (*limb, above) = (cast::saturate(value / whole), value % whole);
    }
    ring.carried(limbs.into_iter().map(i64::from))
}

pub(super) fn by_long(ring: &mut Radix, a: Operand<Radix>, divisor: BigUint) -> Result<Vec<Limb>> {
    let mut value = big::from_limbs(&a, ring.radix);
    drop(a);
    if ring.max_limbs < usize::MAX {
        // The radix's primes divide a cut value as they stand. For the rest of the divisor it
        // is completed by a multiple of the modulus.
        let rest = coprime_part(divisor.clone(), ring.radix.into());
        let modulus = big::pow(ring.radix.into(), ring.max_limbs as u64);
        let inverse = big::inverse(BigUint::from(ring.radix) % &rest, &rest).unwrap_or_default();
        let rest = Divisor::new(rest);
        let times = |x: &BigUint, y: &BigUint| rest.div_rem(big::mul(x, y)).1;
        let lack = big::mod_floor(-&value, rest.value());
        let inverse = word::power(
            BigUint::one(),
            ring.max_limbs as u64,
            |x| times(x, x),
            |x| times(&x, &inverse),
        );
        value += BigInt::from(big::mul(&times(&lack, &inverse), &modulus));
    }
    ring.constant(&exact::quotient(value, &divisor)?)
}

/// `number` without the primes of `word`.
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
