//! How large a limb may be, and when a product is not to be trusted.
//!
//! These rules only affect speed and retries. The correctness of an answer rests on a separate check of
//! that answer.

use crate::error::Error;
use crate::primitive::cast;

/// The limit on the distance of a product's sums from an integer. If one sum is this far off, another
/// may have been rounded to the wrong integer.
const MAX_ROUNDOFF: f64 = 0.42;

/// The limit on the size of a sum. Past it, a double has too few fractional bits to show its round-off.
const MAX_SUM: f64 = (1u64 << 50) as f64;

/// The standard deviation of the round-off that plans aim to stay under. `MAX_ROUNDOFF` is 7.6
/// such deviations, which one limb in 10^13 reaches.
const MAX_DEVIATION: f64 = 0.055;

/// The deviation divided by B²·max(u, v)·sqrt(L·log2 L), for L random limbs in radix B. The test
/// `roundoff_follows_the_model` measures it.
const DEVIATION_PER_UNIT: f64 = 1.7e-17;

/// A product's round-off was too near one half to trust, or its sums too large to be exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ExcessRoundoff;

/// [`ExcessRoundoff`] as an [`Error`]. A caller that gets it starts again with another dither.
pub(crate) const ROUNDOFF_ERROR: Error =
    Error::CheckFailed { message: "the FFT's round-off was unsafe" };

impl From<ExcessRoundoff> for Error {
    fn from(_: ExcessRoundoff) -> Self {
        ROUNDOFF_ERROR
    }
}

/// What is known of the limbs that will be multiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LimbStatistics {
    /// As good as random.
    Random,
    /// Possibly patterned, so they must be carried with full dither, which is noise that breaks up
    /// patterns.
    Dithered,
}

/// Checks that a product's sums were safe to round, given their greatest distance from an integer and
/// their greatest magnitude.
pub(super) fn check(worst_roundoff: f64, largest_sum: f64) -> Result<(), ExcessRoundoff> {
    if worst_roundoff < MAX_ROUNDOFF && largest_sum < MAX_SUM {
        Ok(())
    } else {
        Err(ExcessRoundoff)
    }
}

/// The largest radix for products of `limbs` limbs modulo u·B^L + v, for u, v <= `height`.
#[inline(never)]
pub(crate) fn max_radix(limbs: u64, height: u32, kind: LimbStatistics) -> u32 {
    let variance_ratio = match kind {
        LimbStatistics::Random => 1.0,
        LimbStatistics::Dithered => 3.0,
    };
    let growth = (limbs as f64 * f64::from(limbs.ilog2())).sqrt() * f64::from(height);
    cast::saturate((MAX_DEVIATION / (DEVIATION_PER_UNIT * variance_ratio * growth)).sqrt())
}
