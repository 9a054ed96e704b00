//! Compact storage for limbs that are not in use: each takes only the bits that its radix needs.

use super::blocks::{Block, Column, LimbBlocks};
use super::cell::{Limb, SEGMENTS};
use super::convolution::Convolution;
use super::cyclic::Cyclic;
use super::dispatch::dispatch_basic;
use super::limbs::to_limb;
use super::roundoff::ROUNDOFF_ERROR;
use super::scaled::Scaled;
use super::wrapped::Wrapped;
use crate::control::memory;
use crate::error::{Error, Result};
use crate::primitive::cast;

/// Columns of eight limbs, in `width` bits for each limb. Each of the eight places in a column has its
/// own stream of bits, so that all eight are packed by the same shifts, in vector code.
#[derive(Clone)]
struct PackedColumns {
    words: Vec<[u32; SEGMENTS]>,
    width: u32,
}

impl PackedColumns {
    /// Room for `columns` columns, which must be [`set`](Self::set) in rising order.
    fn new(columns: usize, width: u32) -> Result<Self> {
        let words = cast::index(columns as u64 * u64::from(width) / 32) + 2;
        Ok(Self { words: memory::filled([0; SEGMENTS], words)?, width })
    }

    /// Where a column starts.
    #[inline(always)]
    fn place(&self, column: usize) -> BitPlace {
        let bit = column as u64 * u64::from(self.width);
        BitPlace { word: cast::index(bit / 32), shift: (bit % 32) as u32 }
    }

    /// Stores a column, and overwrites what follows it. Any bits that do not fit are ORed into
    /// `excess`.
    #[inline(always)]
    fn set(&mut self, column: usize, limbs: Column, excess: &mut [u32; SEGMENTS]) {
        let BitPlace { word, shift } = self.place(column);
        let (mut low, mut high) = (self.words[word], [0; SEGMENTS]);
        for at in 0..SEGMENTS {
            let bits = limbs[at].cast_unsigned().wrapping_add(1 << (self.width - 1));
            excess[at] |= bits >> self.width;
            low[at] = low[at] & ((1 << shift) - 1) | bits << shift;
            high[at] = bits >> 1 >> (31 - shift);
        }
        (self.words[word], self.words[word + 1]) = (low, high);
    }

    #[inline(always)]
    fn get(&self, column: usize) -> Column {
        let BitPlace { word, shift } = self.place(column);
        let (low, high, mut limbs) = (self.words[word], self.words[word + 1], [0; SEGMENTS]);
        for at in 0..SEGMENTS {
            let bits = (low[at] >> shift | high[at] << 1 << (31 - shift)) & ((1 << self.width) - 1);
            limbs[at] = bits.cast_signed() - (1 << (self.width - 1));
        }
        limbs
    }
}

/// The place of a bit in a list of words.
struct BitPlace {
    word: usize,
    /// The bits below it in that word.
    shift: u32,
}

/// An integer, as packed limbs from -radix/2 to radix/2.
#[derive(Clone)]
pub(crate) struct PackedLimbs {
    columns: PackedColumns,
    count: usize,
}

impl PackedLimbs {
    /// The bits that a limb takes.
    pub(crate) fn width(radix: u32) -> u32 {
        radix.ilog2() + 1
    }

    /// Packs limbs that are at most the radix in magnitude, and have no zeros on top.
    pub(crate) fn new(mut limbs: Vec<Limb>, radix: u32) -> Result<Self> {
        let (signed_radix, mut carry) = (cast::saturate::<Limb>(radix), 0);
        for limb in &mut limbs {
            *limb += carry;
            carry = Limb::from(*limb > signed_radix / 2) - Limb::from(*limb < -signed_radix / 2);
            *limb -= carry * signed_radix;
        }
        if carry != 0 {
            limbs.reserve_exact(1);
            limbs.push(carry);
        }
        while limbs.pop_if(|top| *top == 0).is_some() {}
        Self::of_parts(&mut [&limbs[..]].into_iter(), limbs.len(), radix)
    }

    /// Packs the `count` limbs of `parts`, joined in order. Every part but the last must be whole
    /// columns.
    fn of_parts(
        parts: &mut dyn Iterator<Item = &[Limb]>,
        count: usize,
        radix: u32,
    ) -> Result<Self> {
        let mut columns = PackedColumns::new(count.div_ceil(SEGMENTS), Self::width(radix))?;
        let mut excess = [0; SEGMENTS];
        for (place, limbs) in parts.flat_map(|part| part.chunks(SEGMENTS)).enumerate() {
            let column = std::array::from_fn(|at| limbs.get(at).copied().unwrap_or(0));
            columns.set(place, column, &mut excess);
        }
        match excess == [0; SEGMENTS] {
            true => Ok(Self { columns, count }),
            false => Err(Error::check("a limb is larger than its radix")),
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn unpacked(&self) -> Result<Vec<Limb>> {
        let mut limbs = memory::with_capacity(self.count)?;
        for place in 0..self.count.div_ceil(SEGMENTS) {
            let column = self.columns.get(place);
            limbs.extend_from_slice(&column[..SEGMENTS.min(self.count - limbs.len())]);
        }
        Ok(limbs)
    }
}

/// The limbs of a [`LimbBlocks`], packed in the same order.
pub(crate) struct PackedBlocks {
    limbs: PackedLimbs,
    /// The limbs in a whole block.
    length: usize,
}

impl PackedBlocks {
    /// Cuts a number into blocks of `length` limbs.
    pub(crate) fn new(number: PackedLimbs, radix: u32, length: u64) -> Result<Self> {
        let (limbs, count) = (number.unpacked()?, number.count);
        drop(number);
        let blocks = LimbBlocks::new(limbs, length)?;
        let mut parts = blocks.iter().map(|block| match block {
            Block::Whole(columns) => columns.as_flattened(),
            Block::Plain(limbs) => limbs,
        });
        let limbs = PackedLimbs::of_parts(&mut parts, count, radix)?;
        Ok(Self { limbs, length: cast::index(length) })
    }

    pub(crate) fn count(&self) -> usize {
        self.limbs.count.div_ceil(self.length)
    }

    /// [`Convolution::accumulate`] on the blocks from `first` up, with one factor for each. A block
    /// that is not whole is unpacked, which takes up to L limbs of memory. L is the length of a block.
    pub(crate) fn accumulate(
        &self,
        convolution: &Convolution,
        cyclic: &Cyclic,
        number: &mut Wrapped,
        own_factor: i64,
        first: usize,
        factors: &[i64],
    ) -> Result<()> {
        /// Cells that stay in the first-level cache while every block is added to them.
        const RUN: usize = 128;
        let (columns, cells) = (&self.limbs.columns, self.length / SEGMENTS);
        let whole = self.limbs.count / self.length;
        let (factors, last) = factors.split_at(factors.len().min(whole - first));
        let rest = if last.is_empty() { 0 } else { self.limbs.count % self.length };
        let mut plain: Vec<Column> = memory::with_capacity(rest.div_ceil(SEGMENTS))?;
        plain.extend((0..rest.div_ceil(SEGMENTS)).map(|place| columns.get(whole * cells + place)));
        let last =
            last.first().map(|&factor| Scaled::new(factor, Block::Plain(plain.as_flattened())));
        convolution.accumulate(number, own_factor, last.as_slice());
        let mut start = first * cells;
        for run in number.cells.rows_mut().flat_map(|row| row.chunks_mut(RUN)) {
            dispatch_basic!(cyclic.level, _simd => for (block, &factor) in factors.iter().enumerate() {
                for (place, cell) in run.iter_mut().enumerate() {
                    let column = columns.get(start + block * cells + place);
                    for (sum, limb) in cell.limbs_mut().iter_mut().zip(column) {
                        *sum += factor as f64 * f64::from(limb);
                    }
                }
            });
            start += run.len();
        }
        Ok(())
    }
}

/// A packed copy of a residue whose limbs have been carried, and so are at most the radix in magnitude.
#[derive(Clone)]
pub(crate) struct PackedResidue {
    cells: PackedColumns,
    overflow: i64,
}

impl PackedResidue {
    /// Room for a residue. It must be [stored](Self::store) before it is read.
    pub(crate) fn new(limbs: u64, radix: u32) -> Result<Self> {
        let cells = PackedColumns::new(cast::index(limbs) / SEGMENTS, Self::width(radix))?;
        Ok(Self { cells, overflow: 0 })
    }

    /// The bits that a limb takes: one more than in `PackedLimbs`, whose limbs reach only half the
    /// radix.
    fn width(radix: u32) -> u32 {
        PackedLimbs::width(radix) + 1
    }

    /// The memory of a residue, with its header.
    pub(crate) fn bytes(limbs: u64, radix: u32) -> u64 {
        /// The two spare words of each stream, and the header on a 64-bit target.
        const FIXED_BYTES: u64 = 64 + 40;
        limbs * u64::from(Self::width(radix)) / 8 + FIXED_BYTES
    }

    /// Copies `number`. A limb that is too large counts as unsafe round-off.
    pub(crate) fn store(&mut self, number: &Wrapped, cyclic: &Cyclic) -> Result<()> {
        let (mut start, mut excess) = (0, [0; SEGMENTS]);
        for row in number.cells.rows() {
            dispatch_basic!(cyclic.level, _simd => for (place, cell) in row.iter().enumerate() {
                let mut column = [0; SEGMENTS];
                for (limb, &value) in column.iter_mut().zip(cell.limbs()) {
                    *limb = to_limb(value);
                }
                self.cells.set(start + place, column, &mut excess);
            });
            start += row.len();
        }
        self.overflow = number.overflow;
        if excess == [0; SEGMENTS] { Ok(()) } else { Err(ROUNDOFF_ERROR) }
    }

    /// Makes `number` the residue that was stored.
    pub(crate) fn restore(&self, number: &mut Wrapped, cyclic: &Cyclic) {
        let mut start = 0;
        for row in number.cells.rows_mut() {
            dispatch_basic!(cyclic.level, _simd => for (place, cell) in row.iter_mut().enumerate() {
                for (value, limb) in cell.limbs_mut().iter_mut().zip(self.cells.get(start + place)) {
                    *value = limb.into();
                }
            });
            start += row.len();
        }
        number.overflow = self.overflow;
    }
}
