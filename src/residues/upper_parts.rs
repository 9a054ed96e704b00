//! The part of a long residue above each cut, modulo a term's small modulus. A cut is the limb at
//! which a read splits the residue into an integer part and a fraction.
//!
//! The FFT stores the limbs as eight segments side by side, and a cell holds one limb of each. So
//! Horner's rule runs from the top of all segments at once, and stops wherever a cut falls in any of
//! them. A long stretch between two stops is reduced by an FFT [`Fold`], and a short one directly. The
//! tables are computed once, modulo the *common modulus*, a multiple of every term's small modulus.

use std::mem::take;
use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::fft_shape::FftShape;
use super::pass::sort_distinct;
use super::read::Read;
use crate::big::{self, Divisor};
use crate::control::{CancelHandle, memory};
use crate::error::Result;
use crate::fft::{Cyclic, Fold, FoldShape, Limb, SEGMENTS, Wrapped};
use crate::primitive::cast;

/// The cells between two neighbouring stops. Their weights are reduced by the common modulus.
struct SegmentStretch {
    cells: Range<usize>,
    /// The limb radix raised to the length of the stretch.
    weight: BigUint,
    /// The limb radix raised to the distance from the start of the stretch to the end of a segment.
    weight_to_end: BigUint,
    /// The cuts at the start of the stretch, as indices into `UpperParts::cuts`.
    cuts: Vec<usize>,
}

/// A fold, which gives the fractional part of a stretch divided by the common modulus D.
struct Folding {
    fold: Fold,
    /// D/B^width for the limb radix B, with `scale_bits` bits after the point. It turns the digits
    /// of that fraction into a remainder.
    scale: BigInt,
    scale_bits: u64,
}

/// A residue and its upper parts, modulo a term's small modulus.
pub(super) struct ReducedParts {
    pub(super) total: BigUint,
    /// The part above each cut, in the order of the cuts.
    pub(super) uppers: Vec<BigUint>,
}

/// The tables for one list of cuts, which all the terms of a pass share.
pub(super) struct UpperParts {
    limb_radix: u32,
    segment_cells: usize,
    /// The first limb above each cut.
    cuts: Vec<usize>,
    /// The stretches of a segment, from its top down.
    stretches: Vec<SegmentStretch>,
    folding: Option<Folding>,
}

/// How many limbs of the fractional part of x/D determine x mod D, if D has `modulus_bits` bits.
pub(super) fn fold_width(modulus_bits: f64, shape: FftShape) -> usize {
    cast::index((modulus_bits + f64::from(shape.limbs.ilog2())) / shape.limb_bits()) + 3
}

/// Whether a stretch of `cells` cells is long enough for the fold.
pub(super) fn is_folded(cells: u64, fold: FoldShape) -> bool {
    cells >= 2 * fold.width() as u64
}

/// The ranges of cells into which the cuts of `count` reads divide a segment, from the top down.
/// `shift_of` returns the shift of the read with a given index.
pub(super) fn stretches(
    shape: FftShape,
    count: usize,
    shift_of: &dyn Fn(usize) -> u64,
) -> Vec<Range<u64>> {
    let mut stops = Vec::with_capacity(count + 2);
    stops.extend_from_slice(&[0, shape.cells()]);
    for read in 0..count {
        stops.push(shape.cut(shift_of(read)) % shape.cells());
    }
    sort_distinct(&mut stops);
    let mut stretches = Vec::with_capacity(stops.len() - 1);
    for end in (1..stops.len()).rev() {
        stretches.push(stops[end - 1]..stops[end]);
    }
    stretches
}

impl UpperParts {
    pub(super) fn new(
        cyclic: &Cyclic,
        shape: FftShape,
        fold: Option<FoldShape>,
        reads: &[Read],
        common_modulus: &Divisor,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        let (limb_radix, segment_cells) = (shape.limb_radix, cast::index(shape.cells()));
        let (mut weight_to_end, mut list) = (BigUint::one(), Vec::new());
        for cells in &stretches(shape, reads.len(), &|place| reads[place].shift) {
            let cells = cast::index(cells.start)..cast::index(cells.end);
            cancel.poll()?;
            let weight = common_modulus.pow(limb_radix.into(), cells.len() as u64);
            weight_to_end = common_modulus.div_rem(big::mul(&weight_to_end, &weight)).1;
            let weight_to_end = weight_to_end.clone();
            list.push(SegmentStretch { cells, weight, weight_to_end, cuts: Vec::new() });
        }
        let mut cuts = Vec::with_capacity(reads.len());
        for (place, read) in reads.iter().enumerate() {
            let cut = cast::index(shape.cut(read.shift));
            cuts.push(cut);
            let index = list.partition_point(|stretch| stretch.cells.start > cut % segment_cells);
            list[index].cuts.push(place);
        }
        let width = fold_width(common_modulus.value().bits() as f64, shape);
        let fold = fold.and_then(|planned| planned.widened(width, shape.cells()));
        let folding = match fold {
            Some(fold) => Some(Folding::new(cyclic, fold, limb_radix, common_modulus, cancel)?),
            None => None,
        };
        Ok(Self { limb_radix, segment_cells, cuts, stretches: list, folding })
    }

    /// The whole number and the part above each cut, modulo a divisor of the common modulus.
    pub(super) fn reduce(
        &self,
        cyclic: &Cyclic,
        number: &Wrapped,
        modulus: &Divisor,
        cancel: &CancelHandle,
    ) -> Result<ReducedParts> {
        let reduced = |weight: &BigUint| modulus.div_rem(weight.clone()).1;
        let horner = |above: &BigUint, weight: &BigUint, below: BigInt| {
            big::mod_floor(below + BigInt::from(big::mul(above, weight)), modulus.value())
        };
        let mut segments = [BigUint::ZERO; SEGMENTS];
        let mut uppers = vec![BigUint::ZERO; self.cuts.len()];
        for stretch in &self.stretches {
            cancel.poll()?;
            let weight = reduced(&stretch.weight);
            let mut values = self.values(cyclic, number, &stretch.cells)?;
            for index in 0..SEGMENTS {
                segments[index] = horner(&segments[index], &weight, take(&mut values[index]));
            }
            for &place in &stretch.cuts {
                let segment = segments.get(self.cuts[place] / self.segment_cells);
                uppers[place] = segment.cloned().unwrap_or_default();
            }
        }

        // Entry s becomes everything from segment s up. The last is the overflow alone.
        let overflow = big::mod_floor(number.overflow().into(), modulus.value());
        let mut from_segment = vec![overflow; SEGMENTS + 1];
        let segment_weight =
            self.stretches.last().map(|lowest| reduced(&lowest.weight_to_end)).unwrap_or_default();
        for index in (0..SEGMENTS).rev() {
            let segment = take(&mut segments[index]).into();
            from_segment[index] = horner(&from_segment[index + 1], &segment_weight, segment);
        }
        for stretch in &self.stretches {
            for &place in &stretch.cuts {
                let segment = self.cuts[place] / self.segment_cells;
                let below = take(&mut uppers[place]).into();
                uppers[place] = match stretch.cells.start {
                    0 => from_segment[segment].clone(),
                    _ => horner(&from_segment[segment + 1], &stretch.weight_to_end, below),
                };
            }
        }
        Ok(ReducedParts { total: from_segment.swap_remove(0), uppers })
    }

    /// For each segment, a number that is congruent to the value of its limbs at `cells`, modulo the
    /// common modulus.
    fn values(
        &self,
        cyclic: &Cyclic,
        number: &Wrapped,
        cells: &Range<usize>,
    ) -> Result<[BigInt; SEGMENTS]> {
        let mut values = [BigInt::ZERO; SEGMENTS];
        match &self.folding {
            Some(Folding { fold, scale, scale_bits })
                if is_folded(cells.len() as u64, fold.shape()) =>
            {
                let mut fractions = fold.fractions(cyclic, number, cells.clone())?;
                for (segment, value) in values.iter_mut().enumerate() {
                    let digits = take(&mut fractions[segment]);
                    let scaled = big::mul_signed(&big::from_limbs(&digits, self.limb_radix), scale);
                    *value = ((scaled >> (scale_bits - 1)) + 1) >> 1u8;
                }
            }
            _ => {
                for (segment, value) in values.iter_mut().enumerate() {
                    let start = segment * self.segment_cells;
                    let limbs = number.limbs(start + cells.start..start + cells.end)?;
                    *value = big::from_limbs(&limbs, self.limb_radix);
                }
            }
        }
        Ok(values)
    }
}

impl Folding {
    fn new(
        cyclic: &Cyclic,
        shape: FoldShape,
        radix: u32,
        modulus: &Divisor,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        let reciprocal = reciprocal_limbs(modulus, radix, shape.reciprocal_digits(), cancel)?;
        let unit = big::pow(radix.into(), shape.width() as u64);
        let scale_bits = unit.bits() + 64;
        let scale = big::div_rem(modulus.value() << scale_bits, &unit).0.into();
        Ok(Self { fold: Fold::new(cyclic, shape, &reciprocal)?, scale, scale_bits })
    }
}

/// The first `length` balanced limbs of 1/`modulus` after the point, the lowest first.
fn reciprocal_limbs(
    modulus: &Divisor,
    radix: u32,
    length: usize,
    cancel: &CancelHandle,
) -> Result<Vec<Limb>> {
    /// Digits of the reciprocal that each division yields.
    const DIGITS_PER_DIVISION: usize = 48;
    let mut reciprocal: Vec<Limb> = memory::filled(0, length)?;
    let mut remainder = BigUint::one();
    for digits in reciprocal.rchunks_mut(DIGITS_PER_DIVISION) {
        cancel.poll()?;
        let (count, mut place) = (digits.len(), 0);
        let (quotient, rest) = modulus.div_rem(remainder * big::pow(radix.into(), count as u64));
        big::to_digits(quotient, radix.into(), count, cancel, &mut |digit| {
            digits[place] = cast::saturate::<Limb>(digit);
            place += 1;
        })?;
        remainder = rest;
    }
    // Balance the digits, so that each is within half the radix of 0.
    let mut carry = 0;
    for digit in &mut reciprocal {
        *digit += carry;
        carry = Limb::from(*digit > cast::saturate::<Limb>(radix) / 2);
        *digit -= carry * cast::saturate::<Limb>(radix);
    }
    Ok(reciprocal)
}
