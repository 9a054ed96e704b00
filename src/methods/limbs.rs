//! Computing in limbs whose radix is a power of the base's root, so that digits need no conversion.
//! The root is the least number of which the base is a power. The methods for the low and the high
//! end share this file.

use num_bigint::{BigUint, Sign};

use super::packing::Packing;
use super::{Accuracy, Offer, PackedDigits, Span};
use crate::circuit::evaluation_cost;
use crate::control::tuning::SCORED_THREADS;
use crate::control::{Cost, Method, Plan, threads};
use crate::error::{Error, Result};
use crate::fft::{self, Limb, Products};
use crate::number::Number;
use crate::primitive::{Base, cast};
use crate::ring::Radix;

/// The size of a limb, the number of limbs that a value keeps, and the threads and buffer memory that
/// products may use.
#[derive(Clone, Copy)]
pub(super) struct LimbFormat {
    pub(super) radix: u32,
    /// The digits of the root in each limb.
    pub(super) digits: u32,
    pub(super) count: u64,
    pub(super) threads: usize,
    pub(super) buffer_bytes: u64,
}

/// A format whose threads and buffers are chosen, with the cost of the work in it.
struct FittedFormat {
    limbs: LimbFormat,
    cost: Cost,
    /// As in [`Offer`].
    ranking_cost: Cost,
}

impl LimbFormat {
    /// The widest limbs that are safe for values of `digits` digits of the root, and `spare` limbs
    /// more. `None` if the root is too large for a limb.
    pub(super) fn new(base: Base, digits: u64, spare: u64) -> Option<Self> {
        (1..=u64::from(Limb::MAX.unsigned_abs()).ilog(base.root)).rev().find_map(|limb_digits| {
            let radix = cast::saturate(base.root.pow(limb_digits));
            let count = digits.div_ceil(limb_digits.into()) + spare;
            let safe = fft::MIN_RADIX..=fft::product_max_radix(fft::product_length(2 * count));
            safe.contains(&radix).then_some(Self {
                radix,
                digits: limb_digits,
                count,
                threads: 1,
                buffer_bytes: u64::MAX,
            })
        })
    }

    /// Gives `ring` this format's threads and buffer memory.
    pub(super) fn configure(self, ring: Radix, n: &Number) -> Radix {
        ring.with_threads(self.threads, &n.setting.control.cancel)
            .with_buffer_limit(self.buffer_bytes)
    }

    /// The bits of one value.
    pub(super) fn bits(self) -> f64 {
        self.memory().bytes / Radix::bytes_per_bit(self.radix)
    }

    /// The memory of one value.
    pub(super) fn memory(self) -> Cost {
        Cost::memory(self.count as f64 * size_of::<Limb>() as f64)
    }

    /// The cost of running n's program on values of this format, with the products of `ring`.
    pub(super) fn evaluation_cost(self, n: &Number, ring: &Radix) -> Cost {
        let (sizes, per_bit) = (n.step_sizes(), Radix::bytes_per_bit(self.radix));
        let mul_cost = |a, b, kind| ring.mul_cost(a, b, kind);
        let steps = evaluation_cost(n.circuit().operations(sizes), self.bits(), per_bit, mul_cost);
        // A constant is converted at its first use, when other values may be alive.
        let constant = ring.constant_cost(sizes.longest_constant_bits());
        let is_alone = n.circuit().step_count() == 1;
        if is_alone { constant } else { constant + steps }
    }

    /// An offer to run `read`, with the longest transforms that fit the memory limit. `cost` and `read`
    /// both get this format with its threads and buffer memory filled in.
    pub(super) fn offer<'a, T>(
        self,
        n: &Number,
        method: Method,
        cost: impl Fn(Self) -> Cost,
        read: impl FnOnce(Self) -> Result<T> + 'a,
    ) -> Option<Offer<'a, T>> {
        let FittedFormat { limbs, cost, ranking_cost } = self.fitted(n, &cost);
        let plan = Plan { method, threads: limbs.threads, cost, ..Plan::NOTHING };
        let read = Box::new(move || Ok(read(limbs)?));
        cost.bytes.is_finite().then_some(Offer { plan, ranking_cost, read })
    }

    /// Chooses the threads and the buffer memory for work that has this `cost`.
    #[inline(never)]
    fn fitted(self, n: &Number, cost: &dyn Fn(Self) -> Cost) -> FittedFormat {
        let control = n.setting.control;
        let cost = |limbs| n.account.held() + cost(limbs);
        let useful_threads = Products { threads: usize::MAX, ..Products::new(self.radix) }
            .threads_for(2 * self.count);
        let mut limbs = Self { threads: useful_threads.min(SCORED_THREADS), ..self };
        let mut ranking_cost = cost(limbs);
        // Shrink the transform buffers until the work fits. Their size is a multiple of one value's
        // memory.
        for values in [3.0, 1.5, 0.0] {
            if !control.fits(ranking_cost) {
                limbs.buffer_bytes = cast::floor(values * self.memory().bytes);
                ranking_cost = cost(limbs);
            }
        }
        let threads = if useful_threads == 1 {
            1
        } else {
            useful_threads.min(threads::available(control.threads))
        };
        let chosen = Self { threads, ..limbs };
        let cost = if threads == limbs.threads { ranking_cost } else { cost(chosen) };
        FittedFormat { limbs: chosen, cost, ranking_cost }
    }

    /// The limb that holds the lowest digit of `span`.
    pub(super) fn lowest_limb_of(self, base: Base, span: &Span) -> BigUint {
        &span.low * base.exponent / self.digits
    }

    /// Turns balanced limbs of n, which can be negative, into plain limbs of |n|, from 0 up to the
    /// radix. A borrow out of the top limb is dropped.
    pub(super) fn make_plain(self, limbs: &mut [Limb], sign: Option<Sign>) {
        let (factor, mut borrow) = (if sign == Some(Sign::Minus) { -1 } else { 1 }, 0);
        let radix: Limb = cast::saturate(self.radix);
        for limb in limbs {
            let value = factor * *limb - borrow;
            borrow = Limb::from(value < 0);
            *limb = value + borrow * radix;
        }
    }

    /// Packs plain limbs that start with the lowest digit of `span`.
    pub(super) fn pack(
        self,
        base: Base,
        span: &Span,
        limbs: &[Limb],
        accuracy: Accuracy,
    ) -> Result<PackedDigits> {
        let packing = self.packing(base).ok_or(Error::check("a limb does not fit a word"))?;
        PackedDigits::from_limbs(
            packing,
            limbs,
            self.lowest_limb_of(base, span) * self.digits,
            accuracy,
        )
    }

    /// The cost of [`make_plain`](Self::make_plain) and [`pack`](Self::pack), with the memory
    /// of the limbs.
    pub(super) fn packing_cost(self, base: Base, span: &Span) -> Cost {
        const LIMB_NANOS: f64 = 3.0;
        let words = |packing: Packing| packing.cost(self.count as f64, span.count);
        let words = self.packing(base).map_or(Cost::INFINITE, words);
        words + self.memory() + Cost::time(LIMB_NANOS * self.count as f64)
    }

    /// The tightest way to pack these limbs into words.
    fn packing(self, base: Base) -> Option<Packing> {
        Packing::all(base, self.digits).next()
    }
}
