//! A long number that is kept to be loaded into many residues of one length.

use fearless_simd::{Level, Simd, dispatch, f64x4, prelude::*};

use super::Limb;
use super::cell::{Cell, LANES, SEGMENTS};
use crate::control::memory;
use crate::error::Result;
use crate::primitive::cast;

/// The limbs of one cell.
type Column = [[Limb; LANES]; 2];

/// Cells whose sums stay in registers while every block is read.
const HELD_CELLS: usize = 4;

/// Limbs in blocks of L. Each whole block is stored in the order of a residue's cells, so that it
/// is read as one stream.
pub(crate) struct Blocks {
    limbs: Vec<Limb>,
    length: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum Block<'a> {
    Whole(&'a [Column]),
    /// At most L limbs, in their own order.
    Plain(&'a [Limb]),
}

impl Blocks {
    /// Reorders `limbs` in place, beside a copy of one block.
    pub(crate) fn new(mut limbs: Vec<Limb>, length: u64) -> Result<Self> {
        let length = cast::index(length);
        let mut plain = memory::with_capacity(if limbs.len() < length { 0 } else { length })?;
        for block in limbs.chunks_exact_mut(length) {
            plain.clear();
            plain.extend_from_slice(block);
            let segments: [_; SEGMENTS] =
                std::array::from_fn(|at| &plain[at * (length / SEGMENTS)..]);
            for (cell, column) in block.as_chunks_mut::<SEGMENTS>().0.iter_mut().enumerate() {
                *column = segments.map(|segment| segment[cell]);
            }
        }
        Ok(Self { limbs, length })
    }

    /// The blocks, from the lowest up.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Block<'_>> + Clone {
        self.limbs.chunks(self.length).map(|block| match block.len() == self.length {
            true => Block::Whole(block.as_chunks().0.as_chunks().0),
            false => Block::Plain(block),
        })
    }
}

/// Makes `cells`, which begin at cell `start`, into `own_factor` times themselves plus each block
/// times its factor.
pub(super) fn gather(
    level: Level,
    cells: &mut [Cell],
    own_factor: i64,
    blocks: &[(f64, &[Column])],
    start: usize,
) {
    dispatch!(level, simd => {
        for (start, cells) in (start..).step_by(HELD_CELLS).zip(cells.as_chunks_mut().0) {
            gather_held(simd, cells, own_factor, blocks, start);
        }
    });
}

#[inline(always)]
fn gather_held<S: Simd>(
    simd: S,
    cells: &mut [Cell; HELD_CELLS],
    own_factor: i64,
    blocks: &[(f64, &[Column])],
    start: usize,
) {
    let mut sums = [[f64x4::splat(simd, 0.0); 2]; HELD_CELLS];
    if own_factor != 0 {
        for (sums, cell) in sums.iter_mut().zip(&*cells) {
            for (sum, lanes) in sums.iter_mut().zip(cell.0) {
                *sum = f64x4::load_array(simd, lanes) * own_factor as f64;
            }
        }
    }
    for &(factor, block) in blocks {
        let halves = block[start..][..HELD_CELLS].as_flattened();
        for (sum, &[a, b, c, d]) in sums.as_flattened_mut().iter_mut().zip(halves) {
            let limbs = f64x4::load_array(simd, [a.into(), b.into(), c.into(), d.into()]);
            *sum = limbs.mul_add(factor, *sum);
        }
    }
    for (sums, cell) in sums.into_iter().zip(cells) {
        sums[0].store_array(&mut cell.0[0]);
        sums[1].store_array(&mut cell.0[1]);
    }
}
