//! The constants of a circuit: integers, and numbers that are worked out in the form a ring needs.

use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use crate::control::Cost;
use crate::error::Result;
use crate::factorial::{Factorial, Piece};
use crate::ring::{
    Adic, Adics, Ball, Balls, Exact, Extent, Extents, Factored, LimbBalls, Modular, Radix, Ring,
};

#[derive(Clone, Debug)]
pub(crate) enum Constant {
    Integer(BigInt),
    /// Two are equal only if they are one.
    Deferred(Arc<dyn Deferred>),
}

/// The form in which a number is wanted.
#[derive(Clone, Copy)]
pub(crate) enum Need<'a> {
    Whole,
    Ball {
        precision: f64,
    },
    /// Modulo a number whose primes may be known.
    Residue {
        bits: f64,
        factored: Option<&'a Factored>,
    },
}

/// A number that has no short program, such as a tower or a factorial.
pub(crate) trait Deferred: Debug + Send + Sync {
    /// What is known of the size with no long work.
    fn extent(&self) -> Extent;

    fn value(&self) -> Result<BigInt>;

    /// A ball with about `precision` bits known. It is exact if they hold the number.
    fn ball(&self, precision: u64) -> Result<Ball>;

    /// A congruent number that is no longer than `modulus`.
    fn residue(&self, modulus: &BigUint) -> Result<BigInt>;

    /// The cost of one of those three, with its result. It is infinite if that is out of reach.
    fn cost(&self, need: Need) -> Cost;

    /// The memory that is held between uses.
    fn bytes(&self) -> u64;

    /// How many deferred numbers lie inside this one.
    fn nesting(&self) -> Nesting {
        Nesting::default()
    }

    fn as_factorial(&self) -> Option<&Factorial> {
        None
    }

    /// The number as a product of words, which a ring of limbs multiplies out by itself.
    fn as_words(&self) -> Option<&Piece> {
        None
    }
}

/// Deferred numbers inside one another. Each is worked out by a call from the one around it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Nesting {
    pub(crate) depth: u64,
    /// One that is used in several places counts for each.
    pub(crate) count: u64,
}

impl Nesting {
    pub(crate) fn beside(self, other: Self) -> Self {
        Self { depth: self.depth.max(other.depth), count: self.count.saturating_add(other.count) }
    }
}

impl Constant {
    pub(crate) fn integer(&self) -> Option<&BigInt> {
        if let Self::Integer(value) = self { Some(value) } else { None }
    }

    pub(crate) fn deferred(&self) -> Option<&dyn Deferred> {
        if let Self::Deferred(deferred) = self { Some(&**deferred) } else { None }
    }

    /// The heap that a copy takes. A deferred number is shared.
    pub(crate) fn copied_bytes(&self) -> u64 {
        self.integer().map_or(0, |value| value.bits() / 8)
    }

    fn identity(&self) -> (Option<&BigInt>, Option<*const ()>) {
        (self.integer(), self.deferred().map(|deferred| std::ptr::from_ref(deferred).cast()))
    }
}

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

/// A ring that can take in constants of type `C`.
pub(crate) trait Load<C = Constant>: Ring {
    fn load(&mut self, constant: &C) -> Result<Self::Value>;
}

/// A ring of integers that says how it takes in a deferred number.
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
        self.rounded(number.ball(self.precision)?)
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
        match number.as_words() {
            Some(piece) => self.product_of_words(piece.words(&self.cancel)?.into_iter()),
            None => self.constant(&number.value()?),
        }
    }
}

impl LoadDeferred for LimbBalls {
    fn deferred(&mut self, number: &dyn Deferred) -> Result<Self::Value> {
        self.constant(&number.value()?)
    }
}

impl LoadDeferred for Adics<'_> {
    fn deferred(&mut self, number: &dyn Deferred) -> Result<Option<Adic>> {
        let (prime, digits) = (self.prime, self.digits);
        let Some(factorial) = number.as_factorial() else {
            return Ok(Some(self.normalised(
                BigUint::ZERO,
                number.residue(self.units.modulus())?,
                digits,
            )));
        };
        let unit = || factorial.last_nonzero(prime, digits, self.units.cancel);
        let adic = |unit| Adic { exponent: factorial.exponent(prime), is_sure: true, unit, digits };
        (!factorial.is_zero())
            .then(|| if digits == 0 { Ok(BigUint::ZERO) } else { unit() }.map(adic))
            .transpose()
    }
}
