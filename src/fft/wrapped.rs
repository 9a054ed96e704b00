//! A residue modulo u·B^L + v, and the operations that take one or two passes over it.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch, f64x4, prelude::*};

use super::carry::{CarryPass, Dither};
use super::cell::{Cell, SEGMENTS};
use super::{Limb, MIN_LIMBS, UnsafeRoundoff};
use crate::control::tuning::RUN_CELLS;
use crate::primitive::word;

/// u·X + v with X = radix^limbs, for coprime u and v of at least 1 and `limbs` one of
/// the [`lengths`](super::lengths).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Modulus {
    pub(crate) radix: u32,
    pub(crate) limbs: usize,
    pub(crate) u: i64,
    pub(crate) v: i64,
}

impl Modulus {
    /// The largest divisor that [`Wrapped::divide`] takes: times a radix, it is exact in a double.
    pub(crate) const MAX_DIVISOR: u64 = 1 << 30;

    /// The cells of a residue, which is the length of one segment.
    pub(crate) fn cells(self) -> usize {
        self.limbs / SEGMENTS
    }
}

/// The integer `overflow`·X + the sum of limb i times radix^i. Limb i is in segment i / cells,
/// at cell i mod cells.
#[derive(Clone)]
pub(crate) struct Wrapped {
    pub(super) cells: Vec<Cell>,
    /// At most u/2 in magnitude. Kept out of the top limb, where it would spoil the round-off.
    pub(super) overflow: i64,
}

impl Wrapped {
    pub(crate) fn zero(modulus: Modulus) -> Self {
        Self { cells: vec![Cell::default(); modulus.cells()], overflow: 0 }
    }

    pub(crate) fn bytes(limbs: usize) -> u64 {
        limbs as u64 * size_of::<f64>() as u64
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.cells.copy_from_slice(&other.cells);
        self.overflow = other.overflow;
    }

    /// Becomes the number with these limbs, of which there are at most L.
    pub(crate) fn set(&mut self, limbs: &[Limb]) {
        self.overflow = 0;
        self.gather([0.0, 1.0], limbs);
    }

    /// Becomes `factors[0]·self + factors[1]·limbs`, with no carry.
    pub(crate) fn accumulate(&mut self, modulus: Modulus, factors: [i64; 2], limbs: &[Limb]) {
        self.gather(factors.map(|factor| factor as f64), limbs);
        let top = std::mem::take(&mut self.overflow) * factors[0];
        self.add_at_ends(modulus, 0, top.into());
    }

    fn gather(&mut self, [own_factor, factor]: [f64; 2], limbs: &[Limb]) {
        let length = self.cells.len();
        for (start, run) in (0..).step_by(RUN_CELLS).zip(self.cells.chunks_mut(RUN_CELLS)) {
            run.iter_mut().flat_map(Cell::limbs_mut).for_each(|limb| *limb *= own_factor);
            for (segment, limbs) in limbs.chunks(length).enumerate().take(SEGMENTS) {
                for (cell, &limb) in run.iter_mut().zip(limbs.get(start..).unwrap_or_default()) {
                    cell.limbs_mut()[segment] += factor * f64::from(limb);
                }
            }
        }
    }

    /// The limbs at `range`, after a carry. Limb L is the overflow.
    pub(crate) fn limbs(&self, range: Range<usize>) -> Vec<Limb> {
        let length = self.cells.len();
        let mut limbs = vec![self.overflow as Limb; range.len()];
        let segments = range.start / length..range.end.div_ceil(length).min(SEGMENTS);
        let cells = if segments.len() == 1 {
            range.start % length..(range.start % length + range.len()).min(length)
        } else {
            0..length
        };
        // Run by run, so that a cache line is fetched once for all its segments.
        for (start, run) in
            cells.clone().step_by(RUN_CELLS).zip(self.cells[cells].chunks(RUN_CELLS))
        {
            for segment in segments.clone() {
                let first = segment * length + start;
                for index in first.max(range.start)..(first + run.len()).min(range.end) {
                    limbs[index - range.start] = run[index - first].limbs()[segment] as Limb;
                }
            }
        }
        limbs
    }

    /// Adds `low + top·X`.
    pub(crate) fn add_at_ends(&mut self, modulus: Modulus, low: i128, top: i128) {
        let (u, v) = (i128::from(modulus.u), i128::from(modulus.v));
        let top = top + i128::from(self.overflow);
        let wraps = (top + u / 2).div_euclid(u);
        self.overflow = (top - wraps * u) as i64;
        self.ripple(modulus, 0, low - wraps * v);
    }

    /// Adds `value`/u, which touches the two ends alone, because X = -v/u.
    pub(crate) fn add_over_u(&mut self, modulus: Modulus, value: i64) {
        let (u, v) = (modulus.u, modulus.v);
        let top = word::solve(v.into(), (-value).into(), u as u64).unwrap_or_default();
        let low = (i128::from(value) + i128::from(top) * i128::from(v)) / i128::from(u);
        self.add_at_ends(modulus, low, top.into());
    }

    /// Adds `carry` at limb `index`, the start of a row. Among balanced limbs it dies out within
    /// a few. Uncarried limbs keep it alive, and the last in reach takes what is left.
    fn ripple(&mut self, modulus: Modulus, index: usize, mut carry: i128) {
        const REACH: usize = MIN_LIMBS / SEGMENTS;
        let (radix, length) = (i128::from(modulus.radix), self.cells.len());
        for (cell, left) in self.cells[index % length..].iter_mut().zip((0..REACH).rev()) {
            if carry == 0 {
                break;
            }
            let limb = &mut cell.limbs_mut()[index / length];
            let value = i128::from(*limb as i64) + carry;
            carry = if left == 0 { 0 } else { (value + radix / 2).div_euclid(radix) };
            *limb = (value - carry * radix) as i64 as f64;
        }
    }

    /// Passes the carry out of each row into the next, and the last one round to the bottom.
    pub(super) fn join_rows(&mut self, modulus: Modulus, carries: &[Cell], mut top: i128) {
        let (length, row_length) = (self.cells.len(), self.cells.len() / carries.len());
        for (row, carries) in carries.iter().enumerate() {
            for (segment, &carry) in carries.limbs().iter().enumerate() {
                match segment * length + (row + 1) * row_length {
                    next if next < modulus.limbs => {
                        self.ripple(modulus, next, (carry as i64).into())
                    }
                    _ => top += i128::from(carry as i64),
                }
            }
        }
        self.overflow = 0;
        self.add_at_ends(modulus, 0, top);
    }

    /// Multiplies by `factor`, and brings the limbs back into balance.
    pub(super) fn carry(
        &mut self,
        level: Level,
        modulus: Modulus,
        factor: i64,
        dither: Dither,
    ) -> Result<(), UnsafeRoundoff> {
        let pass = CarryPass::new(level, modulus.radix.into(), 1, self.cells.len());
        let mut pass = pass.with(factor as f64, dither);
        for (index, run) in self.cells.chunks_mut(RUN_CELLS).enumerate() {
            pass.run(index * RUN_CELLS, run);
        }
        self.join_rows(modulus, &pass.finish()?, i128::from(self.overflow) * i128::from(factor));
        Ok(())
    }

    /// Becomes `factors[0]·self + factors[1]·other`, with no carry.
    pub(super) fn combine(
        &mut self,
        level: Level,
        modulus: Modulus,
        factors: [i64; 2],
        other: &Self,
    ) {
        dispatch!(level, simd => {
            let (mine, theirs) = (factors[0] as f64, factors[1] as f64);
            for (cell, other) in self.cells.iter_mut().zip(&other.cells) {
                for (half, other) in cell.0.iter_mut().zip(other.0) {
                    let other = f64x4::load_array(simd, other) * theirs;
                    f64x4::load_array(simd, *half).mul_add(mine, other).store_array(half);
                }
            }
        });
        let top = std::mem::take(&mut self.overflow) * factors[0] + other.overflow * factors[1];
        self.add_at_ends(modulus, 0, top.into());
    }

    /// Divides limbs below 2^50 by a divisor that is coprime to the modulus: adds the multiple of
    /// the modulus that makes the division exact, then divides each segment from its top.
    pub(super) fn divide(&mut self, level: Level, modulus: Modulus, divisor: u64) -> Option<()> {
        let Modulus { radix, u, v, .. } = modulus;
        let (radix, whole) = (f64::from(radix), i128::from(divisor));
        let mut remainders = Cell::default();
        dispatch!(level, simd => {
            long_division::<_, false>(simd, &mut self.cells, &mut remainders, radix, divisor as f64);
        });

        let segment_weight = word::pow_mod(modulus.radix.into(), modulus.cells() as u64, divisor);
        let down =
            |above: i128, own: f64| (above * i128::from(segment_weight) + own as i128) % whole;
        let own = remainders.limbs().iter().rev();
        let value = own.fold(self.overflow.into(), |above, &own| down(above, own));
        let x = word::pow_mod(segment_weight, SEGMENTS as u64, divisor);
        let multiple = word::solve(i128::from(u) * i128::from(x) + i128::from(v), -value, divisor)?;

        let balanced = |value: i128| (value + whole / 2).rem_euclid(whole) - whole / 2;
        let top = i128::from(self.overflow) + i128::from(multiple) * i128::from(u);
        let mut above = balanced(top);
        let top_quotient = (top - above) / whole;
        let mut incoming = Cell::default();
        for segment in (0..SEGMENTS).rev() {
            incoming.limbs_mut()[segment] = above as f64;
            above = balanced(down(above, remainders.limbs()[segment]));
        }
        let mut outgoing = incoming;
        dispatch!(level, simd => {
            long_division::<_, true>(simd, &mut self.cells, &mut outgoing, radix, divisor as f64);
        });

        // What a segment leaves and what the one below it took in differ by a multiple of the
        // divisor, which belongs to the segment's lowest limb.
        for segment in 1..SEGMENTS {
            let excess = outgoing.limbs()[segment] - incoming.limbs()[segment - 1];
            self.cells[0].limbs_mut()[segment] += excess / divisor as f64;
        }
        let low = (outgoing.limbs()[0] as i128 + i128::from(multiple) * i128::from(v)) / whole;
        self.overflow = 0;
        self.add_at_ends(modulus, low, top_quotient);
        Some(())
    }
}

/// Divides each segment, starting from and leaving balanced `remainders`.
#[inline(always)]
fn long_division<S: Simd, const WRITE: bool>(
    simd: S,
    cells: &mut [Cell],
    remainders: &mut Cell,
    radix: f64,
    divisor: f64,
) {
    let mut held =
        [f64x4::load_array(simd, remainders.0[0]), f64x4::load_array(simd, remainders.0[1])];
    for cell in cells.iter_mut().rev() {
        for (half, remainder) in cell.0.iter_mut().zip(&mut held) {
            let value = remainder.mul_add(radix, f64x4::load_array(simd, *half));
            let quotient = (value * (1.0 / divisor)).round_ties_even();
            *remainder = quotient.mul_add(-divisor, value);
            if WRITE {
                quotient.store_array(half);
            }
        }
    }
    held[0].store_array(&mut remainders.0[0]);
    held[1].store_array(&mut remainders.0[1]);
}
