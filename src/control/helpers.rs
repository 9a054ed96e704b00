//! Sharing work with the threads of a rayon pool, without taking on the pool's other work.
//!
//! A rayon thread that waits at the end of a scope runs any job of its pool meanwhile. That job can
//! take far longer than the wait, or need a lock that the thread holds. So the thread waits for its
//! helpers here, before the scope ends. The only jobs left in the scope are then helpers that never
//! started, and those return at once.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

/// How often a waiting thread checks on its helpers before it sleeps. In an FFT product they finish
/// within microseconds.
const SPINS: u32 = 1000;

/// Spins that give the last helper time to tell rayon that its job is over.
const FINAL_SPINS: u32 = 100;

/// The bits of [`Helpers::state`].
const CLOSED: usize = 1;
const ONE_HELPER: usize = 2;

thread_local! {
    /// Whether this thread is in the middle of some shared work, and so may hold its locks.
    static IS_BUSY: Cell<bool> = const { Cell::new(false) };
}

/// The threads that have joined in one piece of work.
#[derive(Default)]
pub(super) struct Helpers {
    /// `ONE_HELPER` times the number of helpers at work, plus `CLOSED` once no more may start.
    state: AtomicUsize,
    sleep: Mutex<()>,
    all_left: Condvar,
}

impl Helpers {
    /// Calls `work` on this thread, and on up to `count` others that are free before it returns.
    pub(super) fn share<'a>(
        &'a self,
        scope: &rayon::Scope<'a>,
        count: usize,
        work: &'a (dyn Fn() + Sync),
    ) {
        for _ in 0..count {
            scope.spawn(|_| self.help(work));
        }
        let _closing = OnDrop(|| self.close());
        while_busy(work);
    }

    /// The job of a helper thread. It calls `work`, unless the work is closed or this thread is busy.
    fn help(&self, work: &dyn Fn()) {
        let join = |state| (state & CLOSED == 0).then_some(state + ONE_HELPER);
        // A progress callback that waits on rayon can make a busy thread run this job. It must not
        // join in, since it may hold a lock that the work needs.
        if !IS_BUSY.get()
            && self.state.fetch_update(Ordering::AcqRel, Ordering::Acquire, join).is_ok()
        {
            let _leaving = OnDrop(|| self.leave());
            while_busy(work);
        }
    }

    /// Counts a helper as finished. The last helper to leave after `close` wakes the waiting thread.
    fn leave(&self) {
        if self.state.fetch_sub(ONE_HELPER, Ordering::AcqRel) == CLOSED + ONE_HELPER {
            // Taking the lock puts this signal after the sleeper's last look at the state.
            drop(self.sleep.lock());
            self.all_left.notify_one();
        }
    }

    /// Turns away the helpers that have not started, and waits for the others.
    fn close(&self) {
        self.state.fetch_or(CLOSED, Ordering::AcqRel);
        if rayon::current_thread_index().is_none() {
            // A thread outside the pool runs no other jobs while it waits, so the scope can do the waiting.
            return;
        }
        let is_helped = || self.state.load(Ordering::Acquire) != CLOSED;
        for _ in 0..SPINS {
            if !is_helped() {
                break;
            }
            std::hint::spin_loop();
        }
        if is_helped() {
            let sleep = self.sleep.lock().unwrap_or_else(PoisonError::into_inner);
            drop(self.all_left.wait_while(sleep, |()| is_helped()));
            // On waking, this thread may have taken the core of the helper that woke it.
            std::thread::yield_now();
        }
        for _ in 0..FINAL_SPINS {
            std::hint::spin_loop();
        }
    }
}

/// Calls `work` with `IS_BUSY` set for this thread.
fn while_busy(work: &dyn Fn()) {
    let was_busy = IS_BUSY.replace(true);
    let _restoring = OnDrop(|| IS_BUSY.set(was_busy));
    work();
}

/// Calls a closure at the end of a block, also after a panic.
struct OnDrop<F: Fn()>(F);

impl<F: Fn()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::mpsc::channel;

    use super::*;

    fn pool(threads: usize) -> rayon::ThreadPool {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
    }

    fn with_one_helper(work: impl Fn() + Sync) {
        let helpers = Helpers::default();
        rayon::in_place_scope(|scope| helpers.share(scope, 1, &work));
    }

    #[test]
    fn a_waiting_thread_leaves_other_jobs_alone() {
        let (pool, both, helpers) = (pool(2), Barrier::new(2), Helpers::default());
        let ((sender, receiver), is_over) = (channel(), std::sync::Arc::new(AtomicUsize::new(0)));
        pool.install(|| {
            let caller = rayon::current_thread_index();
            let work = || {
                both.wait();
                if rayon::current_thread_index() == caller {
                    let (sender, is_over) = (sender.clone(), is_over.clone());
                    rayon::spawn(move || sender.send(is_over.load(Ordering::SeqCst)).unwrap());
                    return;
                }
                while helpers.state.load(Ordering::SeqCst) & CLOSED == 0 {
                    std::thread::yield_now();
                }
                // Chances for the caller to take the other job.
                (0..200).for_each(|_| std::thread::yield_now());
                is_over.store(1, Ordering::SeqCst);
            };
            rayon::in_place_scope(|scope| helpers.share(scope, 1, &work));
        });
        assert_eq!(receiver.recv(), Ok(1));
    }

    #[test]
    fn late_and_busy_helpers_do_nothing() {
        for waits_on_rayon in [false, true] {
            let calls = AtomicUsize::new(0);
            pool(1).install(|| {
                with_one_helper(|| {
                    calls.fetch_add(1, Ordering::SeqCst);
                    if waits_on_rayon {
                        rayon::yield_now();
                    }
                })
            });
            assert_eq!(calls.into_inner(), 1);
        }
    }

    #[test]
    fn a_panic_on_either_side_reaches_the_caller() {
        for panicking in 0..2 {
            let both = Barrier::new(2);
            let work = || {
                both.wait();
                assert_ne!(rayon::current_thread_index(), Some(panicking));
            };
            assert!(
                std::panic::catch_unwind(|| pool(2).install(|| with_one_helper(work))).is_err()
            );
        }
    }
}
