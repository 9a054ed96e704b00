//! Arithmetic modulo one u·B^L + v.

use super::UnsafeRoundoff;
use super::butterfly::Factor;
use super::carry::{CarryPass, Dither};
use super::cyclic::{Cyclic, row_length};
use super::weights::Weights;
use super::wrapped::{Modulus, Wrapped};

/// The operations on residues of one modulus. A product comes out multiplied by u, so callers
/// keep their values divided by u, as in Montgomery's method.
pub(crate) struct Convolution<'a> {
    cyclic: &'a Cyclic,
    weights: Weights,
    modulus: Modulus,
    dither: Dither,
}

impl<'a> Convolution<'a> {
    pub(crate) fn new(cyclic: &'a Cyclic, modulus: Modulus, dither: Dither) -> Self {
        Self { cyclic, weights: Weights::new(modulus), modulus, dither }
    }

    pub(crate) fn bytes(limbs: usize) -> u64 {
        Weights::bytes(limbs)
    }

    /// The time of a squaring. Per limb, it grows as the number outgrows each cache.
    pub(crate) fn square_nanos(limbs: usize) -> f64 {
        let doublings = f64::from(limbs.ilog2().clamp(12, 24) - 12);
        500.0 + limbs as f64 * (2.8 + 0.021 * doublings * doublings)
    }

    /// Multiplies by `factor`, and brings the limbs into the balance that a product needs.
    pub(crate) fn carry(&mut self, a: &mut Wrapped, factor: i64) -> Result<(), UnsafeRoundoff> {
        a.carry(self.cyclic.level, self.modulus, factor, self.dither.next())
    }

    /// `a = factors[0]·a + factors[1]·b`, with no carry.
    pub(crate) fn combine(&self, a: &mut Wrapped, factors: [i64; 2], b: &Wrapped) {
        a.combine(self.cyclic.level, self.modulus, factors, b);
    }

    /// Divides `a`, in balance, or gives `None` if the divisor and the modulus share a factor.
    pub(crate) fn divide(&self, a: &mut Wrapped, divisor: u64) -> Option<()> {
        a.divide(self.cyclic.level, self.modulus, divisor)
    }

    /// `a = u·a²`.
    pub(crate) fn square(&mut self, a: &mut Wrapped) -> Result<(), UnsafeRoundoff> {
        self.convolve(a, Factor::Itself, a.overflow)
    }

    /// `a = u·a·b`. This destroys `b`.
    pub(crate) fn multiply(
        &mut self,
        a: &mut Wrapped,
        b: &mut Wrapped,
    ) -> Result<(), UnsafeRoundoff> {
        self.lower_overflow(b);
        let level = self.cyclic.level;
        self.cyclic.forward(&mut b.cells, |start, run| self.weights.apply(level, start, run));
        self.convolve(a, Factor::Spectrum(&b.cells), b.overflow)
    }

    /// Moves the overflow into the lowest limb as a fraction, by X = -v/u.
    fn lower_overflow(&self, a: &mut Wrapped) {
        a.cells[0].limbs_mut()[0] -= (a.overflow * self.modulus.v) as f64 / self.modulus.u as f64;
    }

    fn convolve(
        &mut self,
        a: &mut Wrapped,
        factor: Factor,
        overflow: i64,
    ) -> Result<(), UnsafeRoundoff> {
        let (level, Modulus { radix, u, v, .. }) = (self.cyclic.level, self.modulus);
        self.lower_overflow(a);
        // The product of the two fractions is the one part of the result that u does not make
        // whole. It goes back to the top.
        let top = -v * a.overflow * overflow;
        let row_length = row_length(a.cells.len());
        let pass = CarryPass::new(level, radix.into(), a.cells.len() / row_length, row_length);
        let mut pass = pass.with(1.0, self.dither.next());
        self.cyclic.convolve(
            &mut a.cells,
            factor,
            |start, run| self.weights.apply(level, start, run),
            |start, run| {
                self.weights.remove(level, start, run);
                if start == 0 {
                    run[0].limbs_mut()[0] += (top * v) as f64 / u as f64;
                }
                pass.run(start, run);
            },
        );
        a.join_rows(self.modulus, &pass.finish()?, top.into());
        Ok(())
    }
}
