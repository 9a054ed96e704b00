//! A long number that is kept to be loaded into many residues of one length.

use fearless_simd::{Level, Simd, f64x8, prelude::*};

use super::cell::{Cell, Limb, SEGMENTS};
use super::dispatch::dispatch_basic;
use super::scaled::Scaled;
use crate::control::memory;
use crate::error::Result;
use crate::primitive::cast;

/// The limbs of one cell.
pub(super) type Column = [Limb; SEGMENTS];

/// Cells whose sums stay in registers while every block is read.
const HELD_CELLS: usize = 4;

/// A number's limbs, cut into blocks of L limbs, the length of a residue. Each whole block is stored in
/// the order of a residue's cells, so that it is read as one stream.
pub(crate) struct LimbBlocks {
    limbs: Vec<Limb>,
    length: usize,
}

/// One block of a `LimbBlocks`.
#[derive(Clone, Copy)]
pub(crate) enum Block<'a> {
    /// Exactly L limbs, in the order of a residue's cells.
    Whole(&'a [Column]),
    /// At most L limbs, the lowest first.
    Plain(&'a [Limb]),
}

impl LimbBlocks {
    /// Cuts `limbs` into blocks of `length` limbs. They are reordered in place, with one block of
    /// scratch memory.
    pub(crate) fn new(mut limbs: Vec<Limb>, length: u64) -> Result<Self> {
        let length = cast::index(length);
        let mut plain = memory::with_capacity(if limbs.len() < length { 0 } else { length })?;
        for block in limbs.chunks_exact_mut(length) {
            plain.clear();
            plain.extend_from_slice(block);
            for (cell, column) in block.as_chunks_mut::<SEGMENTS>().0.iter_mut().enumerate() {
                for (segment, limb) in column.iter_mut().enumerate() {
                    *limb = plain[segment * (length / SEGMENTS) + cell];
                }
            }
        }
        Ok(Self { limbs, length })
    }

    /// The blocks, from the lowest up.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Block<'_>> + Clone {
        self.limbs.chunks(self.length).map(|block| match block.len() == self.length {
            true => Block::Whole(block.as_chunks().0),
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
    blocks: &[Scaled<&[Column], f64>],
    start: usize,
) {
    dispatch_basic!(level, simd => {
        for (start, cells) in (start..).step_by(HELD_CELLS).zip(cells.as_chunks_mut().0) {
            gather_held(simd, cells, own_factor, blocks, start);
        }
    });
}

/// `gather` for `HELD_CELLS` cells.
#[inline(always)]
fn gather_held<S: Simd>(
    simd: S,
    cells: &mut [Cell; HELD_CELLS],
    own_factor: i64,
    blocks: &[Scaled<&[Column], f64>],
    start: usize,
) {
    let mut sums = [f64x8::splat(simd, 0.0); HELD_CELLS];
    if own_factor != 0 {
        for (sum, cell) in sums.iter_mut().zip(&*cells) {
            *sum = cell.load(simd) * own_factor as f64;
        }
    }
    for &Scaled { factor, value: block } in blocks {
        for (sum, column) in sums.iter_mut().zip(&block[start..][..HELD_CELLS]) {
            *sum = f64x8::from_fn(simd, |segment| column[segment].into()).mul_add(factor, *sum);
        }
    }
    for (sum, cell) in sums.iter().zip(cells) {
        cell.store(*sum);
    }
}
