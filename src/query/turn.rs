//! A lock that lets only one run at a time add terms to a job.

use std::sync::{Condvar, Mutex, PoisonError};
use std::thread::{self, ThreadId};

use crate::control::threads::{is_in_pool, locked};

/// The lock. It records which thread holds it, so that it can decline to wait where that could deadlock.
#[derive(Debug, Default)]
pub(super) struct Turn {
    holder: Mutex<Option<ThreadId>>,
    released: Condvar,
}

/// Gives the turn up when it is dropped.
pub(super) struct HeldTurn<'a>(&'a Turn);

impl Turn {
    /// Takes the turn, and waits if another run holds it. Returns `None` instead of waiting where the
    /// holder could be waiting for this thread: on the holder's own thread, and on any thread of a rayon
    /// pool.
    pub(super) fn take(&self) -> Option<HeldTurn<'_>> {
        let this_thread = thread::current().id();
        let must_wait = |holder: &mut Option<ThreadId>| {
            holder.is_some_and(|id| id != this_thread) && !is_in_pool()
        };
        let waited = self.released.wait_while(locked(&self.holder), must_wait);
        let mut holder = waited.unwrap_or_else(PoisonError::into_inner);
        holder.is_none().then(|| {
            *holder = Some(this_thread);
            HeldTurn(self)
        })
    }
}

impl Drop for HeldTurn<'_> {
    fn drop(&mut self) {
        *locked(&self.0.holder) = None;
        self.0.released.notify_all();
    }
}
