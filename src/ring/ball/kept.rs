//! A ball that takes long to make, kept for the later stages of a query.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Ball;
use crate::control::Cost;
use crate::control::threads::locked;
use crate::error::Result;
use crate::primitive::cast;

/// A ball of a higher precision than this is not cached.
const KEPT_BITS: u64 = 4096;

/// A cache for the ball of one number.
#[derive(Debug, Default)]
pub(crate) struct KeptBall {
    /// The last ball that was short enough to keep.
    last: Mutex<Option<MadeBall>>,
    /// Whether a plan has already counted the cost of making the first ball, which may not exist yet.
    is_assumed: AtomicBool,
}

/// A ball, and the precision that it was made with.
#[derive(Debug)]
struct MadeBall {
    precision: u64,
    ball: Ball,
}

impl KeptBall {
    /// A ball of at least this precision. If no such ball is cached, `make` is called with a somewhat
    /// higher precision.
    pub(crate) fn get(&self, precision: u64, make: &dyn Fn(u64) -> Result<Ball>) -> Result<Ball> {
        if let Some(last) = locked(&self.last).as_ref().filter(|last| last.precision >= precision) {
            return Ok(last.ball.clone());
        }
        let precision = with_spare_bits(precision);
        let ball = make(precision)?;
        if precision <= KEPT_BITS {
            *locked(&self.last) = Some(MadeBall { precision, ball: ball.clone() });
        }
        Ok(ball)
    }

    /// The cost of [`get`](Self::get), for a ball whose exponent has `size_bits` bits.
    pub(crate) fn cost(&self, precision: f64, size_bits: f64, make: &dyn Fn(f64) -> Cost) -> Cost {
        let result = Cost::bits(4.0 * size_bits + precision);
        if precision <= self.precision() as f64 {
            return result;
        }
        make(with_spare_bits(cast::floor(precision)) as f64).then(result)
    }

    /// Records that a plan has counted the cost of the first ball, so that [`cost`](Self::cost)
    /// treats short balls as kept. Only planning may call this.
    pub(crate) fn assume(&self) {
        self.is_assumed.store(true, Relaxed);
    }

    /// The precision up to which a ball counts as cached. Before the first ball is cached it is 0, or
    /// `KEPT_BITS` if `assume` has been called.
    pub(crate) fn precision(&self) -> u64 {
        let assumed = if self.is_assumed.load(Relaxed) { KEPT_BITS } else { 0 };
        locked(&self.last).as_ref().map_or(assumed, |last| last.precision)
    }
}

/// `precision` plus a margin, so that a cached value also serves later stages of the query that need a
/// little more.
pub(in crate::ring) fn with_spare_bits(precision: u64) -> u64 {
    precision.saturating_add((precision / 16).clamp(256, 1 << 16))
}
