//! A circuit together with its sign and sizes, so that any work on it can be priced and then done.

use std::sync::{Arc, OnceLock};

use num_bigint::{BigInt, BigUint};

use super::{
    Circuit, FIRST_PRECISION, Load, Measurement, Need, Nesting, Sizes, StepId, cost_of, survey_cost,
};
use crate::big;
use crate::control::tuning::PEEK_NANOS;
use crate::control::{Control, Cost, Method};
use crate::error::{Error, Result};
use crate::ring::{Ball, Balls, Exact, Extent, Factored, Logarithms, Modular};

/// The settings and caches of a query, which the number and all its arguments share.
#[derive(Debug)]
pub(crate) struct Context {
    pub(crate) control: Control,
    /// The base of the digits. Its primes are those that a modulus is most likely to have.
    pub(crate) base: u64,
    pub(crate) logarithms: Logarithms,
}

impl Context {
    /// The base that is assumed outside a query.
    pub(crate) const DEFAULT_BASE: u64 = 10;

    pub(crate) fn new(control: &Control, base: u64) -> Self {
        Self { control: control.clone(), base, logarithms: Logarithms::new(base) }
    }

    /// Factors `modulus` as far as is quick: by the base's primes, and by small primes if the rest is short.
    pub(crate) fn factored(&self, modulus: &BigUint) -> Factored {
        Factored::with_primes_of(modulus, self.base)
    }
}

/// A circuit, with bounds on its value and on that of each step. Equality compares only circuits.
#[derive(Debug)]
pub(crate) struct Measured {
    pub(crate) circuit: Circuit,
    pub(crate) extent: Extent,
    /// The precision of the balls that gave the extent.
    pub(crate) precision: u64,
    pub(crate) context: Arc<Context>,
    pub(crate) nesting: Nesting,
    sizes: Sizes,
    bytes: u64,
    /// The cached `evaluation_cost` of the whole number.
    whole_cost: OnceLock<Cost>,
}

impl Measured {
    pub(crate) fn new(circuit: Circuit, context: Arc<Context>) -> Result<Self> {
        let precision = FIRST_PRECISION;
        let Measurement { result: extent, sizes } =
            circuit.survey(precision, &context.control.cancel)?;
        let (nesting, whole_cost) = (circuit.nesting(), OnceLock::new());
        let bytes = circuit.bytes() + sizes.bytes() + size_of::<Self>() as u64;
        Ok(Self { circuit, extent, precision, context, nesting, sizes, bytes, whole_cost })
    }

    /// Recomputes the extent and the sizes with balls of `precision` bits.
    pub(crate) fn measure(&mut self, precision: u64) -> Result<()> {
        Measurement { result: self.extent, sizes: self.sizes } =
            self.circuit.survey(precision, &self.context.control.cancel)?;
        (self.precision, self.whole_cost) = (precision, OnceLock::new());
        Ok(())
    }

    /// Returns a ball of `precision` bits around the value, and updates the extent and the sizes from
    /// that run. Unlike `measure`, it computes balls of the deferred constants, and reports progress.
    /// Only the bounds of the ball are stored, since the ball itself can be long.
    pub(crate) fn enclose(&mut self, precision: u64) -> Result<Ball> {
        let Measurement { result: ball, sizes } =
            self.circuit.enclose(precision, &mut self.reporter(Method::HighEnd))?;
        self.extent = Extent::Ball(Ball::bounded(ball.ceiling_log2(), ball.lower_bound().cloned()));
        self.sizes = sizes;
        self.precision = precision;
        self.whole_cost = OnceLock::new();
        Ok(ball)
    }

    /// Bounds on the value of each step.
    pub(crate) fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    /// The precision at which to measure next. `None` if the sign is known, or if more precision is not
    /// worth its time. A power loses one bit at each squaring, and a recurrence with two close roots
    /// loses many.
    pub(crate) fn next_precision(&self) -> Option<u64> {
        /// The most precision, as a multiple of what a power of this size needs.
        const MAX_MULTIPLE: u64 = 256;
        /// The most time that one measurement may take.
        const MAX_NANOS: f64 = 1e9;
        /// The most time that one measurement may take, as a share of the time to build the whole
        /// value.
        const MAX_SHARE: f64 = 1.0 / 16.0;
        if self.extent.sign().is_some() {
            return None;
        }
        let needed_precision = self.needed_precision();
        if self.precision == FIRST_PRECISION && needed_precision > FIRST_PRECISION * 3 / 2 {
            return Some(needed_precision);
        }
        let budget = MAX_NANOS.min(MAX_SHARE * self.cost(Need::Whole).nanos);
        Some(4 * self.precision).filter(|&next| {
            next <= MAX_MULTIPLE * needed_precision && self.survey_cost(next).nanos <= budget
        })
    }

    /// The precision that a ball loses on the way to a power of this size, and some to spare.
    #[inline(never)]
    fn needed_precision(&self) -> u64 {
        self.extent.ball().map_or(0, |ball| ball.ceiling_log2().bits()) + FIRST_PRECISION
    }

    /// About the precision that a ball loses on the way to the value.
    #[inline(never)]
    pub(crate) fn lost_bits(&self) -> u64 {
        self.needed_precision().max(self.precision)
    }

    pub(crate) fn bits(&self) -> f64 {
        self.extent.bits()
    }

    /// A bound on the bit length of b, where b is the bit length of any step's value. It is valid if
    /// all those values have balls.
    #[inline(never)]
    pub(crate) fn size_bits(&self) -> f64 {
        let known = self.sizes.peak_size_bits().max(u64::BITS.into()) as f64;
        // A step at most doubles the length.
        let steps = if self.extent.ball().is_some() { 0 } else { self.circuit.step_count() };
        self.circuit.long_power_sizes().fold(known, f64::max) + steps as f64
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The memory without that of the deferred constants.
    pub(crate) fn own_bytes(&self) -> u64 {
        self.bytes - self.circuit.deferred_bytes()
    }

    /// The cost of [`measure`](Self::measure).
    pub(crate) fn survey_cost(&self, precision: u64) -> Cost {
        survey_cost(&self.circuit, &self.sizes, precision as f64)
    }

    /// The cost of running the steps of the circuit to get the number in this form.
    pub(crate) fn evaluation_cost(&self, need: Need) -> Cost {
        let price = || cost_of(&self.circuit, &self.sizes, need);
        if let Need::Whole = need { *self.whole_cost.get_or_init(price) } else { price() }
    }

    /// [`evaluation_cost`](Self::evaluation_cost), with the memory of the result and of a modulus.
    pub(crate) fn cost(&self, need: Need) -> Cost {
        /// The modulus, the one that the ring works with, its reciprocal and the result.
        const MODULUS_COPIES: f64 = 4.0;
        let evaluation = self.evaluation_cost(need);
        match need {
            _ if evaluation.bytes.is_infinite() => evaluation,
            // A value that outgrows its vector by one word is given twice the room.
            Need::Whole => evaluation + Cost::bits(2.0 * self.sizes.peak_bits()),
            Need::Ball { precision } => evaluation + Cost::bits(precision.min(self.bits())),
            Need::Residue { bits, .. } => {
                let bits = bits + self.circuit.divisor_bits() as f64;
                let longest = self.circuit.longest_integer_bits() as f64;
                let excess = (self.sizes.peak_bits() - bits).clamp(0.0, bits.max(longest));
                let reduction = big::div_cost(excess, bits) + Cost::bits(bits + excess);
                reduction.then(evaluation) + Cost::bits(MODULUS_COPIES * bits)
            }
        }
    }

    /// Whether the cost of a residue depends on the primes of the modulus, which take time to find.
    pub(crate) fn needs_factored_modulus(&self) -> bool {
        self.circuit.has_deferred()
    }

    /// The error to give if no ball of the number can be computed, from the constant at fault.
    pub(crate) fn ball_refusal(&self) -> Option<Error> {
        let need = Need::Ball { precision: FIRST_PRECISION as f64 };
        for constant in self.circuit.deferred_constants().rev() {
            if !constant.cost(need).nanos.is_finite() {
                return Some(constant.ball_refusal());
            }
        }
        None
    }

    /// The error to give if a constant of the number has no residues at all.
    #[inline(never)]
    pub(crate) fn residue_refusal(&self) -> Option<Error> {
        self.circuit.deferred_constants().rev().find_map(|constant| constant.residue_refusal())
    }

    /// The cost of [`residue`](Self::residue).
    pub(crate) fn residue_cost(&self, modulus: &BigUint) -> Cost {
        let factored = self.needs_factored_modulus().then(|| self.context.factored(modulus));
        self.cost(Need::Residue { bits: modulus.bits() as f64, factored: factored.as_ref() })
    }

    /// The cost of [`residue`](Self::residue), or an error if the residue is out of reach.
    pub(crate) fn reachable_residue_cost(&self, modulus: &BigUint) -> Result<Cost> {
        let cost = self.residue_cost(modulus);
        if cost.bytes.is_finite() {
            return Ok(cost);
        }
        if let Some(refusal) = self.residue_refusal() {
            return Err(refusal);
        }
        let cause = format!(
            "the modulus, of {} bits, has a large prime, and the number has too many factors to list",
            modulus.bits()
        );
        Err(Error::out_of_reach("the remainder", cause, "use a modulus of small primes"))
    }

    #[inline(never)]
    pub(crate) fn value(&self) -> Result<BigInt> {
        self.evaluate(&mut Exact { max_bits: u64::MAX }, Need::Whole, Method::Exact)
    }

    #[inline(never)]
    pub(crate) fn ball(&self, precision: u64) -> Result<Ball> {
        let need = Need::Ball { precision: precision as f64 };
        self.evaluate(&mut Balls { precision }, need, Method::HighEnd)
    }

    /// The least non-negative residue.
    pub(crate) fn residue(&self, modulus: &BigUint) -> Result<BigUint> {
        let mut ring = Modular::new(modulus, &self.circuit.divisor_product());
        let need = Need::Residue { bits: modulus.bits() as f64, factored: None };
        let value = self.evaluate(&mut ring, need, Method::LowEnd)?;
        drop(ring);
        Ok(big::mod_floor(value, modulus))
    }

    /// A callback that reports each step of an evaluation, and stops it if the query is cancelled.
    pub(crate) fn reporter(&self, method: Method) -> impl FnMut(StepId) -> Result<()> {
        let total = self.circuit.step_count() as u64;
        let mut done = 0;
        move |_| {
            done += 1;
            self.context.control.report(method, done, total)
        }
    }

    /// Runs the circuit in `ring`, as a stage of `method`.
    #[inline(never)]
    fn evaluate<R: Load>(&self, ring: &mut R, need: Need, method: Method) -> Result<R::Value> {
        let (is_reported, mut report) = (self.reports_progress(need), self.reporter(method));
        let cancel = &self.context.control.cancel;
        self.circuit
            .evaluate(ring, &mut |id, _| if is_reported { report(id) } else { cancel.poll() })
    }

    /// Whether a run for `need` reports progress. It does only if it is long, and has no deferred
    /// constant, which may report its own.
    fn reports_progress(&self, need: Need) -> bool {
        self.context.control.on_progress.is_some()
            && self.nesting.count == 0
            && self.cost(need).nanos > PEEK_NANOS
    }
}

impl PartialEq for Measured {
    fn eq(&self, other: &Self) -> bool {
        self.circuit == other.circuit
    }
}

impl Eq for Measured {}
