//! The sign of a circuit whose constants are too large for their sizes to be compared.
//!
//! A deferred constant is *dominant* if it is proved to be larger than anything that a circuit can make
//! from the other constants. The circuit is then a polynomial in that constant with far smaller
//! coefficients, so it has the sign of its leading term.

use std::borrow::Cow::{Borrowed, Owned};
use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};

use super::constant::Deferred;
use super::graph::Circuit;
use super::load::LoadDeferred;
use crate::control::CancelHandle;
use crate::error::Result;
use crate::ring::{Addend, Ball, Balls, Extent, Extents, Operand, Ring};

/// The most deferred constants that are compared with one another.
const MAX_CONSTANTS: usize = 16;

/// The term of a polynomial with the highest degree. Its coefficient may be 0.
#[derive(Clone)]
struct LeadingTerm {
    /// The degree saturates: `u64::MAX` stands for that degree or any higher one.
    degree: u64,
    coefficient: Extent,
}

/// Arithmetic on leading terms. The variable is the magnitude of `dominant` over the product of the
/// circuit's divisors, so that every leading coefficient is an integer.
struct LeadingTerms<'a> {
    coefficients: Extents,
    dominant: &'a dyn Deferred,
    /// `dominant` divided by the variable: the product of the divisors, with the sign of `dominant`.
    scale: BigInt,
}

impl Circuit {
    /// The circuit's `extent`, with the sign and the lower bound that a dominant constant proves.
    #[inline(never)]
    pub(super) fn with_dominant_sign(
        &self,
        extent: Extent,
        precision: u64,
        cancel: &CancelHandle,
    ) -> Result<Extent> {
        if extent.sign().is_some() || extent.ball().is_some() {
            return Ok(extent);
        }
        let Some(dominant) = self.dominant() else { return Ok(extent) };
        let (own, divisor) = (dominant.extent(), self.divisor_product());
        let Some(sign) = own.sign() else { return Ok(extent) };
        let scale = BigInt::from_biguint(sign, divisor);
        let mut ring = LeadingTerms { coefficients: Extents(Balls { precision }), dominant, scale };
        let leading = self.evaluate(&mut ring, &mut |_, _| cancel.poll())?;
        let sign = leading.coefficient.sign().filter(|&sign| sign != Sign::NoSign);
        if sign.is_none() || leading.degree == u64::MAX {
            return Ok(extent);
        }
        // The other terms add up to less than half of the leading term, in magnitude.
        let least = own.interval().over(&Extent::Ball(Ball::exact(ring.scale * 2)).interval());
        Ok(Extent::within(sign, least.up_to(&extent.interval())))
    }

    /// The deferred constant that is proved to be dominant, if there is one.
    fn dominant(&self) -> Option<&dyn Deferred> {
        if self.deferred_constants().count() > MAX_CONSTANTS {
            return None;
        }
        for number in self.deferred_constants() {
            let mut others = Vec::new();
            for other in self.deferred_constants() {
                if !std::ptr::addr_eq(number, other) {
                    others.push(other);
                }
            }
            if number.is_far_above(&others) {
                return Some(number);
            }
        }
        None
    }
}

impl Ring for LeadingTerms<'_> {
    type Constant = BigInt;
    type Value = LeadingTerm;

    fn constant(&mut self, constant: &BigInt) -> Result<LeadingTerm> {
        Ok(LeadingTerm { degree: 0, coefficient: self.coefficients.constant(constant)? })
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<LeadingTerm> {
        let left = match a.degree.cmp(&b.degree) {
            Ordering::Greater => return Ok(a.into_owned()),
            Ordering::Equal => Borrowed(&a.coefficient),
            Ordering::Less => Owned(Extent::Ball(Ball::default())),
        };
        let coefficient = self.coefficients.add(left, sign, Borrowed(&b.coefficient))?;
        Ok(LeadingTerm { degree: b.degree, coefficient })
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<LeadingTerm> {
        let product = self.coefficients.mul(Borrowed(&a.coefficient), Borrowed(&b.coefficient));
        Ok(LeadingTerm { degree: a.degree.saturating_add(b.degree), coefficient: product? })
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<LeadingTerm> {
        let coefficient = self.coefficients.div(Borrowed(&a.coefficient), divisor)?;
        Ok(LeadingTerm { degree: a.degree, coefficient })
    }
}

impl LoadDeferred for LeadingTerms<'_> {
    fn deferred(&mut self, number: &dyn Deferred) -> Result<LeadingTerm> {
        Ok(if std::ptr::addr_eq(number, self.dominant) {
            LeadingTerm { degree: 1, coefficient: self.coefficients.constant(&self.scale)? }
        } else {
            LeadingTerm { degree: 0, coefficient: number.extent() }
        })
    }
}
