//! The three forms to which every factorial, primorial, binomial coefficient and Catalan number is
//! reduced, so that the algorithms need no other cases.

use std::f64::consts::LOG2_E;
use std::ops::RangeInclusive;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::progression::{LOG_FRACTION_BITS, Progression};

/// The product of the primes up to x has at most x times this many bits, and one more:
/// θ(x) < 1.01624·x (Rosser and Schoenfeld, 1962).
pub(super) const PRIMORIAL_BITS_PER_UNIT: f64 = 1.01625 * LOG2_E;

/// A lower bound on primorials: for x ≥ `from`, the primorial of x has at least x·`millibits`/1000
/// bits.
struct PrimorialFloor {
    from: u32,
    millibits: u32,
}

/// With θ(x) the natural logarithm of the primorial, θ(x) > 0.98·x from 7481 on, and 0.84·x from 101.
///
/// `tests/prime_bounds.rs` checks these and the upper bound for every x up to 10^6. From there on,
/// θ(x) > x - 1.95·√x up to 10^19 (Büthe, 2018), and θ(x) > x - x/ln x (Rosser and Schoenfeld,
/// 1962).
const PRIMORIAL_FLOORS: [PrimorialFloor; 2] =
    [PrimorialFloor { from: 7481, millibits: 1413 }, PrimorialFloor { from: 101, millibits: 1211 }];

/// [`PRIMORIAL_BITS_PER_UNIT`] in thousandths of a bit, rounded up.
const PRIMORIAL_MAX_MILLIBITS: u32 = 1467;

/// A factorial or a related number, in the form that the algorithms work on.
#[derive(Clone, Debug)]
pub(super) enum ProductFormula {
    Zero,
    /// The product of the terms of `top`, divided by the factorial of `bottom`. If `bottom` is above 1,
    /// the quotient divides some binomial coefficient C(m, k), where m is the last term of `top`.
    Quotient {
        top: Progression,
        bottom: BigUint,
    },
    /// The product of the primes up to this number.
    Primorial(BigUint),
}

impl From<Progression> for ProductFormula {
    fn from(top: Progression) -> Self {
        Self::Quotient { top, bottom: BigUint::one() }
    }
}

impl ProductFormula {
    /// Proved bounds on the bit length.
    pub(super) fn bit_bounds(&self) -> RangeInclusive<BigUint> {
        match self {
            Self::Zero => BigUint::ZERO..=BigUint::ZERO,
            Self::Quotient { top, bottom } => {
                let (top, bottom) = (top.log2_bounds(), Progression::up_to(bottom).log2_bounds());
                let bits = |log2: BigInt| {
                    (log2.to_biguint().unwrap_or_default() >> LOG_FRACTION_BITS) + 1u8
                };
                bits(top.start() - bottom.end())..=bits(top.end() - bottom.start())
            }
            Self::Primorial(n) => {
                let floor = PRIMORIAL_FLOORS.iter().find(|floor| *n >= floor.from.into());
                let bits = |millibits: u32| n * millibits / 1000u32 + 1u8;
                bits(floor.map_or(0, |floor| floor.millibits))..=bits(PRIMORIAL_MAX_MILLIBITS)
            }
        }
    }

    pub(super) fn max_bits(&self) -> f64 {
        self.bit_bounds().end().to_f64().unwrap_or(f64::INFINITY)
    }

    /// How often `prime` divides the number. It is 0 for the number 0.
    pub(super) fn exponent(&self, prime: u64) -> BigUint {
        match self {
            Self::Zero => BigUint::ZERO,
            Self::Quotient { top, bottom } => {
                top.exponent(prime) - Progression::up_to(bottom).exponent(prime)
            }
            Self::Primorial(n) => u8::from(*n >= prime.into()).into(),
        }
    }

    /// Whether `divisor` can be shown to divide the number without being factored.
    pub(super) fn is_known_multiple_of(&self, divisor: &BigUint) -> bool {
        match self {
            Self::Zero => true,
            Self::Quotient { top, bottom } if bottom.is_one() && top.count >= *divisor => {
                top.first.is_multiple_of(&(&top.step % divisor).gcd(divisor))
            }
            _ => divisor.is_one(),
        }
    }
}
