//! The record of what a query has spent, and of the memory that it holds.

use std::cell::Cell;

use super::cost::Cost;

/// Tracks the cost of the work that was done before any plan could be made, and the memory that stays
/// allocated during any further work.
#[derive(Default)]
pub(crate) struct Account {
    spent: Cell<Cost>,
    /// The memory of the program, in the form that it has at the moment.
    program: Cell<Cost>,
    /// The memory of the results so far.
    kept: Cell<Cost>,
}

impl Account {
    /// An account that starts with the cost `spent` of earlier work, whose memory has been freed.
    pub(crate) fn after(spent: Cost) -> Self {
        Self { spent: spent.into(), ..Self::default() }
    }

    /// The time of all the work so far, and its peak memory.
    pub(crate) fn spent(&self) -> Cost {
        self.spent.get()
    }

    /// The memory that stays allocated during any further work: the program and the results so far.
    pub(crate) fn held(&self) -> Cost {
        self.program.get() + self.kept.get()
    }

    /// Records finished work. Its peak memory is counted on top of the memory that is `held`.
    #[inline(never)]
    pub(crate) fn spend(&self, cost: Cost) {
        self.spent.set(self.spent().then(self.held() + cost));
    }

    pub(crate) fn set_program_bytes(&self, bytes: u64) {
        self.program.set(Cost::memory(bytes as f64));
    }

    /// Counts memory that stays in use from now on.
    pub(crate) fn keep(&self, memory: Cost) {
        self.kept.set(self.kept.get() + memory);
    }

    /// Calls `work` with `memory` counted as in use. Afterwards that memory counts as freed, and so
    /// does any that `work` passed to `keep`.
    #[inline(never)]
    pub(crate) fn holding<T>(&self, memory: Cost, work: impl FnOnce() -> T) -> T {
        let before = self.kept.get();
        self.keep(memory);
        let result = work();
        self.kept.set(before);
        result
    }
}
