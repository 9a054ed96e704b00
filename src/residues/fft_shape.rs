//! How a residue is cut into the FFT's limbs.

use super::layout::{Family, Layout};
use crate::fft::{self, FoldShape, LimbStatistics};
use crate::primitive::cast;

/// A residue as `limbs` limbs of `limb_digits` digits each.
#[derive(Clone, Copy, Debug)]
pub(super) struct FftShape {
    pub(super) limbs: usize,
    pub(super) limb_digits: u64,
    pub(super) limb_radix: u32,
    /// Values up to this size are computed once for all nodes.
    pub(super) shared_bits: f64,
    pub(super) fold: Option<FoldShape>,
}

impl FftShape {
    /// The first limb that lies wholly above the point, once that has moved `shift` digits down.
    pub(super) fn cut(self, shift: u64) -> usize {
        self.limbs - cast::index(shift / self.limb_digits)
    }

    /// The fewest limbs that are safe for this layout, as (limbs, digits in each, their radix).
    pub(super) fn split(layout: &Layout, kind: LimbStatistics) -> Option<(usize, u64, u32)> {
        let height = layout.height();
        let lengths =
            fft::lengths().filter(|&limbs| layout.block_digits.is_multiple_of(limbs as u64));
        lengths.filter(|_| layout.family == Family::Rational).find_map(|limbs| {
            let digits = layout.block_digits / limbs as u64;
            let radix = u32::try_from(layout.radix.checked_pow(digits.try_into().ok()?)?).ok()?;
            (fft::MIN_RADIX..=fft::max_radix(limbs, height, kind))
                .contains(&radix)
                .then_some((limbs, digits, radix))
        })
    }
}
