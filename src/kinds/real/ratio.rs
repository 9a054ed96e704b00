//! Fractions whose numerator and denominator are steps of the circuit, and arithmetic on steps that
//! folds short constants.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::One;

use crate::circuit::{Draft, ONE, Step, StepId, ZERO, zero_or_one_step};
use crate::control::limits::EXPONENT_BITS;
use crate::error::{Error, Result};
use crate::kinds::tower;
use crate::program::Lowering;
use crate::ring::Addend;

/// Constants of up to this many bits are combined at once, so that later rules can see their value.
pub(super) const FOLDED_BITS: u64 = 4096;

/// The most bits of a factor that is computed in full to see whether a root or a logarithm is a
/// fraction.
pub(super) const MAX_BUILT_BITS: f64 = 131_072.0;

/// A fraction of two steps, whose denominator is proved positive.
#[derive(Clone, Copy)]
pub(super) struct Ratio {
    pub(super) numerator: StepId,
    pub(super) denominator: StepId,
}

/// A fraction of two known integers, in its lowest terms.
#[derive(Clone)]
pub(super) struct ShortRatio {
    pub(super) numerator: BigInt,
    pub(super) denominator: BigInt,
}

impl ShortRatio {
    /// `denominator` must be positive.
    pub(super) fn new(numerator: BigInt, denominator: BigInt) -> Self {
        let common = numerator.gcd(&denominator);
        Self { numerator: numerator / &common, denominator: denominator / common }
    }

    pub(super) fn write(&self, draft: &mut Draft) -> Ratio {
        Ratio {
            numerator: constant(draft, self.numerator.clone()),
            denominator: constant(draft, self.denominator.clone()),
        }
    }
}

impl Ratio {
    pub(super) const fn integer(step: StepId) -> Self {
        Self { numerator: step, denominator: ONE }
    }

    pub(super) fn plus(self, draft: &mut Draft, sign: Addend, other: Self) -> Self {
        if self.denominator == other.denominator || other.numerator == ZERO {
            return Self { numerator: sum(draft, self.numerator, sign, other.numerator), ..self };
        }
        let left = product(draft, self.numerator, other.denominator);
        let right = product(draft, other.numerator, self.denominator);
        Self {
            numerator: sum(draft, left, sign, right),
            denominator: product(draft, self.denominator, other.denominator),
        }
    }

    pub(super) fn times(self, draft: &mut Draft, other: Self) -> Self {
        match product(draft, self.numerator, other.numerator) {
            ZERO => Self::integer(ZERO),
            numerator => {
                Self { numerator, denominator: product(draft, self.denominator, other.denominator) }
            }
        }
    }

    pub(super) fn inverse(self, lowering: &mut Lowering) -> Result<Self> {
        match lowering.sign(self.numerator)? {
            Sign::NoSign => Err(Error::invalid("divisor", "it is 0")),
            Sign::Plus => Ok(Self { numerator: self.denominator, denominator: self.numerator }),
            Sign::Minus => {
                let draft = &mut lowering.draft;
                Ok(Self {
                    numerator: opposite(draft, self.denominator),
                    denominator: opposite(draft, self.numerator),
                })
            }
        }
    }

    /// The fraction to an integer power of any sign and size.
    pub(super) fn power(mut self, lowering: &mut Lowering, mut exponent: StepId) -> Result<Self> {
        if lowering.sign(exponent)? == Sign::Minus {
            self = self.inverse(lowering)?;
            exponent = opposite(&mut lowering.draft, exponent);
        }
        self.numerator = tower::power(lowering, self.numerator, exponent)?;
        if self.denominator != ONE {
            self.denominator = tower::power(lowering, self.denominator, exponent)?;
        }
        Ok(self)
    }

    /// The value in lowest terms, or `None` if the numerator or denominator has over `EXPONENT_BITS`
    /// bits.
    pub(super) fn short(mut self, lowering: &mut Lowering) -> Result<Option<ShortRatio>> {
        lowering.measured_or_built(&mut self.numerator, EXPONENT_BITS)?;
        lowering.measured_or_built(&mut self.denominator, EXPONENT_BITS)?;
        let short =
            |step| lowering.draft.integer_at(step).filter(|own| own.bits() <= EXPONENT_BITS);
        Ok(short(self.numerator).zip(short(self.denominator)).map(|(numerator, denominator)| {
            match denominator.is_one() {
                true => {
                    ShortRatio { numerator: numerator.clone(), denominator: denominator.clone() }
                }
                false => ShortRatio::new(numerator.clone(), denominator.clone()),
            }
        }))
    }
}

/// The step for an integer. Those for 0 and 1 are always `ZERO` and `ONE`.
#[inline(never)]
pub(super) fn constant(draft: &mut Draft, value: impl Into<BigInt>) -> StepId {
    let value = value.into();
    zero_or_one_step(&value).unwrap_or_else(|| draft.constant(value))
}

/// The values of two steps, if they are constants that are short enough to be combined at once.
fn both_short(draft: &Draft, a: StepId, b: StepId) -> Option<(&BigInt, &BigInt)> {
    draft.integer_at(a).zip(draft.integer_at(b)).filter(|(a, b)| a.bits() + b.bits() <= FOLDED_BITS)
}

/// The step for `a` ± `b`. Short constants are folded, and trivial sums add no step.
pub(super) fn sum(draft: &mut Draft, a: StepId, sign: Addend, b: StepId) -> StepId {
    match both_short(draft, a, b) {
        Some((a, b)) => constant(draft, a + b * sign.factor()),
        None if b == ZERO => a,
        None if a == ZERO && sign == Addend::Plus => b,
        None if a == b && sign == Addend::Minus => ZERO,
        None => draft.push(Step::Add(a, sign, b)),
    }
}

/// The step for -`a`.
pub(super) fn opposite(draft: &mut Draft, a: StepId) -> StepId {
    sum(draft, ZERO, Addend::Minus, a)
}

/// The step for `a`·`b`. Short constants are folded.
#[inline(never)]
pub(super) fn product(draft: &mut Draft, a: StepId, b: StepId) -> StepId {
    match both_short(draft, a, b) {
        Some((a, b)) => constant(draft, a * b),
        None => draft.product(a, b),
    }
}
