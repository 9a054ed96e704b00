//! From a real number back to integers: its floor, its sign, and its digits after the point.

use std::sync::Arc;

use num_bigint::{BigInt, Sign};

use super::constant::{FloorHints, RealFloor};
use super::node::{NodeId, RealNode};
use super::precision::{Refined, Refinement, unclear_sign};
use super::ratio::{Ratio, constant, sum};
use super::rounding::Integrality;
use super::value::{Quadratic, Real, RealLowering};
use crate::circuit::{Deferred, Need, ONE, StepId, ZERO};
use crate::control::limits::SUM_BITS;
use crate::control::tuning::SHORT_BITS;
use crate::error::{Error, Result};
use crate::kinds::quotient::{Remainder, quotient};
use crate::ring::{Addend, Ball};

/// How many leading bits a ball must have correct when it is computed for a number's sign and size.
const LEADING_BITS: u64 = 96;

/// A quadratic surd as the sum of the fraction `exact` and the irrational number `rest`.
struct SurdParts {
    exact: Ratio,
    rest: NodeId,
}

/// Whether a number is proved not to be 0. If so, a search for its leading bits is sure to end.
#[derive(PartialEq)]
enum Nonzero {
    Proved,
    Unproved,
}

impl RealLowering<'_> {
    /// A ball that shows the sign and the size of a number.
    pub(super) fn leading_bits(&mut self, value: Real) -> Result<Ball> {
        let value = self.narrowed(value)?;
        if let Real::Rational(ratio) = value
            && self.lowering.is_zero(ratio.numerator)?
        {
            return Ok(Ball::default());
        }
        let mut node = self.node_of(&value);
        // The offset may exactly cancel the surd's trace (the surd plus its conjugate), as in x -
        // floor(x). A ball of low precision would not show that, so it is tested exactly.
        if let Real::Quadratic(x) = &value
            && x.offset.numerator != ZERO
        {
            let SurdParts { exact, rest } = self.surd_parts(x)?;
            if exact.numerator == ZERO {
                node = rest;
            }
        }
        let is_exact = matches!(value, Real::Rational(_) | Real::Quadratic(_));
        self.leading_ball(node, if is_exact { Nonzero::Proved } else { Nonzero::Unproved })
    }

    /// A ball around the value of `node`, with at least `LEADING_BITS` correct bits.
    fn leading_ball(&mut self, node: NodeId, nonzero: Nonzero) -> Result<Ball> {
        let expression = &self.table.draft.extract(self.lowering, node)?;
        let cancel = &self.lowering.context.control.cancel.clone();
        let is_sure_to_end = nonzero == Nonzero::Proved;
        let refinement = Refinement { expression, least_bits: 0, is_sure_to_end, cancel };
        let is_narrow = |ball: &Ball| ball.accuracy().is_none_or(|bits| bits >= LEADING_BITS);
        match refinement.run(&mut |cost| self.lowering.charge(cost), &is_narrow)? {
            Refined::Narrow { ball, .. } => Ok(ball),
            Refined::Wide(ball) => Err(unclear_sign(&ball)),
        }
    }

    pub(super) fn sign(&mut self, value: &Real) -> Result<Sign> {
        if let Real::Rational(ratio) = value {
            return self.lowering.sign(ratio.numerator);
        }
        let ball = self.leading_bits(value.clone())?;
        Ok(ball.lower_bound().map_or(Sign::NoSign, |bound| bound.sign))
    }

    pub(super) fn abs(&mut self, value: &Real) -> Result<Real> {
        Ok(if self.sign(value)? == Sign::Minus { self.negated(value) } else { value.clone() })
    }

    /// The step for the floor. `scale` is only for a message: it is the factor by which `value` is
    /// larger than what the user wrote.
    pub(super) fn floor(&mut self, value: &Real, scale: Option<Ball>) -> Result<StepId> {
        match self.narrowed(value.clone())? {
            Real::Rational(ratio) => self.ratio_floor(ratio),
            Real::Quadratic(x) => self.quadratic_floor(&x),
            other => {
                let node = self.node_of(&other);
                self.ball_floor(node, FloorHints { is_irrational: false, scale })
            }
        }
    }

    /// The value, if it is an integer, and an error otherwise.
    pub(super) fn integer(&mut self, value: &Real) -> Result<StepId> {
        let node = match self.narrowed(value.clone())? {
            Real::Rational(ratio) => return self.divided(ratio, Remainder::Refused),
            Real::Quadratic(_) => return Err(Error::not_an_integer("is not")),
            other => self.node_of(&other),
        };
        match Integrality::of(&self.leading_ball(node, Nonzero::Unproved)?) {
            Integrality::Integer(value) => Ok(constant(&mut self.lowering.draft, value)),
            Integrality::NotInteger => Err(Error::not_an_integer("is not")),
            Integrality::Unknown => Err(Error::not_an_integer("is not known to be")),
        }
    }

    /// The floor of a fraction. If the denominator is too long to be built, as in (1 + 1/n)^n, a ball
    /// can still give a short floor.
    fn ratio_floor(&mut self, ratio: Ratio) -> Result<StepId> {
        if ratio.denominator != ONE
            && self.lowering.measured(ratio.denominator)?.bits() > SUM_BITS as f64
        {
            let node = self.ratio_node(ratio);
            match self.leading_ball(node, Nonzero::Unproved).and_then(|ball| {
                match ball.bits() <= SHORT_BITS {
                    true => self.ball_floor(node, FloorHints::default()).map(Some),
                    false => Ok(None),
                }
            }) {
                Ok(Some(floor)) => return Ok(floor),
                Ok(None) | Err(Error::Undecided { .. } | Error::LimitExceeded { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        self.divided(ratio, Remainder::Dropped)
    }

    /// The step for the numerator divided by the denominator. `remainder` says whether it must be exact.
    fn divided(&mut self, ratio: Ratio, remainder: Remainder) -> Result<StepId> {
        match ratio.denominator {
            ONE => Ok(ratio.numerator),
            _ => quotient(self.lowering, ratio.numerator, ratio.denominator, remainder),
        }
    }

    /// Splits `x` into a fraction and an irrational rest. A surd y equals its trace y + y′, which is a
    /// fraction, minus its conjugate y′. So the rest can be either y or -y′, and -y′ is taken if it is
    /// much smaller.
    fn surd_parts(&mut self, x: &Quadratic) -> Result<SurdParts> {
        let (mut exact, mut rest) = (x.offset, x.node);
        // The conjugate is used only if it is clearly the smaller, since the trace adds steps to the
        // circuit.
        let conjugate_log2 = self.leading_ball(x.conjugate, Nonzero::Proved)?.ceiling_log2();
        if conjugate_log2.max(BigInt::ZERO) + LEADING_BITS
            < self.leading_ball(x.node, Nonzero::Proved)?.ceiling_log2()
        {
            let (draft, half) = (&mut self.lowering.draft, x.surd.rational_part());
            let trace = Ratio {
                numerator: sum(draft, half.numerator, Addend::Plus, half.numerator),
                ..half
            };
            exact = trace.plus(draft, Addend::Plus, exact);
            if x.offset.numerator != ZERO && self.lowering.is_zero(exact.numerator)? {
                exact = Ratio::integer(ZERO);
            }
            rest = self.negated_node(x.conjugate);
        }
        Ok(SurdParts { exact, rest })
    }

    /// The floor of a surd. With its parts written as p/q + s, that is floor((p + floor(q·s))/q).
    fn quadratic_floor(&mut self, x: &Quadratic) -> Result<StepId> {
        let SurdParts { exact, mut rest } = self.surd_parts(x)?;
        if exact.denominator != ONE {
            let denominator = self.push(RealNode::Integer(exact.denominator));
            rest = self.push(RealNode::Mul(rest, denominator));
        }
        let floor = self.ball_floor(rest, FloorHints { is_irrational: true, scale: None })?;
        let numerator = sum(&mut self.lowering.draft, exact.numerator, Addend::Plus, floor);
        self.divided(Ratio { numerator, ..exact }, Remainder::Dropped)
    }

    /// The floor as an integer if it is short, and otherwise as a deferred constant.
    fn ball_floor(&mut self, node: NodeId, hints: FloorHints) -> Result<StepId> {
        let expression = self.table.draft.extract(self.lowering, node)?;
        let floor = RealFloor::new(self.lowering, expression, hints)?;
        if floor.rough.bits() <= SHORT_BITS && self.lowering.affords(floor.cost(Need::Whole))? {
            return Ok(constant(&mut self.lowering.draft, floor.value()?));
        }
        self.lowering.defer(Arc::new(floor))
    }
}
