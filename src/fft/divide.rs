//! Exact division of a residue by a word.
//!
//! It adds the multiple of the modulus that makes the division exact, then divides from the top. In a
//! long division each limb waits for the remainder from the limb above. So the number is cut
//! into *strands*, each a quarter of a row in one segment. A first pass finds the remainder of each strand
//! alone. From those follows the remainder that enters each strand, and then all strands can be divided
//! at once.

use fearless_simd::{Level, Simd, f64x8, prelude::*};

use super::butterfly::quarters;
use super::cell::{Cell, ROUNDER, SEGMENTS};
use super::dispatch::dispatch_basic;
use super::modulus::Modulus;
use super::wrapped::Wrapped;
use crate::primitive::word;

/// The remainders of the strands of one row.
type Remainders = [Cell; 4];

/// The memory of a division, for each row.
pub(super) const ROW_BYTES: u64 = 2 * size_of::<Remainders>() as u64;

/// Sets `number` to `factor·number/divisor` modulo `modulus`. `None` if no multiple of the modulus
/// makes the division exact, which needs the divisor and the modulus to share a factor.
#[expect(clippy::cast_possible_truncation, reason = "remainders are whole, and below the divisor")]
pub(super) fn divide(
    level: Level,
    modulus: Modulus,
    number: &mut Wrapped,
    factor: i64,
    divisor: u64,
) -> Option<()> {
    let (Modulus { radix, u, v, .. }, shape) = (modulus, number.cells.shape());
    let whole = i64::try_from(divisor).ok()?;
    let (strand_cells, strands) = (shape.row_length / 4, shape.rows * 4);
    let mut own = vec![Remainders::default(); shape.rows];
    // The last rows are the likeliest to be in the cache still.
    for (row, own) in number.cells.rows_mut().zip(&mut own).rev() {
        dispatch_basic!(level, simd => divide_row::<_, false>(simd, row, own, radix, factor, whole));
    }

    let weight = |limbs: u64| word::pow_mod(radix.into(), limbs, divisor).cast_signed();
    let strand_weight = weight(strand_cells as u64);
    let down = |above: i64, own: f64| (above * strand_weight + own as i64) % whole;
    let mut value = number.overflow * factor % whole;
    for segment in (0..SEGMENTS).rev() {
        for strand in own.as_flattened().iter().rev() {
            value = down(value, strand.limbs()[segment]);
        }
    }
    let residue_of_modulus = i128::from(u) * i128::from(weight(modulus.limbs)) + i128::from(v);
    let multiple = word::solve(residue_of_modulus, (-value).into(), divisor)?.cast_signed();

    let balanced = |value: i64| (value + whole / 2).rem_euclid(whole) - whole / 2;
    let top = number.overflow * factor + multiple * u;
    let (mut incoming, mut above) = (own, balanced(top));
    for segment in (0..SEGMENTS).rev() {
        for strand in incoming.as_flattened_mut().iter_mut().rev() {
            let own = std::mem::replace(&mut strand.limbs_mut()[segment], above as f64);
            above = balanced(down(above, own));
        }
    }
    let mut outgoing = incoming.clone();
    for (row, outgoing) in number.cells.rows_mut().zip(&mut outgoing) {
        dispatch_basic!(level, simd => divide_row::<_, true>(simd, row, outgoing, radix, factor, whole));
    }

    // The remainder that a strand leaves, and the remainder that the strand below started from, differ
    // by a multiple of the divisor. Its quotient is added to the upper strand's lowest limb.
    let (incoming, outgoing) = (incoming.as_flattened(), outgoing.as_flattened());
    for segment in 0..SEGMENTS {
        for strand in 0..strands {
            let taken_in = match (segment, strand) {
                (0, 0) => continue,
                (_, 0) => incoming[strands - 1].limbs()[segment - 1],
                _ => incoming[strand - 1].limbs()[segment],
            };
            let excess = outgoing[strand].limbs()[segment] - taken_in;
            if excess != 0.0 {
                number.cells[strand * strand_cells].limbs_mut()[segment] += excess / whole as f64;
            }
        }
    }
    let low = (outgoing[0].limbs()[0] as i64 + multiple * v) / whole;
    number.overflow = 0;
    number.add_at_ends(modulus, low.into(), ((top - balanced(top)) / whole).into());
    Some(())
}

/// Divides `factor` times each strand of a row by `divisor`. `remainders` holds the balanced remainders
/// that enter the strands, and receives those that leave them. The quotients are stored only if `WRITE`
/// is set.
#[inline(always)]
fn divide_row<S: Simd, const WRITE: bool>(
    simd: S,
    row: &mut [Cell],
    remainders: &mut Remainders,
    radix: u32,
    factor: i64,
    divisor: i64,
) {
    let (radix, factor, divisor) = (f64::from(radix), factor as f64, divisor as f64);
    let mut held = [f64x8::splat(simd, 0.0); 4];
    for (held, cell) in held.iter_mut().zip(&*remainders) {
        *held = cell.load(simd);
    }
    let [a, b, c, d] = quarters(row);
    for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d).rev() {
        for (cell, remainder) in [a, b, c, d].iter_mut().zip(&mut held) {
            let value = remainder.mul_add(radix, cell.load(simd) * factor);
            let quotient = value.mul_add(1.0 / divisor, ROUNDER) - ROUNDER;
            *remainder = quotient.mul_add(-divisor, value);
            if WRITE {
                cell.store(quotient);
            }
        }
    }
    for (held, cell) in held.iter().zip(remainders) {
        cell.store(*held);
    }
}
