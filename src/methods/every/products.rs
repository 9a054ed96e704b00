//! Sums of products of short multipliers with rows of words, for many columns at once. This is the
//! inner loop of `combine.rs`.
//!
//! A processor with a fused multiply-add finds a whole product in doubles: adding it to a large
//! constant leaves its high part, and a second multiply-add gives what was rounded off. Any other
//! processor uses integers, and so does any word that is too long for that.

use fearless_simd::{Level, Simd, f64x8, i64x8, prelude::*};

use crate::control::Cost;

/// Runs a kernel and returns `Some` of its result, if the vector unit has a fused multiply-add. For any
/// other unit it returns `None`, and the kernel is not compiled.
macro_rules! on_fused_unit {
    ($level:expr, $simd:pat => $kernel:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(unit) => on_fused_unit!(@on unit, $simd => $kernel),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(unit) => on_fused_unit!(@on unit, $simd => $kernel),
            #[cfg(target_arch = "aarch64")]
            Level::Neon(unit) => on_fused_unit!(@on unit, $simd => $kernel),
            // This arm never runs. It gives the kernel a type on every target.
            #[allow(unreachable_patterns, reason = "some targets have only one unit")]
            level if false => fearless_simd::dispatch!(level, $simd => Some($kernel)),
            #[allow(unreachable_patterns, reason = "some targets have only one unit")]
            _ => None,
        }
    };
    (@on $unit:ident, $simd:pat => $kernel:expr) => {{
        let $simd = $unit;
        Some(Simd::vectorize($unit, #[inline(always)] || $kernel))
    }};
}

/// Words of each row in a tile.
pub(super) const TILE_WORDS: usize = 64;

/// Columns that are summed together in doubles, and in integers.
const DOUBLE_COLUMNS: usize = 16;
const INTEGER_COLUMNS: usize = 4;

/// Adding an integer of up to [`EXACT_BITS`] bits to this double adds the same integer to its bit
/// pattern. That converts between integers and doubles with one addition.
const ANCHOR: f64 = (3u64 << EXACT_BITS) as f64;
const EXACT_BITS: u32 = 51;

/// The most groups of products whose high or low parts can be summed in a 64-bit word.
const MAX_GROUPS: usize = 1 << 11;

/// How products are cut into two doubles, and how many are summed before those could lose a bit.
#[derive(Clone, Copy)]
pub(super) struct ProductSplit {
    level: Level,
    /// The number of products that are summed in doubles before the sums move to integers.
    group: usize,
    /// The weight of the high part.
    unit: i64,
    /// Words must be below this in magnitude.
    word_limit: i64,
}

impl ProductSplit {
    /// For words of about `radix`, and multipliers of up to `multiplier_bits` bits. `None` if
    /// doubles cannot do the work.
    pub(super) fn new(radix: i64, multiplier_bits: u32) -> Option<Self> {
        let (level, word_bits) = (Level::new(), radix.ilog2() + 1);
        on_fused_unit!(level, _simd => ())?;
        // The sum of a group's low parts must be small enough to add exactly to `ANCHOR`, and so must
        // the sum of its high parts, counted in multiples of `unit`.
        let group_bits =
            ((2 * EXACT_BITS + 1).checked_sub(word_bits + multiplier_bits)? / 2).min(8);
        (word_bits.max(multiplier_bits) <= EXACT_BITS && group_bits > 0).then(|| Self {
            level,
            group: 1 << group_bits,
            unit: 1 << (EXACT_BITS + 1 - group_bits),
            // The last quarter is room for the rounding.
            word_limit: (3 << word_bits) / 4,
        })
    }
}

/// A tile: a copy of the same `TILE_WORDS` columns of every residue. Each row starts with the last
/// words of the previous tile, because a multiplier of several words still needs them.
pub(super) struct ResidueTile {
    /// How many words of each row are from the previous tile.
    history: usize,
    words: Vec<i64>,
    /// For each word of each multiplier, the index in `words` of the first word that it multiplies. The
    /// top words of all the multipliers come first, then the words below those, and so on.
    starts: Vec<usize>,
    split: Option<ProductSplit>,
    /// The words as doubles, if `are_doubles_exact`.
    doubles: Vec<f64>,
    are_doubles_exact: bool,
}

impl ResidueTile {
    /// For multipliers of `depth` words.
    pub(super) fn new(residues: usize, depth: usize, split: Option<ProductSplit>) -> Self {
        let (history, width) = (depth - 1, depth - 1 + TILE_WORDS);
        let mut starts = Vec::with_capacity(depth * residues);
        for level in 0..depth {
            for residue in 0..residues {
                starts.push(residue * width + level);
            }
        }
        Self {
            history,
            words: vec![0; residues * width],
            starts,
            split,
            doubles: vec![0.0; if split.is_some() { residues * width } else { 0 }],
            are_doubles_exact: false,
        }
    }

    /// The time of one product, and the memory of a tile.
    pub(super) fn cost(residues: f64, depth: f64, radix: i64) -> Cost {
        let words = residues * (2.0 * (TILE_WORDS as f64 + depth) + depth);
        let nanos = if radix.ilog2() < EXACT_BITS { 0.25 } else { 0.5 };
        Cost { nanos, bytes: words * size_of::<i64>() as f64 }
    }

    /// Moves up past the `used` columns. `fill` writes the next words of each residue.
    pub(super) fn advance(&mut self, used: usize, mut fill: impl FnMut(usize, &mut [i64])) {
        let history = self.history;
        for (residue, row) in self.words.chunks_exact_mut(history + TILE_WORDS).enumerate() {
            row.copy_within(used..used + history, 0);
            fill(residue, &mut row[history..]);
        }
        let Some(ProductSplit { level, word_limit, .. }) = self.split else { return };
        let signs = on_fused_unit!(level, _simd => {
            let mut signs = 0;
            for (double, &word) in self.doubles.iter_mut().zip(&self.words) {
                *double = f64::from_bits(ANCHOR.to_bits().wrapping_add_signed(word)) - ANCHOR;
                signs |= word_limit.wrapping_sub(word) | word_limit.wrapping_add(word);
            }
            signs
        });
        self.are_doubles_exact = signs.is_some_and(|signs| signs >= 0);
    }

    /// Adds to `sums` the products that fall in each column of one block. The block's `multipliers` are
    /// in the order of `starts`, with their leading zeros left out.
    #[inline(never)]
    pub(super) fn add_products(&self, multipliers: &[i64], sums: &mut [i128; TILE_WORDS]) {
        let starts = &self.starts[self.starts.len() - multipliers.len()..];
        if let Some(split) = self.split.filter(|_| self.are_doubles_exact) {
            let most = MAX_GROUPS * split.group;
            for (multipliers, starts) in multipliers.chunks(most).zip(starts.chunks(most)) {
                for (index, sums) in sums.as_chunks_mut().0.iter_mut().enumerate() {
                    let doubles = &self.doubles[index * DOUBLE_COLUMNS..];
                    on_fused_unit!(split.level, simd => {
                        add_in_doubles(simd, split, multipliers, starts, doubles, sums);
                    });
                }
            }
            return;
        }
        for (index, sums) in sums.as_chunks_mut::<INTEGER_COLUMNS>().0.iter_mut().enumerate() {
            let (words, mut held) = (&self.words[index * INTEGER_COLUMNS..], *sums);
            for (&multiplier, &start) in multipliers.iter().zip(starts) {
                for (sum, &word) in held.iter_mut().zip(&words[start..start + INTEGER_COLUMNS]) {
                    *sum += i128::from(multiplier) * i128::from(word);
                }
            }
            *sums = held;
        }
    }
}

/// The fused multiply-add path of `add_products`, for `DOUBLE_COLUMNS` columns.
#[inline(always)]
fn add_in_doubles<S: Simd>(
    simd: S,
    split: ProductSplit,
    multipliers: &[i64],
    starts: &[usize],
    doubles: &[f64],
    sums: &mut [i128; DOUBLE_COLUMNS],
) {
    let anchors = [f64x8::splat(simd, ANCHOR * split.unit as f64), f64x8::splat(simd, ANCHOR)];
    // For each half of the columns: the high parts, and the low parts.
    let mut totals = [[i64x8::splat(simd, 0); 2]; 2];
    for (multipliers, starts) in multipliers.chunks(split.group).zip(starts.chunks(split.group)) {
        let mut parts = [anchors; 2];
        for (&multiplier, &start) in multipliers.iter().zip(starts) {
            let multiplier = f64x8::splat(simd, multiplier as f64);
            let words = &doubles[start..start + DOUBLE_COLUMNS];
            for (half, [high, low]) in parts.iter_mut().enumerate() {
                let words = f64x8::from_slice(simd, &words[8 * half..8 * half + 8]);
                let next = words.mul_add_precise(multiplier, *high);
                *low += words.mul_add_precise(multiplier, *high - next);
                *high = next;
            }
        }
        for half in 0..2 {
            for part in 0..2 {
                totals[half][part] +=
                    parts[half][part].bitcast::<i64x8<S>>() - anchors[part].bitcast::<i64x8<S>>();
            }
        }
    }
    for (half, [high, low]) in totals.iter().enumerate() {
        let (high, low) = (high.as_slice(), low.as_slice());
        for lane in 0..8 {
            sums[8 * half + lane] +=
                i128::from(high[lane]) * i128::from(split.unit) + i128::from(low[lane]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_are_exact_at_the_limits_of_doubles() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..600 {
            let (radix, bits) = (rng.i64(1 << 53..1 << 54) >> rng.u32(0..8), rng.u32(36..54));
            let (residues, depth) = if round < 9 { (300, 30) } else { (rng.usize(1..40), 2) };
            let split = ProductSplit::new(radix, bits);
            // The largest words that doubles take, or now and then ones that they must not.
            let most = split.map_or(radix, |split| split.word_limit) << u32::from(round % 5 == 4);
            let signs = rng.choice([[1, 1], [-1, -1], [1, -1]]).unwrap();
            let multipliers: Vec<i64> =
                (0..residues * depth).map(|_| (1 << bits) - rng.i64(1..1000)).collect();
            let mut tile = ResidueTile::new(residues, depth, split);
            for _ in 0..2 {
                tile.advance(TILE_WORDS, |_, words| {
                    words.fill_with(|| (most - rng.i64(0..1000)) * signs[rng.usize(..2)]);
                });
            }
            assert_eq!(tile.are_doubles_exact, split.is_some() && round % 5 != 4);
            let mut sums = [7; TILE_WORDS];
            tile.add_products(&multipliers, &mut sums);
            for (column, sum) in sums.into_iter().enumerate() {
                let products = multipliers.iter().zip(&tile.starts).map(|(&multiplier, start)| {
                    i128::from(multiplier) * i128::from(tile.words[start + column])
                });
                assert_eq!(sum, 7 + products.sum::<i128>());
            }
        }
    }
}
