//! The deferred constant for a quotient that would be too slow as a step of the circuit, mostly because
//! its divisor is long. To *build* a number is to compute all of its bits.

use std::borrow::Cow;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::remainder::Remainder;
use crate::big;
use crate::circuit::{Deferred, FIRST_PRECISION, Measured, Need, Nesting};
use crate::control::Cost;
use crate::error::{Error, Result};
use crate::kinds::nesting::NESTING_NAME;
use crate::primitive::cast;
use crate::ring::{Addend, Ball, Balls, Extent, Factored, LowerBound, Ring};

/// The bits after the point that are computed to tell which integer a ball rounds to.
const GUARD_BITS: u64 = 64;

/// A limit for `by_inverse`, on the bits of the part of the divisor that is made of the modulus's
/// primes. Beyond it, the divisor is not inverted, and the whole quotient is built.
const MAX_SHARED_BITS: u64 = 1 << 16;

/// `dividend`/`divisor`, rounded down. Both are small enough to be enclosed in a ball, unlike a tower.
/// The divisor is proved positive.
#[derive(Debug)]
pub(super) struct LongQuotient {
    dividend: Arc<Measured>,
    divisor: Arc<Measured>,
    /// Whether the division is known to leave no remainder.
    is_exact: bool,
    /// A ball of low precision around the quotient.
    rough: Ball,
    /// The cost of the value by building both operands and dividing.
    cost_by_division: Cost,
    /// The cost of the value from the leading bits of both operands.
    cost_by_balls: Cost,
}

/// A way to compute the quotient modulo m.
#[derive(Clone, Copy)]
enum ResidueWay {
    /// Build the quotient, and reduce it.
    Whole,
    /// Take the dividend modulo m times the divisor, and divide that.
    Widened,
    /// Multiply by the divisor's inverse modulo m. This needs an exact quotient.
    Inverted,
}

struct PricedResidueWay {
    way: ResidueWay,
    cost: Cost,
}

impl LongQuotient {
    /// `None` if an operand is too large for a ball.
    pub(super) fn new(
        dividend: Arc<Measured>,
        divisor: Arc<Measured>,
        remainder: Remainder,
    ) -> Option<Self> {
        let (a, b) = dividend.extent.ball().zip(divisor.extent.ball())?;
        let lower_bound =
            a.lower_bound().map(|a| LowerBound { sign: a.sign, log2: &a.log2 - b.ceiling_log2() });
        let upper_log2 = (a.ceiling_log2() - &b.lower_bound()?.log2).max(BigInt::ZERO);
        let rough = Ball::bounded(
            upper_log2,
            lower_bound.filter(|lower_bound| lower_bound.log2 >= BigInt::ZERO),
        );
        let mut quotient = Self {
            dividend: dividend.clone(),
            divisor: divisor.clone(),
            is_exact: remainder != Remainder::Dropped,
            rough,
            cost_by_division: Cost::INFINITE,
            cost_by_balls: Cost::INFINITE,
        };
        quotient.rough = quotient.rounded_down(a, b, FIRST_PRECISION).ok()?;
        quotient.cost_by_division = quotient.division_cost(Need::Whole, quotient.bits());
        quotient.cost_by_balls = quotient.ratio_cost(quotient.bits() + (2 * GUARD_BITS) as f64);
        Some(quotient)
    }

    /// An upper bound on the bit length of the quotient.
    fn bits(&self) -> f64 {
        self.rough.bits()
    }

    /// A ball around the quotient, from balls around the operands.
    fn rounded_down(&self, a: &Ball, b: &Ball, precision: u64) -> Result<Ball> {
        let mut ring = Balls { precision };
        if b.accuracy().is_some_and(|bits| bits < GUARD_BITS / 8) {
            return Ok(self.rough.clone());
        }
        let ratio = ring.quotient(a, b)?;
        let fraction = if self.is_exact { Ball::default() } else { Ball::bounded(0.into(), None) };
        ring.add(Cow::Owned(ratio), Addend::Minus, Cow::Owned(fraction))
    }

    /// The precision to ask of the operands, with extra bits for those that cancel inside them.
    #[inline(never)]
    fn operand_precision(&self, precision: u64) -> u64 {
        precision.saturating_add(self.dividend.lost_bits().max(self.divisor.lost_bits()))
    }

    /// The cost of a ball around each operand, and of the ratio of the two.
    fn ratio_cost(&self, precision: f64) -> Cost {
        let bits = self.operand_precision(cast::floor(precision)) as f64;
        let need = Need::Ball { precision: bits };
        let operands = self.dividend.cost(need).then(self.divisor.cost(need));
        if operands.bytes.is_infinite() {
            return operands;
        }
        operands.then(big::div_cost(bits, bits.min(self.divisor.bits())) + Cost::bits(5.0 * bits))
            + Cost::bits(2.0 * bits)
    }

    /// The exact quotient, computed from balls around the operands. `None` if the balls are too wide to
    /// determine it.
    #[inline(never)]
    fn value_by_balls(&self) -> Result<Option<BigInt>> {
        let precision = cast::floor(self.bits()) + 2 * GUARD_BITS;
        let operand_bits = self.operand_precision(precision);
        let (a, b) = (self.dividend.ball(operand_bits)?, self.divisor.ball(operand_bits)?);
        if b.accuracy().is_some_and(|bits| bits < GUARD_BITS) {
            return Ok(None);
        }
        let ratio = Balls { precision }.quotient(&a, &b)?;
        if ratio.ceiling_log2() > precision.into() {
            return Ok(None);
        }
        let mut ratio = ratio.in_units(&-BigInt::from(GUARD_BITS));
        // An exact quotient is rounded to the nearest integer, by adding a half first.
        ratio.mid += u64::from(self.is_exact) << (GUARD_BITS - 1);
        let ends = ratio.ends();
        let (low, high) = (ends.low >> GUARD_BITS, ends.high >> GUARD_BITS);
        Ok((low == high).then_some(low))
    }

    /// Whether to try `value_by_balls` before a full division. Balls may leave the value undecided, so
    /// they are tried only if they are much cheaper.
    fn prefers_balls(&self) -> bool {
        const SAVING: f64 = 4.0;
        SAVING * self.cost_by_balls.nanos < self.cost_by_division.nanos
    }

    /// The cost of building the divisor, computing the dividend in the form that `dividend` names (whole
    /// or a residue), and dividing the two.
    fn division_cost(&self, dividend: Need, quotient_bits: f64) -> Cost {
        let (divisor, dividend) = (self.divisor.cost(Need::Whole), self.dividend.cost(dividend));
        if (divisor + dividend).bytes.is_infinite() {
            return Cost::INFINITE;
        }
        let bits = self.divisor.bits();
        let division =
            big::div_cost(quotient_bits, bits) + Cost::bits(2.0 * (quotient_bits + bits));
        divisor.then(dividend.then(division) + Cost::bits(2.0 * bits))
    }

    /// The fastest way to a residue modulo a number of `bits` bits.
    fn fastest_way(&self, bits: f64, factored: Option<&Factored>) -> PricedResidueWay {
        let widened = Need::Residue { bits: bits + self.divisor.bits(), factored: None };
        let whole = self.cost(Need::Whole);
        let mut best =
            PricedResidueWay { way: ResidueWay::Widened, cost: self.division_cost(widened, bits) };
        let mut consider = |way, cost: Cost| {
            if cost.nanos.total_cmp(&best.cost.nanos).is_lt() {
                best = PricedResidueWay { way, cost };
            }
        };
        if whole.bytes.is_finite() {
            let reduction = big::div_cost((self.bits() - bits).max(0.0), bits);
            consider(ResidueWay::Whole, whole.then(reduction + Cost::bits(self.bits() + bits)));
        }
        if self.is_exact {
            let wide = 2.0 * bits;
            let need = Need::Residue { bits: wide + MAX_SHARED_BITS as f64, factored };
            // There is a greatest common divisor to find, and then an inverse.
            let inverse = big::inverse_cost(wide).repeated(2.0);
            let cost = self.divisor.cost(need).then(self.dividend.cost(need)) + inverse;
            consider(ResidueWay::Inverted, cost);
        }
        best
    }

    /// The residue of an exact quotient, by multiplying with the divisor's inverse. `None` if the
    /// divisor has too large a factor made of the modulus's primes.
    fn by_inverse(&self, modulus: &BigUint) -> Result<Option<BigUint>> {
        // The factor that the divisor shares with powers of the modulus has no inverse, so it is
        // cancelled first. So the residues are taken modulo `margin` times the modulus, and the margin
        // grows until the shared part divides it.
        let mut margin = modulus.clone();
        while margin.bits() <= modulus.bits() + MAX_SHARED_BITS {
            let wide = big::mul(&margin, modulus);
            let divisor = self.divisor.residue(&wide)?;
            let shared = big::gcd(divisor.clone(), &wide);
            if (&margin % &shared).is_zero() {
                let inverse = big::inverse(divisor / &shared % modulus, modulus);
                let dividend = self.dividend.residue(&wide)? / shared;
                return Ok(
                    inverse.map(|inverse| big::div_rem(big::mul(&dividend, &inverse), modulus).1)
                );
            }
            margin = big::mul(&margin, &margin);
        }
        Ok(None)
    }

    /// Checks that building the quotient, at this `cost`, is possible and within the memory limit.
    /// Called when the planned, cheaper way has failed.
    fn admit_fallback(&self, cost: Cost) -> Result<()> {
        if cost.bytes.is_infinite() {
            let cause = "it must be built for these digits, and its operands are too long for that";
            let advice = "ask for its first digits or its length";
            return Err(Error::out_of_reach("a quotient", cause, advice));
        }
        self.dividend.context.control.reserve(cost, Cost::default())
    }
}

impl Deferred for LongQuotient {
    fn ball_refusal(&self) -> Error {
        let cause = self.dividend.ball_refusal().or_else(|| self.divisor.ball_refusal());
        cause.unwrap_or_else(|| {
            Error::out_of_reach(
                "the quotient",
                "its leading digits cannot be computed",
                "ask for a remainder",
            )
        })
    }

    fn residue_refusal(&self) -> Option<Error> {
        if self.cost(Need::Whole).bytes.is_finite() {
            return None;
        }
        // Only an exact quotient has residues without the whole divisor.
        if !self.is_exact && self.divisor.cost(Need::Whole).bytes.is_infinite() {
            let cause = "its last digits and remainders need the whole divisor, which is too long";
            return Some(Error::out_of_reach("a quotient", cause, "ask for the size"));
        }
        self.dividend.residue_refusal()
    }

    fn assume_ball_made(&self) {
        self.dividend.circuit.assume_balls_made();
        self.divisor.circuit.assume_balls_made();
    }

    fn extent(&self) -> Extent {
        Extent::Ball(self.rough.clone())
    }

    fn value(&self) -> Result<BigInt> {
        if self.prefers_balls() {
            if let Some(value) = self.value_by_balls()? {
                return Ok(value);
            }
            self.admit_fallback(self.cost_by_division)?;
        }
        let divisor = self.divisor.value()?;
        let cancel = &self.dividend.context.control.cancel;
        big::try_div_floor(self.dividend.value()?, divisor.magnitude(), cancel)
    }

    fn ball(&self, precision: u64) -> Result<Ball> {
        if precision as f64 >= self.bits() {
            return Balls { precision }.constant(&self.value()?);
        }
        let operand_bits = self.operand_precision(precision);
        let (a, b) = (self.dividend.ball(operand_bits)?, self.divisor.ball(operand_bits)?);
        self.rounded_down(&a, &b, precision)
    }

    fn residue(&self, modulus: &BigUint) -> Result<BigInt> {
        if modulus.is_one() {
            return Ok(BigInt::ZERO);
        }
        let factored = (self.nesting().count > 0).then(|| self.dividend.context.factored(modulus));
        match self.fastest_way(modulus.bits() as f64, factored.as_ref()).way {
            ResidueWay::Whole => {}
            ResidueWay::Widened => {
                let divisor = self.divisor.value()?.into_parts().1;
                let dividend = self.dividend.residue(&big::mul(modulus, &divisor))?;
                return Ok(big::div_rem(dividend, &divisor).0.into());
            }
            ResidueWay::Inverted => match self.by_inverse(modulus)? {
                Some(residue) => return Ok(residue.into()),
                None => self.admit_fallback(self.cost(Need::Whole))?,
            },
        }
        Ok(big::mod_floor(self.value()?, modulus).into())
    }

    fn cost(&self, need: Need) -> Cost {
        match need {
            Need::Ball { precision } if precision < self.bits() => self.ratio_cost(precision),
            Need::Residue { bits, factored } => self.fastest_way(bits, factored).cost,
            _ if self.prefers_balls() => self.cost_by_balls,
            _ => self.cost_by_division,
        }
    }

    fn bytes(&self) -> u64 {
        self.dividend.bytes() + self.divisor.bytes() + size_of::<Self>() as u64
    }

    fn nesting(&self) -> Nesting {
        /// The planner estimates the cost of this many ways to get a residue, and each estimate visits
        /// the operands again.
        const PRICED_WAYS: u64 = 2;
        let inner = self.dividend.nesting.beside(self.divisor.nesting);
        Nesting { count: inner.count.saturating_mul(PRICED_WAYS), ..inner }
    }

    fn nesting_name(&self) -> &'static str {
        NESTING_NAME
    }
}
