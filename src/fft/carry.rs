//! Rounding sums to integers and carrying them into balanced limbs.

use fearless_simd::{Level, Simd, f64x4, f64x8, prelude::*};

use super::cell::{Cell, LANES, ROUNDER};
use super::dispatch::dispatch_basic;
use super::roundoff::{self, ExcessRoundoff};
use crate::control::tuning::RUN_CELLS;
use crate::primitive::mix;

/// Noise added to each carry before it is rounded. It changes the limbs, never the number.
///
/// Without it, the limbs of 4444…4, or of any fraction with a short period, add up in a product without
/// cancelling, and the sums grow too large to round safely.
///
/// Full dither gives every limb the mean zero whatever came before, so that any number multiplies
/// like a random one, at up to three times the round-off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dither {
    strength: f64,
    seed: u64,
}

impl Dither {
    pub(crate) const NONE: Self = Self { strength: 0.0, seed: 0 };

    /// Enough noise to change the round-off errors of a retry, but too little to make them larger.
    pub(crate) const FAINT: Self = Self { strength: 1.0 / 32.0, seed: 0 };

    pub(crate) const fn full(seed: u64) -> Self {
        Self { strength: 1.0, seed }
    }

    /// Moves on to fresh noise of the same strength. The two factors of a product must not share noise.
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

/// A carry chain: the state of a carry that runs along part of a row, in all eight segments.
#[derive(Clone, Copy, Default)]
pub(super) struct Chain {
    /// The pending carry of each segment, to be added at cell `end`.
    pub(super) carry: Cell,
    /// The index of the first cell that the chain has not passed yet.
    pub(super) end: usize,
    worst_roundoff: [f64; LANES],
    largest_sum: [f64; LANES],
}

/// The settings of one pass of carries over a number.
#[derive(Clone, Copy)]
pub(super) struct Carrier {
    pub(super) level: Level,
    pub(super) radix: u32,
    /// Multiplies every sum. Times the radix, it is at most 2^50.
    pub(super) factor: i64,
    pub(super) dither: Dither,
}

impl Carrier {
    /// Continues the chain along `run`, which starts at cell `start` and has at most `RUN_CELLS` cells.
    pub(super) fn run(self, chain: &mut Chain, start: usize, run: &mut [Cell]) {
        let level = self.level;
        match (self.dither.strength != 0.0, self.factor != 1) {
            (false, false) => {
                dispatch_basic!(level, s => self.kernel::<_, false, false>(s, chain, start, run))
            }
            (false, true) => {
                dispatch_basic!(level, s => self.kernel::<_, false, true>(s, chain, start, run))
            }
            (true, false) => {
                dispatch_basic!(level, s => self.kernel::<_, true, false>(s, chain, start, run))
            }
            (true, true) => {
                dispatch_basic!(level, s => self.kernel::<_, true, true>(s, chain, start, run))
            }
        }
        chain.end = start + run.len();
    }

    /// Carries along a whole row, which starts at cell `start`.
    pub(super) fn row(self, chain: &mut Chain, start: usize, row: &mut [Cell]) {
        for (start, run) in (start..).step_by(RUN_CELLS).zip(row.chunks_mut(RUN_CELLS)) {
            self.run(chain, start, run);
        }
    }

    /// The loop of `run`. `DITHER` and `SCALE` say whether it adds noise, and multiplies by the factor.
    #[inline(always)]
    fn kernel<S: Simd, const DITHER: bool, const SCALE: bool>(
        self,
        simd: S,
        chain: &mut Chain,
        start: usize,
        run: &mut [Cell],
    ) {
        let splat = |value: f64| f64x8::splat(simd, value);
        let load = |lanes: [f64; LANES]| f64x4::load_array(simd, lanes);
        let radix = f64::from(self.radix);
        let (minus_radix, reciprocal) = (splat(-radix), splat(1.0 / radix));
        let (factor, strength) = (splat(self.factor as f64), splat(self.dither.strength * radix));
        let phase =
            splat((mix(self.dither.seed ^ start as u64) >> 11) as f64 / (1u64 << 53) as f64);
        let rounder = splat(ROUNDER);
        let mut carry = chain.carry.load(simd);
        let (mut rough, mut high_below) = (carry * radix, splat(0.0));
        let (mut worst, mut largest) = (load(chain.worst_roundoff), load(chain.largest_sum));
        for (cell, noise) in run.iter_mut().zip(&NOISE) {
            let sum = cell.load(simd);
            let mut whole = (sum + rounder) - rounder;
            worst = worst.max(greater_half((sum - whole).abs()));
            largest = largest.max(greater_half(whole.abs()));
            if SCALE {
                // The part of a sum above the radix moves to the next limb first, so that the product
                // by the factor is exact.
                let high = whole.mul_add(reciprocal, rounder) - rounder;
                whole = (high.mul_add(minus_radix, whole) + high_below) * factor;
                high_below = high;
            }
            // The carry is a quotient by the radix, and need only be approximate. So it is computed
            // from the previous quotient before rounding, which shortens the chain of operations that
            // wait for each other.
            let mut own_part = whole;
            if DITHER {
                let noise = noise.load(simd) * phase;
                own_part = (noise - ((noise + rounder) - rounder)).mul_add(strength, own_part);
            }
            let value = whole + carry;
            rough = rough.mul_add(reciprocal, own_part);
            carry = rough.mul_add(reciprocal, rounder) - rounder;
            cell.store(carry.mul_add(minus_radix, value));
        }
        chain.carry.store(high_below.mul_add(factor, carry));
        worst.store_array(&mut chain.worst_roundoff);
        largest.store_array(&mut chain.largest_sum);
    }

    /// Whether every sum of these chains was safe to round.
    pub(super) fn check(self, chains: &[Chain]) -> Result<(), ExcessRoundoff> {
        let (mut worst, mut largest) = (0.0f64, 0.0f64);
        for chain in chains {
            for lane in 0..LANES {
                worst = worst.max(chain.worst_roundoff[lane]);
                largest = largest.max(chain.largest_sum[lane]);
            }
        }
        let growth = (self.factor.abs() as f64 / f64::from(self.radix)).max(1.0);
        roundoff::check(worst, largest * growth)
    }
}

/// Replaces the rows `a` and `b` by two linear combinations of them, one for each pair of `factors`,
/// and carries both. The rows begin at cell `start`. Such sums are exact, so there is no round-off to
/// check.
pub(super) fn combine_rows(
    level: Level,
    radix: u32,
    [a, b]: [&mut [Cell]; 2],
    factors: [[i64; 2]; 2],
    chains: [&mut Chain; 2],
    start: usize,
) {
    let (radix, end) = (f64::from(radix), start + a.len());
    let [a_chain, b_chain] = chains;
    dispatch_basic!(level, simd => {
        let (mut a_carry, mut b_carry) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0));
        for (a, b) in a.iter_mut().zip(b) {
            let cells = [a.load(simd), b.load(simd)];
            a.store(carried_sum(cells, factors[0], &mut a_carry, radix));
            b.store(carried_sum(cells, factors[1], &mut b_carry, radix));
        }
        a_chain.carry.store(a_carry);
        b_chain.carry.store(b_carry);
    });
    (a_chain.end, b_chain.end) = (end, end);
}

/// The balanced limbs of `carry` plus two cells times their factors. `carry` becomes the rest.
#[inline(always)]
fn carried_sum<S: Simd>(
    [x, y]: [f64x8<S>; 2],
    [of_x, of_y]: [i64; 2],
    carry: &mut f64x8<S>,
    radix: f64,
) -> f64x8<S> {
    let value = x.mul_add(of_x as f64, y * of_y as f64) + *carry;
    *carry = value.mul_add(1.0 / radix, ROUNDER) - ROUNDER;
    carry.mul_add(-radix, value)
}

/// The lane-wise maximum of the lower and the upper half of `values`.
#[inline(always)]
fn greater_half<S: Simd>(values: f64x8<S>) -> f64x4<S> {
    let (low, high) = values.split();
    low.max(high)
}
