//! The change of variables between a residue modulo t^L + v/u and four cyclic ones.
//!
//! Let K = L/8 be the number of cells. With its imaginary parts scaled by sqrt(v/u), cell n holds
//! the coefficients of t^(mK + n), m = 0..4, modulo t^(4K) - i·sqrt(v/u). That modulus is the
//! product of t^K - y over the four fourth roots y of i·sqrt(v/u). So lane l becomes the sum over
//! m of y_l^(m + n/K) times lane m, and is then cyclic.

use std::array::from_fn;

use fearless_simd::{Level, Simd, dispatch, f64x4, prelude::*};

use super::cell::{Cell, Complex, LANES, Lanes, SEGMENTS};
use super::cyclic::run_length;
use super::roots::unit;
use super::wrapped::Modulus;

/// The powers of y that one direction needs. Each weight is the product of three entries.
struct Powers {
    /// The scale of the imaginary parts.
    upper: f64,
    /// Entry m is what the old lane m adds to each new lane.
    mix: [Cell; LANES],
    /// For the first cell of each run.
    coarse: Vec<Cell>,
    /// For each place within a run.
    fine: Vec<Cell>,
}

pub(super) struct Weights {
    forward: Powers,
    inverse: Powers,
}

impl Weights {
    pub(super) fn new(modulus: Modulus) -> Self {
        let (length, ratio) = (modulus.cells(), modulus.v as f64 / modulus.u as f64);
        let run = run_length(length);
        // y_l to the powers ±n/K, for each l.
        let powers = |n: usize| {
            let size = ratio.powf(n as f64 / modulus.limbs as f64);
            let units: [Complex; LANES] =
                from_fn(|l| unit(n as u64 * (1 + 4 * l as u64), 16 * length as u64));
            (units.map(|z| z.scaled(size)), units.map(|z| z.conjugate().scaled(1.0 / size)))
        };
        let tables = |count: usize, stride: usize| -> (Vec<Cell>, Vec<Cell>) {
            let pairs = (0..count).map(|index| powers(index * stride));
            pairs.map(|(up, down)| (Cell::from_lanes(up), Cell::from_lanes(down))).unzip()
        };
        let (coarse, fine) = (tables(length / run, run), tables(run, 1));
        let mix: [_; LANES] = from_fn(|m| powers(m * length));
        // The factor u makes the wrapped half of a product whole.
        let scale = modulus.u as f64 / (LANES << length.trailing_zeros()) as f64;
        let unmix = from_fn(|l| Cell::from_lanes(from_fn(|m| mix[m].1[l].scaled(scale))));
        let mix = mix.map(|(up, _)| Cell::from_lanes(up));
        Self {
            forward: Powers { upper: ratio.sqrt(), mix, coarse: coarse.0, fine: fine.0 },
            inverse: Powers {
                upper: 1.0 / ratio.sqrt(),
                mix: unmix,
                coarse: coarse.1,
                fine: fine.1,
            },
        }
    }

    pub(super) fn bytes(limbs: usize) -> u64 {
        let (length, run) = (limbs / SEGMENTS, run_length(limbs / SEGMENTS));
        (2 * (length / run + run) * size_of::<Cell>()) as u64
    }

    /// Weights the run that starts at cell `start`.
    pub(super) fn apply(&self, level: Level, start: usize, run: &mut [Cell]) {
        let Powers { upper, mix, coarse, fine } = &self.forward;
        dispatch!(level, simd => {
            let coarse = Lanes::load(simd, &coarse[start >> run.len().ilog2()]);
            let mut columns = [coarse; LANES];
            for m in 1..LANES {
                columns[m] = Lanes::load(simd, &mix[m]) * coarse;
            }
            for cell in run.iter_mut() {
                (f64x4::load_array(simd, cell.0[1]) * *upper).store_array(&mut cell.0[1]);
            }
            for (cell, fine) in run.iter_mut().zip(fine) {
                (mixed(simd, cell, &columns) * Lanes::load(simd, fine)).store(cell);
            }
        });
    }

    /// Undoes [`apply`](Self::apply) and the transform's scale, and multiplies by u.
    pub(super) fn remove(&self, level: Level, start: usize, run: &mut [Cell]) {
        let Powers { upper, mix, coarse, fine } = &self.inverse;
        dispatch!(level, simd => {
            let coarse = &coarse[start >> run.len().ilog2()];
            let mut columns = [Lanes::load(simd, coarse); LANES];
            for l in 0..LANES {
                columns[l] = Lanes::load(simd, &mix[l]) * Lanes::splat(simd, coarse.lane(l));
            }
            // Two loops, because lanes spread faster from memory than from a register.
            for (cell, fine) in run.iter_mut().zip(fine) {
                (Lanes::load(simd, cell) * Lanes::load(simd, fine)).store(cell);
            }
            for cell in run {
                let Lanes { re, im } = mixed(simd, cell, &columns);
                Lanes { re, im: im * *upper }.store(cell);
            }
        });
    }
}

#[inline(always)]
fn mixed<S: Simd>(simd: S, cell: &Cell, columns: &[Lanes<S>; LANES]) -> Lanes<S> {
    let mut sum = Lanes::splat(simd, cell.lane(0)) * columns[0];
    for (lane, &column) in columns.iter().enumerate().skip(1) {
        sum = Lanes::splat(simd, cell.lane(lane)).mul_add(column, sum);
    }
    sum
}
