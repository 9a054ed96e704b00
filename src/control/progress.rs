//! The progress that a query reports to its caller.

use std::sync::Arc;

use super::method::Method;

/// How far the current stage of a query has come.
///
/// Most queries have one long stage. A query that meets a long run, or has windows far apart,
/// has several, and each counts from 0 again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Progress {
    method: Method,
    done: u64,
    total: u64,
}

impl Progress {
    pub(super) fn new(method: Method, done: u64, total: u64) -> Self {
        Self { method, done, total }
    }

    /// The method of this stage.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The units finished, with those of a resumed run. A unit is a residue for [`Method::Sum`] and
    /// [`Method::Every`], and for the other methods a step of the program.
    pub fn done(&self) -> u64 {
        self.done
    }

    /// The units in this stage, or in this shard of it.
    pub fn total(&self) -> u64 {
        self.total
    }
}

/// The caller's function that is told of progress.
pub(crate) type Callback = Arc<dyn Fn(Progress) + Send + Sync>;
