//! Rounding sums to integers and carrying them into balanced limbs.

use fearless_simd::{Level, Simd, dispatch, f64x4, prelude::*};

use super::cell::{Cell, LANES};
use super::{UnsafeRoundoff, roundoff};
use crate::control::tuning::RUN_CELLS;
use crate::primitive::mix;

/// Noise added to each carry before it is rounded. It changes the limbs, never the number.
///
/// The limbs of 4444…4, or of any fraction with a short period, add up in step in a product and
/// overflow. Full dither gives every limb the mean zero whatever came before, so that any number
/// multiplies like a random one, at up to three times the round-off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dither {
    strength: f64,
    seed: u64,
}

impl Dither {
    pub(crate) const NONE: Self = Self { strength: 0.0, seed: 0 };

    /// Enough to draw the round-off afresh, too little to raise it.
    pub(crate) const FAINT: Self = Self { strength: 1.0 / 32.0, seed: 0 };

    pub(crate) const fn full(seed: u64) -> Self {
        Self { strength: 1.0, seed }
    }

    /// The same strength with other noise. Two factors must not share theirs.
    pub(super) fn next(&mut self) -> Self {
        self.seed = mix(self.seed);
        *self
    }
}

/// Numbers below 2^21 whose multiples have fractional parts as good as random.
const NOISE: [Cell; RUN_CELLS] = {
    let mut cells = [Cell([[0.0; LANES]; 2]); RUN_CELLS];
    let mut index = 0;
    while index < RUN_CELLS * 2 * LANES {
        let noise = (mix(index as u64) >> 43) as f64;
        cells[index / (2 * LANES)].0[index / LANES % 2][index % LANES] = noise;
        index += 1;
    }
    cells
};

/// One pass of carries over a number whose rows are chains of their own.
pub(super) struct CarryPass {
    level: Level,
    radix: f64,
    /// An integer that multiplies every sum.
    factor: f64,
    dither: Dither,
    row_length: usize,
    /// What each row has carried out so far, in each segment.
    carries: Vec<Cell>,
    worst_roundoff: f64,
    largest_sum: f64,
}

impl CarryPass {
    pub(super) fn new(level: Level, radix: f64, rows: usize, row_length: usize) -> Self {
        let (factor, dither, carries) = (1.0, Dither::NONE, vec![Cell::default(); rows]);
        Self {
            level,
            radix,
            factor,
            dither,
            row_length,
            carries,
            worst_roundoff: 0.0,
            largest_sum: 0.0,
        }
    }

    pub(super) fn with(self, factor: f64, dither: Dither) -> Self {
        Self { factor, dither, ..self }
    }

    /// Carries along the run that starts at cell `start`, after the earlier runs of its row.
    pub(super) fn run(&mut self, start: usize, run: &mut [Cell]) {
        if self.dither.strength == 0.0 {
            dispatch!(self.level, simd => self.kernel::<_, false>(simd, start, run));
        } else {
            dispatch!(self.level, simd => self.kernel::<_, true>(simd, start, run));
        }
    }

    #[inline(always)]
    fn kernel<S: Simd, const DITHER: bool>(&mut self, simd: S, start: usize, run: &mut [Cell]) {
        let splat = |value: f64| f64x4::splat(simd, value);
        let (minus_radix, reciprocal) = (splat(-self.radix), splat(1.0 / self.radix));
        let (factor, strength) = (splat(self.factor), splat(self.dither.strength));
        let own_scale = factor * reciprocal;
        let phase =
            splat((mix(self.dither.seed ^ start as u64) >> 11) as f64 / (1u64 << 53) as f64);
        let row = &mut self.carries[start / self.row_length].0;
        let mut carries = [f64x4::load_array(simd, row[0]), f64x4::load_array(simd, row[1])];
        let (mut worst, mut largest) = (splat(0.0), splat(0.0));
        for (cell, noise) in run.iter_mut().zip(&NOISE) {
            for (half, carry) in carries.iter_mut().enumerate() {
                let sum = f64x4::load_array(simd, cell.0[half]);
                let whole = sum.round_ties_even();
                worst = worst.max((sum - whole).abs());
                largest = largest.max(whole.abs());
                // The quotient needs no precision, so most of it is ready before the carry is.
                let mut own_part = whole * own_scale;
                if DITHER {
                    let noise = f64x4::load_array(simd, noise.0[half]) * phase;
                    own_part = (noise - noise.round_ties_even()).mul_add(strength, own_part);
                }
                let value = whole.mul_add(factor, *carry);
                *carry = carry.mul_add(reciprocal, own_part).round_ties_even();
                carry.mul_add(minus_radix, value).store_array(&mut cell.0[half]);
            }
        }
        carries[0].store_array(&mut row[0]);
        carries[1].store_array(&mut row[1]);
        self.worst_roundoff = self.worst_roundoff.max(worst.reduce_max());
        self.largest_sum = self.largest_sum.max(largest.reduce_max());
    }

    /// What each row carried out of its last cell, if every sum was safe to round.
    pub(super) fn finish(self) -> Result<Vec<Cell>, UnsafeRoundoff> {
        roundoff::check(self.worst_roundoff, self.largest_sum * self.factor.abs())?;
        Ok(self.carries)
    }
}
