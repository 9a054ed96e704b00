//! The vector kernels of the cyclic transform.
//!
//! A step splits a block, a polynomial modulo t^m - w⁴, into its residues modulo t^(m/4) - w,
//! t^(m/4) + w, t^(m/4) - iw and t^(m/4) + iw. Block b becomes blocks 4b to 4b + 3. The inverse
//! step undoes that, times 4.

use fearless_simd::{Level, Simd, dispatch};

use super::cell::{Cell, Complex, Lanes};
use super::roots::Twiddles;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Inverse,
}

/// What a spectrum is multiplied by.
#[derive(Clone, Copy)]
pub(super) enum Factor<'a> {
    Itself,
    Spectrum(&'a [Cell]),
}

impl Factor<'_> {
    /// The factor for the `index`th part of `length` cells.
    pub(super) fn part(self, index: usize, length: usize) -> Self {
        match self {
            Self::Itself => self,
            Self::Spectrum(cells) => Self::Spectrum(&cells[index * length..][..length]),
        }
    }
}

type Four<S> = [Lanes<S>; 4];

#[inline(always)]
fn splat<S: Simd>(simd: S, w: &Twiddles) -> [Lanes<S>; 3] {
    [Lanes::splat(simd, w[0]), Lanes::splat(simd, w[1]), Lanes::splat(simd, w[2])]
}

#[inline(always)]
fn load<S: Simd>(simd: S, [a, b, c, d]: [&Cell; 4]) -> Four<S> {
    [Lanes::load(simd, a), Lanes::load(simd, b), Lanes::load(simd, c), Lanes::load(simd, d)]
}

#[inline(always)]
fn store<S: Simd>(values: Four<S>, [a, b, c, d]: [&mut Cell; 4]) {
    values[0].store(a);
    values[1].store(b);
    values[2].store(c);
    values[3].store(d);
}

#[inline(always)]
fn split<S: Simd>([a, b, c, d]: Four<S>, w: [Lanes<S>; 3]) -> Four<S> {
    let (b, c, d) = (b * w[0], c * w[1], d * w[2]);
    let (even, odd) = (a + c, b + d);
    let (plus_i, minus_i) = (a - c).plus_minus_i(b - d);
    [even + odd, even - odd, plus_i, minus_i]
}

#[inline(always)]
fn join<S: Simd>([a, b, c, d]: Four<S>, w: [Lanes<S>; 3]) -> Four<S> {
    let (first, second) = (a + b, c + d);
    let (plus_i, minus_i) = (a - b).plus_minus_i(c - d);
    [
        first + second,
        minus_i.mul_conjugate(w[0]),
        (first - second).mul_conjugate(w[1]),
        plus_i.mul_conjugate(w[2]),
    ]
}

#[inline(always)]
fn step<S: Simd, const FORWARD: bool>(simd: S, [a, b, c, d]: [&mut [Cell]; 4], w: &Twiddles) {
    let w = splat(simd, w);
    for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
        let values = load(simd, [a, b, c, d]);
        store(if FORWARD { split(values, w) } else { join(values, w) }, [a, b, c, d]);
    }
}

/// A step on every block of `size` cells in `cells`, which is block `block` of its own level.
#[inline(always)]
fn sweep<S: Simd, const FORWARD: bool>(
    simd: S,
    cells: &mut [Cell],
    block: usize,
    size: usize,
    table: &[Twiddles],
) {
    let first = block * (1 << (cells.len().trailing_zeros() - size.trailing_zeros()));
    for (cells, w) in cells.chunks_exact_mut(size).zip(&table[first..]) {
        step::<S, FORWARD>(simd, quarters(cells), w);
    }
}

#[inline(always)]
pub(super) fn quarters(cells: &mut [Cell]) -> [&mut [Cell]; 4] {
    let quarter = cells.len() / 4;
    let (a, rest) = cells.split_at_mut(quarter);
    let (b, rest) = rest.split_at_mut(quarter);
    let (c, d) = rest.split_at_mut(quarter);
    [a, b, c, &mut d[..quarter]]
}

/// One step on matching runs of a block's four quarters.
pub(super) fn radix4(level: Level, direction: Direction, runs: [&mut [Cell]; 4], w: &Twiddles) {
    match direction {
        Direction::Forward => dispatch!(level, simd => step::<_, true>(simd, runs, w)),
        Direction::Inverse => dispatch!(level, simd => step::<_, false>(simd, runs, w)),
    }
}

/// The split of block 0 into halves, modulo t^(m/2) ∓ 1. It is its own inverse, times 2.
pub(super) fn radix2(level: Level, low: &mut [Cell], high: &mut [Cell]) {
    dispatch!(level, simd => for (low, high) in low.iter_mut().zip(high) {
        let (a, b) = (Lanes::load(simd, low), Lanes::load(simd, high));
        (a + b).store(low);
        (a - b).store(high);
    });
}

/// The sizes of the blocks within one of `length` cells, from those that `least` steps split up.
#[inline(always)]
fn sizes(least: u32, length: usize) -> impl DoubleEndedIterator<Item = usize> {
    let twos = length.trailing_zeros();
    (least..twos / 2 + 1).map(move |steps| length >> twos << (2 * steps))
}

/// The whole transform of a block that fits the first-level cache.
pub(super) fn transform_leaf(
    level: Level,
    direction: Direction,
    cells: &mut [Cell],
    block: usize,
    table: &[Twiddles],
) {
    let sizes = sizes(1, cells.len());
    match direction {
        Direction::Forward => dispatch!(level, simd => for size in sizes.rev() {
            sweep::<_, true>(simd, cells, block, size, table);
        }),
        Direction::Inverse => dispatch!(level, simd => for size in sizes {
            sweep::<_, false>(simd, cells, block, size, table);
        }),
    }
}

/// Transform, product and inverse of such a block. For a power of two, the last step, the
/// product and the first inverse step stay in registers.
pub(super) fn convolve_leaf(
    level: Level,
    cells: &mut [Cell],
    block: usize,
    factor: Factor,
    table: &[Twiddles],
) {
    if !cells.len().is_power_of_two() {
        transform_leaf(level, Direction::Forward, cells, block, table);
        dispatch!(level, simd => multiply_triples(simd, cells, block, factor, table));
        return transform_leaf(level, Direction::Inverse, cells, block, table);
    }
    dispatch!(level, simd => {
        for size in sizes(2, cells.len()).rev() {
            sweep::<_, true>(simd, cells, block, size, table);
        }
        let first = block * (cells.len() / 4);
        let fours = cells.as_chunks_mut::<4>().0.iter_mut().zip(&table[first..]);
        match factor {
            Factor::Itself => for (four, w) in fours {
                let w = splat(simd, w);
                let [a, b, c, d] = split(load(simd, four.each_ref()), w);
                store(join([a.square(), b.square(), c.square(), d.square()], w), four.each_mut());
            },
            Factor::Spectrum(other) => for ((four, w), other) in fours.zip(other.as_chunks::<4>().0) {
                let w = splat(simd, w);
                let [a, b, c, d] = split(load(simd, four.each_ref()), w);
                let [e, f, g, h] = load(simd, other.each_ref());
                store(join([a * e, b * f, c * g, d * h], w), four.each_mut());
            },
        }
        for size in sizes(2, cells.len()) {
            sweep::<_, false>(simd, cells, block, size, table);
        }
    });
}

/// The products of blocks of three cells, modulo t³ - w, t³ + w, t³ - iw and t³ + iw in turn.
#[inline(always)]
fn multiply_triples<S: Simd>(
    simd: S,
    cells: &mut [Cell],
    block: usize,
    factor: Factor,
    table: &[Twiddles],
) {
    let first = block * (cells.len() / 12);
    let parents = cells.as_chunks_mut::<3>().0.as_chunks_mut::<4>().0;
    for (parent, (triples, [w, ..])) in parents.iter_mut().zip(&table[first..]).enumerate() {
        let turned = Complex { re: -w.im, im: w.re };
        let wraps = [*w, w.scaled(-1.0), turned, turned.scaled(-1.0)];
        for (index, (triple, wrap)) in triples.iter_mut().zip(wraps).enumerate() {
            let ([a, b, c], wrap) = (load_three(simd, triple), Lanes::splat(simd, wrap));
            let product = match factor.part(4 * parent + index, 3) {
                Factor::Itself => {
                    let (twice_a, wrapped_c) = (a + a, c * wrap);
                    [
                        a.square() + (b + b) * wrapped_c,
                        twice_a * b + c * wrapped_c,
                        twice_a * c + b.square(),
                    ]
                }
                Factor::Spectrum(other) => {
                    let ([x, y, z], wrapped_b, wrapped_c) =
                        (load_three(simd, other), b * wrap, c * wrap);
                    [
                        a * x + wrapped_b * z + wrapped_c * y,
                        a * y + b * x + wrapped_c * z,
                        a * z + b * y + c * x,
                    ]
                }
            };
            for (cell, value) in triple.iter_mut().zip(product) {
                value.store(cell);
            }
        }
    }
}

#[inline(always)]
fn load_three<S: Simd>(simd: S, cells: &[Cell]) -> [Lanes<S>; 3] {
    [Lanes::load(simd, &cells[0]), Lanes::load(simd, &cells[1]), Lanes::load(simd, &cells[2])]
}
