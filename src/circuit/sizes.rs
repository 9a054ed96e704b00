//! Bounds on the size of each value of a circuit, found by running it on balls.

use super::{Circuit, Step, StepId};
use crate::control::{CancelHandle, limits};
use crate::error::Result;
use crate::ring::{Ball, Balls, Extent, Extents, too_vast};

/// The precision, in bits, at which a circuit is first measured. A ball loses about one bit at each
/// squaring, so this is enough for any power of up to [`limits::SUM_BITS`] bits.
pub(crate) const FIRST_PRECISION: u64 = 128;

/// Proved upper bounds on the bits of every value. A bound past 2^1024 is infinite.
#[derive(Clone, Debug)]
pub(crate) struct Sizes {
    bits: Vec<f64>,
    /// For each step, the most bits among it and all the steps that it depends on.
    peak_bits: Vec<f64>,
    longest_constant_bits: f64,
    /// The bit length of b, where b is the bit length of the largest value that has a ball. It is 0
    /// unless b exceeds [`limits::SUM_BITS`].
    peak_size_bits: u64,
}

impl Sizes {
    /// The sizes of a circuit that has not been measured.
    pub(crate) fn unbounded(circuit: &Circuit) -> Self {
        let bits = vec![f64::INFINITY; circuit.steps.len()];
        Self { peak_bits: bits.clone(), bits, longest_constant_bits: 0.0, peak_size_bits: 0 }
    }

    pub(crate) fn peak_size_bits(&self) -> u64 {
        self.peak_size_bits
    }

    /// The size of the largest value.
    pub(crate) fn peak_bits(&self) -> f64 {
        self.peak_bits.last().copied().unwrap_or_default()
    }

    /// The size of the longest constant that is an integer.
    pub(crate) fn longest_constant_bits(&self) -> f64 {
        self.longest_constant_bits
    }

    pub(super) fn bits(&self, id: StepId) -> f64 {
        self.bits[id as usize]
    }

    /// The size of the largest among a step and all the steps that it depends on.
    pub(crate) fn peak_bits_up_to(&self, id: StepId) -> f64 {
        self.peak_bits[id as usize]
    }

    pub(crate) fn bytes(&self) -> u64 {
        (2 * self.bits.len() * size_of::<f64>()) as u64
    }

    /// Notes the size of step `id`, after those of its operands. A value with no ball is unbounded.
    fn record(&mut self, circuit: &Circuit, id: StepId, ball: Option<&Ball>) {
        let step = circuit.steps[id as usize];
        let bits = ball.map_or(f64::INFINITY, Ball::bits);
        self.peak_bits[id as usize] =
            step.operands().map(|operand| self.peak_bits_up_to(operand)).fold(bits, f64::max);
        self.bits[id as usize] = bits;
        if let Some(ball) = ball.filter(|_| bits > limits::SUM_BITS as f64) {
            self.peak_size_bits = self.peak_size_bits.max(ball.ceiling_log2().bits());
        }
        if matches!(step, Step::Constant(_)) && circuit.deferred_at(id).is_none() {
            self.longest_constant_bits = self.longest_constant_bits.max(bits);
        }
    }
}

/// What a run proves: bounds on the circuit's result, and the size of each step.
pub(crate) struct Measurement<B> {
    pub(crate) result: B,
    pub(crate) sizes: Sizes,
}

impl Circuit {
    /// A ball around the value, and the sizes that the same run proves.
    pub(crate) fn enclose(
        &self,
        precision: u64,
        on_step: &mut dyn FnMut(StepId) -> Result<()>,
    ) -> Result<Measurement<Ball>> {
        let mut sizes = Sizes::unbounded(self);
        let result = self.evaluate(&mut Balls { precision }, &mut |id, ball| {
            sizes.record(self, id, Some(ball));
            on_step(id)
        })?;
        Ok(Measurement { result, sizes })
    }

    /// Like [`enclose`](Self::enclose), but returns an extent, so the value may be too large for a
    /// ball. It takes only the known extent of each deferred constant, and so does no slow work on
    /// them.
    pub(crate) fn survey(
        &self,
        precision: u64,
        cancel: &CancelHandle,
    ) -> Result<Measurement<Extent>> {
        let mut sizes = Sizes::unbounded(self);
        let extent = self.evaluate(&mut Extents(Balls { precision }), &mut |id, extent| {
            sizes.record(self, id, extent.ball());
            cancel.poll()
        })?;
        Ok(Measurement { result: self.with_dominant_sign(extent, precision, cancel)?, sizes })
    }

    /// [`enclose`](Self::enclose) at a low precision, repeated once at a higher precision if the ball
    /// is wide and that is cheap. The ball always contains the value, and is loose only if terms of the
    /// program cancel.
    pub(crate) fn enclose_roughly(&self, cancel: &CancelHandle) -> Result<Measurement<Ball>> {
        let Measurement { result: Extent::Ball(ball), sizes } =
            self.survey(FIRST_PRECISION, cancel)?
        else {
            return Err(too_vast());
        };
        let is_wide = matches!(ball.accuracy(), Some(0..8));
        // A more precise ball of a deferred constant may be arbitrarily slow.
        let is_cheap = !self.has_deferred() && sizes.peak_bits() <= limits::SUM_BITS as f64 * 256.0;
        if is_wide && is_cheap {
            return self.enclose(16 * FIRST_PRECISION, &mut |_| cancel.poll());
        }
        Ok(Measurement { result: ball, sizes })
    }
}
