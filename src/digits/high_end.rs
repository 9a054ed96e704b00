//! Digits near the high end: divide a ball around n by a ball around a power of the base.

use std::ops::Range;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, ToPrimitive, Zero};

use super::reading::{GUARD_BITS, Reading, extraction_cost, nearest};
use super::solver::Solver;
use super::window::Span;
use crate::big;
use crate::circuit::evaluation_cost;
use crate::control::{Cost, Method, limits};
use crate::error::Result;
use crate::primitive::word;
use crate::ring::Balls;

/// Precision to spare, which keeps the radius far below the guard bits.
const SPARE_BITS: u64 = 32;

impl Solver<'_> {
    pub(super) fn ball_cost(&self, precision: f64) -> Cost {
        if precision > limits::SUM_BITS as f64 {
            return Cost::INFINITE;
        }
        evaluation_cost(
            self.circuit.operations(&self.size.steps),
            precision,
            0.125,
            Balls::mul_cost,
        )
    }

    /// The bits of n/b^`low` down to `guard_bits` after the point, with some to spare.
    fn quotient_bits(&self, low: &BigUint, guard_bits: u64) -> f64 {
        let depth =
            (BigInt::from(self.size.max_length.clone()) - BigInt::from(low.clone())).to_f64();
        depth.unwrap_or(f64::INFINITY).max(0.0) * self.setting.base.bits()
            + (guard_bits + SPARE_BITS) as f64
    }

    /// The cost of [`divide_down`](Self::divide_down).
    pub(super) fn division_cost(&self, low: &BigUint, guard_bits: u64) -> Cost {
        let bits = self.quotient_bits(low, guard_bits);
        if bits > limits::SUM_BITS as f64 {
            return Cost::INFINITE;
        }
        let odd_bits = self.setting.base.odd_bits();
        let whole_bits = low.to_f64().unwrap_or_default().min(f64::MAX) * odd_bits;
        let power_bits = whole_bits.min(bits + low.bits() as f64);
        let factor_bits = (whole_bits / 2.0).min(power_bits);
        // Some squarings are at full precision, and the ones before them add up to about two.
        let squarings = (low.bits() as f64 - word::log2(bits / odd_bits.max(1.0))).max(1.0) + 1.0;
        let power = Balls::mul_cost(factor_bits, factor_bits, true).repeated(squarings)
            + Cost::memory(factor_bits / 8.0);
        let division =
            big::div_cost(bits, power_bits) + Cost::memory((bits + 2.0 * power_bits) / 8.0);
        self.ball_cost(bits + self.size.lost_bits)
            .then(power.then(division) + Cost::memory(bits / 8.0))
    }

    pub(super) fn high_end_cost(&self, spans: &[Span]) -> Cost {
        let low = &spans[0].low;
        let bits = self.quotient_bits(low, 0).min(limits::SUM_BITS as f64);
        self.division_cost(low, GUARD_BITS).then(extraction_cost(
            bits,
            low,
            spans,
            self.setting.base,
        ))
    }

    pub(super) fn read_high_end(&self, spans: &[Span], range: Range<usize>) -> Result<Reading> {
        let low = spans[range.start].low.clone();
        let (nearest, below) = self.divide_down(&low, GUARD_BITS)?;
        Ok(Reading { spans: range, low, nearest, below })
    }

    /// The integer nearest to n/b^`low`, and the sign of the rest if `guard_bits` bits show it.
    pub(super) fn divide_down(
        &self,
        low: &BigUint,
        guard_bits: u64,
    ) -> Result<(BigInt, Option<Sign>)> {
        let (base, control) = (self.setting.base, self.setting.control);
        let (bits, mut lost_bits) = (self.quotient_bits(low, guard_bits), self.size.lost_bits);
        loop {
            let mut on_step = self.reporter(Method::HighEnd);
            let n = self
                .circuit
                .evaluate(&mut Balls { precision: (bits + lost_bits) as u64 }, |id, _| {
                    on_step(id)
                })?;
            let mut ring = Balls { precision: bits as u64 + low.bits() };
            let power = ring.pow(base.value, low, &control.cancel)?;
            let quotient = ring.quotient(&n, &power)?;
            drop((n, power));
            if quotient.ceiling_log2() <= BigInt::from(bits as u64) {
                let (mid, radius) = quotient.in_units(&-BigInt::from(guard_bits));
                if radius.bits() <= SPARE_BITS {
                    let (nearest, offset) = nearest(mid, &(BigUint::one() << guard_bits));
                    let is_visible = radius.is_zero() || *offset.magnitude() > radius;
                    return Ok((nearest, is_visible.then_some(offset.sign())));
                }
            }
            // A value that was exact at a lower precision can hide how much the program loses.
            lost_bits = 2.0 * lost_bits + 64.0;
            control.admit(self.held() + self.ball_cost(bits + lost_bits))?;
        }
    }
}
