//! Arithmetic modulo one u·X + v, where X = B^L for residues of L limbs in radix B.
//!
//! A residue is stored as a grid of rows and columns, and a product makes three passes over it. The
//! first pass weights the columns and does the transform's steps that span rows. The second finishes
//! the transform of each row, multiplies pointwise, and transforms the row back. The third undoes the
//! first, and carries.

use super::blocks::{self, Block};
use super::butterfly::Direction;
use super::carry::{self, Carrier, Chain, Dither};
use super::cell::{Cell, Limb};
use super::cyclic::Cyclic;
use super::grid::{Grid, GridShape};
use super::leaf::RowFactor;
use super::modulus::Modulus;
use super::roundoff::ExcessRoundoff;
use super::scaled::Scaled;
use super::weights::Weights;
use super::wrapped::Wrapped;
use super::{columns, divide, limbs};
use crate::control::threads::Threads;
use crate::primitive::word;

/// The operations on residues of one modulus. A product comes out multiplied by u, so callers
/// keep their values divided by u, as in Montgomery's method.
pub(crate) struct Convolution<'a> {
    cyclic: &'a Cyclic,
    forward: Weights,
    inverse: Weights,
    modulus: Modulus,
    dither: Dither,
    threads: &'a Threads,
}

impl<'a> Convolution<'a> {
    pub(crate) fn new(cyclic: &'a Cyclic, modulus: Modulus, dither: Dither) -> Self {
        let forward = Weights::forward(modulus);
        Self {
            cyclic,
            inverse: forward.inverse(modulus),
            forward,
            modulus,
            dither,
            threads: Threads::alone(),
        }
    }

    /// Shares each product, load and carry among these threads.
    pub(super) fn on_threads(self, threads: &'a Threads) -> Self {
        Self { threads, ..self }
    }

    /// The memory of the tables, and of an operation on one thread.
    pub(crate) fn bytes(limbs: u64) -> u64 {
        2 * Weights::bytes(GridShape::of(limbs)) + Self::thread_bytes(limbs)
    }

    /// The memory of each thread of an operation. Division needs the most for each row.
    pub(super) fn thread_bytes(limbs: u64) -> u64 {
        /// The lists of the blocks that are loaded.
        const LIST_BYTES: u64 = 1600;
        GridShape::of(limbs).rows as u64 * divide::ROW_BYTES + LIST_BYTES
    }

    /// The time of a squaring. Per limb, it grows as the number outgrows each cache.
    #[inline(never)]
    pub(crate) fn square_nanos(limbs: u64) -> f64 {
        let doublings = (word::log2(limbs as f64) - 14.0).clamp(0.0, 14.0);
        800.0 + limbs as f64 * (2.65 + doublings * (0.03 + 0.015 * doublings))
    }

    /// The settings for one pass of carries that also multiplies by `factor`, with fresh dither.
    fn carrier(&mut self, factor: i64) -> Carrier {
        let (level, radix) = (self.cyclic.level, self.modulus.radix);
        Carrier { level, radix, factor, dither: self.dither.next() }
    }

    /// Multiplies by `factor`, and brings the limbs into the balance that a product needs.
    pub(crate) fn carry(&mut self, a: &mut Wrapped, factor: i64) -> Result<(), ExcessRoundoff> {
        let top = i128::from(a.overflow) * i128::from(factor);
        self.carry_after(a, factor, top, |_, _| ())
    }

    /// `a = factors[0]·a + factors[1]·b`, with no carry.
    pub(crate) fn combine(&self, a: &mut Wrapped, factors: [i64; 2], b: &Wrapped) {
        a.combine(self.cyclic.level, self.modulus, factors, b);
    }

    /// Replaces `a` and `b` by two linear combinations of them, and carries both without dither, all in
    /// one pass. Each row of `factors` has the factors of the old `a` and `b` for one result. The limbs
    /// of the sums must stay below 2^50.
    pub(crate) fn combine_both(&self, [a, b]: [&mut Wrapped; 2], factors: [[i64; 2]; 2]) {
        let (level, radix, shape) = (self.cyclic.level, self.modulus.radix, a.cells.shape());
        let mut chains = vec![Chain::default(); 2 * shape.rows];
        let (a_chains, b_chains) = chains.split_at_mut(shape.rows);
        for (row, (a, b)) in a.cells.rows_mut().zip(b.cells.rows_mut()).enumerate() {
            let chains = [&mut a_chains[row], &mut b_chains[row]];
            carry::combine_rows(level, radix, [a, b], factors, chains, row * shape.row_length);
        }
        let top = |[x, y]: [i64; 2]| i128::from(x * a.overflow + y * b.overflow);
        let (a_top, b_top) = (top(factors[0]), top(factors[1]));
        a.finish_carries(self.modulus, a_chains, a_top);
        b.finish_carries(self.modulus, b_chains, b_top);
    }

    /// `a = own_factor·a` plus each block times its factor, with no carry.
    pub(crate) fn accumulate(&self, a: &mut Wrapped, own_factor: i64, blocks: &[Scaled<Block>]) {
        let (level, length) = (self.cyclic.level, self.modulus.cells());
        let (mut whole, mut plain) = (Vec::new(), Vec::new());
        for &Scaled { factor, value: block } in blocks {
            match block {
                Block::Whole(columns) => whole.push(Scaled::new(factor as f64, columns)),
                Block::Plain(limbs) => plain.push(Scaled::new(factor, limbs)),
            }
        }
        for (row, cells) in a.cells.rows_mut().enumerate() {
            let starts = (row * cells.len()..).step_by(limbs::BATCH_CELLS);
            for (start, cells) in starts.zip(cells.chunks_mut(limbs::BATCH_CELLS)) {
                blocks::gather(level, cells, own_factor, &whole, start);
                if plain.iter().any(|block| block.value.len() > start) {
                    limbs::gather(level, cells, 1, &plain, start, length);
                }
            }
        }
        let top = std::mem::take(&mut a.overflow) * own_factor;
        a.add_at_ends(self.modulus, 0, top.into());
    }

    /// Sets `a` to the sum of the blocks, each times its factor, in balanced limbs. A block has at most
    /// L limbs.
    pub(crate) fn load(
        &mut self,
        a: &mut Wrapped,
        blocks: &[Scaled<&[Limb]>],
    ) -> Result<(), ExcessRoundoff> {
        let (level, length) = (self.cyclic.level, self.modulus.cells());
        self.carry_after(a, 1, 0, |start, cells| {
            limbs::gather(level, cells, 0, blocks, start, length);
        })
    }

    /// Calls `prepare` on each row, with the index of its first cell, and then carries that row. The
    /// carry multiplies the limbs by `factor`, and `top` replaces the overflow, the multiple of X.
    fn carry_after(
        &mut self,
        a: &mut Wrapped,
        factor: i64,
        top: i128,
        prepare: impl Fn(usize, &mut [Cell]) + Sync,
    ) -> Result<(), ExcessRoundoff> {
        let carrier = self.carrier(factor);
        let mut chains = vec![Chain::default(); a.cells.shape().rows];
        let rows = a.cells.rows_mut().zip(&mut chains).enumerate().rev();
        self.threads.for_each(rows, |(row, (cells, chain))| {
            prepare(row * cells.len(), cells);
            carrier.row(chain, row * cells.len(), cells);
        });
        carrier.check(&chains)?;
        a.finish_carries(self.modulus, &chains, top);
        Ok(())
    }

    /// `a = factor·a/divisor`, for a divisor of at most [`Modulus::MAX_DIVISOR`]. The limbs times
    /// `factor` must stay below 2^50. Each limb of the result is about a balanced limb plus the old
    /// limb times `factor/divisor`. `None` if the divisor and the modulus share a factor.
    pub(crate) fn divide(&self, a: &mut Wrapped, factor: i64, divisor: u64) -> Option<()> {
        divide::divide(self.cyclic.level, self.modulus, a, factor, divisor)
    }

    /// `a = factor·u·a·b`, or `factor·u·a²` without a `b`, for a factor of at most the radix. This
    /// destroys `b`.
    pub(crate) fn product(
        &mut self,
        a: &mut Wrapped,
        mut b: Option<&mut Wrapped>,
        factor: i64,
    ) -> Result<(), ExcessRoundoff> {
        let Modulus { u, v, .. } = self.modulus;
        // Each factor's overflow, its multiple of X, moves into the lowest limb as a fraction, since X
        // = -v/u. The product of the two fractions is the only part of the result that is not an
        // integer after the multiplication by u. So it is taken out of the lowest limb, and becomes the
        // multiple `top` of X.
        let top = -v * a.overflow * b.as_ref().map_or(a.overflow, |b| b.overflow);
        let lower_overflow = |number: &mut Wrapped| {
            number.cells[0].limbs_mut()[0] -= (number.overflow * v) as f64 / u as f64;
        };
        lower_overflow(a);
        if let Some(b) = &mut b {
            lower_overflow(b);
        }
        let carrier = self.carrier(factor);
        let chains = self.convolve(&mut a.cells, b.map(|b| &mut b.cells), |chain, start, run| {
            if start == 0 {
                run[0].limbs_mut()[0] += (top * v) as f64 / u as f64;
            }
            carrier.run(chain, start, run);
        });
        carrier.check(&chains)?;
        a.finish_carries(self.modulus, &chains, i128::from(top) * i128::from(factor));
        Ok(())
    }

    /// A [`product`](Self::product) whose result will not be multiplied again, so its carries need no
    /// dither.
    pub(super) fn last_product(
        &mut self,
        a: &mut Wrapped,
        b: Option<&mut Wrapped>,
    ) -> Result<(), ExcessRoundoff> {
        let dither = std::mem::replace(&mut self.dither, Dither::NONE);
        let outcome = self.product(a, b, 1);
        self.dither = dither;
        outcome
    }

    /// Convolves `a` with `b`, or with itself, and leaves the uncarried sums in `a`. `finish` is called
    /// on each run of finished cells, with a carry chain and the index of the run's first cell. The
    /// runs in one row of one strip of columns share a chain. Returns all the chains.
    pub(super) fn convolve(
        &self,
        a: &mut Grid,
        mut b: Option<&mut Grid>,
        finish: impl Fn(&mut Chain, usize, &mut [Cell]) + Sync,
    ) -> Vec<Chain> {
        let (cyclic, shape) = (self.cyclic, a.shape());
        let transform_columns = |grid: &mut Grid| {
            self.threads.for_each(grid.strips(self.threads.size()).into_iter(), |strip| {
                columns::transform(cyclic, &self.forward, strip, &mut |_, _, _| ());
            });
        };
        transform_columns(a);
        if let Some(b) = &mut b {
            transform_columns(b);
        }
        let mut others = b.map(Grid::rows_mut);
        let rows = a.rows_mut().map(|row| (row, others.as_mut().and_then(Iterator::next)));
        self.threads.for_each(rows.enumerate(), |(block, (row, other))| {
            let factor = other.map_or(RowFactor::Itself, |other| {
                cyclic.transform(Direction::Forward, other, block);
                RowFactor::Spectrum(other)
            });
            cyclic.convolve(row, block, factor);
        });
        let strips = a.strips(self.threads.size());
        let mut chains = vec![Chain::default(); strips.len() * shape.rows];
        let strips = strips.into_iter().zip(chains.chunks_exact_mut(shape.rows));
        self.threads.for_each(strips, |(strip, chains)| {
            columns::transform(cyclic, &self.inverse, strip, &mut |row, column, run| {
                finish(&mut chains[row], row * shape.row_length + column, run);
            });
        });
        chains
    }
}
