//! Building a long value from short leaves, which are joined in pairs, level by level.
//!
//! Such a tree multiplies many words together. It also converts a binary number to the radix without a
//! long division: each pair is then joined as low + weight·high, where the weight is the power of two
//! at which the pair was split.

use std::borrow::Cow;
use std::mem::take;
use std::slice::ChunksMut;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::One;

use super::Radix;
use crate::big;
use crate::control::threads::{self, THREAD_BYTES};
use crate::control::{Cost, ProductKind, memory};
use crate::error::Result;
use crate::fft::{Limb, Multiplier, Products};
use crate::primitive::{cast, word};
use crate::ring::{Addend, Ring};

/// The most limbs in a leaf. Each level's products then just fit a transform.
const LEAF_LIMBS: u64 = 126;

/// How a tree joins a pair of values.
#[derive(Clone, Copy)]
enum TreeJoin {
    /// low·high, for a product of words.
    Product,
    /// low + weight·high, for a conversion.
    WeightedSum,
}

impl Radix {
    /// The product of some words.
    pub(crate) fn product_of_words(
        &mut self,
        words: impl Iterator<Item = u64>,
    ) -> Result<Vec<Limb>> {
        let (mut leaves, mut product, max_bits) = (Vec::new(), BigUint::one(), leaf_bits(self));
        for word in words {
            if product.bits() + u64::from(u64::BITS - word.leading_zeros()) > max_bits {
                self.cancel.poll()?;
                // A clone has no spare capacity.
                leaves.push(product.clone());
                product.set_one();
            }
            product *= word;
        }
        leaves.push(product);
        joined(self, Sign::Plus, leaves, None)
    }

    /// The cost of [`product_of_words`](Self::product_of_words) for a result of `bits` bits, with
    /// the memory of that result.
    pub(crate) fn words_cost(&self, bits: f64) -> Cost {
        cost(self, bits, TreeJoin::Product)
    }

    /// The cost of converting a constant of `bits` bits, with the memory of its limbs.
    pub(crate) fn constant_cost(&self, bits: f64) -> Cost {
        cost(self, bits, TreeJoin::WeightedSum)
    }
}

/// The most bits in a leaf.
fn leaf_bits(ring: &Radix) -> u64 {
    cast::floor((LEAF_LIMBS - 1) as f64 * word::log2(ring.radix.into()))
}

/// The limbs of a short number.
fn leaf(ring: &mut Radix, sign: Sign, number: &BigUint) -> Result<Vec<Limb>> {
    let count = cast::index(ring.limb_count(number.bits() as f64)) - 1;
    let (mut digits, sign) = (Vec::with_capacity(count), if sign == Sign::Minus { -1 } else { 1 });
    let mut push = |digit: u64| digits.push(sign * digit.cast_signed());
    big::short_to_digits(number, ring.radix.into(), count, &mut push);
    ring.carried(digits.iter().copied())
}

/// The limbs of a binary number.
pub(super) fn convert(ring: &mut Radix, number: &BigInt) -> Result<Vec<Limb>> {
    let leaf_words = cast::index(leaf_bits(ring) / u64::from(u32::BITS));
    let mut words = number.magnitude().iter_u32_digits();
    if words.len() <= leaf_words {
        return leaf(ring, number.sign(), number.magnitude());
    }
    let count = words.len().div_ceil(leaf_words).next_power_of_two();
    let leaf_words = words.len().div_ceil(count);
    let mut leaves = memory::with_capacity(count)?;
    while words.len() > 0 {
        let length = leaf_words.min(words.len());
        let mut piece = Vec::with_capacity(length);
        for _ in 0..length {
            piece.push(words.next().unwrap_or_default());
        }
        leaves.push(BigUint::new(piece));
    }
    let weight =
        leaf(ring, Sign::Plus, &(BigUint::one() << (leaf_words as u64 * u64::from(u32::BITS))))?;
    joined(ring, number.sign(), leaves, Some(weight))
}

/// The sum of `leaves[i]`·`weight`^i, or the product of the leaves if there is no weight. Each leaf is
/// given the sign `sign`.
fn joined(
    ring: &mut Radix,
    sign: Sign,
    leaves: Vec<BigUint>,
    mut weight: Option<Vec<Limb>>,
) -> Result<Vec<Limb>> {
    ring.release();
    let mut bits = 0;
    for number in &leaves {
        bits += number.bits();
    }
    let limbs = ring.limb_count(bits as f64);
    let threads = ring.multiplier.products.threads_for(limbs);
    let mut values = memory::filled(Vec::new(), leaves.len())?;
    for_each_group(ring, threads, values.chunks_mut(1), &|ring, index, group| {
        group[0] = leaf(ring, sign, &leaves[index])?;
        Ok(())
    })?;
    // This thread made the leaves, so it frees them. Workers would queue for its allocator's lock.
    drop(leaves);
    while values.len() > 1 {
        let mut longest = weight.as_ref().map_or(0, Vec::len) as u64;
        for value in &values {
            longest = longest.max(value.len() as u64);
        }
        let pairs = values.len().div_ceil(2);
        // Many short products go to one worker each. Together the workers may take as much memory
        // as the last and longest product.
        let level_bytes =
            ring.limbs_mul_cost(longest, longest, ProductKind::General).bytes + THREAD_BYTES;
        let fitting = cast::index(last_product(ring, limbs).bytes / level_bytes);
        let workers = if pairs >= 2 * threads { threads.min(fitting) } else { 1 };
        for_each_group(ring, workers, values.chunks_mut(2), &|ring, _, group| {
            if let [low, high] = group {
                *low = joined_pair(ring, take(low), take(high), weight.as_ref())?;
            }
            Ok(())
        })?;
        // Each pair has left its result in its first place.
        for pair in 0..pairs {
            values.swap(pair, 2 * pair);
        }
        values.truncate(pairs);
        values.shrink_to_fit();
        if values.len() > 1 {
            weight = weight.map(|weight| ring.square(Cow::Owned(weight))).transpose()?;
        }
        ring.release();
    }
    Ok(values.pop().unwrap_or_default())
}

/// `low` + `weight`·`high`, or without a weight `low`·`high`.
fn joined_pair(
    ring: &mut Radix,
    low: Vec<Limb>,
    high: Vec<Limb>,
    weight: Option<&Vec<Limb>>,
) -> Result<Vec<Limb>> {
    let Some(weight) = weight else { return ring.mul(Cow::Owned(low), Cow::Owned(high)) };
    let high = ring.mul(Cow::Owned(high), Cow::Borrowed(weight))?;
    ring.add(Cow::Owned(high), Addend::Plus, Cow::Owned(low))
}

/// Work on a group of neighbouring values, in place. It is given the index of the group.
type GroupWork<'a> = &'a (dyn Fn(&mut Radix, usize, &mut [Vec<Limb>]) -> Result<()> + Sync);

/// Calls `work` on every group. If there are several workers, each gets its own single-threaded ring.
fn for_each_group(
    ring: &mut Radix,
    workers: usize,
    groups: ChunksMut<Vec<Limb>>,
    work: GroupWork,
) -> Result<()> {
    let work = |ring: &mut Radix, (index, group): (usize, &mut [Vec<Limb>])| {
        ring.cancel.poll()?;
        work(ring, index, group)
    };
    if workers <= 1 {
        for job in groups.enumerate() {
            work(ring, job)?;
        }
        return Ok(());
    }
    let products = Products { threads: 1, ..ring.multiplier.products };
    let worker_ring =
        || Radix { multiplier: Multiplier::new(products), cancel: ring.cancel.clone(), ..*ring };
    threads::try_for_each(workers, groups.enumerate(), worker_ring, work)
}

/// The cost of the longest product in a tree of `limbs` limbs.
fn last_product(ring: &Radix, limbs: u64) -> Cost {
    let half = (limbs.div_ceil(2) + LEAF_LIMBS).min(limbs);
    let half = if ring.max_limbs == usize::MAX { half } else { half.min(ring.max_limbs as u64) };
    ring.limbs_mul_cost(half, half, ProductKind::General)
}

/// The cost of a tree whose value has `bits` bits.
fn cost(ring: &Radix, bits: f64, join: TreeJoin) -> Cost {
    /// The time to bring a limb of a leaf into the radix.
    const LEAF_NANOS: f64 = 35.0;
    /// For each leaf: its spare limbs, and its places in the lists of two levels.
    const LEAF_BYTES: f64 = 120.0;
    let limbs = ring.limb_count(bits);
    let threads = ring.multiplier.products.threads_for(limbs) as f64;
    let first = big::to_digits_cost(bits.min(leaf_bits(ring) as f64), ring.radix.into()).bytes;
    let first = first + (LEAF_LIMBS.min(limbs) * 12) as f64;
    let leaves = Cost { nanos: LEAF_NANOS * limbs as f64 / threads, bytes: first };
    if limbs <= LEAF_LIMBS / 2 {
        return leaves;
    }
    let one_thread = Radix::cut(ring.radix, ring.max_limbs);
    let (mut levels_nanos, mut joins) = (0.0, 1);
    while limbs / joins > LEAF_LIMBS {
        levels_nanos += match joins as f64 >= 2.0 * threads {
            true => last_product(&one_thread, limbs / joins).nanos * joins as f64 / threads,
            false => last_product(ring, limbs / joins).nanos * joins as f64,
        };
        joins *= 2;
    }
    let last = last_product(ring, limbs);
    // The last weight is half as long as the last product, and all the earlier weights together are as
    // long as the last weight.
    let weight = match join {
        TreeJoin::Product => 0.0,
        TreeJoin::WeightedSum => 0.5,
    };
    let values = limbs as f64 * size_of::<Limb>() as f64 * (1.0 + weight);
    let lists = LEAF_BYTES * (2 * limbs / LEAF_LIMBS + 2) as f64;
    let products = Cost { nanos: levels_nanos + weight * last.nanos, ..last };
    // The binary leaves are freed before the first product.
    leaves + Cost::bits(bits).then(products) + Cost::memory(values + lists)
}
