//! Binary splitting: a run of consecutive terms of a series is composed exactly, as a product tree.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use num_bigint::BigInt;
use num_traits::One;

use crate::big;
use crate::control::CancelHandle;
use crate::control::threads::{self, locked};
use crate::error::Result;
use crate::primitive::cast;

/// A run of at most this many bits is a leaf of the tree: its terms are composed one by one.
pub(super) const LEAF_BITS: u64 = 1500;

/// The least bits of a run that is worth a thread.
pub(super) const THREAD_BITS: u64 = 1 << 16;

/// The most bits of a run whose subtrees go to different threads. Progress is reported between
/// such runs.
pub(super) const BLOCK_BITS: u64 = 1 << 26;

/// From this many bits in a run on, the products of its last join are taken one after another, since
/// each product is shared among threads itself.
const SHARED_PRODUCT_BITS: u64 = 1 << 23;

/// One term or a run of them: the map x ↦ (`addend` + `numerator`·x)/(`denominator`·2^`shift`).
/// The denominator is positive.
#[derive(Default)]
pub(super) struct AffineMap {
    pub(super) addend: BigInt,
    pub(super) numerator: BigInt,
    pub(super) denominator: BigInt,
    pub(super) shift: u64,
}

impl AffineMap {
    /// The length of the numerator or of the shifted denominator, whichever is longer.
    pub(super) fn bits(&self) -> u64 {
        self.numerator.bits().max(self.denominator.bits() + self.shift)
    }

    /// The composition that applies `inner` first, and then this map.
    fn compose(&self, inner: &Self, thread_count: usize, cancel: &CancelHandle) -> Result<Self> {
        let factors = [
            (&self.addend, &inner.denominator),
            (&self.denominator, &inner.denominator),
            (&self.numerator, &inner.addend),
            (&self.numerator, &inner.numerator),
        ];
        let mut products = [BigInt::ZERO; 4];
        let multiply = |(product, &(a, b)): (&mut BigInt, &(&BigInt, &BigInt))| {
            if !cancel.is_cancelled() {
                *product = big::mul_signed(a, b);
            }
        };
        let jobs = products.iter_mut().zip(&factors);
        match thread_count {
            1 => jobs.for_each(multiply),
            _ => threads::for_each(thread_count, jobs, multiply),
        }
        cancel.poll()?;
        let [own, denominator, later, numerator] = products;
        let addend = (own << inner.shift) + later;
        Ok(Self { addend, numerator, denominator, shift: self.shift + inner.shift })
    }
}

/// Composes runs of terms exactly.
pub(super) struct TermTree<'a> {
    pub(super) term: &'a (dyn Fn(u64) -> AffineMap + Sync),
    /// The length of the longest term.
    pub(super) term_bits: u64,
    pub(super) cancel: &'a CancelHandle,
}

impl TermTree<'_> {
    /// An estimate of the length of the run's integers, as if every term were the longest.
    fn bits(&self, terms: &Range<u64>) -> u64 {
        (terms.end - terms.start) * self.term_bits
    }

    /// Composes a run of any length, in blocks of at most `BLOCK_BITS`. After each block, `report` is
    /// passed the number of terms in it.
    pub(super) fn in_blocks(
        &self,
        terms: Range<u64>,
        report: &dyn Fn(u64) -> Result<()>,
    ) -> Result<AffineMap> {
        let (bits, count) = (self.bits(&terms), terms.end - terms.start);
        if bits <= BLOCK_BITS || count == 1 {
            let block = self.on_threads(terms)?;
            return report(count).map(|()| block);
        }
        let middle = terms.start.midpoint(terms.end);
        let outer = self.in_blocks(terms.start..middle, report)?;
        outer.compose(&self.in_blocks(middle..terms.end, report)?, 1, self.cancel)
    }

    /// Composes a run with its subtrees shared among the threads, one level of the tree at a time.
    fn on_threads(&self, terms: Range<u64>) -> Result<AffineMap> {
        let (bits, count) = (self.bits(&terms), terms.end - terms.start);
        let thread_count = threads::allowed(cast::index((bits / THREAD_BITS).min(count).min(16)));
        let parts = 1 << thread_count.ilog2();
        let edge = |part: usize| terms.start + count * part as u64 / parts as u64;
        let mut level =
            side_by_side(parts, &|part| self.on_this_thread(edge(part)..edge(part + 1)))?;
        while level.len() > 1 {
            let pair_threads = if level.len() == 2 && bits < SHARED_PRODUCT_BITS { 2 } else { 1 };
            level = side_by_side(level.len() / 2, &|pair| {
                level[2 * pair].compose(&level[2 * pair + 1], pair_threads, self.cancel)
            })?;
        }
        Ok(level.swap_remove(0))
    }

    /// Composes a run on the calling thread.
    fn on_this_thread(&self, terms: Range<u64>) -> Result<AffineMap> {
        if self.bits(&terms) <= LEAF_BITS || terms.end - terms.start == 1 {
            return Ok(self.leaf(terms));
        }
        let middle = terms.start.midpoint(terms.end);
        self.on_this_thread(terms.start..middle)?.compose(
            &self.on_this_thread(middle..terms.end)?,
            1,
            self.cancel,
        )
    }

    /// Composes a short run term by term. Its integers are multiplied in place by the few words of each
    /// term.
    fn leaf(&self, terms: Range<u64>) -> AffineMap {
        let mut run = (self.term)(terms.start);
        for term in (terms.start + 1..terms.end).map(self.term) {
            run.addend *= &term.denominator;
            run.addend <<= term.shift;
            match term.addend.is_one() {
                true => run.addend += &run.numerator,
                false => run.addend += term.addend * &run.numerator,
            }
            run.numerator *= &term.numerator;
            run.denominator *= &term.denominator;
            run.shift += term.shift;
        }
        let twos = run.denominator.trailing_zeros().unwrap_or(0);
        AffineMap { denominator: run.denominator >> twos, shift: run.shift + twos, ..run }
    }
}

/// The results of `work` for each index below `count`, each from a thread of its own.
fn side_by_side(
    count: usize,
    work: &(dyn Fn(usize) -> Result<AffineMap> + Sync),
) -> Result<Vec<AffineMap>> {
    let mut runs = Vec::with_capacity(count);
    for _ in 0..count {
        runs.push(AffineMap::default());
    }
    let outcome = Mutex::new(Ok(runs));
    threads::for_each(count, 0..count, |index| match work(index) {
        Ok(run) => {
            if let Ok(runs) = &mut *locked(&outcome) {
                runs[index] = run;
            }
        }
        Err(error) => *locked(&outcome) = Err(error),
    });
    outcome.into_inner().unwrap_or_else(PoisonError::into_inner)
}
