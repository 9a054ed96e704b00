//! Working out a step while a program is lowered: its size, its sign, its value or a residue.
//!
//! A form, such as a power, often needs to know an argument before it can write its own steps. It uses
//! the methods here, so that all such work keeps to the query's limits and is counted in its plan.
//!
//! To *measure* a number is to find bounds on it by running its circuit on balls (a midpoint and a
//! radius), without computing it in full. When the lowering is only for a plan (`Effort::Plan`), work
//! that would take long is counted but skipped.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Zero};

use super::argument::{Natural, Role};
use super::lowering::Lowering;
use crate::big;
use crate::circuit::{Circuit, CollectedCircuit, Draft, Measured, Need, StepId};
use crate::control::Cost;
use crate::control::limits::{self, EXPONENT_BITS};
use crate::error::{Error, Result};
use crate::primitive::cast;
use crate::ring::too_vast;

/// The time to extract and measure the circuit of an argument: a fixed part, and a part for each step.
const MEASURING_NANOS: f64 = 1e4;
const MEASURING_NANOS_PER_STEP: f64 = 1.5e3;

impl Lowering {
    /// The circuit of one step, with bounds on its value. While the bounds leave the sign open, they
    /// are computed again at a higher precision, as long as that is worth the time.
    pub(crate) fn measured(&mut self, step: StepId) -> Result<Arc<Measured>> {
        let mut number = Measured::new(self.circuit_of(step)?, self.context.clone())?;
        self.argument_bytes += number.own_bytes();
        // Only the memory is counted here. `circuit_of` has counted the time of the first measurement.
        self.account().spend(number.survey_cost(number.precision).repeated(0.0));
        while let Some(precision) = number.next_precision() {
            self.charge(number.survey_cost(precision))?;
            number.measure(precision)?;
        }
        Ok(Arc::new(number))
    }

    /// The circuit of one step, with its like terms collected.
    fn circuit_of(&mut self, step: StepId) -> Result<Circuit> {
        let draft = self.draft.part(step);
        let nanos = MEASURING_NANOS + MEASURING_NANOS_PER_STEP * draft.steps.len() as f64;
        let making = Circuit::compile_cost(draft.steps.len(), &draft.constants);
        let drafted = Cost::memory(draft.bytes() as f64);
        self.charge(Cost { nanos, ..making } + drafted + drafted)?;
        let CollectedCircuit { circuit, cost: collecting } = Circuit::new(&draft, draft.last())
            .with_like_terms_collected(&self.context.control.cancel)?;
        self.account().spend(collecting + drafted);
        Ok(circuit)
    }

    /// The exact value of a number, or `None` if a plan skips the work.
    pub(crate) fn value(&mut self, number: &Measured) -> Result<Option<BigInt>> {
        let cost = number.cost(Need::Whole);
        if number.extent.ball().is_none() {
            return Err(too_vast());
        } else if cost.bytes.is_infinite() {
            let bits = limits::SUM_BITS.ilog2();
            let cause = format!("it must be computed in full, which takes over 2^{bits} bits");
            let advice = "write it without large terms that cancel, or use a shorter one";
            return Err(Error::out_of_reach("an argument or a divisor", cause, advice));
        }
        let is_afforded = self.affords(cost)?;
        self.argument_bytes = self.argument_bytes.saturating_add(cast::floor(number.bits() / 8.0));
        is_afforded.then(|| number.value()).transpose()
    }

    /// The exact value of a number. If a plan skips the work, this returns a guess with the same sign
    /// and size, up to `DIVISOR_BITS` bits, or 2 if the sign is unknown.
    pub(crate) fn value_or_guess(&mut self, number: &Measured) -> Result<BigInt> {
        Ok(self.value(number)?.unwrap_or_else(|| match number.extent.sign() {
            Some(sign) => {
                let bits = cast::floor(number.bits()).min(limits::DIVISOR_BITS);
                BigInt::from_biguint(sign, (BigUint::one() << bits) - 1_u8)
            }
            None => 2.into(),
        }))
    }

    /// The least non-negative residue of a number, or `None` if a plan skips the work.
    #[inline(never)]
    pub(crate) fn residue(
        &mut self,
        number: &Measured,
        modulus: &BigUint,
    ) -> Result<Option<BigUint>> {
        let is_afforded = self.affords(number.reachable_residue_cost(modulus)?)?;
        is_afforded.then(|| number.residue(modulus)).transpose()
    }

    /// Whether a number is odd. If a plan skips the work, this returns false.
    pub(crate) fn is_odd(&mut self, number: &Measured) -> Result<bool> {
        Ok(self.residue(number, &2_u8.into())?.is_some_and(|rest| rest.is_one()))
    }

    /// Measures a step. If its magnitude is not proved to be 2^`log2` or more, it is worked out, and
    /// `step` is changed to a constant.
    pub(crate) fn measured_or_built(
        &mut self,
        step: &mut StepId,
        log2: u64,
    ) -> Result<Arc<Measured>> {
        let number = self.measured(*step)?;
        if number.extent.reaches(log2) || self.draft.integer_at(*step).is_some() {
            return Ok(number);
        }
        let value = self.value_or_guess(&number)?;
        *step = self.draft.constant(value);
        self.measured(*step)
    }

    /// Works out an argument whose `role` does not let it be negative.
    pub(crate) fn natural(&mut self, mut step: StepId, role: Role) -> Result<Natural> {
        let short = |draft: &Draft, step| {
            let value = draft.integer_at(step).filter(|value| value.bits() <= EXPONENT_BITS)?;
            Some(role.check(value).map(|()| Natural::Short(value.magnitude().clone())))
        };
        if let Some(natural) = short(&self.draft, step) {
            return natural;
        }
        let number = self.measured_or_built(&mut step, EXPONENT_BITS)?;
        short(&self.draft, step).unwrap_or_else(|| match number.extent.sign() {
            Some(Sign::Plus) => Ok(Natural::Long(number)),
            _ => Err(role.negative("it")),
        })
    }

    /// The sign of a step. If its bounds leave the sign open, it is tested for 0 modulo a random prime,
    /// and if it is not 0, it is computed in full.
    pub(crate) fn sign(&mut self, step: StepId) -> Result<Sign> {
        if let Some(value) = self.draft.integer_at(step) {
            return Ok(value.sign());
        }
        let number = self.measured(step)?;
        match number.extent.sign() {
            Some(sign) => Ok(sign),
            None if self.has_zero_fingerprint(&number)? => Ok(Sign::NoSign),
            None => Ok(self.value_or_guess(&number)?.sign()),
        }
    }

    /// Whether a step is 0. If its bounds leave that open, its residue modulo a random prime decides.
    pub(crate) fn is_zero(&mut self, step: StepId) -> Result<bool> {
        if let Some(value) = self.draft.integer_at(step) {
            return Ok(value.is_zero());
        }
        let number = self.measured(step)?;
        match number.extent.sign() {
            Some(sign) => Ok(sign == Sign::NoSign),
            None => self.has_zero_fingerprint(&number),
        }
    }

    /// Whether a random prime divides the number. If the number is not 0, the probability of that is
    /// below 2^-78.
    fn has_zero_fingerprint(&mut self, number: &Measured) -> Result<bool> {
        let size_bits = number.extent.ball().map(|_| number.sizes().peak_size_bits());
        let size_bits = size_bits.filter(|&bits| bits <= limits::FINGERPRINT_SIZE_BITS);
        let (size_bits, control) = (size_bits.ok_or_else(too_vast)?, &self.context.control);
        let prime = big::fingerprint_prime(size_bits, control.random(), &control.cancel)?;
        Ok(self.residue(number, &prime)?.is_some_and(|residue| residue.is_zero()))
    }
}
