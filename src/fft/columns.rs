//! The weights, and the steps of a transform that span rows, on one strip of columns.
//!
//! The strip is processed one *tile* at a time, which is the same short run of columns in every row. So
//! a tile is fetched from memory only once. The weights share a loop with the outermost step, whose
//! additions fuse with their products and so cost nothing. "Block 0" is the block of that step: all the
//! rows.

use std::array::from_fn;
use std::ops::Range;

use fearless_simd::Simd;

use super::butterfly::{self, Direction, quarters};
use super::cell::Cell;
use super::cyclic::Cyclic;
use super::dispatch::dispatch_basic;
use super::grid::Strip;
use super::lanes::{Lanes, Spread};
use super::weights::{Exchanges, RunWeights, Weights};
use crate::control::tuning::SHORT_RUN_CELLS;

/// Transforms a strip in the direction of the weights. In the inverse direction, `finished` gets each
/// run with its row and first column, while the run is in the first-level cache. The runs of a row come
/// in order.
pub(super) fn transform(
    cyclic: &Cyclic,
    weights: &Weights,
    mut strip: Strip,
    finished: &mut dyn FnMut(usize, usize, &mut [Cell]),
) {
    let run_weights = [[Cell::default(); SHORT_RUN_CELLS]; 4];
    let mut tile = Tile { cyclic, weights, run: 0..0, run_weights };
    let (rows, run_length) = (&mut strip.rows[..], strip.run_length);
    let (parts, short_length) = (parts(rows.len()), run_length.min(SHORT_RUN_CELLS));
    let (part_rows, tiles) = (rows.len() / parts, strip.columns.len() / run_length);
    let is_forward = weights.direction() == Direction::Forward;
    // The forward pass starts from the rightmost tile, which the last carry has left in the cache.
    for done in 0..tiles {
        let start = run_length * if is_forward { tiles - 1 - done } else { done };
        let run = start..start + run_length;
        if !is_forward {
            tile.inner_steps(rows, 0, &run);
        }
        for start in run.clone().step_by(short_length) {
            let column = strip.columns.start + start;
            tile.run = start..start + short_length;
            weights.of_runs(cyclic.level, column, part_rows, &mut tile.run_weights[..parts]);
            for first in 0..part_rows {
                tile.outer_step(rows, first);
                if !is_forward {
                    for row in (first..rows.len()).step_by(part_rows) {
                        finished(row, column, &mut rows[row][tile.run.clone()]);
                    }
                }
            }
        }
        if is_forward {
            tile.inner_steps(rows, 0, &run);
        }
    }
}

/// How many parts a block of rows splits into. Only block 0 can have 2^k rows for an odd k.
fn parts(rows: usize) -> usize {
    if rows.ilog2() % 2 == 1 { 2 } else { rows.min(4) }
}

/// The tables and the current columns of a pass over one strip.
struct Tile<'a> {
    cyclic: &'a Cyclic,
    weights: &'a Weights,
    /// The columns that the outermost step is at.
    run: Range<usize>,
    run_weights: RunWeights,
}

impl Tile<'_> {
    /// The weights and the step of block 0, on row `first` of each of its parts.
    fn outer_step(&self, rows: &mut [&mut [Cell]], first: usize) {
        match parts(rows.len()) {
            1 => self.outer_step_of::<1>(rows, first),
            2 => self.outer_step_of::<2>(rows, first),
            _ => self.outer_step_of::<4>(rows, first),
        }
    }

    /// `outer_step` for `N` parts.
    fn outer_step_of<const N: usize>(&self, rows: &mut [&mut [Cell]], first: usize) {
        let (level, part_rows) = (self.cyclic.level, rows.len() / N);
        let mut runs = rows[first..].iter_mut().step_by(part_rows);
        let runs: [_; N] =
            from_fn(|_| runs.next().map(|row| &mut row[self.run.clone()]).unwrap_or_default());
        match self.weights.direction() {
            Direction::Forward => {
                dispatch_basic!(level, simd => self.weigh::<_, N, true>(simd, runs))
            }
            Direction::Inverse => {
                dispatch_basic!(level, simd => self.weigh::<_, N, false>(simd, runs))
            }
        }
    }

    /// Applies the lane exchanges, the weights and the outermost step to one run from each of `N`
    /// parts, or undoes them.
    #[inline(always)]
    fn weigh<S: Simd, const N: usize, const FORWARD: bool>(
        &self,
        simd: S,
        mut runs: [&mut [Cell]; N],
    ) {
        /// How many columns go through the far exchange in one loop, and through the rest in another.
        /// The processor overlaps such short chains of operations better than one long chain.
        const COLUMNS: usize = 8;
        let exchanges = self.weights.in_registers(simd);
        for index in 0..self.run.len().min(SHORT_RUN_CELLS) / COLUMNS {
            let mut parts = chunk_of_each::<N, COLUMNS>(&mut runs, index);
            let first = index * COLUMNS;
            if FORWARD {
                exchange_far::<S, true, COLUMNS>(simd, exchanges, &mut parts);
            }
            for column in 0..COLUMNS {
                let mut cells = [Lanes::load(simd, &parts[0][column]); N];
                let mut w = [cells[0].spread(); N];
                for part in 0..N {
                    let z = Lanes::load(simd, &parts[part][column]);
                    cells[part] = if FORWARD { exchanges.near(z) } else { z };
                    w[part] = Spread::load(simd, &self.run_weights[part][first + column]);
                }
                if FORWARD {
                    butterfly::weigh_and_split(&mut cells, &w);
                } else {
                    butterfly::join_without_twiddles(&mut cells);
                }
                for (part, run) in parts.iter_mut().enumerate() {
                    let z =
                        if FORWARD { cells[part] } else { exchanges.near(cells[part] * w[part]) };
                    z.store(&mut run[column]);
                }
            }
            if !FORWARD {
                exchange_far::<S, false, COLUMNS>(simd, exchanges, &mut parts);
            }
        }
    }

    /// Every step within the parts of a block.
    fn inner_steps(&self, rows: &mut [&mut [Cell]], block: usize, run: &Range<usize>) {
        let (count, direction) = (parts(rows.len()), self.weights.direction());
        if rows.len() == count {
            return;
        }
        for (block, part) in (count * block..).zip(rows.chunks_exact_mut(rows.len() / count)) {
            if direction == Direction::Inverse {
                self.inner_steps(part, block, run);
            }
            let (w, factors) = (self.cyclic.twiddles(block), self.weights.of_step(part.len() / 4));
            butterfly::across_rows(
                self.cyclic.level,
                direction,
                quarters(part),
                run.clone(),
                w,
                factors,
            );
            if direction == Direction::Forward {
                self.inner_steps(part, block, run);
            }
        }
    }
}

/// Chunk `index` of each run. This is a separate function so that it is not compiled for each vector
/// unit.
#[inline(always)]
fn chunk_of_each<'a, const N: usize, const COLUMNS: usize>(
    runs: &'a mut [&mut [Cell]; N],
    index: usize,
) -> [&'a mut [Cell; COLUMNS]; N] {
    runs.each_mut().map(|run| &mut run.as_chunks_mut::<COLUMNS>().0[index])
}

#[inline(always)]
fn exchange_far<S: Simd, const FORWARD: bool, const COLUMNS: usize>(
    simd: S,
    exchanges: Exchanges<S>,
    parts: &mut [&mut [Cell; COLUMNS]],
) {
    for part in parts {
        for cell in part.iter_mut() {
            exchanges.far::<FORWARD>(Lanes::load(simd, cell)).store(cell);
        }
    }
}
