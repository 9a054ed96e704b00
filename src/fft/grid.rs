//! Cells stored as rows, so that both a row and a few columns of every row fit a cache.

use std::ops::{Index, IndexMut, Range};

use super::cell::{Cell, SEGMENTS};
use crate::control::memory;
use crate::control::tuning::{FEW_ROWS, LONG_ROW_CELLS, ROW_CELLS, RUN_CELLS, SHORT_RUN_CELLS};
use crate::error::Result;
use crate::primitive::cast;

/// The fewest cells in a row. A carry dies out within them.
pub(super) const MIN_ROW_CELLS: usize = 16;

/// How a transform's cells are cut into rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct GridShape {
    /// A power of 2.
    pub(super) rows: usize,
    /// A power of 4, or three times one.
    pub(super) row_length: usize,
}

impl GridShape {
    #[inline(never)]
    fn new(cells: u64) -> Self {
        let mut rows = 1 << (cells.trailing_zeros() % 2);
        while cells / rows > if rows < FEW_ROWS { ROW_CELLS } else { LONG_ROW_CELLS } {
            rows *= 4;
        }
        // Use at least four rows if they stay long enough: a column's weights are computed once for all
        // rows.
        if rows < 4 && cells / rows >= 4 * SHORT_RUN_CELLS as u64 {
            rows *= 4;
        }
        Self { rows: cast::index(rows), row_length: cast::index(cells / rows) }
    }

    /// The shape of a residue of so many limbs.
    #[inline(never)]
    pub(super) fn of(limbs: u64) -> Self {
        Self::new(limbs / SEGMENTS as u64)
    }

    pub(super) fn cells(self) -> usize {
        self.rows * self.row_length
    }

    /// The cells in a run, which is the part of a row that a pass over columns takes at a time.
    pub(super) fn run_length(self) -> usize {
        let most = if self.row_length as u64 > ROW_CELLS { RUN_CELLS } else { SHORT_RUN_CELLS };
        most.min(1 << self.row_length.trailing_zeros())
    }

    /// The distance between rows. Without a gap, the runs of many rows would compete for the same
    /// few sets of every cache.
    fn stride(self) -> usize {
        self.row_length + if self.rows as u64 > FEW_ROWS { self.run_length() } else { 0 }
    }

    /// The cells that are allocated.
    pub(super) fn stored_cells(self) -> u64 {
        self.rows as u64 * self.stride() as u64
    }
}

/// The cells of one residue, row after row. Indexing counts cells, and skips any gaps between the rows.
#[derive(Clone)]
pub(super) struct Grid {
    shape: GridShape,
    stored: Vec<Cell>,
}

/// The same columns of every row. Threads share a pass over columns by taking a strip each.
pub(super) struct Strip<'a> {
    pub(super) columns: Range<usize>,
    pub(super) run_length: usize,
    pub(super) rows: Vec<&'a mut [Cell]>,
}

impl Grid {
    #[inline(never)]
    pub(super) fn zero(shape: GridShape) -> Result<Self> {
        Ok(Self {
            shape,
            stored: memory::filled(Cell::default(), cast::index(shape.stored_cells()))?,
        })
    }

    pub(super) fn shape(&self) -> GridShape {
        self.shape
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.stored.copy_from_slice(&other.stored);
    }

    pub(super) fn row(&self, row: usize) -> &[Cell] {
        &self.stored[row * self.shape.stride()..][..self.shape.row_length]
    }

    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = &[Cell]> + Send {
        (0..self.shape.rows).map(|row| self.row(row))
    }

    pub(super) fn rows_mut(
        &mut self,
    ) -> impl ExactSizeIterator<Item = &mut [Cell]> + DoubleEndedIterator + Send {
        let length = self.shape.row_length;
        self.stored.chunks_mut(self.shape.stride()).map(move |row| &mut row[..length])
    }

    /// The cells from `start` to the end of its row.
    pub(super) fn rest_of_row(&mut self, start: usize) -> &mut [Cell] {
        let (row, column) = (start / self.shape.row_length, start % self.shape.row_length);
        &mut self.stored[row * self.shape.stride()..][column..self.shape.row_length]
    }

    /// The cells at `range`, in pieces that each lie in one row.
    pub(super) fn pieces(&self, range: Range<usize>) -> impl Iterator<Item = &[Cell]> {
        let length = self.shape.row_length;
        (range.start / length..range.end.div_ceil(length)).map(move |row| {
            let start = row * length;
            &self.row(row)[range.start.saturating_sub(start)..length.min(range.end - start)]
        })
    }

    /// At most `count` strips of whole runs, from the left.
    pub(super) fn strips(&mut self, count: usize) -> Vec<Strip<'_>> {
        let GridShape { rows, row_length } = self.shape;
        let run_length = self.shape.run_length();
        let width = row_length.div_ceil(count).next_multiple_of(run_length);
        let strips = (0..row_length).step_by(width).map(|start| Strip {
            columns: start..row_length.min(start + width),
            run_length,
            rows: Vec::with_capacity(rows),
        });
        let mut strips: Vec<Strip> = strips.collect();
        for row in self.rows_mut() {
            strips.iter_mut().zip(row.chunks_mut(width)).for_each(|(to, part)| to.rows.push(part));
        }
        strips
    }
}

impl Index<usize> for Grid {
    type Output = Cell;

    fn index(&self, cell: usize) -> &Cell {
        &self.row(cell / self.shape.row_length)[cell % self.shape.row_length]
    }
}

impl IndexMut<usize> for Grid {
    fn index_mut(&mut self, cell: usize) -> &mut Cell {
        &mut self.rest_of_row(cell)[0]
    }
}
