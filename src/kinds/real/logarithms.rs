//! Exponentials and logarithms of real numbers. Each cancels the other, and the logarithm of a power
//! of its base comes out as a fraction.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Signed, ToPrimitive};

use super::base_exponents::BaseExponents;
use super::expression::no_logarithm;
use super::node::RealNode;
use super::ratio::{MAX_BUILT_BITS, Ratio, ShortRatio};
use super::value::{FractionPower, Real, RealLowering};
use crate::circuit::{ONE, ZERO};
use crate::error::Result;
use crate::kinds::quotient::{RaisedFactor, factors_of};

impl RealLowering<'_> {
    pub(super) fn exp(&mut self, x: &Real) -> Result<Real> {
        let x = self.narrowed(x.clone())?;
        if let Real::Rational(ratio) = x
            && self.lowering.is_zero(ratio.numerator)?
        {
            return Ok(Real::integer(ONE));
        }
        if let Real::Other(node) = x
            && let RealNode::Ln(argument) = self.table.draft.nodes[node as usize]
            && let Some(ratio) = self.node_as_ratio(argument)
        {
            return Ok(Real::Rational(ratio));
        }
        let node = RealNode::Exp(self.node_of(&x));
        Ok(Real::Other(self.push(node)))
    }

    pub(super) fn ln(&mut self, x: &Real) -> Result<Real> {
        let x = self.narrowed(x.clone())?;
        match x {
            Real::Rational(_) | Real::Quadratic(_) if self.sign(&x)? != Sign::Plus => {
                return Err(no_logarithm());
            }
            Real::Rational(Ratio { numerator, denominator }) => {
                let excess = self.lowering.draft.sub(numerator, denominator);
                if self.lowering.is_zero(excess)? {
                    return Ok(Real::integer(ZERO));
                }
            }
            Real::Other(node) => {
                if let RealNode::Exp(argument) = self.table.draft.nodes[node as usize] {
                    let ratio = self.node_as_ratio(argument);
                    return Ok(ratio.map_or(Real::Other(argument), Real::Rational));
                }
            }
            _ => {}
        }
        let node = RealNode::Ln(self.node_of(&x));
        Ok(Real::Other(self.push(node)))
    }

    pub(super) fn log(&mut self, x: &Real, base: &Real) -> Result<Real> {
        let (ln_x, ln_base) = (self.ln(x)?, self.ln(base)?);
        let word = match base {
            Real::Rational(Ratio { numerator, denominator: ONE }) => {
                self.lowering.draft.integer_at(*numerator)
            }
            _ => None,
        };
        if let Some(word) = word.and_then(BigInt::to_u64).filter(|&word| word > 1)
            && let Some(exact) = self.exact_log(x, word)?
        {
            return Ok(Real::Rational(exact.write(&mut self.lowering.draft)));
        }
        self.div(&ln_x, &ln_base)
    }

    /// The logarithm of a positive `x` to `base` as a fraction, if the factors of `x` show it to be a
    /// rational power of `base`.
    fn exact_log(&mut self, x: &Real, base: u64) -> Result<Option<ShortRatio>> {
        let power = match self.narrowed(x.clone())? {
            Real::Rational(base) => {
                Some(FractionPower { base, exponent: ShortRatio::new(1.into(), 1.into()) })
            }
            other => self.as_fraction_power(&other)?,
        };
        let Some(FractionPower { base: ratio, exponent: times }) = power else { return Ok(None) };
        let Some(factors) = factors_of(&self.lowering.draft, ratio.numerator, ratio.denominator)
        else {
            return Ok(None);
        };
        let mut exponents = BaseExponents::new(base);
        // The numerator and the denominator, with the base's primes divided out. They must end up equal.
        let mut rests = [BigUint::one(), BigUint::one()];
        for RaisedFactor { base: factor, exponent } in factors {
            let factor = self.lowering.measured(factor)?;
            if factor.bits() > MAX_BUILT_BITS {
                return Ok(None);
            }
            let factor = self.lowering.value_or_guess(&factor)?.into_parts().1;
            let rest = exponents.take_from(factor, &exponent);
            let is_short = |count: &u32| f64::from(*count) * rest.bits() as f64 <= MAX_BUILT_BITS;
            match exponent.magnitude().to_u32().filter(is_short) {
                _ if rest.is_one() => {}
                Some(count) => rests[usize::from(exponent.is_negative())] *= rest.pow(count),
                None => return Ok(None),
            }
        }
        let log = exponents.logarithm().filter(|_| rests[0] == rests[1]);
        Ok(log.map(|log| {
            ShortRatio::new(log.numerator * times.numerator, log.denominator * times.denominator)
        }))
    }
}
