//! The cyclic transform of every lane, ordered so that memory is crossed three times.
//!
//! The cells form rows about the size of the second-level cache. The first pass does the steps that span
//! rows, on one narrow tile of columns at a time. The second takes each row forward, through the
//! product and back. The third undoes the first. A caller's own work on each run of cells rides
//! on the first and third passes, while the tile is in cache.

use fearless_simd::Level;

use super::MIN_LIMBS;
use super::butterfly::{self, Direction, Factor, quarters};
use super::cell::{Cell, SEGMENTS};
use super::roots::{self, Twiddles};
use crate::control::tuning::{LEAF_CELLS, ROW_CELLS, RUN_CELLS};

/// The tables for transforms of one length, and of every power of two that divides it.
///
/// A length is a power of two, or three times one. Only the power of two is transformed: the
/// other kind ends in blocks of three cells, which are multiplied as polynomials.
pub(crate) struct Cyclic {
    pub(super) level: Level,
    table: Vec<Twiddles>,
}

/// The lengths in limbs that a residue can have, ascending.
pub(crate) fn lengths() -> impl Iterator<Item = usize> {
    let powers = (MIN_LIMBS.ilog2()..usize::BITS - 4).map(|log| 1 << log);
    powers.flat_map(|power| [power, 3 * power / 2]).filter(|length| length % MIN_LIMBS == 0)
}

/// The cells in each row of a transform of `length` cells: its odd part times a power of 4.
pub(super) fn row_length(length: usize) -> usize {
    let odd_part = length >> length.trailing_zeros();
    odd_part * (ROW_CELLS / odd_part.next_power_of_two()).min(1 << (length.trailing_zeros() & !1))
}

/// The cells in each run, which is the part of a row that lies in one tile.
pub(super) fn run_length(length: usize) -> usize {
    RUN_CELLS.min(1 << row_length(length).trailing_zeros())
}

fn twiddle_count(limbs: usize) -> usize {
    (1 << limbs.trailing_zeros()) / SEGMENTS / 4
}

impl Cyclic {
    /// Tables for numbers of `limbs` limbs, with the best vector unit of this processor.
    pub(crate) fn new(limbs: usize) -> Self {
        Self::at_level(limbs, Level::new())
    }

    pub(super) fn at_level(limbs: usize, level: Level) -> Self {
        Self { level, table: roots::twiddles(twiddle_count(limbs)) }
    }

    pub(crate) fn bytes(limbs: usize) -> u64 {
        (twiddle_count(limbs) * size_of::<Twiddles>()) as u64
    }

    /// Transforms in place. `before` first sees each run, with the index of its first cell.
    pub(super) fn forward(&self, cells: &mut [Cell], before: impl FnMut(usize, &mut [Cell])) {
        self.first_pass(cells, before);
        self.transform_rows(Direction::Forward, cells);
    }

    /// Undoes [`forward`](Self::forward), times the length's power of two.
    pub(super) fn inverse(&self, cells: &mut [Cell]) {
        self.transform_rows(Direction::Inverse, cells);
        self.last_pass(cells, |_, _| ());
    }

    /// The cyclic product, times the length's power of two. `after` sees the runs of each row in order.
    pub(super) fn convolve(
        &self,
        cells: &mut [Cell],
        factor: Factor,
        before: impl FnMut(usize, &mut [Cell]),
        after: impl FnMut(usize, &mut [Cell]),
    ) {
        self.first_pass(cells, before);
        let length = row_length(cells.len());
        for (block, row) in cells.chunks_exact_mut(length).enumerate() {
            self.convolve_block(row, block, factor.part(block, length));
        }
        self.last_pass(cells, after);
    }

    fn first_pass(&self, cells: &mut [Cell], mut before: impl FnMut(usize, &mut [Cell])) {
        for tile in Tile::all(cells.len()) {
            tile.runs(cells).for_each(|(start, run)| before(start, run));
            self.transform_tile(Direction::Forward, cells, 0, tile);
        }
    }

    fn last_pass(&self, cells: &mut [Cell], mut after: impl FnMut(usize, &mut [Cell])) {
        for tile in Tile::all(cells.len()) {
            self.transform_tile(Direction::Inverse, cells, 0, tile);
            tile.runs(cells).for_each(|(start, run)| after(start, run));
        }
    }

    /// The steps above row level of one block, on one tile. Only block 0 can have an odd
    /// number of twos in its length, and then it is halved first.
    fn transform_tile(&self, direction: Direction, cells: &mut [Cell], block: usize, tile: Tile) {
        if cells.len() == tile.row_length {
            return;
        }
        let parts = if cells.len().trailing_zeros().is_multiple_of(2) { 4 } else { 2 };
        let part_length = cells.len() / parts;
        let step = |cells: &mut [Cell]| {
            for row in (0..part_length).step_by(tile.row_length) {
                let run = row + tile.start..row + tile.start + tile.width;
                if parts == 2 {
                    let (low, high) = cells.split_at_mut(part_length);
                    butterfly::radix2(self.level, &mut low[run.clone()], &mut high[run]);
                } else {
                    let runs = quarters(cells).map(|quarter| &mut quarter[run.clone()]);
                    butterfly::radix4(self.level, direction, runs, &self.table[block]);
                }
            }
        };
        if direction == Direction::Forward {
            step(cells);
        }
        for (index, part) in cells.chunks_exact_mut(part_length).enumerate() {
            self.transform_tile(direction, part, parts * block + index, tile);
        }
        if direction == Direction::Inverse {
            step(cells);
        }
    }

    fn transform_rows(&self, direction: Direction, cells: &mut [Cell]) {
        for (block, row) in cells.chunks_exact_mut(row_length(cells.len())).enumerate() {
            self.transform_block(direction, row, block);
        }
    }

    fn transform_block(&self, direction: Direction, cells: &mut [Cell], block: usize) {
        if cells.len() <= LEAF_CELLS {
            return butterfly::transform_leaf(self.level, direction, cells, block, &self.table);
        }
        if direction == Direction::Forward {
            butterfly::radix4(self.level, direction, quarters(cells), &self.table[block]);
        }
        for (index, quarter) in quarters(cells).into_iter().enumerate() {
            self.transform_block(direction, quarter, 4 * block + index);
        }
        if direction == Direction::Inverse {
            butterfly::radix4(self.level, direction, quarters(cells), &self.table[block]);
        }
    }

    fn convolve_block(&self, cells: &mut [Cell], block: usize, factor: Factor) {
        if cells.len() <= LEAF_CELLS {
            return butterfly::convolve_leaf(self.level, cells, block, factor, &self.table);
        }
        butterfly::radix4(self.level, Direction::Forward, quarters(cells), &self.table[block]);
        for (index, quarter) in quarters(cells).into_iter().enumerate() {
            self.convolve_block(quarter, 4 * block + index, factor.part(index, quarter.len()));
        }
        butterfly::radix4(self.level, Direction::Inverse, quarters(cells), &self.table[block]);
    }
}

/// The same few columns of every row.
#[derive(Clone, Copy)]
struct Tile {
    start: usize,
    width: usize,
    row_length: usize,
}

impl Tile {
    fn all(length: usize) -> impl Iterator<Item = Self> {
        let (row_length, width) = (row_length(length), run_length(length));
        (0..row_length).step_by(width).map(move |start| Self { start, width, row_length })
    }

    fn runs(self, cells: &mut [Cell]) -> impl Iterator<Item = (usize, &mut [Cell])> {
        cells.chunks_exact_mut(self.row_length).enumerate().map(move |(row, cells)| {
            (row * self.row_length + self.start, &mut cells[self.start..][..self.width])
        })
    }
}
