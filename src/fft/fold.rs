//! A *fold* finds the fractional part of (a long run of limbs) / D, for a short D, in all eight
//! segments at once.
//!
//! Digit i of that fraction is the sum over n of limb n times digit n + i of 1/D: a middle product. It
//! is done in short blocks against the stored spectra (forward transforms) of 1/D, and the blocks are
//! added up before the one inverse transform. That costs less than half a squaring, where long division
//! would cost the length of D for every limb.

use std::ops::Range;

use fearless_simd::Simd;

use super::butterfly::Direction;
use super::cell::{Cell, Complex, LANES, Limb, SEGMENTS};
use super::convolution::Convolution;
use super::cyclic::Cyclic;
use super::dispatch::dispatch_basic;
use super::lanes::{Lanes, Spread};
use super::leaf::LEAF_CELLS;
use super::roundoff::{self, ExcessRoundoff};
use super::wrapped::Wrapped;
use crate::control::{Cost, memory};
use crate::error::Result;
use crate::primitive::cast;

/// The time of one block, in squarings of its length.
const SQUARINGS_PER_BLOCK: f64 = 0.25;

/// The sizes of a fold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FoldShape {
    /// Digits of the fraction that are computed.
    width: usize,
    /// The transform length, in cells.
    length: usize,
    blocks: u64,
}

impl FoldShape {
    /// A fold that yields `width` digits, for runs of up to `cells` cells. `None` if the transform
    /// length does not divide `cells`, as when the runs are too short to gain from a fold.
    pub(crate) fn new(width: usize, cells: u64) -> Option<Self> {
        Self::with_length(5 * width / 2, width, cells)
    }

    /// Like `new`, but with the shortest transform that will do, which takes more blocks.
    pub(crate) fn lean(width: usize, cells: u64) -> Option<Self> {
        Self::with_length(0, width, cells)
    }

    /// This fold, with a width of at least `width`.
    pub(crate) fn widened(self, width: usize, cells: u64) -> Option<Self> {
        Self::with_length(self.length, self.width.max(width), cells)
    }

    #[inline(never)]
    fn with_length(least: usize, width: usize, cells: u64) -> Option<Self> {
        let length = least.max(5 * width / 4).next_power_of_two().max(LEAF_CELLS);
        let blocks = cells.div_ceil((length - width + 1) as u64);
        cells.is_multiple_of(length as u64).then_some(Self { width, length, blocks })
    }

    pub(crate) fn width(self) -> usize {
        self.width
    }

    /// The cells of the run that each block covers.
    fn stride(self) -> usize {
        self.length - self.width + 1
    }

    /// How many values of each spectrum are stored. The others are their conjugates, since 1/D is real.
    fn stored(self) -> usize {
        self.length / 2 + 1
    }

    /// The index ranges `2..4`, `4..8`, and so on, of a spectrum. In each such octave, the second half
    /// is the conjugate of the first, in reverse order.
    fn octaves(self) -> impl Iterator<Item = Range<usize>> {
        (1..self.length.ilog2()).map(|log| 1 << log..2 << log)
    }

    /// How many digits of 1/D the table is made from.
    pub(crate) fn reciprocal_digits(self) -> usize {
        cast::index((self.blocks - 1) * self.stride() as u64 + self.length as u64)
    }

    pub(crate) fn table_bytes(self) -> u64 {
        self.blocks * self.stored() as u64 * size_of::<Complex>() as u64
    }

    /// The cost of [`Fold::fractions`] for a run of `cells` cells.
    pub(crate) fn cost(self, cells: u64) -> Cost {
        let transforms = (cells.div_ceil(self.stride() as u64) + 1) as f64;
        Cost {
            nanos: transforms
                * SQUARINGS_PER_BLOCK
                * Convolution::square_nanos(self.length as u64 * SEGMENTS as u64),
            bytes: (2 * self.length * size_of::<Cell>()) as f64,
        }
    }
}

/// The stored spectra of the blocks of 1/D.
pub(crate) struct Fold {
    shape: FoldShape,
    spectra: Vec<Complex>,
}

impl Fold {
    /// `reciprocal` holds the balanced digits of 1/D after the point, least significant first.
    pub(crate) fn new(cyclic: &Cyclic, shape: FoldShape, reciprocal: &[Limb]) -> Result<Self> {
        let blocks = cast::index(shape.blocks);
        let mut spectra = memory::with_capacity(blocks.saturating_mul(shape.stored()))?;
        let mut cells = vec![Cell::default(); shape.length];
        for first in (0..blocks).step_by(LANES) {
            let lanes = 0..LANES.min(blocks - first);
            cells.fill(Cell::default());
            for lane in lanes.clone() {
                let start = reciprocal.len() - (first + lane) * shape.stride() - shape.length;
                for (cell, &digit) in cells.iter_mut().zip(&reciprocal[start..]) {
                    cell.limbs_mut()[lane] = f64::from(digit) / shape.length as f64;
                }
            }
            cyclic.transform(Direction::Forward, &mut cells, 0);
            for lane in lanes {
                let mut keep =
                    |cells: &[Cell]| spectra.extend(cells.iter().map(|cell| cell.lane(lane)));
                keep(&cells[..2]);
                for octave in shape.octaves() {
                    keep(&cells[octave.start..octave.start * 3 / 2]);
                }
            }
        }
        Ok(Self { shape, spectra })
    }

    pub(crate) fn shape(&self) -> FoldShape {
        self.shape
    }

    /// For each segment, the uncarried digits of the fractional part of (its limbs at `cells`) / D,
    /// least significant first.
    pub(crate) fn fractions(
        &self,
        cyclic: &Cyclic,
        number: &Wrapped,
        cells: Range<usize>,
    ) -> Result<[Vec<i64>; SEGMENTS], ExcessRoundoff> {
        let FoldShape { width, length, .. } = self.shape;
        let (mut block, mut sums) = (vec![Cell::default(); length], vec![Cell::default(); length]);
        let starts = cells.clone().step_by(self.shape.stride());
        for (start, spectrum) in starts.zip(self.spectra.chunks_exact(self.shape.stored())) {
            block.clear();
            let pieces = number.cells.pieces(start..cells.end.min(start + self.shape.stride()));
            pieces.for_each(|piece| block.extend_from_slice(piece));
            block.resize(length, Cell::default());
            cyclic.transform(Direction::Forward, &mut block, 0);
            dispatch_basic!(cyclic.level, simd => {
                for place in 0..2 {
                    add_product(simd, &mut sums[place], &block[place], spectrum[place]);
                }
                for octave in self.shape.octaves() {
                    let half = octave.len() / 2;
                    let (sums, block) = (&mut sums[octave.clone()], &block[octave]);
                    for (place, &z) in spectrum[half + 1..][..half].iter().enumerate() {
                        let mirror = 2 * half - 1 - place;
                        add_product(simd, &mut sums[place], &block[place], z);
                        add_product(simd, &mut sums[mirror], &block[mirror], z.conjugate());
                    }
                }
            });
        }
        drop(block);
        cyclic.transform(Direction::Inverse, &mut sums, 0);
        let (mut worst, mut largest) = (0.0f64, 0.0f64);
        let fractions = std::array::from_fn(|segment| {
            let digits = sums[length - width..].iter().map(|cell| {
                let sum = cell.limbs()[segment];
                let whole: i64 = cast::saturate(sum + 0.5f64.copysign(sum));
                (worst, largest) = (worst.max((sum - whole as f64).abs()), largest.max(sum.abs()));
                whole
            });
            digits.collect()
        });
        roundoff::check(worst, largest).map(|()| fractions)
    }
}

#[inline(always)]
fn add_product<S: Simd>(simd: S, sum: &mut Cell, cell: &Cell, z: Complex) {
    Lanes::load(simd, cell).mul_add(Spread::splat(simd, z), Lanes::load(simd, sum)).store(sum);
}
