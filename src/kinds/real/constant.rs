//! The floor of a real number, as a deferred constant.

use std::borrow::Cow;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::expression::{Evaluation, Expression};
use super::precision::{
    FIRST_GUARD_BITS, MAX_TRY_NANOS, Refined, Refinement, on_boundary, shown, unclear_sign,
};
use super::rounding::unique_floor;
use crate::big;
use crate::circuit::{Context, Deferred, Measured, Need, Nesting};
use crate::control::{Cost, limits};
use crate::error::{Error, Result};
use crate::kinds::nesting::NESTING_NAME;
use crate::primitive::{cast, word};
use crate::program::Lowering;
use crate::ring::real::Reals;
use crate::ring::{Addend, Ball, Balls, Extent, Ring};

/// The first ball, `RealFloor::rough`, has this many correct leading bits, or shows that the number is
/// below 2^-`ROUGH_BITS`.
const ROUGH_BITS: u64 = 64;

/// An intermediate value above 2^`MAX_PLAIN_BITS`, or below the inverse of that, can explain a long run
/// of 0s or 9s in the result.
const MAX_PLAIN_BITS: u64 = 1024;

/// What is known of a real number beside its expression.
#[derive(Clone, Debug, Default)]
pub(super) struct FloorHints {
    /// Whether it is proved not to be an integer.
    pub(super) is_irrational: bool,
    /// A ball around the factor by which it is larger than the number that the user wrote.
    pub(super) scale: Option<Ball>,
}

/// The floor of `expression`. Its digits come from evaluating the expression to a narrow enough ball.
#[derive(Debug)]
pub(super) struct RealFloor {
    expression: Expression,
    hints: FloorHints,
    /// A ball around the real number.
    pub(super) rough: Ball,
    /// About how many bits of precision are lost in evaluating the expression.
    lost_bits: u64,
    context: Arc<Context>,
}

impl RealFloor {
    pub(super) fn new(
        lowering: &mut Lowering,
        expression: Expression,
        hints: FloorHints,
    ) -> Result<Self> {
        let context = lowering.context.clone();
        let cancel = &context.control.cancel;
        let refinement =
            Refinement { expression: &expression, least_bits: 0, is_sure_to_end: false, cancel };
        let is_narrow = |ball: &Ball| {
            ball.accuracy().is_none_or(|bits| bits >= ROUGH_BITS)
                || ball.ceiling_log2() < -BigInt::from(ROUGH_BITS)
        };
        let (rough, precision) =
            match refinement.run(&mut |cost| lowering.charge(cost), &is_narrow)? {
                Refined::Narrow { ball, precision } => (ball, precision),
                Refined::Wide(ball) => return Err(unclear_sign(&ball)),
            };
        let lost_bits = precision.saturating_sub(rough.accuracy().unwrap_or(precision));
        lowering.keep(expression.bytes(Measured::own_bytes) + size_of::<Self>() as u64);
        let floor = Self { expression, hints, rough, lost_bits, context };
        floor.refuse_if_seems_round(lowering)?;
        Ok(floor)
    }

    /// Returns an error if the number is long and seems to be exactly a round number, such as a power of
    /// the base written with logarithms. Computing all its digits would take long, and would still not
    /// decide its floor.
    ///
    /// The evidence is a run of 0s or 9s after the first digits, which goes on as far as there is time
    /// to look. A huge or tiny intermediate value can cause such a run too, so a number with such a
    /// value is not refused.
    #[inline(never)]
    fn refuse_if_seems_round(&self, lowering: &mut Lowering) -> Result<()> {
        /// If the number's length has more bits than this, its first digits are too slow to find here.
        const MAX_LENGTH_BITS: u64 = 256;
        let length_bits = self.rough.ceiling_log2().bits();
        if self.hints.is_irrational
            || length_bits > MAX_LENGTH_BITS
            || self.cost(Need::Whole).nanos <= 2.0 * MAX_TRY_NANOS
        {
            return Ok(());
        }
        let (mut bits, mut last_ball) = (FIRST_GUARD_BITS, None);
        loop {
            bits *= 4;
            let precision = bits + self.lost_bits + length_bits;
            let cost = self.ball_cost((bits + length_bits) as f64).repeated(1.5);
            if bits as f64 >= self.rough.bits() {
                return Ok(());
            } else if cost.nanos > MAX_TRY_NANOS {
                return last_ball.map_or(Ok(()), |ball| Err(self.undecided(&ball)));
            }
            lowering.charge(cost)?;
            let reals = Reals { precision, cancel: &self.context.control.cancel };
            let mut longest = BigUint::ZERO;
            let watch = &mut |ball: &Ball| {
                let log2 = ball.lower_bound().map(|bound| bound.log2.magnitude());
                longest = log2.map_or(&longest, |log2| log2.max(&longest)).clone();
            };
            let Evaluation::Ball(ball) = self.expression.evaluate_watched(reals, watch)? else {
                return Ok(());
            };
            let is_explained = longest > BigUint::from(MAX_PLAIN_BITS);
            let head = leading_digits(reals, &ball, self.context.base, bits / 2)?;
            if is_explained || head.fraction_bits().is_none() || unique_floor(&head).is_some() {
                return Ok(());
            }
            last_ball = Some(ball).filter(|_| bits > 2 * MAX_PLAIN_BITS);
        }
    }

    /// The error for a ball that reaches across a value at which the digits change.
    fn undecided(&self, ball: &Ball) -> Error {
        let scale = self.hints.scale.clone().unwrap_or_else(|| Ball::exact(1.into()));
        let radius_log2 = ball.ceiling_log2() - ball.accuracy().unwrap_or_default() + 2;
        match (Balls { precision: 2 * ROUGH_BITS }).quotient(ball, &scale) {
            Ok(value) => on_boundary(&(radius_log2 - scale.ceiling_log2() + 1), &shown(&value)),
            Err(error) => error,
        }
    }

    /// Searches for a ball that `is_narrow`, starting with about `bits` bits.
    fn refined(&self, bits: u64, is_narrow: &dyn Fn(&Ball) -> bool) -> Result<Refined> {
        let control = &self.context.control;
        let refinement = Refinement {
            expression: &self.expression,
            least_bits: bits.saturating_add(self.lost_bits),
            is_sure_to_end: self.hints.is_irrational,
            cancel: &control.cancel,
        };
        // The caller's cost estimate includes the first try, so only later tries are checked against the
        // memory limit.
        let mut is_first = true;
        let admit = &mut |cost| match std::mem::take(&mut is_first) {
            true => Ok(()),
            false => control.reserve(cost, Cost::default()),
        };
        refinement.run(admit, is_narrow)
    }

    /// The cost of the first try for a ball of `bits` bits.
    fn ball_cost(&self, bits: f64) -> Cost {
        match bits + (self.lost_bits + FIRST_GUARD_BITS) as f64 {
            precision if precision > limits::SUM_BITS as f64 => Cost::INFINITE,
            precision => self.expression.cost(precision).then(Cost::bits(6.0 * precision)),
        }
    }
}

/// `ball` divided by the power of `base` that leaves about `bits` bits before the point.
fn leading_digits(reals: Reals, ball: &Ball, base: u64, bits: u64) -> Result<Ball> {
    // `digit_bits` is log2(`base`), rounded up, as a fixed-point number in which `UNIT` stands for 1.
    const UNIT: u64 = 1 << 32;
    let digit_bits = cast::floor(word::log2(base as f64) * UNIT as f64) + 2;
    let mut head = ball.clone();
    loop {
        let digits: BigInt = (head.ceiling_log2() - bits) * UNIT / digit_bits;
        if !digits.is_positive() {
            return Ok(head);
        }
        head = reals.quotient(&head, &reals.ring().pow(base, digits.magnitude(), reals.cancel)?)?;
    }
}

/// A ball around the floor of any number in `ball`.
fn around_floor(ball: Ball, precision: u64) -> Result<Ball> {
    let fraction = Ball::bounded(BigInt::ZERO, None);
    Balls { precision }.add(Cow::Owned(ball), Addend::Minus, Cow::Owned(fraction))
}

impl Deferred for RealFloor {
    fn extent(&self) -> Extent {
        let anything = || Ball::bounded(self.rough.ceiling_log2().max(BigInt::ZERO) + 1, None);
        Extent::Ball(
            around_floor(self.rough.clone(), 2 * ROUGH_BITS).unwrap_or_else(|_| anything()),
        )
    }

    fn cost(&self, need: Need) -> Cost {
        let whole_bits = self.rough.bits();
        match need {
            Need::Whole => self.ball_cost(whole_bits),
            Need::Ball { precision } => self.ball_cost(precision.min(whole_bits)),
            Need::Residue { .. } if self.ball_cost(whole_bits).bytes.is_infinite() => {
                Cost::INFINITE
            }
            Need::Residue { bits, .. } => {
                let reduction = big::div_cost((whole_bits - bits).max(0.0), bits);
                self.ball_cost(whole_bits).then(reduction + Cost::bits(whole_bits + bits))
            }
        }
    }

    fn bytes(&self) -> u64 {
        self.expression.bytes(Measured::bytes) + size_of::<Self>() as u64
    }

    fn residue(&self, modulus: &BigUint) -> Result<BigInt> {
        Ok(big::mod_floor(self.value()?, modulus).into())
    }

    fn residue_refusal(&self) -> Option<Error> {
        let cause = "its last digits and remainders need all its digits, which are too many";
        let refusal =
            || Error::out_of_reach("the floor of a real number", cause, "ask for the size");
        self.cost(Need::Whole).bytes.is_infinite().then(refusal)
    }

    fn value(&self) -> Result<BigInt> {
        if let Some(floor) = unique_floor(&self.rough) {
            return Ok(floor);
        }
        let bits = cast::floor(self.rough.bits());
        let (Refined::Narrow { ball, .. } | Refined::Wide(ball)) =
            self.refined(bits, &|ball| unique_floor(ball).is_some())?;
        unique_floor(&ball).ok_or_else(|| self.undecided(&ball))
    }

    fn ball(&self, precision: u64) -> Result<Ball> {
        if precision as f64 >= self.rough.bits() {
            return self.value().map(Ball::exact);
        }
        let is_narrow = |ball: &Ball| ball.accuracy().is_none_or(|bits| bits >= precision);
        let (Refined::Narrow { ball, .. } | Refined::Wide(ball)) =
            self.refined(precision, &is_narrow)?;
        around_floor(ball, precision)
    }

    fn nesting(&self) -> Nesting {
        self.expression.nesting()
    }

    fn nesting_name(&self) -> &'static str {
        NESTING_NAME
    }
}
