//! The linear pass that turns residues into blocks of n, in their own storage.
//!
//! Each block is a sum of all the residues, with multipliers of a few words. The pass goes up all
//! the rows together, a short tile at a time, so each word is fetched from memory once.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::divider::Divider;
use super::products::{ProductSplit, ResidueTile, TILE_WORDS};
use crate::big;
use crate::control::{CancelHandle, Cost, threads};
use crate::error::Result;
use crate::primitive::cast;

/// How many blocks have their carries interleaved. Within a block each word waits for the carry of the
/// word before, so interleaving keeps the processor busy.
const CHAINS: usize = 4;

/// The words of a number, the lowest first, each within half the radix.
pub(super) fn balanced_words(number: &BigInt, radix: i64) -> Vec<i64> {
    let (mut rest, mut words) = (number.clone(), Vec::new());
    while !rest.is_zero() {
        let (above, word) = big::div_mod_floor(rest + radix / 2, &radix.unsigned_abs().into());
        words.push(word.to_i64().unwrap_or_default() - radix / 2);
        rest = above;
    }
    words
}

/// The multiplier of each residue of a batch, in each block.
pub(super) struct Matrix {
    residues: usize,
    /// The words in the longest multiplier.
    depth: usize,
    /// For each block: word `depth` - 1 of every multiplier, then the word below, and so on.
    blocks: Vec<Vec<i64>>,
    split: Option<ProductSplit>,
    divider: Divider,
}

/// Words that are still to be added to the blocks, from word `start` of the lowest block up.
pub(super) struct Spill {
    pub(super) start: usize,
    pub(super) words: Vec<i64>,
}

/// One thread's share: the same columns of every row. For each residue, `next` has the word that
/// follows these columns: the residue's overflow in the top band, and 0 in the others.
struct Band<'a> {
    rows: Vec<&'a mut [i64]>,
    next: &'a [i64],
}

impl Matrix {
    /// `multiplier` gives the entry for a residue and a block, by their indices in that order.
    pub(super) fn new<'a>(
        residues: usize,
        block_count: usize,
        radix: i64,
        multiplier: &dyn Fn(usize, usize) -> &'a BigInt,
    ) -> Self {
        let mut bits = 0;
        for block in 0..block_count {
            for residue in 0..residues {
                bits = bits.max(multiplier(residue, block).bits());
            }
        }
        let depth = Self::depth(bits as f64, radix);
        let mut blocks = Vec::with_capacity(block_count);
        for block in 0..block_count {
            let mut entries = vec![0; depth * residues];
            for residue in 0..residues {
                let words = balanced_words(multiplier(residue, block), radix);
                for (level, &word) in words.iter().take(depth).enumerate() {
                    entries[(depth - 1 - level) * residues + residue] = word;
                }
            }
            let unused = entries.iter().position(|&word| word != 0).unwrap_or(entries.len());
            blocks.push(entries.split_off(unused));
        }
        Self {
            residues,
            depth,
            blocks,
            split: ProductSplit::new(radix, radix.ilog2().min(cast::saturate(bits))),
            divider: Divider::new(radix),
        }
    }

    /// The number of balanced words that is enough for a multiplier of this many bits.
    fn depth(multiplier_bits: f64, radix: i64) -> usize {
        cast::index((multiplier_bits + 2.0) / f64::from(radix.ilog2())) + 1
    }

    /// The time of [`apply`](Self::apply) for each word of a row, and its memory on each thread.
    pub(super) fn cost(residues: f64, blocks: f64, multiplier_bits: f64, radix: i64) -> Cost {
        let depth = Self::depth(multiplier_bits, radix) as f64;
        let words = (blocks + 1.0) * depth * residues + 2.0 * blocks * (depth + 8.0);
        let tile = ResidueTile::cost(residues, depth, radix);
        Cost {
            nanos: residues + blocks * (6.0 + tile.nanos * depth * residues),
            bytes: words * size_of::<i64>() as f64 + tile.bytes,
        }
    }

    /// Turns the residues in the rows `inputs` into blocks in the first rows. `overflows` has one more
    /// word for the top of each residue. Rows before `inputs` hold blocks already, and are added to.
    /// Returns the words that pass the end of each thread's columns, which the caller must add with
    /// `add_spill`.
    pub(super) fn apply(
        &self,
        rows: &mut [Vec<i64>],
        inputs: Range<usize>,
        overflows: &[i64],
        thread_count: usize,
        cancel: &CancelHandle,
    ) -> Result<Vec<Spill>> {
        let (length, zeros) = (rows[0].len(), vec![0; self.residues]);
        let width = length.div_ceil(thread_count);
        let band_count = length.div_ceil(width);
        let end_of = |band: usize| length.min((band + 1) * width);
        let (mut bands, mut tails) =
            (Vec::with_capacity(band_count), Vec::with_capacity(band_count));
        for band in 0..band_count {
            let next = if end_of(band) == length { overflows } else { &zeros };
            bands.push(Band { rows: Vec::new(), next });
            tails.push(Vec::new());
        }
        for row in rows {
            for (band, part) in bands.iter_mut().zip(row.chunks_mut(width)) {
                band.rows.push(part);
            }
        }
        threads::for_each(thread_count, bands.into_iter().zip(&mut tails), |(band, tails)| {
            *tails = self.apply_to_band(band.rows, &inputs, band.next, cancel);
        });
        // The spills are listed from the bottom up, so that a carry crosses each long run only once.
        let mut spills = Vec::with_capacity(self.blocks.len() * band_count);
        for block in 0..self.blocks.len() {
            for (band, tails) in tails.iter_mut().enumerate() {
                spills.push(Spill {
                    start: block * length + end_of(band),
                    words: std::mem::take(&mut tails[block]),
                });
            }
        }
        cancel.poll().map(|()| spills)
    }

    /// Does the work of `apply` on one band. Returns, for each block, the words that lie past the end
    /// of the band.
    fn apply_to_band(
        &self,
        mut rows: Vec<&mut [i64]>,
        inputs: &Range<usize>,
        next: &[i64],
        cancel: &CancelHandle,
    ) -> Vec<Vec<i64>> {
        let (length, mut tile) =
            (rows[0].len(), ResidueTile::new(self.residues, self.depth, self.split));
        let (mut carries, mut used) = (vec![0; self.blocks.len()], 0);
        for start in (0..length).step_by(TILE_WORDS) {
            if cancel.is_cancelled() {
                break;
            }
            let columns = start..length.min(start + TILE_WORDS);
            tile.advance(used, |residue, words| {
                let row = &mut rows[inputs.start + residue][columns.clone()];
                words.iter_mut().zip(row).for_each(|(word, from)| *word = std::mem::take(from));
            });
            used = columns.len();
            self.add_tile(&tile, &mut rows, columns, &mut carries);
        }
        let mut tails = Vec::with_capacity(self.blocks.len());
        for _ in &self.blocks {
            tails.push(vec![0; self.depth + 3]);
        }
        let mut rows: Vec<&mut [i64]> = Vec::with_capacity(tails.len());
        for tail in &mut tails {
            rows.push(tail);
        }
        for start in (0..self.depth + 2).step_by(TILE_WORDS) {
            let columns = start..(self.depth + 2).min(start + TILE_WORDS);
            tile.advance(used, |residue, words| {
                words.fill(0);
                words[0] = if start == 0 { next[residue] } else { 0 };
            });
            used = columns.len();
            self.add_tile(&tile, &mut rows, columns, &mut carries);
        }
        for block in 0..tails.len() {
            tails[block][self.depth + 2] = cast::saturate(carries[block]);
        }
        tails
    }

    /// Adds the products of a tile to some columns of every block.
    fn add_tile(
        &self,
        tile: &ResidueTile,
        rows: &mut [&mut [i64]],
        columns: Range<usize>,
        carries: &mut [i128],
    ) {
        let mut sums = [[0; TILE_WORDS]; CHAINS];
        let groups = rows.chunks_mut(CHAINS).zip(carries.chunks_mut(CHAINS));
        for ((rows, carries), blocks) in groups.zip(self.blocks.chunks(CHAINS)) {
            for ((sums, row), multipliers) in sums.iter_mut().zip(&*rows).zip(blocks) {
                sums[columns.len()..].fill(0);
                // Loading all the words first lets their cache misses overlap.
                for (sum, &word) in sums.iter_mut().zip(&row[columns.clone()]) {
                    *sum = word.into();
                }
                tile.add_products(multipliers, sums);
            }
            for (place, column) in (0..TILE_WORDS).zip(columns.clone()) {
                for ((row, carry), sums) in rows.iter_mut().zip(&mut *carries).zip(&sums) {
                    (*carry, row[column]) = self.divider.div_mod(sums[place] + *carry);
                }
            }
        }
    }
}

/// Adds a spill to blocks whose words are from 0 up to `radix`. Returns what passes their top.
pub(super) fn add_spill(rows: &mut [Vec<i64>], spill: &Spill, radix: i64) -> BigInt {
    let (mut addends, mut carry, mut to_skip) = (spill.words.iter(), 0, spill.start);
    'rows: for row in rows {
        let skipped = to_skip.min(row.len());
        to_skip -= skipped;
        for word in &mut row[skipped..] {
            let Some(addend) = addends.next().or((carry != 0).then_some(&0)) else { break 'rows };
            let sum = *word + addend + carry;
            (carry, *word) = (sum.div_euclid(radix), sum.rem_euclid(radix));
        }
    }
    value_of(addends.as_slice(), radix) + carry
}

/// The number with these words, the lowest first.
pub(super) fn value_of(words: &[i64], radix: i64) -> BigInt {
    words.iter().rev().fold(BigInt::ZERO, |above, &word| above * radix + word)
}
