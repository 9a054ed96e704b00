//! A factorial or a related number, cut into pieces of bounded size, from which its middle digits are
//! read. Level k of the number is the product of the factors whose exponent has bit k set (see
//! `factors.rs`), and each level is cut separately. A piece is stored as a range of those factors, and
//! multiplied out when it is needed.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::factors::FactorLevels;
use super::ranges;
use super::tree::{self, ProductTree, StreamedFactor};
use crate::control::{CancelHandle, Cost, limits, memory};
use crate::error::{Error, Result};
use crate::primitive::{cast, word};
use crate::ring::Modular;

/// The pieces are measured by a pass over the factors if that takes at most this long.
const MEASURING_NANOS: f64 = 3e6;
/// Replaces `MEASURING_NANOS` for a number whose size bounds, without such a pass, are far too high.
const LOOSE_MEASURING_NANOS: f64 = 2e8;

/// Bits after the point in a sum of logarithms.
const FRACTION_BITS: u32 = 12;

/// The leading bits of a factor that its logarithm is looked up by.
const LEADING_BITS: u32 = 9;

/// The product of the factors that one level has in a range of positions.
#[derive(Clone, Debug)]
pub(crate) struct LevelPiece {
    factors: Arc<FactorLevels>,
    level: u32,
    range: Range<u64>,
    /// An upper bound on the base-2 logarithm of the product, with `FRACTION_BITS` bits after the
    /// point.
    log2: u64,
}

impl LevelPiece {
    /// A proved bound on the bits of the value. The value may be as small as 1.
    pub(crate) fn bits(&self) -> u64 {
        (self.log2 >> FRACTION_BITS) + 1
    }

    /// Calls `visit` on factors whose product is the value.
    fn for_each_factor(
        &self,
        cancel: &CancelHandle,
        visit: &mut dyn FnMut(StreamedFactor) -> Result<()>,
    ) -> Result<()> {
        self.factors.for_each_packed(self.level, self.range.clone(), cancel, visit)
    }

    fn for_each_factor_cost(&self) -> Cost {
        self.factors.range_cost(&self.range)
    }

    /// Whether no factor is longer than a word.
    pub(crate) fn has_words(&self) -> bool {
        self.factors.factor_bits() <= u64::BITS.into()
    }

    /// Words whose product is the value, for a piece that [`has_words`](Self::has_words).
    pub(crate) fn words(&self, cancel: &CancelHandle) -> Result<Vec<u64>> {
        let mut words = memory::with_capacity(cast::index(self.max_words()))?;
        self.for_each_factor(cancel, &mut |factor| match factor {
            StreamedFactor::Word(word) if words.len() < words.capacity() => {
                words.push(word);
                Ok(())
            }
            _ => Err(longer_than_bound()),
        })?;
        Ok(words)
    }

    pub(crate) fn words_cost(&self) -> Cost {
        self.for_each_factor_cost() + Cost::bits(self.max_words() as f64 * f64::from(u64::BITS))
    }

    /// A bound on the length of `words`. Any two neighbouring words have a product above 2^64, so a
    /// word has at least 32 bits on average.
    fn max_words(&self) -> u64 {
        self.bits() / u64::from(u32::BITS) + 2
    }

    pub(crate) fn value(&self, cancel: &CancelHandle) -> Result<BigUint> {
        let mut tree = ProductTree::new(cancel);
        self.for_each_factor(cancel, &mut |factor| tree.push(factor))?;
        let value = tree.take()?;
        match value.bits() <= self.bits() {
            true => Ok(value),
            false => Err(longer_than_bound()),
        }
    }

    pub(crate) fn value_cost(&self) -> Cost {
        self.for_each_factor_cost() + tree::cost(self.bits() as f64)
    }

    /// The least non-negative residue of the value, for a positive `modulus`.
    pub(crate) fn residue(&self, modulus: &BigUint, cancel: &CancelHandle) -> Result<BigUint> {
        let (ring, mut tree) =
            (Modular::cancellable(modulus.clone(), cancel), ProductTree::new(cancel));
        let mut residue = BigUint::one();
        self.for_each_factor(cancel, &mut |factor| {
            tree.push(factor)?;
            if tree.bits() >= modulus.bits() {
                residue = ring.product(&residue, &tree.take()?)?;
            }
            Ok(())
        })?;
        ring.product(&residue, &tree.take()?)
    }

    pub(crate) fn residue_cost(&self, modulus_bits: f64) -> Cost {
        let product = |a, b, _| Modular::product_cost(a, b, modulus_bits);
        let bits = self.bits() as f64;
        self.for_each_factor_cost()
            + self.factors.chunks_cost(bits, modulus_bits.min(bits), &product)
    }
}

fn longer_than_bound() -> Error {
    Error::check("a piece of a factorial is longer than its bound")
}

/// Cuts each level into pieces of at most `piece_bits` bits, or of a single factor. Entry k of the
/// result has the pieces of level k, and the last entry is not empty.
pub(super) fn cut(
    factors: FactorLevels,
    piece_bits: u64,
    cancel: &CancelHandle,
) -> Result<Vec<Vec<LevelPiece>>> {
    let factors = Arc::new(factors);
    let mut levels = match measuring_cost(&factors) {
        Some(_) => measured(&factors, piece_bits, cancel)?,
        None => bounded(&factors, piece_bits, cancel)?,
    };
    while levels.pop_if(|pieces| pieces.is_empty()).is_some() {}
    Ok(levels)
}

/// The cost of [`cut`], with the memory of its result.
pub(super) fn cut_cost(factors: &FactorLevels, piece_bits: u64) -> Cost {
    let (pieces, work) = match measuring_cost(factors) {
        // Any two neighbours have more than `piece_bits` bits together.
        Some(pass) => (2.1 * factors.total_bits() / piece_bits.max(1) as f64, pass),
        None => {
            let count = |level| ranges::count(factors, level, max_log2(piece_bits));
            let pieces = (0..factors.levels()).map(count).sum();
            (pieces, Cost { nanos: 3e5 + 1500.0 * pieces, bytes: 4096.0 })
        }
    };
    // A vector starts with room for four, and while it doubles holds three times its length.
    let slots = 3.0 * pieces + 8.0 * f64::from(factors.levels());
    work + Cost { nanos: 1e4 + 30.0 * pieces, bytes: slots * size_of::<LevelPiece>() as f64 }
}

/// The cost of a pass over the factors to measure the pieces. `None` if the pass is too slow, so that
/// proved bounds are used instead.
fn measuring_cost(factors: &FactorLevels) -> Option<Cost> {
    let budget = if factors.has_tight_bounds() { MEASURING_NANOS } else { LOOSE_MEASURING_NANOS };
    Some(factors.range_cost(&factors.span(0))).filter(|pass| pass.nanos <= budget)
}

/// The largest logarithm that surely rounds to a piece of `piece_bits` bits.
fn max_log2(piece_bits: u64) -> f64 {
    piece_bits.clamp(2, limits::SUM_BITS) as f64 - 1.0
}

/// Pieces whose bounds come from theorems on the primes.
pub(super) fn bounded(
    factors: &Arc<FactorLevels>,
    piece_bits: u64,
    cancel: &CancelHandle,
) -> Result<Vec<Vec<LevelPiece>>> {
    let mut levels = Vec::with_capacity(cast::index(factors.levels()));
    for level in 0..factors.levels() {
        cancel.poll()?;
        let mut pieces = Vec::new();
        ranges::cut(factors, level, max_log2(piece_bits), |range, log2| {
            let log2 = cast::floor(log2 * f64::from(1 << FRACTION_BITS)) + 1;
            pieces.push(LevelPiece { factors: factors.clone(), level, range, log2 });
        });
        levels.push(pieces);
    }
    Ok(levels)
}

/// Pieces whose bounds come from a pass over the factors, and are within one part in a thousand.
fn measured(
    factors: &Arc<FactorLevels>,
    piece_bits: u64,
    cancel: &CancelHandle,
) -> Result<Vec<Vec<LevelPiece>>> {
    let logarithms = Log2Table::new();
    let mut levels: Vec<Vec<LevelPiece>> = Vec::with_capacity(cast::index(factors.levels()));
    for _ in 0..factors.levels() {
        levels.push(Vec::new());
    }
    factors.for_each(factors.span(0), cancel, |position, factor, mut exponent| {
        let log2 = logarithms.upper_bound(&factor);
        while exponent != 0 {
            let level = exponent.trailing_zeros();
            let pieces = &mut levels[level as usize];
            match pieces.last_mut() {
                Some(piece) if piece.log2.saturating_add(log2) >> FRACTION_BITS < piece_bits => {
                    piece.log2 += log2;
                    piece.range.end = position + 1;
                }
                _ => {
                    let range = position..position + 1;
                    pieces.push(LevelPiece { factors: factors.clone(), level, range, log2 });
                }
            }
            exponent &= exponent - 1;
        }
        Ok(())
    })?;
    Ok(levels)
}

/// At index i, an upper bound on log2(i + 1), with `FRACTION_BITS` after the point.
struct Log2Table([u64; 1 << LEADING_BITS]);

impl Log2Table {
    fn new() -> Self {
        let scale = f64::from(1 << FRACTION_BITS);
        Self(std::array::from_fn(|i| cast::floor(word::log2((i + 1) as f64) * scale + 1.001)))
    }

    /// A bound on the logarithm of a factor.
    fn upper_bound(&self, factor: &StreamedFactor) -> u64 {
        // A number x is at most 2^s·(((x - 1) >> s) + 1), and also at most 2^s·((x >> s) + 1).
        let (leading, unused) = match factor {
            StreamedFactor::Word(word) => {
                let below = word.saturating_sub(1);
                let unused = (u64::BITS - below.leading_zeros()).saturating_sub(LEADING_BITS);
                (below >> unused, unused.into())
            }
            StreamedFactor::Long(long) => {
                let unused = long.bits() - u64::from(LEADING_BITS);
                ((long >> unused).to_u64().unwrap_or_default(), unused)
            }
        };
        self.0[cast::index(leading)] + (unused << FRACTION_BITS)
    }
}
