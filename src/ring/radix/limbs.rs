//! Sums and products of numbers that are stored as signed limbs, least significant first.

use std::borrow::Cow;
use std::iter::FusedIterator;

use crate::control::tuning::FFT_PRODUCT_LIMBS;
use crate::control::{CancelHandle, Cost, ProductKind, cost, memory};
use crate::error::Result;
use crate::fft::{self, Limb, Multiplier, Products};
use crate::primitive::{cast, word};
use crate::ring::Operand;

/// Room that a value keeps above its limbs, so that a sum or a small product can stay in place.
pub(super) const SPARE_LIMBS: usize = 4;

/// Arithmetic modulo radix^`max_limbs`. A limb is at most 3/4 of the radix in magnitude, and a
/// value has no zero limbs on top, so its top limb has its sign.
///
/// Division is not always right in every limb. If a divisor shares primes with the radix, and the
/// dividend was cut to `max_limbs`, the top k limbs of the quotient are wrong. Here radix^k is the
/// least power that is a multiple of the part of the divisor made of those primes.
///
/// The buffers of one product are kept for the next, until any other step needs memory. The costs
/// are wall times on the ring's threads, and memory on any number of threads.
pub(crate) struct Radix {
    pub(crate) radix: u32,
    pub(crate) max_limbs: usize,
    pub(super) multiplier: Multiplier,
    pub(crate) cancel: CancelHandle,
}

impl Radix {
    /// Exact arithmetic, on one thread.
    #[inline(never)]
    pub(crate) fn whole(radix: u32) -> Self {
        Self::cut(radix, usize::MAX)
    }

    /// Arithmetic that keeps only the lowest `max_limbs` limbs, on one thread.
    #[inline(never)]
    pub(crate) fn cut(radix: u32, max_limbs: usize) -> Self {
        let multiplier = Multiplier::new(Products::new(radix));
        Self { radix, max_limbs, multiplier, cancel: CancelHandle::new() }
    }

    /// Shares long work among threads, and lets `cancel` stop it within a step.
    pub(crate) fn with_threads(mut self, threads: usize, cancel: &CancelHandle) -> Self {
        self.multiplier.products.threads = threads;
        Self { cancel: cancel.clone(), ..self }
    }

    /// Limits the buffers of a product to this much memory, as far as splitting the product can.
    pub(crate) fn with_buffer_limit(mut self, buffer_bytes: u64) -> Self {
        self.multiplier.products.buffer_bytes = buffer_bytes;
        self
    }

    /// Frees the buffers of the last product.
    pub(crate) fn release(&mut self) {
        self.multiplier.release();
    }

    /// The memory of a value, per bit.
    #[inline(never)]
    pub(crate) fn bytes_per_bit(radix: u32) -> f64 {
        size_of::<Limb>() as f64 / word::log2(radix.into())
    }

    /// The cost of a product, with the memory of its result. It is infinite if the radix is too
    /// large for factors this long.
    pub(crate) fn mul_cost(&self, a_bits: f64, b_bits: f64, kind: ProductKind) -> Cost {
        /// A factor this short fits one limb of most radices.
        const LIMB_BITS: f64 = 16.0;
        let (a, b) = (self.limb_count(a_bits), self.limb_count(b_bits));
        if a_bits.min(b_bits) <= LIMB_BITS {
            let bytes = ((a + b) * size_of::<Limb>() as u64) as f64;
            return Cost { nanos: 200.0 + (a + b) as f64, bytes };
        }
        // A product that is cut may be copied as it shrinks.
        let kept = Some(self.max_limbs as u64).filter(|&kept| kept < a + b).unwrap_or(0);
        let copying = (a + b + kept + 2 * SPARE_LIMBS as u64) * size_of::<Limb>() as u64;
        self.limbs_mul_cost(a, b, kind).then(Cost::memory(copying as f64))
    }

    /// The most limbs in a value of `bits` bits.
    #[inline(never)]
    pub(crate) fn limb_count(&self, bits: f64) -> u64 {
        cost::capped_size(bits / word::log2(self.radix.into())) + 2
    }

    pub(super) fn limbs_mul_cost(&self, a: u64, b: u64, kind: ProductKind) -> Cost {
        if a.min(b) >= FFT_PRODUCT_LIMBS as u64 {
            return self.multiplier.products.cost(a, b, kind);
        }
        let limbs = (a + b) as f64;
        Cost {
            nanos: 60.0 + limbs * (8.0 + 0.3 * a.min(b) as f64),
            bytes: (limbs + SPARE_LIMBS as f64) * size_of::<Limb>() as f64,
        }
    }

    /// The limbs of Σ `sums[i]`·radix^i, found by carrying from the lowest sum up.
    pub(super) fn carried(
        &mut self,
        mut sums: impl ExactSizeIterator<Item = i64> + FusedIterator,
    ) -> Result<Vec<Limb>> {
        self.release();
        let radix = i64::from(self.radix);
        let mut limbs = memory::with_capacity(sums.len().min(self.max_limbs) + SPARE_LIMBS)?;
        let mut carry = 0;
        while limbs.len() < self.max_limbs
            && let Some(sum) = sums.next().or((carry != 0).then_some(0))
        {
            let value = sum + carry;
            carry = (value + radix / 2).div_euclid(radix);
            limbs.push(cast::saturate(value - carry * radix));
        }
        Ok(self.trimmed(limbs))
    }

    /// Drops the limbs above `max_limbs`, the zeros on top, and most spare capacity.
    #[inline(never)]
    fn trimmed(&mut self, mut limbs: Vec<Limb>) -> Vec<Limb> {
        limbs.truncate(self.max_limbs);
        limbs.truncate(limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1));
        if limbs.capacity() > limbs.len() + 2 * SPARE_LIMBS {
            // An allocator may shrink by copying.
            self.release();
            limbs.shrink_to(limbs.len() + SPARE_LIMBS);
        }
        limbs
    }

    /// `factors[0]·target + factors[1]·other`. The magnitudes of the factors add up to at most the
    /// radix.
    pub(super) fn combined(
        &mut self,
        target: Operand<Self>,
        factors: [i64; 2],
        other: &[Limb],
    ) -> Result<Vec<Limb>> {
        let length = target.len().max(other.len()) + 1;
        let mut limbs = match target {
            Cow::Owned(limbs) if limbs.capacity() >= length => limbs,
            target => {
                self.release();
                let mut limbs = memory::with_capacity(length + SPARE_LIMBS)?;
                limbs.extend_from_slice(&target);
                limbs
            }
        };
        limbs.resize(length, 0);
        fft::combine(&mut limbs, factors, other, self.radix);
        if factors[0].unsigned_abs() + factors[1].unsigned_abs() > fft::max_factor(self.radix) {
            let top = fft::combine(&mut limbs, [1, 0], &[], self.radix);
            // The top limb was itself only a carry, and so already within the bound on limbs. Whatever
            // this second pass carried out of it is put back.
            limbs[length - 1] += top * cast::saturate::<Limb>(self.radix);
        }
        Ok(self.trimmed(limbs))
    }

    fn schoolbook(&mut self, short: &[Limb], long: &[Limb]) -> Result<Vec<Limb>> {
        self.carried((0..short.len() + long.len()).map(|index| {
            let first = (index + 1).saturating_sub(long.len()).min(short.len());
            let pairs = short[first..].iter().zip(long[..index + 1 - first].iter().rev());
            pairs.map(|(&x, &y)| i64::from(x) * i64::from(y)).sum()
        }))
    }

    /// `a·b`, or `a²`, for a `b` that is no longer than `a`.
    pub(super) fn product(&mut self, a: Operand<Self>, b: Option<&[Limb]>) -> Result<Vec<Limb>> {
        match b.unwrap_or(&a) {
            &[limb] => return self.combined(a, [limb.into(), 0], &[]),
            short if short.len() < FFT_PRODUCT_LIMBS => return self.schoolbook(short, &a),
            _ => {}
        }
        let product = self.multiplier.product(&a, b, &self.cancel)?;
        let limbs = match a {
            // Copying into the operand's buffer lets the longer buffer of the full product be freed.
            // Its pages then serve the next product.
            Cow::Owned(mut limbs) if limbs.capacity() >= self.max_limbs => {
                limbs.clear();
                limbs.extend_from_slice(&product[..product.len().min(self.max_limbs)]);
                limbs
            }
            _ => product,
        };
        Ok(self.trimmed(limbs))
    }
}
