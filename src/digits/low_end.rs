//! Digits near the low end: evaluate the program modulo a power of the base.

use std::ops::Range;

use num_bigint::{BigInt, BigUint, Sign};

use super::reading::{Reading, extraction_cost};
use super::solver::Solver;
use super::window::Span;
use crate::big;
use crate::circuit::evaluation_cost;
use crate::control::{Cost, Method, limits};
use crate::error::Result;
use crate::fft::{self, Limb};
use crate::ring::{Modular, Radix};

impl Solver<'_> {
    /// The ring of limbs for the lowest `top` digits, and the digits of the root in each limb.
    /// `None` if the root is too large for a limb.
    fn limb_ring(&self, top: u64) -> Option<(Radix, u64)> {
        let base = self.setting.base;
        let digits = top * base.exponent + self.circuit.divisor_product().bits();
        (1..=Limb::MAX.unsigned_abs().checked_ilog(base.root.try_into().ok()?)?).rev().find_map(
            |limb_digits| {
                let ring = Radix {
                    radix: base.root.pow(limb_digits) as u32,
                    max_limbs: digits.div_ceil(limb_digits.into()) as usize,
                };
                let safe = fft::MIN_RADIX
                    ..=fft::product_max_radix(fft::product_length(2 * ring.max_limbs));
                safe.contains(&ring.radix).then_some((ring, limb_digits.into()))
            },
        )
    }

    pub(super) fn low_end_cost(&self, spans: &[Span]) -> Cost {
        let (base, top) =
            (self.setting.base, spans.iter().map(Span::top).max().unwrap_or_default());
        let (bits, operations) =
            (top as f64 * base.bits(), self.circuit.operations(&self.size.steps));
        if bits > limits::SUM_BITS as f64 {
            return Cost::INFINITE;
        }
        let Some((Radix { radix, max_limbs }, _)) = self.limb_ring(top) else {
            let evaluation = self.circuit.residue_cost(&self.size.steps, bits);
            let is_reduced = self.size.steps.peak_bits() > bits;
            let reciprocal = if is_reduced { big::div_cost(bits, bits) } else { Cost::default() };
            let evaluation = big::pow_cost(base.value, bits).then(reciprocal).then(evaluation)
                + Cost::memory(bits * 3.0 / 8.0);
            return evaluation.then(extraction_cost(bits, &BigUint::ZERO, spans, base));
        };
        let per_bit = Radix::bytes_per_bit(radix);
        let held_bits = (max_limbs * size_of::<Limb>()) as f64 / per_bit;
        let evaluation = evaluation_cost(operations, held_bits, per_bit, |a, b, is_square| {
            Radix::mul_cost(a, b, is_square, radix)
        });
        let windows =
            spans.iter().map(|span| big::from_limbs_cost(span.count as f64 * base.bits()));
        let windows = windows.fold(Cost::time(max_limbs as f64), Cost::then)
            + Cost::memory(held_bits * per_bit);
        Radix::constant_cost(self.size.steps.longest_constant_bits(), radix)
            .then(evaluation)
            .then(windows)
    }

    /// Readings for `spans[range]`, for an n of the given sign.
    pub(super) fn read_low_end(
        &self,
        spans: &[Span],
        range: Range<usize>,
        sign: Sign,
    ) -> Result<Vec<Reading>> {
        let (base, mut on_step) = (self.setting.base, self.reporter(Method::LowEnd));
        let top = spans[range.clone()].iter().map(Span::top).max().unwrap_or_default();
        let below = Some(Sign::NoSign);
        let Some((mut ring, limb_digits)) = self.limb_ring(top) else {
            let mut ring =
                Modular::new(&big::pow(base.value, top), &self.circuit.divisor_product());
            let nearest = self.circuit.evaluate(&mut ring, |id, _| on_step(id))?;
            return Ok(vec![Reading { spans: range, low: BigUint::ZERO, nearest, below }]);
        };

        let mut limbs = self.circuit.evaluate(&mut ring, |id, _| on_step(id))?;
        limbs.reserve_exact(ring.max_limbs - limbs.len());
        limbs.resize(ring.max_limbs, 0);
        // From balanced limbs of n to plain limbs of |n|.
        let (factor, mut borrow) = (if sign == Sign::Minus { -1 } else { 1 }, 0);
        for limb in &mut limbs {
            let value = factor * *limb - borrow;
            borrow = Limb::from(value < 0);
            *limb = value + borrow * ring.radix as Limb;
        }
        let readings = range.map(|index| {
            let span = &spans[index];
            let (low, top) =
                ((span.top() - span.count) * base.exponent, span.top() * base.exponent);
            let value = big::from_limbs(
                &limbs[(low / limb_digits) as usize..top.div_ceil(limb_digits) as usize],
                ring.radix,
            );
            let nearest: BigInt = value / base.root.pow((low % limb_digits) as u32) * factor;
            Reading { spans: index..index + 1, low: span.low.clone(), nearest, below }
        });
        Ok(readings.collect())
    }
}
