//! The state of the ring modulo u·X + v, and how it brings a value into a buffer of limbs.
//!
//! X is B^L, for L limbs in the radix B, and u and v are small. Limbs are *balanced* when they are
//! from -B/2 to B/2. A *block* is L consecutive limbs of a long constant.

use std::borrow::Cow;
use std::sync::Arc;

use super::inverse::LongDivisor;
use super::sums::WaitingSums;
use super::value::{LazyResidue, MAX_LIMB, WrappingValue};
use crate::error::Result;
use crate::fft::{
    Convolution, Cyclic, Dither, Modulus, PackedResidue, ROUNDOFF_ERROR, Scaled, Wrapped,
};
use crate::primitive::cast;
use crate::ring::Operand;

/// The most blocks of a long constant that one pass takes in.
const MAX_BLOCKS: u32 = 16;

/// Limbs may have this much more variance than balanced ones, and still go into a product.
const MAX_EXTRA_VARIANCE: f64 = 0.1;

/// A function that sets a residue to a multiple of itself, plus multiples of consecutive blocks of a
/// constant. Its last three arguments are the residue's factor, the index of the first block, and a
/// factor for each block.
type Accumulate<'a> = &'a dyn Fn(&Convolution, &mut Wrapped, i64, usize, &[i64]) -> Result<()>;

/// The arithmetic for one modulus.
pub(crate) struct Wrapping<'a> {
    pub(super) convolution: Convolution<'a>,
    cyclic: &'a Cyclic,
    pub(super) modulus: Modulus,
    /// Whether the carries are dithered, so that regular limbs multiply like random ones.
    is_dithered: bool,
    pub(super) long_divisors: &'a [LongDivisor],
    /// Spare buffers. They outlive the ring, so that a thread allocates only once.
    pool: &'a mut Vec<Wrapped>,
    /// Sums that have been noted but not yet worked out.
    pub(super) waiting: Option<WaitingSums>,
}

impl<'a> Wrapping<'a> {
    pub(crate) fn new(
        cyclic: &'a Cyclic,
        modulus: Modulus,
        dither: Dither,
        pool: &'a mut Vec<Wrapped>,
    ) -> Self {
        let convolution = Convolution::new(cyclic, modulus, dither);
        Self {
            convolution,
            cyclic,
            modulus,
            is_dithered: dither != Dither::NONE,
            long_divisors: &[],
            pool,
            waiting: None,
        }
    }

    /// Lets the ring divide by `long_divisors`. Without them it divides only by words of up to
    /// [`Modulus::MAX_DIVISOR`].
    pub(crate) fn with_divisors(self, long_divisors: &'a [LongDivisor]) -> Self {
        Self { long_divisors, ..self }
    }

    /// Balanced limbs that, times u, are congruent to the value.
    pub(crate) fn balanced(&mut self, value: Operand<Self>) -> Result<Wrapped> {
        let mut long = self.owned(value)?;
        self.carry(&mut long)?;
        Ok(long.number)
    }

    /// Keeps a buffer for the next value.
    pub(crate) fn recycle(&mut self, number: Wrapped) {
        self.pool.push(number);
    }

    /// Packs a value, and reuses the memory of the residue in `slot`. A failure empties the slot.
    pub(crate) fn pack(
        &mut self,
        value: Operand<Self>,
        slot: &mut Option<PackedResidue>,
    ) -> Result<()> {
        let Modulus { limbs, radix, .. } = self.modulus;
        let mut packed = slot.take().map_or_else(|| PackedResidue::new(limbs, radix), Ok)?;
        let number = self.balanced(value)?;
        packed.store(&number, self.cyclic)?;
        self.recycle(number);
        *slot = Some(packed);
        Ok(())
    }

    /// The value that [`pack`](Self::pack) stored. An empty slot means that packing met unsafe
    /// round-off.
    pub(crate) fn unpacked(&mut self, packed: Option<&PackedResidue>) -> Result<WrappingValue> {
        let (packed, mut number) = (packed.ok_or(ROUNDOFF_ERROR)?, self.buffer()?);
        packed.restore(&mut number, self.cyclic);
        Ok(LazyResidue::carried(number).into())
    }

    /// A buffer from the pool, or a new one. Deferred sums are worked out first, which may free a
    /// buffer.
    fn buffer(&mut self) -> Result<Wrapped> {
        self.settle()?;
        self.pool.pop().map_or_else(|| Wrapped::zero(self.modulus), Ok)
    }

    /// Works out the deferred sums. Returns `value`, or its computed residue if `value` is such a sum.
    pub(super) fn settled<'v>(&mut self, value: Operand<'v, Self>) -> Result<Operand<'v, Self>> {
        self.settle()?;
        Ok(match value {
            Cow::Borrowed(WrappingValue::Sum(sum)) => sum.value.get().map_or(value, Cow::Borrowed),
            Cow::Owned(WrappingValue::Sum(_)) => {
                value.long().cloned().map_or(value, |long| Cow::Owned(WrappingValue::Long(long)))
            }
            value => value,
        })
    }

    /// Works out the deferred sums.
    pub(super) fn settle(&mut self) -> Result<()> {
        let Some(sums) = self.waiting.take() else { return Ok(()) };
        sums.compute_waiting_sums(&self.convolution, self.modulus, self.is_dithered, self.pool)
    }

    /// Applies the pending factor and balances the limbs, unless there is nothing to do.
    pub(super) fn carry(&mut self, long: &mut LazyResidue) -> Result<()> {
        if long.factor != 1 || long.uncarried_bound.is_some() {
            self.convolution.carry(&mut long.number, long.factor)?;
            (long.factor, long.uncarried_bound) = (1, None);
        }
        Ok(())
    }

    /// The value in a buffer of its own.
    pub(super) fn owned(&mut self, value: Operand<Self>) -> Result<LazyResidue> {
        let value = match self.settled(value)? {
            Cow::Owned(WrappingValue::Long(long)) => match Arc::try_unwrap(long) {
                Ok(long) => return Ok(long),
                Err(shared) => Cow::Owned(WrappingValue::Long(shared)),
            },
            value => value,
        };
        let (mut number, cyclic) = (self.buffer()?, self.cyclic);
        match &*value {
            WrappingValue::Long(long) => {
                number.copy_from(&long.number);
                Ok(LazyResidue {
                    number,
                    factor: long.factor,
                    uncarried_bound: long.uncarried_bound,
                })
            }
            // A sum has no value only if working it out failed.
            WrappingValue::Sum(_) => Err(ROUNDOFF_ERROR),
            WrappingValue::Small(small) => {
                self.convolution.accumulate(&mut number, 0, &[]);
                number.add_over_u(self.modulus, *small);
                Ok(LazyResidue::carried(number))
            }
            WrappingValue::LimbBlocks(blocks) => self.loaded(
                number,
                blocks.iter().len(),
                &|convolution, number, own, first, factors| {
                    let mut group = Vec::with_capacity(factors.len());
                    for (block, &factor) in blocks.iter().skip(first).zip(factors) {
                        group.push(Scaled::new(factor, block));
                    }
                    convolution.accumulate(number, own, &group);
                    Ok(())
                },
            ),
            WrappingValue::Packed(blocks) => {
                self.loaded(number, blocks.count(), &|convolution, number, own, first, factors| {
                    blocks.accumulate(convolution, cyclic, number, own, first, factors)
                })
            }
        }
    }

    /// Reduces a constant of any length into the buffer `number`, by Horner's rule on groups of its
    /// blocks. X is congruent to -v/u, so a group of m blocks is a sum with small factors, divided by
    /// u^m.
    fn loaded(
        &mut self,
        number: Wrapped,
        blocks: usize,
        accumulate: Accumulate,
    ) -> Result<LazyResidue> {
        let Modulus { u, v, radix, .. } = self.modulus;
        let height = u.max(v).max(2).unsigned_abs();
        let max_weight =
            Modulus::MAX_DIVISOR.min(WrappingValue::max_small(radix) / u64::from(MAX_BLOCKS));
        let group_blocks = max_weight.ilog(height).clamp(1, MAX_BLOCKS) as usize;
        let mut long = LazyResidue::carried(number);
        for group in (0..blocks.div_ceil(group_blocks)).rev() {
            self.carry(&mut long)?;
            let first = group * group_blocks;
            let count: u32 = cast::saturate(group_blocks.min(blocks - first));
            let mut weights = Vec::with_capacity(count as usize + 1);
            for i in 0..count {
                weights.push((-v).pow(i) * u.pow(count - 1 - i));
            }
            let is_top = first + group_blocks >= blocks;
            let (running_weight, divisor) =
                (if is_top { 0 } else { (-v).pow(count) }, u.pow(count));
            accumulate(&self.convolution, &mut long.number, running_weight, first, &weights)?;
            long = self.divided(long.number, 1, divisor.unsigned_abs())?;

            // Each limb of the quotient is a balanced limb, plus weight/divisor times a limb of each
            // block. If that adds too much variance, the limbs must be carried before a product.
            weights.push(running_weight);
            let (mut shares, mut variance) = (0.0, 0.0);
            for weight in &weights {
                let share = weight.abs() as f64 / divisor as f64;
                shares += share;
                variance += share * share;
            }
            if variance > MAX_EXTRA_VARIANCE {
                long.uncarried_bound = Some((cast::floor(shares) + 2) * u64::from(radix));
            }
        }
        Ok(long)
    }

    /// `number`·`factor`/`divisor` modulo the modulus.
    pub(super) fn divided(
        &self,
        mut number: Wrapped,
        factor: i64,
        divisor: u64,
    ) -> Result<LazyResidue> {
        self.convolution.divide(&mut number, factor, divisor).ok_or(ROUNDOFF_ERROR)?;
        let uncarried_bound = self.is_dithered.then_some(2 * u64::from(self.modulus.radix));
        Ok(LazyResidue { number, factor: 1, uncarried_bound })
    }

    /// `value`·`small`. The factor is only noted, and applied at the next carry.
    pub(super) fn scaled(&mut self, value: Operand<Self>, small: i64) -> Result<LazyResidue> {
        let mut long = self.owned(value)?;
        if long.bound(self.modulus.radix).saturating_mul(small.unsigned_abs()) > MAX_LIMB {
            self.carry(&mut long)?;
        }
        Ok(LazyResidue { factor: long.factor * small, ..long })
    }
}
