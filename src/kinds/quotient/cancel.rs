//! Cancelling a quotient of products of powers and factorials, without building either side.

use std::collections::{BinaryHeap, HashMap};

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::circuit::{Draft, ONE, Step, StepId, ZERO};
use crate::error::Result;
use crate::kinds::factorial::Factorial;
use crate::program::Lowering;
use crate::ring::Addend;

/// A quotient with more factors than this is left as it is.
const MAX_FACTORS: usize = 64;

/// The longest constant that is searched for common factors.
const MAX_CONSTANT_BITS: u64 = 8192;

/// One factor of a quotient. Its exponent is negative if it is in the denominator.
pub(crate) struct RaisedFactor<T> {
    pub(crate) base: T,
    pub(crate) exponent: BigInt,
}

type Product<T> = Vec<RaisedFactor<T>>;

/// A quotient, taken apart into steps that are not products themselves.
struct SplitQuotient {
    factors: Product<StepId>,
    /// Whether the quotient is the negative of the product of the factors.
    is_negative: bool,
}

/// The factors that are still to be taken apart.
#[derive(Default)]
struct PendingFactors {
    /// Each key of `exponents`, once.
    steps: BinaryHeap<StepId>,
    exponents: HashMap<StepId, BigInt>,
}

impl PendingFactors {
    fn include(&mut self, step: StepId, exponent: &BigInt) {
        if let Some(sum) = self.exponents.get_mut(&step) {
            *sum += exponent;
        } else {
            self.exponents.insert(step, exponent.clone());
            self.steps.push(step);
        }
    }

    /// Removes the step with the highest id. A step comes after its operands, so no factor that is still
    /// pending can add to its exponent.
    fn pop(&mut self) -> Option<RaisedFactor<StepId>> {
        let base = self.steps.pop()?;
        Some(RaisedFactor { base, exponent: self.exponents.remove(&base)? })
    }
}

/// The two sides of a division.
#[derive(Clone, Copy)]
pub(super) struct DivisionSteps {
    pub(super) dividend: StepId,
    pub(super) divisor: StepId,
}

/// A division with the same quotient, and perhaps a shorter divisor. The divisor must not be 0.
pub(super) fn cancel(lowering: &mut Lowering, division: DivisionSteps) -> Result<DivisionSteps> {
    let Some(SplitQuotient { factors, mut is_negative }) = split(&lowering.draft, division) else {
        return Ok(division);
    };
    // Constants and factorials each have a way to cancel. The other factors stay as they are.
    let (mut constants, mut factorials, mut steps) = (Vec::new(), Vec::new(), Vec::new());
    for RaisedFactor { base, exponent } in factors {
        let constant = lowering.draft.integer_at(base);
        let short = constant.filter(|value| (1..=MAX_CONSTANT_BITS).contains(&value.bits()));
        match (short, Factorial::at(&lowering.draft, base)) {
            (Some(value), _) => {
                is_negative ^= value.sign() == Sign::Minus && exponent.is_odd();
                constants.push(RaisedFactor { base: value.magnitude().clone(), exponent });
            }
            (_, Some(Factorial::Multiple { n, step })) if step.is_one() => {
                insert_descending(&mut factorials, RaisedFactor { base: n, exponent });
            }
            _ => steps.push(RaisedFactor { base, exponent }),
        }
    }
    lower_factorials(lowering, factorials, &mut steps)?;
    for RaisedFactor { base, exponent } in coprime(constants) {
        steps.push(RaisedFactor { base: lowering.draft.constant(base), exponent });
    }
    let draft = &mut lowering.draft;
    let (mut dividend, mut divisor) = (if is_negative { draft.negated(ONE) } else { ONE }, ONE);
    for RaisedFactor { base, exponent } in &steps {
        let power = draft.power(*base, exponent.magnitude());
        let side = if exponent.is_negative() { &mut divisor } else { &mut dividend };
        *side = draft.product(*side, power);
    }
    Ok(DivisionSteps { dividend, divisor })
}

/// The factors of `dividend`/`divisor`, up to its sign. `None` if there are over `MAX_FACTORS`.
pub(crate) fn factors_of(
    draft: &Draft,
    dividend: StepId,
    divisor: StepId,
) -> Option<Product<StepId>> {
    split(draft, DivisionSteps { dividend, divisor }).map(|quotient| quotient.factors)
}

/// Takes both sides apart into their factors. A step that is on both sides cancels here.
/// Returns `None` if over `MAX_FACTORS` are left.
fn split(draft: &Draft, division: DivisionSteps) -> Option<SplitQuotient> {
    let mut is_negative = false;
    let (mut pending, mut factors) = (PendingFactors::default(), Vec::new());
    pending.include(division.dividend, &BigInt::one());
    pending.include(division.divisor, &-BigInt::one());
    while let Some(factor) = pending.pop() {
        match draft.steps[factor.base as usize] {
            _ if factor.exponent.is_zero() => {}
            Step::Mul(a, b) => {
                pending.include(a, &factor.exponent);
                pending.include(b, &factor.exponent);
            }
            Step::Add(ZERO, Addend::Minus, negated) => {
                is_negative ^= factor.exponent.is_odd();
                pending.include(negated, &factor.exponent);
            }
            _ => factors.push(factor),
        }
        if factors.len() > MAX_FACTORS {
            return None;
        }
    }
    Some(SplitQuotient { factors, is_negative })
}

/// The same product, rewritten so that the numerator shares no prime with the denominator.
fn coprime(mut pending: Product<BigUint>) -> Product<BigUint> {
    let mut done: Product<BigUint> = Vec::new();
    while let Some(factor) = pending.pop() {
        if factor.base.is_one() || factor.exponent.is_zero() {
            continue;
        }
        let cancels = |other: &RaisedFactor<BigUint>| {
            other.exponent.sign() != factor.exponent.sign()
                && !other.base.gcd(&factor.base).is_one()
        };
        let Some(place) = done.iter().position(cancels) else {
            done.push(factor);
            continue;
        };
        // Their common divisor is taken out of both, and becomes a factor of its own.
        let other = done.swap_remove(place);
        let mut common =
            RaisedFactor { base: factor.base.gcd(&other.base), exponent: BigInt::ZERO };
        let mut divide_out = |mut rest: RaisedFactor<BigUint>| {
            while rest.base.is_multiple_of(&common.base) {
                rest.base /= &common.base;
                common.exponent += &rest.exponent;
            }
            rest
        };
        pending.push(divide_out(factor));
        pending.push(divide_out(other));
        pending.push(common);
    }
    done
}

/// Adds a factor to a list that has the largest base first.
fn insert_descending(list: &mut Product<BigUint>, factor: RaisedFactor<BigUint>) {
    list.insert(list.partition_point(|other| other.base >= factor.base), factor);
}

/// Lowers factorials, and adds them to `steps`. While both the numerator and the denominator have a
/// factorial, a pair is cancelled by the rule n!/k! = C(n, k)·(n - k)!. Each base in `factorials` is the
/// n of an n!, and the largest comes first.
#[inline(never)]
fn lower_factorials(
    lowering: &mut Lowering,
    mut factorials: Product<BigUint>,
    steps: &mut Product<StepId>,
) -> Result<()> {
    for _ in 0..MAX_FACTORS {
        factorials.retain(|factor| factor.base.bits() > 1 && !factor.exponent.is_zero());
        let Some(sign) = factorials.first().map(|largest| largest.exponent.sign()) else { break };
        // k! is the largest factorial on the other side of the fraction from `factorials[0]`, and n! is
        // the one just before it in the list.
        let Some(place) = factorials.iter().position(|factor| factor.exponent.sign() != sign)
        else {
            break;
        };
        let (larger, smaller) = (&factorials[place - 1], &factorials[place]);
        let (n, k) = (larger.base.clone(), smaller.base.clone());
        let pairs = larger.exponent.magnitude().min(smaller.exponent.magnitude());
        let exponent = BigInt::from_biguint(sign, pairs.clone());
        factorials[place - 1].exponent -= &exponent;
        factorials[place].exponent += &exponent;
        let difference = RaisedFactor { base: &n - &k, exponent: exponent.clone() };
        insert_descending(&mut factorials, difference);
        steps.push(RaisedFactor { base: Factorial::Binomial { n, k }.lower(lowering)?, exponent });
    }
    for RaisedFactor { base: n, exponent } in factorials {
        let base = Factorial::Multiple { n, step: BigUint::one() }.lower(lowering)?;
        steps.push(RaisedFactor { base, exponent });
    }
    Ok(())
}
