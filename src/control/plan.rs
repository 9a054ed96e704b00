//! What a query would do, and what that would cost.

use std::fmt;
use std::time::Duration;

use super::cost::Cost;
use super::method::Method;
use crate::primitive::cast;

/// The sizes of a sum: the paper's a, S and T.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SumShape {
    pub(crate) radix: u64,
    pub(crate) block_digits: u64,
    pub(crate) node_count: u64,
}

/// The method, sizes and estimated cost of a query, found without running it.
///
/// A long run of 0s, or of the highest digit (9s in base 10), shows only when the digits are read. The
/// extra passes that it needs are not counted.
///
/// ```
/// use digitscope::{DigitQuery, Method};
///
/// let plan = DigitQuery::parse("3^(10^10)")?.at(2_400_000_000).count(20).threads(2).plan()?;
/// assert_eq!(plan.method(), Method::Sum);
/// assert!(plan.memory_bytes() < 64 << 20); // the number itself has 2 GB
/// # Ok::<(), digitscope::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(crate) method: Method,
    pub(crate) sum: Option<SumShape>,
    pub(crate) threads: usize,
    pub(crate) cost: Cost,
}

impl Plan {
    /// No work at all.
    pub(crate) const NOTHING: Self = Self {
        method: Method::Exact,
        sum: None,
        threads: 1,
        cost: Cost { nanos: 0.0, bytes: 0.0 },
    };

    /// The method that takes the most time.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The sum's a: the least number of which the base is a power.
    pub fn radix(&self) -> Option<u64> {
        self.sum.map(|sum| sum.radix)
    }

    /// The sum's S: each term works modulo a number of about this many digits in the radix a.
    pub fn block_digits(&self) -> Option<u64> {
        self.sum.map(|sum| sum.block_digits)
    }

    /// The sum's T: how many terms it has.
    pub fn node_count(&self) -> Option<u64> {
        self.sum.map(|sum| sum.node_count)
    }

    /// The threads that will work: no more than were asked for, fit in memory, or save time.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The peak heap of all threads together.
    pub fn memory_bytes(&self) -> u64 {
        cast::floor(self.cost.bytes.ceil())
    }

    /// The wall time of an optimised build on a recent x86-64 server.
    pub fn time(&self) -> Duration {
        Duration::try_from_secs_f64(self.cost.nanos / 1e9).unwrap_or(Duration::MAX)
    }

    /// The plan for this work followed by `other`. It has the method of whichever takes longer.
    #[inline(never)]
    pub(crate) fn then(self, other: Self) -> Self {
        let (long, short) =
            if self.cost.nanos >= other.cost.nanos { (self, other) } else { (other, self) };
        let (sum, threads) = (long.sum.or(short.sum), long.threads.max(short.threads));
        Self { method: long.method, sum, threads, cost: long.cost.then(short.cost) }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "method: {}", self.method)?;
        if let Some(SumShape { radix, block_digits, node_count }) = self.sum {
            writeln!(f, "a: {radix}\nS: {block_digits}\nT: {node_count}")?;
        }
        writeln!(f, "threads: {}", self.threads)?;
        let mebibytes = self.cost.bytes / f64::from(1 << 20);
        writeln!(f, "memory: {} bytes ({mebibytes:.1} MiB)", self.memory_bytes())?;
        let seconds = self.time().as_secs_f64();
        write!(f, "time: {seconds:.*} s", if seconds < 1.0 { 6 } else { 1 })
    }
}
