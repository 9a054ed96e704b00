//! Deferred sums of multiples of two residues, so that several sums take one pass over the limbs
//! together.
//!
//! A step of a recurrence squares two values, and makes the next two from the squares by several sums
//! and small factors. The ring only records the coefficients of those sums, which are then said to
//! be *waiting*. When it next needs limbs, it works out the sums that are still in use.

use std::sync::{Arc, OnceLock};

use super::value::{LazyResidue, MAX_LIMB, SumFactors, WaitingSum, WrappingValue};
use crate::error::Result;
use crate::fft::{Convolution, Modulus, Scaled, Wrapped};

/// The most sums that wait at once. More would take memory that the cost estimates do not count.
const MAX_SUMS: usize = 4;

/// The sums that wait, and the two residues that they are made from.
pub(super) struct WaitingSums {
    sources: [Arc<LazyResidue>; 2],
    sums: Vec<Arc<WaitingSum>>,
}

/// Whether the limbs of a finished sum are ready for a product.
#[derive(Clone, Copy, PartialEq)]
enum SumLimbs {
    Carried,
    Uncarried,
}

impl WaitingSums {
    pub(super) fn new(a: &Arc<LazyResidue>, b: &Arc<LazyResidue>) -> Self {
        Self { sources: [a.clone(), b.clone()], sums: Vec::new() }
    }

    /// The value in terms of the two sources, if it is made from them.
    fn coefficients(&self, value: &WrappingValue) -> Option<SumFactors> {
        match value {
            WrappingValue::Small(small) => Some([0, 0, *small]),
            WrappingValue::Sum(sum) if sum.value.get().is_none() => Some(sum.coefficients),
            value => match value.long()? {
                long if Arc::ptr_eq(long, &self.sources[0]) => Some([1, 0, 0]),
                long if Arc::ptr_eq(long, &self.sources[1]) => Some([0, 1, 0]),
                _ => None,
            },
        }
    }

    /// Records the sum of each value times its factor, and returns it as a waiting sum. `None` if a
    /// value is not made from the two sources, the limbs would be too large, or too many sums wait
    /// already.
    pub(super) fn note(
        &mut self,
        terms: &[Scaled<&WrappingValue>],
        radix: u32,
    ) -> Option<WrappingValue> {
        let mut coefficients = [0_i64; 3];
        for &Scaled { factor, value } in terms {
            for (sum, term) in coefficients.iter_mut().zip(&self.coefficients(value)?) {
                *sum = sum.checked_add(term.checked_mul(factor)?)?;
            }
        }
        self.forget_unused();
        let largest = self.bound(coefficients, radix).max(coefficients[2].unsigned_abs());
        (largest <= MAX_LIMB && self.sums.len() < MAX_SUMS).then(|| {
            let sum = Arc::new(WaitingSum { coefficients, value: OnceLock::new() });
            self.sums.push(sum.clone());
            WrappingValue::Sum(sum)
        })
    }

    /// Drops the sums that no value refers to.
    fn forget_unused(&mut self) {
        self.sums.retain(|sum| Arc::strong_count(sum) > 1);
    }

    /// A bound on the limbs of a sum.
    fn bound(&self, coefficients: SumFactors, radix: u32) -> u64 {
        let part = |index: usize| {
            let bound = self.sources[index].bound(radix).max(1);
            bound.saturating_mul(coefficients[index].unsigned_abs())
        };
        part(0).saturating_add(part(1)).max(radix.into())
    }

    /// Works out the sums that are still in use. They reuse the buffer of any source that is no
    /// longer in use, so waiting never takes more buffers.
    #[inline(never)]
    pub(super) fn compute_waiting_sums(
        mut self,
        convolution: &Convolution,
        modulus: Modulus,
        is_dithered: bool,
        pool: &mut Vec<Wrapped>,
    ) -> Result<()> {
        self.forget_unused();
        let mut bounds = [0; MAX_SUMS];
        for (place, sum) in self.sums.iter().enumerate() {
            bounds[place] = self.bound(sum.coefficients, modulus.radix);
        }
        let Self { sources: [first, second], sums } = self;
        let own = [first.factor, second.factor];
        let factors =
            |sum: &WaitingSum| [sum.coefficients[0] * own[0], sum.coefficients[1] * own[1]];
        let finish = |place: usize, mut number: Wrapped, limbs: SumLimbs| {
            number.add_over_u(modulus, sums[place].coefficients[2]);
            let uncarried_bound = (limbs == SumLimbs::Uncarried).then_some(bounds[place]);
            let long = LazyResidue { number, factor: 1, uncarried_bound };
            sums[place].value.get_or_init(|| long.into());
        };
        let free = usize::from(Arc::strong_count(&first) == 1)
            + usize::from(Arc::strong_count(&second) == 1);
        for (place, sum) in sums.iter().enumerate().skip(free) {
            let mut number = pool.pop().map_or_else(|| Wrapped::zero(modulus), Ok)?;
            number.copy_from(&first.number);
            convolution.combine(&mut number, factors(sum), &second.number);
            finish(place, number, SumLimbs::Uncarried);
        }
        let mut recycle = |source: std::result::Result<LazyResidue, _>| {
            if let Ok(long) = source {
                pool.push(long.number);
            }
        };
        match (Arc::try_unwrap(first), Arc::try_unwrap(second), &sums[..]) {
            (Ok(mut a), Ok(mut b), [x, y, ..]) => {
                let pair = [&mut a.number, &mut b.number];
                convolution.combine_both(pair, [factors(x), factors(y)]);
                // That pass carries without dither, so a dithered ring must carry again.
                let limbs = if is_dithered { SumLimbs::Uncarried } else { SumLimbs::Carried };
                finish(0, a.number, limbs);
                finish(1, b.number, limbs);
            }
            (Ok(mut a), b, [x, ..]) => {
                let other = b.as_ref().unwrap_or_else(|shared| shared);
                convolution.combine(&mut a.number, factors(x), &other.number);
                finish(0, a.number, SumLimbs::Uncarried);
                recycle(b);
            }
            (Err(a), Ok(mut b), [x, ..]) => {
                let [theirs, mine] = factors(x);
                convolution.combine(&mut b.number, [mine, theirs], &a.number);
                finish(0, b.number, SumLimbs::Uncarried);
            }
            (a, b, _) => {
                recycle(a);
                recycle(b);
            }
        }
        Ok(())
    }
}
