//! A number whose arguments are too long to be worked out, so that only its size is known.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint, Sign};

use crate::circuit::{Deferred, Need, StepId};
use crate::control::Cost;
use crate::control::limits::EXPONENT_BITS;
use crate::error::{Error, Result};
use crate::program::{Key, Lowering, Natural};
use crate::ring::{Extent, Factored, Interval};

/// A deferred constant that has a sign and a size, but whose digits cannot be computed.
#[derive(Debug)]
pub(super) struct SizeOnly {
    /// The name of the number in error messages.
    name: &'static str,
    extent: Extent,
    /// The query's base, if this is the factorial of a long number. Such a factorial is 0 modulo any
    /// short number, and also modulo a short number times any powers of the base's primes.
    factorial_base: Option<u64>,
}

impl SizeOnly {
    pub(super) fn new(name: &'static str, extent: Extent) -> Self {
        Self { name, extent, factorial_base: None }
    }

    /// A positive number whose base-2 logarithm lies in `log2`.
    pub(super) fn with_log2(name: &'static str, log2: &Interval) -> Self {
        Self::new(name, Extent::within(Some(Sign::Plus), log2.exp2()))
    }

    /// Marks the number as the factorial of a long number, in a query in `base`.
    pub(super) fn into_factorial(self, base: u64) -> Self {
        Self { factorial_base: Some(base), ..self }
    }

    /// Adds the number to the circuit as a deferred constant, and counts its memory. Numbers with the
    /// same `key` share one step.
    pub(super) fn lower(self, lowering: &mut Lowering, key: Key) -> Result<StepId> {
        let mut bytes = self.bytes();
        for argument in &key.arguments {
            bytes += match argument {
                Natural::Short(value) => value.bits() / 8,
                Natural::Long(number) => number.own_bytes(),
            };
        }
        lowering.once(key, |lowering| {
            lowering.keep(bytes);
            lowering.defer(Arc::new(self))
        })
    }

    fn refusal(&self) -> Error {
        let cause = "only the size is known, and no first or last digits";
        Error::out_of_reach(self.name, cause, "ask for the size, or compare it")
    }
}

impl Deferred for SizeOnly {
    fn extent(&self) -> Extent {
        self.extent.clone()
    }

    fn cost(&self, need: Need) -> Cost {
        match need {
            Need::Residue { bits, .. } if self.factorial_base.is_some() => Factored::cost(bits),
            _ => Cost::INFINITE,
        }
    }

    fn bytes(&self) -> u64 {
        size_of::<Self>() as u64 + Interval::HEAP_BYTES
    }

    fn residue(&self, modulus: &BigUint) -> Result<BigInt> {
        let divides = |base| {
            modulus.bits() <= EXPONENT_BITS
                || Factored::with_primes_of(modulus, base).rest.bits() <= EXPONENT_BITS
        };
        if self.factorial_base.is_some_and(divides) {
            Ok(BigInt::ZERO)
        } else {
            Err(self.refusal())
        }
    }

    fn ball_refusal(&self) -> Error {
        self.refusal()
    }

    fn residue_refusal(&self) -> Option<Error> {
        self.factorial_base.is_none().then(|| self.refusal())
    }
}
