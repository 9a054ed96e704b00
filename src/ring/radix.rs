//! Integers as balanced limbs of a radix, whole or cut to their lowest limbs.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::{Addend, Operand, Ring, exact};
use crate::big::{self, Divisor};
use crate::control::tuning::FFT_PRODUCT_LIMBS;
use crate::control::{CancelHandle, Cost, cost};
use crate::error::{Error, Result};
use crate::fft::{self, Limb};
use crate::primitive::word;

/// Arithmetic modulo radix^`max_limbs`. A value has no zero limbs on top, so short values are
/// cheap. A division by c spoils as many top limbs as it takes for radix^k to hold c's share of
/// the radix's primes.
pub(crate) struct Radix {
    pub(crate) radix: u32,
    pub(crate) max_limbs: usize,
}

impl Radix {
    /// Exact arithmetic.
    pub(crate) fn whole(radix: u32) -> Self {
        Self { radix, max_limbs: usize::MAX }
    }

    /// The memory of a value, per bit.
    pub(crate) fn bytes_per_bit(radix: u32) -> f64 {
        size_of::<Limb>() as f64 / word::log2(radix.into())
    }

    pub(crate) fn constant_cost(bits: f64, radix: u32) -> Cost {
        let limbs = bits * Self::bytes_per_bit(radix);
        big::to_digits_cost(bits, radix.into()).then(Cost::memory(limbs)) + Cost::memory(limbs)
    }

    pub(crate) fn mul_cost(a_bits: f64, b_bits: f64, is_square: bool, radix: u32) -> Cost {
        let [a, b] =
            [a_bits, b_bits].map(|bits| cost::held(bits / word::log2(radix.into())) as usize + 2);
        if a.min(b) >= FFT_PRODUCT_LIMBS {
            return fft::product_cost(a + b, is_square);
        }
        let limbs = (a + b) as f64;
        Cost {
            nanos: 60.0 + limbs * (8.0 + 0.3 * a.min(b) as f64),
            bytes: limbs * size_of::<Limb>() as f64,
        }
    }

    /// Carries the given sums into limbs.
    fn carried(&self, sums: impl ExactSizeIterator<Item = i64>) -> Vec<Limb> {
        let radix = i64::from(self.radix);
        let mut limbs = Vec::with_capacity((sums.len() + 3).min(self.max_limbs));
        let (mut sums, mut carry) = (sums.fuse(), 0);
        while limbs.len() < self.max_limbs
            && let Some(sum) = sums.next().or((carry != 0).then_some(0))
        {
            let value = sum + carry;
            carry = (value + radix / 2).div_euclid(radix);
            limbs.push((value - carry * radix) as Limb);
        }
        self.trimmed(limbs)
    }

    fn div_by_word(&self, a: Operand<Self>, divisor: u64) -> Result<Vec<Limb>> {
        let (radix, whole) = (i128::from(self.radix), i128::from(divisor));
        let mut limbs = a.into_owned();
        let remainder =
            limbs.iter().rev().fold(0, |above, &limb| (above * radix + i128::from(limb)) % whole);
        // A cut value is completed by the multiple of the modulus that makes it divisible.
        let mut above = 0;
        if remainder != 0 {
            let modulus = word::pow_mod(self.radix.into(), self.max_limbs as u64, divisor);
            let multiple = word::solve(modulus.into(), -remainder, divisor);
            let multiple = multiple.filter(|_| self.max_limbs < usize::MAX);
            above = multiple.ok_or(Error::check("an exact division left a remainder"))?.into();
            limbs.resize(self.max_limbs, 0);
        }
        for limb in limbs.iter_mut().rev() {
            let value = above * radix + i128::from(*limb);
            (*limb, above) = ((value / whole) as Limb, value % whole);
        }
        Ok(self.carried(limbs.into_iter().map(i64::from)))
    }

    fn div_by_long(&mut self, a: Operand<Self>, divisor: BigUint) -> Result<Vec<Limb>> {
        let mut value = big::from_limbs(&a, self.radix);
        drop(a);
        if self.max_limbs < usize::MAX {
            // The radix's primes divide a cut value as they stand. For the rest of the divisor it
            // is completed by a multiple of the modulus.
            let rest = coprime_part(divisor.clone(), self.radix.into());
            let modulus = big::pow(self.radix.into(), self.max_limbs as u64);
            let inverse =
                big::inverse(BigUint::from(self.radix) % &rest, &rest).unwrap_or_default();
            let rest = Divisor::new(rest);
            let times = |x: &BigUint, y: &BigUint| rest.div_rem(big::mul(x, y)).1;
            let lack = big::mod_floor(-&value, rest.value());
            let inverse = word::power(
                BigUint::one(),
                self.max_limbs as u64,
                |x| times(x, x),
                |x| times(&x, &inverse),
            );
            value += BigInt::from(big::mul(&times(&lack, &inverse), &modulus));
        }
        self.constant(&exact::quotient(value, &divisor)?)
    }

    fn trimmed(&self, mut limbs: Vec<Limb>) -> Vec<Limb> {
        limbs.truncate(self.max_limbs);
        limbs.truncate(limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1));
        limbs.shrink_to_fit();
        limbs
    }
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

impl Ring for Radix {
    type Constant = BigInt;
    type Value = Vec<Limb>;

    fn constant(&mut self, constant: &BigInt) -> Result<Vec<Limb>> {
        let count = (constant.bits() as f64 / word::log2(self.radix.into())) as usize + 2;
        let sign = if constant.sign() == Sign::Minus { -1 } else { 1 };
        let mut digits = Vec::with_capacity(count);
        let mut push = |digit: u64| digits.push(sign * digit as Limb);
        big::to_digits(
            constant.magnitude().clone(),
            self.radix.into(),
            count,
            &CancelHandle::new(),
            &mut push,
        )?;
        Ok(self.carried(digits.into_iter().map(i64::from)))
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<Vec<Limb>> {
        let at = |limbs: &[Limb], index: usize| limbs.get(index).map_or(0, |&limb| i64::from(limb));
        Ok(self.carried((0..a.len().max(b.len())).map(|i| at(&a, i) + sign.factor() * at(&b, i))))
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<Vec<Limb>> {
        let (a, b) = (a.as_slice(), b.as_slice());
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if short.len() >= FFT_PRODUCT_LIMBS {
            let product = fft::product(a, (!std::ptr::eq(a, b)).then_some(b), self.radix);
            let product =
                product.map_err(|_| Error::check("a product of limbs was wrong every time"))?;
            return Ok(self.trimmed(product));
        }
        Ok(self.carried((0..short.len() + long.len()).map(|index| {
            let first = (index + 1).saturating_sub(long.len()).min(short.len());
            let pairs = short[first..].iter().zip(long[..index + 1 - first].iter().rev());
            pairs.map(|(&x, &y)| i64::from(x) * i64::from(y)).sum()
        })))
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<Vec<Limb>> {
        match divisor.to_u64() {
            Some(word) => self.div_by_word(a, word),
            None => self.div_by_long(a, divisor.clone()),
        }
    }
}
