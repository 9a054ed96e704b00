//! How a residue is cut into the FFT's limbs.

use super::layout::{Family, Layout};
use crate::fft::{self, LimbStatistics, SEGMENTS};
use crate::primitive::{cast, word};

/// A residue as `limbs` limbs of `limb_digits` digits each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FftShape {
    pub(crate) limbs: u64,
    pub(crate) limb_digits: u64,
    pub(crate) limb_radix: u32,
}

impl FftShape {
    /// The number of cells. The FFT cuts a residue into eight equal segments, and a cell holds one limb
    /// of each, so this is also the length of a segment.
    pub(super) fn cells(self) -> u64 {
        self.limbs / SEGMENTS as u64
    }

    #[inline(never)]
    pub(super) fn limb_bits(self) -> f64 {
        word::log2(self.limb_radix.into())
    }

    #[inline(never)]
    pub(super) fn block_bits(self) -> f64 {
        self.limbs as f64 * self.limb_bits()
    }

    /// The index of the lowest limb that lies wholly in the integer part, when the residue is read as a
    /// fraction below 1 and the point is moved `shift` digits to the right.
    pub(super) fn cut(self, shift: u64) -> u64 {
        self.limbs - shift / self.limb_digits
    }

    /// The shape with the fewest limbs whose round-off is safe for this layout, if there is one.
    #[inline(never)]
    pub(crate) fn split(layout: &Layout, statistics: LimbStatistics) -> Option<Self> {
        if layout.family != Family::Rational {
            return None;
        }
        let height = layout.height();
        for limbs in fft::lengths() {
            let limb_digits = layout.block_digits / limbs;
            if layout.block_digits.is_multiple_of(limbs)
                && let Some(power) = layout.radix.checked_pow(cast::saturate(limb_digits))
                && let Ok(limb_radix) = u32::try_from(power)
                && (fft::MIN_RADIX..=fft::max_radix(limbs, height, statistics))
                    .contains(&limb_radix)
            {
                return Some(Self { limbs, limb_digits, limb_radix });
            }
        }
        None
    }
}
