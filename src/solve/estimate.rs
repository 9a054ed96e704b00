//! What a stage of a query is expected to take.

use crate::control::{Cost, Plan};

/// The plan that is reported for a stage, and the cost by which the stage is compared with alternatives.
pub(super) struct Estimate {
    pub(super) plan: Plan,
    /// The cost on a fixed number of threads, so that choices are the same on any machine.
    pub(super) ranking_cost: Cost,
}

impl Estimate {
    pub(super) const NOTHING: Self =
        Self { plan: Plan::NOTHING, ranking_cost: Cost { nanos: 0.0, bytes: 0.0 } };
}
