//! Factorials and related numbers whose argument n is itself too long to compute. Each function adds a
//! constant to the circuit of which only the size is known, and returns its step.

use num_bigint::BigUint;
use num_traits::One;

use super::family::Factorial;
use super::logarithms::{binomial_log2, catalan_log2, multifactorial_log2, primorial_log2};
use crate::circuit::StepId;
use crate::error::Result;
use crate::kinds::sized::SizeOnly;
use crate::program::{Key, Lowering, Natural};
use crate::ring::Interval;

pub(super) fn multifactorial(lowering: &mut Lowering, n: Natural, step: Natural) -> Result<StepId> {
    let log2 = multifactorial_log2(&n.interval(), &step.interval());
    let mut number = SizeOnly::with_log2("a factorial of so long a number", &log2);
    if step.saturated() == 1 {
        number = number.into_factorial(lowering.context.base);
    }
    number.lower(lowering, Key { name: "multifactorial", arguments: vec![n, step] })
}

pub(super) fn primorial(lowering: &mut Lowering, n: Natural) -> Result<StepId> {
    SizeOnly::with_log2("a primorial of so long a number", &primorial_log2(&n.interval()))
        .lower(lowering, Key { name: "primorial", arguments: vec![n] })
}

pub(crate) fn catalan(lowering: &mut Lowering, n: Natural) -> Result<StepId> {
    SizeOnly::with_log2("a Catalan number with so long an index", &catalan_log2(&n.interval()))
        .lower(lowering, Key { name: "catalan", arguments: vec![n] })
}

/// The step for C(n, k). `rest` encloses n - k. Both n - k and k must be positive.
pub(crate) fn binomial(
    lowering: &mut Lowering,
    n: Natural,
    k: Natural,
    rest: &Interval,
) -> Result<StepId> {
    let log2 = match &k {
        // The product of the k factors lies between (n - k)^k and n^k.
        Natural::Short(count) if count.bits() <= u64::BITS.into() => {
            let divisor = Factorial::Multiple { n: count.clone(), step: BigUint::one() };
            let divisor = divisor.lower(lowering)?;
            let divisor = lowering.measured(divisor)?.extent.interval();
            rest.up_to(&n.interval()).log2().times(&k.interval()).minus(&divisor.log2())
        }
        _ => binomial_log2(&n.interval(), &k.interval(), rest),
    };
    SizeOnly::with_log2("a binomial coefficient with so many factors", &log2)
        .lower(lowering, Key { name: "binomial", arguments: vec![n, k] })
}
