//! Estimates of time and memory, and the rule that weighs one against the other.
//!
//! Each algorithm states its own cost beside its code. Times are for one core of a recent x86-64
//! server. A memory estimate is an upper bound, and `tests/memory.rs` checks that it is not exceeded.

use std::ops::Add;

use super::limits;
use crate::primitive::{cast, word};

/// Time and peak heap. `+` adds both, for two pieces of work whose memory is in use at once.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Cost {
    pub(crate) nanos: f64,
    pub(crate) bytes: f64,
}

impl Cost {
    pub(crate) const INFINITE: Self = Self { nanos: f64::INFINITY, bytes: f64::INFINITY };

    pub(crate) fn time(nanos: f64) -> Self {
        Self { nanos, bytes: 0.0 }
    }

    pub(crate) fn memory(bytes: f64) -> Self {
        Self { nanos: 0.0, bytes }
    }

    /// The memory of numbers that have `bits` bits together.
    pub(crate) fn bits(bits: f64) -> Self {
        Self::memory(bits / 8.0)
    }

    /// The cost of this work followed by `next`. The times add up, and the memory is the larger of the
    /// two, since the first is freed before the second starts.
    pub(crate) fn then(self, next: Self) -> Self {
        Self { nanos: self.nanos + next.nanos, bytes: self.bytes.max(next.bytes) }
    }

    /// The cost of doing this work `times` times in a row, in the same memory.
    pub(crate) fn repeated(self, times: f64) -> Self {
        Self { nanos: self.nanos * times, ..self }
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { nanos: self.nanos + other.nanos, bytes: self.bytes + other.bytes }
    }
}

/// How much time a saving of memory is worth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tradeoff {
    /// An option with twice the memory scores the same if it is 2^`memory_weight` times as fast.
    pub(crate) memory_weight: f64,
    /// Added to every option's memory, so that differences far below this amount hardly count.
    pub(crate) free_bytes: f64,
}

impl Tradeoff {
    /// A score by which to compare costs. Lower is better.
    pub(crate) fn score(self, cost: Cost) -> f64 {
        word::log2(cost.nanos + 1.0) + self.memory_weight * word::log2(cost.bytes + self.free_bytes)
    }
}

/// Whether a product is a square, which takes less time and memory.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ProductKind {
    Square,
    General,
}

/// An estimated size as a whole number. It is capped at more than any memory holds, so that sums
/// of such sizes do not overflow.
#[inline(never)]
pub(crate) fn capped_size(size: f64) -> u64 {
    cast::floor(size).min(limits::SUM_BITS << 2)
}
