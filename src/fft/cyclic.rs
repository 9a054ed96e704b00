//! The cyclic transform of every lane of consecutive cells, depth first.

use fearless_simd::Level;

use super::butterfly::{self, Direction, quarters};
use super::cell::{Cell, SEGMENTS};
use super::leaf::{self, LEAF_CELLS, RowFactor};
use super::roots::{self, Twiddles};
use crate::error::Result;
use crate::primitive::cast;

/// The tables for transforms of one length, and of every power of two that divides it.
///
/// A length is a power of two, or three times a power of two. In the second case the transform stops at
/// blocks of three cells, which are multiplied as polynomials.
pub(crate) struct Cyclic {
    pub(super) level: Level,
    table: Vec<Twiddles>,
}

fn twiddle_count(limbs: u64) -> u64 {
    (1 << limbs.trailing_zeros()) / SEGMENTS as u64 / 4
}

impl Cyclic {
    /// Tables for numbers of `limbs` limbs, with the best vector unit of this processor.
    pub(crate) fn new(limbs: u64) -> Result<Self> {
        Self::at_level(limbs, Level::new())
    }

    pub(super) fn at_level(limbs: u64, level: Level) -> Result<Self> {
        Ok(Self { level, table: roots::twiddles(cast::index(twiddle_count(limbs)))? })
    }

    pub(crate) fn bytes(limbs: u64) -> u64 {
        twiddle_count(limbs) * size_of::<Twiddles>() as u64
    }

    pub(super) fn twiddles(&self, block: usize) -> &Twiddles {
        &self.table[block]
    }

    /// Transforms a block in place. The inverse comes out multiplied by the length's power of two. Only
    /// block 0 can have an odd power of 2 in its length, and then a radix-2 step comes first. `block`
    /// is the block's index within its level of the recursion, which selects its twiddles.
    pub(super) fn transform(&self, direction: Direction, cells: &mut [Cell], block: usize) {
        let is_halved = cells.len().trailing_zeros() % 2 == 1;
        if cells.len() <= LEAF_CELLS && !is_halved {
            return leaf::transform(self.level, direction, cells, block, &self.table);
        }
        let parts = if is_halved { 2 } else { 4 };
        let step = |cells: &mut [Cell]| {
            if is_halved {
                butterfly::radix2(self.level, cells);
            } else {
                butterfly::radix4(self.level, direction, quarters(cells), &self.table[block]);
            }
        };
        if direction == Direction::Forward {
            step(cells);
        }
        for (block, part) in (parts * block..).zip(cells.chunks_exact_mut(cells.len() / parts)) {
            self.transform(direction, part, block);
        }
        if direction == Direction::Inverse {
            step(cells);
        }
    }

    /// Transforms a row, multiplies it pointwise by `factor`, and transforms it back. `block` is the
    /// row's index.
    pub(super) fn convolve(&self, cells: &mut [Cell], block: usize, factor: RowFactor) {
        if cells.len() <= LEAF_CELLS {
            return leaf::convolve(self.level, cells, block, factor, &self.table);
        }
        butterfly::radix4(self.level, Direction::Forward, quarters(cells), &self.table[block]);
        for (index, quarter) in quarters(cells).into_iter().enumerate() {
            self.convolve(quarter, 4 * block + index, factor.part(index, quarter.len()));
        }
        butterfly::radix4(self.level, Direction::Inverse, quarters(cells), &self.table[block]);
    }
}
