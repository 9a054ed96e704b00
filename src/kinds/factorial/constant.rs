//! Factorials and related numbers as deferred constants. The first and last digits come from the
//! number as a whole. For the digits between, it is split into a product of short pieces.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use num_bigint::{BigInt, BigUint, Sign};

use super::deferred_piece::{PIECES, as_constant};
use super::family::Factorial;
use super::monitor::Monitor;
use crate::big;
use crate::circuit::{Constant, Context, Deferred, Draft, FIRST_PRECISION, Need, StepId, ZERO};
use crate::control::threads::locked;
use crate::control::tuning::{PEEK_NANOS, SHORT_BITS};
use crate::control::{Cost, Method};
use crate::error::{Error, Result};
use crate::primitive::cast;
use crate::program::{Goal, Key, Lowering, Natural};
use crate::ring::{Adic, Adics, Ball, Extent, Factored, LowerBound, PrimePower};

/// A ball that is slow to compute is made once at this precision, and cached. Fewer bits would take
/// no less time.
const CACHED_PRECISION: u64 = 2048;

/// The least size that a factorial's pieces are cut to.
const MIN_PIECE_BITS: u64 = 1 << 14;

impl Factorial {
    /// The step for this number: an integer if it is short, and otherwise a deferred constant.
    pub(crate) fn lower(self, lowering: &mut Lowering) -> Result<StepId> {
        if self.is_zero() {
            return Ok(ZERO);
        }
        lowering.once(self.key(), |lowering| {
            if *self.bit_bounds().end() <= cast::floor(SHORT_BITS).into() {
                lowering.charge(self.value_cost())?;
                return Ok(lowering.draft.constant(self.value(&lowering.context.control.cancel)?));
            }
            let whole = WholeFactorial::new(self, lowering.context.clone());
            lowering.keep(whole.bytes());
            lowering.charge(whole.rough_cost())?;
            let mut whole = whole.measured()?;
            let sieving = whole.cost(Need::Ball { precision: FIRST_PRECISION as f64 });
            if lowering.goal == Goal::SievedSize
                && sieving.nanos.is_finite()
                && lowering.affords(sieving)?
            {
                whole.rough = whole.ball(FIRST_PRECISION)?;
            }
            lowering.defer(Arc::new(whole))
        })
    }

    /// The factorial or related number that `step` loads, or `None` if the step is not such a deferred
    /// constant.
    pub(crate) fn at(draft: &Draft, step: StepId) -> Option<Self> {
        draft.deferred_at::<WholeFactorial>(step).map(|whole| whole.number.clone())
    }

    /// The key by which the lowering finds this number again, so that equal numbers share one step.
    fn key(&self) -> Key {
        let short = |number: &BigUint| Natural::Short(number.clone());
        let (name, arguments) = match self {
            Self::Multiple { n, step } => ("multifactorial", vec![short(n), short(step)]),
            Self::Primorial { n } => ("primorial", vec![short(n)]),
            Self::Binomial { n, k } => ("binomial", vec![short(n), short(k)]),
            Self::Catalan { n } => ("catalan", vec![short(n)]),
        };
        Key { name, arguments }
    }
}

/// A number of the family that is too long to build when the program is lowered.
#[derive(Debug)]
struct WholeFactorial {
    number: Factorial,
    context: Arc<Context>,
    /// A ball that was quick to get. It may only bound the size.
    rough: Ball,
    cached_ball: Mutex<Option<Ball>>,
    /// Whether a plan has already counted the time to compute `cached_ball`.
    is_ball_counted: AtomicBool,
}

impl WholeFactorial {
    /// Starts with a rough ball that only has the bounds on the bit length. `number` must not be 0.
    fn new(number: Factorial, context: Arc<Context>) -> Self {
        let (least, most) = number.bit_bounds().into_inner();
        let lower_bound =
            LowerBound { sign: Sign::Plus, log2: (BigInt::from(least) - 1_u8).max(BigInt::ZERO) };
        Self {
            number,
            context,
            rough: Ball::bounded(most.into(), Some(lower_bound)),
            cached_ball: Mutex::default(),
            is_ball_counted: false.into(),
        }
    }

    /// The cost of [`measured`](Self::measured).
    fn rough_cost(&self) -> Cost {
        if self.has_slow_ball() { Cost::default() } else { self.number.ball_cost(FIRST_PRECISION) }
    }

    /// Tightens the rough ball, if that is quick.
    fn measured(mut self) -> Result<Self> {
        if !self.has_slow_ball() {
            self.rough = self.number.ball(FIRST_PRECISION, &self.context.control.cancel)?;
        } else if let Some(log2) = self.number.log2().and_then(|log2| log2.integers()) {
            let known = self.rough.lower_bound().map(|floor| floor.log2.clone());
            let floor =
                LowerBound { sign: Sign::Plus, log2: log2.low.max(known.unwrap_or_default()) };
            if log2.high < self.rough.ceiling_log2() {
                self.rough = Ball::bounded(log2.high, Some(floor));
            }
        }
        Ok(self)
    }

    /// Runs `work`, and reports its progress as that of `method`.
    fn with_monitor<T>(&self, method: Method, work: impl FnOnce(Monitor) -> T) -> T {
        let control = &self.context.control;
        work(Monitor {
            cancel: &control.cancel,
            progress: &|done, total| control.report(method, done, total),
        })
    }

    /// Whether even a low-precision ball is too slow to compute before a query is known to need it.
    fn has_slow_ball(&self) -> bool {
        self.number.ball_cost(FIRST_PRECISION).nanos > PEEK_NANOS / 10.0
    }

    /// Whether a residue modulo a number of `bits` bits is best found by building the whole number and
    /// reducing it.
    fn is_built_for_residue(&self, bits: f64) -> bool {
        /// The greatest ratio of the number's length to that of the modulus.
        const MAX_RATIO: f64 = 4.0;
        self.rough.bits() <= MAX_RATIO * bits
    }
}

impl Deferred for WholeFactorial {
    fn extent(&self) -> Extent {
        Extent::Ball(self.rough.clone())
    }

    fn value(&self) -> Result<BigInt> {
        self.with_monitor(Method::Exact, |monitor| self.number.value(monitor)).map(BigInt::from)
    }

    fn ball(&self, precision: u64) -> Result<Ball> {
        let ball = |precision| {
            self.with_monitor(Method::HighEnd, |monitor| self.number.ball(precision, monitor))
        };
        if precision > CACHED_PRECISION || !self.has_slow_ball() {
            return ball(precision);
        }
        let mut cached = locked(&self.cached_ball);
        let ball = cached.take().map_or_else(|| ball(CACHED_PRECISION), Ok)?;
        Ok(cached.insert(ball).clone())
    }

    fn assume_ball_made(&self) {
        self.is_ball_counted.store(true, Ordering::Relaxed);
    }

    fn ball_refusal(&self) -> Error {
        let cause = "its primes would have to be listed, and a sieve ends at 2^46";
        let advice = "ask for its trailing zeros, or for a remainder by its primes";
        Error::out_of_reach("the primorial", cause, advice)
    }

    fn residue(&self, modulus: &BigUint) -> Result<BigInt> {
        if self.is_built_for_residue(modulus.bits() as f64) {
            return Ok(big::mod_floor(self.value()?, modulus).into());
        }
        let factored = self.context.factored(modulus);
        self.with_monitor(Method::LowEnd, |monitor| self.number.residue(&factored, monitor))
            .map(BigInt::from)
    }

    fn cost(&self, need: Need) -> Cost {
        match need {
            Need::Whole => self.number.value_cost(),
            Need::Ball { precision }
                if precision > CACHED_PRECISION as f64 || !self.has_slow_ball() =>
            {
                self.number.ball_cost(cast::floor(precision))
            }
            Need::Ball { .. } => {
                let cost = self.number.ball_cost(CACHED_PRECISION);
                let is_free = self.is_ball_counted.load(Ordering::Relaxed)
                    || locked(&self.cached_ball).is_some();
                if is_free { cost.repeated(0.0) } else { cost }
            }
            Need::Residue { bits, .. } if self.is_built_for_residue(bits) => {
                let whole = self.rough.bits();
                let reduction =
                    big::div_cost((whole - bits).max(0.0), bits) + Cost::bits(2.0 * whole);
                self.number.value_cost().then(reduction)
            }
            Need::Residue { bits, factored } => Factored::cost(bits).then(match factored {
                Some(factored) => self.number.residue_cost(factored) + Cost::bits(2.0 * bits),
                None => self.number.direct_residue_cost(bits),
            }),
        }
    }

    fn bytes(&self) -> u64 {
        // The arguments are no longer than the ball's exponent.
        size_of::<Self>() as u64 + CACHED_PRECISION / 4 + self.rough.ceiling_log2().bits()
    }

    fn adic(&self, ring: &Adics) -> Result<Adic> {
        let Adics { prime, digits, .. } = *ring;
        let unit = match digits {
            0 => BigUint::ZERO,
            _ => self.number.last_nonzero(prime, digits, &self.context.control.cancel)?,
        };
        Ok(Adic { exponent: self.number.exponent(prime), is_exact: true, unit, digits })
    }

    fn adic_cost(&self, power: PrimePower) -> Cost {
        match power.exponent {
            0 => Cost::default(),
            digits => self.number.last_nonzero_cost(power.prime, digits),
        }
    }

    fn factors(&self) -> Result<Option<Vec<Vec<Constant>>>> {
        let piece_bits = cast::floor(self.number.piece_total_bits() / PIECES).max(MIN_PIECE_BITS);
        if self.number.pieces_cost(piece_bits).bytes.is_infinite() {
            return Ok(None);
        }
        let cancel = &self.context.control.cancel;
        let mut levels = Vec::new();
        for pieces in self.number.pieces(piece_bits, cancel)? {
            let mut constants = Vec::with_capacity(pieces.len());
            for piece in pieces {
                constants.push(as_constant(piece, cancel)?);
            }
            levels.push(constants);
        }
        Ok(Some(levels))
    }
}
