//! Conversion between consecutive limbs and cells, which hold one limb of each segment.

use fearless_simd::{Level, Simd, f64x4, prelude::*};

use super::cell::{Cell, LANES, Limb, ROUNDER, SEGMENTS};
use super::dispatch::dispatch_basic;
use super::scaled::Scaled;

/// Cells that stay in the first-level cache while each block is added to them.
pub(super) const BATCH_CELLS: usize = 256;

const ZEROS: [Limb; BATCH_CELLS] = [0; BATCH_CELLS];

/// Makes `cells` into `own_factor` times themselves, plus each block times its factor. They begin
/// at cell `start` of segments of `length` limbs, and their count is a multiple of 4. There is at
/// least one block.
pub(super) fn gather(
    level: Level,
    cells: &mut [Cell],
    own_factor: i64,
    blocks: &[Scaled<&[Limb]>],
    start: usize,
    length: usize,
) {
    for (start, cells) in (start..).step_by(BATCH_CELLS).zip(cells.chunks_mut(BATCH_CELLS)) {
        let mut own_factor = own_factor as f64;
        for &Scaled { factor, value: block } in blocks {
            let mut padded = None;
            let rest = |segment| block.get(segment * length + start..).unwrap_or_default();
            // At most one segment holds the block's end.
            if let Some(end) =
                (0..SEGMENTS).map(rest).find(|rest| (1..cells.len()).contains(&rest.len()))
            {
                padded.insert(ZEROS)[..end.len()].copy_from_slice(end);
            }
            let segments = std::array::from_fn(|segment| match (rest(segment), &padded) {
                (rest, _) if rest.len() >= cells.len() => rest,
                ([_, ..], Some(padded)) => padded,
                _ => &ZEROS,
            });
            dispatch_basic!(level, simd => add_segments(simd, cells, own_factor, factor as f64, segments));
            own_factor = 1.0;
        }
    }
}

/// Sets `cells` to `own_factor` times themselves, plus `factor` times the limbs of `segments`. Cell i
/// takes limb i of each segment.
#[inline(always)]
fn add_segments<S: Simd>(
    simd: S,
    cells: &mut [Cell],
    own_factor: f64,
    factor: f64,
    segments: [&[Limb]; SEGMENTS],
) {
    let groups = cells.as_chunks_mut::<LANES>().0;
    let segments = groups_of_each(segments, groups.len());
    for (index, cells) in groups.iter_mut().enumerate() {
        for (half, [a, b, c, d]) in segments.as_chunks().0.iter().enumerate() {
            let limbs =
                [widened(a[index]), widened(b[index]), widened(c[index]), widened(d[index])];
            for (cell, &limbs) in cells.iter_mut().zip(&transposed(simd, limbs)) {
                let lanes = &mut cell.0[half];
                let multiple = limbs * factor;
                match own_factor == 0.0 {
                    true => multiple,
                    false => f64x4::load_array(simd, *lanes).mul_add(own_factor, multiple),
                }
                .store_array(lanes);
            }
        }
    }
}

/// The first `count` groups of four limbs in each segment. This is a separate function so that it is
/// not compiled for each vector unit.
#[inline(always)]
fn groups_of_each(segments: [&[Limb]; SEGMENTS], count: usize) -> [&[[Limb; LANES]]; SEGMENTS] {
    segments.map(|limbs| &limbs.as_chunks().0[..count])
}

/// Adds `factor` times one segment's limbs of `cells`, which are in balance, to `limbs`.
pub(super) fn scatter(cells: &[Cell], segment: usize, factor: Limb, limbs: &mut [Limb]) {
    for (limb, cell) in limbs.iter_mut().zip(cells) {
        *limb += factor * to_limb(cell.limbs()[segment % SEGMENTS]);
    }
}

/// The nearest integer to a value that fits a limb. Unlike a cast, it is one addition.
#[inline(always)]
#[expect(clippy::cast_possible_truncation, reason = "the low bits of the mantissa are the limb")]
pub(super) fn to_limb(value: f64) -> Limb {
    (value + ROUNDER).to_bits() as Limb
}

#[inline(always)]
fn widened([a, b, c, d]: [Limb; LANES]) -> [f64; LANES] {
    [a.into(), b.into(), c.into(), d.into()]
}

#[inline(always)]
fn transposed<S: Simd>(simd: S, [a, b, c, d]: [[f64; LANES]; LANES]) -> [f64x4<S>; LANES] {
    let (low_ac, high_ac) = f64x4::load_array(simd, a).interleave(f64x4::load_array(simd, c));
    let (low_bd, high_bd) = f64x4::load_array(simd, b).interleave(f64x4::load_array(simd, d));
    let ((first, second), (third, fourth)) =
        (low_ac.interleave(low_bd), high_ac.interleave(high_bd));
    [first, second, third, fourth]
}
