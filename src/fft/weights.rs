//! The change of variables that turns a product modulo t^L + v/u into four cyclic convolutions, one in
//! each lane of a cell. The L limbs of a residue modulo u·B^L + v are the coefficients of a polynomial
//! in t.
//!
//! Let K = L/8 be the number of cells. With its imaginary parts scaled by sqrt(v/u), cell n holds
//! the coefficients of t^(mK + n), m = 0..4, modulo t^(4K) - i·sqrt(v/u). That modulus is the
//! product of t^K - y over the four fourth roots y of i·sqrt(v/u), one for each lane. Two
//! exchanges between lanes give those four residues, and the weights y^(n/K) make them cyclic.
//!
//! A cell's weight is the product of a weight for its column and one for its row. The cell is
//! multiplied only by the first. The row's weight is merged into the twiddles of the steps that span
//! rows, where it costs nothing. The twiddles of the outermost step are merged into the column's
//! weight.

use fearless_simd::{Level, Simd};

use super::butterfly::Direction;
use super::cell::{Cell, Complex, LANES};
use super::dispatch::dispatch_basic;
use super::grid::GridShape;
use super::lanes::{Lanes, Spread};
use super::modulus::Modulus;
use super::roots::unit;
use crate::control::tuning::SHORT_RUN_CELLS;

/// The quarter turns from the root y of lane 0 to that of each lane.
const TURNS: [u64; LANES] = [0, 2, 1, 3];

/// The weights of `SHORT_RUN_CELLS` consecutive columns, for each of the up to four parts into which
/// the outermost step splits the rows.
pub(super) type RunWeights = [[Cell; SHORT_RUN_CELLS]; 4];

/// The powers of y that the forward or the inverse transform needs.
pub(super) struct Weights {
    direction: Direction,
    /// The scale of the imaginary parts.
    upper: f64,
    /// The factors of the two exchanges. In the first, each lane adds a multiple of the lane that is
    /// two away; in the second, of the lane beside it.
    exchanges: [Cell; 2],
    /// The weight of the first column of each run of columns.
    coarse: Vec<Cell>,
    /// The factor from a run's first column to each column within it.
    fine: Vec<Cell>,
    /// Cells 3k to 3k + 2 multiply the three twiddles of a step whose parts have 2^k rows.
    steps: Vec<Cell>,
}

/// The number of triples in `Weights::steps`.
fn step_count(shape: GridShape) -> usize {
    shape.rows.ilog2().max(1) as usize
}

/// The cells `entry(0)` to `entry(count - 1)`.
fn table(count: u64, entry: &dyn Fn(u64) -> Cell) -> Vec<Cell> {
    (0..count).map(entry).collect()
}

/// The reciprocal of each number, with its real and imaginary parts then multiplied by two factors.
fn reciprocals(cells: &[Cell], re_factor: f64, im_factor: f64) -> Vec<Cell> {
    let mut cells = cells.to_vec();
    for cell in &mut cells {
        *cell = cell.map(|z| {
            let Complex { re, im } = z.reciprocal();
            Complex { re: re * re_factor, im: im * im_factor }
        });
    }
    cells
}

impl Weights {
    pub(super) fn forward(modulus: Modulus) -> Self {
        let (cells, shape) = (modulus.cells() as u64, GridShape::of(modulus.limbs));
        let ratio = modulus.v as f64 / modulus.u as f64;
        let size = |n: u64| ratio.powf(n as f64 / modulus.limbs as f64);
        let turn = |lane: usize, n: u64| unit(n * (1 + 4 * TURNS[lane]), 16 * cells);
        // The root of one lane, or of each, to the power n/K.
        let power = |lane: usize, n: u64| turn(lane, n).scaled(size(n));
        let powers = |n: u64| {
            let size = size(n);
            Cell::from_lanes(|lane| turn(lane, n).scaled(size))
        };
        // With g = y^distance, (a, b) becomes (a + g·b, b - a/g).
        let exchange = |distance: usize| {
            Cell::from_lanes(|lane| {
                let g = power(lane & !(2 * distance - 1), distance as u64 * cells);
                if lane & distance == 0 { g } else { g.reciprocal().scaled(-1.0) }
            })
        };
        let (run_length, row_length) = (shape.run_length() as u64, shape.row_length as u64);
        Self {
            direction: Direction::Forward,
            upper: ratio.sqrt(),
            exchanges: [exchange(2), exchange(1)],
            // The exchanges leave lane l divided by y^l.
            coarse: table(row_length.div_ceil(run_length), &|run| {
                Cell::from_lanes(|lane| power(lane, lane as u64 * cells + run * run_length))
            }),
            fine: table(run_length, &powers),
            steps: table(3 * step_count(shape) as u64, &|index| {
                powers((index % 3 + 1) * (row_length << (index / 3)))
            }),
        }
    }

    /// The weights that undo these weights and the transform's scale. They also multiply by u: the half
    /// of a product that wraps round is multiplied by -v/u, and so becomes an integer again.
    pub(super) fn inverse(&self, modulus: Modulus) -> Self {
        let scale = modulus.u as f64 / ((LANES as u64) << modulus.cells().trailing_zeros()) as f64;
        let negated = |cell: &Cell| cell.map(|z| z.scaled(-1.0));
        Self {
            direction: Direction::Inverse,
            upper: 1.0 / self.upper,
            exchanges: [negated(&self.exchanges[0]), negated(&self.exchanges[1])],
            coarse: reciprocals(&self.coarse, scale, scale),
            fine: reciprocals(&self.fine, 1.0, 1.0),
            // An inverse step multiplies by the conjugates of its twiddles.
            steps: reciprocals(&self.steps, 1.0, -1.0),
        }
    }

    pub(super) fn bytes(shape: GridShape) -> u64 {
        let runs = shape.row_length / shape.run_length();
        ((runs + shape.run_length() + 3 * step_count(shape)) * size_of::<Cell>()) as u64
    }

    pub(super) fn direction(&self) -> Direction {
        self.direction
    }

    /// The factors on the twiddles of a step whose parts have so many rows.
    pub(super) fn of_step(&self, part_rows: usize) -> &[Cell; 3] {
        &self.steps.as_chunks().0[part_rows.ilog2() as usize]
    }

    /// Works out the weights of the short runs that start at `column`, one for each part of
    /// `part_rows` rows. They include the twiddles of the step between those parts.
    pub(super) fn of_runs(
        &self,
        level: Level,
        column: usize,
        part_rows: usize,
        parts: &mut [[Cell; SHORT_RUN_CELLS]],
    ) {
        let fine = &self.fine[column % self.fine.len()..];
        dispatch_basic!(level, simd => for (part, weights) in parts.iter_mut().enumerate() {
            let mut coarse = Lanes::load(simd, &self.coarse[column / self.fine.len()]);
            if part > 0 {
                let twiddle = Spread::load(simd, &self.of_step(part_rows)[part - 1]);
                coarse = match self.direction {
                    Direction::Forward => coarse * twiddle,
                    Direction::Inverse => coarse.mul_conjugate(twiddle),
                };
            }
            for (weight, fine) in weights.iter_mut().zip(fine) {
                (Lanes::load(simd, fine) * coarse.spread()).store(weight);
            }
        });
    }

    /// Loads the factors of the exchanges into vector registers.
    #[inline(always)]
    pub(super) fn in_registers<S: Simd>(&self, simd: S) -> Exchanges<S> {
        let [far, near] = &self.exchanges;
        Exchanges {
            upper: self.upper,
            far: Spread::load(simd, far),
            near: Spread::load(simd, near),
        }
    }
}

/// The part of the change of variables that is the same for every cell.
#[derive(Clone, Copy)]
pub(super) struct Exchanges<S: Simd> {
    upper: f64,
    far: Spread<S>,
    near: Spread<S>,
}

impl<S: Simd> Exchanges<S> {
    /// Scales the imaginary parts, and exchanges lanes that are two apart, or undoes both.
    #[inline(always)]
    pub(super) fn far<const FORWARD: bool>(self, mut z: Lanes<S>) -> Lanes<S> {
        if FORWARD {
            z = z.imaginary_scaled(self.upper);
        }
        z = z.halves_swapped().mul_add(self.far, z);
        if !FORWARD {
            z = z.imaginary_scaled(self.upper);
        }
        z
    }

    /// Exchanges lanes that are side by side.
    #[inline(always)]
    pub(super) fn near(self, z: Lanes<S>) -> Lanes<S> {
        z.neighbours_swapped().mul_add(self.near, z)
    }
}
