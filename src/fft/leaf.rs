//! The last steps of a transform, and the pointwise product, on a *leaf*: a block that is small enough
//! for the first-level cache. Throughout, `block` is the leaf's index among the blocks of its size,
//! which selects its twiddles in `table`.

use fearless_simd::{Level, Simd};

use super::butterfly::{Direction, join, load, quarters, splat, step, store};
use super::cell::{Cell, Complex};
use super::dispatch::dispatch_basic;
use super::lanes::{Lanes, Spread};
use super::roots::Twiddles;

/// What a spectrum, which is a transformed row, is multiplied by: itself for a square, or another
/// spectrum.
#[derive(Clone, Copy)]
pub(super) enum RowFactor<'a> {
    Itself,
    Spectrum(&'a [Cell]),
}

impl RowFactor<'_> {
    /// The factor for the `index`th part of `length` cells.
    pub(super) fn part(self, index: usize, length: usize) -> Self {
        match self {
            Self::Itself => self,
            Self::Spectrum(cells) => Self::Spectrum(&cells[index * length..][..length]),
        }
    }
}

/// A step on every block of `SIZE` cells, if there are any. `cells` is block `block` of its level.
#[inline(always)]
fn sweep<S: Simd, const FORWARD: bool, const SIZE: usize>(
    simd: S,
    cells: &mut [Cell],
    block: usize,
    table: &[Twiddles],
) {
    let blocks = cells.as_chunks_mut::<SIZE>().0;
    let table = &table[block * blocks.len()..];
    for (cells, w) in blocks.iter_mut().zip(table) {
        step::<S, FORWARD>(simd, quarters(cells), splat(simd, w));
    }
}

/// The steps between a leaf and its blocks of three or four cells. Their sizes are constants, so
/// that the short loops unroll.
#[inline(always)]
fn sweeps<S: Simd, const FORWARD: bool>(
    simd: S,
    cells: &mut [Cell],
    block: usize,
    table: &[Twiddles],
) {
    for index in 0..3 {
        match (cells.len().is_power_of_two(), if FORWARD { index } else { 2 - index }) {
            (true, 0) => sweep::<S, FORWARD, 256>(simd, cells, block, table),
            (true, 1) => sweep::<S, FORWARD, 64>(simd, cells, block, table),
            (true, _) => sweep::<S, FORWARD, 16>(simd, cells, block, table),
            (false, 0) => sweep::<S, FORWARD, 192>(simd, cells, block, table),
            (false, 1) => sweep::<S, FORWARD, 48>(simd, cells, block, table),
            (false, _) => sweep::<S, FORWARD, 12>(simd, cells, block, table),
        }
    }
}

/// The most cells in a leaf.
pub(super) const LEAF_CELLS: usize = 256;

/// The whole transform of a leaf.
pub(super) fn transform(
    level: Level,
    direction: Direction,
    cells: &mut [Cell],
    block: usize,
    table: &[Twiddles],
) {
    let has_fours = cells.len().is_power_of_two();
    match direction {
        Direction::Forward => dispatch_basic!(level, simd => {
            sweeps::<_, true>(simd, cells, block, table);
            if has_fours {
                sweep::<_, true, 4>(simd, cells, block, table);
            }
        }),
        Direction::Inverse => {
            if has_fours {
                dispatch_basic!(level, simd => sweep::<_, false, 4>(simd, cells, block, table));
            }
            inverse_sweeps(level, cells, block, table);
        }
    }
}

/// The inverse transform of a leaf, from its blocks of three or four cells up.
fn inverse_sweeps(level: Level, cells: &mut [Cell], block: usize, table: &[Twiddles]) {
    dispatch_basic!(level, simd => sweeps::<_, false>(simd, cells, block, table));
}

/// Transforms a leaf, multiplies it by `factor`, and transforms it back.
pub(super) fn convolve(
    level: Level,
    cells: &mut [Cell],
    block: usize,
    factor: RowFactor,
    table: &[Twiddles],
) {
    transform(level, Direction::Forward, cells, block, table);
    if cells.len().is_power_of_two() {
        dispatch_basic!(level, simd => multiply_fours(simd, cells, block, factor, table));
    } else {
        dispatch_basic!(level, simd => multiply_triples(simd, cells, block, factor, table));
    }
    inverse_sweeps(level, cells, block, table);
}

/// The pointwise product and the first inverse step, for a leaf whose length is a power of two.
#[inline(always)]
fn multiply_fours<S: Simd>(
    simd: S,
    cells: &mut [Cell],
    block: usize,
    factor: RowFactor,
    table: &[Twiddles],
) {
    let first = block * (cells.len() / 4);
    let fours = cells.as_chunks_mut::<4>().0.iter_mut().zip(&table[first..]);
    match factor {
        RowFactor::Itself => {
            for (four, w) in fours {
                let w = splat(simd, w);
                let [a, b, c, d] = load(simd, four.each_ref());
                store(join([a.square(), b.square(), c.square(), d.square()], w), four.each_mut());
            }
        }
        RowFactor::Spectrum(other) => {
            for ((four, w), other) in fours.zip(other.as_chunks::<4>().0) {
                let w = splat(simd, w);
                let [a, b, c, d] = load(simd, four.each_ref());
                let [e, f, g, h] = other;
                let (e, f) = (Spread::load(simd, e), Spread::load(simd, f));
                let (g, h) = (Spread::load(simd, g), Spread::load(simd, h));
                store(join([a * e, b * f, c * g, d * h], w), four.each_mut());
            }
        }
    }
}

/// The products of blocks of three cells, modulo t³ - w, t³ + w, t³ - iw and t³ + iw in turn.
#[inline(always)]
fn multiply_triples<S: Simd>(
    simd: S,
    cells: &mut [Cell],
    block: usize,
    factor: RowFactor,
    table: &[Twiddles],
) {
    let first = block * (cells.len() / 12);
    let parents = cells.as_chunks_mut::<3>().0.as_chunks_mut::<4>().0;
    for (parent, (triples, [w, ..])) in parents.iter_mut().zip(&table[first..]).enumerate() {
        let turned = Complex { re: -w.im, im: w.re };
        let wraps = [*w, w.scaled(-1.0), turned, turned.scaled(-1.0)];
        for (index, triple) in triples.iter_mut().enumerate() {
            let ([a, b, c], wrap) = (load_three(simd, triple), Spread::splat(simd, wraps[index]));
            let product = match factor.part(4 * parent + index, 3) {
                RowFactor::Itself => {
                    let [x, y, z] = spread_three(simd, triple);
                    let (twice_a, wrapped_c) = (a + a, c * wrap);
                    [
                        (wrapped_c + wrapped_c).mul_add(y, a * x),
                        twice_a.mul_add(y, wrapped_c * z),
                        twice_a.mul_add(z, b * y),
                    ]
                }
                RowFactor::Spectrum(other) => {
                    let ([x, y, z], wrapped_b, wrapped_c) =
                        (spread_three(simd, other), b * wrap, c * wrap);
                    [
                        wrapped_c.mul_add(y, wrapped_b.mul_add(z, a * x)),
                        wrapped_c.mul_add(z, b.mul_add(x, a * y)),
                        c.mul_add(x, b.mul_add(y, a * z)),
                    ]
                }
            };
            product[0].store(&mut triple[0]);
            product[1].store(&mut triple[1]);
            product[2].store(&mut triple[2]);
        }
    }
}

#[inline(always)]
fn load_three<S: Simd>(simd: S, cells: &[Cell]) -> [Lanes<S>; 3] {
    [Lanes::load(simd, &cells[0]), Lanes::load(simd, &cells[1]), Lanes::load(simd, &cells[2])]
}

#[inline(always)]
fn spread_three<S: Simd>(simd: S, cells: &[Cell]) -> [Spread<S>; 3] {
    [Spread::load(simd, &cells[0]), Spread::load(simd, &cells[1]), Spread::load(simd, &cells[2])]
}
