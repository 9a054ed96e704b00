//! The moduli that a transform can multiply by.

use super::cell::SEGMENTS;
use super::grid::MIN_ROW_CELLS;
use crate::primitive::cast;

/// The least radix of a limb. With a smaller radix, a carry would not die out within one row of the
/// grid.
pub(crate) const MIN_RADIX: u32 = 64;

/// The fewest limbs that a transform takes.
const MIN_LIMBS: u64 = (MIN_ROW_CELLS * SEGMENTS) as u64;

/// The most limbs that a transform takes, which is more than any memory holds. Below it, a count of
/// rows fits 32 bits.
const MAX_LIMBS: u64 = 1 << 49;

/// u·X + v with X = radix^limbs, for coprime u and v of at least 1 and `limbs` one of
/// the [`lengths`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Modulus {
    pub(crate) radix: u32,
    pub(crate) limbs: u64,
    pub(crate) u: i64,
    pub(crate) v: i64,
}

impl Modulus {
    /// The largest divisor for a direct division. Its product with a radix is exact in a double.
    pub(crate) const MAX_DIVISOR: u64 = 1 << 30;

    /// The cells of a residue, which is the length of one segment.
    pub(crate) fn cells(self) -> usize {
        cast::index(self.limbs / SEGMENTS as u64)
    }
}

/// The lengths in limbs that a residue can have, ascending: powers of 2, and three times them.
pub(crate) fn lengths() -> impl Iterator<Item = u64> {
    std::iter::successors(Some(MIN_LIMBS), |&last| {
        (last < MAX_LIMBS).then(|| length_from(last + 1))
    })
}

/// The first of the [`lengths`] that is at least `limbs`, or else the last.
#[inline(never)]
pub(super) fn length_from(limbs: u64) -> u64 {
    let power = limbs.clamp(MIN_LIMBS, MAX_LIMBS).next_power_of_two();
    Some(power / 4 * 3).filter(|&less| less >= limbs && less % MIN_LIMBS == 0).unwrap_or(power)
}
