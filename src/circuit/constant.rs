//! The constants of a circuit: integers, and deferred numbers. A deferred number has no short
//! program, so it is worked out only when a ring needs it, and only in the form that the ring
//! needs.

use std::any::Any;
use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use crate::control::{Cost, limits};
use crate::error::{Error, Result};
use crate::ring::{
    Adic, Adics, Ball, Extent, Factored, PrimePower, Sparse, Sparses, no_pattern, too_vast,
};

/// The value of a constant step.
#[derive(Clone, Debug)]
pub(crate) enum Constant {
    Integer(BigInt),
    /// Deferred numbers are compared by address. The lowering makes equal numbers share one allocation.
    Deferred(Arc<dyn Deferred>),
}

/// The form in which a number is wanted.
#[derive(Clone, Copy)]
pub(crate) enum Need<'a> {
    Whole,
    Ball {
        precision: f64,
    },
    /// Modulo a number of `bits` bits, whose primes may be known.
    Residue {
        bits: f64,
        factored: Option<&'a Factored>,
    },
}

/// A number that has no short program.
///
/// Each form in which it can be computed is one method. An implementation overrides those that it
/// can compute directly. The defaults derive the others, or refuse them.
pub(crate) trait Deferred: Any + Debug + Send + Sync {
    /// The sign and the bounds on the size that are known without long work.
    ///
    /// Return a ball, such as [`Ball::bounded`] with a lower bound. [`Extent::within`] is only for a
    /// number too large for a ball: a query ignores the sign of such an extent unless the number is
    /// proved to reach 2^(2^64).
    fn extent(&self) -> Extent;

    /// The cost of [`value`](Self::value), [`ball`](Self::ball) or [`residue`](Self::residue), with
    /// the memory of the result. It is infinite if that form is out of reach, as the whole number
    /// and the ball are by default.
    fn cost(&self, need: Need) -> Cost;

    /// The memory that is held between uses.
    fn bytes(&self) -> u64;

    /// A number that is congruent to this one modulo `modulus`, and no longer than `modulus`. It may
    /// be negative.
    fn residue(&self, modulus: &BigUint) -> Result<BigInt>;

    /// The whole number.
    fn value(&self) -> Result<BigInt> {
        Err(too_vast())
    }

    /// A ball around the number, accurate to about `precision` bits. It is exact if the number fits in
    /// that many bits.
    fn ball(&self, _precision: u64) -> Result<Ball> {
        self.value().map(Ball::exact)
    }

    /// If the number has b bits, a bound on the bit length of b itself. Only a power or a sequence term
    /// with a very long exponent or index returns a bound, because its extent is far looser than its
    /// ball.
    fn size_bits(&self) -> Option<f64> {
        None
    }

    /// Notes that a plan has counted the cost of a low-precision ball. If the number caches that ball,
    /// `cost` then counts no time for later requests for it.
    fn assume_ball_made(&self) {}

    /// The error that says why no ball can be had, for a number whose ball has an infinite cost.
    fn ball_refusal(&self) -> Error {
        let cause = "its leading digits cannot be computed";
        Error::out_of_reach("a part of the number", cause, "ask for a remainder")
    }

    /// The error to report if the number's residue cannot be computed for any modulus. Otherwise
    /// `None`.
    fn residue_refusal(&self) -> Option<Error> {
        None
    }

    /// The number as a power of the ring's prime, times a cofactor. The default finds at most as
    /// many factors of the prime as the ring has digits.
    fn adic(&self, ring: &Adics) -> Result<Adic> {
        Ok(ring.normalised(BigUint::ZERO, self.residue(ring.units.working_modulus())?, ring.digits))
    }

    /// The cost of [`adic`](Self::adic), in a ring that keeps the cofactor modulo `power`.
    fn adic_cost(&self, power: PrimePower) -> Cost {
        let modulus = Factored::power(power.prime, power.exponent);
        self.cost(Need::Residue { bits: power.bits(), factored: Some(&modulus) })
    }

    /// Machine words whose product is the number. A ring of limbs multiplies those out faster than
    /// it converts the value.
    fn words(&self) -> Result<Option<Vec<u64>>> {
        Ok(None)
    }

    /// The cost of [`words`](Self::words), if the number has that form.
    fn words_cost(&self) -> Option<Cost> {
        None
    }

    /// The number as a product of powers of shorter numbers, if that makes many residues cheaper.
    /// The product of the constants at index k is raised to the power 2^k.
    fn factors(&self) -> Result<Option<Vec<Vec<Constant>>>> {
        Ok(None)
    }

    /// The number as a sum of a few terms c·r^e, where r is the ring's root. It is an error if the
    /// number has no such form.
    fn sparse(&self, _ring: &mut Sparses) -> Result<Sparse> {
        Err(no_pattern())
    }

    /// Whether this number's magnitude is proved to exceed that of any circuit whose only deferred
    /// constants are `others`. `dominant.rs` asks this when the extents do not show a circuit's sign.
    fn is_far_above(&self, _others: &[&dyn Deferred]) -> bool {
        false
    }

    /// How many deferred numbers lie inside this one.
    fn nesting(&self) -> Nesting {
        Nesting::default()
    }

    /// The name for this number's `nesting` in the error message, if the nesting exceeds a limit.
    fn nesting_name(&self) -> &'static str {
        "the nesting of numbers"
    }
}

/// How deeply deferred numbers are nested inside one another, and how many there are. Each is computed
/// by a call from the number that contains it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Nesting {
    pub(crate) depth: u64,
    /// A number that is used in several places counts once for each.
    pub(crate) count: u64,
}

impl Nesting {
    /// The nesting of two numbers that are used side by side.
    pub(crate) fn beside(self, other: Self) -> Self {
        Self { depth: self.depth.max(other.depth), count: self.count.saturating_add(other.count) }
    }

    /// Checks the depth and the count against their limits, so that the number can be planned and
    /// computed. `name` is what the error message calls the nesting.
    pub(crate) fn admit(self, name: &'static str) -> Result<()> {
        let (asked, limit, unit) = if self.depth >= limits::DEFERRED_DEPTH {
            (self.depth + 1, limits::DEFERRED_DEPTH, "levels")
        } else if self.count > limits::DEFERRED_COUNT {
            (self.count, limits::DEFERRED_COUNT, "cases to plan")
        } else {
            return Ok(());
        };
        let (asked, limit) = (format!("{asked} {unit}"), format!("{limit} {unit}"));
        Err(Error::limit(name, asked, limit, "nest fewer of them"))
    }
}

impl Constant {
    pub(crate) fn integer(&self) -> Option<&BigInt> {
        if let Self::Integer(value) = self { Some(value) } else { None }
    }

    pub(crate) fn deferred(&self) -> Option<&Arc<dyn Deferred>> {
        if let Self::Deferred(deferred) = self { Some(deferred) } else { None }
    }

    /// The heap memory that a clone takes. It is 0 for a deferred number, which is shared.
    #[inline(never)]
    pub(crate) fn copied_bytes(&self) -> u64 {
        self.integer().map_or(0, |value| value.bits() / 8)
    }
}

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a == b,
            (Self::Deferred(a), Self::Deferred(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Integer(value) => value.hash(state),
            Self::Deferred(number) => Arc::as_ptr(number).cast::<()>().hash(state),
        }
    }
}
