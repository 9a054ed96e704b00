//! The integers modulo u·B^L + v, by FFT: the ring in which the sum spends its time.

use std::borrow::Cow;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{Addend, Operand, Ring};
use crate::error::{Error, Result};
use crate::fft::{Convolution, Cyclic, Dither, Limb, Modulus, UnsafeRoundoff, Wrapped};

/// Uncarried limbs stay under this, so that the sum of two is still exact and safe to carry.
const MAX_LIMB: u64 = 1 << 48;

/// How far limbs may grow between two carries while a long constant is loaded.
const MAX_GROWTH: i64 = 1 << 24;

/// The error of an operation that was not safe. The caller starts again with another dither.
pub(crate) const UNSAFE: Error = Error::CheckFailed { message: "the FFT's round-off was unsafe" };

impl From<UnsafeRoundoff> for Error {
    fn from(_: UnsafeRoundoff) -> Self {
        UNSAFE
    }
}

#[derive(Clone)]
pub(crate) enum Value {
    /// A constant that multiplies or adds without a transform.
    Small(i64),
    /// A constant that takes a buffer only while it is in use.
    Short(Arc<Vec<Limb>>),
    Long(Long),
}

/// The value u·`factor`·`number`. Additions and small factors leave their carries for later.
#[derive(Clone)]
pub(crate) struct Long {
    number: Wrapped,
    factor: i64,
    /// A bound on the limbs, unless they are fresh from a carry.
    loose_bound: Option<u64>,
}

pub(crate) struct Wrapping<'a> {
    convolution: Convolution<'a>,
    modulus: Modulus,
    is_dithered: bool,
    /// Spare buffers. They outlive the ring, so that a thread allocates only once.
    pool: &'a mut Vec<Wrapped>,
}

impl<'a> Wrapping<'a> {
    pub(crate) fn new(
        cyclic: &'a Cyclic,
        modulus: Modulus,
        dither: Dither,
        pool: &'a mut Vec<Wrapped>,
    ) -> Self {
        let convolution = Convolution::new(cyclic, modulus, dither);
        Self { convolution, modulus, is_dithered: dither != Dither::NONE, pool }
    }

    /// The largest constant that counts as small.
    pub(crate) fn max_small(radix: u32) -> u64 {
        MAX_LIMB / u64::from(radix)
    }

    /// Balanced limbs that, times u, are congruent to the value.
    pub(crate) fn balanced(&mut self, value: Operand<Self>) -> Result<Wrapped> {
        let mut long = self.owned(value)?;
        self.carry(&mut long)?;
        Ok(long.number)
    }

    fn buffer(&mut self) -> Wrapped {
        self.pool.pop().unwrap_or_else(|| Wrapped::zero(self.modulus))
    }

    fn bound(&self, long: &Long) -> u64 {
        long.loose_bound.unwrap_or(self.modulus.radix.into()) * long.factor.unsigned_abs()
    }

    fn carry(&mut self, long: &mut Long) -> Result<()> {
        if long.factor != 1 || long.loose_bound.is_some() {
            self.convolution.carry(&mut long.number, long.factor)?;
            (long.factor, long.loose_bound) = (1, None);
        }
        Ok(())
    }

    /// The value in a buffer of its own.
    fn owned(&mut self, value: Operand<Self>) -> Result<Long> {
        let value = match value {
            Cow::Owned(Value::Long(long)) => return Ok(long),
            value => value,
        };
        let mut number = self.buffer();
        match &*value {
            Value::Long(long) => {
                number.copy_from(&long.number);
                Ok(Long { number, factor: long.factor, loose_bound: long.loose_bound })
            }
            Value::Small(small) => {
                number.set(&[]);
                number.add_over_u(self.modulus, *small);
                Ok(fresh(number))
            }
            Value::Short(limbs) => self.loaded(number, limbs),
        }
    }

    /// Loads a number of any length, by Horner's rule on its blocks of L limbs. X is -v/u, so each
    /// block puts a factor u into `scale`, and one division takes them all out.
    fn loaded(&mut self, mut number: Wrapped, limbs: &[Limb]) -> Result<Long> {
        let Modulus { u, v, radix, .. } = self.modulus;
        let mut blocks = limbs.chunks(self.modulus.limbs).rev();
        number.set(blocks.next().unwrap_or_default());
        // The limbs are within `growth` times their balance.
        let (mut scale, mut growth) = (1, 1);
        for block in blocks {
            if growth * (u + v) * u > MAX_GROWTH {
                self.convolution.divide(&mut number, scale as u64).ok_or(UNSAFE)?;
                self.convolution.carry(&mut number, 1)?;
                (scale, growth) = (1, 1);
            }
            (scale, growth) = (scale * u, growth * (u + v));
            number.accumulate(self.modulus, [-v, scale], block);
        }
        let mut long = self.divided(number, (scale * u) as u64)?;
        if growth > 1 && 2 * growth > scale * u {
            long.loose_bound = Some((growth as u64 + 1) * u64::from(radix));
        }
        Ok(long)
    }

    fn divided(&self, mut number: Wrapped, divisor: u64) -> Result<Long> {
        self.convolution.divide(&mut number, divisor).ok_or(UNSAFE)?;
        let loose_bound = self.is_dithered.then_some(2 * u64::from(self.modulus.radix));
        Ok(Long { number, factor: 1, loose_bound })
    }

    fn scaled(&mut self, value: Operand<Self>, small: i64) -> Result<Long> {
        let mut long = self.owned(value)?;
        if self.bound(&long).saturating_mul(small.unsigned_abs()) > MAX_LIMB {
            self.carry(&mut long)?;
        }
        Ok(Long { factor: long.factor * small, ..long })
    }

    /// `sign`·`value` + `small`.
    fn shifted(&mut self, value: Operand<Self>, sign: i64, small: i64) -> Result<Long> {
        let mut long = self.scaled(value, sign)?;
        if long.factor.abs() != 1 {
            self.carry(&mut long)?;
        }
        long.number.add_over_u(self.modulus, small * long.factor);
        Ok(long)
    }

    /// `signs[0]`·`target` + `signs[1]`·`other`, in the buffer of `target`.
    fn combined(
        &mut self,
        target: Operand<Self>,
        signs: [i64; 2],
        other: Operand<Self>,
    ) -> Result<Long> {
        let mut sum = self.owned(target)?;
        let other = match other {
            Cow::Borrowed(Value::Long(long)) => Cow::Borrowed(long),
            other => Cow::Owned(self.owned(other)?),
        };
        let factors = [signs[0] * sum.factor, signs[1] * other.factor];
        self.convolution.combine(&mut sum.number, factors, &other.number);
        let bound = (self.bound(&sum) + self.bound(&other)).max(self.modulus.radix.into());
        (sum.factor, sum.loose_bound) = (1, Some(bound));
        if let Cow::Owned(other) = other {
            self.pool.push(other.number);
        }
        if bound > MAX_LIMB {
            self.carry(&mut sum)?;
        }
        Ok(sum)
    }
}

fn fresh(number: Wrapped) -> Long {
    Long { number, factor: 1, loose_bound: None }
}

impl Ring for Wrapping<'_> {
    type Constant = Arc<Vec<Limb>>;
    type Value = Value;

    fn constant(&mut self, limbs: &Arc<Vec<Limb>>) -> Result<Value> {
        let radix = self.modulus.radix;
        let horner =
            |above: i64, &limb: &Limb| above.checked_mul(radix.into())?.checked_add(limb.into());
        let small = limbs.iter().rev().try_fold(0, horner);
        let small = small.filter(|small| small.unsigned_abs() <= Self::max_small(radix));
        Ok(small.map_or_else(|| Value::Short(Arc::clone(limbs)), Value::Small))
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<Value> {
        let sign = sign.factor();
        match (&*a, &*b) {
            (_, &Value::Small(small)) => self.shifted(a, 1, sign * small),
            (&Value::Small(small), _) => self.shifted(b, sign, small),
            (Value::Long(_), _) if matches!(a, Cow::Borrowed(_)) => self.combined(b, [sign, 1], a),
            _ => self.combined(a, [1, sign], b),
        }
        .map(Value::Long)
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<Value> {
        match (&*a, &*b) {
            (_, &Value::Small(small)) => self.scaled(a, small),
            (&Value::Small(small), _) => self.scaled(b, small),
            _ => {
                let (mut a, mut b) = (self.balanced(a)?, self.balanced(b)?);
                self.convolution.multiply(&mut a, &mut b)?;
                self.pool.push(b);
                Ok(fresh(a))
            }
        }
        .map(Value::Long)
    }

    fn square(&mut self, a: Operand<Self>) -> Result<Value> {
        let mut a = self.balanced(a)?;
        self.convolution.square(&mut a)?;
        Ok(Value::Long(fresh(a)))
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<Value> {
        let divisor =
            divisor.to_u64().filter(|&word| word <= Modulus::MAX_DIVISOR).ok_or(UNSAFE)?;
        let a = self.balanced(a)?;
        self.divided(a, divisor).map(Value::Long)
    }
}
