//! A tower of height 1, that is a single power, whose exponent is short enough to be computed in full
//! ("built"). Unlike those of a taller tower, its leading digits can be computed.

use std::sync::Arc;

use num_bigint::{BigUint, Sign};
use num_traits::Zero;

use crate::big;
use crate::circuit::{Measured, Need};
use crate::control::{Cost, limits};
use crate::error::Result;
use crate::ring::real::Reals;
use crate::ring::{Adic, Adics, Ball, KeptBall, Modular, PrimePower, Sparse, Sparses};

/// The most bits of an exponent that is built for any purpose other than the leading digits.
pub(super) const BUILT_EXPONENT_BITS: f64 = (1 << 24) as f64;

/// `base`^`exponent`, for a base of at least 2 in magnitude.
pub(super) struct LongPower {
    sign: Sign,
    base: Arc<Measured>,
    exponent: Arc<Measured>,
    /// A cache of the last ball around the power.
    kept: KeptBall,
}

impl LongPower {
    /// `None` if no memory could hold the exponent.
    pub(super) fn new(sign: Sign, base: &Arc<Measured>, exponent: &Arc<Measured>) -> Option<Self> {
        let kept = KeptBall::default();
        (exponent.bits() <= limits::SUM_BITS as f64).then(|| Self {
            sign,
            base: base.clone(),
            exponent: exponent.clone(),
            kept,
        })
    }

    /// A bound on the bits of the power's bit length.
    #[inline(never)]
    pub(super) fn size_bits(&self) -> f64 {
        self.exponent.bits() + self.base.size_bits()
    }

    /// Notes that a plan has already counted the cost of the first ball.
    pub(super) fn assume_ball_made(&self) {
        self.kept.assume();
    }

    pub(super) fn ball(&self, precision: u64) -> Result<Ball> {
        let context = &self.base.context;
        self.kept.get(precision, &|precision| {
            let exponent = self.exponent.value()?.into_parts().1;
            let base = self.base_magnitude(precision + exponent.bits())?;
            let ball = context.logarithms.power(&base, &exponent, precision, &context.control)?;
            let sign = if self.sign == Sign::Minus { -1 } else { 1 };
            Reals { precision, cancel: &context.control.cancel }.times(&ball, sign)
        })
    }

    /// A ball around the magnitude of the base, with `accuracy` bits known.
    fn base_magnitude(&self, accuracy: u64) -> Result<Ball> {
        let control = &self.base.context.control;
        let mut lost_bits = self.lost_bits();
        loop {
            let precision = accuracy + lost_bits;
            let ball = self.base.ball(precision)?;
            if ball.accuracy().is_none_or(|known| known >= accuracy) {
                let sign = if self.base.extent.sign() == Some(Sign::Minus) { -1 } else { 1 };
                return Reals { precision, cancel: &control.cancel }.times(&ball, sign);
            }
            lost_bits *= 2;
            let need = Need::Ball { precision: (accuracy + lost_bits) as f64 };
            control.reserve(self.base.cost(need), Cost::default())?;
        }
    }

    /// About how many bits of precision are lost in computing a ball around the base.
    fn lost_bits(&self) -> u64 {
        self.base.precision + self.base.circuit.step_count() as u64
    }

    pub(super) fn ball_cost(&self, precision: f64) -> Cost {
        let (bits, logarithms) = (self.exponent.bits(), &self.base.context.logarithms);
        self.kept.cost(precision, self.size_bits(), &|precision| {
            let base = self
                .base
                .cost(Need::Ball { precision: precision + bits + self.lost_bits() as f64 });
            let power = logarithms.power_cost(self.base.extent.ball(), bits, precision);
            self.exponent.cost(Need::Whole).then(base.then(power) + Cost::bits(bits))
        })
    }

    pub(super) fn sparse(&self, ring: &mut Sparses) -> Result<Sparse> {
        let cancel = ring.cancel;
        let base = self.base.circuit.evaluate(ring, &mut |_, _| cancel.poll())?;
        ring.power(&base, &|ring| {
            ring.spend(self.exponent.cost(Need::Whole) + Cost::bits(16.0 * self.size_bits()))?;
            Ok(self.exponent.value()?.into_parts().1)
        })
    }

    /// Whether it is affordable to count how often a prime divides the power. That needs the whole
    /// exponent, so the exponent must be short, or have been built once already for a ball.
    fn can_count_factors(&self) -> bool {
        self.exponent.bits() <= BUILT_EXPONENT_BITS || self.kept.precision() > 0
    }

    /// The power as p^count times a unit, where p is the ring's prime. `None` unless p divides the base
    /// and `can_count_factors` is true.
    pub(super) fn adic(&self, ring: &Adics) -> Result<Option<Adic>> {
        if !self.can_count_factors() {
            return Ok(None);
        }
        let cancel = &self.base.context.control.cancel;
        let own_ring = &mut Adics::new(ring.prime, ring.digits, cancel);
        let base = self.base.circuit.evaluate(own_ring, &mut |_, _| cancel.poll())?;
        let Some(base) = base.filter(|base| !base.exponent.is_zero()) else { return Ok(None) };
        let exponent = self.exponent.value()?;
        let count = big::mul_signed(&base.exponent.into(), &exponent).into_parts().1;
        // This is a multiple of the period of the units, and is not 0 even in a ring with no digits.
        let period = ring.units.working_modulus() * (ring.prime - 1);
        let unit = ring.units.pow(&base.unit, &big::mod_floor(exponent, &period))?;
        Ok(Some(Adic { exponent: count, unit, ..base }))
    }

    /// The cost of `adic`, modulo the prime power `power`.
    pub(super) fn adic_cost(&self, power: PrimePower) -> Cost {
        let is_coprime =
            is_word(&self.base) && self.base.residue(&power.prime.into()) != Ok(BigUint::ZERO);
        if is_coprime || !self.can_count_factors() {
            return Cost::default();
        }
        let bits = power.bits();
        let unit = Modular::product_cost(bits, bits, bits).repeated(1.5 * bits);
        let reduction = big::div_cost(self.exponent.bits(), bits);
        self.exponent
            .cost(Need::Whole)
            .then(reduction.then(unit) + Cost::bits(6.0 * self.size_bits()))
    }
}

/// Whether a base is one step of at most 64 bits, so that its residues are cheap enough to compute while
/// estimating costs.
pub(super) fn is_word(base: &Measured) -> bool {
    base.circuit.step_count() == 1 && base.bits() <= 64.0
}
