//! A stand-in for a long constant. A lowering that is only for a plan (a cost estimate) uses it where it
//! skips work that the real query will do.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use crate::circuit::{Deferred, Measured, Need};
use crate::control::Cost;
use crate::error::Result;
use crate::primitive::cast;
use crate::ring::{Ball, Extent};

/// Stands for a remainder that has not been computed. It wraps a number that is at least as long, such
/// as the divisor, and reports that number's value and size. Its cost is that of an integer constant of
/// that length.
#[derive(Debug)]
pub(crate) struct Placeholder(pub(crate) Arc<Measured>);

impl Deferred for Placeholder {
    fn extent(&self) -> Extent {
        self.0.extent.clone()
    }

    fn value(&self) -> Result<BigInt> {
        self.0.value()
    }

    fn ball(&self, precision: u64) -> Result<Ball> {
        self.0.ball(precision)
    }

    fn residue(&self, modulus: &BigUint) -> Result<BigInt> {
        self.0.residue(modulus).map(BigInt::from)
    }

    fn cost(&self, _: Need) -> Cost {
        Cost::bits(2.0 * self.0.bits())
    }

    fn bytes(&self) -> u64 {
        cast::floor(self.0.bits() / 8.0)
    }
}
