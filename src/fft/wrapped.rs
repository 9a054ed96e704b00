//! A residue modulo u·X + v, and its operations that need no transform. X is B^L, for L limbs in
//! radix B.

use std::ops::Range;

use fearless_simd::{Level, prelude::*};

use super::carry::Chain;
use super::cell::{Cell, Limb, SEGMENTS};
use super::dispatch::dispatch_basic;
use super::grid::{Grid, GridShape, MIN_ROW_CELLS};
use super::limbs::{scatter, to_limb};
use super::modulus::Modulus;
use crate::control::memory;
use crate::control::threads::Threads;
use crate::control::tuning::RUN_CELLS;
use crate::error::Result;
use crate::primitive::word;

/// A residue, as the integer `overflow`·X plus the sum of limb i times radix^i. With K cells, limb i is
/// in segment i / K of cell i mod K.
#[derive(Clone)]
pub(crate) struct Wrapped {
    pub(super) cells: Grid,
    /// The multiple of X, at most u/2 in magnitude. It is kept out of the top limb, where it would
    /// raise the round-off of a product.
    pub(super) overflow: i64,
}

/// Where the limbs of one segment of a row go, from `column` on.
struct Destination<'a> {
    segment: usize,
    column: usize,
    piece: &'a mut [Limb],
}

impl Wrapped {
    #[inline(never)]
    pub(crate) fn zero(modulus: Modulus) -> Result<Self> {
        Ok(Self { cells: Grid::zero(GridShape::of(modulus.limbs))?, overflow: 0 })
    }

    #[inline(never)]
    pub(crate) fn bytes(limbs: u64) -> u64 {
        GridShape::of(limbs).stored_cells() * size_of::<Cell>() as u64
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.cells.copy_from(&other.cells);
        self.overflow = other.overflow;
    }

    /// The limbs at `range`. The residue must have been carried. Limb L is the overflow.
    pub(crate) fn limbs(&self, range: Range<usize>) -> Result<Vec<Limb>> {
        let mut limbs = memory::filled(0, range.len())?;
        self.add_limbs_to(&mut limbs, range.start, 1, Threads::alone());
        Ok(limbs)
    }

    /// Packs every `per_word` limbs into one of `words`, and returns the overflow. Words and overflow
    /// are multiplied by `sign`. The residue must have been carried. `per_word` is at most 16, and
    /// divides the number of cells.
    pub(crate) fn pack(&self, radix: u32, per_word: usize, sign: i64, words: &mut [i64]) -> i64 {
        let segment_words = self.cells.shape().cells() / per_word;
        for (place, cells) in
            self.cells.rows().flat_map(|row| row.chunks_exact(per_word)).enumerate()
        {
            let mut packed = [0; SEGMENTS];
            for cell in cells.iter().rev() {
                for (word, &limb) in packed.iter_mut().zip(cell.limbs()) {
                    *word = *word * i64::from(radix) + i64::from(to_limb(limb));
                }
            }
            for (segment, word) in packed.into_iter().enumerate() {
                words[segment * segment_words + place] = sign * word;
            }
        }
        sign * self.overflow
    }

    /// The multiple of X, which is limb L.
    pub(crate) fn overflow(&self) -> i64 {
        self.overflow
    }

    /// Adds to `limbs` this residue's limbs from index `first` up, each times `factor`.
    pub(super) fn add_limbs_to(
        &self,
        mut limbs: &mut [Limb],
        first: usize,
        factor: Limb,
        threads: &Threads,
    ) {
        let shape = self.cells.shape();
        // For each row, the parts of `limbs` that its segments go to.
        let mut rows: Vec<Vec<Destination>> = Vec::new();
        let mut next = first;
        while !limbs.is_empty() && next < shape.cells() * SEGMENTS {
            let (passed, column) = (next / shape.row_length, next % shape.row_length);
            let (piece, rest) = limbs.split_at_mut(limbs.len().min(shape.row_length - column));
            (limbs, next) = (rest, next + piece.len());
            let place = (passed - first / shape.row_length) % shape.rows;
            if place == rows.len() {
                rows.push(Vec::new());
            }
            rows[place].push(Destination { segment: passed / shape.rows, column, piece });
        }
        if let Some(top) = limbs.first_mut().filter(|_| next == shape.cells() * SEGMENTS) {
            *top += factor * to_limb(self.overflow as f64);
        }
        threads.for_each(rows.into_iter().enumerate(), |(place, mut pieces)| {
            let row = self.cells.row((first / shape.row_length + place) % shape.rows);
            let longest = pieces.iter().map(|to| to.piece.len()).max().unwrap_or(0);
            // Run by run, so that a cache line is fetched once for all its segments.
            for done in (0..longest).step_by(RUN_CELLS) {
                for Destination { segment, column, piece } in &mut pieces {
                    let run = done.min(piece.len())..piece.len().min(done + RUN_CELLS);
                    scatter(&row[*column + run.start..], *segment, factor, &mut piece[run]);
                }
            }
        });
    }

    /// Adds `low + top·X`.
    #[expect(clippy::cast_possible_truncation, reason = "the overflow is below u")]
    #[inline(never)]
    pub(crate) fn add_at_ends(&mut self, modulus: Modulus, low: i128, top: i128) {
        let (u, v) = (i128::from(modulus.u), i128::from(modulus.v));
        let top = top + i128::from(self.overflow);
        let wraps = (top + u / 2).div_euclid(u);
        self.overflow = (top - wraps * u) as i64;
        self.ripple(modulus, 0, 0, low - wraps * v);
    }

    /// Adds `value`/u, which touches the two ends alone, because X = -v/u.
    pub(crate) fn add_over_u(&mut self, modulus: Modulus, value: i64) {
        let (u, v) = (modulus.u, modulus.v);
        let top = word::solve(v.into(), (-value).into(), u.unsigned_abs()).unwrap_or_default();
        let low = (i128::from(value) + i128::from(top) * i128::from(v)) / i128::from(u);
        self.add_at_ends(modulus, low, top.into());
    }

    /// Adds `carry` to a segment at cell `start`, where a run starts, and passes it up. Among
    /// balanced limbs it soon becomes 0. Otherwise the last of `MIN_ROW_CELLS` limbs keeps the rest.
    #[expect(clippy::cast_possible_truncation, reason = "limbs are whole, and below 2^53")]
    fn ripple(&mut self, modulus: Modulus, segment: usize, start: usize, mut carry: i128) {
        let radix = i128::from(modulus.radix);
        for (cell, left) in self.cells.rest_of_row(start).iter_mut().zip((0..MIN_ROW_CELLS).rev()) {
            if carry == 0 {
                break;
            }
            let limb = &mut cell.limbs_mut()[segment];
            let value = i128::from(*limb as i64) + carry;
            carry = if left == 0 { 0 } else { (value + radix / 2).div_euclid(radix) };
            *limb = (value - carry * radix) as i64 as f64;
        }
    }

    /// Finishes a pass of carries: adds each chain's pending carry to the limb after the chain's end.
    /// The carry out of the top limb wraps round by the modulus. `top` replaces the old overflow.
    #[expect(clippy::cast_possible_truncation, reason = "carries are whole, and below 2^53")]
    pub(super) fn finish_carries(&mut self, modulus: Modulus, chains: &[Chain], mut top: i128) {
        for chain in chains {
            for (segment, &carry) in chain.carry.limbs().iter().enumerate() {
                let carry = i128::from(carry as i64);
                match (chain.end < modulus.cells(), segment + 1) {
                    (true, _) => self.ripple(modulus, segment, chain.end, carry),
                    (false, SEGMENTS) => top += carry,
                    (false, next) => self.ripple(modulus, next, 0, carry),
                }
            }
        }
        self.overflow = 0;
        self.add_at_ends(modulus, 0, top);
    }

    /// Becomes `factors[0]·self + factors[1]·other`, with no carry.
    pub(super) fn combine(
        &mut self,
        level: Level,
        modulus: Modulus,
        factors: [i64; 2],
        other: &Self,
    ) {
        let (mine, theirs) = (factors[0] as f64, factors[1] as f64);
        for (row, other) in self.cells.rows_mut().zip(other.cells.rows()) {
            dispatch_basic!(level, simd => for (cell, other) in row.iter_mut().zip(other) {
                cell.store(cell.load(simd).mul_add(mine, other.load(simd) * theirs));
            });
        }
        let top = std::mem::take(&mut self.overflow) * factors[0] + other.overflow * factors[1];
        self.add_at_ends(modulus, 0, top.into());
    }
}
