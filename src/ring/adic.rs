//! Floating-point p-adic numbers: a power of a prime p times a *unit*, a number that p does not
//! divide. Only the lowest digits of the unit in base p are known.

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use super::factored::divide_out;
use super::{Addend, Modular, Operand, Ring};
use crate::big;
use crate::control::CancelHandle;
use crate::error::Result;

/// A p-adic number: p^`exponent` times a number that is congruent to `unit` modulo p^`digits`.
#[derive(Clone, Debug)]
pub(crate) struct Adic {
    pub(crate) exponent: BigUint,
    /// Whether `exponent` is exactly how often p divides the number. Otherwise it is a lower bound,
    /// and `digits` is 0.
    pub(crate) is_exact: bool,
    pub(crate) unit: BigUint,
    pub(crate) digits: u64,
}

/// The ring of p-adic numbers whose units are known to at most `digits` digits in base `prime`. The
/// value `None` stands for exactly zero.
pub(crate) struct Adics {
    pub(crate) prime: u64,
    pub(crate) digits: u64,
    /// The arithmetic of the units, modulo `prime`^`digits`.
    pub(crate) units: Modular,
}

impl Adics {
    pub(crate) fn new(prime: u64, digits: u64, cancel: &CancelHandle) -> Self {
        Self { prime, digits, units: Modular::cancellable(big::pow(prime, digits), cancel) }
    }

    /// The value p^`exponent`·x, where x is congruent to `residue` modulo p^`digits`. Each factor p of
    /// x moves into the exponent, and leaves one digit fewer known.
    pub(crate) fn normalised(&self, exponent: BigUint, residue: BigInt, digits: u64) -> Adic {
        let mut unit = big::mod_floor(residue, self.units.working_modulus());
        let lost = if unit.is_zero() {
            digits
        } else {
            divide_out(&mut unit, &self.prime.into()).min(digits)
        };
        Adic { exponent: exponent + lost, is_exact: lost < digits, unit, digits: digits - lost }
    }

    /// A positive integer as a power of the prime times a unit.
    fn positive(&self, number: &BigUint) -> Adic {
        let mut rest = number.clone();
        let exponent = divide_out(&mut rest, &self.prime.into()).into();
        Adic { exponent, is_exact: true, unit: self.units.reduced(rest), digits: self.digits }
    }

    fn negated(&self, value: Adic) -> Adic {
        Adic { unit: self.units.reduced(self.units.working_modulus() - value.unit), ..value }
    }
}

impl Ring for Adics {
    type Constant = BigInt;
    type Value = Option<Adic>;

    fn constant(&mut self, constant: &BigInt) -> Result<Option<Adic>> {
        Ok((!constant.is_zero()).then(|| {
            let magnitude = self.positive(constant.magnitude());
            if *constant < BigInt::ZERO { self.negated(magnitude) } else { magnitude }
        }))
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<Option<Adic>> {
        let b = b.into_owned().map(|b| match sign {
            Addend::Plus => b,
            Addend::Minus => self.negated(b),
        });
        let (low, high) = match (a.into_owned(), b) {
            (Some(a), Some(b)) if a.exponent <= b.exponent => (a, b),
            (Some(a), Some(b)) => (b, a),
            (a, b) => return Ok(a.or(b)),
        };
        let gap = (&high.exponent - &low.exponent).to_u64().unwrap_or(u64::MAX);
        let digits = low.digits.min(gap.saturating_add(high.digits));
        if gap == 0 {
            let sum = (low.unit + high.unit).into();
            return Ok(Some(self.normalised(low.exponent, sum, digits)));
        }
        let shifted =
            self.units.product(&high.unit, &big::pow(self.prime, gap.min(self.digits)))?;
        Ok(Some(Adic { unit: self.units.reduced(low.unit + shifted), digits, ..low }))
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<Option<Adic>> {
        let (Some(a), Some(b)) = (&*a, &*b) else { return Ok(None) };
        let (exponent, unit) = (&a.exponent + &b.exponent, self.units.product(&a.unit, &b.unit)?);
        Ok(Some(Adic {
            exponent,
            is_exact: a.is_exact && b.is_exact,
            unit,
            digits: a.digits.min(b.digits),
        }))
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<Option<Adic>> {
        let Some(a) = a.into_owned() else { return Ok(None) };
        let Adic { exponent, unit, .. } = self.positive(divisor);
        let unit = self.units.product(&a.unit, &self.units.inverse(unit)?)?;
        // The quotient is an integer, so an exponent that is only a bound stops at 0.
        Ok(Some(Adic { exponent: a.exponent.max(exponent.clone()) - exponent, unit, ..a }))
    }
}

#[cfg(test)]
mod tests {
    use std::borrow::Cow;

    use fastrand::Rng;
    use num_integer::Integer;

    use super::*;
    use crate::big::testing;

    fn assert_describes(adic: Option<&Adic>, value: &BigInt, prime: u64) {
        let Some(adic) = adic else { return assert!(value.is_zero()) };
        let power = |exponent| BigInt::from(big::pow(prime, exponent));
        let (unit, rest) = value.div_rem(&power(adic.exponent.to_u64().unwrap()));
        assert!(rest.is_zero(), "{adic:?} {value}");
        assert!(if adic.is_exact { !unit.is_multiple_of(&power(1)) } else { adic.digits == 0 });
        assert!((unit - BigInt::from(adic.unit.clone())).is_multiple_of(&power(adic.digits)));
    }

    #[test]
    fn exponents_and_units_are_those_of_the_integer() {
        let (mut rng, cancel, mut sure) = (Rng::with_seed(1), CancelHandle::default(), 0);
        for _ in 0..500 {
            let prime = rng.choice([2, 3, 5, 257, u64::MAX - 58]).unwrap();
            let mut ring = Adics::new(prime, rng.choice([0, 1, 2, 9, 40]).unwrap(), &cancel);
            // Numbers that differ by a power of the prime cancel deeply.
            let (near, mut values) = (BigInt::from(testing::number(&mut rng, 70)), Vec::new());
            for index in 0..6 {
                let power = BigInt::from(big::pow(prime, rng.u64(..12)));
                let value = power * rng.i8(-2..=2) + &near * (index % 2);
                values.push((ring.constant(&value).unwrap(), value));
            }
            for _ in 0..20 {
                let [(a, x), (b, y)] = [(); 2].map(|()| rng.choice(&values).unwrap());
                let (a, b) = (Cow::Borrowed(a), Cow::Borrowed(b));
                let (adic, value) = match rng.u8(..if x.bits() + y.bits() < 3000 { 4 } else { 2 }) {
                    0 => (ring.add(a, Addend::Plus, b), x + y),
                    1 => (ring.add(a, Addend::Minus, b), x - y),
                    2 if !y.is_zero() => (ring.div(a, x.gcd(y).magnitude()), x / x.gcd(y)),
                    _ => (ring.mul(a, b), x * y),
                };
                let adic = adic.unwrap();
                assert_describes(adic.as_ref(), &value, prime);
                sure += u32::from(adic.as_ref().is_some_and(|adic| adic.is_exact));
                values.push((adic, value));
            }
        }
        assert!(sure > 5000, "{sure}");
    }

    #[test]
    fn a_gap_past_a_word_leaves_the_lower_addend() {
        let cancel = CancelHandle::default();
        let mut ring = Adics::new(5, 3, &cancel);
        let (low, exponent) =
            (ring.constant(&35.into()).unwrap(), (BigUint::from(1u8) << 64) + 1u8);
        let high = Some(Adic { exponent, is_exact: true, unit: 1u8.into(), digits: 3 });
        let sum = ring.add(Cow::Owned(high), Addend::Minus, Cow::Owned(low)).unwrap().unwrap();
        assert_eq!((sum.exponent, sum.unit, sum.digits), (1u8.into(), 118u8.into(), 3));
    }
}
