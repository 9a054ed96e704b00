//! The methods of a query that set how it runs. None of them changes its answer.

use std::sync::Arc;

use super::builder::DigitQuery;
use crate::control::{CancelHandle, Method, Progress};

impl DigitQuery {
    /// Reads the windows by this method, not the planner's. The digits are the same.
    pub fn method(mut self, method: Method) -> Self {
        self.method = Some(method);
        self
    }

    /// Uses at most this many threads. The default is one for each core.
    ///
    /// Inside a rayon pool, the query uses that pool's threads. Elsewhere it starts its own for as
    /// long as they have work, and leaves the global pool alone. Without the `parallel` feature there
    /// is one thread.
    pub fn threads(mut self, threads: usize) -> Self {
        self.control.threads = Some(threads);
        self
    }

    /// Keeps the heap of all threads together under this many bytes. The default is 4 GiB, or 1 GiB on a
    /// 32-bit target, of which most queries use very little. A lower limit makes a query slower. If the
    /// limit is too low, the query fails with an error that names a limit that is enough.
    ///
    /// ```
    /// # use digitscope::{DigitQuery, Error};
    /// let query = DigitQuery::parse("3^(10^9)")?.middle(20);
    /// assert!(query.clone().memory_limit(4 << 20).plan()?.memory_bytes() <= 4 << 20);
    /// assert!(matches!(query.memory_limit(1000).run(), Err(Error::MemoryLimit { .. })));
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.control.memory_limit = bytes;
        self
    }

    /// Calls `callback` as work finishes: from any of the query's threads, one call at a time.
    /// It holds up the other threads, so it should be quick. [`Job`](crate::Job) has an example.
    pub fn on_progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.control.on_progress = Some(Arc::new(callback));
        self
    }

    /// Lets `handle` stop the query, after at most a few more multiplications. A [`Job`](crate::Job)
    /// keeps what was done.
    pub fn cancel_with(mut self, handle: &CancelHandle) -> Self {
        self.control.cancel = handle.clone();
        self
    }

    /// Mixes random bytes into the choice of the prime that checks the answer. This is for
    /// `wasm32-unknown-unknown`, where the standard library has no randomness: pass bytes from
    /// `crypto.getRandomValues`. Without them the prime is predictable there, so the stated error
    /// bound holds only for a number that was not built to defeat that prime.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// let query = DigitQuery::parse("10^100000 - 1")?.random_seed([7; 32]);
    /// assert_eq!(query.first(3).run()?.to_string(), "999");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn random_seed(mut self, seed: [u8; 32]) -> Self {
        self.control.seed = seed;
        self
    }
}
