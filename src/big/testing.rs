//! Random numbers for the unit tests.

use fastrand::Rng;
use num_bigint::BigUint;

/// A number of at most `bits` bits: random, or made of long runs of equal bits.
pub(crate) fn number(rng: &mut Rng, bits: u64) -> BigUint {
    let words = bits.div_ceil(32);
    let (has_runs, mut fill) = (rng.bool(), u32::MAX);
    let mut word = |_| {
        if has_runs && rng.u64(..words) > 3 {
            return fill;
        }
        fill = [0, u32::MAX, 0x5555_5555][rng.usize(..3)];
        rng.u32(..)
    };
    BigUint::new((0..words).map(&mut word).collect()) >> (32 * words - bits)
}
