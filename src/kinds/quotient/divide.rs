//! Lowering a division.
//!
//! floor(a/D) is (a - (a mod D))/D, and a mod D comes from evaluating the dividend's circuit modulo D.
//! The division that is left is exact, and is one step. Where that step would be slow, because D is long
//! or the remainder is hard to get, the quotient is a deferred constant instead.

use std::sync::Arc;

use num_bigint::{BigUint, Sign};
use num_traits::{One, Zero};

use super::cancel::{DivisionSteps, cancel};
use super::constant::LongQuotient;
use super::exactness::{prove_exact, unproved_exactness};
use super::remainder::{Remainder, nonzero_measured};
use crate::big;
use crate::circuit::{Deferred, Draft, Measured, Need, ONE, StepId, ZERO};
use crate::control::limits::DIVISOR_BITS;
use crate::control::tuning::SHORT_BITS;
use crate::error::{Error, Result};
use crate::kinds::factorial::Factorial;
use crate::kinds::sized::SizeOnly;
use crate::program::{Key, Lowering, Natural};
use crate::ring::{Extent, Interval};

/// A divisor of more bits than this is called long. It is too slow as a step of the circuit.
pub(crate) const STEP_DIVISOR_BITS: f64 = 65_536.0;

/// If the remainder would take longer than this, a quotient that is rounded down is deferred. Its
/// first digits need no remainder.
const MAX_REMAINDER_NANOS: f64 = 6e10;

/// A division by a positive number, with both sides measured.
struct Division {
    dividend_step: StepId,
    divisor_step: StepId,
    dividend: Arc<Measured>,
    divisor: Arc<Measured>,
    remainder: Remainder,
}

/// How a quotient goes into the circuit.
enum QuotientWay {
    /// As a step, which divides by this number.
    Step(BigUint),
    /// As a deferred constant.
    Constant(Box<LongQuotient>),
    /// As a number of which only the size is known.
    SizeOnly,
}

/// `dividend`/`divisor`, rounded down.
pub(crate) fn quotient(
    lowering: &mut Lowering,
    mut dividend: StepId,
    mut divisor: StepId,
    remainder: Remainder,
) -> Result<StepId> {
    let mut measured = nonzero_measured(lowering, &mut divisor)?;
    if measured.bits() > STEP_DIVISOR_BITS {
        DivisionSteps { dividend, divisor } =
            cancel(lowering, DivisionSteps { dividend, divisor })?;
        measured = nonzero_measured(lowering, &mut divisor)?;
    }
    if measured.extent.sign() == Some(Sign::Minus) {
        (dividend, divisor) = (lowering.draft.negated(dividend), lowering.draft.negated(divisor));
        measured = lowering.measured(divisor)?;
    }
    if let Some(n) = catalan_index(&lowering.draft, dividend, divisor) {
        return Factorial::Catalan { n }.lower(lowering);
    }
    let division = Division {
        dividend_step: dividend,
        divisor_step: divisor,
        dividend: lowering.measured(dividend)?,
        divisor: measured,
        remainder,
    };
    if let Some(step) = division.by_sizes(lowering)? {
        return Ok(step);
    }
    match division.way(lowering)? {
        QuotientWay::Step(divisor) => division.as_step(lowering, divisor),
        QuotientWay::Constant(quotient) => division.as_constant(lowering, *quotient),
        QuotientWay::SizeOnly => division.as_size_only(lowering),
    }
}

impl Division {
    fn is_long(&self) -> bool {
        self.divisor.bits() > STEP_DIVISOR_BITS
    }

    /// The quotient, 0 or -1, if the sizes alone show that the divisor is larger than the dividend.
    fn by_sizes(&self, lowering: &mut Lowering) -> Result<Option<StepId>> {
        let (dividend, is_rounded) = (&self.dividend.extent, self.remainder == Remainder::Dropped);
        match dividend.sign().filter(|_| self.divisor.extent.exceeds(dividend)) {
            Some(Sign::NoSign) => Ok(Some(ZERO)),
            Some(Sign::Plus) if is_rounded => Ok(Some(ZERO)),
            Some(Sign::Minus) if is_rounded => Ok(Some(lowering.draft.negated(ONE))),
            // The division cannot be exact. With a short divisor it is not refused here, so that the
            // later error can show the remainder.
            Some(_) if self.is_long() && !lowering.has_guessed => {
                let message = "the division is not exact, since the divisor is the larger; \
                               put floor( ) around the whole to round down, \
                               or ask for its first digits, size or places after the point";
                Err(Error::invalid("quotient", message))
            }
            _ => Ok(None),
        }
    }

    /// Chooses how the quotient goes into the circuit.
    fn way(&self, lowering: &mut Lowering) -> Result<QuotientWay> {
        let is_exact = self.remainder != Remainder::Dropped;
        let constant =
            LongQuotient::new(self.dividend.clone(), self.divisor.clone(), self.remainder);
        let as_constant = |quotient| QuotientWay::Constant(Box::new(quotient));

        let may_be_size_only = constant.is_none() && self.remainder != Remainder::Refused;
        let is_by_one = lowering.draft.integer_at(self.divisor_step).is_some_and(One::is_one);
        let is_remainder_out_of_reach =
            !is_exact && !is_by_one && self.dividend.residue_refusal().is_some();
        if may_be_size_only
            && (self.divisor.bits() > DIVISOR_BITS as f64 || is_remainder_out_of_reach)
        {
            return Ok(QuotientWay::SizeOnly);
        }
        // A long divisor makes a slow step, so a step is used only if the whole quotient cannot be
        // computed within the memory limit.
        if self.is_long() {
            let building = constant.as_ref().map(|quotient| quotient.cost(Need::Whole));
            let can_be_built = building.is_some_and(|cost| lowering.has_room_for(cost));
            if can_be_built || self.divisor.bits() > DIVISOR_BITS as f64 {
                return constant.map(as_constant).ok_or_else(unproved_exactness);
            }
        }
        // The step needs the divisor and the remainder. If those are too costly, a quotient that is
        // rounded down falls back to a deferred constant, whose first digits need neither. An exact
        // quotient has no such fallback.
        let Some(fallback) = constant.filter(|_| !is_exact) else {
            return Ok(QuotientWay::Step(lowering.value_or_guess(&self.divisor)?.into_parts().1));
        };
        let lacks_room =
            |lowering: &mut Lowering, cost| self.is_long() && !lowering.has_room_for(cost);
        if lacks_room(lowering, self.divisor.cost(Need::Whole)) {
            return Ok(as_constant(fallback));
        }
        let divisor = lowering.value_or_guess(&self.divisor)?.into_parts().1;
        let remainder_cost = self.dividend.residue_cost(&divisor);
        if remainder_cost.nanos > MAX_REMAINDER_NANOS || lacks_room(lowering, remainder_cost) {
            return Ok(as_constant(fallback));
        }
        Ok(QuotientWay::Step(divisor))
    }

    /// Writes the quotient as an exact division step, after subtracting the remainder. If
    /// `is_better_built` says so, it computes the quotient and writes a constant instead.
    fn as_step(&self, lowering: &mut Lowering, divisor: BigUint) -> Result<StepId> {
        if divisor.is_one() {
            return Ok(self.dividend_step);
        }
        if self.is_better_built(&divisor)
            && lowering.has_room_for(self.dividend.cost(Need::Whole))
            && let Some(value) = lowering.value(&self.dividend)?
        {
            let (quotient, remainder) = big::div_mod_floor(value, &divisor);
            self.remainder.check(lowering, &divisor, &remainder)?;
            return Ok(lowering.draft.constant(quotient));
        }
        let remainder = match self.remainder {
            Remainder::Absent => Some(BigUint::ZERO),
            _ => lowering.residue(&self.dividend, &divisor)?,
        };
        let multiple = match remainder.filter(|_| !lowering.has_guessed) {
            Some(remainder) if remainder.is_zero() => self.dividend_step,
            Some(remainder) => {
                self.remainder.check(lowering, &divisor, &remainder)?;
                let remainder = lowering.draft.constant(remainder);
                lowering.draft.sub(self.dividend_step, remainder)
            }
            // A plan has skipped the remainder. Any multiple of the divisor gives the same costs.
            None => {
                let factor = lowering.draft.constant(divisor.clone());
                lowering.draft.mul(self.dividend_step, factor)
            }
        };
        Ok(lowering.draft.div(multiple, divisor))
    }

    /// Whether to compute the quotient in full now. That is faster if the dividend is short. It can also
    /// be faster if the dividend has divisions of its own, since each of them lengthens the modulus that
    /// its circuit must be evaluated with.
    fn is_better_built(&self, divisor: &BigUint) -> bool {
        let dividend = &self.dividend;
        dividend.bits() <= SHORT_BITS
            || (dividend.circuit.divisor_bits() > 0
                && dividend.cost(Need::Whole).nanos <= dividend.residue_cost(divisor).nanos)
    }

    /// Adds the quotient as a deferred constant, after proving the division exact if it must be.
    fn as_constant(&self, lowering: &mut Lowering, quotient: LongQuotient) -> Result<StepId> {
        if self.remainder == Remainder::Refused {
            prove_exact(lowering, &self.dividend, &self.divisor)?;
        }
        let name = if self.remainder == Remainder::Dropped { "floor" } else { "quotient" };
        lowering.once(self.key(name), |lowering| {
            lowering.keep(self.dividend.own_bytes() + self.divisor.own_bytes());
            // A short quotient is computed now, so that its ball is exact at any precision.
            let (is_short, cost) =
                (quotient.extent().bits() <= SHORT_BITS, quotient.cost(Need::Whole));
            if is_short && cost.bytes.is_finite() && lowering.affords(cost)? {
                return Ok(lowering.draft.constant(quotient.value()?));
            }
            lowering.defer(Arc::new(quotient))
        })
    }

    /// Adds the quotient as a number of which only the sign and size are known.
    fn as_size_only(&self, lowering: &mut Lowering) -> Result<StepId> {
        let [dividend, divisor] = [&self.dividend, &self.divisor];
        let interval = dividend
            .extent
            .interval()
            .over(&divisor.extent.interval())
            .widened(&Interval::integer(1));
        let extent = Extent::within(dividend.extent.sign(), interval);
        SizeOnly::new("a quotient of such large numbers", extent).lower(lowering, self.key("floor"))
    }

    /// The key that gives equal divisions one step.
    fn key(&self, name: &'static str) -> Key {
        let (dividend, divisor) = (self.dividend.clone(), self.divisor.clone());
        Key { name, arguments: vec![Natural::Long(dividend), Natural::Long(divisor)] }
    }
}

/// Returns n if the division is C(2n, n)/(n + 1) or C(2n, n ± 1)/n. Both are the Catalan number of n, so
/// they are known to be exact, however large n is.
fn catalan_index(draft: &Draft, dividend: StepId, divisor: StepId) -> Option<BigUint> {
    let Factorial::Binomial { n: twice, k } = Factorial::at(draft, dividend)? else { return None };
    let (n, divisor) = (&twice >> 1_u8, draft.integer_at(divisor)?.to_biguint()?);
    let is_off_centre = k == &n + 1_u8 || &k + 1_u8 == n;
    let is_catalan = if is_off_centre { divisor == n } else { k == n && divisor == &n + 1_u8 };
    (is_catalan && !twice.bit(0)).then_some(n)
}
