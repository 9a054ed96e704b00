//! The vector kernels of the cyclic transform.
//!
//! A block of m cells is a polynomial in t modulo t^m - w⁴, where w is the block's twiddle factor. A
//! step splits it into its residues modulo t^(m/4) - w, t^(m/4) + w, t^(m/4) - iw and t^(m/4) + iw.
//! Block b becomes blocks 4b to 4b + 3 of the next level, and block 0 of the top level is the whole
//! transform. The inverse step undoes the split, but leaves the values multiplied by 4.

use std::ops::Range;

use fearless_simd::{Level, Simd};

use super::cell::Cell;
use super::dispatch::dispatch_basic;
use super::lanes::{Lanes, Spread};
use super::roots::Twiddles;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Inverse,
}

type Four<S> = [Lanes<S>; 4];

#[inline(always)]
pub(super) fn splat<S: Simd>(simd: S, w: &Twiddles) -> [Spread<S>; 3] {
    [Spread::splat(simd, w[0]), Spread::splat(simd, w[1]), Spread::splat(simd, w[2])]
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, [a, b, c, d]: [&Cell; 4]) -> Four<S> {
    [Lanes::load(simd, a), Lanes::load(simd, b), Lanes::load(simd, c), Lanes::load(simd, d)]
}

#[inline(always)]
pub(super) fn store<S: Simd>(values: Four<S>, [a, b, c, d]: [&mut Cell; 4]) {
    values[0].store(a);
    values[1].store(b);
    values[2].store(c);
    values[3].store(d);
}

/// The forward step, on one cell from each quarter of a block.
#[inline(always)]
pub(super) fn split<S: Simd>([a, b, c, d]: Four<S>, w: [Spread<S>; 3]) -> Four<S> {
    let b = b * w[0];
    finish_split(a, b, c.mul_add(w[1], a), d.mul_add(w[2], b))
}

/// The rest of a forward step. `a` and `b` are the first two quarters, times their twiddles. `even` is
/// `a` plus the twiddled third quarter, and `odd` is `b` plus the twiddled fourth.
#[inline(always)]
fn finish_split<S: Simd>(a: Lanes<S>, b: Lanes<S>, even: Lanes<S>, odd: Lanes<S>) -> Four<S> {
    // x - y is computed as 2x - (x + y), so that the product y only appears in a fused multiply-add.
    let (plus_i, minus_i) = a.twice_minus(even).plus_minus_i(b.twice_minus(odd));
    [even + odd, even - odd, plus_i, minus_i]
}

/// The inverse step, on one cell from each quarter of a block.
#[inline(always)]
pub(super) fn join<S: Simd>(cells: Four<S>, w: [Spread<S>; 3]) -> Four<S> {
    let [a, b, c, d] = start_join(cells);
    [a, b.mul_conjugate(w[0]), c.mul_conjugate(w[1]), d.mul_conjugate(w[2])]
}

/// The additions of an inverse step.
#[inline(always)]
fn start_join<S: Simd>([a, b, c, d]: Four<S>) -> Four<S> {
    let (first, second) = (a + b, c + d);
    let (plus_i, minus_i) = (a - b).plus_minus_i(c - d);
    [first + second, minus_i, first - second, plus_i]
}

/// The forward or inverse step, in place, on every cell of four runs: one from each quarter of a block.
#[inline(always)]
pub(super) fn step<S: Simd, const FORWARD: bool>(
    simd: S,
    [a, b, c, d]: [&mut [Cell]; 4],
    w: [Spread<S>; 3],
) {
    let (b, c, d) = (&mut b[..a.len()], &mut c[..a.len()], &mut d[..a.len()]);
    for at in 0..a.len() {
        let [a, b, c, d] = [&mut a[at], &mut b[at], &mut c[at], &mut d[at]];
        let values = load(simd, [a, b, c, d]);
        store(if FORWARD { split(values, w) } else { join(values, w) }, [a, b, c, d]);
    }
}

#[inline(always)]
pub(super) fn quarters<T>(cells: &mut [T]) -> [&mut [T]; 4] {
    let quarter = cells.len() / 4;
    let (a, rest) = cells.split_at_mut(quarter);
    let (b, rest) = rest.split_at_mut(quarter);
    let (c, d) = rest.split_at_mut(quarter);
    [a, b, c, &mut d[..quarter]]
}

/// One step on matching runs of a block's four quarters.
pub(super) fn radix4(level: Level, direction: Direction, runs: [&mut [Cell]; 4], w: &Twiddles) {
    match direction {
        Direction::Forward => {
            dispatch_basic!(level, simd => step::<_, true>(simd, runs, splat(simd, w)))
        }
        Direction::Inverse => {
            dispatch_basic!(level, simd => step::<_, false>(simd, runs, splat(simd, w)))
        }
    }
}

/// One step on the same columns of all the rows in a block's four quarters. Each twiddle is
/// multiplied by a factor for each lane.
pub(super) fn across_rows(
    level: Level,
    direction: Direction,
    [a, b, c, d]: [&mut [&mut [Cell]]; 4],
    run: Range<usize>,
    w: &Twiddles,
    factors: &[Cell; 3],
) {
    dispatch_basic!(level, simd => {
        let mut w = splat(simd, w);
        for (w, factor) in w.iter_mut().zip(factors) {
            *w = (Lanes::load(simd, factor) * *w).spread();
        }
        for row in 0..a.len() {
            let (a, b) = (&mut a[row][run.clone()], &mut b[row][run.clone()]);
            let runs = [a, b, &mut c[row][run.clone()], &mut d[row][run.clone()]];
            match direction {
                Direction::Forward => step::<_, true>(simd, runs, w),
                Direction::Inverse => step::<_, false>(simd, runs, w),
            }
        }
    });
}

/// Multiplies one cell from each of the 1, 2 or 4 parts of block 0 by its weight, and does the forward
/// step on them. The weights `w` already include the twiddles.
#[inline(always)]
pub(super) fn weigh_and_split<S: Simd>(cells: &mut [Lanes<S>], w: &[Spread<S>]) {
    match cells {
        [a, b, c, d] => {
            let (first, second) = (*a * w[0], *b * w[1]);
            [*a, *b, *c, *d] =
                finish_split(first, second, c.mul_add(w[2], first), d.mul_add(w[3], second));
        }
        [a, b] => {
            let first = *a * w[0];
            *a = b.mul_add(w[1], first);
            *b = first.twice_minus(*a);
        }
        _ => cells[0] = cells[0] * w[0],
    }
}

/// The inverse step on one cell from each part of block 0, without its twiddles.
#[inline(always)]
pub(super) fn join_without_twiddles<S: Simd>(cells: &mut [Lanes<S>]) {
    match cells {
        [a, b, c, d] => [*a, *b, *c, *d] = start_join([*a, *b, *c, *d]),
        [a, b] => (*a, *b) = (*a + *b, *a - *b),
        _ => {}
    }
}

/// The split of block 0 into halves, modulo t^(m/2) ∓ 1. It is its own inverse, times 2.
pub(super) fn radix2(level: Level, cells: &mut [Cell]) {
    let (low, high) = cells.split_at_mut(cells.len() / 2);
    dispatch_basic!(level, simd => for (low, high) in low.iter_mut().zip(high) {
        let (a, b) = (Lanes::load(simd, low), Lanes::load(simd, high));
        (a + b).store(low);
        (a - b).store(high);
    });
}
