//! How each ring converts a circuit's constants, above all the deferred ones, to its own values.

use num_bigint::BigInt;

use super::constant::{Constant, Deferred};
use crate::error::Result;
use crate::ring::{
    Adic, Adics, Ball, Balls, Exact, Extent, Extents, LimbBalls, Modular, Radix, Ring, Sparse,
    Sparses,
};

/// A ring that can convert constants of type `C` to its own values.
pub(crate) trait Load<C = Constant>: Ring {
    fn load(&mut self, constant: &C) -> Result<Self::Value>;
}

/// A ring that already converts integers, and so needs only this method to load any [`Constant`].
pub(crate) trait LoadDeferred: Ring<Constant = BigInt> {
    fn deferred(&mut self, number: &dyn Deferred) -> Result<Self::Value>;
}

impl<R: LoadDeferred> Load for R {
    fn load(&mut self, constant: &Constant) -> Result<R::Value> {
        match constant {
            Constant::Integer(value) => self.constant(value),
            Constant::Deferred(number) => self.deferred(&**number),
        }
    }
}

impl LoadDeferred for Exact {
    fn deferred(&mut self, number: &dyn Deferred) -> Result<BigInt> {
        self.admitted(number.value()?)
    }
}

impl LoadDeferred for Balls {
    fn deferred(&mut self, number: &dyn Deferred) -> Result<Ball> {
        Ok(self.rounded(number.ball(self.precision)?))
    }
}

impl LoadDeferred for Extents {
    fn deferred(&mut self, number: &dyn Deferred) -> Result<Extent> {
        Ok(number.extent())
    }
}

impl LoadDeferred for Modular {
    fn deferred(&mut self, number: &dyn Deferred) -> Result<BigInt> {
        number.residue(self.working_modulus())
    }
}

impl LoadDeferred for Radix {
    fn deferred(&mut self, number: &dyn Deferred) -> Result<Self::Value> {
        self.release();
        match number.words()? {
            Some(words) => self.product_of_words(words.into_iter()),
            None => self.constant(&number.value()?),
        }
    }
}

impl LoadDeferred for LimbBalls {
    fn deferred(&mut self, number: &dyn Deferred) -> Result<Self::Value> {
        self.constant(&number.value()?)
    }
}

impl LoadDeferred for Adics {
    fn deferred(&mut self, number: &dyn Deferred) -> Result<Option<Adic>> {
        number.adic(self).map(Some)
    }
}

impl LoadDeferred for Sparses<'_> {
    fn deferred(&mut self, number: &dyn Deferred) -> Result<Sparse> {
        number.sparse(self)
    }
}
