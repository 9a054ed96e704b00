//! Cancellation and progress reports for slow work on a factorial.

use crate::control::CancelHandle;
use crate::error::Result;

/// A cancel handle and a progress callback.
#[derive(Clone, Copy)]
pub(crate) struct Monitor<'a> {
    pub(crate) cancel: &'a CancelHandle,
    /// Called during a long pass over the factors, with the amount done and the total. Both count
    /// positions: numbers sieved, or terms listed.
    pub(crate) progress: &'a dyn Fn(u64, u64) -> Result<()>,
}

impl<'a> From<&'a CancelHandle> for Monitor<'a> {
    fn from(cancel: &'a CancelHandle) -> Self {
        Self { cancel, progress: &|_, _| Ok(()) }
    }
}
