//! Sums, products and divisions modulo u·X + v. Small factors and carries are put off while the
//! limbs have room for them.

use std::borrow::Cow;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::inverse::InverseParts;
use super::sums::WaitingSums;
use super::value::{LazyResidue, MAX_LIMB, WrappingValue};
use super::workspace::Wrapping;
use crate::error::Result;
use crate::fft::{Modulus, ROUNDOFF_ERROR, Scaled};
use crate::ring::{Addend, Operand, Ring};

impl Ring for Wrapping<'_> {
    type Constant = WrappingValue;
    type Value = WrappingValue;

    fn constant(&mut self, constant: &WrappingValue) -> Result<WrappingValue> {
        Ok(constant.clone())
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<WrappingValue> {
        let sign = sign.factor();
        if let Some(sum) = self.waiting_sum(&a, sign, &b)? {
            return Ok(sum);
        }
        match (&*a, &*b) {
            (_, &WrappingValue::Small(small)) => self.plus_small(a, 1, sign * small),
            (&WrappingValue::Small(small), _) => self.plus_small(b, sign, small),
            (long, _) if long.long().is_some() && matches!(a, Cow::Borrowed(_)) => {
                self.sum_of(b, [sign, 1], a)
            }
            _ => self.sum_of(a, [1, sign], b),
        }
        .map(Into::into)
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<WrappingValue> {
        if let (long, &WrappingValue::Small(small)) | (&WrappingValue::Small(small), long) =
            (&*a, &*b)
            && let Some(waiting) = &mut self.waiting
            && let Some(multiple) = waiting.note(&[Scaled::new(small, long)], self.modulus.radix)
        {
            return Ok(multiple);
        }
        match (&*a, &*b) {
            (_, &WrappingValue::Small(small)) => self.scaled(a, small),
            (&WrappingValue::Small(small), _) => self.scaled(b, small),
            _ => {
                let (mut a, mut b) = (self.ready_for_product(a)?, self.ready_for_product(b)?);
                self.convolution.product(
                    &mut a.number,
                    Some(&mut b.number),
                    a.factor * b.factor,
                )?;
                self.recycle(b.number);
                Ok(LazyResidue::carried(a.number))
            }
        }
        .map(Into::into)
    }

    fn square(&mut self, a: Operand<Self>) -> Result<WrappingValue> {
        let mut a = self.ready_for_product(a)?;
        self.convolution.product(&mut a.number, None, a.factor * a.factor)?;
        Ok(LazyResidue::carried(a.number).into())
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<WrappingValue> {
        if let Some(word) = divisor.to_u64().filter(|&word| word <= Modulus::MAX_DIVISOR) {
            let a = self.balanced(a)?;
            return self.divided(a, 1, word).map(Into::into);
        }
        let long = self
            .long_divisors
            .iter()
            .find(|long| long.divisor == *divisor)
            .ok_or(ROUNDOFF_ERROR)?;
        let InverseParts { factor, addend } = long.inverse(self.modulus)?;
        let multiple = self.mul(Cow::Borrowed(&long.quotient), Cow::Owned(factor))?;
        let inverse = self.add(Cow::Owned(multiple), Addend::Plus, Cow::Owned(addend))?;
        self.mul(a, Cow::Owned(inverse))
    }
}

impl Wrapping<'_> {
    /// `a` + `sign`·`b` as a deferred sum, whose limbs are computed later. `None` if it cannot be
    /// deferred.
    fn waiting_sum(
        &mut self,
        a: &WrappingValue,
        sign: i64,
        b: &WrappingValue,
    ) -> Result<Option<WrappingValue>> {
        let (terms, radix) = ([Scaled::new(1, a), Scaled::new(sign, b)], self.modulus.radix);
        if let Some(sum) = self.waiting.as_mut().and_then(|sums| sums.note(&terms, radix)) {
            return Ok(Some(sum));
        }
        self.settle()?;
        match (a.long(), b.long()) {
            (Some(a), Some(b)) if !Arc::ptr_eq(a, b) => {
                Ok(self.waiting.insert(WaitingSums::new(a, b)).note(&terms, radix))
            }
            _ => Ok(None),
        }
    }

    /// The value with balanced limbs. Its pending factor is small enough to be applied when the product
    /// is carried.
    fn ready_for_product(&mut self, value: Operand<Self>) -> Result<LazyResidue> {
        let mut long = self.owned(value)?;
        if long.uncarried_bound.is_some()
            || long.factor.unsigned_abs() > self.modulus.radix.isqrt().into()
        {
            self.carry(&mut long)?;
        }
        Ok(long)
    }

    /// `sign`·`value` + `small`.
    fn plus_small(&mut self, value: Operand<Self>, sign: i64, small: i64) -> Result<LazyResidue> {
        let mut long = self.scaled(value, sign)?;
        if long.factor.abs() != 1 {
            self.carry(&mut long)?;
        }
        long.number.add_over_u(self.modulus, small * long.factor);
        Ok(long)
    }

    /// `signs[0]`·`target` + `signs[1]`·`other`, in the buffer of `target`.
    fn sum_of(
        &mut self,
        target: Operand<Self>,
        signs: [i64; 2],
        other: Operand<Self>,
    ) -> Result<LazyResidue> {
        let mut sum = self.owned(target)?;
        let other = match self.settled(other)? {
            Cow::Borrowed(WrappingValue::Long(long)) => Cow::Borrowed(&**long),
            other => Cow::Owned(self.owned(other)?),
        };
        let factors = [signs[0] * sum.factor, signs[1] * other.factor];
        self.convolution.combine(&mut sum.number, factors, &other.number);
        let bound = (sum.bound(self.modulus.radix) + other.bound(self.modulus.radix))
            .max(self.modulus.radix.into());
        (sum.factor, sum.uncarried_bound) = (1, Some(bound));
        if let Cow::Owned(other) = other {
            self.recycle(other.number);
        }
        if bound > MAX_LIMB {
            self.carry(&mut sum)?;
        }
        Ok(sum)
    }
}
