//! Running one closure on several threads. rayon's global pool is never touched.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, OnceLock};

#[cfg(feature = "parallel")]
use super::helpers::Helpers;
use crate::error::{Error, Result};

/// Whether this thread belongs to a rayon pool.
pub(crate) fn is_in_pool() -> bool {
    #[cfg(feature = "parallel")]
    return rayon::current_thread_index().is_some();
    #[cfg(not(feature = "parallel"))]
    false
}

/// How many threads to use, given the number that the caller asked for.
#[cfg(feature = "parallel")]
#[inline(never)]
pub(crate) fn available(requested: Option<usize>) -> usize {
    /// More threads than are ever useful, but few enough that a system will start them.
    const MAX_THREADS: usize = 1024;
    if is_in_pool() {
        return rayon::current_num_threads().min(requested.unwrap_or(usize::MAX));
    }
    requested
        .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
        .min(MAX_THREADS)
}

#[cfg(not(feature = "parallel"))]
pub(crate) fn available(_requested: Option<usize>) -> usize {
    1
}

thread_local! {
    /// How many threads arithmetic on this thread may use. It is the argument for [`available`], so
    /// `None` means all that there are.
    static ALLOWANCE: Cell<Option<usize>> = const { Cell::new(Some(1)) };
}

/// Lets arithmetic on this thread use the `requested` threads, until the returned guard is dropped.
/// Without such a guard, and inside work that is already shared among threads, arithmetic uses one
/// thread.
pub(crate) fn allowing(requested: Option<usize>) -> Allowance {
    Allowance { before: ALLOWANCE.replace(requested) }
}

/// The guard that [`allowing`] returns. Dropping it restores the previous allowance.
#[must_use]
pub(crate) struct Allowance {
    before: Option<usize>,
}

impl Drop for Allowance {
    fn drop(&mut self) {
        ALLOWANCE.set(self.before);
    }
}

/// How many of the `useful` threads arithmetic on this thread may use.
#[inline(never)]
pub(crate) fn allowed(useful: usize) -> usize {
    if useful > 1 { useful.min(available(ALLOWANCE.get())) } else { 1 }
}

/// The calling thread and some helper threads. These come from the rayon pool that the caller is
/// in, or else from a pool that lasts as long as this value.
pub(crate) struct Threads {
    size: usize,
    #[cfg(feature = "parallel")]
    own_pool: Option<rayon::ThreadPool>,
}

impl Threads {
    /// The calling thread, with no helpers.
    pub(crate) fn alone() -> &'static Self {
        static ALONE: Threads = Threads {
            size: 1,
            #[cfg(feature = "parallel")]
            own_pool: None,
        };
        &ALONE
    }

    #[cfg(feature = "parallel")]
    pub(crate) fn new(size: usize) -> Self {
        if size <= 1 || is_in_pool() {
            return Self { size: size.max(1), own_pool: None };
        }
        let own_pool = rayon::ThreadPoolBuilder::new().num_threads(size - 1).build().ok();
        Self { size: if own_pool.is_some() { size } else { 1 }, own_pool }
    }

    #[cfg(not(feature = "parallel"))]
    pub(crate) fn new(_size: usize) -> Self {
        Self { size: 1 }
    }

    /// The number of threads, with the calling one.
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// Calls `work` on this thread, and on each helper that is free before that call returns.
    /// It is not generic, so that rayon's code is compiled once.
    fn run(&self, work: &(dyn Fn() + Sync)) {
        #[cfg(feature = "parallel")]
        if self.size > 1 {
            let (helpers, count) = (Helpers::default(), self.size - 1);
            let work = &|| {
                let _alone = allowing(Some(1));
                work();
            };
            return match &self.own_pool {
                Some(pool) => pool.in_place_scope(|scope| helpers.share(scope, count, work)),
                None => rayon::in_place_scope(|scope| helpers.share(scope, count, work)),
            };
        }
        work();
    }

    /// Calls `work` on every item.
    pub(crate) fn for_each<T>(
        &self,
        items: impl Iterator<Item = T> + Send,
        work: impl Fn(T) + Sync,
    ) {
        let items = Mutex::new(items);
        self.run(&|| {
            while let Some(item) = take_next(&items) {
                work(item);
            }
        });
    }
}

/// The next of the items that threads share. The lock is released before the item is worked on.
#[inline(never)]
fn take_next<T>(items: &Mutex<impl Iterator<Item = T>>) -> Option<T> {
    locked(items).next()
}

/// Calls `work` on this thread and on up to `threads - 1` others.
pub(crate) fn run(threads: usize, work: &(dyn Fn() + Sync)) {
    Threads::new(threads).run(work);
}

/// Calls `work` on every item, on up to `threads` threads.
pub(crate) fn for_each<T>(
    threads: usize,
    items: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) + Sync,
) {
    Threads::new(threads.min(items.len())).for_each(items, work);
}

/// The value in a lock, even if a callback panicked while it was held.
#[inline(never)]
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    match mutex.lock() {
        Ok(guard) => guard,
        Err(poisoned) => poisoned.into_inner(),
    }
}

/// The error that stops the other threads after one has panicked. The caller gets the panic, not this
/// error.
pub(crate) const PANICKED: Error = Error::CheckFailed { message: "another thread panicked" };

/// Does one thread's `work`, and calls `fail` if that ends in an error or a panic, so that the
/// other threads can stop. A panic then goes on to the caller.
pub(crate) fn stopping_others(work: impl FnOnce() -> Result<()>, fail: impl FnOnce(Error)) {
    match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(outcome) => outcome.unwrap_or_else(fail),
        Err(cause) => {
            fail(PANICKED);
            panic::resume_unwind(cause);
        }
    }
}

/// The heap that rayon takes for a thread that it starts.
pub(crate) const THREAD_BYTES: f64 = 12e3;

/// Calls `work` on every item, with a state that `start` makes for each thread. After an error, no
/// further item is started.
pub(crate) fn try_for_each<T, S>(
    threads: usize,
    items: impl ExactSizeIterator<Item = T> + Send,
    start: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, T) -> Result<()> + Sync,
) -> Result<()> {
    let (threads, items) = (threads.min(items.size_hint().0), Mutex::new(items));
    try_run(threads, &|failure| {
        let mut state = start();
        while failure.get().is_none()
            && let Some(item) = take_next(&items)
        {
            if let Err(error) = work(&mut state, item) {
                keep_first(failure, error);
            }
        }
    })
}

/// Like [`run`], but `work` gets a shared cell in which any thread can store an error. That error is
/// returned.
fn try_run(threads: usize, work: &(dyn Fn(&OnceLock<Error>) + Sync)) -> Result<()> {
    let failure = OnceLock::new();
    run(threads, &|| work(&failure));
    failure.into_inner().map_or(Ok(()), Err)
}

fn keep_first(failure: &OnceLock<Error>, error: Error) {
    drop(failure.set(error));
}
